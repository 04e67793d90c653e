"""The measures of text fonts 30 to 48: Liberation Serif, set on the advances that page files were laid out with."""

import unicodedata
from functools import cache
from typing import NamedTuple

from pclprint.fonts import data, faces
from pclprint.fonts.boxes import MEASURED_NOTESIZES, nearest
from pclprint.fonts.signs import SIGNS, sign

TEXT_FONTS = range(30, 49)

RAISED_DIGITS = "⁰¹²³⁴⁵⁶⁷⁸⁹"

CAP_HEIGHT = 0.655
"""Of Liberation Serif, in ems."""

_COMMON_LETTERS = "etaoinsrhldcum"
_COMMON_LETTERS_WIDTH = {"roman": 6.165, "bold": 6.667, "italic": 6.222}
"""Of Liberation Serif, in ems."""

_AS_WIDE_AS = dict(zip("ßøØ\\\u2019\u2018\u201c\u201d\xa0", 'noO/\'`"" ', strict=True))


class TextFont(NamedTuple):
    """The measures of one text font at one notesize, in dots."""

    face: str
    cap_height: int
    x_height: int
    raised_top: int
    raised_height: int
    raised_advance: int
    advances: tuple[int, ...]
    """Of the characters from 32 to 126; 0 where it is not measured."""

    @property
    def em(self) -> int:
        """The size of Liberation that comes nearest to both this font's height and its width."""
        width = sum(self.advances[ord(character) - 32] for character in _COMMON_LETTERS)
        return max(4, nearest((self.cap_height / CAP_HEIGHT + width / _COMMON_LETTERS_WIDTH[self.face]) / 2))


@cache
def text_font(number: int, notesize: int) -> TextFont:
    """`number` is one of `TEXT_FONTS`."""
    model = min(MEASURED_NOTESIZES, key=lambda size: abs(size - notesize))
    if model != notesize:
        # Text is much larger at size 6 than its share, so sizes between are blended, not scaled from one side.
        low = max((size for size in MEASURED_NOTESIZES if size < notesize), default=model)
        high = min((size for size in MEASURED_NOTESIZES if size > notesize), default=model)
        share = (notesize - low) / (high - low) if high != low else 0
        weights = (1 - share, share) if high != low else (notesize / model, 0)
        return _blend(text_font(number, low), text_font(number, high), *weights)
    _, face, *heights, advances = next(row for row in data.table("text-fonts.csv", notesize) if int(row[0]) == number)
    cap, x, top, height, advance = map(int, heights)
    return TextFont(face, cap, x, top, height, advance, tuple(map(int, advances.split())))


def _blend(low: TextFont, high: TextFont, low_weight: float, high_weight: float) -> TextFont:
    def mix(first: int, second: int) -> int:
        return nearest(first * low_weight + second * high_weight)

    return TextFont(
        low.face,
        mix(low.cap_height, high.cap_height),
        mix(low.x_height, high.x_height),
        mix(low.raised_top, high.raised_top),
        mix(low.raised_height, high.raised_height),
        mix(low.raised_advance, high.raised_advance),
        tuple(map(mix, low.advances, high.advances)),
    )


def advance(font: TextFont, character: str) -> int | None:
    """How far a character moves the pen, or None if the fonts lack it. Nothing is drawn."""
    if character in RAISED_DIGITS:
        return font.raised_advance
    if character in SIGNS:
        return nearest(sign(character, font.face).advance * font.cap_height)
    if not (" " <= character <= "~" or character in faces.widths(font.face)):
        return None
    base = _AS_WIDE_AS.get(character) or unicodedata.normalize("NFD", character)[0]
    if " " <= base <= "~" and character not in "ďľťĽ":  # Their carons stand beside them, and need room.
        return font.advances[ord(base) - 32]
    width = faces.widths(font.face).get(character)
    return None if width is None else nearest(width * font.em / faces.UNITS_PER_EM)
