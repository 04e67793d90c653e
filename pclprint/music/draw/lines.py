"""Spans that are level lines: dashes, endings, long trills, octave lines and figure lines."""

from functools import lru_cache

from pclprint.fonts import music_glyph
from pclprint.fonts.letters import TEXT_FONTS
from pclprint.music.codes import OCTAVE_BELOW, TWO_OCTAVES, WAVE_ONLY
from pclprint.music.draw import symbols
from pclprint.music.draw.canvas import Anchor, Frame, dots, nearest_size
from pclprint.music.draw.symbols import weights
from pclprint.music.draw.text import draw_text
from pclprint.music.ifile.records import Dashes, Ending, FigureLine, Octave, Trill
from pclprint.music.lettering import set_text
from pclprint.sheet import Shape, block

TEXT_FONT = 31

DASH_UNIT = 0.72
"""Dashes start this far in, and are this far apart times one more than their spacing."""
USUAL_DASH_SPACING = 4
DASH_INDENT, DASH_RAISE, DASH_LENGTH, DASH_WEIGHT = 0.22, 0.67, 0.73, 0.11
"""In x-heights of the dashes' font."""

ON_EVERY_STAFF = 10
"""Added to an ending's number."""
ENDING_NUMBER_INDENT, ENDING_NUMBER_DROP = 0.5, 2.0

TRILL_SIGN_WIDTH = 2.5
TRILL_ACCIDENTALS_ABOVE = {3: symbols.FIGURE_SHARP, 4: symbols.FIGURE_NATURAL, 5: symbols.FIGURE_FLAT}
TRILL_ACCIDENTALS_AFTER = {6: symbols.SMALL_SHARP, 7: symbols.SMALL_NATURAL, 8: symbols.SMALL_FLAT}

OCTAVE_DASHES = {6: (0.33, 0.64), 14: (0.4, 0.72), 16: (0.12, 0.63), 18: (0.22, 0.83), 21: (0.19, 0.72)}
"""The gap after the sign, and the length of a dash. They differ a little between notesizes."""

FIGURE_DEPTH = 7.0
"""From the top staff line to the baseline of the first row of figures."""
FIGURE_PITCH = 1.23


def _ends(frame: Frame, what: str, x1: int, x2: int) -> tuple[int, int]:
    frame.canvas.check_extent(what, x2 - x1)
    return x1, x2


def draw_dashes(frame: Frame, dashes: Dashes, first: Anchor, last: Anchor) -> None:
    x1, x2 = _ends(frame, "line of dashes", first.x + dashes.dx1, last.x + dashes.dx2)
    unit = frame.dots(DASH_UNIT)
    count = (x2 - x1) // (unit * (1 + (dashes.spacing if dashes.spacing > 0 else USUAL_DASH_SPACING)))
    offsets = [(x2 - x1) * index // count for index in range(count)] if count > 0 else [0, max(x2 - x1, 0)]
    dash = _dash(dashes.font if dashes.font in TEXT_FONTS else TEXT_FONT, frame.notesize)
    for offset in offsets:
        frame.canvas.stamp(x1 + unit + offset, frame.level(dashes.y), dash)


@lru_cache(maxsize=64)
def _dash(font: int, notesize: int) -> Shape:
    x_height = max([shape.height for _, _, shape in set_text("x", font, notesize).stamps], default=notesize)
    indent, rise, length, weight = (
        max(1, round(part * x_height)) for part in (DASH_INDENT, DASH_RAISE, DASH_LENGTH, DASH_WEIGHT)
    )
    return block(indent, -rise, length, weight)


def _hook(frame: Frame, x: int, top: int, length: int, *, up: bool = False) -> None:
    """The upright end of a line whose top edge is `top`. None is shorter than a staff space."""
    if length > 0:
        frame.canvas.check_extent("hook", length)
        weight, length = weights(frame.notesize).line, max(length, frame.notesize)
        frame.canvas.rule(x, top + weight - length if up else top, weight, length)


def draw_ending(frame: Frame, ending: Ending, first: Anchor, last: Anchor) -> None:
    if ending.situation < ON_EVERY_STAFF and not frame.first:
        return
    x1, x2 = _ends(frame, "ending", first.x + ending.dx1, last.x + ending.dx2)
    y, weight = frame.level(ending.y), weights(frame.notesize)
    frame.canvas.rule(x1, y + weight.line_top, x2 - x1, weight.line)
    _hook(frame, x1, y + weight.line_top, ending.left_hook)
    _hook(frame, x2, y + weight.line_top, ending.right_hook)
    if number := max(ending.situation, 0) % ON_EVERY_STAFF:
        x, y = x1 + frame.dots(ENDING_NUMBER_INDENT), y + frame.dots(ENDING_NUMBER_DROP)
        draw_text(frame.canvas, x, y, f"{number}.", TEXT_FONT, frame.notesize)


def draw_trill(frame: Frame, trill: Trill, first: Anchor, last: Anchor) -> None:
    canvas, size = frame.canvas, frame.notesize
    x, end = _ends(frame, "trill", first.x + trill.dx1, last.x + trill.dx2)
    y = first.y + trill.dy
    if trill.situation != WAVE_ONLY:
        canvas.stamp(x, y, music_glyph(symbols.TRILL, size))
        if code := TRILL_ACCIDENTALS_ABOVE.get(trill.situation):
            canvas.stamp(x, y - 2 * size, music_glyph(code, size))
        elif code := TRILL_ACCIDENTALS_AFTER.get(trill.situation):
            canvas.stamp(x + 2 * size, y - size, music_glyph(code, size))
            x += size
        x += int(TRILL_SIGN_WIDTH * size)
    wave, length = music_glyph(symbols.TRILL_WAVE, size), max(size - 1 - size // 20, 1) if size > 7 else size
    for place in range(x, end, length):
        canvas.stamp(place, y, wave)


def draw_octave(frame: Frame, octave: Octave, first: Anchor, last: Anchor) -> None:
    x, end = _ends(frame, "octave line", first.x + octave.dx1, last.x + octave.dx2)
    y, weight = frame.level(octave.dy), weights(frame.notesize)
    sign = music_glyph(symbols.FIFTEEN if octave.situation & TWO_OCTAVES else symbols.OTTAVA, frame.notesize)
    frame.canvas.stamp(x, y, sign)
    gap, length = map(frame.dots, nearest_size(OCTAVE_DASHES, frame.notesize))
    dash = block(0, weight.line_top, length, weight.line)
    x += sign.left + sign.width + gap
    for place in range(x, max(end, x + 1), 2 * length):
        frame.canvas.stamp(place, y, dash)
    _hook(frame, place + length, y + weight.line_top, octave.hook, up=bool(octave.situation & OCTAVE_BELOW))


def figure_baseline(level: int, notesize: int) -> int:
    """How far below the top staff line a row of figures stands, before any offset."""
    return dots(FIGURE_DEPTH, notesize) + (level - 1) * dots(FIGURE_PITCH, notesize)


def draw_figure_line(frame: Frame, line: FigureLine, first: Anchor, last: Anchor) -> None:
    x1, x2 = _ends(frame, "figure line", first.x + line.dx1, last.x + line.dx2)
    dash = music_glyph(symbols.FIGURE_DASH, frame.notesize)
    y = frame.y + figure_baseline(line.level, frame.notesize) + frame.figure_offset + line.dy
    frame.canvas.rule(x1, y + dash.top, max(x2 - x1, dash.width), dash.height)
