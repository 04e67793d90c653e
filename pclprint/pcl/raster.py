"""Marks as raster graphics: for printers without usable soft fonts, and for what font memory cannot hold."""

import re
from collections.abc import Iterator
from itertools import groupby
from typing import NamedTuple

from pclprint.pcl import commands
from pclprint.pcl.geometry import ROW, Box
from pclprint.sheet import Shape

_PLAIN, _PACKED, _DELTA = 0, 2, 3
_REPEATS = re.compile(rb"(.)\1{2,127}", re.DOTALL)
_CHANGES = re.compile(rb"[^\0]{1,8}")
_LONGEST_LITERAL = 128
_SHIFT_DECIPOINTS = 60  # from the logical page's edge to the printable area's


class Raster(NamedTuple):
    logical: Box
    resolution: int
    modes: tuple[int, ...]

    def encode(
        self,
        shapes: dict[Shape, list[int]],
        rules: dict[tuple[int, int], list[int]],
        *,
        can_shift: bool,
        mirrored: bool,
    ) -> bytes:
        """`can_shift` allows moving the logical page; a printer reverses that move on a `mirrored` back side."""
        left, _, right, bottom = self.logical
        overhang = self.resolution * _SHIFT_DECIPOINTS // commands.DECIPOINTS_PER_INCH
        width = right + overhang
        rows = _paint(shapes, rules, width, bottom)
        out = [commands.RASTER_RESOLUTION % self.resolution, *_bands(_columns(rows, left, right, width), 0, self.modes)]
        # A raster is cut off at the logical page. To reach beyond it, the logical page itself is moved.
        for direction, start, x in (-1, left - overhang, 0), (1, right, right - left - overhang):
            strip = _columns(rows, start, start + overhang, width)
            if can_shift and any(strip):
                shift = _SHIFT_DECIPOINTS * (-direction if mirrored else direction)
                out += [commands.SHIFT_PAGE % shift, *_bands(strip, x, self.modes), commands.SHIFT_PAGE % 0]
        return b"".join(out)


def _paint(
    shapes: dict[Shape, list[int]], rules: dict[tuple[int, int], list[int]], width: int, height: int
) -> list[int]:
    """An integer for each row of the paper, in which the dot at x is bit `width - 1 - x`."""
    rows = [0] * height
    for shape, positions in shapes.items():
        for position in positions:
            y, x = divmod(position, ROW)
            shift = width - x - shape.left - shape.width
            for index, row in enumerate(shape.rows, y + shape.top):
                rows[index] |= row << shift
    for (wide, tall), positions in rules.items():
        for position in positions:
            y, x = divmod(position, ROW)
            row = ((1 << wide) - 1) << (width - x - wide)
            for index in range(y, y + tall):
                rows[index] |= row
    return rows


def _columns(rows: list[int], left: int, right: int, whole: int) -> list[bytes]:
    """The rows between two x, packed. A blank one is empty."""
    width = right - left
    stride, mask = (width + 7) // 8, (1 << width) - 1
    cut = [row >> (whole - right) & mask for row in rows]
    return [(row << (8 * stride - width)).to_bytes(stride) if row else b"" for row in cut]


def _bands(rows: list[bytes], x: int, modes: tuple[int, ...]) -> Iterator[bytes]:
    """Each run of inked rows is a raster of its own."""
    y = 0
    mode = None if len(modes) > 1 else _PLAIN
    for inked, group in groupby(rows, bool):
        band = list(group)
        if inked:
            yield commands.MOVE_TO % (x, y) + commands.RASTER_START
            for above, row in zip([bytes(len(band[0])), *band], band, strict=False):
                best, data = _shortest(row, above, modes, mode)
                if best != mode:
                    mode = best
                    yield commands.RASTER_MODE % mode
                yield commands.RASTER_ROW % len(data) + data
            yield commands.RASTER_END
        y += len(band)


def _shortest(row: bytes, above: bytes, modes: tuple[int, ...], mode: int | None) -> tuple[int, bytes]:
    choices = {_PLAIN: row.rstrip(b"\0")}
    if _PACKED in modes:
        choices[_PACKED] = _packed(choices[_PLAIN])
    if _DELTA in modes:
        choices[_DELTA] = _delta(row, above)
    return min(choices.items(), key=lambda choice: len(choice[1]) + (choice[0] != mode) * len(commands.RASTER_MODE))


def _packed(row: bytes) -> bytes:
    """Mode 2, TIFF's PackBits."""
    out = bytearray()
    done = 0
    for start, end in [*(found.span() for found in _REPEATS.finditer(row)), (len(row), len(row))]:
        for at in range(done, start, _LONGEST_LITERAL):
            literal = row[at : min(at + _LONGEST_LITERAL, start)]
            out.append(len(literal) - 1)
            out += literal
        if end > start:
            out += bytes((257 - (end - start), row[start]))
        done = end
    return bytes(out)


def _delta(row: bytes, above: bytes) -> bytes:
    """Mode 3: the bytes that differ from the row above, up to eight at a time, each lot after its distance."""
    out = bytearray()
    done = 0
    for found in _CHANGES.finditer((int.from_bytes(row) ^ int.from_bytes(above)).to_bytes(len(row))):
        start, end = found.span()
        gap = start - done
        out.append((end - start - 1) << 5 | min(gap, 31))
        if gap >= 31:
            full, rest = divmod(gap - 31, 255)
            out += b"\xff" * full + bytes((rest,))
        out += row[start:end]
        done = end
    return bytes(out)
