"""What a user's pclprint processes share about each printer, in the cache: its habits, and whose turn it is."""

import fcntl
import hashlib
import json
import os
import threading
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import NamedTuple

from pclprint.transport.framing import LONGEST_DATA

VERSION = 1


class Habits(NamedTuple):
    """None means not known yet. Habits only shorten waits: every job asks again, and so notices a change."""

    answers: bool | None = None
    reports_jobs: bool | None = None
    reports_pages: bool | None = None
    hangs_up: bool | None = None
    """Closes the connection after we have closed our half."""
    owed: int | None = None
    """A job was left unfinished, and the printer may be waiting for this many bytes of binary data."""


_unsaved: dict[Path, Habits] = {}
"""Stands in for a cache that cannot be written, for as long as the process lives."""


def recall(key: str) -> Habits:
    path = _path(key)
    if path in _unsaved:
        return _unsaved[path]
    try:
        stored = json.loads(path.read_bytes())
        habits = Habits(**stored["habits"]) if stored["version"] == VERSION else Habits()
    except (OSError, ValueError, TypeError, KeyError):
        return Habits()
    sound = habits.owed is None or (type(habits.owed) is int and 0 <= habits.owed <= LONGEST_DATA)
    return habits if sound else Habits()


def remember(key: str, habits: Habits) -> None:
    if habits == recall(key):
        return
    path = _path(key)
    draft = path.with_suffix(f".{os.getpid()}-{threading.get_ident()}")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        draft.write_text(json.dumps({"version": VERSION, "device": key, "habits": habits._asdict()}))
        draft.replace(path)
        _unsaved.pop(path, None)
    except OSError:
        _unsaved[path] = habits
        with suppress(OSError):
            draft.unlink()


@contextmanager
def turn(key: str, pause: Callable[[], object]) -> Iterator[None]:
    """Wait until no other thread or process is using the printer, calling `pause` between looks.

    Without a cache that can be written and locked, there is no waiting.
    """
    path = _path(key).with_suffix(".lock")
    with ExitStack() as stack:
        lock = None
        with suppress(OSError):
            path.parent.mkdir(parents=True, exist_ok=True)
            lock = stack.enter_context(path.open("ab"))
        while lock and _is_taken(lock.fileno()):
            pause()
        yield


def _is_taken(descriptor: int) -> bool:
    try:
        fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except OSError as error:
        return isinstance(error, BlockingIOError)
    return False


def _path(key: str) -> Path:
    folder = os.environ.get("PCLPRINT_CACHE")
    if not folder:
        from platformdirs import user_cache_dir

        folder = user_cache_dir("pclprint")
    return Path(folder, "printers", hashlib.sha256(os.fsencode(key)).hexdigest()[:24] + ".json")
