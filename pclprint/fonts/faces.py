"""Liberation Serif and Bravura as FreeType sets them, at any size in dots. Pillow is imported on first use."""

from __future__ import annotations

import re
from binascii import a2b_base64
from functools import cache, lru_cache
from io import BytesIO
from typing import TYPE_CHECKING

from pclprint.fonts import data
from pclprint.sheet import BLANK, Shape, bitmap

if TYPE_CHECKING:
    from PIL.ImageFont import FreeTypeFont

FACES = {
    "roman": ("Liberation.css", "normal", "normal"),
    "bold": ("Liberation.css", "bold", "normal"),
    "italic": ("Liberation.css", "normal", "italic"),
    "bold-italic": ("Liberation.css", "bold", "italic"),
    "music": ("Bravura.css", "normal", "normal"),
}
"""Each face's style sheet, and its weight and style there."""

UNITS_PER_EM = 2048
"""The unit of `widths`."""

DIGIT_HEIGHT = 0.675
"""Of Liberation Serif, in ems."""

_UNHINTED = 256
"""An em at which whole dots are fine enough to measure the design."""


@cache
def font_file(face: str) -> bytes:
    """A face as WOFF2."""
    sheet, weight, style = FACES[face]
    rules = data.read(data.verovio_folder() / sheet).decode().split("@font-face")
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


def advance(face: str, em: float, character: str) -> float:
    """The advance as designed, in dots."""
    return _font(face, _UNHINTED).getlength(character) * em / _UNHINTED


def middle(face: str, em: float, character: str) -> float:
    """How far along the line the middle of the ink is as designed, in dots. Hinting moves it."""
    mask, (left, _) = _font(face, _UNHINTED).getmask2(character, anchor="ls")
    start, _, end, _ = mask.getbbox() or (0, 0, 0, 0)
    return float(left + (start + end) / 2) * em / _UNHINTED


@cache
def widths(face: str) -> dict[str, int]:
    """Every character of a face, with its unhinted advance."""
    from fontTools.ttLib import TTFont

    font = TTFont(BytesIO(font_file(face)))
    metrics, scale = font["hmtx"], UNITS_PER_EM / font["head"].unitsPerEm
    return {chr(code): round(metrics[name][0] * scale) for code, name in font.getBestCmap().items()}
