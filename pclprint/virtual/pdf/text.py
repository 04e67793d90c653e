"""Words as invisible text, to be searched and copied. The operators' units are those of `ink`."""

import unicodedata
from collections.abc import Iterable
from itertools import groupby

from pclprint.sheet import Word
from pclprint.virtual.pdf.objects import ObjectWriter, literal, type3_font, unicode_map

_CODES = 256
_WIDTH = 500
"""Of every glyph, in thousandths of the em. A word is stretched to the width of its ink."""
_BOX = f"0 -200 {_WIDTH} 800"


class TextFonts:
    """Their glyphs are blank, and get their codes as the characters are met."""

    def __init__(self, objects: ObjectWriter) -> None:
        self._objects = objects
        self._fonts: list[int] = []
        self._indexes: dict[str, int] = {}

    def draw(self, words: Iterable[Word], used: set[int]) -> bytes:
        """`used` gains the object numbers of the fonts."""
        out, font = [], 0
        for x, y, width, size, text in words:
            if not text.strip():
                continue
            stretch = max(width, 1) * 1000 / (_WIDTH * len(text))
            out.append(b"%.2f 0 0 %d %d %d Tm" % (stretch, max(size, 1), x, -y))
            for next_font, run in groupby(map(self._code, _as_seen(text) + " "), lambda pair: pair[0]):
                if next_font != font:
                    used.add(font := next_font)
                    out.append(b"/F%d 1 Tf" % font)
                out.append(literal(bytes(code for _, code in run)) + b"Tj\n")
        return b"".join([b"BT 3 Tr\n", *out, b"ET\n"]) if out else b""

    def _code(self, character: str) -> tuple[int, int]:
        font, code = divmod(self._indexes.setdefault(character, len(self._indexes)), _CODES)
        if font == len(self._fonts):
            self._fonts.append(self._objects.reserve())
        return self._fonts[font], code

    def close(self) -> None:
        if self._fonts:
            blank, characters = self._objects.add_stream(f"{_WIDTH} 0 {_BOX} d1".encode()), list(self._indexes)
            for index, font in enumerate(self._fonts):
                meanings = characters[index * _CODES : (index + 1) * _CODES]
                to_unicode = self._objects.add_stream(unicode_map(meanings))
                self._objects.add(type3_font([blank] * len(meanings), _BOX, _WIDTH, to_unicode), font)


def _as_seen(text: str) -> str:
    """Viewers expect glyphs from left to right, and put Hebrew and Arabic back in reading order themselves."""
    if text.isascii() or not any(unicodedata.bidirectional(character) in ("R", "AL") for character in text):
        return text
    from bidi import get_display

    return str(get_display(text))
