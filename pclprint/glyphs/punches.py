"""Making one character of a text font."""

from pclprint.glyphs import faces, letters
from pclprint.glyphs.boxes import Box, nearest
from pclprint.glyphs.letters import TextFont
from pclprint.glyphs.raster import moved
from pclprint.glyphs.recipe import Part, make_part
from pclprint.glyphs.spacing import FINE, Letter

_PRINTED_AS = {"'": "\u2019", "`": "\u2018"}

# Left, top, width and height, in capital heights.
_SIGNS = {
    "♭": (Part(like=65), (0.1, -1.15, 0.44, 1.2)),
    "♮": (Part(like=64), (0.1, -1.15, 0.36, 1.35)),
    "♯": (Part(like=63), (0.08, -1.15, 0.52, 1.35)),
    "𝄫": (Part(bravura="accidentalDoubleFlat"), (0.1, -1.15, 0.82, 1.2)),
    "𝄪": (Part(like=66), (0.1, -0.7, 0.55, 0.55)),
}
_UNDERTIE = Part(bravura="lyricsElision", symmetry=["x"])
_DIGIT_HEIGHT = 0.675
"""Of Liberation Serif, in ems."""


def cut(font: TextFont, character: str) -> Letter:
    advance, cap = letters.advance(font, character) or 0, font.cap_height
    if character in _SIGNS:
        part, shares = _SIGNS[character]
        left, top, width, height = (nearest(share * cap) for share in shares)
        return Letter(make_part(part, Box(left, top, max(width, 2), max(height, 2)), nearest(cap / 2.2)))
    if character == letters.UNDERTIE:
        overhang = nearest(0.16 * cap)
        box = Box(-overhang, nearest(0.1 * cap), advance + 2 * overhang, max(2, cap // 4))
        return Letter(make_part(_UNDERTIE, box, cap))
    if character in letters.RAISED_DIGITS:
        em = max(4, nearest(font.raised_height / _DIGIT_HEIGHT))
        digit = _centred(font.face, em, str(letters.RAISED_DIGITS.index(character)), advance)
        return Letter(moved(digit.shape, 0, font.raised_top + font.raised_height))
    # Liberation's digits are half an em wide, and would touch on much narrower advances.
    em = min(font.em, 2 * advance + 2) if "0" <= character <= "9" else font.em
    return _centred(font.face, em, _PRINTED_AS.get(character, character), advance)


def _centred(face: str, em: int, character: str, advance: int) -> Letter:
    """Share between the two sides whatever Liberation's own advance differs by."""
    shape, slack = faces.render(face, em, character), advance - faces.advance(face, em, character)
    ideal = faces.middle(face, em, character) + slack / 2 - (shape.left + shape.width / 2)
    return Letter(moved(shape, nearest(ideal), 0), nearest(FINE * slack), nearest(FINE * (nearest(ideal) - ideal)))
