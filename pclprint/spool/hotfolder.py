"""The thread that lists the hot folders, at each event and at intervals, and takes what is complete."""

import logging
import os
import threading
import time
from pathlib import Path

from pclprint.errors import printable
from pclprint.spool.arrivals import Arrivals, Sighting, is_temporary
from pclprint.spool.config import DEFAULT_PRINTER
from pclprint.spool.errors import SpoolError
from pclprint.spool.intake import Drop, Intake
from pclprint.spool.missing_parts import lacks_parts
from pclprint.spool.probe import is_local, sight
from pclprint.spool.queue import Queue
from pclprint.spool.watcher import Watcher

_TAKEN_AT_ONCE = 50
"""Files to a transaction: a flood costs few syncs, and its first job does not wait for its last."""

log = logging.getLogger(__name__)


class HotFolder(threading.Thread):
    def __init__(self, queue: Queue) -> None:
        super().__init__(name="hot folder", daemon=True)
        self._scan_seconds = queue.config.scan_seconds
        incoming = queue.store.folders.incoming
        self._printers = {incoming: queue.roster.find(None).name}
        self._printers |= {incoming / printer.name: printer.name for printer in queue.roster.configured}
        self._optional = {incoming / DEFAULT_PRINTER} if len(queue.roster.configured) == 1 else set()
        """A lone printer without a name of its own needs no folder, but has one if someone makes it."""
        self._former = {incoming / name for name in queue.roster.former()}
        """The folder of a printer that has left the configuration is not a job for the default one."""
        self._is_accepting = queue.roster.is_accepting
        self._arrivals = Arrivals(queue.config.settle_seconds)
        self._intake = Intake(queue)
        self._wake = threading.Event()
        self._stopping = threading.Event()
        self._watcher = Watcher(self._wake.set)
        self._refused: set[Path] = set()
        self._unusable: dict[Path, str] = {}
        self._lacking: dict[Path, tuple[int, bool]] = {}

    def start(self) -> None:
        self._watch()  # before the daemon says that it is ready, so that no file moved in after that has to settle
        super().start()

    def stop(self) -> None:
        self._stopping.set()
        self._wake.set()

    def run(self) -> None:
        trouble = ""
        while not self._stopping.is_set():
            self._wake.clear()
            began = time.thread_time()
            try:
                self._pass()
                trouble = ""
            except (OSError, SpoolError) as error:
                if trouble != (trouble := getattr(error, "strerror", None) or str(error)):
                    log.error("files are waiting in the hot folder: %s", printable(str(error)))
                self._stopping.wait(self._scan_seconds)
                continue
            self._stopping.wait(time.thread_time() - began)  # a storm of events gets half a core at most
            due = self._arrivals.next_due()
            self._wake.wait(self._scan_seconds if due is None else min(self._scan_seconds, due - time.monotonic()))
        self._watcher.close()

    def _watch(self) -> list[Path]:
        """Return the folders that can be used. Trouble with one printer's does not stop the others."""
        usable = []
        for folder in self._printers:
            try:
                if folder in self._optional and not folder.is_dir():
                    continue
                folder.mkdir(exist_ok=True)
                os.scandir(folder).close()
            except OSError as error:
                cause = error.strerror or str(error)
                self._complain(folder, "it is not a folder" if isinstance(error, FileExistsError) else cause)
            else:
                self._unusable.pop(folder, None)
                usable.append(folder)
        self._watcher.watch(usable)
        return usable

    def _complain(self, folder: Path, fault: str) -> None:
        if self._unusable.get(folder) != fault:
            log.error("%s cannot be used as a hot folder: %s", folder, fault)
        self._unusable[folder] = fault

    def _pass(self) -> None:
        # The files of a printer that rejects jobs wait where they are.
        folders = [folder for folder in self._watch() if self._is_accepting(self._printers[folder])]
        self._intake.settle_claims()
        now = time.monotonic()
        hints = self._watcher.take_hints()
        drops = {drop.path: drop for folder in folders for drop in self._list(folder)}
        self._refused &= drops.keys()
        self._lacking = {path: known for path, known in self._lacking.items() if path in drops}
        self._arrivals.update(time.monotonic(), {path: drop.sighting for path, drop in drops.items()}, hints)
        complete = [drops[path] for path in self._arrivals.complete(now)]
        for first in range(0, len(complete), _TAKEN_AT_ONCE):
            if not self._stopping.is_set():
                self._take(complete[first : first + _TAKEN_AT_ONCE])

    def _list(self, folder: Path) -> list[Drop]:
        paths = set(folder.iterdir())
        reserved = {path for path in paths & (self._printers.keys() | self._former) if path.is_dir()}
        for path in reserved & self._former:
            self._complain(path, "its printer is no longer in the configuration")
        paths -= reserved
        wanted = [path for path in paths if not is_temporary(path.name) and not _is_placeholder(path, paths)]
        local = bool(wanted) and is_local(folder)
        seen = {path: sighting for path in wanted if (sighting := sight(path, local=local))}
        return [Drop(path, self._printers[folder], self._with_parts(path, it)) for path, it in seen.items()]

    def _with_parts(self, path: Path, sighting: Sighting) -> Sighting:
        """A folder's headers are read again only when something in it has changed."""
        if sighting.held or not path.is_dir():
            return sighting
        signature, lacked = self._lacking.get(path, (None, False))
        if signature != sighting.signature:
            self._lacking[path] = sighting.signature, lacks_parts(path)
            if self._lacking[path][1] and not lacked:
                log.info("%s is waited for: its headers name parts that are not there yet", printable(str(path)))
        return sighting._replace(lacks_parts=self._lacking[path][1])

    def _take(self, drops: list[Drop]) -> None:
        refused = self._intake.take(drops)
        for drop in drops:
            if drop.path in refused:
                self._arrivals.postpone(drop.path, time.monotonic())
            else:
                self._arrivals.forget(drop.path)
        for path in refused.keys() - self._refused:
            log.error("%s cannot be taken from the hot folder: %s", printable(str(path)), refused[path])
        self._refused |= refused.keys()


def _is_placeholder(path: Path, neighbours: set[Path]) -> bool:
    """A browser keeps the name with an empty file while it downloads to NAME.part."""
    try:
        return Path(f"{path}.part") in neighbours and not path.lstat().st_size
    except OSError:
        return True
