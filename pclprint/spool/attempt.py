"""One try at sending a job, as it stands on the disk, and what may be concluded from it after an interruption."""

import json
from typing import NamedTuple, Self

from pclprint.spool.states import Event
from pclprint.transport import Outcome, Result

COUNTER_TRUST_SECONDS = 600
"""A printer that has been out of our sight for longer may have counted other people's pages."""


class Verdict(NamedTuple):
    event: Event
    pages_done: int
    reason: str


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
    reason: str = "the daemon stopped while sending it"

    @classmethod
    def load(cls, text: str) -> Self:
        return cls(**json.loads(text))

    def dump(self) -> str:
        return json.dumps(self._asdict())

    def ended(self, outcome: Outcome, now: float) -> Self:
        facts = {name: getattr(outcome, name) for name in ("sent", "torn", "confirmed", "arrived", "refused")}
        return self._replace(**facts, seen=now, reason=self.reason if outcome.cancelled else outcome.reason)

    def wants_counter(self, device: str, now: float) -> bool:
        """Whether only the printer's page counter can say how much came out, and can still be believed."""
        believable = self.counter is not None and device == self.device and abs(now - self.seen) < COUNTER_TRUST_SECONDS
        return believable and bool(self.pages) and not self.refused and self._pages_out(None) is None

    def verdict(self, counter: int | None = None) -> Verdict:
        """`counter` is the printer's, read while it is idle."""
        out = None if self.refused else self._pages_out(counter)
        if out is None:
            return self.doubt()
        done = self.skip + out
        if out == self.pages:
            return Verdict(Event.COMPLETE, done, "")
        return Verdict(Event.REQUEUE, done, f"{self.reason}; it goes on from page {done + 1}")

    def doubt(self) -> Verdict:
        """Hold the job, and tell a person what to look for in the printer's tray."""
        if not self.pages:
            advice = "Some of it may have come out. Release the job to print it all, or cancel it."
            return Verdict(Event.DOUBT, 0, f"{self.reason}. {advice}")
        sure = min(self.confirmed, self.pages - 1)
        done = self.skip + sure - (sure % 2 if self.duplex else 0)
        first, last = done + 1, self.skip + self.sent
        unsure = f"Page {first}" if first == last else f"Pages {first} to {last}"
        unsure = f" {unsure} may or may not have come out." if last >= first else ""
        return Verdict(
            Event.DOUBT, done, f"{self.reason}.{unsure} Release the job to print from page {first}, or cancel it."
        )

    def _pages_out(self, counter: int | None) -> int | None:
        facts = {name: getattr(self, name) for name in ("pages", "confirmed", "arrived", "sent", "torn", "duplex")}
        return Outcome(Result.FAILED, counter=self.counter, **facts).resume_at(counter)
