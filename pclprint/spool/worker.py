"""The thread that feeds one device, a job at a time, by priority and then in the order of arrival."""

import logging
import threading
from collections.abc import Sequence
from contextlib import suppress

from pclprint.errors import PclprintError, printable
from pclprint.spool.archive import Archive
from pclprint.spool.attempt import Verdict
from pclprint.spool.errors import NoSuchJobError, SpoolError
from pclprint.spool.preparer import Preparer
from pclprint.spool.queue import Queue
from pclprint.spool.records import Job
from pclprint.spool.run import FIRST_DELAY, Run, back_off
from pclprint.spool.states import ACTIVE, Event

FRUITLESS_TRIES = 3
"""A job that breaks off this often without getting further is held: each try may be wasting a sheet."""

_HANDING_OVER_SECONDS = 0.05

log = logging.getLogger(__name__)


class Worker(threading.Thread):
    """Printers that share a device share a worker, so that two connections to it never overlap."""

    def __init__(self, queue: Queue, archive: Archive, printers: Sequence[str], holders: dict[int, "Worker"]) -> None:
        """All workers share `holders`, which says who is running each job."""
        super().__init__(name=f"worker for {', '.join(printers)}", daemon=True)
        self._queue = queue
        self._store = queue.store
        self._archive = archive
        self._printers = printers
        self._holders = holders
        self._wake = threading.Event()
        self._stopping = threading.Event()
        self._preparer = Preparer(queue, self._waiting_jobs)
        self._run: Run | None = None
        self._fruitless = (0, 0)
        """A job's id, and how many of its tries in a row got no further."""

    def poke(self) -> None:
        """Something has changed: there may be a new job, or the present one may have been withdrawn."""
        self._wake.set()
        if run := self._run:
            try:
                wanted = run.is_wanted()
            except NoSuchJobError:
                wanted = False
            if not wanted:
                run.interrupt.set()

    def stop(self, *, at_once: bool) -> None:
        """Unless `at_once`, a job that is flowing to the printer may finish."""
        self._stopping.set()
        self._wake.set()
        if run := self._run:
            with suppress(PclprintError):
                at_once = at_once or not self._store.job(run.job.id).sending
            if at_once:
                run.interrupt.set()

    def run(self) -> None:
        trouble, delays = "", back_off(self._queue.config.retry_seconds)
        while not self._stopping.is_set():
            self._wake.clear()
            try:
                if job := self._next_job():
                    self._take_turn(job)
                else:
                    self._preparer.discard()
                    self._queue.converter.warm()
                    self._wake.wait()
                trouble, delays = "", back_off(self._queue.config.retry_seconds)
            except (SpoolError, OSError) as error:
                if trouble != (trouble := getattr(error, "strerror", None) or str(error)):
                    log.error("jobs for %s are waiting: %s", ", ".join(self._printers), printable(str(error)))
                self._stopping.wait(next(delays))
        self._preparer.close()

    def _take_turn(self, job: Job) -> None:
        if self._holders.setdefault(job.id, self) is not self:
            # It has been moved here. Its old worker must first see that it is withdrawn, or both would print it.
            self._stopping.wait(_HANDING_OVER_SECONDS)
            return
        try:
            with self._store.database.transaction():
                if self._next_job() != job:
                    return
                if job.state not in ACTIVE:
                    job = self._store.apply(job.id, Event.START)
            self._print(job)
        finally:
            del self._holders[job.id]

    def _next_job(self) -> Job | None:
        """An active one was left by a crash, or by a full disk."""
        active = (job for printer in self._printers for job in self._store.jobs(ACTIVE, printer, limit=1))
        return next(active, None) or next(iter(self._waiting_jobs(1)), None)

    def _waiting_jobs(self, most: int) -> list[Job]:
        return self._store.next_jobs([name for name in self._printers if not self._queue.roster.is_paused(name)], most)

    def _print(self, job: Job) -> None:
        self._run = run = Run(self._queue, self._archive, self._preparer, job)
        if self._stopping.is_set():
            run.interrupt.set()
        try:
            if verdict := run.print():
                self._conclude(run, verdict)
        except NoSuchJobError:
            pass  # canceled, and expired at once
        except (SpoolError, OSError):
            raise
        except Exception as error:  # one job must not stop the queue
            log.exception("job %d (%s) met a fault in pclprint", job.id, printable(job.name))
            reason = f"a fault in pclprint stopped it ({error!r})"
            attempt = run.attempt()
            unsent = Verdict(Event.DOUBT, job.pages_done, f"{reason}. Release the job to try again.")
            run.conclude(attempt._replace(reason=reason).doubt() if attempt else unsent)
        finally:
            self._run = None
        self._queue.roster.set_condition(job.printer)
        self._queue.on_change()

    def _conclude(self, run: Run, verdict: Verdict) -> None:
        attempt = run.attempt()
        tries = self._fruitless[1] + 1 if self._fruitless[0] == run.job.id else 1
        if verdict.event is not Event.REQUEUE or not attempt or verdict.pages_done > attempt.skip:
            tries = 0
        elif tries >= FRUITLESS_TRIES and (attempt.torn or attempt.sent):
            advice = f"Release the job to print from page {verdict.pages_done + 1}, or cancel it."
            verdict = Verdict(Event.DOUBT, verdict.pages_done, f"{attempt.reason}, {tries} times in a row. {advice}")
            tries = 0
        self._fruitless = (run.job.id, tries)
        run.conclude(verdict)
        if tries:
            self._stopping.wait(min(FIRST_DELAY * 2 ** min(tries, 16), self._queue.config.retry_seconds))
