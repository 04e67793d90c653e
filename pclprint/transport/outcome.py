"""What became of a job, and what is reported on the way. A page is a side: a duplex sheet is two."""

from collections.abc import Callable
from enum import StrEnum
from pathlib import Path
from typing import NamedTuple, Protocol

from pclprint.errors import Problem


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
        done = self._pages_out(counter_now) if self.pages else None
        if done is None or done == self.pages:
            return done
        return done - done % 2 if self.duplex else done

    def _pages_out(self, counter_now: int | None) -> int | None:
        if self.sent <= self.confirmed:
            return self.confirmed
        if self.counter is None or counter_now is None:
            return None
        counted = counter_now - self.counter
        if self.confirmed <= counted <= max(self.arrived, self.confirmed):
            return counted
        # The counter also counts a torn page and a blank back. They can be told from a whole page only
        # when it is certain how many whole pages there were.
        spare = int(self.torn)
        if self.duplex:
            spare += (self.sent + spare) % 2
        return self.sent if self.arrived == self.sent < counted <= self.sent + spare else None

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


Event = Starting | PagesArrived | PagesConfirmed | Condition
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

    @property
    def speaks_pcl(self) -> bool | None:
        if not self.languages:
            return None
        # PCL XL, PCLm and the PCL 3 of inkjets share only the name.
        others = ("PCLXL", "PCLM", "PCL3")
        names = ("".join(filter(str.isalnum, language.upper())) for language in self.languages)
        return any("PCL" in name and not any(other in name for other in others) for name in names)
