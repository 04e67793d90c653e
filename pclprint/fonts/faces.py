"""Liberation Serif as FreeType sets it, at any size in dots.

Its measures are in fonts/liberation-serif.csv, so that measuring a text opens no font. Pillow is imported when a letter
is first drawn, and fontTools only for an outline.
"""

from __future__ import annotations

from binascii import a2b_base64
from functools import cache, lru_cache
from io import BytesIO
from typing import TYPE_CHECKING, Any

from pclprint.fonts import data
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

_UNHINTED = 256
"""The em at which the table gives ink boxes: whole dots are then fine enough to measure the design."""
_RULE_END = 200
"""A rule of the style sheet names its face within this many bytes of its end."""
_BITS = bytes.maketrans(b"\0\xff", b"01")


@cache
def font_file(face: str) -> bytes:
    """A face as WOFF2."""
    weight, style = FACES[face]
    rules = data.read(data.verovio_folder() / "Liberation.css").split(b"@font-face")
    ends = f"font-weight: {weight};".encode(), f"font-style: {style};".encode()
    rule = next(rule for rule in rules if all(rule.rfind(end, -_RULE_END) >= 0 for end in ends))
    return a2b_base64(rule[rule.index(b"base64,") + len("base64,") : rule.rindex(b") format")])


@lru_cache(maxsize=32)
def _font(face: str, em: float) -> FreeTypeFont:
    from PIL import ImageFont

    return ImageFont.truetype(BytesIO(font_file(face)), em, layout_engine=ImageFont.Layout.BASIC)


def render(face: str, em: float, character: str) -> Shape:
    """A character hinted for 1-bit printing, standing on the point where it is stamped. `em` is in dots."""
    mask, (left, top) = _font(face, em).getmask2(character, mode="1", anchor="ls")
    width, height = mask.size
    if not width or not height:
        return BLANK
    dots = bytes(mask).translate(_BITS)
    return bitmap(left, top, width, [int(dots[at : at + width], 2) for at in range(0, len(dots), width)])


@cache
def _measures(face: str) -> dict[str, str]:
    """For each character, its advance and then the left, top, right and bottom of its ink."""
    heads, *rows = data.rows("liberation-serif.csv")
    column = heads.index(face)
    return {chr(int(row[0], 16)): row[column] for row in rows if row[column]}


@cache
def widths(face: str) -> dict[str, int]:
    """Every character of a face, with its unhinted advance."""
    return {character: int(measures.partition(" ")[0]) for character, measures in _measures(face).items()}


def advance(face: str, em: float, character: str) -> float:
    """The advance as designed, in dots."""
    width = int(_measures(face)[character].partition(" ")[0])
    return int(width * _UNHINTED / UNITS_PER_EM + 0.5) * em / _UNHINTED


def middle(face: str, em: float, character: str) -> float:
    """How far along the line the middle of the ink is as designed, in dots. Hinting moves it."""
    left, _, right, _ = ink(face, character)
    return (left + right) / 2 * em


def ink(face: str, character: str) -> Bounds:
    """In ems."""
    _, left, top, right, bottom = map(int, _measures(face)[character].split())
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
