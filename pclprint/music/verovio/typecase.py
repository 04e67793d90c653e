"""Which glyph prints for a character of Verovio's text, and how wide it is.

Verovio measures all text in Times, whose widths Liberation Serif shares, so that stands in for every family.
"""

import re
import unicodedata
from functools import cache, lru_cache
from typing import NamedTuple

from pclprint.fonts import data, faces, letters
from pclprint.music.verovio.figures import Matrix

_MUSIC_FONTS = ("Bravura", "Leipzig", "Leland", "Petaluma", "Gootville")
_MUSIC_UNITS_PER_EM = 1000

# Unicode's musical signs, as SMuFL glyphs made to stand in a line of text: code, size, and rise in ems.
_SIGNS = {
    "♭": (0xE260, 1.2, 0.2),
    "♮": (0xE261, 1.2, 0.35),
    "♯": (0xE262, 1.2, 0.35),
    "𝄪": (0xE263, 1.2, 0.3),
    "𝄫": (0xE264, 1.2, 0.2),
    "♩": (0xECA5, 1.0, 0.1),
    "𝄋": (0xE047, 1.0, 0.0),
    "𝄌": (0xE048, 0.9, 0.1),
    "𝄐": (0xE4C0, 1.4, 0.1),
    "‿": (0xE551, 1.2, 0.0),
}
_SIDE_BEARING = 0.05
_STAND_INS = {"\u02bc": "\u2019", "\u02bb": "\u2018", "\u201f": "\u201c", "\u25b3": "\u2206"}


class Sort(NamedTuple):
    """A letter of a face, or else the path of a music glyph. The advance is in ems, and the matrix leads to them."""

    advance: float
    face: str = ""
    character: str = ""
    path: str = ""
    matrix: Matrix = Matrix()


@lru_cache(maxsize=4096)
def sorts(character: str, face: str, family: str) -> tuple[Sort, ...] | None:
    """What prints for one character, or None if the fonts lack it."""
    if unicodedata.category(character) == "Cf":  # Soft hyphens, joiners and marks of direction have no ink.
        return ()
    if family in _MUSIC_FONTS or unicodedata.category(character) == "Co":
        for font in (family, *_MUSIC_FONTS):
            if font in _MUSIC_FONTS and ord(character) in _music_advances(font):
                return (_music_sort(font, ord(character)),)
    if character in _SIGNS:
        code, size, rise = _SIGNS[character]
        sort = _music_sort("Bravura", code)
        matrix = Matrix(size, 0, 0, size, _SIDE_BEARING, -rise).after(sort.matrix)
        return (sort._replace(advance=sort.advance * size + 2 * _SIDE_BEARING, matrix=matrix),)
    widths = letters.widths(face)
    for spelled in character, _STAND_INS.get(character) or unicodedata.normalize("NFKC", character):
        if all(letter in widths for letter in spelled):
            return tuple(Sort(widths[letter] / faces.UNITS_PER_EM, face, letter) for letter in spelled)
    return None


def replacement(face: str) -> tuple[Sort, ...]:
    return sorts(letters.REPLACEMENT, face, "") or ()


def _music_sort(font: str, code: int) -> Sort:
    svg = data.read(data.verovio_folder() / font / f"{code:04X}.xml").decode()
    unit = 1 / _MUSIC_UNITS_PER_EM
    path = " ".join(re.findall(r' d="([^"]*)"', svg))
    return Sort(_music_advances(font)[code] * unit, character=" ", path=path, matrix=Matrix(a=unit, d=-unit))


@cache
def _music_advances(font: str) -> dict[int, float]:
    index = data.read(data.verovio_folder() / f"{font}.xml").decode()
    return {int(code, 16): float(width) for code, width in re.findall(r'<g c="(\w+)"[^>]* h-a-x="([\d.]+)"', index)}
