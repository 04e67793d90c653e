"""How far a job has got: bytes written and replies heard, turned into pages, events and an outcome."""

import math
import time
from bisect import bisect_right

from pclprint.errors import Code, Problem
from pclprint.pcl.prepared import PreparedJob
from pclprint.transport.line import Line
from pclprint.transport.outcome import Condition, Listener, Outcome, PagesArrived, PagesConfirmed, Result

STALL_SECONDS = 10.0
"""A printer that takes nothing for this long, and gives no reason, is reported as timed-out. The wait goes on."""


class Progress:
    def __init__(self, job: PreparedJob, line: Line, on_event: Listener) -> None:
        self._job, self._line, self._talk, self._on_event = job, line, line.talk, on_event
        self.pages = len(job.page_ends)
        self.begun = False
        self._origin = self._length = self._in_doubt = 0
        self._cut = math.inf
        self._trusted = False
        self._arrived = self._confirmed = 0
        self._conditions: frozenset[str] = frozenset()
        if not self.pages:
            self._talk.pages_written = None

    def begin(self, header: int, rest: int) -> None:
        """The lengths of what is about to be written before the PCL, and from its start."""
        self.begun = True
        self._origin, self._length = self._line.written + header, rest

    def stop_counting(self) -> None:
        """What is written from here on is no longer the job's PCL."""
        self._cut = self.offset

    def trust_link(self) -> None:
        """The link has ended in good order, so what left has arrived, though nothing acknowledges it."""
        self._trusted = True
        self.update()

    def link_lost(self, in_doubt: int) -> None:
        self._in_doubt = in_doubt
        self._line.unsent = self._line.link.unsent() if self._line.link.connected else self._line.unsent
        self.update()

    @property
    def offset(self) -> int:
        """How much of the PCL has been written. Negative within the header."""
        return int(min(self._line.written - self._origin, self._cut))

    @property
    def gone(self) -> int:
        """How much of it has left this machine."""
        return int(min(self._line.written - self._line.unsent - self._origin, self._cut))

    @property
    def taken(self) -> bool:
        return self.begun and self.gone >= self._length

    @property
    def all_confirmed(self) -> bool:
        talk = self._talk
        if 0 < self.pages <= talk.confirmed:
            return True
        if not talk.ended or talk.aborted:
            return False
        may_count_sheets = self._job.duplex and not talk.confirmed
        expected = (self.pages + 1) // 2 if may_count_sheets else self.pages
        return talk.pages_at_end is None or talk.pages_at_end >= expected

    def _whole_pages(self, offset: int) -> int:
        return bisect_right(self._job.page_ends, offset) if self.begun else 0

    def update(self) -> None:
        talk, link = self._talk, self._line.link
        if self.pages:
            talk.pages_written = self._whole_pages(self.offset)
        if (link.acknowledged or self._trusted) and (arrived := self._whole_pages(self.gone)) > self._arrived:
            self._arrived = arrived
            self._on_event(PagesArrived(arrived))
        confirmed = max(talk.confirmed, talk.pages_at_end or 0, self.pages if self.all_confirmed else 0)
        confirmed = min(confirmed, self.pages or confirmed)
        if confirmed != self._confirmed:
            self._confirmed = confirmed
            self._on_event(PagesConfirmed(confirmed))
        # Port lines are coarse, and go on saying "error" for a jam that PJL has named.
        conditions = frozenset({talk.meaning.condition}) if talk.meaning.condition else link.conditions()
        if not conditions and time.monotonic() > self._line.moved_at + STALL_SECONDS:
            conditions = frozenset({"timed-out"})
        self._set_conditions(conditions)

    def end_conditions(self) -> None:
        self._set_conditions(frozenset())

    def _set_conditions(self, conditions: frozenset[str]) -> None:
        before, self._conditions = self._conditions, conditions
        for name in sorted(before ^ conditions, key=lambda name: (name in conditions, name)):
            self._on_event(Condition(name, name in conditions))

    def outcome(self, result: Result, reason: str = "") -> Outcome:
        talk, ends = self._talk, self._job.page_ends
        reach = self.offset + self._in_doubt
        sent = self._whole_pages(reach)
        torn = self.begun and sent < self.pages and reach > (ends[sent - 1] if sent else 0)
        arrived = max(self._arrived, self._confirmed)
        if talk.ended:  # nothing more will come out
            arrived, sent, torn = self._confirmed, self._confirmed, False
        problems = tuple(Problem(Code.PRINTER, warning, self._job.name) for warning in talk.warnings)
        return Outcome(
            result, reason, self.pages, self._confirmed, arrived, sent, torn, self._job.duplex, talk.counter
        )._replace(problems=problems)
