"""The fonts as Shapes: the music font here, and the text fonts in `pclprint.glyphs.letters`."""

from functools import cache

from pclprint.glyphs.boxes import MEASURED_NOTESIZES, MUSIC_CODES, Box, Stem, glyph_box, staff_line_thickness, stem
from pclprint.glyphs.store import Store
from pclprint.sheet import BLANK, Shape

__all__ = [
    "MEASURED_NOTESIZES",
    "MUSIC_CODES",
    "Box",
    "Stem",
    "glyph_box",
    "music_glyph",
    "staff_line_thickness",
    "stem",
]


def music_glyph(code: int, notesize: int) -> Shape:
    """A glyph of the music font, to stamp at its record's position. One not in `MUSIC_CODES` is blank."""
    return _glyph(code, notesize) if code in MUSIC_CODES else BLANK


@cache
def _glyph(code: int, notesize: int) -> Shape:
    def make() -> Shape:
        from pclprint.glyphs.recipe import make_glyph

        return make_glyph(code, notesize)

    return _store(notesize).shape(str(code), make)


@cache
def _store(notesize: int) -> Store:
    return Store(f"music-{notesize}")
