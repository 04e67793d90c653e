"""Making a glyph of the music font as fonts/music.toml says. That file describes its own keys."""

import tomllib
from collections.abc import Sequence
from functools import cache
from typing import Any, NamedTuple

from pclprint.fonts import data, drawn, faces, raster
from pclprint.fonts.boxes import Box, glyph_box, nearest
from pclprint.fonts.fitting import Stroke, fitted
from pclprint.fonts.outline import bravura, mapped, parse_path, stroked
from pclprint.sheet import BLANK, Shape, block

_TINY = 12


class Recipe(NamedTuple):
    """How to make a glyph, or a piece of one."""

    bravura: str = ""
    fill: str = ""
    line: str = ""
    draw: str = ""
    like: int = 0
    parts: Sequence[dict[str, Any]] = ()
    at: Sequence[float] = (0, 0, 100, 100)
    together: Sequence[int] = ()
    uprights: Sequence[Stroke] = ()
    bars: Sequence[Stroke] = ()
    pen: float = 0
    tiny: Sequence[str] = ()
    flip: Sequence[str] = ()
    symmetry: Sequence[str] = ()
    options: dict[str, Any] | None = None


@cache
def _entries() -> dict[str, str]:
    """Each is one line, so that a page need parse only those of its own glyphs."""
    return {line.partition(" ")[0]: line for line in data.lines("music.toml")}


@cache
def recipe_of(code: int) -> Recipe:
    return Recipe(**tomllib.loads(_entries()[str(code)])[str(code)])


def make_glyph(code: int, notesize: int, scale: float) -> Shape:
    recipe, box = recipe_of(code), glyph_box(code, notesize, scale)
    if not recipe.together:
        shape = make_shape(recipe, box, notesize, scale)
        return block(*box) if shape is BLANK and recipe.draw != "nothing" else shape  # It fell between the dots.
    pieces = [glyph_box(other, notesize, scale) for other in recipe.together]
    left, top = min(piece.left for piece in pieces), min(piece.top for piece in pieces)
    right, bottom = max(piece.right for piece in pieces), max(piece.bottom for piece in pieces)
    whole = make_shape(recipe, Box(left, top, right - left, bottom - top), notesize, scale)
    return raster.rows_between(whole, box.top, box.bottom)


def make_shape(recipe: Recipe, outer: Box, notesize: int, scale: float) -> Shape:
    box = _inner(outer, recipe.at)
    shape = _ink(recipe, box, notesize, scale)
    for axis in recipe.symmetry:
        shape = raster.merged([shape, _flipped(shape, box, axis)])
    for axis in recipe.flip:
        shape = _flipped(shape, box, axis)
    return shape


def _inner(outer: Box, at: Sequence[float]) -> Box:
    left, right = (nearest(outer.width * share / 100) for share in at[::2])
    top, bottom = (nearest(outer.height * share / 100) for share in at[1::2])
    width, height = max(1, right - left), max(1, bottom - top)
    return Box(outer.left + min(left, outer.width - width), outer.top + min(top, outer.height - height), width, height)


def _ink(recipe: Recipe, box: Box, notesize: int, scale: float) -> Shape:
    pen = max(1, nearest(recipe.pen * notesize * scale))
    if recipe.tiny and box.height <= _TINY:
        return _hinted_digit(box, *recipe.tiny)
    if recipe.like:
        return make_shape(recipe_of(recipe.like), box, notesize, scale)
    if recipe.parts:
        return raster.merged(make_shape(Recipe(**entry), box, notesize, scale) for entry in recipe.parts)
    if recipe.draw:
        return drawn.DRAWINGS[recipe.draw](drawn.Target(box, notesize, scale, pen), **(recipe.options or {}))
    if recipe.line:
        x0, y0, width, height = box.left + pen / 2, box.top + pen / 2, box.width - pen, box.height - pen
        lines = mapped(parse_path(recipe.line, scale), lambda x, y: (x0 + x * width / 100, y0 + y * height / 100))
        return raster.rasterise(stroked(lines, pen))
    outline = bravura(recipe.bravura, scale) if recipe.bravura else parse_path(recipe.fill, scale)
    return raster.rasterise(fitted(outline, box, recipe.uprights, recipe.bars, pen))


def _hinted_digit(box: Box, face: str, digit: str) -> Shape:
    """The largest that fits. So few dots blur Bravura's digits, but Liberation's have hints for them."""
    for em in range(nearest(box.height / faces.DIGIT_HEIGHT) + 1, 2, -1):
        shape = faces.render(face, em, digit)
        if shape.height <= box.height:
            break
    return raster.moved(
        shape, box.left + (box.width - shape.width) // 2 - shape.left, box.bottom - shape.height - shape.top
    )


def _flipped(shape: Shape, box: Box, axis: str) -> Shape:
    if "x" in axis:
        shape = raster.mirrored(shape, box.left, box.right)
    if "y" in axis:
        shape = raster.inverted(shape, box.top, box.bottom)
    return shape
