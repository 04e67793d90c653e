"""Objects: the glyphs and words of a note, rest, clef or sign, as one shape."""

from functools import lru_cache
from typing import NamedTuple

from pclprint.fonts import MUSIC_CODES
from pclprint.music import codes
from pclprint.music.codes import DOT, HIDDEN_FONT, IN_SCORE, LINE, ON_BOTTOM_STAFF, ON_TOP_STAFF, SPACE, THICK_LINE
from pclprint.music.draw.canvas import PlacedStaff, new
from pclprint.music.draw.size import Size
from pclprint.music.draw.ties import SINGLE_TIES, single_tie
from pclprint.music.ifile.records import Glyph, SubObject, Syllable, Words
from pclprint.music.lettering import set_text
from pclprint.sheet import Shape, Stamp, Word, bitmap, combine

_PIECES = {
    "ledger lines": (codes.LEDGER_LINE,),
    "stem": (codes.UP_STEM, codes.DOWN_STEM, codes.SHORT_STEM, codes.SHORT_STEM + 1),
}
_CLUSTERS = {code + cue: name for name, pieces in _PIECES.items() for code in pieces for cue in (0, codes.CUE)}
"""Files build these from overlapping glyphs. Each cluster is one shape, since few different ones occur."""


class Extras(NamedTuple):
    """What few objects have."""

    syllables: tuple[Syllable, ...]
    words: tuple[Word, ...]
    missing_glyphs: tuple[int, ...]
    missing_characters: tuple[str, ...]


InkKey = tuple[int, int, int, int]
"""The `id` of an object's sub-objects, its glyph, and `object_ink`'s `offset` and `dots_again`."""
Ink = tuple[tuple[SubObject, ...], Shape, Extras | None]
"""It holds the sub-objects, so that their `id` stays theirs."""
Inks = dict[InkKey, Ink]

_PRINTED = (Glyph, Words, Syllable)
_REMEMBERED = 4096


@lru_cache(maxsize=8)
def inks_of(size: Size) -> Inks:
    return {}


def remember(inks: Inks, key: InkKey, subs: tuple[SubObject, ...], size: Size) -> Ink:
    if len(inks) >= _REMEMBERED:
        inks.clear()
    _, glyph, offset, dots_again = key
    printed = tuple([sub for sub in subs if type(sub) in _PRINTED])
    ink = inks[key] = (subs, *object_ink(glyph, printed, size, offset, dots_again))
    return ink


@lru_cache(maxsize=4096)
def object_ink(
    glyph: int, subs: tuple[SubObject, ...], size: Size, offset: int, dots_again: int
) -> tuple[Shape, Extras | None]:
    """All that an object prints, apart from its place.

    `offset` is how far it lies under a staff line, in record dots, so that its ledger lines and further heads can be
    scaled to their own lines. `dots_again` repeats a repeat sign's dots that far down, for a grand staff.
    """
    stamps: list[Stamp] = []
    clusters: dict[str, list[Stamp]] = {}
    syllables, words, missing_glyphs = [], [], []
    missing_characters: list[str] = []
    is_scaled = size.scale != 1
    for sub in (Glyph(0, 0, glyph), *subs) if glyph else subs:
        if type(sub) is Glyph:
            x, y, code, silent, _ = sub
            if silent or code == SPACE:
                continue
            if is_scaled:
                x, y = _scaled(x, y, size, offset)
            if code in _CLUSTERS:
                clusters.setdefault(_CLUSTERS[code], []).append(new(Stamp, (x, y, size.glyph(code))))
            elif code in MUSIC_CODES:
                stamps.append(new(Stamp, (x, y, size.glyph(code))))
                if dots_again and code == DOT:
                    stamps.append(Stamp(x, y + dots_again, size.glyph(code)))
                elif code in (LINE, THICK_LINE) and size.scale % 1:
                    # These are laid end to end, and rounding must not part them.
                    stamps.append(Stamp(x + 1, y, size.glyph(code)))
            elif code in SINGLE_TIES:
                stamps.append(Stamp(x, y, single_tie(code, size)))
            else:
                missing_glyphs.append(code)
        elif type(sub) is Words and sub.font != HIDDEN_FONT:
            x, y = _scaled(sub.dx, sub.dy, size, offset)
            lettering = set_text(sub.text, sub.font, size.notesize, size.scale)
            stamps += [new(Stamp, (x + dx, y + dy, shape)) for dx, dy, shape in lettering.stamps]
            words += [Word(x + dx, y + dy, width, em, text) for dx, dy, width, em, text in lettering.words]
            missing_characters += lettering.missing
        elif type(sub) is Syllable:
            syllables.append(sub)
    stamps += [new(Stamp, (0, 0, _fused(frozenset(cluster)))) for cluster in clusters.values()]
    if syllables or words or missing_glyphs or missing_characters:
        return combine(stamps), Extras(tuple(syllables), tuple(words), tuple(missing_glyphs), tuple(missing_characters))
    return combine(stamps), None


@lru_cache(maxsize=1024)
def _fused(stamps: frozenset[Stamp]) -> Shape:
    whole = combine(stamps)
    return bitmap(whole.left, whole.top, whole.width, whole.rows)


def _scaled(dx: int, dy: int, size: Size, offset: int) -> tuple[int, int]:
    return size.scaled(dx), size.level(offset + dy) - size.level(offset)


def directive_shows(flags: int, staff: PlacedStaff) -> bool:
    """Every part carries a tempo mark or a segno, and its flags say on which staves of a score it is printed."""
    return bool(
        not flags
        or flags & IN_SCORE
        or (flags & ON_TOP_STAFF and staff.first)
        or (flags & ON_BOTTOM_STAFF and staff.last)
    )
