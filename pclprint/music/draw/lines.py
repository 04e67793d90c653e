"""Spans that are level lines: dashes, endings, long trills, octave lines and figure lines."""

from functools import lru_cache

from pclprint.fonts.letters import TEXT_FONTS
from pclprint.music import codes
from pclprint.music.codes import (
    FIGURE_DEPTH,
    FIGURE_PITCH,
    OCTAVE_BELOW,
    ON_EVERY_STAFF,
    TEXT_FONT,
    TWO_OCTAVES,
    WAVE_ONLY,
)
from pclprint.music.draw.canvas import Anchor, PlacedStaff
from pclprint.music.draw.interpolation import nearest_size
from pclprint.music.draw.size import Size, dots
from pclprint.music.draw.text import draw_text
from pclprint.music.ifile.records import Dashes, Ending, FigureLine, Octave, Trill
from pclprint.music.lettering import set_text
from pclprint.sheet import Shape, block

DASH_UNIT = 0.72
"""Dashes start this far in, and are this far apart times one more than their spacing."""
USUAL_DASH_SPACING = 4
DASH_INDENT, DASH_RAISE, DASH_LENGTH, DASH_WEIGHT = 0.22, 0.67, 0.73, 0.11
"""In x-heights of the dashes' font."""

ENDING_NUMBER_INDENT, ENDING_NUMBER_DROP = 0.5, 2.0

TRILL_SIGN_WIDTH = 2.5
WAVE_OVERLAP = {6: 0, 9: 1, 18: 1, 21: 2, 38: 2, 41: 3}
"""By notesize, in record dots: how much less than a staff space one wave is from the next."""
TRILL_ACCIDENTALS_ABOVE = {
    codes.SHARP_ABOVE: codes.FIGURE_SHARP,
    codes.NATURAL_ABOVE: codes.FIGURE_NATURAL,
    codes.FLAT_ABOVE: codes.FIGURE_FLAT,
}
TRILL_ACCIDENTALS_AFTER = {
    codes.SHARP_AFTER: codes.CUE + codes.SHARP,
    codes.NATURAL_AFTER: codes.CUE + codes.NATURAL,
    codes.FLAT_AFTER: codes.CUE + codes.FLAT,
}

OCTAVE_DASHES = {6: (0.33, 0.64), 14: (0.4, 0.72), 16: (0.12, 0.63), 18: (0.22, 0.83), 21: (0.19, 0.72)}
"""The gap after the sign, and the length of a dash. They differ a little between notesizes."""


def _ends(staff: PlacedStaff, what: str, x1: int, x2: int) -> tuple[int, int]:
    """On the Sheet."""
    staff.canvas.check_extent(what, x2 - x1)
    return staff.canvas.sheet_x(x1), staff.canvas.sheet_x(x2)


