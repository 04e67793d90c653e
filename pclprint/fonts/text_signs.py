"""Unicode's musical signs, as glyphs of the music font that are sized and raised to stand in a line of text."""

import re

from pclprint.fonts import smufl
from pclprint.fonts.glyphs import Cluster, Glyph
from pclprint.fonts.signs import BLACK_HEAD, DOT, STEM, UNDERTIE, VOID_HEAD, WHOLE_NOTE

SLASH, BACKSLASH = "\u0338", "\u20e5"
"""These combine with the figure before them."""

_FONT = "Bravura"
_SIDE_BEARING = 0.05
_FLAGS = "".join(map(chr, range(0x1D16E, 0x1D173)))
_QUARTER_NOTE = 0xECA5
_NOTE = (1.15, 0.13)
_FIGURE = (2.65, 0.0)
_FIGURE_ON_A_STAFF = 1.5
"""Makes the music font's figures as high as the plain ones that Verovio sets beside them."""
_DYNAMIC_IN_TEXT = 1.7

# The SMuFL code, the size, and the rise in ems.
_SIGNS = {
    "♭": (0xE260, 1.2, 0.2),
    "♮": (0xE261, 1.2, 0.35),
    "♯": (0xE262, 1.2, 0.35),
    "𝄪": (0xE263, 1.2, 0.3),
    "𝄫": (0xE264, 1.2, 0.2),
    "𝄋": (0xE047, 1.0, 0.0),
    "𝄌": (0xE048, 0.9, 0.1),
    "𝄉": (0xE045, 1.4, 0.0),
    "𝄊": (0xE046, 1.4, 0.0),
    "𝄐": (0xE4C0, 1.4, 0.1),
    "𝄑": (0xE4C1, 1.4, 0.5),
    "𝄒": (0xE4CE, 1.4, 0.4),
    "𝄓": (0xE4D1, 1.4, 0.0),
    "𝄎": (0xE500, 1.2, 0.3),
    "𝄞": (0xE050, 0.7, 0.2),
    "𝄡": (0xE05C, 0.8, 0.35),
    "𝄢": (0xE062, 0.9, 0.5),
    "𝄴": (0xE08A, 1.3, 0.33),
    "𝄵": (0xE08B, 1.3, 0.33),
    "𝆮": (0xE650, 1.3, 0.0),
    "𝆯": (0xE655, 1.3, 0.0),
    "𝆏": (0xE520, 1.7, 0.0),
    "𝆐": (0xE521, 1.7, 0.0),
    "𝆑": (0xE522, 1.7, 0.0),
    "𝆌": (0xE523, 1.7, 0.0),
    "𝆍": (0xE524, 1.7, 0.0),
    "𝆎": (0xE525, 1.7, 0.0),
    "𝆖": (0xE566, 1.5, 0.0),
    "𝆗": (0xE567, 1.5, 0.1),
    UNDERTIE: (0xE551, 1.2, 0.0),
    "\U0001d15c": (0xECA0, *_NOTE),
    WHOLE_NOTE: (0xECA2, *_NOTE),
    VOID_HEAD: (0xE0A3, *_NOTE),
    BLACK_HEAD: (0xE0A4, *_NOTE),
    VOID_HEAD + STEM: (0xECA3, *_NOTE),
    BLACK_HEAD + STEM: (_QUARTER_NOTE, *_NOTE),
    "♩": (_QUARTER_NOTE, *_NOTE),
    "♪": (_QUARTER_NOTE + 2, *_NOTE),
    DOT: (0xECB7, *_NOTE),
    "2" + SLASH: (0xEA53, *_FIGURE),
    "4" + SLASH: (0xEA56, *_FIGURE),
    "5" + SLASH: (0xEA5A, *_FIGURE),
    "6" + SLASH: (0xEA5C, *_FIGURE),
    "7" + SLASH: (0xEA5F, *_FIGURE),
    "9" + SLASH: (0xEA62, *_FIGURE),
    "2" + BACKSLASH: (0xEA53, *_FIGURE),
    "4" + BACKSLASH: (0xEA56, *_FIGURE),
    "5" + BACKSLASH: (0xEA59, *_FIGURE),
    "6" + BACKSLASH: (0xEA5C, *_FIGURE),
    "7" + BACKSLASH: (0xEA5E, *_FIGURE),
    "9" + BACKSLASH: (0xEA62, *_FIGURE),
}
_SIGNS |= {BLACK_HEAD + STEM + flag: (_QUARTER_NOTE + 2 * n, *_NOTE) for n, flag in enumerate(_FLAGS, 1)}
_SIGNS |= {chr(0x1D13B + n): (0xE4E3 + n, 1.1, 0.35) for n in range(8)}  # Rests, from the whole one down.

PATTERN = "|".join(map(re.escape, sorted(_SIGNS, key=len, reverse=True)))

# SMuFL's glyphs for text that Verovio's fonts leave out: the accidentals of chord symbols, and a chord's quality.
SPELLED = dict(zip("\ued60\ued61\ued62\ued63\ued64\ue870\ue871\ue872\ue873\ue874", "♭♮♯𝄪𝄫°ø+∆-", strict=True))

# In a font made for text these are larger, or stand higher, than on a staff.
_IN_TEXT_FONTS = {chr(code): text for text, (code, *_) in _SIGNS.items() if text != DOT and text[0] > "9"}
_FIGURES = {*range(0xEA50, 0xEA63), 0xEA6F, 0xECC0, 0xECC1, 0xECC2}
_DYNAMICS, _NOTES = range(0xE520, 0xE54A), (range(0xE1D0, 0xE1E8), range(0xECA0, 0xECB8))


def sign(text: str) -> Cluster | None:
    return _sized(_FONT, *_SIGNS[text]) if text in _SIGNS else None


def smufl_glyph(character: str, family: str) -> Cluster | None:
    """A glyph by its own code. If a music font was asked for, it is that font's, at the size of the text."""
    code = ord(character)
    font = next((font for font in (family, *smufl.FONTS) if font in smufl.FONTS and code in smufl.advances(font)), "")
    if not font:
        return None
    if family in smufl.FONTS or code in _DYNAMICS:
        size = _FIGURE_ON_A_STAFF if code in _FIGURES else 1 if family in smufl.FONTS else _DYNAMIC_IN_TEXT
        return Cluster(smufl.advances(font)[code] * size, (Glyph(font, code, across=size, down=size),))
    if code in _FIGURES:
        return _sized(font, code, *_FIGURE)
    if character in _IN_TEXT_FONTS:
        return sign(_IN_TEXT_FONTS[character])
    return _sized(font, code, *(_NOTE if any(code in notes for notes in _NOTES) else (1, 0)))


def _sized(font: str, code: int, size: float, rise: float) -> Cluster:
    glyph = Glyph(font, code, _SIDE_BEARING, -rise, size, size)
    return Cluster(smufl.advances(font)[code] * size + 2 * _SIDE_BEARING, (glyph,))
