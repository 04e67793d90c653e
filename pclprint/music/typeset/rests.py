"""Rests: their glyphs, and their height among other voices."""

from functools import lru_cache

from pclprint.music import codes
from pclprint.music.codes import CUE
from pclprint.music.ifile.records import Glyph
from pclprint.music.musedata.model import Value
from pclprint.music.typeset import font
from pclprint.music.typeset.chords import colour_of
from pclprint.music.typeset.font import Extent, Glyphs, dots, ink
from pclprint.music.typeset.items import ABOVE, Note
from pclprint.music.typeset.notes import INVISIBLE, ONLY_DOT
from pclprint.music.typeset.settings import OLD_RESTS, RESTS_ON_MIDDLE_LINE
from pclprint.music.typeset.suggestions import suggested_y

HOOK_SLANT = 0.29
DOT_GAP, DOT_PITCH = 0.35, 0.65
VOICE_CLEARANCE = 0.25
FARTHEST = 8
"""In spaces from the middle line."""

_PLAIN = {Value.WHOLE: codes.WHOLE_REST, Value.HALF: codes.HALF_REST, Value.QUARTER: codes.QUARTER_REST}


@lru_cache(maxsize=256)
def _glyphs(value: int, count: int, small: bool, old: bool, colour: int | None, size: int) -> tuple[Glyphs, Extent]:
    """From the middle line, with `count` dots."""
    series = CUE * small
    if value > Value.WHOLE or (old and value > Value.QUARTER):
        glyphs = _upright(value, old, size)
    elif value >= Value.QUARTER:
        glyphs = [Glyph(0, 0, _PLAIN[Value(value)] + series)]
    else:
        hooks, step = Value.QUARTER - value, dots(0.75, size) if small else size
        lowest = hooks // 2 * step
        glyphs = [Glyph(0, lowest, codes.EIGHTH_REST + series)]
        for index in range(1, hooks):
            glyphs.append(Glyph(dots(index * HOOK_SLANT, step), lowest - index * step, codes.ADDED_HOOK + series))
    x, y = font.extent(glyphs, size).right + dots(DOT_GAP, size), -size // 2 - size * (value < Value.SIXTEENTH)
    glyphs += [Glyph(x + dots(index * DOT_PITCH, size), y, codes.DOT + series) for index in range(count)]
    return tuple([glyph._replace(colour=colour) for glyph in glyphs]), font.extent(glyphs, size)


def _upright(value: int, old: bool, size: int) -> list[Glyph]:
    """The rests of a breve and longer fill whole spaces. In the old style, so do half of one the next two."""
    if value <= Value.WHOLE:
        code = _PLAIN[Value(value)] + CUE
        return [Glyph(0, 0, code)]
    width = ink(codes.SHORT_HEAVY_BAR, size).right
    columns = [0] if old else [0, width * 2 // 3]
    columns += [dx + size + width for dx in columns] if value == Value.MAXIMA else []
    rows = (-size,) if value == Value.BREVE else (-size, 0)
    return [Glyph(dx, dy, codes.SHORT_HEAVY_BAR) for dx in columns for dy in rows]


def set_rest(rest: Note, notes: list[Note], size: int) -> None:
    """`notes` are the bar's, whose chords are set, and its rests up to this one."""
    record, settings = rest.tone.record, rest.settings
    old = record.capital and bool(settings.rests & OLD_RESTS)
    glyphs, box = _glyphs(rest.value, rest.dots, rest.small, old, colour_of(record.level, whole=False), size)
    y = 2 * size
    if rest.side and not settings.rests & RESTS_ON_MIDDLE_LINE:
        y = _clear_height(rest, box, notes, size)
    rest.y = y = suggested_y(rest.suggested, y, size)
    rest.top, rest.bottom, rest.left, rest.right = y + box.top, y + box.bottom, box.left, box.right
    hidden = rest.suggested.get("p")
    if hidden == INVISIBLE or settings.hide_rests:
        rest.top = rest.bottom = y
    elif hidden == ONLY_DOT:
        rest.subs = (Glyph(0, -size // 2, codes.DOT),)
    elif len(glyphs) == 1 and glyphs[0].colour is None:
        rest.glyph = glyphs[0].code
    else:
        rest.subs = glyphs


def _clear_height(rest: Note, box: Extent, notes: list[Note], size: int) -> int:
    """Whole spaces from the middle line, so that the rest keeps its place on the lines."""
    side, end = rest.side, rest.onset + (rest.duration if rest.centred else 1)
    outermost = max(
        [
            -note.top if side == ABOVE else note.bottom
            for note in notes
            if note.staff == rest.staff
            and note.voice != rest.voice
            and note.top != note.bottom
            and note.onset < end
            and rest.onset < note.onset + (note.duration if note.centred else 1)
        ],
        default=-FARTHEST * size,
    )
    inner = -box.bottom if side == ABOVE else box.top
    steps = 2 if rest.value == Value.WHOLE and side != ABOVE else 1
    while steps < FARTHEST and side * (2 + side * steps) * size + inner < outermost + dots(VOICE_CLEARANCE, size):
        steps += 1
    return (2 + side * steps) * size
