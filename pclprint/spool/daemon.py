"""The daemon: it owns a spool, starts the threads that serve it, and does the housekeeping."""

import fcntl
import logging
import os
import threading
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import Self

from pclprint import __version__
from pclprint.errors import OptionError, printable
from pclprint.spool.archive import Archive
from pclprint.spool.attempt import Attempt
from pclprint.spool.config import Config
from pclprint.spool.crew import Crew, join
from pclprint.spool.errors import SpoolError
from pclprint.spool.folders import Folders, remove
from pclprint.spool.hotfolder import HotFolder
from pclprint.spool.queue import Queue
from pclprint.spool.states import ACTIVE, WAITING, Event, State

POLL_SECONDS = 0.2
"""How soon the daemon notices what a command in another process has done."""

FINISH_SECONDS = 3
"""On stopping, a job that is flowing gets this long to end by itself."""

_STOP_SECONDS = 10
_CHORE_SECONDS = 60
_DAY_SECONDS = 24 * 60 * 60

log = logging.getLogger(__name__)


class Daemon:
    """Making one takes the spool. Entering it starts printing, and leaving it stops."""

    def __init__(self, config: Config) -> None:
        with ExitStack() as resources:
            resources.enter_context(_exclusive(Folders(config.spool)))
            self.queue = resources.enter_context(Queue(config))
            self._store = self.queue.store
            self._identity = _identity(self._store.folders)
            self._archive = Archive(self._store)
            self._hot_folder = HotFolder(self.queue)
            self._crew = Crew(self.queue, self._archive)
            for leftover in self._store.folders.work.iterdir():
                with suppress(OSError):
                    remove(leftover)
            self._resources = resources.pop_all()
        self._keeper = threading.Thread(target=self._keep_house, name="housekeeper", daemon=True)
        self._wake = threading.Event()
        self._stopping = threading.Event()
        self._reloading = threading.Lock()
        """Held while the crew or the roster changes."""
        self._unrecorded = False
        self._last_logged = 0
        self.queue.on_change = self._wake.set

    def __enter__(self) -> Self:
        try:
            self.start()
        except BaseException:
            self.close()
            raise
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def start(self) -> None:
        self.queue.converter.warm()
        self._archive.rescue_strays()
        self.queue.roster.record()
        self._hold_stranded()
        self._log_events()
        log.info("pclprint %s is watching %s", __version__, self._store.folders.incoming)
        self._log_printers()
        self._crew.update()
        self._hot_folder.start()
        self._keeper.start()

    def check_reload(self, config: Config) -> None:
        """Raise OptionError if this daemon cannot take on that configuration."""
        if config.spool.resolve() != self._store.folders.root.resolve():
            raise OptionError(f"the spool cannot change to {config.spool} while the daemon runs; restart it")

    def reload(self, config: Config) -> None:
        """Take on another configuration. A job that is flowing to a printer goes on to its end."""
        self.check_reload(config)
        self._hot_folder.stop()
        join([self._hot_folder], _STOP_SECONDS)
        try:
            with self._reloading:
                self._crew.reassign(self.queue.roster.completed(config.printers))
                self.queue.reconfigure(config)
                self._crew.update()
                self._unrecorded = True
        finally:
            self._hot_folder = HotFolder(self.queue)
            self._hot_folder.start()
        with suppress(SpoolError):  # on a full disk, the housekeeper tries again
            self._record_roster()
        self._log_printers()

    def check(self) -> None:
        """Raise if the daemon can no longer do its work."""
        self._store.database.revision()  # a thread that hangs in the store hangs the caller too, and a watchdog sees it
        with self._reloading:
            threads = [self._hot_folder, self._keeper, *self._crew.working]
        for thread in threads:
            if not thread.is_alive():
                raise SpoolError(f"the {thread.name} met a fault in pclprint; no job is lost, so start it again")
        if _identity(self._store.folders) != self._identity:  # jobs would be stored in a file that has no name
            raise SpoolError(f"{self._store.folders.state} was removed or replaced; start the daemon again")

    def close(self) -> None:
        self._hot_folder.stop()
        with self._reloading:
            workers = self._crew.dismiss()
        for at_once, seconds in ((False, FINISH_SECONDS), (True, _STOP_SECONDS)):
            for worker in workers:
                worker.stop(at_once=at_once)
            join([*workers, self._hot_folder], seconds)
        self._stopping.set()
        self._wake.set()
        join([self._keeper], _STOP_SECONDS)
        with suppress(SpoolError, OSError):
            self._archive.tidy()
            self._log_events()
        self._resources.close()

    def _record_roster(self) -> None:
        with self._reloading:
            if self._unrecorded:
                self.queue.roster.record(keep_conditions=True)
                self._hold_stranded()
                self._unrecorded = False

    def _log_printers(self) -> None:
        for it in self.queue.printers():
            notes = ", paused" * it.paused + ", rejecting jobs" * (not it.accepting)
            log.info("printer %s is %s%s", it.name, it.device, notes)

    def _hold_stranded(self) -> None:
        """Hold the jobs of a printer that has left the configuration, and release those of one that is back."""
        configured = {printer.name for printer in self.queue.roster.configured}
        served = configured | self._crew.retiring_printers()
        statement = """SELECT id, printer, attempt, awaits_printer FROM jobs
            WHERE state IN (?, ?, ?) OR (state = ? AND awaits_printer)"""
        with self._store.database.transaction():
            rows = self._store.database.run(statement, State.PENDING, *ACTIVE, State.HELD)
            for job_id, printer, attempt, awaits_printer in rows:
                if awaits_printer:
                    if printer in configured:
                        self._store.apply(job_id, Event.RELEASE)
                elif printer not in (served if attempt else configured):
                    if attempt:
                        event, done, reason, _ = Attempt.load(attempt).doubt()
                        self._store.apply(job_id, event, reason, pages_done=done)
                    else:
                        job = self._store.apply(job_id, Event.HOLD, awaits_printer=True)
                        self._store.note_job(job, f"is waiting: {job.reason}", logging.WARNING)
        self._wake.set()

    def _keep_house(self) -> None:
        seen, chores_due, trouble = None, 0.0, ""
        while not self._stopping.is_set():
            self._wake.clear()
            config = self.queue.config
            keep_seconds = config.keep_days * _DAY_SECONDS
            try:
                self.queue.converter.rest()
                with self._reloading:
                    self._unrecorded |= self._crew.update()
                    workers = self._crew.everyone
                if due := time.monotonic() >= chores_due:
                    interval = min(_CHORE_SECONDS, keep_seconds / 2, config.abandon_seconds / 2)
                    chores_due = time.monotonic() + max(POLL_SECONDS, interval)
                if (revision := self._store.database.revision()) != seen or due:
                    seen = revision
                    for worker in workers:
                        worker.poke()
                    self._log_events()
                    if due:  # first, since on a full disk it makes room for the rest
                        self._archive.expire(keep_seconds)
                        self._abort_abandoned()
                    self._archive.tidy()
                    trouble = ""
                self._record_roster()
                self.queue.release_due()
            except (SpoolError, OSError) as error:
                chores_due = min(chores_due, time.monotonic() + config.retry_seconds)
                if trouble != (trouble := getattr(error, "strerror", None) or str(error)):
                    log.error("the spool cannot be tidied: %s", printable(str(error)))
            self._wake.wait(POLL_SECONDS)

    def _log_events(self) -> None:
        events = self._store.database.run("SELECT * FROM events WHERE id > ? ORDER BY id", self._last_logged)
        for self._last_logged, level, message in events:
            log.log(level, "%s", message)
        if events:
            with suppress(SpoolError):  # they will go with the next ones
                self._store.database.run("DELETE FROM events WHERE id <= ?", self._last_logged)

    def _abort_abandoned(self) -> None:
        seconds = self.queue.config.abandon_seconds
        statement = "SELECT id FROM jobs WHERE state IN (?, ?) AND receiving AND changed < ?"
        with self._store.database.transaction():
            for (job_id,) in self._store.database.run(statement, *WAITING, time.time() - seconds):
                self._store.apply(job_id, Event.FAIL, f"its sender did not finish it within {seconds:g} s")


def _identity(folders: Folders) -> list[int] | None:
    try:
        return [path.stat().st_ino for path in (folders.lock, folders.database)]
    except FileNotFoundError:
        return None


@contextmanager
def _exclusive(folders: Folders) -> Iterator[None]:
    """The kernel drops the lock when the process ends, however it ends, so it is never stale."""
    try:
        folders.create()
        lock = folders.lock.open("a+")
    except OSError as error:
        place = Path(error.filename or folders.root)
        raise SpoolError(f"cannot use the spool: {place}: {error.strerror}; choose another with --spool") from error
    with lock:
        try:
            fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            lock.seek(0)
            other = f" (process {pid})" if (pid := lock.read(20).strip()).isdecimal() else ""
            message = f"another daemon{other} is already running on {folders.root}; stop it, or use another --spool"
            raise SpoolError(message) from None
        with suppress(OSError):  # the number only serves the message above
            os.ftruncate(lock.fileno(), 0)
            os.write(lock.fileno(), b"%d\n" % os.getpid())
        yield
