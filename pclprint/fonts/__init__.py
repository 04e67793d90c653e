"""Outlines to Shapes: the music font of page files, and letters.

No bitmap is shipped. A glyph is made from its outline when it is first wanted, and kept on disk by `store`.

- The music font. `boxes` says where each glyph has its ink; `recipe` stretches an `outline` to that box (`fitting`)
  or has it `drawn` in whole dots; `raster` turns it into dots.
- The numbered text fonts of page files. `letters` has their measures, `letter_shapes` their ink, `signs` the musical
  signs among them, and `spacing` evens out a word.
- Any other text. `shaping` turns a line into `glyphs`: Liberation's, `accents` built from those, `text_signs` from the
  `smufl` fonts, and what only an `installed` font has. `wrapping` breaks a text into such lines.

A *notesize* is the distance between staff lines, in dots at 300 dpi. A *scale* is the number of a Sheet's dots to each
of those; what is asked for at a scale is made afresh at that size, and measured in the Sheet's dots. A *face* is one
style of Liberation Serif (`faces`). An *advance* is how far a character moves the pen.
"""

from functools import lru_cache

from pclprint.fonts.boxes import MEASURED_NOTESIZES, MUSIC_CODES, Box, Stem, glyph_box, staff_line_thickness, stem
from pclprint.fonts.store import flattened, restored, store_named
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


@lru_cache(maxsize=8192)
def music_glyph(code: int, notesize: int, scale: float = 1) -> Shape:
    """A glyph of the music font, to stamp at its record's position. One not in `MUSIC_CODES` is blank."""
    if code not in MUSIC_CODES:
        return BLANK

    def make() -> list[int]:
        from pclprint.fonts.recipe import make_glyph

        return flattened(make_glyph(code, notesize, scale))

    return restored(store_named(f"music-{notesize}", scale).numbers(str(code), make))
