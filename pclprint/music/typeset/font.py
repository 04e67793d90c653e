"""Measuring and arranging the music font's glyphs."""

from collections.abc import Iterable
from functools import lru_cache
from typing import NamedTuple

from pclprint.fonts.boxes import MUSIC_CODES, glyph_box, nearest
from pclprint.music.codes import DOUBLE_SHARP, FLAT, NATURAL, SHARP
from pclprint.music.ifile.records import Glyph

ACCIDENTALS = {-2: (FLAT, FLAT), -1: (FLAT,), 0: (NATURAL,), 1: (SHARP,), 2: (DOUBLE_SHARP,)}
"""The glyphs for each alteration."""

Glyphs = tuple[Glyph, ...]


class Extent(NamedTuple):
    """The edges of some ink, in dots."""

    left: int
    top: int
    right: int
    bottom: int


@lru_cache(maxsize=4096)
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
