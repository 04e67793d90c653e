"""Wavy lines: long trills, slides and arpeggios."""

from dataclasses import dataclass

from pclprint.errors import Code
from pclprint.music import codes
from pclprint.music.codes import WAVE_ONLY, WITH_SIGN
from pclprint.music.ifile.records import Glyph, Trill
from pclprint.music.musedata.model import Arpeggio
from pclprint.music.typeset import font
from pclprint.music.typeset.font import Glyphs, dots, height, ink
from pclprint.music.typeset.items import ABOVE, BELOW, Context, Item, Measure, Note, Phase
from pclprint.music.typeset.suggestions import suggested_x, suggested_y

_WITH_ACCIDENTAL = {
    "s": codes.SHARP_ABOVE,
    "h": codes.NATURAL_ABOVE,
    "b": codes.FLAT_ABOVE,
    "Us": codes.SHARP_AFTER,
    "Uh": codes.NATURAL_AFTER,
    "Ub": codes.FLAT_AFTER,
}

TRILL_CLEARANCE = 0.7
TRILL_SIGN_HEIGHT = 1.7
TRILL_END_GAP = 1.2
SLIDE_STEP = 0.85
ARPEGGIO_GAP = 0.35
ARPEGGIO_TILE = 2.0
ARPEGGIO_OVERLAP = 3
"""How many spaces an arpeggio through both staves reaches out from each towards the other."""


@dataclass(slots=True)
class _Wave:
    first: Note
    trill: Trill
    measure: Measure
    last: Note


class LongTrills:
    """A wave starts at `~`, and lasts to the end of the last note that continues it with `c`."""

    def __init__(self, context: Context) -> None:
        self._context = context
        self._open: dict[tuple[int, int], _Wave] = {}

    def follow(self, note: Note, measure: Measure) -> None:
        key, context, size = (note.staff, note.voice), self._context, self._context.size
        signs = {notation.mark.sign: notation for notation in note.notations}
        if "~" in signs:
            self._close(key)
            suggested = {
                code: number
                for sign in "~t"
                if sign in signs
                for code, number in context.suggested(signs[sign], "xXyYab").items()
            }
            side = ABOVE if "a" in suggested else BELOW if "b" in suggested else note.side or ABOVE
            gap = dots(TRILL_CLEARANCE, size)
            y = (
                min(note.top, 0) - gap
                if side == ABOVE
                else max(note.bottom, 4 * size) + gap + dots(TRILL_SIGN_HEIGHT, size)
            )
            _drawn(note, "~tc", context)
            accidental = "".join([signs[sign].mark.text for sign in "t~" if sign in signs])
            situation = _WITH_ACCIDENTAL.get(accidental, WITH_SIGN) if "t" in signs else WAVE_ONLY
            if accidental and situation in (WITH_SIGN, WAVE_ONLY):
                context.warn(Code.NOT_DRAWN, f"a long trill cannot have the accidental {accidental!r}", note.line)
            dx, dy = suggested_x(suggested, 0, size), suggested_y(suggested, y, size) - note.y
            self._open[key] = _Wave(note, Trill(0, situation, dx, -dots(TRILL_END_GAP, size), dy), measure, note)
        elif "c" in signs and self._open:
            wave = self._open.get(key) or next(reversed(self._open.values()))
            wave.measure, wave.last = measure, note
            _drawn(note, "c", context)

    def held(self) -> list[Item]:
        return [wave.first for wave in self._open.values()]

    def finish(self) -> None:
        for key in list(self._open):
            self._close(key)

    def _close(self, key: tuple[int, int]) -> None:
        if wave := self._open.pop(key, None):
            last = wave.last
            end = wave.measure.mark(last.onset + last.duration, last.line, last.staff)
            self._context.hang(wave.trill, wave.first, end)


def _drawn(note: Note, signs: str, context: Context) -> None:
    for mark, tone, _ in note.notations:
        if mark.sign in signs:
            context.drawn(tone, mark)


def _upright_wave(top: int, bottom: int, size: int) -> Glyphs:
    tile = dots(ARPEGGIO_TILE, size)
    count = max(1, round((bottom - top) / tile))
    start = (top + bottom - count * tile) // 2
    return tuple([Glyph(0, start + index * tile, codes.ARPEGGIO) for index in range(count)])


def add_arpeggio(note: Note, context: Context) -> None:
    """The `S` of a chord."""
    size = context.size
    _drawn(note, "S", context)
    top, bottom = (height(note.heads[end].position, size) - note.y for end in (0, -1))
    note.left -= dots(ARPEGGIO_GAP, size) + ink(codes.ARPEGGIO, size).right
    note.subs += font.moved(_upright_wave(top - size, bottom + size, size), note.left, 0)


def add_slide(note: Note, context: Context) -> None:
    """A short wave that rises to the lowest head."""
    size = context.size
    _drawn(note, "j", context)
    box = ink(codes.WAVE, size)
    step, y = dots(SLIDE_STEP, size), height(note.heads[-1].position, size) - note.y - (box.top + box.bottom) // 2
    note.left -= dots(ARPEGGIO_GAP, size) + box.right + step
    note.subs += (Glyph(note.left, y + size * 3 // 4, codes.WAVE), Glyph(note.left + step, y + size // 2, codes.WAVE))


def arpeggio_items(arpeggio: Arpeggio, context: Context) -> list[Item]:
    """An arpeggio's own record. Through both staves it is two, since the distance between them is not known yet."""
    size = context.size
    runs = [(arpeggio.staff, *sorted((arpeggio.top, arpeggio.bottom)))]
    if arpeggio.both_staves and context.staves > 1:
        runs = [(0, arpeggio.top, 4 + ARPEGGIO_OVERLAP), (1, 1 - ARPEGGIO_OVERLAP, arpeggio.bottom)]
    items = []
    for staff, first, last in runs:
        glyphs = _upright_wave((max(first, -9) - 1) * size, min(last, 14) * size, size)
        item = Item("G", arpeggio.onset, arpeggio.line, Phase.BEFORE, staff=min(staff, context.staves - 1), subs=glyphs)
        item.right = ink(codes.ARPEGGIO, size).right
        items.append(item)
    return items
