"""What a user's pclprint processes share about each printer, in the cache: its habits, and whose turn it is."""

import hashlib
import json
import os
import threading
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import NamedTuple

from pclprint.transport.framing import LONGEST_DATA

VERSION = 2


class Habits(NamedTuple):
    """None means not known yet. Any of these may be out of date, so none decides whether a job was delivered."""

    answers: bool | None = None
    reports_jobs: bool | None = None
    reports_pages: bool | None = None
    closes: bool | None = None
    """Closes the connection after we have closed our half."""
    missing_bytes: int | None = None
    """A job was cut off, and the printer may be waiting for this much binary data."""
    counting_model: str = ""
    counting_ways: str = ""
    """The ways in which that model may be counting pages, with spaces between."""
    certificate: str = ""
    """The SHA-256 of the TLS certificate that it showed."""


_unsaved: dict[Path, Habits] = {}
"""Stands in for a cache that cannot be written, for as long as the process lives."""


def recall(key: str) -> Habits:
    path = _path(key)
    if path in _unsaved:
        return _unsaved[path]
    try:
        stored = json.loads(path.read_bytes())
        if stored["version"] == 1:  # which could take a sleeping printer for a mute one
            habits = Habits(missing_bytes=stored["habits"]["owed"])
        else:
            habits = Habits(**stored["habits"]) if stored["version"] == VERSION else Habits()
    except (OSError, ValueError, TypeError, KeyError):
        return Habits()
    missing = habits.missing_bytes
    sound = missing is None or (type(missing) is int and 0 <= missing <= LONGEST_DATA)
    return habits if sound and isinstance(habits.counting_ways, str) else Habits()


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
        while lock and is_locked(lock.fileno()):
            pause()
        yield


def is_locked(descriptor: int) -> bool:
    """Lock a file until it is closed, unless someone else has. Where there are no locks, nobody has."""
    try:
        import fcntl

        fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except (OSError, ImportError) as error:
        return isinstance(error, BlockingIOError)
    return False


def _path(key: str) -> Path:
    folder = os.environ.get("PCLPRINT_CACHE")
    if not folder:
        from platformdirs import user_cache_dir

        folder = user_cache_dir("pclprint")
    return Path(folder, "printers", hashlib.sha256(os.fsencode(key)).hexdigest()[:24] + ".json")
