"""How far a job has got: bytes written and replies heard, turned into pages, events and an outcome."""

import math
import time
from bisect import bisect_right

from pclprint.errors import Code, Problem
from pclprint.pcl.prepared import PreparedJob
from pclprint.transport import conditions
from pclprint.transport.conditions import STALLED, Conditions
from pclprint.transport.counting import Sides, Tally, Way
from pclprint.transport.outcome import Counted, Listener, Outcome, PagesArrived, PagesConfirmed, Result
from pclprint.transport.stream.session import Session


class Tracker:
    def __init__(self, job: PreparedJob, session: Session, on_event: Listener) -> None:
        self._job, self._session, self._pjl, self._on_event = job, session, session.pjl, on_event
        self.pages = len(job.page_ends)
        self.begun = False
        self.awaited_since = math.inf
        """When we began to wait for a sign that the printer has read the job."""
        self.tally = self.proven = Tally(Sides.of(job))
        """`tally` starts from what earlier jobs showed, and `proven` from nothing."""
        self._origin = self._length = self._in_doubt = 0
        self._cut = math.inf
        self._trusted = False
        self._arrived = self._confirmed = self._reported_sides = self._proven_sides = self.most_confirmed = 0
        self._conditions = Conditions(on_event)
        if not self.pages:
            self._pjl.pages_written = None

    def begin(self, header: int, rest: int) -> None:
        """The lengths of what is about to be written before the PCL, and from its start."""
        self.begun = True
        self._origin, self._length = self._session.written + header, rest

    def stop_counting(self) -> None:
        """What is written from here on is no longer the job's PCL."""
        self._cut = self.offset

    def trust_link(self) -> None:
        """The link has ended in good order, so what left has arrived, though nothing acknowledges it."""
        self._trusted = True
        self.update()

    def link_lost(self, in_doubt: int) -> None:
        self._in_doubt = in_doubt
        if self._session.channel.connected:
            self._session.unsent = self._session.channel.unsent()
        self.update()

    @property
    def offset(self) -> int:
        """How much of the PCL has been written. Negative within the header."""
        return int(min(self._session.written - self._origin, self._cut))

    @property
    def gone(self) -> int:
        """How much of it has left this machine."""
        return int(min(self._session.written - self._session.unsent - self._origin, self._cut))

    @property
    def taken(self) -> bool:
        return self.begun and self.gone >= self._length

    @property
    def all_confirmed(self) -> bool:
        pjl = self._pjl
        if 0 < self.pages <= self._proven_sides:
            return True
        if not pjl.ended or pjl.aborted:
            return False
        return pjl.pages_at_end is None or self.proven.could_be_all(pjl.pages_at_end)

    @property
    def may_be_all_reported(self) -> bool:
        return bool(self.pages and self._pjl.reported) and self.proven.could_be_all(self._pjl.reported)

    @property
    def tally_if_needed(self) -> Tally | None:
        return None if self.tally.sides.are_plain else self.tally

    def recall_counting(self) -> None:
        habits = self._session.habits
        ways = tuple(way for way in Way if way in habits.counting_ways.split())
        if ways and self._pjl.model == habits.counting_model:
            self.tally = self.tally._replace(ways=ways)

    def remember_counting(self) -> None:
        """The job is complete, so the last count stands for all of it."""
        if self.tally_if_needed and (count := self.tally.reported):
            final = self.tally if count in self.tally.counts(self.pages) else self.proven
            ways = " ".join(final.exactly(self.pages).ways)
            self._session.learn(counting_model=self._pjl.model, counting_ways=ways)

    def settle(self, sides_sent: int) -> None:
        """The reports have come to rest, with this many sides sent."""
        sides, count = self.proven.sides, self.proven.reported
        # A printer that counts a skipped back reports it with its front, having nothing to put on it.
        if sides_sent in sides.skipped and count == sides.counted(Way.SENT_SIDES, sides_sent):
            self.proven = self.proven.exactly(sides_sent)
        kept = tuple(way for way in self.tally.ways if way in self.proven.ways)
        contradicted = count in self.proven.counts(sides_sent) - self.tally.counts(sides_sent)
        self._set_tally(self.proven if contradicted or not kept else self.tally._replace(ways=kept))

    def _set_tally(self, tally: Tally) -> None:
        self.tally = tally
        self._reported_sides, self.most_confirmed = tally.bounds(tally.reported)
        self._proven_sides = self.proven.bounds(tally.reported)[0]
        if self.tally_if_needed:
            self._on_event(Counted(tally))

    def _whole_pages(self, offset: int) -> int:
        return bisect_right(self._job.page_ends, offset) if self.begun else 0

    def update(self) -> None:
        pjl, channel = self._pjl, self._session.channel
        count = max(pjl.reported, pjl.pages_at_end or 0)
        if self.pages:
            pjl.pages_written = self._whole_pages(self.offset)
            if count != self.tally.reported:
                self.proven = self.proven.heard(count, pjl.pages_written)
                self._set_tally(self.tally.heard(count, pjl.pages_written))
        if (channel.acknowledged or self._trusted) and (arrived := self._whole_pages(self.gone)) > self._arrived:
            self._arrived = arrived
            self._on_event(PagesArrived(arrived))
        confirmed = count
        if self.pages:
            most = min(pjl.pages_written or 0, self.pages - 1)  # what we remember never confirms a job
            confirmed = self.pages if self.all_confirmed else min(self._reported_sides, most)
        if confirmed != self._confirmed:
            self._confirmed = confirmed
            self._on_event(PagesConfirmed(confirmed))
        self._conditions.set(self._present_conditions())

    def _present_conditions(self) -> dict[str, str]:
        meaning = self._pjl.meaning
        if meaning.condition:  # port lines are coarse, and go on saying "error" for a jam that PJL has named
            return {meaning.condition: meaning.detail}
        if found := self._session.channel.conditions():
            return dict.fromkeys(found, "")
        quiet_since = min(self._session.moved_at, max(self.awaited_since, self._session.heard_at))
        return {STALLED: ""} if time.monotonic() > quiet_since + conditions.STALL_SECONDS else {}

    def end_conditions(self) -> None:
        self._conditions.set({})

    def outcome(self, result: Result, reason: str = "") -> Outcome:
        pjl, ends = self._pjl, self._job.page_ends
        furthest = self.offset + self._in_doubt
        sent = self._whole_pages(furthest)
        torn = self.begun and (sent < self.pages or not self.pages) and furthest > (ends[sent - 1] if sent else 0)
        arrived = max(self._arrived, self._confirmed)
        if pjl.ended:  # nothing more will come out
            arrived, sent, torn = self._confirmed, max(self._confirmed, min(self.most_confirmed, sent)), False
        problems = tuple(Problem(Code.PRINTER, warning, self._job.name) for warning in pjl.warnings)
        outcome = Outcome(result, reason, self.pages, self._confirmed, arrived, sent, torn, self._job.duplex)
        return outcome._replace(counter=pjl.counter, problems=problems, tally=self.tally_if_needed)
