"""One job down one link: pacing it, waiting for the printer's word, and stopping tidily."""

import math
import time
from bisect import bisect_right
from contextlib import suppress
from mmap import mmap

from pclprint.errors import DeviceError
from pclprint.pcl.pjl import UEL
from pclprint.pcl.prepared import PreparedJob
from pclprint.transport.counting import Way
from pclprint.transport.device import Cancelled, LinkLost
from pclprint.transport.framing import CHUNK, LONGEST_DATA, RESET, command_bounds, plain_frame
from pclprint.transport.outcome import Listener, Outcome, Result, Starting
from pclprint.transport.stream.completion import Completion
from pclprint.transport.stream.session import Session
from pclprint.transport.stream.tracker import Tracker

SHEETS_AHEAD = 4
"""Sheets sent beyond the last confirmed: enough to fill the paper path, few enough that a cancel means something."""
QUEUED_AHEAD = 4096
"""A sheet is begun only when no more than this many bytes of the last are still in the system's hands."""
TRICKLE_SECONDS = 5.0
"""While pages are held back, one sheet still goes this often, so that no printer takes the job for abandoned."""
FIRST_REPORT_SECONDS = 2.0
SHEET_REPORT_SECONDS = 0.5
"""The reports of one sheet come within this time of each other."""
CUT_SECONDS = 0.5


