"""One try at sending a job, as it stands on the disk, and what may be concluded from it after an interruption."""

import json
from typing import NamedTuple, Self

from pclprint.spool.states import Event
from pclprint.transport import Outcome, Result

COUNTER_TRUST_SECONDS = 600
"""A printer that has been out of our sight for longer may have counted other people's pages."""

FLUSH_SECONDS = 10
"""A printer found at rest this soon after it dropped the link is taken to have dropped its waiting pages too."""


class Verdict(NamedTuple):
    event: Event
    pages_done: int
    reason: str
    warning: str = ""


class Attempt(NamedTuple):
    """Stored before the first byte is sent, assuming the worst, and kept up to date until the job's fate is known.

    The counts are those of `transport.Outcome`, and leave out the `skip` pages that earlier tries printed.
    """

    device: str
    skip: int
    pages: int
    duplex: bool
    counter: int | None
    seen: float
    """When the printer was last heard from."""
    sent: int
    torn: bool = True
    confirmed: int = 0
    arrived: int = 0
    refused: bool = False
    hung_up: bool = True
    """It was our side that left the link."""
    folder: str = ""
    """Where a virtual printer is putting the pages."""
    reason: str = "the daemon stopped while sending it"

    @classmethod
    def load(cls, text: str) -> Self:
        return cls(**json.loads(text))

    def dump(self) -> str:
        return json.dumps(self._asdict())

    def ended(self, outcome: Outcome, now: float) -> Self:
        facts = {name: getattr(outcome, name) for name in ("sent", "torn", "confirmed", "arrived", "refused")}
        reason = self.reason if outcome.cancelled else outcome.reason
        return self._replace(**facts, seen=now, hung_up=outcome.cancelled, reason=reason)

    def found(self, pages: int) -> Self:
        """Exactly this many pages are in the virtual printer's folder. Fewer than it confirmed is a doubt."""
        sent = max(pages, self.confirmed)
        return self._replace(confirmed=pages, arrived=pages, sent=sent, torn=False)

    @property
    def is_open(self) -> bool:
        """Whether asking the printer may settle what is not yet known."""
        return bool(self.pages) and not self.refused and self._pages_out(None) is None

    def verdict(self, counter: int | None = None, now: float = 0) -> Verdict:
        """`counter` is the printer's, read at `now`, while it is idle."""
        counted = self._counted(counter, now)
        out = None if self.refused else self._pages_out(counted)
        # A port that we have hung up on may drop bytes that it had acknowledged, and so cut a page anywhere.
        if out is None or (self.hung_up and self.confirmed < (counted or 0) < self.arrived):
            return self.doubt(counted)
        done, warning = self.skip + out, ""
        if counted is not None and counted > self.confirmed:
            unreported = _pages(self.skip + self.confirmed + 1, self.skip + min(counted, self.pages))
            warning = f"{unreported} came out unreported, by the printer's page counter; the last may be incomplete"
            if counted > out:
                warning = f"a spoilt sheet came out when the job broke off; page {done + 1} is printed again"
        if out == self.pages:
            return Verdict(Event.COMPLETE, done, "", warning)
        return Verdict(Event.REQUEUE, done, f"{self.reason}; it goes on from page {done + 1}", warning)

    def verdict_by_reports(self, now: float) -> Verdict:
        """For a printer that reports pages but has no counter, dropped the link itself, and is at rest `now`."""
        if now - self.seen > FLUSH_SECONDS:
            return self.doubt()
        verdict = self._replace(sent=self.confirmed).verdict()
        unconfirmed = _pages(verdict.pages_done + 1, self.skip + self.sent)
        return verdict._replace(warning=f"{unconfirmed} went unconfirmed and will be sent again; look for doubles")

    def doubt(self, counted: int | None = None) -> Verdict:
        """Hold the job, and tell a person what to look for in the printer's tray."""
        if not self.pages:
            advice = "Some of it may have come out. Release the job to print it all, or cancel it."
            return Verdict(Event.DOUBT, 0, f"{self.reason}. {advice}")
        sure, most = self.confirmed, self.sent
        if counted is not None and counted >= self.confirmed:
            sure = max(sure, min(counted - 1, self.arrived))  # a page that was followed by another is whole
            most = most if self.duplex else min(most, counted)  # some printers count sheets
        sure = min(sure, self.pages - 1)
        done = self.skip + sure - (sure % 2 if self.duplex else 0)
        first, last = done + 1, self.skip + most
        unsure = f" {_pages(first, last).capitalize()} may or may not have come out whole." if last >= first else ""
        return Verdict(
            Event.DOUBT, done, f"{self.reason}.{unsure} Release the job to print from page {first}, or cancel it."
        )

    def _counted(self, counter: int | None, now: float) -> int | None:
        """The pages that the counter has gained, if they can be taken for ours."""
        if counter is None or self.counter is None:
            return None
        counted = counter - self.counter
        # However long it has been, a counter that has not moved holds no one else's pages.
        return counted if counted == self.confirmed or abs(now - self.seen) < COUNTER_TRUST_SECONDS else None

    def _pages_out(self, counted: int | None) -> int | None:
        facts = {name: getattr(self, name) for name in ("pages", "confirmed", "arrived", "sent", "torn", "duplex")}
        return Outcome(Result.FAILED, counter=0, **facts).resume_at(counted)


def _pages(first: int, last: int) -> str:
    return f"page {first}" if first >= last else f"pages {first} to {last}"
