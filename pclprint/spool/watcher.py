"""Events from the hot folders, through watchdog. They only make things quicker: nothing depends on their coming."""

import logging
import os
import sys
import threading
from collections.abc import Callable, Sequence
from pathlib import Path

from watchdog import events
from watchdog.observers.api import BaseObserver

from pclprint.spool.arrivals import Hint, is_temporary

_HINTS: dict[type[events.FileSystemEvent], Hint] = {
    events.FileMovedEvent: Hint.MOVED,
    events.DirMovedEvent: Hint.MOVED,
    events.FileCreatedEvent: Hint.CREATED,
    events.DirCreatedEvent: Hint.CREATED,
    events.FileModifiedEvent: Hint.WRITTEN,
    events.FileClosedEvent: Hint.CLOSED,
}

log = logging.getLogger(__name__)


class Watcher(events.FileSystemEventHandler):
    def __init__(self, wake: Callable[[], None]) -> None:
        self._wake = wake
        self._lock = threading.Lock()
        self._hints: dict[Path, list[Hint]] = {}
        self._observer: BaseObserver | None = None
        self._watched: list[tuple[int, int]] = []
        self._names: dict[Path, Path] = {}
        """What each watched folder is called here. A hot folder may be a link, which inotify would not follow."""

    def watch(self, folders: Sequence[Path]) -> None:
        """Start watching, or start again if a folder has been removed or replaced."""
        identities = [(status.st_dev, status.st_ino) for status in map(Path.stat, folders)]
        alive = self._observer is None or all(emitter.is_alive() for emitter in self._observer.emitters)
        if identities == self._watched and alive:
            return
        self.close()
        self._watched = identities
        self._names = {folder.resolve(): folder for folder in folders}
        try:
            self._observer = _observer()
            for folder in self._names:
                self._observer.schedule(self, str(folder), event_filter=list(_HINTS))
            self._observer.start()
        except OSError as error:
            log.warning("no events from the hot folder (%s); files will be found by listing it", error.strerror)
            self.close()

    def close(self) -> None:
        observer, self._observer = self._observer, None
        if observer:
            observer.stop()

    def take_hints(self) -> dict[Path, list[Hint]]:
        with self._lock:
            hints, self._hints = self._hints, {}
        return hints

    def on_any_event(self, event: events.FileSystemEvent) -> None:
        hint = _HINTS.get(type(event))
        place = event.dest_path if hint is Hint.MOVED else event.src_path
        path = Path(os.fsdecode(place))
        if hint is None or not place or is_temporary(path.name):
            return
        path = self._names.get(path.parent, path.parent) / path.name
        with self._lock:
            hints = self._hints.setdefault(path, [])
            if hint not in hints[-1:]:
                hints.append(hint)
        if hint is not Hint.WRITTEN:
            self._wake()


def _observer() -> BaseObserver:
    if sys.platform == "linux":
        from watchdog.observers.inotify import InotifyObserver
        from watchdog.observers.inotify_move_event_grouper import InotifyMoveEventGrouper

        # Taking a file is a move out of the folder. Watchdog would hold back every later event for half a second,
        # hoping to see where it went.
        InotifyMoveEventGrouper.delay = 0
        return InotifyObserver(generate_full_events=True)  # or a file moved in would look like one being written
    from watchdog.observers import Observer

    return Observer()