class Sender:
    def __init__(
        self, job: PreparedJob, pcl: bytes | mmap, session: Session, on_event: Listener, *, assume_pcl: bool
    ) -> None:
        self._job, self._pcl, self._session, self._pjl = job, pcl, session, session.pjl
        self._on_event = on_event
        self._assume_pcl = assume_pcl
        # A mute printer that never closes gives no sign of having read a job, so we may close before it has.
        # That is safe only if it has nothing to reply to: a reply to a closed socket resets it, and the job is lost.
        gives_no_sign = session.habits.closes is False and not session.habits.answers
        self._asks = job.pjl and session.channel.two_way and not gives_no_sign
        self._tracker = Tracker(job, session, on_event)
        self._sides = 2 if job.duplex else 1
        self._footer = b""
        self._scanned = 0
        """A place between two commands, at or before the last byte known to have left."""
        self._stopping = False
        self._counts_tried = 1
        self.may_return = False
        """The printer was lost, but may be back in a moment."""
        self._completion = Completion(session, self._tracker, asks=self._asks)

    def run(self, grace: float) -> Outcome:
        self._session.on_step = self._tracker.update
        try:
            self._introduce()
            self._send_job()
            return self._completion.conclude()
        except Cancelled:
            return self._cancel(grace)
        except LinkLost as lost:
            self.may_return = lost.may_return
            return self._completion.lose(lost)
        finally:
            self._tracker.end_conditions()

    def _introduce(self) -> None:
        channel = self._session.channel
        self._require_pcl()
        if not channel.eight_bits and not self._pcl[:].isascii():
            raise DeviceError("fonts and graphics need eight data bits: set the printer to 8, and use bits=8")
        self._session.finish_cut_job(pjl=self._job.pjl)
        if self._asks:
            self._session.greet(for_job=True)
            self._require_pcl()

    def _require_pcl(self) -> None:
        if not self._assume_pcl:
            self._session.identity.require_pcl()

    def _send_job(self) -> None:
        session = self._session
        header, self._footer = plain_frame(self._job)
        if self._asks:
            header = self._pjl.header(self._job.name, self._job.settings, duplex=self._job.duplex)
            self._footer = self._pjl.footer()
        session.check_open()
        self._tracker.recall_counting()
        self._on_event(Starting(self._pjl.counter, tally=self._tracker.tally_if_needed))
        if not session.channel.connected:
            session.learn(missing_bytes=LONGEST_DATA)  # in case this process dies
        self._tracker.begin(len(header), len(self._pcl) + len(self._footer))
        session.send(header)
        began = time.monotonic()
        ends = self._job.page_ends
        for first in range(0, len(ends), self._sides):
            self._hold_back(first, began)
            self._send_up_to(ends[min(first + self._sides, len(ends)) - 1])
        self._send_up_to(len(self._pcl))
        self._pjl.footer_written = True
        session.send(self._footer)
        session.drain()
        session.learn(missing_bytes=None)

    def _hold_back(self, pages_sent: int, began: float) -> None:
        session, pjl, tracker = self._session, self._pjl, self._tracker
        session.wait(lambda: session.unsent <= QUEUED_AHEAD)
        if not pjl.answers or (session.habits.reports_pages is False and not pjl.reported):
            return
        if self._learn_counting(pages_sent):
            return
        since = time.monotonic()

        def may_go() -> bool:
            if pjl.aborted or pages_sent < tracker.most_confirmed + SHEETS_AHEAD * self._sides:
                return True
            if pjl.reported or pjl.stopped:
                return time.monotonic() > since + TRICKLE_SECONDS
            if session.habits.reports_pages and pjl.reports_jobs:  # warming up
                return time.monotonic() > since + FIRST_REPORT_SECONDS
            return time.monotonic() > began + FIRST_REPORT_SECONDS

        session.wait(may_go)

    def _learn_counting(self, pages_sent: int) -> bool:
        """Where the ways of counting first part, let the reports catch up: the count then shows the printer's way.

        Returns whether it waited.
        """
        pjl, tracker = self._pjl, self._tracker
        counts = tracker.proven.counts(pages_sent)
        if len(counts) <= self._counts_tried:
            return False
        reported, since = pjl.reported, time.monotonic()

        def caught_up() -> bool:
            nonlocal reported, since
            if pjl.reported != reported:
                reported, since = pjl.reported, time.monotonic()
            left = tracker.proven.counts(pages_sent)
            usual = TRICKLE_SECONDS if pjl.reported or pjl.reports_jobs else FIRST_REPORT_SECONDS
            patience = SHEET_REPORT_SECONDS if reported in left and reported else usual
            return pjl.aborted or reported >= max(left) or time.monotonic() > since + patience

        self._session.wait(caught_up)
        tracker.settle(pages_sent)
        self._counts_tried = len(tracker.proven.counts(pages_sent))
        if self._counts_tried > 1:  # no more can be learnt, and each wait stops the printer
            self._counts_tried = len(Way)
        return True

    def _send_up_to(self, end: int, deadline: float = math.inf) -> bool:
        while (offset := self._tracker.offset) < end:
            if time.monotonic() >= deadline:
                return False
            if self._pjl.aborted and not self._stopping:
                raise Cancelled
            self._session.step(self._pcl[offset : min(end, offset + CHUNK)])
            if self._job.ready_made:  # it has no page ends to scan from, and a cancel has no time to scan it all
                self._scanned = command_bounds(self._pcl, self._scanned, max(self._scanned, self._tracker.gone))[0]
        return True

    def _cancel(self, grace: float) -> Outcome:
        session, tracker = self._session, self._tracker
        session.cancel, self._stopping = None, True
        whole, connected = tracker.taken, session.channel.connected
        with suppress(LinkLost):
            if tracker.begun and not whole:
                self._stop(grace)
            elif session.written:
                deadline = time.monotonic() + CUT_SECONDS
                session.send(session.rest + (UEL if self._asks and not whole else b""), deadline)
                session.drain(deadline)
        if not tracker.begun:
            return tracker.outcome(Result.NOT_STARTED)._replace(cancelled=True)
        if self._pjl.ended or tracker.all_confirmed or (whole and not self._pjl.answers and not connected):
            return self._completion.verdict()
        if whole and connected and not self._pjl.answers:
            session.learn(answers=None, closes=None)  # if they were out of date, the next job is not kept waiting
        return tracker.outcome(Result.FAILED)._replace(cancelled=True)

    def _stop(self, grace: float) -> None:
        """End the job after the sheet in hand, since a printer ejects a torn page.

        Without time for that, end it after the command in hand. If even that cannot go, the next job makes it good.
        """
        session, tracker, ends = self._session, self._tracker, self._job.page_ends
        deadline = time.monotonic() + grace
        sheet_ends = (0, *ends[self._sides - 1 :: self._sides], len(self._pcl))
        if ends and 0 < tracker.offset < len(self._pcl):
            self._send_up_to(sheet_ends[bisect_right(sheet_ends, tracker.offset - 1)], deadline)
        deadline = max(deadline, time.monotonic()) + CUT_SECONDS
        cut = self._command_end(tracker.offset)
        if tracker.offset < 0:
            tidy = session.send(session.rest, deadline)
            tracker.stop_counting()
            tidy = tidy and session.send(self._footer, deadline)
        elif not self._send_up_to(cut, deadline):
            tidy = False
        elif tracker.offset >= len(self._pcl):
            tidy = session.send(self._footer[tracker.offset - len(self._pcl) :], deadline)
        else:
            tracker.stop_counting()
            tidy = session.send(RESET + self._footer, deadline)
        if tidy and session.drain(deadline):
            tracker.trust_link()
            session.learn(missing_bytes=None)
        elif not session.channel.connected:
            session.learn(missing_bytes=min(LONGEST_DATA, max(0, cut - tracker.gone)))

    def _command_end(self, offset: int) -> int:
        if not 0 < offset < len(self._pcl):
            return max(0, min(offset, len(self._pcl)))
        ends = (0, *self._job.page_ends)
        return command_bounds(self._pcl, max(self._scanned, ends[bisect_right(ends, offset) - 1]), offset)[1]
