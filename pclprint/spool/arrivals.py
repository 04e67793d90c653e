"""When is a file in the hot folder complete? This module decides, from what it is told; it does no I/O.

Content cannot say: a copy that pauses between two pages reads as a whole, shorter piece. So the evidence is how the
file came. One that was renamed into place is whole at once. One that is written in place must be closed, and then
stay unchanged for a settling time, which grows with every sign that its writer comes and goes.
"""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from enum import Enum, auto
from pathlib import Path
from typing import NamedTuple

from pclprint.formats.inputs import is_clutter

MOVED_TOGETHER = 0.075
"""Seconds. Files moved in with no longer gap than this were dropped together, and are put in name order."""

WRITTEN_TOGETHER = 1.0

BURST_PATIENCE = 2.0
"""Seconds that a complete file waits at most for a burst of others to end."""

DOUBT_FACTOR = 2
LONGEST_FACTOR = 12
"""Times the settling time: the wait for a doubtful file, and the longest wait for one that no one is known to hold."""

_BACKDATED_SECONDS = 1.0

DOWNLOADING = (".tmp", ".temp", ".part", ".partial", ".filepart", ".crdownload", ".download", ".opdownload")


class Hint(Enum):
    """An event. It may be late or lost."""

    MOVED = auto()
    CREATED = auto()
    WRITTEN = auto()
    CLOSED = auto()


class Sighting(NamedTuple):
    """What one look at a file or a folder showed."""

    signature: int
    """Differs whenever the content may."""
    held: bool | None = None
    """Whether some process has it open for writing, where the system will say."""
    ragged: bool = False
    """It is empty, or stops in the middle of a line."""
    awaited: bool = False
    """It is a folder, and a page in it still has a temporary name."""
    age: float = 0
    """Seconds for which it is known to have been unchanged."""
    backdated: float = 0
    """Seconds by which its modification time was set back."""
    lacks_parts: bool = False
    """It is a folder, and its files' headers name parts that are not in it."""


@dataclass
class _Arrival:
    sighting: Sighting
    first_seen: float
    changed: float
    moved: bool = False
    writing: bool = False
    closings: int = 0
    longest_pause: float = 0

    @property
    def whole(self) -> bool:
        # `cp -p`, and `mv` from another disk, end by dating the copy to before it was begun.
        dated = self.sighting.backdated > self.changed - self.first_seen + _BACKDATED_SECONDS
        return self.moved or (dated and self.closings == 1 and not self.writing and not self.sighting.ragged)


def is_temporary(name: str) -> bool:
    return is_clutter(name) or name.lower().endswith(DOWNLOADING)


def name_order(path: Path) -> tuple[list[str | int], str]:
    """As file managers sort: without regard to case, and with 2 before 10."""
    parts = re.split(r"([0-9]+)", path.name.casefold())
    return [int(part) if index % 2 else part for index, part in enumerate(parts)], str(path)


class Arrivals:
    def __init__(self, settle_seconds: float) -> None:
        self._settle = settle_seconds
        self._known: dict[Path, _Arrival] = {}

    def update(self, now: float, sightings: Mapping[Path, Sighting], hints: Mapping[Path, Sequence[Hint]]) -> None:
        """Take in all that is in the folder, and the events that came before it was listed."""
        self._known = {path: self._see(now, self._known.get(path), seen) for path, seen in sightings.items()}
        for path in hints.keys() & self._known.keys():
            arrival = self._known[path]
            for hint in hints[path]:
                arrival.moved = hint is Hint.MOVED or (arrival.moved and hint is Hint.CLOSED)
                arrival.writing = hint is Hint.WRITTEN
                arrival.closings += hint is Hint.CLOSED
                if hint is not Hint.WRITTEN:  # which comes late, as it wakes no one; the signature shows it
                    arrival.changed = now

    def complete(self, now: float) -> list[Path]:
        """What may be taken now, in the order in which it should print."""
        ready = [path for due, path in self._schedule() if due <= now]
        return sorted(ready, key=name_order)

    def next_due(self) -> float | None:
        """When something will be complete, if nothing changes."""
        return min((due for due, _ in self._schedule()), default=None)

    def forget(self, path: Path) -> None:
        """Whatever is next seen under this name is another file."""
        self._known.pop(path, None)

    def postpone(self, path: Path, now: float) -> None:
        """It could not be taken. Offer it again after the longest wait."""
        sighting = self._known[path].sighting
        self._known[path] = _Arrival(sighting, now, now, longest_pause=self._settle * LONGEST_FACTOR)

    def _see(self, now: float, arrival: _Arrival | None, sighting: Sighting) -> _Arrival:
        if arrival is None:
            arrival = _Arrival(sighting, first_seen=now, changed=now - sighting.age)
        elif sighting.signature != arrival.sighting.signature:
            arrival.longest_pause = max(arrival.longest_pause, now - max(arrival.changed, arrival.first_seen))
            arrival.changed, arrival.moved = now, False
        if sighting.held:
            arrival.changed = now
        arrival.sighting = sighting
        return arrival

    def _schedule(self) -> Iterator[tuple[float, Path]]:
        """When each file may be taken: once it is complete, and so are those dropped with it."""
        for whole, gap in ((True, MOVED_TOGETHER), (False, min(WRITTEN_TOGETHER, self._settle))):
            free = [item for item in self._known.items() if item[1].whole == whole and not item[1].sighting.held]
            patience = BURST_PATIENCE if whole else max(BURST_PATIENCE, self._settle * DOUBT_FACTOR)
            for burst in _bursts(free, gap):
                dues = {path: arrival.changed + self._wait(arrival) for path, arrival in burst}
                together = min(max(dues.values()), min(dues.values()) + patience)
                yield from ((max(due, together), path) for path, due in dues.items())

    def _wait(self, arrival: _Arrival) -> float:
        longest = self._settle * LONGEST_FACTOR
        if arrival.sighting.lacks_parts:
            return longest  # not for ever: its owner may want only these
        if arrival.whole:
            return MOVED_TOGETHER
        if arrival.sighting.awaited or (arrival.writing and arrival.sighting.held is None):
            return longest  # not for ever, because a name may be a leftover, and an event may be lost
        doubtful = arrival.sighting.ragged or arrival.closings > 1
        wait = max(self._settle * (DOUBT_FACTOR if doubtful else 1), arrival.longest_pause * DOUBT_FACTOR)
        return min(wait, longest)


def _bursts(arrivals: list[tuple[Path, _Arrival]], gap: float) -> Iterator[list[tuple[Path, _Arrival]]]:
    burst: list[tuple[Path, _Arrival]] = []
    for path, arrival in sorted(arrivals, key=lambda item: item[1].changed):
        if burst and arrival.changed - burst[-1][1].changed > gap:
            yield burst
            burst = []
        burst.append((path, arrival))
    if burst:
        yield burst
