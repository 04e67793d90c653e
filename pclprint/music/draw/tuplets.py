"""Tuplet numbers and brackets."""

from collections.abc import Sequence
from functools import lru_cache

from pclprint.fonts import music_glyph
from pclprint.music import codes
from pclprint.music.codes import (
    BEAM_SIDE,
    BRACKET,
    CURVED,
    INSIDE,
    NUMBER,
    ON_BEAM,
    RATIO,
    SLOPE_RUN,
    TIPS_UP,
    UNBROKEN,
)
from pclprint.music.draw import slurs
from pclprint.music.draw.canvas import Anchor, PlacedStaff, dots
from pclprint.music.draw.curves import with_gaps
from pclprint.music.draw.raster import stroke
from pclprint.music.draw.weights import weights
from pclprint.music.ifile.records import Beam, Tuplet
from pclprint.sheet import Shape, Stamp, combine

DIGIT_WIDTH, COLON_WIDTH = 0.95, 1.17
COLON_INDENT = 0.17
NUMBER_MARGIN = 0.27
"""Between a number and the ends of the bracket that it breaks."""

BRACKET_OVERHANG = 0.36
BRACKET_RAISE = 0.7
"""From the baseline of the number to the top of the bracket that passes through it."""
HOOK_LENGTH = 1.0
SLOPE_STEPS, STEEPEST = 60, 24
"""A bracket's slope is a whole number of dots in `SLOPE_STEPS`."""

# How far a number moves down from its baseline: in a broken bracket, above an unbroken one, and below it.
SQUARE_NUMBER_DROPS = (0.0, -1.0, 1.48)
CURVE_OVER_NUMBER_DROPS = (-0.6, -1.5, 1.0)
CURVE_UNDER_NUMBER_DROPS = (-0.08, -1.22, 1.25)
CURVE_OVER_DROP, CURVE_UNDER_DROP = 1.25, -2.5
"""From the baseline to the notes that a slur in the place of a curved bracket would have."""

OVER_NOTES, UNDER_NOTES = -1.0, 2.3
OVER_STAFF, UNDER_STAFF = -0.66, 5.5
"""Baselines beside the heads of beamed notes; they keep out of the staff."""
OVER_BEAM, UNDER_BEAM = -1.0, 1.8
UP_STEM_SHIFT, DOWN_STEM_SHIFT = 0.86, -0.43


