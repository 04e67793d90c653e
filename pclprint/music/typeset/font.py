"""The music font's characters by name, and the measuring of groups of them."""

from collections.abc import Iterable
from functools import lru_cache
from typing import NamedTuple

from pclprint.fonts.boxes import MUSIC_CODES, glyph_box, nearest
from pclprint.music.ifile.records import Glyph

CUE = 128
"""Added to a clef, head, dot, ledger line, rest, stem, flag, accidental or bracket, it gives the small one."""

TREBLE_TOP, TREBLE_BOTTOM, C_CLEF, BASS_CLEF, CLEF_EIGHT = 33, 34, 35, 36, 234
COMMON_TIME, ALLA_BREVE, LARGE_ZERO = 37, 38, 71
BREVE, WHOLE_HEAD, HALF_HEAD, BLACK_HEAD, DOT, LEDGER_LINE = 40, 41, 42, 43, 44, 45
WHOLE_REST, HALF_REST, QUARTER_REST, EIGHTH_REST, ADDED_HOOK = 46, 47, 48, 49, 50

# The downward form of each of these is the next code.
EIGHTH_FLAG, SIXTEENTH_FLAG, ADDED_FLAG, STEM, SHORT_STEM, SLASHED_FLAG = 53, 55, 57, 59, 61, 179

SHARP, NATURAL, FLAT, DOUBLE_SHARP = 63, 64, 65, 66
ACCIDENTALS = {-2: (FLAT, FLAT), -1: (FLAT,), 0: (NATURAL,), 1: (SHARP,), 2: (DOUBLE_SHARP,)}
SQUARE_OPEN, SQUARE_CLOSE = 67, 68
LIGHT_BAR, HEAVY_BAR, SHORT_HEAVY_BAR, DOTTED_BAR = 82, 84, 85, 86
UPRIGHT, LINE = 89, 90
ACCENT, MARCATO_OVER, MARCATO_UNDER, STACCATO, WEDGE_OVER, WEDGE_UNDER, TENUTO, BREATH = range(93, 101)
FERMATA_OVER, FERMATA_UNDER, SEGNO, PEDAL, PEDAL_UP = 101, 102, 106, 114, 115
UP_BOW, DOWN_BOW, ARPEGGIO, HARMONIC, THUMB = 116, 117, 120, 123, 124
STROKE = 125
SMALL_ZERO, TUPLET_ZERO, TUPLET_COLON = 199, 221, 249
FIGURE_SHARP, FIGURE_NATURAL, FIGURE_FLAT, FIGURE_DASH = 213, 218, 219, 220
FIGURE_OPEN, FIGURE_CLOSE = 197, 198
TRILL, WAVE, MORDENT, SHAKE, TURN, EDITORIAL_TRILL = 236, 237, 238, 239, 242, 254
CROSS_HEAD, SMALL_CROSS_HEAD, MAXIMA, SQUARE_BREVE, SEMIBREVE, MINIM, BLACK_DIAMOND = range(1001, 1008)
REVERSED_C, MENSURAL_C, CUT_C, RINGS, MENSURAL_DOT, MENSURAL_TWO, MENSURAL_THREE, THREE_OVER_TWO = range(1011, 1019)

Glyphs = tuple[Glyph, ...]


class Extent(NamedTuple):
    """The edges of some ink, in dots."""

    left: int
    top: int
    right: int
    bottom: int


def dots(spaces: float, size: int) -> int:
    """A distance in staff spaces, in dots."""
    return nearest(spaces * size)


def height(position: int, size: int) -> int:
    """The y of a line or space. Positions count down from the top line, which is 0; the bottom line is 8."""
    return position * size // 2


@lru_cache(maxsize=4096)
def ink(code: int, size: int) -> Extent:
    if code not in MUSIC_CODES:
        return Extent(0, 0, 0, 0)
    box = glyph_box(code, size)
    return Extent(box.left, box.top, box.right, box.bottom)


def extent(glyphs: Iterable[Glyph], size: int) -> Extent:
    """Of the printed ones among some glyphs."""
    edges = [
        (dx + box.left, dy + box.top, dx + box.right, dy + box.bottom)
        for dx, dy, code, silent, _ in glyphs
        if not silent and (box := ink(code, size))
    ]
    if not edges:
        return Extent(0, 0, 0, 0)
    lefts, tops, rights, bottoms = zip(*edges, strict=True)
    return Extent(min(lefts), min(tops), max(rights), max(bottoms))


def moved(glyphs: Iterable[Glyph], dx: int, dy: int) -> Glyphs:
    return tuple([Glyph(x + dx, y + dy, code, silent, colour) for x, y, code, silent, colour in glyphs])


def row(codes: Iterable[int], size: int, gap: float = 0.1) -> Glyphs:
    """Characters side by side on one baseline, their ink starting at 0."""
    glyphs, x = [], 0
    for code in codes:
        box = ink(code, size)
        glyphs.append(Glyph(x - box.left, 0, code))
        x += box.right - box.left + dots(gap, size)
    return tuple(glyphs)


def centred(glyphs: Glyphs, x: int, y: int, size: int) -> Glyphs:
    """With the middle of their width at x."""
    box = extent(glyphs, size)
    return moved(glyphs, x - (box.left + box.right) // 2, y)


def numeral(number: int, zero: int, size: int) -> Glyphs:
    """A number in the series of digits that starts with `zero`."""
    return row([zero + int(digit) for digit in str(number)], size)
