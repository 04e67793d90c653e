"""The characters of the music font that drawing calls by name, and the line weights that go with them."""

from functools import lru_cache
from typing import NamedTuple

from pclprint.fonts import music_glyph

BLACK_HEAD = 43
DOT = 44
STEM_UP, STEM_DOWN = 59, 60
CUE_STEM_UP, CUE_STEM_DOWN = 187, 188
STAFF = 81
LIGHT_BAR, HEAVY_BAR, DOTTED_BAR = 82, 84, 86
BRACKET_TOP, BRACKET_BOTTOM = 87, 88
LINE = 90
SMALL_SHARP, SMALL_NATURAL, SMALL_FLAT = 191, 192, 193
FIGURE_SHARP, FIGURE_NATURAL, FIGURE_FLAT = 213, 218, 219
FIGURE_DASH = 220
TUPLET_ZERO, TUPLET_COLON = 221, 249
OTTAVA, FIFTEEN = 233, 235
TRILL, TRILL_WAVE = 236, 237


class Weights(NamedTuple):
    """Thicknesses in dots. They are read from the font, so that rules and characters match at every size."""

    staff_line: int
    light_bar: int
    heavy_bar: int
    line: int
    """Of endings, octave lines, tuplet brackets and wedges."""
    line_top: int
    """From the y of such a line to its top edge."""


@lru_cache(maxsize=64)
def weights(notesize: int) -> Weights:
    line = music_glyph(LINE, notesize)
    return Weights(
        staff_line=max(1, music_glyph(STAFF, notesize).height - 4 * notesize),
        light_bar=music_glyph(LIGHT_BAR, notesize).width,
        heavy_bar=music_glyph(HEAVY_BAR, notesize).width,
        line=line.height,
        line_top=line.top,
    )


@lru_cache(maxsize=64)
def line_middle(notesize: int) -> float:
    """From a staff line's y down to the middle of its ink, which starts a dot above."""
    return weights(notesize).staff_line / 2 - 1