def draw_dashes(staff: PlacedStaff, dashes: Dashes, first: Anchor, last: Anchor) -> None:
    size, length = staff.size, last.x + dashes.dx2 - first.x - dashes.dx1
    x1, x2 = _ends(staff, "line of dashes", first.x + dashes.dx1, last.x + dashes.dx2)
    unit = dots(DASH_UNIT, size.notesize)
    count = length // (unit * (1 + (dashes.spacing if dashes.spacing > 0 else USUAL_DASH_SPACING)))
    offsets = [(x2 - x1) * index // count for index in range(count)] if count > 0 else [0, max(x2 - x1, 0)]
    y, dash = staff.sheet_y(staff.paper_y(dashes.y, first)), _dash(dashes.font, size)
    for offset in offsets:
        staff.canvas.stamp(x1 + size.scaled(unit) + offset, y, dash)


@lru_cache(maxsize=64)
def _dash(font: int, size: Size) -> Shape:
    letter = set_text("x", font if font in TEXT_FONTS else TEXT_FONT, size.notesize, size.scale)
    x_height = max([shape.height for _, _, shape in letter.stamps], default=size.space)
    indent, rise, length, weight = (
        max(1, round(part * x_height)) for part in (DASH_INDENT, DASH_RAISE, DASH_LENGTH, DASH_WEIGHT)
    )
    return block(indent, -rise, length, weight)


def _hook(staff: PlacedStaff, x: int, top: int, length: int, *, up: bool = False) -> None:
    """The upright end of a line whose top edge is `top`, `length` record dots long but a staff space at least."""
    if length > 0:
        staff.canvas.check_extent("hook", length)
        weight, length = staff.size.line, max(staff.size.scaled(length), staff.size.space)
        staff.canvas.rule(x, top + weight - length if up else top, weight, length)


def draw_ending(staff: PlacedStaff, ending: Ending, first: Anchor, last: Anchor) -> None:
    if ending.situation < ON_EVERY_STAFF and not staff.first:
        return
    x1, x2 = _ends(staff, "ending", first.x + ending.dx1, last.x + ending.dx2)
    y, size = staff.sheet_y(staff.paper_y(ending.y)), staff.size
    staff.canvas.rule(x1, y + size.line_top, x2 - x1, size.line)
    _hook(staff, x1, y + size.line_top, ending.left_hook)
    _hook(staff, x2, y + size.line_top, ending.right_hook)
    if number := max(ending.situation, 0) % ON_EVERY_STAFF:
        x, y = x1 + size.dots(ENDING_NUMBER_INDENT), y + size.dots(ENDING_NUMBER_DROP)
        draw_text(staff.canvas, x, y, f"{number}.", TEXT_FONT, size)


def draw_trill(staff: PlacedStaff, trill: Trill, first: Anchor, last: Anchor) -> None:
    canvas, size, space = staff.canvas, staff.size, staff.size.space
    x, end = _ends(staff, "trill", first.x + trill.dx1, last.x + trill.dx2)
    y = staff.sheet_y(first.y + trill.dy)
    if trill.situation != WAVE_ONLY:
        canvas.stamp(x, y, size.glyph(codes.TRILL))
        if code := TRILL_ACCIDENTALS_ABOVE.get(trill.situation):
            canvas.stamp(x, y - 2 * space, size.glyph(code))
        elif code := TRILL_ACCIDENTALS_AFTER.get(trill.situation):
            canvas.stamp(x + 2 * space, y - space, size.glyph(code))
            x += space
        x += int(TRILL_SIGN_WIDTH * space)
    pitch = size.notesize - nearest_size(WAVE_OVERLAP, size.notesize)
    for place in range(x, end, max(int(pitch * size.scale), 1)):
        canvas.stamp(place, y, size.glyph(codes.WAVE))


def draw_octave(staff: PlacedStaff, octave: Octave, first: Anchor, last: Anchor) -> None:
    x, end = _ends(staff, "octave line", first.x + octave.dx1, last.x + octave.dx2)
    y, size = staff.sheet_y(staff.paper_y(octave.dy)), staff.size
    sign = size.glyph(codes.FIFTEEN if octave.situation & TWO_OCTAVES else codes.OTTAVA)
    staff.canvas.stamp(x, y, sign)
    gap, length = map(size.dots, nearest_size(OCTAVE_DASHES, size.notesize))
    dash = block(0, size.line_top, length, size.line)
    x += sign.left + sign.width + gap
    for place in range(x, max(end, x + 1), 2 * length):
        staff.canvas.stamp(place, y, dash)
    _hook(staff, place + length, y + size.line_top, octave.hook, up=bool(octave.situation & OCTAVE_BELOW))


def draw_figure_line(staff: PlacedStaff, line: FigureLine, first: Anchor, last: Anchor) -> None:
    x1, x2 = _ends(staff, "figure line", first.x + line.dx1, last.x + line.dx2)
    notesize, dash = staff.size.notesize, staff.size.glyph(codes.FIGURE_DASH)
    baseline = dots(FIGURE_DEPTH, notesize) + (line.level - 1) * dots(FIGURE_PITCH, notesize)
    y = staff.sheet_y(staff.y + baseline + staff.figure_offset + line.dy)
    staff.canvas.rule(x1, y + dash.top, max(x2 - x1, dash.width), dash.height)