def draw_tuplet(
    staff: PlacedStaff, tuplet: Tuplet, first: Anchor, last: Anchor, beam: tuple[Beam, Sequence[Anchor]] | None
) -> None:
    canvas, size, situation = staff.canvas, staff.notesize, tuplet.situation
    if beam and situation & ON_BEAM:
        x1, y1, x2, y2 = (_beside_beam if situation & BEAM_SIDE else _beside_heads)(staff, tuplet, *beam)
    else:
        x1, y1, x2, y2 = first.x + tuplet.dx1, first.y + tuplet.dy1, last.x + tuplet.dx2, last.y + tuplet.dy2
    canvas.check_extent("tuplet", x2 - x1, y2 - y1)
    length = max(x2 - x1, 0) + size + (staff.dots(BRACKET_OVERHANG) if situation & BRACKET else 0)
    slope = int((y2 - y1) * SLOPE_STEPS / length)
    middle_x, middle_y = x1 + length // 2, y1 + int(length // 2 * slope / SLOPE_STEPS)
    number, width = _number(abs(tuplet.count), size)
    if situation & NUMBER:
        canvas.stamp(middle_x - width // 2, middle_y + staff.dots(_number_drop(situation)), number)
    if not situation & BRACKET:
        return
    half_gap = width // 2 + staff.dots(NUMBER_MARGIN) if situation & NUMBER and not situation & UNBROKEN else 0
    if situation & CURVED:
        drop = staff.dots(CURVE_UNDER_DROP if situation & TIPS_UP else CURVE_OVER_DROP) - staff.y
        side = codes.SLUR_FIRST_TIP_UP if situation & TIPS_UP else 0
        dx, dy, curve = slurs.stock_slur(x2 - x1, y1 + drop, y2 + drop, side, size)
        middle = middle_x - x1 - dx
        canvas.stamp(
            x1 + dx, staff.y + dy, with_gaps(curve, [(middle - half_gap, middle + half_gap + 1)] * bool(half_gap))
        )
    else:
        slope = max(-STEEPEST, min(slope, STEEPEST))
        _draw_square(staff, x1, length, middle_y, slope / SLOPE_STEPS, half_gap, up=bool(situation & TIPS_UP))


def _draw_square(
    staff: PlacedStaff, x: int, length: int, middle_y: int, slope: float, half_gap: int, *, up: bool
) -> None:
    canvas, weight, hook = staff.canvas, weights(staff.notesize).line, staff.dots(HOOK_LENGTH)
    top = middle_y - staff.dots(BRACKET_RAISE) - slope * length / 2
    arm = max(length // 2 - half_gap, weight)
    for start, end in ((0, arm), (length - arm, length)) if half_gap else ((0, length),):
        y = round(top + slope * start)
        if drop := round(top + slope * end) - y:
            canvas.stamp(x + start, y, stroke(end - start, drop, weight))
        else:
            canvas.rule(x + start, y, end - start, weight)
    for dx, y in (0, round(top)), (length - weight, round(top + slope * length)):
        canvas.rule(x + dx, y + weight - hook if up else y, weight, hook)


def _number_drop(situation: int) -> float:
    if not situation & BRACKET:
        return 0
    under = bool(situation & TIPS_UP)
    curved = CURVE_UNDER_NUMBER_DROPS if under else CURVE_OVER_NUMBER_DROPS
    within, above, below = curved if situation & CURVED else SQUARE_NUMBER_DROPS
    if not situation & UNBROKEN:
        return within
    return above if under == bool(situation & INSIDE) else below


@lru_cache(maxsize=64)
def _number(count: int, notesize: int) -> tuple[Shape, int]:
    """A number or a ratio, and its width."""
    second, first = divmod(count, RATIO)
    stamps, x = [], 0.0
    for character in f"{first}:{second}" if second else str(first):
        if character == ":":
            stamps.append(Stamp(dots(x + COLON_INDENT, notesize), 0, music_glyph(codes.TUPLET_COLON, notesize)))
            x += COLON_WIDTH
        else:
            stamps.append(Stamp(dots(x, notesize), 0, music_glyph(codes.TUPLET_ZERO + int(character), notesize)))
            x += DIGIT_WIDTH
    return combine(stamps), dots(x, notesize) + 1


def _beside_beam(staff: PlacedStaff, tuplet: Tuplet, beam: Beam, notes: Sequence[Anchor]) -> tuple[int, int, int, int]:
    first, last, up = notes[0], notes[-1], beam.stem > 0
    shift = staff.dots(UP_STEM_SHIFT if up else DOWN_STEM_SHIFT)
    y1 = first.y - beam.stem + staff.dots(OVER_BEAM if up else UNDER_BEAM)
    y2 = y1 + beam.slope * (last.x - first.x) // SLOPE_RUN
    return first.x + shift + tuplet.dx1, y1 + tuplet.dy1, last.x + shift + tuplet.dx2, y2 + tuplet.dy2


def _beside_heads(staff: PlacedStaff, tuplet: Tuplet, beam: Beam, notes: Sequence[Anchor]) -> tuple[int, int, int, int]:
    """The line from the first head to the last, moved out until it clears those between, and the staff."""
    first, last, under = notes[0], notes[-1], beam.stem > 0
    outermost = max if under else min
    slope = (last.y - first.y) / max(last.x - first.x, 1)
    bulge = round(outermost([note.y - first.y - slope * (note.x - first.x) for note in notes]))
    clearance = bulge + staff.dots(UNDER_NOTES if under else OVER_NOTES)
    y1, y2 = first.y + clearance + tuplet.dy1, last.y + clearance + tuplet.dy2
    if all(note.top == first.top for note in notes):
        limit = first.top + staff.dots(UNDER_STAFF if under else OVER_STAFF)
        y1, y2 = outermost(y1, limit), outermost(y2, limit)
    return first.x + tuplet.dx1, y1, last.x + tuplet.dx2, y2
