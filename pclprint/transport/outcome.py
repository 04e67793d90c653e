"""What became of a job, and what is reported on the way. A page is a side: a duplex sheet is two."""

from collections.abc import Callable
from enum import StrEnum
from pathlib import Path
from typing import NamedTuple, Protocol

from pclprint.errors import Problem
from pclprint.transport.counting import Sides, Tally, Way


class Result(StrEnum):
    CONFIRMED = "confirmed"
    """The printer said that the last page came out, or the job is safely on disk."""
    SENT = "sent"
    """Every byte was taken, by a printer that does not say what it prints."""
    FAILED = "failed"
    """Stopped on the way, by a fault or by cancelling."""
    NOT_STARTED = "not-started"
    """No byte of the job was written."""


class Outcome(NamedTuple):
    result: Result
    reason: str = ""
    """Cause and remedy, where something went wrong."""
    pages: int = 0
    """In the job. 0 where that is not known, as for someone else's PCL."""
    confirmed: int = 0
    """Pages that the printer said came out."""
    arrived: int = 0
    """Pages that certainly reached the printer whole. Those it has not confirmed may yet come out, or never."""
    sent: int = 0
    """Pages that may have reached it whole."""
    torn: bool = False
    """Part of a page may have reached it, which a printer ejects as it stands."""
    duplex: bool = False
    counter: int | None = None
    """The printer's page counter before the job, if it gave one while idle."""
    cancelled: bool = False
    """By the caller."""
    refused: bool = False
    """The printer ended the job short, as when its Cancel key is pressed. A person should decide what follows."""
    busy: bool = False
    """Not started because someone else seems to be using the printer."""
    problems: tuple[Problem, ...] = ()
    """What the virtual printer found wrong with the PCL."""
    folder: Path | None = None
    """Where the virtual printer put the pages."""
    tally: Tally | None = None
    """How the printer's counts are to be read, if not simply as sides."""

    @property
    def delivered(self) -> bool:
        return self.result in (Result.CONFIRMED, Result.SENT)

    def resume_at(self, counter_now: int | None = None) -> int | None:
        """How many leading pages to leave out so that each sheet comes out once, or None if that is not known.

        `counter_now` is `Status.counter`, read after the failure. It settles pages that were sent but not confirmed.
        """
        if self.result is Result.NOT_STARTED:
            return 0
        if self.delivered:
            return self.pages
        if not self.pages:
            return None
        tally = self.tally or Tally(Sides(self.pages, self.duplex), (Way.SIDES,), self.confirmed)
        sides, ways = tally.sides, list(tally.ways)
        gained = None if self.counter is None or counter_now is None else counter_now - self.counter
        if gained is not None:
            ways = [way for way in ways if gained <= self._most_counted(sides, way)] or ways
        readings = [self._pages_out(tally, way, gained) for way in ways]
        known = [sides.whole_sheets(pages) for pages in readings if pages is not None]
        if len(known) < len(readings):
            return None
        # Ways that differ only over blank sides lead to the same pages.
        return min(known) if set(sides.blank).issuperset(range(min(known) + 1, max(known) + 1)) else None

    def _pages_out(self, tally: Tally, way: Way, gained: int | None) -> int | None:
        sides = tally.sides
        confirmed = max(self.confirmed, min(sides.reached(way, tally.reported), self.sent))
        if self.sent <= confirmed:
            return confirmed
        if gained is None:
            return None
        whole = max(self.arrived, confirmed)
        if confirmed <= sides.reached(way, gained) and 0 <= gained <= sides.counted(way, whole):
            return min(sides.reached(way, gained), whole)
        # The counter also counts a torn page and a blank back. They can be told from a whole page only
        # when it is certain how many whole pages there were.
        extra = sides.counted(way, self.sent) < gained <= self._most_counted(sides, way)
        return self.sent if extra and self.arrived == self.sent else None

    def _most_counted(self, sides: Sides, way: Way) -> int:
        begun = self.sent + self.torn
        blank_back = self.duplex and begun % 2 and way not in (Way.SHEETS, Way.INKED_SHEETS)
        return sides.counted(way, begun) + blank_back

    def __str__(self) -> str:
        if self.result is Result.CONFIRMED:
            return f"printed {count_pages(self.confirmed)}" if self.confirmed else "printed"
        if self.result is Result.SENT:
            return f"sent {count_pages(self.pages)}, not confirmed" if self.pages else "sent, not confirmed"
        if self.result is Result.NOT_STARTED:
            return "cancelled before it started" if self.cancelled else f"not started: {self.reason}"
        text = "cancelled" if self.cancelled else "failed"
        text += f" after page {self.confirmed}" if self.confirmed else " with no page confirmed"
        if self.sent > self.confirmed:
            first = self.confirmed + 1
            text += f" (page {first}" if first == self.sent else f" (pages {first} to {self.sent}"
            text += " may also come out)"
        return f"{text}: {self.reason}" if self.reason else text


def count_pages(pages: int) -> str:
    return "1 page" if pages == 1 else f"{pages} pages"


class Starting(NamedTuple):
    """The first byte of the job is written when the listener returns, and not at all if it raises."""

    counter: int | None = None
    folder: Path | None = None
    """Where the virtual printer will put the pages."""
    tally: Tally | None = None
    ticket: str = ""
    """Names the job at a server, for `query_fate`."""


class Accepted(NamedTuple):
    """A server has the whole job, and will print it without us."""

    ticket: str


class Counted(NamedTuple):
    """`Outcome.tally`, so far."""

    tally: Tally


class PagesArrived(NamedTuple):
    """`Outcome.arrived`, so far."""

    pages: int


class PagesConfirmed(NamedTuple):
    """`Outcome.confirmed`, so far."""

    pages: int


class Condition(NamedTuple):
    """A state of the printer began or ended. The name is one of IPP's printer-state-reasons."""

    name: str
    active: bool
    detail: str = ""


Event = Starting | Accepted | Counted | PagesArrived | PagesConfirmed | Condition
Listener = Callable[[Event], None]


class Cancel(Protocol):
    """A `threading.Event` will do."""

    def is_set(self) -> bool: ...


class Status(NamedTuple):
    answers: bool = False
    """Whether the printer said anything about itself."""
    model: str = ""
    state: str = "unknown"
    """idle, processing, stopped or unknown."""
    conditions: tuple[str, ...] = ()
    code: int | None = None
    """PJL's status code."""
    languages: tuple[str, ...] = ()
    counter: int | None = None
    """Pages printed in its life. Given only while idle, when no page is on its way out."""
    speaks_pcl: bool | None = None
    """Whether it takes PCL 4 or 5, as far as can be told."""
    detail: str = ""
    """More about its state, such as which paper it wants."""


class Fate(StrEnum):
    """What a server says of a job that we lost sight of."""

    PRINTED = "printed"
    NOT_PRINTED = "not-printed"
    """It has ended, and was never begun."""
    UNDER_WAY = "under-way"
    UNKNOWN = "unknown"
    """Some of it may have come out."""
