"""Objects: the glyphs and words of a note, rest, clef or sign, as one shape."""

from functools import lru_cache
from typing import NamedTuple

from pclprint.fonts import MUSIC_CODES, music_glyph
from pclprint.music.draw import symbols
from pclprint.music.draw.canvas import Frame
from pclprint.music.draw.text import HIDDEN_FONT, lacking
from pclprint.music.draw.ties import SINGLE_TIES, single_tie
from pclprint.music.ifile.records import Glyph, SubObject, Syllable, Words
from pclprint.music.lettering import set_text
from pclprint.sheet import Shape, Stamp, combine

IN_SCORE, ON_TOP_STAFF, ON_BOTTOM_STAFF = 2, 4, 8
"""Bits of a directive's code."""

SPACE = 32


class Figure(NamedTuple):
    """All that an object prints, apart from its place."""

    shape: Shape
    syllables: tuple[Syllable, ...]
    complaints: tuple[str, ...]


@lru_cache(maxsize=4096)
def figure(glyph: int, subs: tuple[SubObject, ...], notesize: int, dots_again: int = 0) -> Figure:
    """`dots_again` repeats the dots of a repeat sign that far down, on the lower staff of a grand staff."""
    stamps: list[Stamp] = []
    syllables = []
    complaints = []
    for sub in (Glyph(0, 0, glyph), *subs) if glyph else subs:
        if type(sub) is Glyph:
            if sub.silent or sub.code == SPACE:
                continue
            if sub.code in MUSIC_CODES:
                stamps.append(Stamp(sub.dx, sub.dy, music_glyph(sub.code, notesize)))
                if dots_again and sub.code == symbols.DOT:
                    stamps.append(stamps[-1]._replace(y=sub.dy + dots_again))
            elif sub.code in SINGLE_TIES:
                stamps.append(Stamp(sub.dx, sub.dy, single_tie(sub.code, notesize)))
            else:
                complaints.append(f"the music font has no glyph {sub.code}; it is left out")
        elif type(sub) is Words and sub.font != HIDDEN_FONT:
            lettering = set_text(sub.text, sub.font, notesize)
            stamps += [Stamp(sub.dx + x, sub.dy + y, shape) for x, y, shape in lettering.stamps]
            complaints += lacking(lettering.missing)
        elif type(sub) is Syllable:
            syllables.append(sub)
    return Figure(combine(stamps), tuple(syllables), tuple(complaints))


def directive_shows(flags: int, frame: Frame) -> bool:
    """Every part carries a tempo mark or a segno, and its flags say on which staves of a score it is printed."""
    return bool(
        not flags
        or flags & IN_SCORE
        or (flags & ON_TOP_STAFF and frame.first)
        or (flags & ON_BOTTOM_STAFF and frame.last)
    )
