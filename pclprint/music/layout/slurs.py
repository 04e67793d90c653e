"""Slurs: their ends against heads, stems and beams, and their arch over the notes between."""

from pclprint.music import codes
from pclprint.music.ifile.records import LOWER_STAFF, LOWER_STAFF_FROM, LinearBeam, Slur, Tie
from pclprint.music.layout.arches import Point, cleared, whole_steps
from pclprint.music.layout.beams import stem_x
from pclprint.music.layout.model import NOTES, Item
from pclprint.music.layout.outline import ABOVE, BELOW
from pclprint.music.layout.segments import Segment
from pclprint.music.layout.skyline import Skyline

HEAD_CLEARANCE = 0.5
STEM_CLEARANCE = 0.5
BESIDE_STEM, BESIDE_FLAG = 0.45, 1.3
LOWEST_ON_STEM = 1.3
TIP_LIFT, TIP_INDENT = 1.0, 0.7
"""From the position that the record gives to the printed tip."""
STEEPEST = 0.55
CARRIED_LEAD = 1.2
TIE_HEIGHT = 1.3

Marked = dict[tuple[Item, int], int]
"""The elevation of each note's articulations on each side."""


def add_tie(segment: Segment, tie: Tie, skyline: Skyline, notesize: int) -> None:
    first, last = segment.items
    left, right = first.x + tie.first_head_dx + 1.4 * notesize, last.x + tie.second_head_dx
    y = tie.y - LOWER_STAFF * (tie.y > LOWER_STAFF_FROM)
    height = round(min(TIE_HEIGHT * notesize + (right - left) / 30, 2 * notesize))
    far = y + (height if tie.situation >= codes.TIE_BASE + codes.TIE_UNDER else -height)
    inset = (right - left) / 6
    skyline.add(left + inset, min(y, far), right - inset, max(y, far))


def note_elevation(item: Item, side: int, notesize: int) -> int:
    """How far a note's heads go, or its stem if that is on this side."""
    shape = item.outline
    if item.stem == side and item.tip is not None:
        return side * item.tip
    if item.stem == side or item.kind == "R":
        return side * (item.y + (shape.top if side == ABOVE else shape.bottom))
    return side * (item.y + shape.heads[1 if side == ABOVE else 3]) + notesize // 2


def side_of(slur: Slur) -> int:
    return BELOW if slur.situation & codes.SLUR_FIRST_TIP_UP else ABOVE


