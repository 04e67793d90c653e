"""Verovio's music fonts, whose glyphs have the codes of SMuFL, the Standard Music Font Layout."""

import re
from functools import cache

from pclprint.fonts import data

FONTS = ("Bravura", "Leipzig", "Leland", "Petaluma", "Gootville")
UNITS_PER_EM = 1000
"""An em is the height of a staff."""


@cache
def _index(font: str) -> str:
    return data.read(data.verovio_folder() / f"{font}.xml").decode()


@cache
def advances(font: str) -> dict[int, float]:
    """Of every glyph, in ems."""
    found = re.findall(r'<g c="(\w+)"[^>]* h-a-x="([\d.]+)"', _index(font))
    return {int(code, 16): float(width) / UNITS_PER_EM for code, width in found}


def code_named(font: str, name: str) -> int | None:
    index = _index(font)
    end = index.find(f' n="{name}"')
    return None if end < 0 else int(index[index.rindex('<g c="', 0, end) : end].split('"')[1], 16)


def path(font: str, code: int) -> str:
    """A glyph as SVG path data, with y growing upwards."""
    svg = data.read(data.verovio_folder() / font / f"{code:04X}.xml").decode()
    return " ".join(re.findall(r' d="([^"]*)"', svg))
