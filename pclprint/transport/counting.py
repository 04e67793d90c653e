"""From a printer's count of pages to the sides of a job. No I/O.

Printers count in several *ways*, and do not say which. In a one-sided job without blank pages all agree. In any other,
a `Tally` keeps the ways that are still possible, and a job is resumed only where they all lead to the same sheet.
"""

from bisect import bisect_right
from enum import StrEnum
from functools import lru_cache
from itertools import accumulate, pairwise
from typing import NamedTuple, Self

from pclprint.pcl.prepared import PreparedJob


class Way(StrEnum):
    SIDES = "sides"
    """Every side, even a blank back that the job passes over."""
    SENT_SIDES = "sent-sides"
    INKED_SIDES = "inked-sides"
    SHEETS = "sheets"
    INKED_SHEETS = "inked-sheets"


class Sides(NamedTuple):
    """Of a job. They are numbered from 1."""

    total: int
    duplex: bool = False
    blank: tuple[int, ...] = ()
    skipped: tuple[int, ...] = ()
    """Blank backs that are not sent."""

    @classmethod
    def of(cls, job: PreparedJob) -> Self:
        skipped = tuple(side for side, (before, end) in enumerate(pairwise(job.page_ends), 2) if before == end)
        return cls(len(job.page_ends), job.duplex, tuple(job.blank_sides), skipped)

    @property
    def are_plain(self) -> bool:
        """Whether every printer counts them alike."""
        return not (self.duplex or self.blank or self.skipped)

    def counted(self, way: Way, sides: int) -> int:
        """What a printer has counted once this many sides are out."""
        return _counts(self, way)[min(sides, self.total)]

    def reached(self, way: Way, count: int) -> int:
        """How many sides are out when it has counted so many."""
        sides = bisect_right(_counts(self, way), count) - 1 if count > 0 else 0
        return sides + (sides + 1 in self.skipped)

    def whole_sheets(self, sides: int) -> int:
        return sides - sides % 2 if self.duplex and sides < self.total else sides


@lru_cache(maxsize=32)
def _counts(sides: Sides, way: Way) -> tuple[int, ...]:
    faces = 2 if sides.duplex and way in (Way.SHEETS, Way.INKED_SHEETS) else 1
    uncounted = {*sides.blank, *sides.skipped} if way in (Way.INKED_SIDES, Way.INKED_SHEETS) else set()
    if way is Way.SENT_SIDES:
        uncounted = set(sides.skipped)

    def counts(side: int) -> bool:
        faces_of_sheet = range(side, min(side + faces, sides.total + 1))
        return (side - 1) % faces == 0 and not uncounted.issuperset(faces_of_sheet)

    return tuple(accumulate(map(counts, range(1, sides.total + 1)), initial=0))


class Tally(NamedTuple):
    sides: Sides
    ways: tuple[Way, ...] = tuple(Way)
    """Those that the printer may be counting in. Never empty."""
    reported: int = 0
    """Its last count for this job."""

    def bounds(self, count: int) -> tuple[int, int]:
        """The fewest and the most sides that this count can mean."""
        sides = [self.sides.reached(way, count) for way in self.ways]
        return min(sides), max(sides)

    def counts(self, sides: int) -> set[int]:
        return {self.sides.counted(way, sides) for way in self.ways}

    def heard(self, count: int, sides_sent: int) -> Self:
        """A printer cannot have counted more than it was sent. If no way that was expected fits, all are tried."""
        fitting = [way for way in Way if count <= self.sides.counted(way, sides_sent)] or [Way.SIDES]
        return self._replace(ways=tuple(way for way in self.ways if way in fitting) or tuple(fitting), reported=count)

    def exactly(self, sides_out: int) -> Self:
        """The last count is known to stand for this many sides."""
        ways = tuple(way for way in self.ways if self.sides.counted(way, sides_out) == self.reported)
        return self._replace(ways=ways or self.ways)

    def could_be_all(self, count: int) -> bool:
        """Whether a job that ends with this count may be complete. Being wrong here would have it printed twice."""
        total = self.sides.total
        return count >= total or any(count == self.sides.counted(way, total) for way in self.ways)

    def dump(self) -> list[object]:
        return [self.sides, self.ways, self.reported]

    @classmethod
    def load(cls, stored: list) -> Self:  # type: ignore[type-arg]
        (total, duplex, blank, skipped), ways, reported = stored
        return cls(Sides(total, duplex, tuple(blank), tuple(skipped)), tuple(map(Way, ways)), reported)
