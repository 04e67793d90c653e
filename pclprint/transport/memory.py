"""What has been learnt about each printer, kept in the user's cache so that it is learnt only once."""

import hashlib
import json
import os
import threading
from contextlib import suppress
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


def _path(key: str) -> Path:
    folder = os.environ.get("PCLPRINT_CACHE")
    if not folder:
        from platformdirs import user_cache_dir

        folder = user_cache_dir("pclprint")
    return Path(folder, "printers", hashlib.sha256(os.fsencode(key)).hexdigest()[:24] + ".json")
