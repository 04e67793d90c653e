"""A line of marked-up text as stamps."""

import re
import unicodedata
from collections.abc import Iterator
from functools import lru_cache
from itertools import groupby
from typing import TYPE_CHECKING, NamedTuple

from pclprint.fonts import MUSIC_CODES, letters, music_glyph, signs
from pclprint.fonts.boxes import nearest
from pclprint.fonts.letter_shapes import letter
from pclprint.fonts.spacing import evened
from pclprint.music.codes import DYNAMIC_LETTERS, HIDDEN_FONT, LARGE_ZERO, MUSIC_FONT, TEXT_FONT
from pclprint.music.ifile import markup
from pclprint.sheet import BLANK, Stamp, Word

if TYPE_CHECKING:
    from pclprint.fonts.shaping import ShapedLine

# In staff spaces. The music font's other glyphs do not move the pen: files follow them with gaps of their own.
_MUSIC_ADVANCES = dict(zip(map(DYNAMIC_LETTERS.get, "pmfszr"), (1.62, 1.82, 1.35, 0.85, 1.24, 1.09), strict=True))
_MUSIC_ADVANCES |= dict.fromkeys(range(LARGE_ZERO, LARGE_ZERO + 10), 1.57)

# What a character may safely print as, where Unicode itself does not say.
_STAND_INS = {"\t": " ", "\xad": "", "\u02bc": "'", "\u02bb": "`", "\u201f": "\u201c"} | {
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
    shaped: "ShapedLine | None"
    """If this is more than a character of the measured fonts."""


_Printed = tuple[int, str, int, "ShapedLine | None"]
"""A font, a character, its advance and its `shaped`."""


@lru_cache(maxsize=2048)
def set_text(text: str, font: int, notesize: int, scale: float = 1, *, tagged: bool = False) -> Lettering:
    """Set a text that starts in `font`. Any font number and any markup gives a result."""
    line, width = _compose(text, font, notesize, tagged)
    missing = "".join(it.shaped.missing for it in line if it.shaped)
    runs = groupby(line, lambda placed: placed.word)
    stamps = [stamp for _, run in runs for stamp in _stamps(list(run), notesize, scale) if stamp.shape is not BLANK]
    return Lettering(
        tuple(stamps), nearest(width * scale), tuple(dict.fromkeys(missing)), tuple(_words(line, notesize, scale))
    )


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
    if shaped := word[0].shaped:
        from pclprint.fonts.glyphs import glyph_shape

        em, stamps = letters.text_font(font, notesize).em * scale, []
        for x, _, cluster in shaped.words:
            for glyph in cluster.glyphs:
                shape, shift = glyph_shape(glyph.font, glyph.code, (glyph.across * em, 0, 0, glyph.down * em))
                left = word[0].x * scale + (x + glyph.x) * em + shift
                stamps.append(Stamp(nearest(left), nearest(glyph.y * em), shape))
        return stamps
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


def _compose(text: str, font: int, notesize: int, tagged: bool) -> tuple[list[_Placed], int]:
    line: list[_Placed] = []
    if font == HIDDEN_FONT:
        return line, 0
    x, font = 0, _known(font, notesize)
    for piece in markup.parse(text, tagged=tagged):
        word = len(line)
        if isinstance(piece, markup.FontChange):
            font = _known(piece.font, notesize)
        elif isinstance(piece, markup.Gap):
            x += piece.dots
        elif font != HIDDEN_FONT:
            for number, printed, advance, shaped in _printed(piece.text, font, notesize):
                joins = number == font and not shaped and (printed.isalnum() or printed in ".,:;-")
                line.append(_Placed(x, number, printed, advance, word if joins else -1 - len(line), shaped))
                word = word if joins else len(line)
                x += advance
    return line, x


def _known(font: int, notesize: int) -> int:
    # Text fonts come first, since a notesize may be as large as their numbers.
    if font in letters.TEXT_FONTS or font == HIDDEN_FONT:
        return font
    return MUSIC_FONT if font in (MUSIC_FONT, notesize) else TEXT_FONT


def _printed(text: str, font: int, notesize: int) -> Iterator[_Printed]:
    if font != MUSIC_FONT:
        yield from _in_text_font(_OPENING_QUOTE.sub("\u201c", text), font, notesize)
        return
    for character in text.replace(" ", ""):
        code = DYNAMIC_LETTERS.get(character, ord(character))
        if code in MUSIC_CODES and code < 256:
            yield font, chr(code), nearest(_MUSIC_ADVANCES.get(code, 0) * notesize), None
        else:
            yield from _in_text_font(character, TEXT_FONT, notesize)


def _in_text_font(text: str, font: int, notesize: int) -> Iterator[_Printed]:
    """Letters on their measured advances. A word with any other is shaped, and so is a line that needs reordering."""
    measures = letters.text_font(font, notesize)
    words = [text]
    if not text.isascii():
        is_one_way = not any(unicodedata.bidirectional(character) in ("R", "AL") for character in text)
        words = re.split("( )", text) if is_one_way else words
    for word in words:
        spelled = "".join([_STAND_INS.get(character, character) for character in word])
        advances = [letters.advance(measures, character) for character in spelled]
        if None not in advances:
            yield from ((font, one, advance or 0, None) for one, advance in zip(spelled, advances, strict=True))
        else:
            from pclprint.fonts.shaping import shaped

            line = shaped(word.replace("\t", " "), measures.face)
            yield font, word, nearest(line.width * measures.em), line
