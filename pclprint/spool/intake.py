"""Taking complete files out of the hot folder, exactly once.

A claim is committed first; then one rename takes the file; then the claim becomes a job. After a crash, the file is
either still in the hot folder, and the claim is dropped, or it is where the claim says, and the job is made.
"""

import errno
import logging
import os
import pwd
from collections.abc import Sequence
from pathlib import Path
from typing import Any, NamedTuple

from pclprint.errors import printable
from pclprint.spool.arrivals import Sighting
from pclprint.spool.folders import copy, remove, stored_name, sync, sync_all
from pclprint.spool.probe import is_unchanged
from pclprint.spool.queue import Queue
from pclprint.spool.records import Submission
from pclprint.spool.states import Event
from pclprint.spool.store import storable

ASIDE_PREFIX = ".pclprint-"

log = logging.getLogger(__name__)


class Drop(NamedTuple):
    path: Path
    printer: str
    sighting: Sighting


class Intake:
    def __init__(self, queue: Queue) -> None:
        self._queue = queue
        self._store = queue.store
        self._database = queue.store.database
        self._folders = queue.store.folders

    def take(self, drops: Sequence[Drop]) -> dict[Path, str]:
        """Make jobs of these, in order. Return those that cannot be taken, each with the reason."""
        claims = [(drop, stored_name(storable(drop.path.name))) for drop in drops]
        with self._database.transaction():
            for drop, stored in claims:
                place = os.fsencode(drop.path.relative_to(self._folders.incoming))
                statement = "INSERT INTO claims (stored, path, printer, user) VALUES (?, ?, ?, ?)"
                self._database.run(statement, stored, place, drop.printer, _owner(drop.path))
        refused = {}
        for drop, stored in claims:
            try:
                if is_unchanged(drop.path, drop.sighting):
                    self._move(drop.path, stored)
            except FileNotFoundError:
                pass  # its owner has taken it back
            except OSError as error:
                refused[drop.path] = error.strerror or str(error)
        self.settle_claims()
        return refused

    def settle_claims(self) -> None:
        """Turn each claim into a job, or drop it if its file was never taken."""
        claims = self._database.run("SELECT * FROM claims ORDER BY id")
        if not claims:
            return
        places = [self._folders.incoming / os.fsdecode(claim["path"]) for claim in claims]
        faults = [self._fetch(place, claim["stored"]) for place, claim in zip(places, claims, strict=True)]
        stored = [self._folders.documents / claim["stored"] for claim in claims]
        sizes = [sync_all(path) if os.path.lexists(path) else None for path in stored]
        for folder in {self._folders.documents, *(place.parent for place in places if place.parent.is_dir())}:
            sync(folder)
        with self._database.transaction():
            for claim, place, size, fault in zip(claims, places, sizes, faults, strict=True):
                if size is not None:
                    self._store.add_document(self._add_job(claim, place), place.name, claim["stored"], size)
                elif fault:
                    self._store.apply(self._add_job(claim, place), Event.FAIL, fault)
                self._database.run("DELETE FROM claims WHERE id = ?", claim["id"])
        self._queue.on_change()

    def _move(self, path: Path, stored: str) -> None:
        try:
            path.rename(self._folders.documents / stored)
        except OSError as error:
            # Another disk, or a folder that belongs to someone else. A rename within the hot folder still takes it.
            if error.errno not in (errno.EXDEV, errno.EACCES):
                raise
            path.rename(path.with_name(f"{ASIDE_PREFIX}{stored}"))

    def _fetch(self, place: Path, stored: str) -> str:
        """Copy into the spool what `_move` could only set aside. Return why that can never be done, if so."""
        aside, target = place.with_name(f"{ASIDE_PREFIX}{stored}"), self._folders.documents / stored
        if not os.path.lexists(aside):
            return ""
        if not os.path.lexists(target):
            scratch = self._folders.scratch()
            try:
                copy(aside, scratch)
                sync_all(scratch)
                scratch.rename(target)
            except PermissionError:
                return f"{place.name}: the daemon has no permission to read this; it is left as {aside}"
            finally:
                remove(scratch)
            sync(target.parent)
        try:
            remove(aside)
        except OSError as error:
            log.warning("%s has been queued but cannot be removed: %s", printable(str(aside)), error.strerror)
        return ""

    def _add_job(self, claim: Any, place: Path) -> int:
        known = {printer.name: printer for printer in self._queue.roster.configured}
        options = known.get(claim["printer"], self._queue.roster.find(None)).options
        allow_pcl = self._queue.config.allow_pcl
        submission = Submission(place.name, claim["user"], printer=claim["printer"], allow_pcl=allow_pcl)
        return self._store.add_job(submission, options, asked=()).id


def _owner(path: Path) -> str:
    try:
        return storable(pwd.getpwuid(path.lstat().st_uid).pw_name)
    except (OSError, KeyError):
        return ""
