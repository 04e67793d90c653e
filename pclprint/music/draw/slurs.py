"""Slurs: stock and custom, solid and dotted."""

from functools import lru_cache

from pclprint.music.codes import (
    SLUR_CUSTOM,
    SLUR_DOTTED,
    SLUR_FIRST_TIP_UP,
    SLUR_HIDDEN,
    SLUR_SECOND_TIP_UP,
    STAFF_HEIGHT,
)
from pclprint.music.draw.canvas import Anchor, PlacedStaff, dots, nearest_size
from pclprint.music.draw.curves import arch, level_arch, s_curve, with_gaps
from pclprint.music.draw.slur_course import RULES_BY_SIZE, WIDEST_LEAP, Note, fitted_course, plain_course
from pclprint.music.draw.weights import line_middle
from pclprint.music.ifile.records import Slur
from pclprint.sheet import Shape, Stamp

DOTTED = SLUR_DOTTED

THICKNESS = 0.2
SHORTEST_SPAN = 0.7
STEEP_SPAN = 100
"""In dots. A shorter slur over a wide leap stops short of the lower note, unless an editor has placed its tips."""
DASH_PITCH, DASH_GAP = 1.13, 0.42
MOST_LEVEL = 90
"""Per cent of a custom slur."""

# Near slurs share one shape, so that a printer is sent each once. No tip moves by more than half of a step.
LENGTH_STEP, DROP_STEP, HEIGHT_STEP = 4, 3, 2
"""In dots."""


def draw_slur(staff: PlacedStaff, slur: Slur, first: Anchor, last: Anchor) -> None:
    _, situation, dx1, dy1, dx2, dy2, curvature, _, shift_x, shift_y, _ = slur
    if situation & SLUR_HIDDEN:
        return
    x, y1, y2 = first.x + dx1, first.y + dy1, last.y + dy2
    span = last.x + dx2 - x
    staff.canvas.check_extent("slur", span, y2 - y1)
    if situation & SLUR_CUSTOM:
        staff.canvas.check_extent("slur", curvature)
        dx, y, shape = 0, y1, _custom_slur(slur, max(span, 1), y2 - y1, staff.notesize)
    else:
        edited = bool(dy1 or dy2)
        dx, dy, shape = stock_slur(span, y1 - staff.y, y2 - staff.y, situation, staff.notesize, curvature, edited)
        y = staff.y + dy
    staff.canvas.stamp(x + dx + shift_x, y + shift_y, shape)


@lru_cache(maxsize=4096)
def stock_slur(
    span: int, y1: int, y2: int, situation: int, notesize: int, curvature: int = 0, edited: bool = False
) -> Stamp:
    """The slur between two notes, placed from the x of the first and the y of the top staff line."""
    under = bool(situation & SLUR_FIRST_TIP_UP)
    first, last = _notes(y1, y2, under, notesize)
    style = nearest_size(RULES_BY_SIZE, notesize)
    spaces = max(span / notesize, SHORTEST_SPAN)
    steep = abs(first.step - last.step) > WIDEST_LEAP and (span >= STEEP_SPAN or edited)
    if steep or spaces >= style.long_from:
        course, shift = plain_course(spaces, first, last, curvature, style), 0.0
    else:
        course, shift = fitted_course(spaces, first, last, curvature, style), style.under_shift * (0.5 - under)
    x1, tip1, x2, tip2, height, flatness = course

    length = max(LENGTH_STEP * round((x2 - x1) * notesize / LENGTH_STEP), LENGTH_STEP)
    drop = DROP_STEP * round((tip2 - tip1) * notesize / DROP_STEP)
    rise = max(HEIGHT_STEP * round(height * notesize / HEIGHT_STEP), HEIGHT_STEP)
    # The shared shape is centred on the exact course, with most regard for its crest.
    x = ((x1 + x2) / 2 + shift) * notesize - length / 2
    y = (tip1 + tip2) / 2 * notesize - drop / 2 + (rise - height * notesize) * 2 / 3
    if under:
        y, drop, rise = STAFF_HEIGHT * notesize - y, -drop, -rise
    shape = arch(length, drop, rise, THICKNESS * notesize, round(flatness, 1))
    return Stamp(
        round(x), round(y + line_middle(notesize)), _dotted(shape, notesize) if situation & SLUR_DOTTED else shape
    )


def _notes(y1: int, y2: int, under: bool, notesize: int) -> tuple[Note, Note]:
    """A slur rises or falls by whole steps, even where an editor has moved its ends by dots."""
    step1, step2 = (-((1 - 2 * y) // notesize) for y in (y1, y2))
    first, last = Note(y1 / notesize, step1), Note(y1 / notesize + (step2 - step1) / 2, step2)
    return (first.mirrored(), last.mirrored()) if under else (first, last)


def _custom_slur(slur: Slur, length: int, drop: int, notesize: int) -> Shape:
    first_up, second_up = bool(slur.situation & SLUR_FIRST_TIP_UP), bool(slur.situation & SLUR_SECOND_TIP_UP)
    height = (abs(slur.curvature) or min(notesize, length / 4)) * (-1 if first_up else 1)
    if first_up == second_up:
        shape = level_arch(length, drop, height, THICKNESS * notesize, min(max(slur.beam, 0), MOST_LEVEL) / 100)
    else:
        shape = s_curve(length, drop, height, THICKNESS * notesize)
    return _dotted(shape, notesize) if slur.situation & SLUR_DOTTED else shape


def _dotted(shape: Shape, notesize: int) -> Shape:
    """Even gaps, centred, so that both ends are dashes."""
    pitch, gap = 2 * dots(DASH_PITCH / 2, notesize), max(dots(DASH_GAP, notesize), 2)
    count = max((2 * shape.width // pitch - 1) // 2, 1)
    start = shape.left + (shape.width - (count - 1) * pitch - gap + 2) // 2
    return with_gaps(shape, [(x, x + gap) for x in range(start, start + count * pitch, pitch)])
