"""One job down one link: pacing it, waiting for the printer's word, and stopping tidily."""

import math
import time
from bisect import bisect_right
from contextlib import suppress
from mmap import mmap

from pclprint.errors import DeviceError
from pclprint.pcl.pjl import UEL
from pclprint.pcl.prepared import PreparedJob
from pclprint.transport.ending import Ending
from pclprint.transport.framing import CHUNK, LONGEST_DATA, RESET, command_bounds, plain_frame
from pclprint.transport.line import Cancelled, Line
from pclprint.transport.link import LinkLost
from pclprint.transport.outcome import Listener, Outcome, Result, Starting, Status
from pclprint.transport.progress import Progress

SHEETS_AHEAD = 4
"""Sheets sent beyond the last confirmed: enough to fill the paper path, few enough that a cancel means something."""
QUEUED_AHEAD = 4096
"""A sheet is begun only when no more than this many bytes of the last are still in the system's hands."""
TRICKLE_SECONDS = 5.0
"""While pages are held back, one sheet still goes this often, so that no printer takes the job for abandoned."""
FIRST_REPORT_SECONDS = 2.0
CUT_SECONDS = 0.5


class Sender:
    def __init__(self, job: PreparedJob, pcl: bytes | mmap, line: Line, on_event: Listener) -> None:
        self._job, self._pcl, self._line, self._talk = job, pcl, line, line.talk
        self._on_event = on_event
        self._asks = job.pjl and line.link.two_way
        self._progress = Progress(job, line, on_event)
        self._sides = 2 if job.duplex else 1
        self._footer = b""
        self._scanned = 0
        """A place between two commands, at or before the last byte known to have left."""
        self._stopping = False
        self._ending = Ending(line, self._progress, asks=self._asks)

    def run(self, grace: float) -> Outcome:
        self._line.on_step = self._progress.update
        try:
            self._introduce()
            self._send_job()
            return self._ending.conclude()
        except Cancelled:
            return self._cancel(grace)
        except LinkLost as lost:
            return self._ending.lose(lost)
        finally:
            self._progress.end_conditions()

    def _introduce(self) -> None:
        link = self._line.link
        _require_pcl(link.identity.model, link.identity.languages)
        if not link.eight_bits and not self._pcl[:].isascii():
            raise DeviceError("fonts and graphics need eight data bits: set the printer to 8, and use bits=8")
        self._line.settle_debt(pjl=self._job.pjl)
        if self._asks:
            self._line.greet(for_job=True)
            if not link.identity.languages:
                _require_pcl(self._talk.model, self._talk.languages)

    def _send_job(self) -> None:
        line = self._line
        header, self._footer = plain_frame(self._job)
        if self._asks:
            header, self._footer = self._talk.header(self._job.name, duplex=self._job.duplex), self._talk.footer()
        line.check_open()
        self._on_event(Starting(self._talk.counter))
        if not line.link.connected:
            line.learn(owed=LONGEST_DATA)  # in case this process dies
        self._progress.begin(len(header), len(self._pcl) + len(self._footer))
        line.send(header)
        began = time.monotonic()
        ends = self._job.page_ends
        for first in range(0, len(ends), self._sides):
            self._hold_back(first, began)
            self._send_up_to(ends[min(first + self._sides, len(ends)) - 1])
        self._send_up_to(len(self._pcl))
        self._talk.footer_written = True
        line.send(self._footer)
        line.drain()
        line.learn(owed=None)

    def _hold_back(self, pages_sent: int, began: float) -> None:
        line, talk = self._line, self._talk
        line.wait(lambda: line.unsent <= QUEUED_AHEAD)
        if not talk.answers or (line.habits.reports_pages is False and not talk.confirmed):
            return
        since = time.monotonic()

        def may_go() -> bool:
            if talk.aborted or pages_sent < talk.confirmed + SHEETS_AHEAD * self._sides:
                return True
            if talk.confirmed or talk.stopped:
                return time.monotonic() > since + TRICKLE_SECONDS
            if line.habits.reports_pages and talk.reports_jobs:  # warming up
                return time.monotonic() > since + FIRST_REPORT_SECONDS
            return time.monotonic() > began + FIRST_REPORT_SECONDS

        line.wait(may_go)

    def _send_up_to(self, end: int, deadline: float = math.inf) -> bool:
        while (offset := self._progress.offset) < end:
            if time.monotonic() >= deadline:
                return False
            if self._talk.aborted and not self._stopping:
                raise Cancelled
            self._line.step(self._pcl[offset : min(end, offset + CHUNK)])
            if self._job.ready_made:  # it has no page ends to scan from, and a cancel has no time to scan it all
                self._scanned = command_bounds(self._pcl, self._scanned, max(self._scanned, self._progress.gone))[0]
        return True

    def _cancel(self, grace: float) -> Outcome:
        line, progress = self._line, self._progress
        line.cancel, self._stopping = None, True
        whole = progress.taken
        with suppress(LinkLost):
            if progress.begun and not whole:
                self._stop(grace)
            elif line.written:
                deadline = time.monotonic() + CUT_SECONDS
                line.send(line.rest + (UEL if self._asks and not whole else b""), deadline)
                line.drain(deadline)
        if not progress.begun:
            return progress.outcome(Result.NOT_STARTED)._replace(cancelled=True)
        if self._talk.ended or progress.all_confirmed or (whole and not self._talk.answers):
            return self._ending.verdict()
        return progress.outcome(Result.FAILED)._replace(cancelled=True)

    def _stop(self, grace: float) -> None:
        """End the job after the sheet in hand, since a printer ejects a torn page.

        Without time for that, end it after the command in hand. If even that cannot go, the next job makes it good.
        """
        line, progress, ends = self._line, self._progress, self._job.page_ends
        deadline = time.monotonic() + grace
        sheet_ends = (0, *ends[self._sides - 1 :: self._sides], len(self._pcl))
        if ends and 0 < progress.offset < len(self._pcl):
            self._send_up_to(sheet_ends[bisect_right(sheet_ends, progress.offset - 1)], deadline)
        deadline = max(deadline, time.monotonic()) + CUT_SECONDS
        cut = self._command_end(progress.offset)
        if progress.offset < 0:
            tidy = line.send(line.rest, deadline)
            progress.stop_counting()
            tidy = tidy and line.send(self._footer, deadline)
        elif not self._send_up_to(cut, deadline):
            tidy = False
        elif progress.offset >= len(self._pcl):
            tidy = line.send(self._footer[progress.offset - len(self._pcl) :], deadline)
        else:
            progress.stop_counting()
            tidy = line.send(RESET + self._footer, deadline)
        if tidy and line.drain(deadline):
            progress.trust_link()
            line.learn(owed=None)
        elif not line.link.connected:
            line.learn(owed=min(LONGEST_DATA, max(0, cut - progress.gone)))

    def _command_end(self, offset: int) -> int:
        if not 0 < offset < len(self._pcl):
            return max(0, min(offset, len(self._pcl)))
        ends = (0, *self._job.page_ends)
        return command_bounds(self._pcl, max(self._scanned, ends[bisect_right(ends, offset) - 1]), offset)[1]


def _require_pcl(model: str, languages: tuple[str, ...]) -> None:
    if Status(languages=languages).speaks_pcl is False:
        raise DeviceError(
            f"{model or 'the printer'} does not speak PCL 4 or 5, only {', '.join(languages)}: "
            "make a PDF (`pclprint convert FILE -o music.pdf`) and print that with the printer's own driver"
        )
