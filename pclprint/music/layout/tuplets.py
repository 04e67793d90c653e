"""Tuplet numbers and brackets, beyond their beam or their notes."""

from pclprint.music.codes import BEAM_SIDE, BRACKET, INSIDE, NUMBER, ON_BEAM, STAFF_HEIGHT, TIPS_UP, UNBROKEN
from pclprint.music.ifile.records import Tuplet
from pclprint.music.layout.beams import stem_x
from pclprint.music.layout.model import NOTES
from pclprint.music.layout.outline import ABOVE, BELOW
from pclprint.music.layout.segments import Segment
from pclprint.music.layout.skyline import Skyline
from pclprint.music.layout.slurs import note_elevation

# As printed, from the positions that the record gives.
LINE_RAISE = 0.6
NUMBER_INDENT = 0.6
BRACKET_OVERHANG = 1.5
HOOK = 1.0
NUMBER_HALF_HEIGHT = 0.72
DIGIT_WIDTH = 1.1
NUMBER_OFF_LINE = 1.6

CLEARANCE = 0.4
STEEPEST = 0.15


def _side(segment: Segment, tuplet: Tuplet, notesize: int) -> int:
    stem = next((item.stem for item in segment.items if item.tip is not None), 0)
    if tuplet.situation & ON_BEAM and stem:
        return stem if tuplet.situation & BEAM_SIDE else -stem
    lowered = not tuplet.situation & BRACKET and tuplet.dy1 > notesize
    return BELOW if tuplet.situation & TIPS_UP or lowered else ABOVE


def set_tuplet(segment: Segment, tuplet: Tuplet, skylines: list[Skyline], lower: int, notesize: int) -> Tuplet:
    first, last = segment.items
    side = _side(segment, tuplet, notesize)
    staff = side * max(side * first.staff, side * last.staff)
    skyline = skylines[staff]
    bracket = bool(tuplet.situation & BRACKET)
    dx = 0
    if not bracket and first.stem == last.stem == side:
        dx = stem_x(first, notesize) - first.x - round(NUMBER_INDENT * notesize)
    left, right = float(first.x), last.x + BRACKET_OVERHANG * notesize
    middle = (first.x + last.x) / 2 + dx + NUMBER_INDENT * notesize
    digits = len(str(tuplet.count)) * DIGIT_WIDTH * notesize
    slope, depth = 0.0, NUMBER_HALF_HEIGHT
    if bracket:
        depth = (
            NUMBER_OFF_LINE + NUMBER_HALF_HEIGHT if tuplet.situation & UNBROKEN and tuplet.situation & INSIDE else HOOK
        )
        if first.kind in NOTES and last.kind in NOTES and first.staff == last.staff:
            slope = (note_elevation(last, side, notesize) - note_elevation(first, side, notesize)) / (right - left)
            slope = max(-STEEPEST, min(slope, STEEPEST))
    else:
        left, right = middle - digits / 2 - notesize / 2, middle + digits / 2 + notesize / 2
    elevations = skyline.sides[side]
    elevation = max(
        [elevations[at] - slope * ((at + 0.5) * skyline.step - middle) for at in skyline.strips(left, right)]
    )
    elevation = max(
        elevation, *[note_elevation(it, side, notesize) - 2 * notesize for it in segment.items if it.staff == staff]
    )
    edge = 0 if side == ABOVE else STAFF_HEIGHT * notesize
    elevation = max(elevation + (CLEARANCE + depth) * notesize, edge + (NUMBER_HALF_HEIGHT + CLEARANCE / 2) * notesize)
    y1, y2 = (side * (elevation + slope * (x - middle)) for x in (left, right))
    if bracket:
        skyline.add_line(((left, y1), (right, y2)), notesize // 4)
    if tuplet.situation & NUMBER:
        outside = bracket and tuplet.situation & UNBROKEN and not tuplet.situation & INSIDE
        y, half = round(side * elevation), round((NUMBER_HALF_HEIGHT + NUMBER_OFF_LINE * bool(outside)) * notesize)
        skyline.add(middle - digits / 2, y - half, middle + digits / 2, y + half)
    situation = tuplet.situation & ~(ON_BEAM | BEAM_SIDE | TIPS_UP) | TIPS_UP * (side == BELOW)
    dy1, dy2 = (
        round(y + LINE_RAISE * notesize) - item.y + (staff - item.staff) * lower
        for y, item in ((y1, first), (y2, last))
    )
    return tuplet._replace(situation=situation, dx1=dx, dy1=dy1, dx2=dx, dy2=dy2, beam=0)
