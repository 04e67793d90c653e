"""The glyphs of freely set text, from whichever font: their outlines, their ink boxes, and their dots.

A font is named by a string: a face of Liberation Serif, one of `smufl.FONTS`, `OWN`, or an installed font's name.
Measures are in ems, with y growing downwards from the baseline.
"""

from collections.abc import Iterable
from functools import lru_cache
from typing import NamedTuple
from zlib import adler32, crc32

from pclprint.fonts import faces, smufl
from pclprint.fonts.boxes import nearest
from pclprint.fonts.outline import Bounds, Outline, bounds, mapped, parse_path
from pclprint.fonts.raster import rasterise
from pclprint.fonts.store import flattened, restored, store_named
from pclprint.sheet import Shape

Linear = tuple[float, float, float, float]
"""A map that scales and turns, in SVG's order."""

OWN = "own"
HOOK_ABOVE = 0x309
_OWN_OUTLINES = {
    HOOK_ABOVE: "M0 -150 C20 -190 150 -195 150 -120 C150 -75 90 -65 85 -45 L82 0 H52 L48 -62 C70 -80 95 -90 95 -122"
    " C95 -160 50 -160 40 -150 C40 -110 0 -115 0 -150 Z"
}
_OWN_UNITS_PER_EM = 1000
_FINENESS = 2
_HINTED_EMS = range(4, 400)


class Glyph(NamedTuple):
    """A glyph in its place. A negative size mirrors it."""

    font: str
    code: int
    x: float = 0
    y: float = 0
    across: float = 1
    down: float = 1

    def moved(self, x: float, y: float = 0) -> "Glyph":
        return Glyph(self.font, self.code, self.x + x, self.y + y, self.across, self.down)

    def ink(self) -> Bounds:
        left, top, right, bottom = _ink(self.font, self.code)
        left, right = sorted((left * self.across, right * self.across))
        top, bottom = sorted((top * self.down, bottom * self.down))
        return self.x + left, self.y + top, self.x + right, self.y + bottom


class Cluster(NamedTuple):
    """What prints for some characters, from the pen."""

    advance: float
    glyphs: tuple[Glyph, ...] = ()
    missing: str = ""
    """The characters that no font has. A box stands for them."""


def joined(clusters: Iterable[Cluster]) -> Cluster:
    pen, missing = 0.0, ""
    glyphs: list[Glyph] = []
    for cluster in clusters:
        glyphs += [glyph.moved(pen) for glyph in cluster.glyphs]
        pen, missing = pen + cluster.advance, missing + cluster.missing
    return Cluster(pen, tuple(glyphs), missing)


def _outline(font: str, code: int) -> Outline:
    if font in faces.FACES:
        return faces.outline(font, chr(code))
    if font in smufl.FONTS or font == OWN:
        path = _OWN_OUTLINES[code] if font == OWN else smufl.path(font, code)
        across = 1 / (_OWN_UNITS_PER_EM if font == OWN else smufl.UNITS_PER_EM)
        down = across if font == OWN else -across
        return mapped(parse_path(path, _FINENESS), lambda x, y: (x * across, y * down))
    from pclprint.fonts import installed

    return installed.outline(font, code)


@lru_cache(maxsize=8192)
def _ink(font: str, code: int) -> Bounds:
    if font in faces.FACES:
        return faces.ink(font, chr(code))
    outline = _outline(font, code)
    return bounds(outline) if outline else (0, 0, 0, 0)


@lru_cache(maxsize=8192)
def glyph_shape(font: str, code: int, linear: Linear) -> tuple[Shape, float]:
    """The dots of a glyph whose em is mapped so, and how far right to move them so that hinting keeps the spacing."""
    a, b, c, d = linear
    if font in faces.FACES and not b and not c and a == d and (em := nearest(a)) in _HINTED_EMS:
        hinted = store_named(f"{font}-{em}").numbers(f"{code:x}", lambda: flattened(faces.render(font, em, chr(code))))
        shape = restored(hinted)
        return shape, faces.middle(font, a, chr(code)) - (shape.left + shape.width / 2)

    def make() -> list[int]:
        return flattened(rasterise(mapped(_outline(font, code), lambda x, y: (a * x + c * y, b * x + d * y))))

    if font not in faces.FACES:  # Only Liberation is slow to open, and an installed font may change.
        return restored(make()), 0
    key = f"{code}{linear}".encode()
    return restored(store_named(f"{font}-unhinted").numbers(f"{crc32(key):x}-{adler32(key):x}", make)), 0
