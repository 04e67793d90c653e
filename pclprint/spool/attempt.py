"""One try at sending a job, as it stands on the disk, and what may be concluded from it after an interruption."""

import json
from typing import NamedTuple, Self

from pclprint.spool.states import Event
from pclprint.transport import Fate, Outcome, Result
from pclprint.transport.counting import Sides, Tally, Way

COUNTER_TRUST_SECONDS = 600
"""A printer that has been out of our sight for longer may have counted other people's pages."""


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
    tally: Tally | None = None
    ticket: str = ""
    """Names the job at an IPP server."""
    accepted: bool = False
    """That server has said that it has the whole job."""
    two_pass: bool = False
    """The fronts go through the printer again for their backs, so every sheet must keep its place in the pile."""

    @classmethod
    def load(cls, text: str) -> Self:
        fields = json.loads(text)
        return cls(**fields | {"tally": fields.get("tally") and Tally.load(fields["tally"])})

    def dump(self) -> str:
        return json.dumps(self._asdict() | {"tally": self.tally and self.tally.dump()})

    def ended(self, outcome: Outcome, now: float) -> Self:
        facts = {name: getattr(outcome, name) for name in ("sent", "torn", "confirmed", "arrived", "refused", "tally")}
        reason = self.reason if outcome.cancelled else outcome.reason
        return self._replace(**facts, seen=now, hung_up=outcome.cancelled, reason=reason)

    def found(self, pages: int) -> Self:
        """Exactly this many pages are in the virtual printer's folder. Fewer than it confirmed is a doubt."""
        if self.tally:
            pages = self.tally.bounds(pages)[0]
        sent = max(pages, self.confirmed)
        return self._replace(confirmed=pages, arrived=pages, sent=sent, torn=False)

    @property
    def is_open(self) -> bool:
        """Whether asking the printer may settle what is not yet known."""
        return bool(self.pages or self.ticket) and not self.refused and self._pages_out(None) is None

    @property
    def _tally(self) -> Tally:
        return self.tally or Tally(Sides(self.pages, self.duplex), (Way.SIDES,), self.confirmed)

    def verdict(self, counter: int | None = None, now: float = 0) -> Verdict:
        """`counter` is the printer's, read at `now`, while it is idle."""
        counted = self._counted(counter, now)
        out = None if self.refused else self._pages_out(counted)
        moved = counted is not None and counted > self._tally.reported
        fewest = self._tally.bounds(counted or 0)[0]
        # A port that we have hung up on may drop bytes that it had acknowledged, and so cut a page anywhere.
        if out is None or (self.hung_up and moved and self.confirmed < fewest < self.arrived):
            return self.doubt(counted)
        done, warning = self.skip + out, ""
        if self.two_pass and out < self.pages and (fewest > out or (self.torn and counted is None)):
            return self._spoilt_pile(done)
        if moved and fewest > self.confirmed:
            unreported = _pages(self.skip + self.confirmed + 1, self.skip + fewest)
            warning = f"{unreported} came out unreported, by the printer's page counter; the last may be incomplete"
            if fewest > out:
                warning = f"a spoilt sheet came out when the job broke off; page {done + 1} is printed again"
        if out == self.pages:
            return Verdict(Event.COMPLETE, done, "", warning)
        return Verdict(Event.REQUEUE, done, f"{self.reason}; it goes on from page {done + 1}", warning)

    def verdict_by_fate(self, fate: Fate) -> Verdict:
        """By what the server that was given the job says of it."""
        if fate is Fate.PRINTED:
            return Verdict(Event.COMPLETE, self.skip + self.pages, "")
        if fate is Fate.NOT_PRINTED:
            return Verdict(Event.REQUEUE, self.skip, f"{self.reason}; the server printed none of it")
        return self.doubt()

    def _spoilt_pile(self, done: int) -> Verdict:
        """One sheet too many or too few would put every later back on the wrong front."""
        advice = f"Put the pile right and release the job to print from page {done + 1}, or cancel it."
        spoilt = f"Page {done + 1} may or may not have come out spoilt, and this job takes two passes."
        return Verdict(Event.DOUBT, done, f"{self.reason}. {spoilt} {advice}")

    def doubt(self, counted: int | None = None) -> Verdict:
        """Hold the job, and tell a person what to look for in the printer's tray."""
        if not self.pages:
            advice = "Some of it may have come out. Release the job to print it all, or cancel it."
            return Verdict(Event.DOUBT, 0, f"{self.reason}. {advice}")
        sure, most = self.confirmed, self.sent
        if counted is not None and counted >= self._tally.reported:
            fewest, most_counted = self._tally.bounds(counted)
            sure = max(sure, min(fewest - 1, self.arrived))  # a page that was followed by another is whole
            most = most if self.duplex else min(most, most_counted)  # some counters count sheets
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
        return counted if counted == self._tally.reported or abs(now - self.seen) < COUNTER_TRUST_SECONDS else None

    def _pages_out(self, counted: int | None) -> int | None:
        facts = {name: getattr(self, name) for name in ("pages", "confirmed", "arrived", "sent", "torn", "duplex")}
        return Outcome(Result.FAILED, counter=0, tally=self.tally, **facts).resume_at(counted)


def _pages(first: int, last: int) -> str:
    return f"page {first}" if first >= last else f"pages {first} to {last}"
