"""Symbols, letters and curved figures as stamps.

Each is rasterised from an origin on the grid of dots and only then moved into place, so that equal figures give one
Shape wherever they fall, and the printer is sent it once.
"""

from collections import defaultdict
from functools import cache, lru_cache
from io import BytesIO
from itertools import pairwise
from math import ceil, floor
from typing import Any
from zlib import adler32, crc32

from pclprint.fonts import faces
from pclprint.fonts.outline import Outline, Point, bounds, mapped, parse_path
from pclprint.fonts.raster import merged, rasterise
from pclprint.fonts.store import Store, flattened, restored
from pclprint.music.verovio.figures import Figure, Letter, Matrix, Pen, Slant, Symbol, nearest, weight
from pclprint.music.verovio.strokes import stroke
from pclprint.music.verovio.svg.geometry import path_lines
from pclprint.sheet import BLANK, Shape, Stamp, bitmap, block, combine

LARGEST_EM = 2000
"""In dots, for a letter or a symbol."""

_MUSIC_UNITS_PER_EM = 1000
_CACHE_FORMAT = 1
"""Raise this with any change here to what is stored: the cache's own checksum covers only `pclprint.fonts`."""
_DIGITS = 2
_HINTED_EMS = range(4, 400)


def is_too_large(glyph: Symbol | Letter) -> bool:
    units = _MUSIC_UNITS_PER_EM if isinstance(glyph, Symbol) else 1
    matrix = glyph.matrix
    return not (max(map(abs, matrix[:4])) * units <= LARGEST_EM and abs(matrix.x) + abs(matrix.y) < 100 * LARGEST_EM)


def symbol_stamp(symbol: Symbol, *, half_dots: bool = True) -> Stamp:
    """A note is centred on a line or a space, which may be in the middle of a dot: hence two heights for a glyph."""
    a, b, c, d, x, y = symbol.matrix
    row, half = divmod(nearest(2 * y), 2) if half_dots else (nearest(y), 0)
    return Stamp(nearest(x), row, _symbol(symbol.path, (a, b, c, d), half))


@lru_cache(maxsize=2048)
def _symbol(path: str, slant: Slant, half: int) -> Shape:
    def make() -> list[int]:
        return flattened(rasterise(mapped(parse_path(path), Matrix(*slant, 0, half / 2).point)))

    recipe = f"{path}{slant}{half}".encode()
    key = f"{crc32(recipe):x}-{adler32(recipe):x}"
    return restored(_store("symbols", nearest(Matrix(*slant).scale * _MUSIC_UNITS_PER_EM)).numbers(key, make))


def letter_stamp(letter: Letter) -> Stamp:
    a, b, c, d, x, y = letter.matrix
    shape, shift = _letter(letter.face, letter.character, (a, b, c, d))
    return Stamp(nearest(x + shift), nearest(y), shape)


@lru_cache(maxsize=4096)
def _letter(face: str, character: str, slant: Slant) -> tuple[Shape, float]:
    """The shape, and how far right to move it so that hinting does not disturb the spacing."""
    a, b, c, d = slant
    if b or c or a != d or (em := nearest(a)) not in _HINTED_EMS:
        unit = 1 / faces.UNITS_PER_EM
        return rasterise(path_lines(_letter_path(face, character), Matrix(*slant).after(Matrix(a=unit, d=-unit)))), 0

    def make() -> list[int]:
        return [
            nearest(faces.middle(face, faces.UNITS_PER_EM, character)),
            *flattened(faces.render(face, em, character)),
        ]

    middle, *numbers = _store(face, em).numbers(f"{ord(character):x}", make)
    shape = restored(numbers)
    return shape, middle * a / faces.UNITS_PER_EM - (shape.left + shape.width / 2)


@lru_cache(maxsize=256)
def _letter_path(face: str, character: str) -> str:
    from fontTools.pens.svgPathPen import SVGPathPen

    glyphs, names = _outlines(face)
    pen = SVGPathPen(glyphs)
    glyphs[names[ord(character)]].draw(pen)
    return str(pen.getCommands())


@cache
def _outlines(face: str) -> tuple[Any, dict[int, str]]:
    from fontTools.ttLib import TTFont

    font = TTFont(BytesIO(faces.font_file(face)))
    return font.getGlyphSet(), font.getBestCmap()


@lru_cache(maxsize=64)
def _store(font: str, em: int) -> Store:
    return Store(f"engraved{_CACHE_FORMAT}-{font}-{em}")


def figure_stamp(figure: Figure) -> Stamp:
    x, y = figure.lines[0][0]
    row, half = divmod(nearest(2 * y), 2)
    top = y - half / 2
    lines = tuple(
        tuple([(round(px - x, _DIGITS), round(py - top, _DIGITS)) for px, py in line]) for line in figure.lines
    )
    is_plain = len(lines) == 1 and figure.role.name != "svg"  # Only a file's own picture can cross itself.
    pen = figure.pen
    if pen:
        pen = pen._replace(width=max(pen.width, 1) if figure.filled else weight(pen.width))
    return Stamp(nearest(x), row, _figure(lines, figure.filled, pen, is_plain))


@lru_cache(maxsize=1024)
def _figure(lines: tuple[tuple[Point, ...], ...], filled: bool, pen: Pen | None, is_plain: bool) -> Shape:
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
