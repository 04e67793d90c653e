"""One job's turn at its printer: convert it, send it, and find out what became of it."""

import errno
import json
import logging
import os
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import partial
from itertools import count
from pathlib import Path
from typing import NoReturn

from pclprint import transport
from pclprint.errors import LimitError, PclprintError, printable
from pclprint.pcl.prepared import PreparedJob
from pclprint.profiles import load_profile
from pclprint.spool.archive import Archive
from pclprint.spool.attempt import Attempt, Verdict
from pclprint.spool.errors import CrashedConversionError, InterruptedConversionError, SpoolError, StateError
from pclprint.spool.folders import sync, sync_all
from pclprint.spool.preparer import Preparer
from pclprint.spool.progress import Recorder
from pclprint.spool.queue import Queue
from pclprint.spool.records import Job
from pclprint.spool.recovery import inquire
from pclprint.spool.sandbox import Conversion
from pclprint.spool.states import ACTIVE, Event
from pclprint.spool.tray import salvage

FIRST_DELAY = 0.25
WARNINGS_KEPT = 120

_DISK_ERRORS = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG, errno.EROFS)
_MACHINE_ERRORS = (*_DISK_ERRORS, errno.EMFILE, errno.ENFILE, errno.EAGAIN, errno.ENOMEM)
"""These are no fault of the file, so the job waits for them to pass."""

log = logging.getLogger(__name__)


class WithdrawnError(Exception):
    """The job was canceled or held, or its printer paused, or the daemon is stopping."""


def back_off(longest: float) -> Iterator[float]:
    delay = FIRST_DELAY
    while True:
        yield min(delay, longest)
        delay = min(delay * 2, longest)


