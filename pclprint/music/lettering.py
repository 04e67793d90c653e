"""A line of marked-up text as stamps."""

import re
import unicodedata
from collections.abc import Iterator
from functools import lru_cache
from itertools import groupby
from typing import NamedTuple

from pclprint.fonts import MUSIC_CODES, letters, music_glyph, signs
from pclprint.fonts.boxes import nearest
from pclprint.fonts.letter_shapes import letter
from pclprint.fonts.spacing import evened
from pclprint.music.codes import DYNAMIC_LETTERS, HIDDEN_FONT, LARGE_ZERO, MUSIC_FONT, TEXT_FONT
from pclprint.music.ifile import markup
from pclprint.sheet import BLANK, Stamp, Word

# In staff spaces. The music font's other glyphs do not move the pen: files follow them with gaps of their own.
_MUSIC_ADVANCES = dict(zip(map(DYNAMIC_LETTERS.get, "pmfszr"), (1.62, 1.82, 1.35, 0.85, 1.24, 1.09), strict=True))
_MUSIC_ADVANCES |= dict.fromkeys(range(LARGE_ZERO, LARGE_ZERO + 10), 1.57)

# What a character may safely print as, where Unicode itself does not say.
_STAND_INS = {"\t": " ", "\u02bc": "'", "\u02bb": "`", "\u201f": "\u201c"} | {
    "♩": signs.BLACK_HEAD + signs.STEM,
    "♪": signs.BLACK_HEAD + signs.STEM + signs.FLAG,
}
_OPENING_QUOTE = re.compile(r'(?<![^\s(\[])"(?=\S)')

SILENT_FONT = HIDDEN_FONT


class Lettering(NamedTuple):
    """A line of text. The stamps are placed from the start of its baseline."""

    stamps: tuple[Stamp, ...]
    width: int
    missing: tuple[str, ...]
    """The characters that the fonts lack, each once. A box is printed for them."""
    words: tuple[Word, ...] = ()
    """Placed as the stamps are."""


class _Placed(NamedTuple):
    """One character in its place."""

    x: int
    font: int
    character: str
    advance: int
    word: int
    """The same for letters that follow one another directly in one font."""


@lru_cache(maxsize=2048)
def set_text(text: str, font: int, notesize: int, scale: float = 1, *, tagged: bool = False) -> Lettering:
    """Set a text that starts in `font`. Any font number and any markup gives a result."""
    line, width, missing = _compose(text, font, notesize, tagged)
    runs = groupby(line, lambda placed: placed.word)
    stamps = [stamp for _, run in runs for stamp in _stamps(list(run), notesize, scale) if stamp.shape is not BLANK]
    return Lettering(tuple(stamps), nearest(width * scale), missing, tuple(_words(line, notesize, scale)))


@lru_cache(maxsize=2048)
def text_width(text: str, font: int, notesize: int, *, tagged: bool = False) -> int:
    """The width that `set_text` gives, found without drawing anything."""
    return _compose(text, font, notesize, tagged)[1]


def aligned_width(text: str, font: int, notesize: int, scale: float = 1, *, tagged: bool = False) -> int:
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
    return nearest(width * scale)


def _stamps(word: list[_Placed], notesize: int, scale: float) -> list[Stamp]:
    font = word[0].font
    if font == MUSIC_FONT:
        return [Stamp(nearest(it.x * scale), 0, music_glyph(ord(it.character), notesize, scale)) for it in word]
    made = [letter(font, notesize, it.character, scale) for it in word]
    moves = evened(made, text_width(" ", font, notesize), scale)
    return [Stamp(nearest(it.x * scale) + move, 0, one.shape) for it, one, move in zip(word, made, moves, strict=True)]


def _words(line: list[_Placed], notesize: int, scale: float) -> Iterator[Word]:
    for is_word, group in groupby(line, lambda placed: placed.font != MUSIC_FONT and not placed.character.isspace()):
        if is_word:
            word = list(group)
            left, right = nearest(word[0].x * scale), nearest((word[-1].x + word[-1].advance) * scale)
            em = nearest(letters.text_font(word[0].font, notesize).em * scale)
            yield Word(left, 0, right - left, em, "".join(placed.character for placed in word))


def _compose(text: str, font: int, notesize: int, tagged: bool) -> tuple[list[_Placed], int, tuple[str, ...]]:
    line: list[_Placed] = []
    missing: list[str] = []
    if font == HIDDEN_FONT:
        return line, 0, ()
    x, font = 0, _known(font, notesize)
    for piece in markup.parse(text, tagged=tagged):
        word = len(line)
        if isinstance(piece, markup.FontChange):
            font = _known(piece.font, notesize)
        elif isinstance(piece, markup.Gap):
            x += piece.dots
        elif font != HIDDEN_FONT:
            for character in piece.text if font == MUSIC_FONT else _OPENING_QUOTE.sub("\u201c", piece.text):
                for number, printed, advance in _printed(character, font, notesize, missing):
                    joins = number == font and (printed.isalnum() or printed in ".,:;-")
                    line.append(_Placed(x, number, printed, advance, word if joins else -1 - len(line)))
                    word = word if joins else len(line)
                    x += advance
    return line, x, tuple(dict.fromkeys(missing))


def _known(font: int, notesize: int) -> int:
    # Text fonts come first, since a notesize may be as large as their numbers.
    if font in letters.TEXT_FONTS or font == HIDDEN_FONT:
        return font
    return MUSIC_FONT if font in (MUSIC_FONT, notesize) else TEXT_FONT


def _printed(character: str, font: int, notesize: int, missing: list[str]) -> Iterator[tuple[int, str, int]]:
    """The font, character and advance of what prints for one character."""
    if font == MUSIC_FONT:
        code = DYNAMIC_LETTERS.get(character, ord(character))
        if character == " ":
            return
        if code in MUSIC_CODES and code < 256:
            yield font, chr(code), nearest(_MUSIC_ADVANCES.get(code, 0) * notesize)
            return
        font = TEXT_FONT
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
