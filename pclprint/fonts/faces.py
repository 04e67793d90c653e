"""Liberation Serif as FreeType sets it, at any size in dots. Pillow is imported on first use."""

from __future__ import annotations

import re
from binascii import a2b_base64
from collections.abc import Sequence
from functools import cache, lru_cache
from io import BytesIO
from typing import TYPE_CHECKING, Any

from pclprint.fonts import data
from pclprint.fonts.store import store_named
from pclprint.sheet import BLANK, Shape, bitmap

if TYPE_CHECKING:
    from PIL.ImageFont import FreeTypeFont

    from pclprint.fonts.outline import Bounds, Outline

FACES = {
    "roman": ("normal", "normal"),
    "bold": ("bold", "normal"),
    "italic": ("normal", "italic"),
    "bold-italic": ("bold", "italic"),
}
"""Each face's weight and style in Verovio's style sheet."""

UNITS_PER_EM = 2048
"""The unit of `widths`."""

DIGIT_HEIGHT = 0.675
"""Of Liberation Serif, in ems."""

REPLACEMENT = "□"
"""Printed for a character that the fonts lack."""

_SUBDOTS = 64
_UNHINTED = 256
"""An em at which whole dots are fine enough to measure the design."""


@cache
def font_file(face: str) -> bytes:
    """A face as WOFF2."""
    weight, style = FACES[face]
    rules = data.read(data.verovio_folder() / "Liberation.css").decode().split("@font-face")
    rule = next(rule for rule in rules if f"font-weight: {weight};" in rule and f"font-style: {style};" in rule)
    return a2b_base64(re.findall(r"base64,([^)]*)", rule)[0])


@lru_cache(maxsize=32)
def _font(face: str, em: float) -> FreeTypeFont:
    from PIL import ImageFont

    return ImageFont.truetype(BytesIO(font_file(face)), em, layout_engine=ImageFont.Layout.BASIC)


def render(face: str, em: float, character: str) -> Shape:
    """A character hinted for 1-bit printing, standing on the point where it is stamped. `em` is in dots."""
    from PIL import Image, ImageDraw

    font = _font(face, em)
    left, top, right, bottom = (int(edge) for edge in font.getbbox(character, mode="1", anchor="ls"))
    if right <= left or bottom <= top:
        return BLANK
    stride = (right - left + 7) // 8
    picture = Image.new("1", (8 * stride, bottom - top))
    ImageDraw.Draw(picture).text((-left, -top), character, fill=1, font=font, anchor="ls")
    dots = picture.tobytes()
    return bitmap(left, top, 8 * stride, [int.from_bytes(dots[at : at + stride]) for at in range(0, len(dots), stride)])


@cache
def _design(face: str, character: str) -> Sequence[int]:
    """The advance, and the left, top, right and bottom of the ink, at an em of `_UNHINTED`."""

    def make() -> list[int]:
        font = _font(face, _UNHINTED)
        mask, (x, y) = font.getmask2(character, anchor="ls")
        left, top, right, bottom = mask.getbbox() or (0, 0, 0, 0)
        return [round(font.getlength(character) * _SUBDOTS), x + left, y + top, x + right, y + bottom]

    return store_named(f"design-{face}").numbers(f"{ord(character):x}", make)


def advance(face: str, em: float, character: str) -> float:
    """The advance as designed, in dots."""
    return _design(face, character)[0] / _SUBDOTS * em / _UNHINTED


def middle(face: str, em: float, character: str) -> float:
    """How far along the line the middle of the ink is as designed, in dots. Hinting moves it."""
    _, left, _, right, _ = _design(face, character)
    return (left + right) / 2 * em / _UNHINTED


def ink(face: str, character: str) -> Bounds:
    """In ems."""
    _, left, top, right, bottom = _design(face, character)
    return left / _UNHINTED, top / _UNHINTED, right / _UNHINTED, bottom / _UNHINTED


@cache
def _tables(face: str) -> Any:
    from fontTools.ttLib import TTFont

    return TTFont(BytesIO(font_file(face)))


def outline(face: str, character: str) -> Outline:
    """In ems."""
    from fontTools.pens.recordingPen import DecomposingRecordingPen

    from pclprint.fonts.outline import flattened_pen

    font = _tables(face)
    glyphs = font.getGlyphSet()
    recording = DecomposingRecordingPen(glyphs)
    glyphs[font.getBestCmap()[ord(character)]].draw(recording)
    return flattened_pen(recording.replay, font["head"].unitsPerEm)


@cache
def widths(face: str) -> dict[str, int]:
    """Every character of a face, with its unhinted advance."""

    def make() -> list[int]:
        font = _tables(face)
        metrics, scale = font["hmtx"], UNITS_PER_EM / font["head"].unitsPerEm
        return [it for code, name in font.getBestCmap().items() for it in (code, round(metrics[name][0] * scale))]

    numbers = store_named(f"widths-{face}").numbers("all", make)
    return dict(zip(map(chr, numbers[::2]), numbers[1::2], strict=True))
