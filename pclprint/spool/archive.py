"""What becomes of a finished job: its inputs move to `done/` or `failed/`, and in time it expires.

Only the daemon does this. A name is reserved in the database before a file moves, so that a crash at any point
leaves the file findable, and so that one job's expiry never removes another's file.
"""

import errno
import logging
import os
import threading
import time
from collections.abc import Iterator
from contextlib import suppress
from itertools import count
from pathlib import Path

from pclprint.errors import printable
from pclprint.spool.errors import SpoolError
from pclprint.spool.folders import copy, file_name, remove, sync, sync_all
from pclprint.spool.records import Job
from pclprint.spool.states import FINISHED, Event, State
from pclprint.spool.store import Store

NOTE_ENDING = ".error.txt"

_EXPIRED_AT_ONCE = 500

log = logging.getLogger(__name__)


class Archive:
    def __init__(self, store: Store) -> None:
        self._store = store
        self._database = store.database
        self._folders = store.folders
        self._lock = threading.Lock()

    def finish(self, job_id: int, event: Event, reason: str = "", **columns: object) -> None:
        """End a job and move its inputs straight after. What cannot be moved now is left for `tidy`."""
        with self._lock:
            with self._database.transaction():
                job = self._store.apply(job_id, event, reason, **columns)
                self._reserve(job)
            with suppress(OSError, SpoolError):
                self._move(job)

    def tidy(self) -> None:
        """Move the inputs of jobs that were finished by another process, or just before a crash."""
        statement = """SELECT DISTINCT job FROM documents INDEXED BY documents_unfiled
            JOIN jobs ON jobs.id = job WHERE NOT filed AND finished IS NOT NULL"""
        faults = []
        with self._lock:
            for (job_id,) in self._database.run(statement):
                job = self._store.job(job_id)
                self._reserve(job)
                try:
                    self._move(job)
                except OSError as error:  # one that cannot move must not keep the others
                    faults.append(error)
        if faults:
            raise faults[0]

    def expire(self, keep_seconds: float) -> None:
        statement = """SELECT id FROM jobs WHERE state IN (?, ?, ?) AND finished < ?
            AND NOT EXISTS (SELECT 1 FROM documents WHERE job = jobs.id AND NOT filed) LIMIT ?"""
        expired = self._database.run(statement, *FINISHED, time.time() - keep_seconds, _EXPIRED_AT_ONCE)
        if not expired:
            return
        for (job_id,) in expired:  # files first: on a full disk, that makes room to delete the rows
            for (kept,) in self._database.run("SELECT kept FROM documents WHERE job = ?", job_id):
                try:
                    remove(self._folders.root / kept)
                    remove(self._folders.root / f"{kept}{NOTE_ENDING}")
                except OSError as error:
                    log.warning("%s has expired but cannot be removed: %s", kept, error.strerror)
        with self._database.transaction():
            for (job_id,) in expired:
                self._database.run("DELETE FROM jobs WHERE id = ?", job_id)
            self._store.note(f"finished jobs expired: {len(expired)}")

    def rescue_strays(self) -> None:
        """Put in `failed/` any document that no job owns, as after the loss of the database."""
        reason = "No job owns this document: it was never acknowledged, or the job database was replaced."
        with self._database.transaction():  # no one is half way through storing a job
            owned = {
                row[0] for row in self._database.run("SELECT stored FROM documents UNION SELECT stored FROM claims")
            }
            for path in sorted(self._folders.documents.iterdir()):
                if path.name not in owned:
                    kept = self._free_name(self._folders.failed, path.name.partition("-")[2], 1)
                    _write_note(self._folders.root / kept, reason)
                    _rename(path, self._folders.root / kept)
                    self._store.note(f"a document without a job was moved to {kept}", logging.WARNING)

    def _reserve(self, job: Job) -> None:
        folder = self._folders.failed if job.state is State.ABORTED else self._folders.done
        for row in self._database.run("SELECT * FROM documents WHERE job = ? AND NOT filed", job.id):
            unmoved = os.path.lexists(self._folders.documents / row["stored"])
            if not row["kept"] or (unmoved and os.path.lexists(self._folders.root / row["kept"])):
                kept = self._free_name(folder, row["name"], job.id)
                self._database.run("UPDATE documents SET kept = ? WHERE id = ?", kept, row["id"])

    def _move(self, job: Job) -> None:
        for row in self._database.run("SELECT * FROM documents WHERE job = ? AND NOT filed", job.id):
            source, target = self._folders.documents / row["stored"], self._folders.root / row["kept"]
            if os.path.lexists(source):
                target.parent.mkdir(exist_ok=True)
                if job.state is State.ABORTED:
                    fate = f"stopped after page {job.pages_done}" if job.pages_done else "was not printed"
                    _write_note(target, f"{job.reason}\n\nJob {job.id} {fate}. Correct it and submit it again.")
                _rename(source, target)
            self._database.run("UPDATE documents SET filed = 1 WHERE id = ?", row["id"])

    def _free_name(self, folder: Path, name: str, number: int) -> str:
        def is_free(kept: str) -> bool:
            names = (kept, f"{kept}{NOTE_ENDING}", kept.removesuffix(NOTE_ENDING))
            on_disk = any(os.path.lexists(self._folders.root / name) for name in names)
            return not on_disk and not self._database.run("SELECT 1 FROM documents WHERE kept IN (?, ?, ?)", *names)

        return next(filter(is_free, (f"{folder.name}/{choice}" for choice in _choices(file_name(name), number))))


def _choices(name: str, number: int) -> Iterator[str]:
    """tune.mpg, tune-7.mpg, tune-7-2.mpg and so on."""
    stem, suffix = Path(name).stem, Path(name).suffix
    yield name
    yield f"{stem}-{number}{suffix}"
    for again in count(2):
        yield f"{stem}-{number}-{again}{suffix}"


def _write_note(beside: Path, text: str) -> None:
    note = beside.with_name(f"{beside.name}{NOTE_ENDING}")
    note.unlink(missing_ok=True)  # never write through a link that someone has left under that name
    with note.open("x", encoding="utf-8") as file:
        file.writelines(f"{printable(line)}\n" for line in text.split("\n"))
    sync(note)


def _rename(source: Path, target: Path) -> None:
    try:
        source.rename(target)
    except OSError as error:
        if error.errno != errno.EXDEV:
            raise
        try:
            copy(source, target)
            sync_all(target)
        except OSError:
            remove(target)
            raise
        sync(target.parent)
        remove(source)
    sync(target.parent)
