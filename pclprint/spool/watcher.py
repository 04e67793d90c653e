"""Events from the hot folders, through Linux's inotify. They only make things quicker: nothing depends on them."""

import logging
import os
import select
import sys
import threading
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

from pclprint.spool.arrivals import Hint, is_temporary

_HINTS = {"MOVED_TO": Hint.MOVED, "CREATE": Hint.CREATED, "MODIFY": Hint.WRITTEN, "CLOSE_WRITE": Hint.CLOSED}

log = logging.getLogger(__name__)


class Watcher:
    def __init__(self, wake: Callable[[], None]) -> None:
        self._wake = wake
        self._lock = threading.Lock()
        self._hints: dict[Path, list[Hint]] = {}
        self._watched: list[tuple[int, int]] = []
        self._stop: int | None = None
        """A pipe to the reading thread, which ends when this is closed."""

    def watch(self, folders: Sequence[Path]) -> None:
        """Start watching, or start again if a folder has been removed or replaced."""
        identities = [(status.st_dev, status.st_ino) for status in map(Path.stat, folders)]
        if identities == self._watched or sys.platform != "linux":
            return
        from inotify_simple import INotify, flags

        self.close()
        self._watched = identities
        events = None
        try:
            events = INotify()
            watches = {events.add_watch(folder, sum(flags[name] for name in _HINTS)): folder for folder in folders}
            stopped, self._stop = os.pipe()
        except OSError as error:
            log.warning("no events from the hot folder (%s); files will be found by listing it", error.strerror)
            if events is not None:
                events.close()
            return
        threading.Thread(target=self._read, args=(events, watches, stopped), name="watcher", daemon=True).start()

    def close(self) -> None:
        stop, self._stop = self._stop, None
        if stop is not None:
            os.close(stop)

    def take_hints(self) -> dict[Path, list[Hint]]:
        with self._lock:
            hints, self._hints = self._hints, {}
        return hints

    def _read(self, events: Any, watches: dict[int, Path], stopped: int) -> None:
        from inotify_simple import flags

        waiting = select.poll()
        waiting.register(events)
        waiting.register(stopped)
        with events:
            while stopped not in dict(waiting.poll()):
                for event in events.read(timeout=0):
                    if event.mask & flags.IGNORED:  # the folder is gone, and a new one may get the same inode
                        self._watched = []
                        self._wake()
                    for name, hint in _HINTS.items():
                        if event.mask & flags[name] and event.name and not is_temporary(event.name):
                            self._note(watches[event.wd] / event.name, hint)
        os.close(stopped)

    def _note(self, path: Path, hint: Hint) -> None:
        with self._lock:
            hints = self._hints.setdefault(path, [])
            if hint not in hints[-1:]:
                hints.append(hint)
        if hint is not Hint.WRITTEN:
            self._wake()
