"""A stock slur's curve, measured from the shape that will be printed, and moved until it clears what is under it."""

from collections.abc import Iterable
from functools import lru_cache
from math import ceil

from pclprint import limits
from pclprint.music.codes import SLUR_DOTTED
from pclprint.music.draw.slurs import stock_slur
from pclprint.music.ifile.records import Slur
from pclprint.music.layout.skyline import Skyline
from pclprint.sheet import Shape

CLEARANCE = 0.42
END_ZONE = 0.75
"""From each end. What lies there belongs to the end's own note."""
CURVATURES = (2, 4)
CURVATURE_COST = 0.1
"""One more degree of curvature is as bad as lifting an end this far."""
TRIES = 3

Point = tuple[float, float]


def curve_of(slur: Slur, first: tuple[int, int], last: tuple[int, int], notesize: int) -> list[Point]:
    """Points along the middle of its line. Positions are from the top line of its first note's staff."""
    x, y1, y2 = first[0] + slur.dx1, first[1] + slur.dy1, last[1] + slur.dy2
    span = last[0] + slur.dx2 - x
    if max(abs(span), abs(y2 - y1)) > limits.SPAN_LENGTH:  # drawing will refuse it
        return [(x, y1), (x + 1, y2)]
    dx, dy, shape = stock_slur(span, y1, y2, slur.situation & ~SLUR_DOTTED, notesize, slur.curvature)
    x, y = x + dx + slur.shift_x, dy + slur.shift_y
    return [(x + across, y + down) for across, down in _middle_line(shape)]


@lru_cache(maxsize=2048)
def _middle_line(shape: Shape) -> list[Point]:
    count = min(4 + shape.width // 24, 20)
    columns = [(shape.width - 1) * step // count for step in range(count + 1)]
    bits = [1 << max(shape.width - 1 - column, 0) for column in columns]
    wanted = sum(set(bits))
    tops, bottoms = _first_rows(enumerate(shape.rows), wanted), _first_rows(enumerate(reversed(shape.rows)), wanted)
    points: list[Point] = [
        (shape.left + column + 0.5, shape.top + (tops[bit] + shape.height - bottoms[bit]) / 2)
        for column, bit in zip(columns, bits, strict=True)
        if bit in tops
    ]
    return points if len(points) > 1 else [(0, 0), (1, 0)]


def _first_rows(rows: Iterable[tuple[int, int]], wanted: int) -> dict[int, int]:
    """For each wanted bit, the place of the first row that has it."""
    found = {}
    for place, row in rows:
        while hits := row & wanted:
            found[bit := hits & -hits] = place
            wanted ^= bit
    return found


def whole_steps(distance: float, notesize: int) -> int:
    """Stock slurs run between staff positions, so an end moves by half spaces. Rounds upwards, but for a trifle."""
    return ceil(2 * distance / notesize - 0.3) * notesize // 2


def cleared(
    slur: Slur, first: tuple[int, int], last: tuple[int, int], skyline: Skyline, side: int, notesize: int
) -> tuple[Slur, list[Point]]:
    """The slur with more curvature, or lifted ends, or both: whichever departs least from it. And its curve."""
    curve = curve_of(slur, first, last, notesize)
    lift1, lift2 = _lifts(curve, skyline, side, notesize)
    if not (lift1 or lift2):
        return slur, curve
    choices = [(float(lift1 + lift2), 0, slur, lift1, lift2)]
    for extra in CURVATURES:
        if min(choices)[0] <= extra * CURVATURE_COST * notesize:
            break
        trial = slur._replace(curvature=min(slur.curvature + extra, max(CURVATURES[-1], slur.curvature)))
        lift1, lift2 = _lifts(curve_of(trial, first, last, notesize), skyline, side, notesize)
        choices.append((lift1 + lift2 + extra * CURVATURE_COST * notesize, extra, trial, lift1, lift2))
    _, _, slur, lift1, lift2 = min(choices)
    for _ in range(TRIES):
        if max(lift1, lift2) <= notesize // 4:
            break
        dy1, dy2 = (side * whole_steps(lift, notesize) for lift in (lift1, lift2))
        slur = slur._replace(dy1=slur.dy1 + dy1, dy2=slur.dy2 + dy2)
        lift1, lift2 = _lifts(curve_of(slur, first, last, notesize), skyline, side, notesize)
    slur = slur._replace(shift_y=slur.shift_y + side * max(lift1, lift2))
    return slur, curve_of(slur, first, last, notesize)


def _lifts(curve: list[Point], skyline: Skyline, side: int, notesize: int) -> tuple[int, int]:
    """How far out each end must move for the curve to clear what is under it."""
    left, right = curve[0][0], curve[-1][0]
    zone = END_ZONE * notesize
    if right - left <= 2 * zone:
        return 0, 0
    elevations, clashes, segment = skyline.sides[side], [], 0
    step, last_segment = skyline.step, len(curve) - 2
    (xa, ya), (xb, yb) = curve[:2]
    harmless = side * (ya if side * ya < side * yb else yb) - CLEARANCE * notesize
    for strip in skyline.strips(left + zone, right - zone):
        x = (strip + 0.5) * step
        while xb < x and segment < last_segment:
            segment += 1
            xa, ya, (xb, yb) = xb, yb, curve[segment + 1]
            harmless = side * (ya if side * ya < side * yb else yb) - CLEARANCE * notesize
        if elevations[strip] < harmless:
            continue
        along = (x - left) / (right - left)
        clearance = CLEARANCE * min(notesize, 0.55 * min(x - left, right - x))
        depth = elevations[strip] + clearance - side * (ya + (yb - ya) * (x - xa) / max(xb - xa, 0.1))
        if depth > 0:
            clashes.append((depth, along))
    lift1 = lift2 = 0.0
    while clashes:
        depth, along = max(clashes)
        share = depth / (along**2 + (1 - along) ** 2)
        more1, more2 = share * (1 - along), share * along
        lift1, lift2 = lift1 + more1, lift2 + more2
        clashes = [(rest, at) for was, at in clashes if (rest := was - more1 * (1 - at) - more2 * at) > 0.5]
    return round(lift1), round(lift2)
