"""Slurs: their ends against heads, stems and beams, and their arch over the notes between."""

from itertools import pairwise

from pclprint.ifile.records import LOWER_STAFF, LOWER_STAFF_FROM, Slur, Tie
from pclprint.layout.beams import stem_x
from pclprint.layout.model import NOTES, STAFF_HEIGHT, Item
from pclprint.layout.outline import ABOVE, BELOW
from pclprint.layout.pieces import Piece
from pclprint.layout.skyline import Skyline

CUSTOM, UNDER, HELD, HIDDEN = 2, 4, 16, 32
"""Bits of a slur's situation."""
TIES_UNDER_FROM = 9
"""A tie's situation."""

HEAD_CLEARANCE = 0.5
STEM_CLEARANCE = 0.5
BESIDE_STEM = 0.45
LOWEST_ON_STEM = 1.3
ARCH_CLEARANCE = 0.45
OWN_GROUND = 0.9
"""From each end. What lies there belongs to the end's own note."""
STEEPEST = 0.55
MOST_CURVATURE = 4
CURVATURE_COST = 0.3
"""One more degree of curvature is as bad as lifting an end this far."""
CARRIED_LEAD = 1.2
TIE_HEIGHT = 1.3

Point = tuple[float, float]


def slur_curve(slur: Slur, x1: float, y1: float, x2: float, y2: float, size: int) -> list[Point]:
    side = -side_of(slur)
    x1, x2 = x1 + slur.dx1 + 0.8 * size + slur.shift_x, x2 + slur.dx2 + 0.5 * size + slur.shift_x
    y1, y2 = y1 + slur.dy1 - side * 1.2 * size + slur.shift_y, y2 + slur.dy2 - side * 1.2 * size + slur.shift_y
    length = max(x2 - x1, size)
    height = side * (min(0.6 * size + length / 15, 3 * size) + slur.curvature * size / 4)
    return [(x1 + length * t / 8, y1 + (y2 - y1) * t / 8 - height * t * (8 - t) / 16) for t in range(9)]


def add_tie(piece: Piece, tie: Tie, skyline: Skyline, notesize: int) -> None:
    first, last = piece.items
    left, right = first.x + tie.first_head_dx + 1.4 * notesize, last.x + tie.second_head_dx
    y = tie.y - LOWER_STAFF * (tie.y > LOWER_STAFF_FROM)
    height = round(min(TIE_HEIGHT * notesize + (right - left) / 30, 2 * notesize))
    far = y + (height if tie.situation >= TIES_UNDER_FROM else -height)
    inset = (right - left) / 6
    skyline.add(left + inset, min(y, far), right - inset, max(y, far))


def note_reach(item: Item, side: int, notesize: int) -> int:
    """How far a note's heads go, or its stem if that is on this side."""
    shape = item.outline
    if item.stem == side and item.tip is not None:
        return side * item.tip
    if item.stem == side or item.kind == "R":
        return side * (item.y + (shape.top if side == ABOVE else shape.bottom))
    return side * (item.y + shape.heads[1 if side == ABOVE else 3]) + notesize // 2


def side_of(slur: Slur) -> int:
    return BELOW if slur.situation & UNDER else ABOVE


