"""Making one character of a text font."""

from pclprint.fonts import faces, letters
from pclprint.fonts.boxes import nearest
from pclprint.fonts.letters import TextFont
from pclprint.fonts.raster import moved
from pclprint.fonts.recipe import Part, make_part
from pclprint.fonts.signs import SIGNS, sign_box
from pclprint.fonts.spacing import FINE, Letter
from pclprint.sheet import BLANK

_PRINTED_AS = {"'": "\u2019", '"': "\u201d", "`": "\u2018"}

_SPACES_IN_CAP_HEIGHT = 2.5
_SURE_EM = 16


def cut(font: TextFont, character: str) -> Letter:
    advance, cap = letters.advance(font, character) or 0, font.cap_height
    if character in SIGNS:
        glyph = SIGNS[character].glyph
        part = Part(like=glyph) if isinstance(glyph, int) else Part(bravura=glyph)
        return Letter(make_part(part, sign_box(character, font.face, cap), nearest(cap / _SPACES_IN_CAP_HEIGHT)))
    if character in letters.RAISED_DIGITS:
        em = max(4, nearest(font.raised_height / faces.DIGIT_HEIGHT))
        digit = _centred(font.face, em, str(letters.RAISED_DIGITS.index(character)), advance)
        return Letter(moved(digit.shape, 0, font.raised_top + font.raised_height))
    # Liberation's digits are half an em wide, and would touch on much narrower advances.
    em = min(font.em, 2 * advance + 2) if "0" <= character <= "9" else font.em
    return _centred(font.face, em, _PRINTED_AS.get(character, character), advance)


def _centred(face: str, em: int, character: str, advance: int) -> Letter:
    """Share between the two sides whatever Liberation's own advance differs by."""
    shape, slack = faces.render(face, em, character), advance - faces.advance(face, em, character)
    if shape is BLANK and em < _SURE_EM:  # A stop can fall between the dots.
        return _centred(face, em + 1, character, advance)
    ideal = faces.middle(face, em, character) + slack / 2 - (shape.left + shape.width / 2)
    return Letter(moved(shape, nearest(ideal), 0), nearest(FINE * slack), nearest(FINE * (nearest(ideal) - ideal)))