def set_slur(segment: Segment, slur: Slur, skyline: Skyline | None, marked: Marked, lower: int, notesize: int) -> Slur:
    """The skyline is that of the first note's staff. Without one, nothing is in the way."""
    first, last = segment.items
    if slur.situation & codes.SLUR_HIDDEN or (
        slur.situation & (codes.SLUR_CUSTOM | codes.SLUR_HELD) and segment.opens and segment.closes
    ):
        return slur
    side, drop = side_of(slur), (last.staff - first.staff) * lower
    (x1, elevation1), (x2, elevation2) = _ends(segment, side, marked, side * drop, skyline, notesize)
    lift, indent = TIP_LIFT * notesize, TIP_INDENT * notesize
    slur = slur._replace(
        situation=slur.situation & ~(codes.SLUR_CUSTOM | codes.SLUR_HELD),
        dx1=round(x1 - indent - first.x) + slur.dx1,
        dy1=_suggested(side * whole_steps(elevation1 - lift - side * first.y, notesize), slur.dy1, side),
        dx2=round(x2 - indent - last.x) + slur.dx2,
        dy2=_suggested(side * whole_steps(elevation2 - lift - side * (last.y + drop), notesize), slur.dy2, side),
        curvature=0 if slur.situation & codes.SLUR_CUSTOM else slur.curvature,
        beam=0,
    )
    if skyline is None:
        return slur
    ends = (first.x, first.y), (last.x, last.y + drop)
    slur, curve = cleared(slur, *ends, skyline, side, notesize)
    skyline.add_line(curve, notesize // 6)
    return slur


def skyline_across(segment: Segment, width: int, lower: int, notesize: int) -> Skyline:
    """For a slur from staff to staff: the notes that are beamed to its ends, from the staff of the first."""
    skyline, home = Skyline(width, notesize), segment.items[0].staff
    beams = [spanner for end in segment.items for spanner in end.spanners if isinstance(spanner.span, LinearBeam)]
    for item in {item for spanner in beams for item in spanner.items}:
        drop = (item.staff - home) * lower
        for left, top, right, bottom in map(item.placed, item.outline.boxes):
            skyline.add(left, top + drop, right, bottom + drop)
        if item.tip is not None:
            x, ends = stem_x(item, notesize), (item.y + drop, item.tip + drop)
            skyline.add(x, min(ends), x + 2, max(ends))
    return skyline


def _suggested(needed: int, given: int, side: int) -> int:
    """A file's own displacement was meant to clear the same things, so outwards it only sets a minimum."""
    return side * max(side * needed, side * given) if side * given > 0 else needed + given


def _ends(
    segment: Segment, side: int, marked: Marked, drop: int, skyline: Skyline | None, notesize: int
) -> tuple[Point, Point]:
    """The x and the elevation of each end, both from the first note's staff."""
    first, last = segment.items
    (x1, elevation1), (x2, elevation2) = (_end(item, side, marked, notesize) for item in (first, last))
    elevation2 += drop
    if first.kind in NOTES and last.kind in NOTES:
        # Between stems of opposite directions, a slur follows the heads and meets the stem part of the way along.
        flagged = side == ABOVE and first.record.code <= codes.EIGHTH_NOTE
        if last.stem != side and _has_bare_stem(first, side, marked) and not flagged:
            elevation1 = _along_stem(first, elevation1, elevation2 - side * (last.y - first.y) - drop, side, notesize)
            x1 += (BESIDE_FLAG if first.record.code <= codes.EIGHTH_NOTE else BESIDE_STEM) * notesize
        elif first.stem != side and _has_bare_stem(last, side, marked):
            elevation2 = (
                _along_stem(last, elevation2 - drop, elevation1 + side * (last.y - first.y), side, notesize) + drop
            )
            x2 -= BESIDE_STEM * notesize
    else:
        if not segment.opens:
            x1 -= CARRIED_LEAD * notesize
        # A cut end hangs in the air, a little farther out than the notes near it.
        edge = 0 if side == ABOVE else codes.STAFF_HEIGHT * notesize
        known = elevation1 if first.kind in NOTES else elevation2 if last.kind in NOTES else edge
        if first.kind not in NOTES:
            elevation1 = _free_elevation(known, x1, x1 + 3 * notesize, side, skyline, notesize)
        if last.kind not in NOTES:
            elevation2 = _free_elevation(known, x2 - 3 * notesize, x2 - notesize, side, skyline, notesize)
    most = STEEPEST * max(x2 - x1, 2 * notesize) * (2 if drop else 1)
    return (x1, max(elevation1, elevation2 - most)), (x2, max(elevation2, elevation1 - most))


def _free_elevation(
    known: float, left: float, right: float, side: int, skyline: Skyline | None, notesize: int
) -> float:
    elevation = known + notesize / 2
    if skyline and right - left > notesize:
        nearby = skyline.elevation(side, left + notesize, right) + HEAD_CLEARANCE * notesize
        return max(elevation, min(nearby, elevation + 2 * notesize))
    return elevation


def _end(item: Item, side: int, marked: Marked, notesize: int) -> Point:
    if item.kind not in NOTES:
        return item.x, 0
    elevation = note_elevation(item, side, notesize)
    left, _, right, _ = item.outline.heads
    middle = item.x + (min(right, notesize * 1.7) + max(left, 0)) / 2
    if (item, side) in marked:
        return middle, max(elevation, marked[item, side]) + HEAD_CLEARANCE * notesize
    if item.stem == side:
        return stem_x(item, notesize), elevation + STEM_CLEARANCE * notesize
    return middle, elevation + HEAD_CLEARANCE * notesize


def _has_bare_stem(item: Item, side: int, marked: Marked) -> bool:
    return item.stem == side and item.tip is None and (item, side) not in marked


def _along_stem(item: Item, highest: float, wanted: float, side: int, notesize: int) -> float:
    head = side * (item.y + item.outline.heads[1 if side == ABOVE else 3])
    return min(max(wanted, head + LOWEST_ON_STEM * notesize), highest)
