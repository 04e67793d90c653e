"""The fonts as Shapes: the music font here, and the text fonts in `pclprint.fonts.letters`."""

from functools import cache

from pclprint.fonts.boxes import MEASURED_NOTESIZES, MUSIC_CODES, Box, Stem, glyph_box, staff_line_thickness, stem
from pclprint.fonts.store import Store, flattened, restored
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
    def make() -> list[int]:
        from pclprint.fonts.recipe import make_glyph

        return flattened(make_glyph(code, notesize))

    return restored(_store(notesize).numbers(str(code), make))


@cache
def _store(notesize: int) -> Store:
    return Store(f"music-{notesize}")
