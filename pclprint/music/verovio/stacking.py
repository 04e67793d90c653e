"""Filling pages with systems and headings."""

from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from pclprint.music.verovio.block import Block
from pclprint.music.verovio.systems import System
from pclprint.sheet import Bookmark, Sheet

# In staff spaces.
_CLEARANCE = 2.5
"""The least room that a system takes beyond its outer lines."""
_VEROVIOS_CLEARANCE = 3.01
_GAP, _GAP_OF_SCORE = 1.0, 2.0
_MOST_STRETCH, _LAST_PAGE_STRETCH = 7, 3
_TALLEST_STAFF = 6


class Band(NamedTuple):
    """A block as it is stacked. Its measures are in dots."""

    block: Block
    gap: int
    """The least room over it, unless it heads a page."""
    stretches: bool = False
    """The gap grows to fill the page."""
    leads: bool = False
    """It is a heading, and must not end a page."""
    bookmark: Bookmark | None = None


def system_band(system: System, drawn: Block | None = None, scale: float = 1) -> Band:
    """Until it is drawn, Verovio's measures stand for its own."""
    space = system.frame.notesize
    clearance = round(_CLEARANCE * space)
    if drawn is None:
        above, below = (it if it > _VEROVIOS_CLEARANCE * space else clearance for it in (system.above, system.below))
        block = Block(Sheet([], []), -round(above), round(system.staves + below))
    else:
        rules = drawn.marks.rules
        widest = max((rule.width for rule in rules), default=0)
        lines = [round(rule.y / scale) for rule in rules if rule.width >= widest - scale] or [drawn.top + clearance]
        block = drawn._replace(
            top=min(drawn.top, min(lines) - clearance), bottom=max(drawn.bottom, max(lines) + clearance)
        )
    return Band(
        block, round(space * (_GAP_OF_SCORE if system.staves > _TALLEST_STAFF * space else _GAP)), stretches=True
    )


def height_of(bands: Sequence[Band]) -> int:
    return sum(band.block.height + band.gap for band in bands) - sum(band.gap for band in bands[:1])


def filled(bands: Iterable[Band], first_room: int, room: int) -> Iterator[list[Band]]:
    """As many as fit on each page."""
    page: list[Band] = []
    left = first_room
    for band in bands:
        if page and height_of([*page, band]) > left:
            cut = next((at for at in range(len(page), 0, -1) if not page[at - 1].leads), len(page))
            cut = cut if height_of([*page[cut:], band]) <= room else len(page)
            yield page[:cut]
            page, left = page[cut:], room
        page.append(band)
    if page:
        yield page


def placed(bands: Sequence[Band], top: int, room: int, space: int, *, is_last: bool) -> list[tuple[int, Block]]:
    """Each block with the height of its top."""
    stretching = [at for at, band in enumerate(bands) if at and band.stretches and not bands[at - 1].leads]
    extra = (room - height_of(bands)) / max(len(stretching), 1)
    extra = min(extra, space * (_LAST_PAGE_STRETCH if is_last else _MOST_STRETCH))
    result, y = [], float(top)
    for at, band in enumerate(bands):
        y += (band.gap if at else 0) + (extra if at in stretching else 0)
        result.append((round(y), band.block))
        y += band.block.height
    return result
