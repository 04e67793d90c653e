"""Objects: the glyphs and words of a note, rest, clef or sign, as one shape."""

from functools import lru_cache
from typing import NamedTuple

from pclprint.fonts import MUSIC_CODES, music_glyph
from pclprint.music import codes
from pclprint.music.codes import HIDDEN_FONT, IN_SCORE, ON_BOTTOM_STAFF, ON_TOP_STAFF, SPACE
from pclprint.music.draw.canvas import PlacedStaff
from pclprint.music.draw.text import missing_characters
from pclprint.music.draw.ties import SINGLE_TIES, single_tie
from pclprint.music.ifile.records import Glyph, SubObject, Syllable, Words
from pclprint.music.lettering import set_text
from pclprint.sheet import Shape, Stamp, combine


class ObjectInk(NamedTuple):
    """All that an object prints, apart from its place."""

    shape: Shape
    syllables: tuple[Syllable, ...]
    warnings: tuple[str, ...]


@lru_cache(maxsize=4096)
def object_ink(glyph: int, subs: tuple[SubObject, ...], notesize: int, dots_again: int = 0) -> ObjectInk:
    """`dots_again` repeats the dots of a repeat sign that far down, on the lower staff of a grand staff."""
    stamps: list[Stamp] = []
    syllables = []
    warnings = []
    for sub in (Glyph(0, 0, glyph), *subs) if glyph else subs:
        if type(sub) is Glyph:
            if sub.silent or sub.code == SPACE:
                continue
            if sub.code in MUSIC_CODES:
                stamps.append(Stamp(sub.dx, sub.dy, music_glyph(sub.code, notesize)))
                if dots_again and sub.code == codes.DOT:
                    stamps.append(stamps[-1]._replace(y=sub.dy + dots_again))
            elif sub.code in SINGLE_TIES:
                stamps.append(Stamp(sub.dx, sub.dy, single_tie(sub.code, notesize)))
            else:
                warnings.append(f"the music font has no glyph {sub.code}; it is left out")
        elif type(sub) is Words and sub.font != HIDDEN_FONT:
            lettering = set_text(sub.text, sub.font, notesize)
            stamps += [Stamp(sub.dx + x, sub.dy + y, shape) for x, y, shape in lettering.stamps]
            warnings += missing_characters(lettering.missing)
        elif type(sub) is Syllable:
            syllables.append(sub)
    return ObjectInk(combine(stamps), tuple(syllables), tuple(warnings))


def directive_shows(flags: int, staff: PlacedStaff) -> bool:
    """Every part carries a tempo mark or a segno, and its flags say on which staves of a score it is printed."""
    return bool(
        not flags
        or flags & IN_SCORE
        or (flags & ON_TOP_STAFF and staff.first)
        or (flags & ON_BOTTOM_STAFF and staff.last)
    )
