"""The signs of music within text: accidentals, the undertie and the notes of a metronome mark.

Notes are spelled as Unicode spells them: a head, then any of stem, flag and dot, which do not move the pen.
Measures are in capital heights.
"""

from typing import NamedTuple

from pclprint.fonts.boxes import Box, nearest

UNDERTIE = "\u203f"
WHOLE_NOTE, VOID_HEAD, BLACK_HEAD = "\U0001d15d", "\U0001d157", "\U0001d158"
STEM, FLAG, DOT = "\U0001d165", "\U0001d16e", "\U0001d16d"

_HEAD_ADVANCE, _ITALIC_HEAD_ADVANCE = 0.58, 0.75
_HEAD = (0.04, -0.28, 0.5, 0.4)
_STEM_THICKNESS = 0.055


class Sign(NamedTuple):
    glyph: int | str
    """A glyph of the music font, or a name in Bravura."""
    advance: float
    box: tuple[float, float, float, float]


SIGNS = {
    "♭": Sign(65, 0.47, (0.06, -1.04, 0.37, 1.0)),
    "♮": Sign(64, 0.44, (0.08, -1.04, 0.3, 1.1)),
    "♯": Sign(63, 0.56, (0.06, -1.04, 0.44, 1.1)),
    "𝄫": Sign("accidentalDoubleFlat", 0.8, (0.06, -1.04, 0.7, 1.0)),
    "𝄪": Sign(66, 0.62, (0.06, -0.7, 0.5, 0.5)),
    UNDERTIE: Sign("lyricsElision", 0.39, (-0.14, 0.1, 0.72, 0.25)),
    WHOLE_NOTE: Sign(41, 0.68, (0.04, -0.39, 0.58, 0.39)),
    VOID_HEAD: Sign(42, _HEAD_ADVANCE, _HEAD),
    BLACK_HEAD: Sign(43, _HEAD_ADVANCE, _HEAD),
    STEM: Sign(59, 0, (0, -1.14, _STEM_THICKNESS, 1.02)),
    FLAG: Sign("flag8thUp", 0, (0, -1.18, 0.36, 0.92)),
    DOT: Sign(44, 0, (0.1, -0.2, 0.17, 0.17)),
}
_WIDE_UNDERTIE = Sign("lyricsElision", 0.62, (-0.13, 0.1, 0.98, 0.28))


def sign(character: str, face: str) -> Sign:
    found = SIGNS[character]
    if character == UNDERTIE and face != "roman":
        return _WIDE_UNDERTIE
    if character in (VOID_HEAD, BLACK_HEAD) and face == "italic":
        return found._replace(advance=_ITALIC_HEAD_ADVANCE)
    return found


def sign_box(character: str, face: str, cap_height: int, scale: float = 1) -> Box:
    """Where the ink goes, in dots from the pen."""
    left, top, width, height = (nearest(share * cap_height * scale) for share in sign(character, face).box)
    if SIGNS[character].advance:
        return Box(left, top, max(width, 2), max(height, 2))
    head_advance = nearest(nearest(sign(BLACK_HEAD, face).advance * cap_height) * scale)
    head_right = sign_box(BLACK_HEAD, face, cap_height, scale).right - head_advance
    start = max(left, 1) if character == DOT else -max(1, nearest(_STEM_THICKNESS * cap_height * scale))
    return Box(head_right + start, top, max(width, 1), max(height, 1))
