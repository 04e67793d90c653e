"""1-bit pictures, and changing their direction and resolution."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cache

INVERT = bytes(range(255, -1, -1))
_SMALL = 20_000
"""Dots. Up to this size, slicing text is as quick as Pillow, and needs no import."""


class Bitmap:
    """`left` and `top` lead from the point where it is placed to its corner; y grows downwards.

    Each row is one integer of `width` bits, with the leftmost dot highest and a set bit for ink.
    """

    __slots__ = ("left", "rows", "top", "width")

    def __init__(self, left: int, top: int, width: int, rows: Sequence[int]) -> None:
        self.left = left
        self.top = top
        self.width = width
        self.rows = rows

    def packed(self) -> bytes:
        """The rows in whole bytes."""
        return pack(self.rows, self.width)

    def turned(self, turns: int) -> Bitmap:
        """After quarter turns anticlockwise about its point."""
        turns %= 4
        if not turns or not self.rows or not self.width:
            return self
        left, top, width, height = turn_box(self.left, self.top, self.width, len(self.rows), turns)
        if width * height > _SMALL:
            from PIL import Image

            image = Image.frombytes("1", (self.width, len(self.rows)), self.packed()).rotate(90 * turns, expand=True)
            return Bitmap(left, top, width, unpack(image.tobytes(), width))
        dots = "".join([format(row, f"0{self.width}b") for row in self.rows])
        if turns > 1:
            dots = dots[::-1]
        if turns == 2:
            return Bitmap(left, top, width, [int(dots[at : at + width], 2) for at in range(0, len(dots), width)])
        return Bitmap(left, top, width, [int(dots[column::height], 2) for column in reversed(range(height))])

    def enlarged(self, times: int) -> Bitmap:
        if not self.width or times == 1:
            return self
        data, padding = self.packed(), -self.width % 8
        wide = bytearray(len(data) * times)
        for place, table in enumerate(_spreading(times)):
            wide[place::times] = data.translate(table)
        rows = unpack(wide, (self.width + padding) * times)
        rows = [row >> padding * times for row in rows for _ in range(times)]
        return Bitmap(self.left * times, self.top * times, self.width * times, rows)

    def sampled(self) -> Bitmap:
        """Half the size, with the second of every two rows and columns."""
        rows = [int(f"{row:0{self.width}b}"[1::2] or "0", 2) for row in self.rows[1::2]]
        return Bitmap(self.left // 2, self.top // 2, self.width // 2, rows)

    def halved(self) -> Bitmap:
        """A dot is inked if any of the four that it replaces was, except to keep a hairline gap in solid ink."""
        odd_left, odd_top = self.left % 2, self.top % 2
        width = (self.width + odd_left + 1) // 2
        padding = -(self.width + odd_left) % 16 + 16
        line = self.width + odd_left + padding
        rows = [0] * odd_top + [row << padding for row in self.rows] + [0] * ((odd_top + len(self.rows)) % 2)
        ink = int.from_bytes(pack(rows, line))
        inked, gaps = (
            _every_other(dots | dots << 1, line, len(rows)) for dots in (ink, _gaps(ink, 1) | _gaps(ink, line))
        )
        halves = unpack((inked & ~gaps).to_bytes(line * len(rows) // 32), line // 2)
        return Bitmap(self.left // 2, self.top // 2, width, [row >> line // 2 - width for row in halves])


def turn_box(left: int, top: int, width: int, height: int, turns: int) -> tuple[int, int, int, int]:
    """A box after quarter turns anticlockwise about the point (0, 0)."""
    for _ in range(turns % 4):
        left, top, width, height = top, -(left + width), height, width
    return left, top, width, height


def pack(rows: Sequence[int], width: int) -> bytes:
    stride, padding = (width + 7) // 8, -width % 8
    blank = bytes(stride)
    if not padding:
        return b"".join([row.to_bytes(stride) if row else blank for row in rows])
    return b"".join([(row << padding).to_bytes(stride) if row else blank for row in rows])


def unpack(data: bytes | bytearray, width: int) -> list[int]:
    stride, padding = (width + 7) // 8, -width % 8
    return [int.from_bytes(data[start : start + stride]) >> padding for start in range(0, len(data), stride)]


@cache
def _spreading(times: int) -> list[bytes]:
    """For each of the bytes that one byte grows into, a table for `translate`."""
    wide = {48: "0" * times, 49: "1" * times}
    grown = b"".join([int(f"{byte:08b}".translate(wide), 2).to_bytes(times) for byte in range(256)])
    return [grown[place::times] for place in range(times)]


def _gaps(ink: int, step: int) -> int:
    """The white runs of one or two dots that have three dots of ink on each side, along one axis."""
    solid = ink & ink << step & ink >> step
    before, after = solid >> 2 * step & ~ink, solid << 2 * step & ~ink
    return before & (after | after << step)


@cache
def _odd_bits(shift: int) -> bytes:
    return bytes(int(f"{byte:08b}"[::2], 2) << shift for byte in range(256))


def _every_other(dots: int, line: int, height: int) -> int:
    """Each pair of rows as one, with its first, third, ... dots."""
    stride = line // 8
    data = (dots & (1 << line * height) - 1 | dots >> line).to_bytes(stride * height)
    data = b"".join([data[start : start + stride] for start in range(stride, len(data), 2 * stride)])
    return int.from_bytes(data[::2].translate(_odd_bits(4))) | int.from_bytes(data[1::2].translate(_odd_bits(0)))
