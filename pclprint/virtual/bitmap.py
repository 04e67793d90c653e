"""1-bit pictures, and changing their direction and resolution."""

from __future__ import annotations

from binascii import unhexlify
from collections.abc import Iterator, Sequence
from functools import cache
from operator import and_

INVERT = bytes(range(255, -1, -1))
_LEFT_DOTS = bytes(b"0123456789abcdef"[it >> 4 & 8 | it >> 3 & 4 | it >> 2 & 2 | it >> 1 & 1] for it in range(256))
"""For `translate`: the left dots of a byte's four pairs, as a hexadecimal digit."""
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
        padding = -(self.width + odd_left) % 16
        stride, halves, half, before = (self.width + odd_left + padding) // 8, [], 0, 0
        for row in _merged_rows([0] * odd_top + list(self.rows)):
            if row != before:
                digits = _merged_columns(row << padding).to_bytes(stride + 1).translate(_LEFT_DOTS) if row else b""
                half, before = int.from_bytes(unhexlify(digits[1:])) >> padding // 2, row
            halves.append(half)
        return Bitmap(self.left // 2, self.top // 2, width, halves)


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


def _merged_rows(rows: list[int]) -> Iterator[int]:
    """Each pair as one. A pair is *solid* where both have ink, and is left white for a gap between two that are."""
    count = (len(rows) + 1) // 2
    rows += [0] * 5
    upper, lower = rows[::2], rows[1::2]
    solid = [0, *map(and_, upper, lower)]
    for one, other, next_one, before, after, later in zip(
        upper[:count], lower, upper[1:], solid, solid[2:], solid[3:], strict=False
    ):
        ink = one | other
        if before and one != other and (ragged := before & (one ^ other)):
            # A gap of two rows may be shared with the next pair.
            shared = ragged & one & later
            ink ^= ragged & after | shared ^ shared & next_one
        yield ink


def _merged_columns(row: int) -> int:
    """The same along a row. The result stands in the left dot of each pair."""
    other = row << 1
    solid, ink = row & other, row | other
    ragged = solid >> 2 & (row ^ other)
    after = solid << 2
    shared = ragged & row & after << 2
    return ink ^ (ragged & after | shared ^ shared & other << 1)
