"""Outlines and sloping lines to Shapes, straight into integer rows."""

from collections.abc import Sequence
from functools import lru_cache
from math import ceil, floor

from pclprint.music.codes import SLOPE_RUN
from pclprint.sheet import BLANK, Shape, Stamp, bitmap, block, combine

Point = tuple[float, float]


def fill(*outlines: Sequence[Point]) -> Shape:
    """The dots whose centres lie within closed outlines that do not overlap."""
    xs = [x for outline in outlines for x, _ in outline]
    ys = [y for outline in outlines for _, y in outline]
    if not xs:
        return BLANK
    left, right, top = floor(min(xs)), ceil(max(xs)), floor(min(ys))
    rows = [0] * (ceil(max(ys)) - top)
    for outline in outlines:
        x0, y0 = outline[-1]
        row0 = int(y0 - top + 0.5)
        for x1, y1 in outline:
            row1 = int(y1 - top + 0.5)
            if row0 != row1:
                # An edge inverts all that lies to its right, so two edges leave the ink between them.
                lean = (x1 - x0) / (y1 - y0)
                to_right = right + 0.5 - x0 - (top + 0.5 - y0) * lean
                for row in range(row0, row1) if row0 < row1 else range(row1, row0):
                    rows[row] ^= (1 << int(to_right - row * lean)) - 1
            x0, y0, row0 = x1, y1, row1
    return bitmap(left, top, right - left, rows)


def fall(slope: int, run: int) -> int:
    """How far a sloping line has dropped in the column `run` dots from its start."""
    return (2 * slope * run + slope + SLOPE_RUN) // (2 * SLOPE_RUN)


@lru_cache(maxsize=2048)
def band(start: int, end: int, slope: int, thickness: int) -> Shape:
    """Columns `start` to `end` of a sloping line whose top edge passes through the origin.

    It is made of pieces cut at multiples of `SLOPE_RUN`, which are few and recur, and join without a seam.
    """
    if not slope:
        return block(start, 0, end - start, thickness)
    pieces = []
    for step in range(start // SLOPE_RUN, (end - 1) // SLOPE_RUN + 1):
        x = step * SLOPE_RUN
        pieces.append(Stamp(x, step * slope, _piece(max(start - x, 0), min(end - x, SLOPE_RUN), slope, thickness)))
    return combine(pieces)


@lru_cache(maxsize=2048)
def _piece(start: int, end: int, slope: int, thickness: int) -> Shape:
    if end <= start:
        return BLANK
    ends = fall(slope, start), fall(slope, end - 1)
    top = min(ends)
    tops = [0] * (max(ends) - top + thickness)
    for x in range(start, end):
        tops[fall(slope, x) - top] |= 1 << end - 1 - x
    rows, row = [], 0
    for index, entering in enumerate(tops):
        row ^= entering ^ (tops[index - thickness] if index >= thickness else 0)
        rows.append(row)
    return bitmap(start, top, end - start, rows)


def stroke(length: int, drop: float, thickness: int) -> Shape:
    """A straight line of any slope, whose top edge runs from the origin to (length, drop)."""
    return fill([(0, 0), (length, drop), (length, drop + thickness), (0, thickness)])
