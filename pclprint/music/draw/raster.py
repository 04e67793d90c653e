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
def band(start: int, end: int, slope: int, thickness: int, piece: int) -> Shape:
    """Columns `start` to `end` of a sloping line whose top edge passes through the origin.

    It is cut at every `piece`, a multiple of `SLOPE_RUN`. The pieces are few and recur, and join without a seam.
    """
    if not slope:
        return block(start, 0, end - start, thickness)
    return combine(
        [
            Stamp(x, x // SLOPE_RUN * slope, _piece(max(start - x, 0), min(end - x, piece), slope, thickness))
            for x in range(start - start % piece, end, piece)
        ]
    )


@lru_cache(maxsize=2048)
def _piece(start: int, end: int, slope: int, thickness: int) -> Shape:
    # `done` holds, for each row, the columns whose top edge is on or above it.
    first, last, width = fall(slope, start), fall(slope, end - 1), end - start
    whole, done = (1 << width) - 1, []
    for row in range(min(first, last), max(first, last)):
        # Where `fall` passes from this row to the next.
        excess = 2 * SLOPE_RUN * row + SLOPE_RUN - slope
        after = end - (-(-excess // (2 * slope)) if slope > 0 else excess // (2 * slope) + 1)
        done.append(whole ^ (1 << after) - 1 if slope > 0 else (1 << after) - 1)
    rows = [entered ^ left for entered, left in zip(done + [whole] * thickness, [0] * thickness + done, strict=True)]
    return bitmap(start, min(first, last), width, rows)


@lru_cache(maxsize=512)
def stroke(length: int, drop: float, thickness: int) -> Shape:
    """A straight line of any slope, whose top edge runs from the origin to (length, drop)."""
    return fill([(0, 0), (length, drop), (length, drop + thickness), (0, thickness)])
