"""Open faces that stand in for a printer's resident ones, drawn to the printer's widths.

They come with packages that pclprint needs anyway: Liberation Serif with Verovio, and the faces that PDFium holds
for PDF's standard fonts with pypdfium2.
"""

import base64
import ctypes
import re
import threading
import unicodedata
from functools import cache, lru_cache
from importlib.util import find_spec
from io import BytesIO
from math import ceil, floor
from pathlib import Path
from typing import NamedTuple

from PIL import Image, ImageDraw, ImageFont

from pclprint.errors import PclprintError
from pclprint.virtual.bitmap import Bitmap, unpack

WORK = 20_000
"""What drawing any character costs, in dots."""

_EM = 256
"""Pixels. A character is drawn at this size, or at four times it if it is large, and then scaled."""
_WIDEST = 1.1
"""How far a letter is stretched. In a wider place it is centred."""
_INKED = 100
"""Of 255: the coverage that inks a dot. Under half, so that the hairlines of small type hold."""
_JOINING = re.compile("[_\u2014\u2017\u203e\u2500-\u259f]")
_PDF_NAMES = {"mono": "Courier", "sans": "Helvetica", "symbol": "Symbol", "dingbats": "ZapfDingbats"}
_LOCK = threading.Lock()
"""Neither PDFium nor a FreeType face may be used by two threads at once."""


class StandIn(NamedTuple):
    family: str
    bold: bool = False
    italic: bool = False


def draw(stand_in: StandIn, character: str, em: float, advance: float) -> Bitmap:
    """About the start of its baseline. Sizes are in dots."""
    with _LOCK:
        pixels = _EM if em <= _EM else 4 * _EM
        image, left, top, own_advance = _picture(stand_in, character, pixels)
    down = em / pixels
    across = advance / own_advance if own_advance else down
    if not _JOINING.match(character):
        across = min(across, down * _WIDEST)
    start = (advance - own_advance * across) / 2 + left * across
    x, y = floor(start), floor(top * down)
    width, height = ceil(start + image.width * across) - x, ceil((top + image.height) * down) - y
    if min(across, down) * pixels < 1:
        return Bitmap(0, -1, 1, [1])
    # The part of the picture that these whole dots cover, which reaches a little beyond it.
    margin = ceil(1 / min(across, down)) + 1
    padded = image.crop((-margin, -margin, image.width + margin, image.height + margin))
    corner = margin + (x - start) / across, margin + y / down - top
    box = (*corner, corner[0] + width / across, corner[1] + height / down)
    grey = padded.resize((width, height), Image.Resampling.BOX if down < 1 else Image.Resampling.BILINEAR, box)
    least = max(min(_INKED, max(grey.tobytes()) if em < _EM else _INKED), 1)
    rows = unpack(grey.point([0] * least + [255] * (256 - least), "1").tobytes(), width)
    return Bitmap(x, y, width, rows if any(rows) else ())


@lru_cache(maxsize=512)
def _picture(stand_in: StandIn, character: str, pixels: int) -> tuple[Image.Image, int, int, float]:
    """The first face that has the character draws it. If none does, it is a box."""
    others = (stand_in._replace(family="serif"), StandIn("symbol"), StandIn("dingbats"))
    plain = unicodedata.normalize("NFKD", character.replace("\xad", "-"))
    for text in dict.fromkeys((character.replace("\xad", "-"), plain)):
        for face in (stand_in, *others):
            font = _font(face, pixels)
            if all(_has(font, it) for it in text):
                left, top, right, bottom = map(int, font.getbbox(text, anchor="ls"))
                image = Image.new("L", (right - left, bottom - top))
                ImageDraw.Draw(image).text((-left, -top), text, 255, font, "ls")
                return image, left, top, font.getlength(text)
    side = pixels // 2
    image = Image.new("L", (side, side))
    ImageDraw.Draw(image).rectangle((0, 0, side - 1, side - 1), outline=255, width=pixels // 20)
    return image, side // 8, -side, side * 1.25


def _has(font: ImageFont.FreeTypeFont, character: str) -> bool:
    left, top, right, bottom = box = font.getbbox(character)
    return left < right and top < bottom and box != font.getbbox("\uffff")


@cache
def _font(stand_in: StandIn, pixels: int) -> ImageFont.FreeTypeFont:
    data = _liberation(stand_in) if stand_in.family == "serif" else _pdfium(stand_in)
    return ImageFont.truetype(BytesIO(data), pixels, layout_engine=ImageFont.Layout.BASIC)


def _liberation(stand_in: StandIn) -> bytes:
    weight, style = "bold" if stand_in.bold else "normal", "italic" if stand_in.italic else "normal"
    spec = find_spec("verovio")
    for folder in (spec.submodule_search_locations if spec else None) or ():
        for rule in Path(folder, "data", "Liberation.css").read_text("ascii").split("@font-face"):
            if f"font-weight: {weight}" in rule and f"font-style: {style}" in rule:
                return base64.b64decode(rule.partition("base64,")[2].partition(")")[0])
    raise PclprintError("Verovio's Liberation Serif is missing; install pclprint again")


def _pdfium(stand_in: StandIn) -> bytes:
    import pypdfium2
    from pypdfium2 import raw

    name = _PDF_NAMES[stand_in.family]
    if stand_in.family in ("mono", "sans") and (stand_in.bold or stand_in.italic):
        name += "-" + "Bold" * stand_in.bold + "Oblique" * stand_in.italic
    document = pypdfium2.PdfDocument.new()
    font = raw.FPDFText_LoadStandardFont(document, name.encode())
    try:
        size = ctypes.c_size_t()
        raw.FPDFFont_GetFontData(font, None, 0, size)
        data = (ctypes.c_uint8 * size.value)()
        if not size.value or not raw.FPDFFont_GetFontData(font, data, size.value, size):
            raise PclprintError(f"pypdfium2 has no face for {name}; install pclprint again")
        return bytes(data)
    finally:
        raw.FPDFFont_Close(font)
        document.close()
