"""Greys to dots.

A screen would break up the grey fringes of notes and letters, and a threshold would lose both tints and any line
thinner than half a dot. So each dot is judged by its neighbours. The darkest row or column of a thin line on light
paper is black; a dot between ink and paper goes to the nearer; the rest is screened, in clusters, which toner holds
better than single dots.
"""

import math
from functools import cache, lru_cache

from PIL import Image, ImageChops

_WHITE = 255
_PAPER = 246  # and lighter: no tint
_SOLID = 20  # and darker: no white specks
_LIGHT = 176  # and lighter: what a line or an edge stands out from
_DARK = 80  # and darker: ink
_MIDDLE = 128
_FAINTEST_LINE = 28  # darker than the paper on both sides: a ninth of a dot
_LINE_SPANS = 2, 3  # dots from a thin line's middle to the paper
_TILE = 8
_BAND = 32 * _TILE


def halftoned(greys: Image.Image) -> bytes:
    """The rows of a mode L image, each filled out to whole bytes, with 1 for ink."""
    bands = []
    for top in range(0, greys.height, _BAND):
        bottom = min(top + _BAND, greys.height)
        above = min(top, _TILE)
        band = greys.crop((0, top - above, greys.width, min(bottom + _TILE, greys.height)))
        ink = _ink(band) if any(band.histogram()[1:_WHITE]) else ImageChops.invert(band)
        rows = ink.crop((0, above, greys.width, above + bottom - top))
        bands.append(rows.convert("1", dither=Image.Dither.NONE).tobytes())
    return b"".join(bands)


def _ink(greys: Image.Image) -> Image.Image:
    """A mask: 255 where there is to be ink, and 0 elsewhere, as are all the masks here."""
    lines = ImageChops.lighter(_thin_lines(greys, 0, 1), _thin_lines(greys, 1, 0))
    sharp = ImageChops.subtract(greys, lines)
    at_edge = ImageChops.darker(_near(_between(sharp, 0, _DARK)), _near(_between(sharp, _LIGHT, _WHITE)))
    screened = _between(ImageChops.subtract(_screen(greys.size), sharp), 1, _WHITE)
    return Image.composite(_between(sharp, 0, _MIDDLE), screened, at_edge)


def _thin_lines(greys: Image.Image, dx: int, dy: int) -> Image.Image:
    """The dots that are darkest across a line. Of two that are equal, one is taken."""

    def shifted(steps: int) -> Image.Image:
        return ImageChops.offset(greys, dx * steps, dy * steps)

    paper = ImageChops.darker(*[ImageChops.lighter(*[shifted(side * it) for it in _LINE_SPANS]) for side in (1, -1)])
    stands_out = _between(ImageChops.subtract(paper, greys), _FAINTEST_LINE, _WHITE)
    darkest = ImageChops.darker(
        _between(ImageChops.subtract(shifted(1), greys), 1, _WHITE),
        _between(ImageChops.subtract(greys, shifted(-1)), 0, 0),
    )
    return ImageChops.darker(ImageChops.darker(stands_out, darkest), _between(paper, _LIGHT, _WHITE))


def _near(mask: Image.Image) -> Image.Image:
    """Two dots each way, since a scan's edges are soft."""
    for dx, dy in [(0, 1), (1, 0)] * 2:
        mask = ImageChops.lighter(
            mask, ImageChops.lighter(ImageChops.offset(mask, dx, dy), ImageChops.offset(mask, -dx, -dy))
        )
    return mask


def _between(greys: Image.Image, darkest: int, lightest: int) -> Image.Image:
    return greys.point([0] * darkest + [_WHITE] * (lightest + 1 - darkest) + [0] * (_WHITE - lightest))


@lru_cache(maxsize=4)
def _screen(size: tuple[int, int]) -> Image.Image:
    """For each dot, the grey below which it is inked."""
    width, height = size
    rows = [(row * (width // _TILE + 1))[:width] for row in _thresholds()]
    return Image.frombytes("L", size, b"".join(rows[y % _TILE] for y in range(height)))


@cache
def _thresholds() -> list[bytes]:
    """Two round clusters to a tile, at 45 degrees: 53 lines to the inch at 300 dpi, and 106 at 600."""

    def nearness(dot: tuple[int, int]) -> float:
        x, y = (2 * math.pi * (it + 0.5) / _TILE for it in dot)
        return round(math.cos(x) * math.cos(y), 6)

    dots = sorted(((x, y) for x in range(_TILE) for y in range(_TILE)), key=nearness)
    levels = {
        dot: min(max(round((rank + 0.5) * _WHITE / len(dots)), _SOLID + 1), _PAPER) for rank, dot in enumerate(dots)
    }
    return [bytes(levels[x, y] for x in range(_TILE)) for y in range(_TILE)]
