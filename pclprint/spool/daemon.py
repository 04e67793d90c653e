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
from pclprint.errors import printable
from pclprint.spool.archive import Archive
from pclprint.spool.attempt import Attempt
from pclprint.spool.config import Config
from pclprint.spool.errors import SpoolError
from pclprint.spool.folders import Folders, remove
from pclprint.spool.hotfolder import HotFolder
from pclprint.spool.queue import Queue
from pclprint.spool.states import ACTIVE, WAITING, Event, State
from pclprint.spool.worker import Worker
from pclprint.transport import parse_uri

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
        self._config = config
        with ExitStack() as resources:
            resources.enter_context(_exclusive(Folders(config.spool)))
            self.queue = resources.enter_context(Queue(config))
            self._store = self.queue.store
            self._identity = _identity(self._store.folders)
            self._archive = Archive(self._store)
            self._hot_folder = HotFolder(self.queue)
            self._workers = [Worker(self.queue, self._archive, names) for names in self._printers_by_device()]
            for leftover in self._store.folders.work.iterdir():
                with suppress(OSError):
                    remove(leftover)
            self._resources = resources.pop_all()
        self._keeper = threading.Thread(target=self._keep_house, name="housekeeper", daemon=True)
        self._wake = threading.Event()
        self._stopping = threading.Event()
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
        self._set_aside_orphans()
        self._log_events()
        log.info("pclprint %s is watching %s", __version__, self._store.folders.incoming)
        for printer in self.queue.printers():
            log.info("printer %s is %s%s", printer.name, printer.device, ", paused" * printer.paused)
        for thread in self._threads():
            thread.start()

    def check(self) -> None:
        """Raise if the daemon can no longer do its work."""
        self._store.database.revision()  # a thread that hangs in the store hangs the caller too, and a watchdog sees it
        for thread in self._threads():
            if not thread.is_alive():
                raise SpoolError(f"the {thread.name} met a fault in pclprint; no job is lost, so start it again")
        if _identity(self._store.folders) != self._identity:  # jobs would be stored in a file that has no name
            raise SpoolError(f"{self._store.folders.state} was removed or replaced; start the daemon again")

    def close(self) -> None:
        self._hot_folder.stop()
        for at_once, seconds in ((False, FINISH_SECONDS), (True, _STOP_SECONDS)):
            for worker in self._workers:
                worker.stop(at_once=at_once)
            _join([*self._workers, self._hot_folder], seconds)
        self._stopping.set()
        self._wake.set()
        _join([self._keeper], _STOP_SECONDS)
        with suppress(SpoolError, OSError):
            self._archive.tidy()
            self._log_events()
        self._resources.close()

    def _threads(self) -> list[threading.Thread]:
        return [self._hot_folder, self._keeper, *self._workers]

    def _printers_by_device(self) -> list[list[str]]:
        groups: dict[str, list[str]] = {}
        for printer in self.queue.roster.configured:
            groups.setdefault(repr(parse_uri(printer.device)), []).append(printer.name)
        return list(groups.values())

    def _set_aside_orphans(self) -> None:
        """Hold the jobs of a printer that has left the configuration."""
        configured = {printer.name for printer in self.queue.roster.configured}
        statement = "SELECT id, printer, attempt FROM jobs WHERE state IN (?, ?, ?)"
        with self._store.database.transaction():
            for job_id, printer, attempt in self._store.database.run(statement, State.PENDING, *ACTIVE):
                if printer in configured:
                    continue
                reason = f"printer {printer} is no longer in the configuration; put it back first"
                if attempt:
                    event, done, reason, _ = Attempt.load(attempt)._replace(reason=reason).doubt()
                    self._store.apply(job_id, event, reason, pages_done=done)
                else:
                    self._store.apply(job_id, Event.HOLD, f"{reason}, then release the job")

    def _keep_house(self) -> None:
        keep_seconds = self._config.keep_days * _DAY_SECONDS
        interval = max(POLL_SECONDS, min(_CHORE_SECONDS, keep_seconds / 2, self._config.abandon_seconds / 2))
        seen, chores_due, trouble = None, 0.0, ""
        while not self._stopping.is_set():
            self._wake.clear()
            try:
                self.queue.converter.rest()
                if due := time.monotonic() >= chores_due:
                    chores_due = time.monotonic() + interval
                if (revision := self._store.database.revision()) != seen or due:
                    seen = revision
                    for worker in self._workers:
                        worker.poke()
                    self._log_events()
                    if due:  # first, since on a full disk it makes room for the rest
                        self._archive.expire(keep_seconds)
                        self._abort_abandoned()
                    self._archive.tidy()
                    trouble = ""
            except (SpoolError, OSError) as error:
                chores_due = min(chores_due, time.monotonic() + self._config.retry_seconds)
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
        seconds = self._config.abandon_seconds
        statement = "SELECT id FROM jobs WHERE state IN (?, ?) AND receiving AND changed < ?"
        with self._store.database.transaction():
            for (job_id,) in self._store.database.run(statement, *WAITING, time.time() - seconds):
                self._store.apply(job_id, Event.FAIL, f"its sender did not finish it within {seconds:g} s")


def _identity(folders: Folders) -> list[int] | None:
    try:
        return [path.stat().st_ino for path in (folders.lock, folders.database)]
    except FileNotFoundError:
        return None


def _join(threads: list[threading.Thread], seconds: float) -> None:
    deadline = time.monotonic() + seconds
    for thread in threads:
        if thread.is_alive():
            thread.join(max(0, deadline - time.monotonic()))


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
