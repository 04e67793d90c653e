"""The size of a movement's staves: small enough for a system to fit a page, or to save a page that is nearly empty."""

from collections.abc import Callable, Iterator, Sequence
from itertools import chain, islice
from typing import NamedTuple

from pclprint import limits
from pclprint.music.verovio.page import Frame
from pclprint.music.verovio.stacking import Band, filled, height_of, system_band
from pclprint.music.verovio.systems import Layouts, System

_MOST_PAGES = 6
"""A longer piece is not laid out again to save one."""
_NEARLY_EMPTY = 0.4
_LEAST_UNDER_TITLE = 0.7
"""The share of a page that a system is reduced to, sooner than leave the title on a page by itself."""
_SLACK = 0.98


class Room(NamedTuple):
    """The height for music, in dots."""

    first: int
    later: int


def sized_systems(
    layouts: Layouts,
    frames: Sequence[Frame],
    room: Room,
    before: Sequence[Band],
    after: Sequence[Band],
    tell_reduced: Callable[[int], None] | None,
    breaks: Sequence[int] = (),
) -> Iterator[System]:
    """The first frame is the one wanted. `before` and `after` stand over and under the movement."""
    frame, start = frames[0], 0
    under_title = room.first - sum(band.block.height + band.gap for band in before)
    if under_title < _LEAST_UNDER_TITLE * room.later:
        under_title = room.later
    while True:
        systems = layouts.systems(frame, breaks, start=start)
        batch = list(systems if layouts.is_short else islice(systems, 1))
        rooms = [room.later if at or start else under_title for at in range(len(batch))]
        share = min((it / system_band(system).block.height for it, system in zip(rooms, batch, strict=True)), default=1)
        if share >= 1 or frame.notesize <= limits.NOTESIZES[0]:
            if batch and layouts.is_short and frame is frames[0]:
                batch = _fewest_pages(batch, layouts, frames[1:], room, before, after)
            yield from batch
            for system in systems:
                share = room.later / system_band(system).block.height
                if share < 1 and frame.notesize > limits.NOTESIZES[0] and layouts.can_start_at(system.bars.start):
                    start = system.bars.start
                    break
                yield system
            else:
                break
        frame = frame._replace(
            notesize=max(min(int(frame.notesize * share * _SLACK + 0.5), frame.notesize - 1), limits.NOTESIZES[0])
        )
    if tell_reduced and frame.notesize < frames[0].notesize:
        tell_reduced(frame.notesize)


def _fewest_pages(
    systems: list[System],
    layouts: Layouts,
    frames: Sequence[Frame],
    room: Room,
    before: Sequence[Band],
    after: Sequence[Band],
) -> list[System]:
    def pages(systems: list[System]) -> list[list[Band]]:
        return list(filled(chain(before, map(system_band, systems), after), *room))

    usual = pages(systems)
    last = height_of(usual[-1]) / room.later
    if not 1 < len(usual) <= _MOST_PAGES or last > _NEARLY_EMPTY:
        return systems
    for frame in frames:
        # The room that music takes goes with the square of its size.
        if (len(usual) - 1 + last) * (frame.notesize / systems[0].frame.notesize) ** 2 > len(usual) - 1 + last / 2:
            continue
        if len(pages(smaller := list(layouts.systems(frame)))) < len(usual):
            return smaller
    return systems
