"""The part of the paper that music is set on."""

from typing import NamedTuple

from pclprint.music.draw.canvas import ORIGIN_X, ORIGIN_Y
from pclprint.options.paper import Media

SIDE_MARGIN = 190
TOP_MARGIN = 160
BOTTOM_MARGIN = 190
"""In dots, from the edges of the paper."""


class MusicArea(NamedTuple):
    """In a page file's coordinates."""

    left: int
    top: int
    width: int
    height: int


def music_area(media: Media) -> MusicArea:
    width, height = media.width - 2 * SIDE_MARGIN, media.height - TOP_MARGIN - BOTTOM_MARGIN
    return MusicArea(SIDE_MARGIN - ORIGIN_X, TOP_MARGIN - ORIGIN_Y, width, height)
