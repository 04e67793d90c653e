"""A line of marked-up text as stamps."""

import re
import unicodedata
from collections.abc import Iterator
from functools import lru_cache
from itertools import groupby
from typing import NamedTuple

from pclprint.fonts import MUSIC_CODES, letters, music_glyph, signs
from pclprint.fonts.boxes import nearest
from pclprint.fonts.spacing import evened
from pclprint.music.ifile import markup
from pclprint.sheet import BLANK, Stamp

SILENT_FONT = 0
MUSIC_FONT = 1
DEFAULT_FONT = 31
"""Stands in for a number that is no font's."""

_DYNAMICS = {"p": 108, "m": 109, "f": 110, "s": 111, "z": 112, "r": 113}

# In staff spaces. The music font's other glyphs do not move the pen: files follow them with gaps of their own.
_MUSIC_ADVANCES = {108: 1.62, 109: 1.82, 110: 1.35, 111: 0.85, 112: 1.24, 113: 1.09} | dict.fromkeys(
    range(71, 81), 1.57
)

# What a character may safely print as, where Unicode itself does not say.
_STAND_INS = {"\t": " ", "\u02bc": "'", "\u02bb": "`", "\u201f": "\u201c"} | {
    "♩": signs.BLACK_HEAD + signs.STEM,
    "♪": signs.BLACK_HEAD + signs.STEM + signs.FLAG,
}
_OPENING_QUOTE = re.compile(r'(?<![^\s(\[])"(?=\S)')


class Lettering(NamedTuple):
    """A line of text. The stamps are placed from the start of its baseline."""

    stamps: tuple[Stamp, ...]
    width: int
    missing: tuple[str, ...]
    """The characters that the fonts lack, each once. A box is printed for them."""


class _Sort(NamedTuple):
    """One character in its place."""

    x: int
    font: int
    character: str
    word: int
    """The same for letters that follow one another directly in one font."""


@lru_cache(maxsize=2048)
def set_text(text: str, font: int, notesize: int, *, tagged: bool = False) -> Lettering:
    """Set a text that starts in `font`. Any font number and any markup gives a result."""
    sorts, width, missing = _compose(text, font, notesize, tagged)
    words = groupby(sorts, lambda sort: sort.word)
    stamps = [stamp for _, word in words for stamp in _stamps(list(word), notesize) if stamp.shape is not BLANK]
    return Lettering(tuple(stamps), width, missing)


@lru_cache(maxsize=2048)
def text_width(text: str, font: int, notesize: int, *, tagged: bool = False) -> int:
    """The width that `set_text` gives, found without drawing anything."""
    return _compose(text, font, notesize, tagged)[1]


def aligned_width(text: str, font: int, notesize: int, *, tagged: bool = False) -> int:
    """The width by which a page file centres a text or ends it at the right.

    Published files were laid out without counting the blanks before a change from one text font to another.
    """
    width, blanks, font = text_width(text, font, notesize, tagged=tagged), 0, _known(font, notesize)
    for piece in markup.parse(text, tagged=tagged) if width else ():
        if isinstance(piece, markup.FontChange):
            if font in letters.TEXT_FONTS and piece.font in letters.TEXT_FONTS:
                width -= blanks * text_width(" ", font, notesize)
            font = _known(piece.font, notesize)
        blanks = len(piece.text) - len(piece.text.rstrip(" ")) if isinstance(piece, markup.Run) else 0
    return width


def _stamps(word: list[_Sort], notesize: int) -> list[Stamp]:
    font = word[0].font
    if font == MUSIC_FONT:
        return [Stamp(sort.x, 0, music_glyph(ord(sort.character), notesize)) for sort in word]
    cut = [letters.letter(font, notesize, sort.character) for sort in word]
    moves = evened(cut, text_width(" ", font, notesize))
    return [Stamp(sort.x + move, 0, letter.shape) for sort, letter, move in zip(word, cut, moves, strict=True)]


def _compose(text: str, font: int, notesize: int, tagged: bool) -> tuple[list[_Sort], int, tuple[str, ...]]:
    sorts: list[_Sort] = []
    missing: list[str] = []
    if font == SILENT_FONT:
        return sorts, 0, ()
    x, font = 0, _known(font, notesize)
    for piece in markup.parse(text, tagged=tagged):
        word = len(sorts)
        if isinstance(piece, markup.FontChange):
            font = _known(piece.font, notesize)
        elif isinstance(piece, markup.Gap):
            x += piece.dots
        elif font != SILENT_FONT:
            for character in piece.text if font == MUSIC_FONT else _OPENING_QUOTE.sub("\u201c", piece.text):
                for number, printed, advance in _printed(character, font, notesize, missing):
                    joins = number == font and (printed.isalnum() or printed in ".,:;-")
                    sorts.append(_Sort(x, number, printed, word if joins else -1 - len(sorts)))
                    word = word if joins else len(sorts)
                    x += advance
    return sorts, x, tuple(dict.fromkeys(missing))


def _known(font: int, notesize: int) -> int:
    # Text fonts come first, since a notesize may be as large as their numbers.
    if font in letters.TEXT_FONTS or font == SILENT_FONT:
        return font
    return MUSIC_FONT if font in (MUSIC_FONT, notesize) else DEFAULT_FONT


def _printed(character: str, font: int, notesize: int, missing: list[str]) -> Iterator[tuple[int, str, int]]:
    """The font, character and advance of what prints for one character."""
    if font == MUSIC_FONT:
        code = _DYNAMICS.get(character, ord(character))
        if character == " ":
            return
        if code in MUSIC_CODES and code < 256:
            yield font, chr(code), nearest(_MUSIC_ADVANCES.get(code, 0) * notesize)
            return
        font = DEFAULT_FONT
    measures = letters.text_font(font, notesize)
    if unicodedata.category(character) == "Cf":  # Soft hyphens, joiners and marks of direction have no ink.
        return
    if character not in _STAND_INS and (advance := letters.advance(measures, character)) is not None:
        yield font, character, advance
        return
    for stand_in in _stand_ins(character, measures, missing):
        yield font, stand_in, letters.advance(measures, stand_in) or 0


def _stand_ins(character: str, measures: letters.TextFont, missing: list[str]) -> str:
    """What prints for a character that the fonts lack. Unless that means the same, the character is `missing`."""
    spelled = _STAND_INS.get(character) or unicodedata.normalize("NFKC", character)
    if all(letters.advance(measures, other) is not None for other in spelled):
        return spelled
    missing.append(character)
    return letters.REPLACEMENT
