"""Clefs, key signatures and metres."""

from functools import lru_cache

from pclprint.music import codes
from pclprint.music.ifile.records import Glyph
from pclprint.music.musedata.model import FLATS, PERCUSSION, SHARPS
from pclprint.music.typeset import font
from pclprint.music.typeset.font import Glyphs, dots, height

TREBLE, BASS = 4, 22
MIDDLE_LINE = 4

KEY_GAP = 0.1
CANCELLATION_GAP = 0.5
NATURAL_GAP = 0.25
OCTAVE_MARK_GAP = 0.05

_CLEF_DEGREES = (32, 28, 24)  # G4, C4 and F3
_OCTAVE_SHIFTS = (0, -7, 7)

# For each position of the note C, less whole octaves: the highest position that a sharp takes, and a flat.
_HIGHEST = {3: (-1, 1), 5: (1, 3), 4: (0, 2), 2: (0, 0), 1: (2, 2), 6: (0, 0), 0: (1, 1)}

_CIRCLE = ((0, 0, codes.REVERSED_C), (0, 0, codes.MENSURAL_C))
_DOT = codes.MENSURAL_DOT
_MENSURAL: dict[int, tuple[tuple[float, float, int], ...]] = {
    11: _CIRCLE,
    12: (*_CIRCLE, (0, -0.36, _DOT), (0, 0.36, _DOT)),
    21: (*_CIRCLE, (0, 0, _DOT)),
    22: (*_CIRCLE, (-0.36, -0.29, _DOT), (0.36, -0.29, _DOT), (0, 0.36, _DOT)),
    31: ((0, 0, codes.MENSURAL_C),),
    41: ((0, 0, codes.MENSURAL_C), (0, 0, _DOT)),
    51: ((0, 0, codes.REVERSED_C),),
    61: ((0, 0, codes.CUT_C),),
    71: ((0, 0, codes.MENSURAL_C), (2.15, 0, codes.MENSURAL_TWO)),
    81: (*_CIRCLE, (2.4, 0, codes.MENSURAL_TWO)),
    91: ((0, 0, codes.REVERSED_C), (0, 0, codes.CUT_C)),
    101: ((0, 0, codes.CUT_C), (2.15, 0, codes.MENSURAL_THREE)),
    102: ((0, 0, codes.MENSURAL_THREE),),
    103: ((0, 0, codes.THREE_OVER_TWO),),
    111: ((0, 0, codes.CUT_C), (2.15, 0, codes.MENSURAL_TWO)),
    112: ((0, 0, codes.MENSURAL_TWO),),
    121: ((0, 0, codes.RINGS),),
}


def top_degree(clef: int) -> int:
    """The diatonic degree, counted from C0, of the note on the top line."""
    if clef == PERCUSSION:
        clef = TREBLE
    sign, line = divmod(clef, 10)
    return _CLEF_DEGREES[sign % 3] + _OCTAVE_SHIFTS[sign // 3 % 3] + 2 * (line - 1)


@lru_cache(maxsize=256)
def clef_glyphs(code: int, size: int, small: bool = False) -> tuple[int, Glyphs]:
    """The y of a clef's object, and its glyphs. A staff of one line has none."""
    if code == PERCUSSION:
        return height(MIDDLE_LINE, size), ()
    sign, line = divmod(code, 10)
    numbers = ((codes.TREBLE_TOP, codes.TREBLE_BOTTOM), (codes.C_CLEF,), (codes.BASS_CLEF,))[sign % 3]
    glyphs = tuple([Glyph(0, 0, part + codes.CUE * small) for part in numbers])
    if octave := _OCTAVE_SHIFTS[sign // 3 % 3]:
        box, eight, gap = font.extent(glyphs, size), font.ink(codes.CLEF_EIGHT, size), dots(OCTAVE_MARK_GAP, size)
        y = box.top - gap - eight.bottom if octave > 0 else box.bottom + gap - eight.top
        glyphs += font.centred((Glyph(0, 0, codes.CLEF_EIGHT),), (box.left + box.right) // 2, y, size)
    return (line - 1) * size, glyphs


@lru_cache(maxsize=256)
def key_glyphs(key: int, clef: int, size: int, before: int = 0, bracketed: int = 0) -> Glyphs:
    """From the top line. Naturals cancel the key `before`; the last `bracketed` signs are editorial."""
    if clef == PERCUSSION:
        return ()
    glyphs, x = [], 0

    def add(code: int, position: int, gap: float) -> None:
        nonlocal x
        glyphs.append(Glyph(x, height(position, size), code))
        x += font.ink(code, size).right + dots(gap, size)

    for position in _key_positions(before, clef)[abs(key) if key * before > 0 else 0 :]:
        add(codes.NATURAL, position, NATURAL_GAP)
    x += dots(CANCELLATION_GAP, size) if glyphs else 0
    for index, position in enumerate(_key_positions(key, clef)):
        editorial = index >= abs(key) - bracketed
        if editorial:
            add(codes.SQUARE_OPEN, position, KEY_GAP)
        add(codes.SHARP if key > 0 else codes.FLAT, position, KEY_GAP)
        if editorial:
            add(codes.SQUARE_CLOSE, position, KEY_GAP)
    return tuple(glyphs)


def _key_positions(key: int, clef: int) -> list[int]:
    top = top_degree(clef)
    highest = _HIGHEST[top % 7][key < 0]
    return [highest + (top - letter - highest) % 7 for letter in (SHARPS[:key] if key > 0 else FLATS[:-key])]


@lru_cache(maxsize=256)
def metre_glyphs(metre: tuple[int, int], size: int) -> Glyphs:
    """A time signature or mensural sign, from the top line."""
    count, unit = metre
    if metre in ((1, 1), (0, 0)):
        code = codes.COMMON_TIME if count else codes.ALLA_BREVE
        return (Glyph(0, 3 * size, code),)
    if not unit and count in _MENSURAL:
        return tuple([Glyph(dots(x, size), 2 * size + dots(y, size), code) for x, y, code in _MENSURAL[count]])
    if not unit:
        return font.moved(font.numeral(count, codes.LARGE_ZERO, size), 0, 3 * size)
    upper, lower = (font.numeral(number, codes.LARGE_ZERO, size) for number in metre)
    middle = max(font.extent(upper, size).right, font.extent(lower, size).right) // 2
    return font.centred(upper, middle, 2 * size, size) + font.centred(lower, middle, 4 * size, size)
