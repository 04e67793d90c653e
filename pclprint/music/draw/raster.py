"""Outlines and sloping lines to Shapes, straight into integer rows."""

from collections.abc import Sequence
from functools import lru_cache
from itertools import pairwise
from math import ceil, floor

from pclprint.music.codes import SLOPE_RUN
from pclprint.music.draw.canvas import new
from pclprint.sheet import Shape, Stamp, bitmap, combine

Point = tuple[float, float]

BODY_PERIODS = 3


def fill(outline: Sequence[Point]) -> Shape:
    """The dots whose centres lie within a closed outline."""
    xs, ys = zip(*outline, strict=True)
    left, right, top = floor(min(xs)), ceil(max(xs)), floor(min(ys))
    rows = [0] * (ceil(max(ys)) - top)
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
def band(start: int, end: int, slope: int, thickness: int, period: int) -> tuple[Stamp, ...]:
    """Columns `start` to `end` of a sloping line whose top edge passes through the origin, in pieces that recur.

    The line repeats itself every `period`, a multiple of `SLOPE_RUN`, and is cut only at those and at its last step.
    What follows that step is level, and so the same for every slope. Where it can, a piece shares its origin with
    the next.
    """
    if not slope and start:
        return tuple([Stamp(start + x, 0, piece) for x, _, piece in band(0, end - start, 0, thickness, period)])
    if end - start < period:
        return (_cut(start, end, start, slope, thickness),)
    first, last = start + -start % period, end - 1 - (end - 1) % period
    level = fall(slope, end - 1)
    step = next((x for x in range(end - 1, last, -1) if fall(slope, x - 1) != level), last) if slope else last
    cuts = sorted({start, *range(first, last, BODY_PERIODS * period), last, step})
    pieces = [_cut(left, right, right, slope, thickness) for left, right in pairwise(cuts)]
    rest = _cut(step, end, step, slope, thickness)
    if len(pieces) > 1:
        return Stamp(step, rest.y, combine([Stamp(x - step, y - rest.y, piece) for x, y, piece in pieces])), rest
    return *pieces, rest


def _cut(start: int, end: int, x: int, slope: int, thickness: int) -> Stamp:
    """Columns `start` to `end`, with their origin on the top edge in column x."""
    return new(Stamp, (x, fall(slope, x), _piece(x % SLOPE_RUN, start - x, end - x, slope, thickness)))


@lru_cache(maxsize=2048)
def _piece(phase: int, start: int, end: int, slope: int, thickness: int) -> Shape:
    start, end = start + phase, end + phase
    # `done` holds, for each row, the columns whose top edge is on or above it.
    first, last, width = fall(slope, start), fall(slope, end - 1), end - start
    whole, done = (1 << width) - 1, []
    for row in range(min(first, last), max(first, last)):
        # Where `fall` passes from this row to the next.
        excess = 2 * SLOPE_RUN * row + SLOPE_RUN - slope
        after = end - (-(-excess // (2 * slope)) if slope > 0 else excess // (2 * slope) + 1)
        done.append(whole ^ (1 << after) - 1 if slope > 0 else (1 << after) - 1)
    rows = [entered ^ left for entered, left in zip(done + [whole] * thickness, [0] * thickness + done, strict=True)]
    return bitmap(start - phase, min(first, last) - fall(slope, phase), width, rows)


@lru_cache(maxsize=512)
def stroke(length: int, drop: float, thickness: int) -> Shape:
    """A straight line of any slope, whose top edge runs from the origin to (length, drop)."""
    return fill([(0, 0), (length, drop), (length, drop + thickness), (0, thickness)])
