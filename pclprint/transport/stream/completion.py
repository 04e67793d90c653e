"""After the last byte, or the loss of the link: waiting for the printer's word, and judging what it comes to.

A printer's network card acknowledges bytes that the printer has not read, and a reply to a socket that we have closed
resets the connection and loses them. So a connection is kept until one of three things proves that the job was read:
its END, the echo that follows its PCL, or the printer's own orderly close.
"""

import math
import time

from pclprint.errors import Code, Problem
from pclprint.transport.conditions import IDLE
from pclprint.transport.device import LinkLost
from pclprint.transport.outcome import Outcome, Result
from pclprint.transport.stream.conversation import STATUS_QUERY
from pclprint.transport.stream.session import BRIEF_SECONDS, Session
from pclprint.transport.stream.tracker import Tracker

REPORT_SECONDS = 5.0
"""The wait for a printer that answers questions, but has shown no sign of reporting on jobs."""
IDLE_SECONDS, BUSY_SECONDS = 30.0, 180.0
"""How long a printer that has the whole job may say nothing new. One that needs a person may take for ever."""
PAGE_SECONDS = 15.0
"""Allowed for each page, on a printer that reports only the end of the job. The slowest LaserJet takes this long."""
POLL_SECONDS = 5.0
CLOSE_SECONDS = 3.0
"""The wait for a close on which the job does not depend, so that the next connection does not overlap this one."""
RECHECK_SECONDS = 1.0
"""The wait for a mute printer that has not closed before, in case it does now."""
SILENT_SECONDS = 90.0
"""The wait for a printer that has never answered or closed, which may be asleep or may never do either. As CUPS's."""


class Completion:
    def __init__(self, session: Session, tracker: Tracker, *, asks: bool) -> None:
        self._session, self._pjl, self._tracker, self._asks = session, session.pjl, tracker, asks
        self._half_closed = False
        self._fell_silent = False
        self._warning = ""

    def conclude(self) -> Outcome:
        session, pjl = self._session, self._pjl
        if pjl.answers:
            self._await_end()
        if session.channel.connected and session.channel.two_way:
            # Only now: some printers close the moment they see it, and their last reports are lost.
            session.channel.half_close()
            self._half_closed = True
            self._await_close()
        elif self._asks and not pjl.answers:
            patience = REPORT_SECONDS if session.habits.answers else BRIEF_SECONDS
            if session.wait(lambda: pjl.answers, patience):
                self._await_end()
        return self.verdict()

    def _await_end(self) -> None:
        session, pjl = self._session, self._pjl
        news, news_at, asked_at = pjl.news, time.monotonic(), time.monotonic()
        has_asked = False
        while not pjl.ended:
            session.step()
            now = time.monotonic()
            if pjl.news != news or pjl.stopped or "media-empty" in session.channel.conditions():
                news, news_at = pjl.news, now
            if now > news_at + self._patience():
                self._fell_silent = bool(pjl.reported and self._tracker.pages) and not self._tracker.may_be_all_reported
                reports_jobs = None if session.habits.reports_jobs else False
                session.learn(reports_jobs=reports_jobs, reports_pages=bool(pjl.reported))
                return
            # Asking finds a lost "ready", and keeps the connection from being dropped as idle.
            unanswered = has_asked and session.heard_at <= asked_at
            interval = BUSY_SECONDS if unanswered and pjl.stopped else POLL_SECONDS
            if now > max(asked_at, session.heard_at) + interval and not self._half_closed:
                session.send(session.rest or STATUS_QUERY, now + POLL_SECONDS)
                has_asked, asked_at = True, time.monotonic()

    def _patience(self) -> float:
        pjl, habits = self._pjl, self._session.habits
        if self._tracker.all_confirmed:
            return BRIEF_SECONDS if habits.reports_jobs is False else REPORT_SECONDS
        reports_due = pjl.reported or habits.reports_jobs or habits.reports_pages
        if reports_due or (pjl.reports_jobs and habits.reports_jobs is None):
            if pjl.meaning.state == IDLE:
                return IDLE_SECONDS
            return BUSY_SECONDS + (0 if pjl.reported else PAGE_SECONDS * self._tracker.pages)
        return REPORT_SECONDS if pjl.reports_jobs or habits.reports_jobs is None else BRIEF_SECONDS

    def _await_close(self) -> None:
        """The printer's close raises `LinkLost`."""
        session, pjl = self._session, self._pjl
        if not pjl.answers and not self._await_waking():
            return
        news, deadline = pjl.news, time.monotonic() + BUSY_SECONDS
        while not (pjl.ended or pjl.has_read_all or self._tracker.all_confirmed):
            session.step()
            if pjl.news != news or pjl.stopped:
                news, deadline = pjl.news, time.monotonic() + BUSY_SECONDS
            if time.monotonic() > deadline:
                self._fell_silent = True
                return
        session.wait(lambda: False, BRIEF_SECONDS if session.habits.closes is False else CLOSE_SECONDS)
        session.learn(closes=False)

    def _await_waking(self) -> bool:
        """For a printer that has said nothing. Returns whether it has answered after all."""
        session, pjl, habits = self._session, self._pjl, self._session.habits
        if habits.closes or (self._asks and habits.answers):
            patience = math.inf  # it is asleep, busy or out of paper; the system's probes find one that is switched off
        else:
            patience = RECHECK_SECONDS if habits.closes is False else SILENT_SECONDS
        self._tracker.awaited_since = time.monotonic()
        answered = session.wait(lambda: pjl.answers, patience)
        self._tracker.awaited_since = math.inf
        if answered:
            self._await_end()
        elif habits.closes is None:
            session.learn(closes=False)
            self._warning = (
                f"the printer neither answered nor closed the connection in {SILENT_SECONDS:g} s, "
                "so look whether the job came out; later jobs will not wait so long"
            )
        return answered

    def verdict(self) -> Outcome:
        """For a job that was sent whole, or that the printer has ended."""
        session, pjl, tracker = self._session, self._pjl, self._tracker
        if self._asks:
            session.learn(answers=pjl.answers)
        if pjl.ended and not pjl.aborted:
            session.learn(reports_jobs=True, reports_pages=bool(pjl.reported))
        if tracker.all_confirmed:
            tracker.remember_counting()
            return tracker.outcome(Result.CONFIRMED)
        if pjl.ended:
            what = "was cancelled at the printer" if pjl.aborted else "ended short at the printer; see its panel"
            return tracker.outcome(Result.FAILED, f"the job {what}")._replace(refused=True)
        if self._fell_silent:
            return tracker.outcome(Result.FAILED, "the printer stopped reporting; check its panel, tray and cable")
        outcome = tracker.outcome(Result.SENT)
        return outcome._replace(problems=(Problem(Code.PRINTER, self._warning),)) if self._warning else outcome

    def lose(self, lost: LinkLost) -> Outcome:
        session, pjl, tracker = self._session, self._pjl, self._tracker
        tracker.link_lost(lost.in_doubt)
        if not tracker.begun:
            return tracker.outcome(Result.NOT_STARTED, str(lost))._replace(busy=session.channel.connected)
        if tracker.offset + lost.in_doubt <= 0:
            session.learn(missing_bytes=None)
        if lost.orderly and self._half_closed:
            session.learn(closes=True)
        more_was_due = pjl.stopped or (pjl.reports_jobs and not self._half_closed and not tracker.may_be_all_reported)
        if pjl.ended or tracker.all_confirmed or (lost.orderly and tracker.taken and not more_was_due):
            return self.verdict()
        return tracker.outcome(Result.FAILED, str(lost))
