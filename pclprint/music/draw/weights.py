"""The line weights that go with the music font."""

from functools import lru_cache
from typing import NamedTuple

from pclprint.fonts import music_glyph
from pclprint.music.codes import HEAVY_BAR, LIGHT_BAR, LINE, STAFF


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
