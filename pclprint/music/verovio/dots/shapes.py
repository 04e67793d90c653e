"""Symbols, letters and curved graphics as stamps.

Each is rasterised from an origin on the grid of dots and only then moved into place, so that equal graphics give one
Shape wherever they fall, and the printer is sent it once.
"""

from collections import defaultdict
from functools import lru_cache
from itertools import pairwise
from math import ceil, floor
from zlib import adler32, crc32

from pclprint.fonts import smufl
from pclprint.fonts.glyphs import Linear, glyph_shape
from pclprint.fonts.outline import Outline, Point, bounds, mapped, parse_path
from pclprint.fonts.raster import merged, rasterise
from pclprint.fonts.store import flattened, restored, store_named
from pclprint.music.verovio.dots.strokes import stroke
from pclprint.music.verovio.vectors import Graphic, Matrix, Pen, Symbol, TextGlyph, nearest, weight
from pclprint.sheet import BLANK, Shape, Stamp, bitmap, block, combine

_CACHE_FORMAT = 2
"""Raise this with any change here to what is stored: the cache's own checksum covers only `pclprint.fonts`."""
_DIGITS = 2
_PLAIN_EM = 100
"""In dots. A larger symbol's curves are flattened more finely."""


def symbol_stamp(symbol: Symbol, *, half_dots: bool = True) -> Stamp:
    """A note is centred on a line or a space, which may be in the middle of a dot: hence two heights for a glyph."""
    a, b, c, d, x, y = symbol.matrix
    row, half = divmod(nearest(2 * y), 2) if half_dots else (nearest(y), 0)
    return Stamp(nearest(x), row, _symbol(symbol.path, (a, b, c, d), half))


@lru_cache(maxsize=2048)
def _symbol(path: str, linear: Linear, half: int) -> Shape:
    em = nearest(Matrix(*linear).scale * smufl.UNITS_PER_EM)

    def make() -> list[int]:
        outline = parse_path(path, max(em / _PLAIN_EM, 1))
        return flattened(rasterise(mapped(outline, Matrix(*linear, 0, half / 2).point)))

    recipe = f"{path}{linear}{half}".encode()
    key = f"{crc32(recipe):x}-{adler32(recipe):x}"
    return restored(store_named(f"engraved{_CACHE_FORMAT}-{em}").numbers(key, make))


def letter_stamp(letter: TextGlyph) -> Stamp:
    a, b, c, d, x, y = letter.matrix
    shape, shift = glyph_shape(letter.font, letter.code, (a, b, c, d))
    return Stamp(nearest(x + shift), nearest(y), shape)


def graphic_stamp(graphic: Graphic) -> Stamp:
    x, y = graphic.lines[0][0]
    row, half = divmod(nearest(2 * y), 2)
    top = y - half / 2
    lines = tuple(
        tuple([(round(px - x, _DIGITS), round(py - top, _DIGITS)) for px, py in line]) for line in graphic.lines
    )
    is_plain = len(lines) == 1 and graphic.role.name != "svg"  # Only a file's own picture can cross itself.
    pen = graphic.pen
    if pen:
        pen = pen._replace(width=max(pen.width, 1) if graphic.filled else weight(pen.width))
    return Stamp(nearest(x), row, _graphic(lines, graphic.filled, pen, is_plain))


@lru_cache(maxsize=1024)
def _graphic(lines: tuple[tuple[Point, ...], ...], filled: bool, pen: Pen | None, is_plain: bool) -> Shape:
    outline = [list(line) for line in lines]
    traced = [contour for line in outline for contour in stroke(line, pen)] if pen else []
    if is_plain and pen:
        return _painted(traced + outline if filled else traced)
    return merged([rasterise(outline if filled else []), _painted(traced)])


def _painted(contours: Outline) -> Shape:
    """The dots whose centres are in any contour, none of which may cross itself or be thinner than a dot.

    That allows a much quicker way than `rasterise`: an edge inverts the rest of each row that it crosses.
    """
    if not contours:
        return BLANK
    x0, y0, x1, y1 = bounds(contours)
    left, top, right = floor(x0), floor(y0), ceil(x1) + 1
    rows = [0] * (ceil(y1) - top + 1)
    for contour in contours:
        inside: defaultdict[int, int] = defaultdict(int)
        points = [(right - x + 0.5, y - top - 0.5) for x, y in contour]
        x0, y0 = points[-1]
        for x1, y1 in points:
            if (first := ceil(y0)) != (past := ceil(y1)):
                slope = (x1 - x0) / (y1 - y0)
                for row in range(first, past) if first < past else range(past, first):
                    inside[row] ^= (1 << int(x0 + (row - y0) * slope)) - 1
            x0, y0 = x1, y1
        for row, dots in inside.items():
            rows[row] |= dots
    return bitmap(left, top, right - left, rows)


@lru_cache(maxsize=1024)
def beam(width: int, fall: int, thickness: int) -> Shape:
    """A sloping bar from its top left corner, as steps. Those recur even where the whole does not."""
    edges = [0, *(nearest((step + 0.5) * width / abs(fall)) for step in range(abs(fall))), width]
    return combine(
        Stamp(left, step if fall > 0 else -step, block(0, 0, right - left, thickness))
        for step, (left, right) in enumerate(pairwise(edges))
    )
