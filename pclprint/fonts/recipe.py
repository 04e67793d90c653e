"""Making a glyph of the music font as fonts/music.toml says. That file describes its own keys."""

import tomllib
from collections.abc import Sequence
from functools import cache
from typing import Any, NamedTuple

from pclprint.fonts import data, drawn, faces, raster
from pclprint.fonts.boxes import Box, glyph_box, nearest
from pclprint.fonts.fitting import Stroke, fitted
from pclprint.fonts.outline import bravura, mapped, parse_path, stroked
from pclprint.sheet import Shape

_TINY = 12


class Part(NamedTuple):
    """A glyph, or a piece of one."""

    bravura: str = ""
    fill: str = ""
    line: str = ""
    draw: str = ""
    like: int = 0
    parts: Sequence[dict[str, Any]] = ()
    at: Sequence[float] = (0, 0, 100, 100)
    frame: Sequence[int] = ()
    uprights: Sequence[Stroke] = ()
    bars: Sequence[Stroke] = ()
    pen: float = 0
    tiny: Sequence[str] = ()
    flip: Sequence[str] = ()
    symmetry: Sequence[str] = ()
    options: dict[str, Any] | None = None


@cache
def recipe() -> dict[int, Part]:
    entries = tomllib.loads(data.read(data.recipe_folder() / "music.toml").decode())
    return {int(code): Part(**entry) for code, entry in entries.items()}


def make_glyph(code: int, notesize: int) -> Shape:
    part, box = recipe()[code], glyph_box(code, notesize)
    if not part.frame:
        return make_part(part, box, notesize)
    frames = [glyph_box(other, notesize) for other in part.frame]
    left, top = min(frame.left for frame in frames), min(frame.top for frame in frames)
    right, bottom = max(frame.right for frame in frames), max(frame.bottom for frame in frames)
    whole = make_part(part, Box(left, top, right - left, bottom - top), notesize)
    return raster.rows_between(whole, box.top, box.bottom)


def make_part(part: Part, outer: Box, notesize: int) -> Shape:
    box = _inner(outer, part.at)
    shape = _ink(part, box, notesize)
    for axis in part.symmetry:
        shape = raster.merged([shape, _flipped(shape, box, axis)])
    for axis in part.flip:
        shape = _flipped(shape, box, axis)
    return shape


def _inner(outer: Box, at: Sequence[float]) -> Box:
    left, right = (nearest(outer.width * share / 100) for share in at[::2])
    top, bottom = (nearest(outer.height * share / 100) for share in at[1::2])
    width, height = max(1, right - left), max(1, bottom - top)
    return Box(outer.left + min(left, outer.width - width), outer.top + min(top, outer.height - height), width, height)


def _ink(part: Part, box: Box, notesize: int) -> Shape:
    pen = max(1, nearest(part.pen * notesize))
    if part.tiny and box.height <= _TINY:
        return _hinted_digit(box, *part.tiny)
    if part.like:
        return make_part(recipe()[part.like], box, notesize)
    if part.parts:
        return raster.merged(make_part(Part(**entry), box, notesize) for entry in part.parts)
    if part.draw:
        return drawn.DRAWINGS[part.draw](drawn.Canvas(box, notesize, pen), **(part.options or {}))
    if part.line:
        x0, y0, width, height = box.left + pen / 2, box.top + pen / 2, box.width - pen, box.height - pen
        lines = mapped(parse_path(part.line), lambda x, y: (x0 + x * width / 100, y0 + y * height / 100))
        return raster.rasterise(stroked(lines, pen))
    outline = bravura(part.bravura) if part.bravura else parse_path(part.fill)
    return raster.rasterise(fitted(outline, box, part.uprights, part.bars, pen))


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
