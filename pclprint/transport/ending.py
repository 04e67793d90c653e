"""After the last byte, or the loss of the link: waiting for the printer's word, and judging what it comes to."""

import time

from pclprint.transport.conditions import IDLE
from pclprint.transport.conversation import STATUS_QUERY
from pclprint.transport.line import GLANCE_SECONDS, Line
from pclprint.transport.link import LinkLost
from pclprint.transport.outcome import Outcome, Result
from pclprint.transport.progress import Progress

REPORT_SECONDS = 5.0
"""The wait for a printer that answers questions, but has shown no sign of reporting on jobs."""
IDLE_SECONDS, BUSY_SECONDS = 30.0, 180.0
"""How long a printer that has the whole job may say nothing new. One that needs a person may take for ever."""
PAGE_SECONDS = 15.0
"""Allowed for each page, on a printer that reports only the end of the job. The slowest LaserJet takes this long."""
POLL_SECONDS = 5.0
HANG_UP_SECONDS = 3.0


class Ending:
    def __init__(self, line: Line, progress: Progress, *, asks: bool) -> None:
        self._line, self._talk, self._progress, self._asks = line, line.talk, progress, asks
        self._half_closed = False
        self._fell_silent = False

    def conclude(self) -> Outcome:
        line, talk = self._line, self._talk
        if talk.answers:
            self._await_end()
        if line.link.connected and line.link.two_way:
            # Only now: some printers close the moment they see it, and their last reports are lost.
            line.link.half_close()
            self._half_closed = True
            self._await_hang_up()
        elif self._asks and not talk.answers:
            patience = REPORT_SECONDS if line.habits.answers else GLANCE_SECONDS
            if line.wait(lambda: talk.answers, patience):
                self._await_end()
        return self.verdict()

    def _await_end(self) -> None:
        line, talk = self._line, self._talk
        news, news_at, asked_at = talk.news, time.monotonic(), time.monotonic()
        has_asked = False
        while not talk.ended:
            line.step()
            now = time.monotonic()
            if talk.news != news or talk.stopped or "media-empty" in line.link.conditions():
                news, news_at = talk.news, now
            if now > news_at + self._patience():
                self._fell_silent = self._reports_due()
                line.learn(reports_jobs=None if line.habits.reports_jobs else False, reports_pages=bool(talk.confirmed))
                return
            # Asking finds a lost "ready", and keeps the connection from being dropped as idle.
            unanswered = has_asked and line.heard_at <= asked_at
            interval = BUSY_SECONDS if unanswered and talk.stopped else POLL_SECONDS
            if now > max(asked_at, line.heard_at) + interval and not self._half_closed:
                line.send(line.rest or STATUS_QUERY, now + POLL_SECONDS)
                has_asked, asked_at = True, time.monotonic()

    def _patience(self) -> float:
        talk, usually = self._talk, self._line.habits.reports_jobs
        if self._progress.all_confirmed:
            return GLANCE_SECONDS if usually is False else REPORT_SECONDS
        if self._reports_due() or (talk.reports_jobs and usually is None):
            if talk.meaning.state == IDLE:
                return IDLE_SECONDS
            return BUSY_SECONDS + (0 if talk.confirmed else PAGE_SECONDS * self._progress.pages)
        return REPORT_SECONDS if talk.reports_jobs or usually is None else GLANCE_SECONDS

    def _reports_due(self) -> bool:
        habits = self._line.habits
        return bool(self._talk.confirmed or habits.reports_jobs or habits.reports_pages)

    def _await_hang_up(self) -> None:
        """The next job's connection must not overlap this one."""
        line, talk = self._line, self._talk
        answered = talk.answers
        # A printer that usually answers has not reached our job yet, and its reply to a closed socket would lose it.
        queued = bool(self._asks and line.habits.answers and not answered)
        if queued or (line.habits.hangs_up and not talk.ended and not self._fell_silent):
            patience = BUSY_SECONDS
        else:
            patience = GLANCE_SECONDS if line.habits.hangs_up is False else HANG_UP_SECONDS
        if line.wait(lambda: talk.answers and not answered, patience):
            self._await_end()
        else:
            self._fell_silent |= queued
            line.learn(hangs_up=False)

    def verdict(self) -> Outcome:
        """For a job that was sent whole, or that the printer has ended."""
        line, talk, progress = self._line, self._talk, self._progress
        if self._asks:
            line.learn(answers=talk.answers)
        if talk.ended and not talk.aborted:
            line.learn(reports_jobs=True, reports_pages=bool(talk.confirmed))
        if progress.all_confirmed:
            return progress.outcome(Result.CONFIRMED)
        if talk.ended:
            what = "was cancelled at the printer" if talk.aborted else "ended short at the printer; see its panel"
            return progress.outcome(Result.FAILED, f"the job {what}")._replace(refused=True)
        if self._fell_silent and (progress.pages or not talk.answers):
            return progress.outcome(Result.FAILED, "the printer stopped reporting; check its panel, tray and cable")
        return progress.outcome(Result.SENT)

    def lose(self, lost: LinkLost) -> Outcome:
        line, talk, progress = self._line, self._talk, self._progress
        progress.link_lost(lost.in_doubt)
        if not progress.begun:
            return progress.outcome(Result.NOT_STARTED, str(lost))._replace(busy=line.link.connected)
        if lost.orderly and self._half_closed:
            line.learn(hangs_up=True)
        more_was_due = talk.stopped or (talk.reports_jobs and not self._half_closed)
        if talk.ended or progress.all_confirmed or (lost.orderly and progress.taken and not more_was_due):
            return self.verdict()
        return progress.outcome(Result.FAILED, str(lost))