def set_slur(
    piece: Piece, slur: Slur, skyline: Skyline | None, marked: dict[tuple[Item, int], int], lower: int, notesize: int
) -> Slur:
    """`marked` has the reach of each note's articulations on each side. Without a skyline, nothing is in the way."""
    first, last = piece.items
    if slur.situation & (CUSTOM | HELD | HIDDEN) and piece.opens and piece.closes:
        return slur
    side = side_of(slur)
    drop = (last.staff - first.staff) * lower
    (x1, reach1), (x2, reach2) = _ends(piece, side, marked, side * drop, skyline, notesize)

    def curve(trial: Slur) -> list[Point]:
        return list(slur_curve(trial, first.x, first.y, last.x, last.y + drop, notesize))

    bare = slur._replace(situation=slur.situation & ~(CUSTOM | HELD), dx1=0, dy1=0, dx2=0, dy2=0, beam=0)
    bare = bare._replace(curvature=0 if slur.situation & CUSTOM else max(-9, min(slur.curvature, 9)))
    # Measured on a level slur, since a steep one may be drawn otherwise.
    (left, left_y), *_, (right, right_y) = slur_curve(bare._replace(shift_x=0, shift_y=0), 0, 0, 140, 0, notesize)
    fitted = bare._replace(
        dx1=round(x1 - first.x - left) + slur.dx1,
        dy1=_suggested(round(side * reach1 - first.y - left_y), slur.dy1, side),
        dx2=round(x2 - last.x - right + 140) + slur.dx2,
        dy2=_suggested(round(side * reach2 - last.y - drop - right_y), slur.dy2, side),
    )
    if skyline is None:
        return fitted
    best: tuple[float, Slur] | None = None
    for extra in range(MOST_CURVATURE + 1):
        trial = fitted._replace(curvature=fitted.curvature + extra)
        lift1, lift2 = _lifts(curve(trial), skyline, side, notesize)
        cost = lift1 + lift2 + extra * CURVATURE_COST * notesize
        if best is None or cost < best[0]:
            best = cost, trial._replace(dy1=trial.dy1 + side * lift1, dy2=trial.dy2 + side * lift2)
        if lift1 + lift2 <= CURVATURE_COST * notesize or x2 - x1 < (3 + 2 * extra) * notesize:
            break
    assert best
    for (xa, ya), (xb, yb) in pairwise(curve(best[1])):
        skyline.add_line(xa, ya, xb, yb, notesize // 6)
    return best[1]


def _suggested(needed: int, given: int, side: int) -> int:
    """A file's own displacement was meant to clear the same things, so outwards it only sets a minimum."""
    return side * max(side * needed, side * given) if side * given > 0 else needed + given


def _ends(
    piece: Piece, side: int, marked: dict[tuple[Item, int], int], drop: int, skyline: Skyline | None, notesize: int
) -> tuple[Point, Point]:
    """The x and the reach of each end, both from the first note's staff."""
    first, last = piece.items
    (x1, reach1), (x2, reach2) = (_end(item, side, marked, notesize) for item in (first, last))
    reach2 += drop
    if first.kind in NOTES and last.kind in NOTES:
        # Between stems of opposite directions, a slur follows the heads and meets the stem part of the way along.
        if last.stem != side and _has_bare_stem(first, side, marked) and (side == BELOW or first.record.code > 6):
            reach1 = _along_stem(first, reach1, reach2 - side * (last.y - first.y) - drop, side, notesize)
            x1 += (BESIDE_STEM if side == ABOVE or first.record.code > 6 else 1.3) * notesize
        elif first.stem != side and _has_bare_stem(last, side, marked):
            reach2 = _along_stem(last, reach2 - drop, reach1 + side * (last.y - first.y), side, notesize) + drop
            x2 -= BESIDE_STEM * notesize
    else:
        if not piece.opens:
            x1 -= CARRIED_LEAD * notesize
        # A cut end hangs in the air, a little farther out than the notes near it.
        edge = 0 if side == ABOVE else STAFF_HEIGHT * notesize
        known = reach1 if first.kind in NOTES else reach2 if last.kind in NOTES else edge
        if first.kind not in NOTES:
            reach1 = _free_reach(known, x1, x1 + 3 * notesize, side, skyline, notesize)
        if last.kind not in NOTES:
            reach2 = _free_reach(known, x2 - 3 * notesize, x2 - notesize, side, skyline, notesize)
    if not drop:
        most = STEEPEST * max(x2 - x1, 2 * notesize)
        reach1, reach2 = max(reach1, reach2 - most), max(reach2, reach1 - most)
    return (x1, reach1), (x2, reach2)


def _free_reach(known: float, left: float, right: float, side: int, skyline: Skyline | None, notesize: int) -> float:
    reach = known + notesize / 2
    if skyline and right - left > notesize:
        nearby = skyline.reach(side, left + notesize, right) + HEAD_CLEARANCE * notesize
        return max(reach, min(nearby, reach + 2 * notesize))
    return reach


def _end(item: Item, side: int, marked: dict[tuple[Item, int], int], notesize: int) -> Point:
    if item.kind not in NOTES:
        return item.x, 0
    reach = note_reach(item, side, notesize)
    left, _, right, _ = item.outline.heads
    middle = item.x + (min(right, notesize * 1.7) + max(left, 0)) / 2
    if (item, side) in marked:
        return middle, max(reach, marked[item, side]) + HEAD_CLEARANCE * notesize
    if item.stem == side:
        return stem_x(item, notesize), reach + STEM_CLEARANCE * notesize
    return middle, reach + HEAD_CLEARANCE * notesize


def _has_bare_stem(item: Item, side: int, marked: dict[tuple[Item, int], int]) -> bool:
    return item.stem == side and item.tip is None and (item, side) not in marked


def _along_stem(item: Item, highest: float, wanted: float, side: int, notesize: int) -> float:
    head = side * (item.y + item.outline.heads[1 if side == ABOVE else 3])
    return min(max(wanted, head + LOWEST_ON_STEM * notesize), highest)


def _lifts(curve: list[Point], skyline: Skyline, side: int, notesize: int) -> tuple[int, int]:
    """How far out each end must move for the curve to clear what is under it."""
    left, right = curve[0][0], curve[-1][0]
    ground = OWN_GROUND * notesize
    if right - left <= 2 * ground:
        return 0, 0
    reaches, clashes, segment = skyline.sides[side], [], 0
    for strip in skyline.strips(left + ground, right - ground):
        x = (strip + 0.5) * skyline.step
        while segment < len(curve) - 2 and curve[segment + 1][0] < x:
            segment += 1
        (xa, ya), (xb, yb) = curve[segment], curve[segment + 1]
        along = (x - left) / (right - left)
        clearance = ARCH_CLEARANCE * min(notesize, 0.4 * min(x - left, right - x))
        depth = reaches[strip] + clearance - side * (ya + (yb - ya) * (x - xa) / max(xb - xa, 0.1))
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
