"""The part of the paper that music is set on."""

from typing import NamedTuple

from pclprint.music.draw.canvas import ORIGIN_X, ORIGIN_Y
from pclprint.options.paper import Media

# In dots, from the edges of the paper.
SIDE_MARGIN, NARROWEST_SIDE_MARGIN = 190, 115
TOP_MARGIN = 160
BOTTOM_MARGIN = 190

SIDE_SHARE = 0.08
"""Of a small page's width."""
SMALL_PAGE = 1900
"""In dots. A page with a shorter side, such as A5, has smaller staves and lettering."""


class MusicArea(NamedTuple):
    """In a page file's coordinates."""

    left: int
    top: int
    width: int
    height: int
    small: bool


def is_small(page: Media) -> bool:
    return min(page.width, page.height) < SMALL_PAGE


def music_area(page: Media) -> MusicArea:
    side = max(min(SIDE_MARGIN, round(SIDE_SHARE * page.width)), NARROWEST_SIDE_MARGIN)
    width, height = page.width - 2 * side, page.height - TOP_MARGIN - BOTTOM_MARGIN
    return MusicArea(side - ORIGIN_X, TOP_MARGIN - ORIGIN_Y, width, height, is_small(page))
