"""The shapes of the text fonts' characters, each centred on its measured advance."""

from functools import lru_cache

from pclprint.fonts import faces, letters
from pclprint.fonts.boxes import nearest
from pclprint.fonts.letters import TextFont
from pclprint.fonts.signs import SIGNS, sign_box
from pclprint.fonts.spacing import FINE, Letter
from pclprint.fonts.store import flattened, restored, store_named
from pclprint.sheet import BLANK, bitmap

_PRINTED_AS = {"'": "\u2019", '"': "\u201d", "`": "\u2018"}

_SPACES_IN_CAP_HEIGHT = 2.5
_SMALLEST_EM, _SURE_EM = 4, 16


@lru_cache(maxsize=8192)
def letter(number: int, notesize: int, character: str, scale: float = 1) -> Letter:
    """A character for which there is a `letters.advance`."""

    def make() -> list[int]:
        shape, slack, error = _made(letters.text_font(number, notesize), character, scale)
        return [slack, error, *flattened(shape)]

    slack, error, *numbers = store_named(f"text-{notesize}-{number}", scale).numbers(f"{ord(character):x}", make)
    return Letter(restored(numbers), slack, error)


def _made(font: TextFont, character: str, scale: float) -> Letter:
    advance = letters.advance(font, character) or 0
    if character in SIGNS:
        from pclprint.fonts.recipe import Recipe, make_shape

        glyph, cap = SIGNS[character].glyph, font.cap_height
        recipe = Recipe(like=glyph) if isinstance(glyph, int) else Recipe(bravura=glyph)
        box = sign_box(character, font.face, cap, scale)
        return Letter(make_shape(recipe, box, nearest(cap / _SPACES_IN_CAP_HEIGHT), scale))
    if character in letters.RAISED_DIGITS:
        em = nearest(font.raised_height / faces.DIGIT_HEIGHT * scale)
        digit = _centred(font.face, em, str(letters.RAISED_DIGITS.index(character)), advance * scale).shape
        top = digit.top + nearest((font.raised_top + font.raised_height) * scale)
        return Letter(bitmap(digit.left, top, digit.width, digit.rows))
    # Liberation's digits are half an em wide, and would touch on much narrower advances.
    em = min(font.em, 2 * advance + 2) if "0" <= character <= "9" else font.em
    return _centred(font.face, nearest(em * scale), _PRINTED_AS.get(character, character), advance * scale)


def _centred(face: str, em: int, character: str, advance: float) -> Letter:
    """Share between the two sides whatever Liberation's own advance differs by."""
    em = max(em, _SMALLEST_EM)
    shape, slack = faces.render(face, em, character), advance - faces.advance(face, em, character)
    if shape is BLANK and em < _SURE_EM:  # A stop can fall between the dots.
        return _centred(face, em + 1, character, advance)
    ideal = faces.middle(face, em, character) + slack / 2 - (shape.left + shape.width / 2)
    centred = bitmap(shape.left + nearest(ideal), shape.top, shape.width, shape.rows)
    return Letter(centred, nearest(FINE * slack), nearest(FINE * (nearest(ideal) - ideal)))