class Run:
    def __init__(self, queue: Queue, archive: Archive, preparer: Preparer, job: Job) -> None:
        self.job = job
        self.interrupt = threading.Event()
        self._queue = queue
        self._store = queue.store
        self._archive = archive
        self._preparer = preparer
        self._device = queue.roster.find(job.printer).device

    def is_wanted(self) -> bool:
        job = self._store.job(self.job.id)
        return job.state in ACTIVE and (job.sending or not self._queue.roster.is_paused(job.printer))

    def print(self) -> Verdict | None:
        """Take an active job to its end, or until it is withdrawn. If sending broke off, return what is to follow."""
        target = self._store.folders.scratch(".pcl")
        try:
            if not self.job.sending and not self._send(self._convert(target)):
                return None
            return self._recover()
        except (WithdrawnError, InterruptedConversionError, StateError):
            with suppress(StateError), self._store.database.transaction():
                if attempt := self.attempt():
                    reason = f"{attempt.reason}; the printer will be asked how far it got"
                    self._store.apply(self.job.id, Event.STALL, reason)
                else:
                    self._store.apply(self.job.id, Event.REQUEUE)
            return None
        finally:
            target.unlink(missing_ok=True)

    def conclude(self, verdict: Verdict) -> None:
        apply = self._archive.finish if verdict.event is Event.COMPLETE else self._store.apply
        self._add_warnings((verdict.warning,) if verdict.warning else ())
        with suppress(StateError):  # it has been canceled
            apply(self.job.id, verdict.event, verdict.reason, pages_done=verdict.pages_done)

    def attempt(self) -> Attempt | None:
        text = self._store.database.run("SELECT attempt FROM jobs WHERE id = ?", self.job.id)[0][0]
        return Attempt.load(text) if text else None

    def _check(self) -> None:
        if self.interrupt.is_set() or not self.is_wanted():
            raise WithdrawnError

    def _wait(self, delay: float, reason: str, conditions: tuple[str, ...]) -> None:
        self._check()
        if self._store.job(self.job.id).reason != reason:  # a printer that is off for a month writes nothing
            with self._store.database.transaction():
                self._store.apply(self.job.id, Event.STALL, reason)
                self._queue.roster.set_condition(self.job.printer, conditions, reason)
        self.interrupt.wait(delay)
        self._check()

    def _convert(self, target: Path) -> PreparedJob:
        delays = back_off(self._queue.config.retry_seconds)
        while True:
            self._check()
            try:
                prepared, warnings = self._convert_twice(target)
                break
            except (InterruptedConversionError, SpoolError):
                raise
            except PclprintError as error:
                self._fail(str(error))
            except OSError as error:
                if error.errno not in _MACHINE_ERRORS and os.access(target.parent, os.W_OK):
                    self._fail(error.strerror or str(error))
                condition = "spool-area-full" if error.errno in _DISK_ERRORS else "other"
                self._wait(next(delays), f"it cannot be converted for now: {error.strerror}", (condition,))
                self._store.folders.create()
        pages = self.job.pages_done + len(prepared.page_ends)
        if self.job.pages_done and pages != self.job.pages:
            reason = "its pages have changed since it was begun. Release the job to print it all, or cancel it."
            self._store.apply(self.job.id, Event.DOUBT, reason, pages=0, pages_done=0)
            raise WithdrawnError
        with self._store.database.transaction():
            self._store.update(self.job.id, pages=pages)
            self._add_warnings(warnings)
        return prepared

    def _fail(self, cause: str) -> NoReturn:
        name = printable(self.job.name)
        self._archive.finish(self.job.id, Event.FAIL, cause if name in cause else f"{name}: {cause}")
        raise WithdrawnError from None

    def _convert_twice(self, target: Path) -> Conversion:
        """A worker may die through no fault of the file, so it gets a second chance."""
        with suppress(CrashedConversionError):
            return self._preparer.prepare(self.job, target, self.interrupt)
        return self._preparer.prepare(self.job, target, self.interrupt)

    def _add_warnings(self, warnings: tuple[str, ...]) -> None:
        known = self._store.job(self.job.id).warnings
        if new := [warning for warning in dict.fromkeys(warnings) if warning not in known]:
            self._store.update(self.job.id, warnings=json.dumps([*known, *new][:WARNINGS_KEPT]))
            more = f" (and {len(new) - 1} more)" if len(new) > 1 else ""
            self._store.note_job(self.job, f"has a warning: {new[0]}{more}", logging.WARNING)

    def _send(self, prepared: PreparedJob) -> bool:
        """Try for as long as nothing has been sent. Return whether the job broke off."""
        profile = load_profile(self.job.options.profile)
        delays = back_off(self._queue.config.retry_seconds)
        while True:
            self._check()
            recorder = Recorder(self._queue, self.job, prepared, self._check, self.interrupt)
            outcome = transport.deliver(
                prepared,
                self._device,
                cancel=self.interrupt,
                on_event=recorder,
                profile=profile,
                will_return=self._will_return,
            )
            if outcome.folder:  # a power cut must not take pages that the job is about to call printed
                with suppress(OSError):
                    sync_all(outcome.folder)
                    sync(outcome.folder.parent)
            if outcome.result is not transport.Result.NOT_STARTED:
                self._insist(partial(self._record, outcome, recorder.attempt))
                return not outcome.delivered
            if recorder.attempt:
                if self._with_tray(recorder.attempt).arrived:  # whatever went wrong afterwards, there are pages
                    broken = recorder.attempt._replace(reason=outcome.reason or recorder.attempt.reason).dump()
                    self._insist(partial(self._store.update, self.job.id, attempt=broken))
                    return True
                self._insist(lambda: self._store.update(self.job.id, attempt=None))
            self._wait(next(delays), outcome.reason, ("connecting-to-device",))

    def _will_return(self) -> bool:
        """An interruption that leaves the job wanted is the daemon's stopping, and the next start will ask after it."""
        with suppress(PclprintError):
            return self.is_wanted()
        return False

    def _record(self, outcome: transport.Outcome, attempt: Attempt | None) -> None:
        self._add_warnings(tuple(map(str, outcome.problems)))
        if outcome.delivered:
            reason = f"the pages are in {outcome.folder}" if outcome.folder else ""
            reason = "sent, not confirmed" if outcome.result is transport.Result.SENT else reason
            done = self.job.pages_done + (outcome.pages or outcome.confirmed)
            self._archive.finish(self.job.id, Event.COMPLETE, reason, pages=done, pages_done=done)
        elif attempt:
            with self._store.database.transaction():
                if self.is_wanted():
                    self._store.update(self.job.id, attempt=attempt.ended(outcome, time.time()).dump())

    def _insist(self, write: Callable[[], object]) -> None:
        """What only this process knows is worth waiting for, when the disk is full."""
        for tries in count():
            try:
                write()
                return
            except SpoolError as error:
                if not tries:  # not through the store, as other events are
                    log.error("job %d (%s) is waiting: %s", self.job.id, printable(self.job.name), error)
                if self.interrupt.wait(FIRST_DELAY * 4):
                    raise

    def _with_tray(self, attempt: Attempt) -> Attempt:
        if attempt.folder:
            with suppress(CrashedConversionError, LimitError):  # then the job is held
                return attempt.found(self._queue.converter.call(salvage, Path(attempt.folder)))
        return attempt

    def _recover(self) -> Verdict:
        attempt = self.attempt()
        if attempt is None:
            raise WithdrawnError
        attempt = self._with_tray(attempt)
        delays = back_off(min(self._queue.config.retry_seconds, 5))
        return inquire(attempt, self._device, self.interrupt, lambda *why: self._wait(next(delays), *why))
