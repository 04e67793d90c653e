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
from pclprint.music.draw.canvas import Anchor, PlacedStaff, SlurOrder, new
from pclprint.music.draw.curves import arch, level_arch, s_curve, with_gaps
from pclprint.music.draw.interpolation import nearest_size
from pclprint.music.draw.size import Size, size_of
from pclprint.music.draw.slur_course import Note, course
from pclprint.music.ifile.records import Slur
from pclprint.sheet import Shape, Stamp, combine

THICKNESS = 0.2
SHORTEST_SPAN = 0.7
UNDER_SHIFT = {6: 0.0, 14: 0.02, 16: 0.14, 18: 0.17, 21: 0.12}
"""By notesize: how far left of a slur over the notes one under them lies."""
DASH_PITCH, DASH_GAP = 1.13, 0.42
MOST_LEVEL = 90
"""Per cent of a custom slur."""

# Near slurs share one shape, so that a printer is sent each once. No tip moves by more than half of a step.
LENGTH_STEP, DROP_STEP, HEIGHT_STEP = 4, 3, 2
"""In record dots."""


def draw_slur(staff: PlacedStaff, slur: Slur, first: Anchor, last: Anchor) -> None:
    _, situation, dx1, dy1, dx2, dy2, curvature, _, shift_x, shift_y, _ = slur
    if situation & SLUR_HIDDEN:
        return
    canvas, size = staff.canvas, staff.size
    x1, y1, x2, y2 = first.x + dx1, first.y + dy1, last.x + dx2, last.y + dy2
    span = x2 - x1
    canvas.check_extent("slur", span, y2 - y1)
    if staff.is_scaled:
        x1, x2, shift_x, shift_y = canvas.sheet_x(x1), canvas.sheet_x(x2), size.scaled(shift_x), size.scaled(shift_y)
    if situation & SLUR_CUSTOM:
        canvas.check_extent("slur", curvature)
        y = staff.sheet_y(y1)
        shape = _custom_slur(slur, max(x2 - x1, 1), staff.sheet_y(y2) - y, size)
        staff.stamp_from(first, x1 + shift_x, y + shift_y, shape)
    else:
        x, y = staff.origin_of(first)
        form = span, y1 - first.top, y2 - first.top, situation, curvature, x2 - x1
        top = staff.sheet_y(first.top)
        canvas.slurs.append((x, y, x1 + shift_x - x, top + shift_y - y, size.notesize, canvas.scale, form))


def made(order: SlurOrder) -> Stamp:
    """A stock slur, stamped from its first note."""
    x, y, left, top, notesize, scale, form = order
    dx, dy, shape = _stock_slur(*form, size_of(notesize, scale))
    return new(Stamp, (x, y, combine([new(Stamp, (left + dx, top + dy, shape))])))


def stock_slur(span: int, y1: int, y2: int, situation: int, notesize: int, curvature: int = 0) -> Stamp:
    """A slur between notes `span` apart, placed from the first note's x and the top staff line, as y1 and y2 are."""
    return _stock_slur(span, y1, y2, situation, curvature, span, size_of(notesize))


@lru_cache(maxsize=4096)
def _stock_slur(span: int, y1: int, y2: int, situation: int, curvature: int, sheet_span: int, size: Size) -> Stamp:
    under, notesize, space = bool(situation & SLUR_FIRST_TIP_UP), size.notesize, size.space
    first, last = _notes(y1, y2, under, notesize)
    x1, tip1, x2, tip2, height, flatness = course(max(span / notesize, SHORTEST_SPAN), first, last, curvature, notesize)
    x2 += sheet_span / space - span / notesize  # The page's scale may differ a little from the staff's.
    x, y, side = (x1 + x2) / 2, (tip1 + tip2) / 2, 1
    if under:
        x, y, side = x - nearest_size(UNDER_SHIFT, notesize), STAFF_HEIGHT - y, -1
    length_step, drop_step, height_step = _steps(size)
    length = length_step * max(round((x2 - x1) * space / length_step), 1)
    drop = side * drop_step * round((tip2 - tip1) * space / drop_step)
    rise = height_step * max(round(height * space / height_step), 1)
    shape = arch(length, drop, side * rise, THICKNESS * space, round(flatness, 1))
    # The rounding of the height is made up at the tips, so that the crest stays clear of the staff lines.
    top = y * space + size.staff_line_middle - drop / 2 - side * (height * space - rise)
    return Stamp(round(x * space - length / 2), round(top), _dotted(shape, size) if situation & SLUR_DOTTED else shape)


@lru_cache(maxsize=64)
def _steps(size: Size) -> tuple[int, ...]:
    return tuple(map(size.step, (LENGTH_STEP, DROP_STEP, HEIGHT_STEP)))


def _notes(y1: int, y2: int, under: bool, notesize: int) -> tuple[Note, Note]:
    """A slur rises or falls by whole steps, even where an editor has moved its ends by dots."""
    step1, step2 = (-((1 - 2 * y) // notesize) for y in (y1, y2))
    first, last = Note(y1 / notesize, step1), Note(y1 / notesize + (step2 - step1) / 2, step2)
    return (first.mirrored(), last.mirrored()) if under else (first, last)


def _custom_slur(slur: Slur, length: int, drop: int, size: Size) -> Shape:
    first_up, second_up = bool(slur.situation & SLUR_FIRST_TIP_UP), bool(slur.situation & SLUR_SECOND_TIP_UP)
    height = (abs(slur.curvature) * size.scale or min(size.space, length / 4)) * (-1 if first_up else 1)
    if first_up == second_up:
        shape = level_arch(length, drop, height, THICKNESS * size.space, min(max(slur.beam, 0), MOST_LEVEL) / 100)
    else:
        shape = s_curve(length, drop, height, THICKNESS * size.space)
    return _dotted(shape, size) if slur.situation & SLUR_DOTTED else shape


def _dotted(shape: Shape, size: Size) -> Shape:
    """Even gaps, centred, so that both ends are dashes."""
    pitch, gap = 2 * size.dots(DASH_PITCH / 2), max(size.dots(DASH_GAP), size.step(2))
    count = max((2 * shape.width // pitch - 1) // 2, 1)
    start = shape.left + (shape.width - (count - 1) * pitch - gap + 2) // 2
    return with_gaps(shape, [(x, x + gap) for x in range(start, start + count * pitch, pitch)])
