"""Jobs as rows. Every change of state goes through `Store.apply`, and so through the table of transitions."""

import json
import logging
import os
import time
from collections.abc import Iterable, Sequence, Sized
from datetime import datetime
from functools import lru_cache
from pathlib import Path
from typing import Any

from pclprint.errors import printable
from pclprint.options import JobOptions
from pclprint.spool.database import Database
from pclprint.spool.errors import NoSuchJobError, SpoolError, StateError
from pclprint.spool.folders import Folders
from pclprint.spool.records import Job, Source, Submission
from pclprint.spool.states import ACTIVE, FINISHED, UNFINISHED, WAITING, Event, State, after

NAME_CHARACTERS = 255
_LARGEST_ID = 2**63 - 1

_SELECT = """SELECT *, attempt IS NOT NULL AS sending,
    (SELECT count(*) FROM documents WHERE job = jobs.id) AS documents,
    (SELECT coalesce(sum(size), 0) FROM documents WHERE job = jobs.id) AS size,
    EXISTS (SELECT 1 FROM printers WHERE printers.name = jobs.printer AND removed) AS stranded
    FROM jobs"""

_LOGGED = {
    Event.HOLD: (logging.INFO, "held"),
    Event.RELEASE: (logging.INFO, "released"),
    Event.CANCEL: (logging.INFO, "canceled"),
    Event.START: (logging.INFO, "started"),
    Event.STALL: (logging.WARNING, "waiting"),
    Event.PROCEED: (logging.INFO, "going on"),
    Event.REQUEUE: (logging.WARNING, "back in the queue"),
    Event.DOUBT: (logging.WARNING, "held"),
    Event.FAIL: (logging.ERROR, "failed"),
    Event.COMPLETE: (logging.INFO, "completed"),
}


class Store:
    def __init__(self, root: Path) -> None:
        self.folders = Folders(root)
        try:
            if not self.folders.database.exists():
                self.folders.create()
            self.database = Database(self.folders.database)
        except OSError as error:
            raise SpoolError(f"cannot use the spool {self.folders.root}: {error.strerror}") from error

    def add_job(
        self, submission: Submission, options: JobOptions, asked: Iterable[str] | None, *, receiving: bool = False
    ) -> Job:
        """`options` are all of the job's, and `asked` names those that do not come from its printer's defaults."""
        now = time.time()
        columns = submission._asdict() | {
            "name": storable(submission.name),
            "user": storable(submission.user),
            "origin": storable(submission.origin),
            "options": json.dumps(vars(options)),
            "asked": None if asked is None else json.dumps(sorted(asked)),
            "warnings": json.dumps(list(map(printable, submission.warnings))),
            "receiving": receiving,
            "created": now,
            "changed": now,
        }
        held = bool(columns.pop("held")) or submission.hold_until is not None
        columns["state"] = State.HELD if held else State.PENDING
        statement = f"INSERT INTO jobs ({', '.join(columns)}) VALUES ({_marks(columns)})"
        with self.database.transaction():
            job = self.job(self.database.insert(statement, *columns.values()))
            sender = "@".join(filter(None, (job.user, job.origin)))
            self.note_job(job, f"accepted for {job.printer}" + f" from {sender}" * bool(sender) + ", held" * held)
            for warning in job.warnings:
                self.note_job(job, f"has a warning: {warning}", logging.WARNING)
            return job

    def asked(self, job_id: int) -> list[str] | None:
        """The names of the options that a job's sender chose. A spool of version 1 did not keep them."""
        text = self.database.run("SELECT asked FROM jobs WHERE id = ?", job_id)[0][0]
        return None if text is None else list(json.loads(text))

    def add_document(self, job_id: int, name: str, stored: str, size: int) -> None:
        statement = "INSERT INTO documents (job, name, stored, size) VALUES (?, ?, ?, ?)"
        self.database.run(statement, job_id, storable(name), stored, size)

    def job(self, job_id: int) -> Job:
        rows = self.database.run(f"{_SELECT} WHERE id = ?", job_id) if 0 < job_id <= _LARGEST_ID else []
        if not rows:
            raise NoSuchJobError(f"there is no job {job_id}; `pclprint jobs --all` lists them")
        return _job(rows[0])

    def jobs(
        self, states: Sequence[State], printer: str | None = None, *, limit: int | None = None, newest: bool = False
    ) -> list[Job]:
        where, values = _selection(states, printer)
        order = "id DESC" if newest else "priority DESC, id" if states == UNFINISHED else "id"
        statement = f"{_SELECT} WHERE {where} ORDER BY {order} LIMIT ?"
        return [_job(row) for row in self.database.run(statement, *values, -1 if limit is None else limit)]

    def count(self, states: Sequence[State] = UNFINISHED, printer: str | None = None) -> int:
        where, values = _selection(states, printer)
        count: int = self.database.run(f"SELECT count(*) FROM jobs WHERE {where}", *values)[0][0]
        return count

    def next_jobs(self, printers: Sequence[str], most: int) -> list[Job]:
        """Those whose turn comes first on these printers: one that is part printed, then by priority and age."""
        statement = f"""{_SELECT} WHERE state = ? AND printer = ? AND NOT receiving
            ORDER BY pages_done = 0, priority DESC, id LIMIT ?"""
        heads = [_job(row) for it in printers for row in self.database.run(statement, State.PENDING, it, most)]
        return sorted(heads, key=lambda job: (not job.pages_done, -job.priority, job.id))[:most]

    def sources(self, job_id: int) -> list[Source]:
        sources = []
        for row in self.database.run("SELECT * FROM documents WHERE job = ? ORDER BY id", job_id):
            path = self.folders.documents / row["stored"]
            if row["kept"] and not os.path.lexists(path):
                path = self.folders.root / row["kept"]
            sources.append(Source(path, row["name"]))
        return sources

    def apply(self, job_id: int, event: Event, reason: str = "", **columns: object) -> Job:
        """Change a job's state, and with it any other `columns`. Raise StateError if the table forbids it."""
        with self.database.transaction():
            job = self.job(job_id)
            state = after(job.state, event)
            if state is None:
                raise StateError(f"cannot {event} job {job_id}: it is {job.state}")
            if state in FINISHED:
                columns |= {"finished": time.time(), "receiving": False}
            if state not in ACTIVE:
                columns["attempt"] = None
            if event is Event.START and job.started is None:
                columns["started"] = time.time()
            reason = printable(reason)
            ended = {"hold_until": None, "awaits_printer": False, "progress": ""}
            self.update(job_id, state=state, reason=reason, **ended | columns)
            if (state, reason) != (job.state, job.reason):
                level, words = _LOGGED[event]
                self.note_job(job, f"{words}: {reason}" if reason else words, level)
            return self.job(job_id)

    def update(self, job_id: int, **columns: object) -> None:
        assignments = "".join(f"{column} = ?, " for column in columns)
        statement = f"UPDATE jobs SET {assignments}changed = ? WHERE id = ?"
        self.database.run(statement, *columns.values(), time.time(), job_id)

    def show_progress(self, job_id: int, progress: str) -> None:
        """Say how far the conversion is, if the job's turn has come."""
        statement = "UPDATE jobs SET progress = ?1 WHERE id = ?2 AND state IN (?3, ?4) AND progress != ?1"
        self.database.run(statement, storable(printable(progress)), job_id, *ACTIVE)

    def note(self, message: str, level: int = logging.INFO) -> None:
        """Leave a line for the daemon's log. It goes through the database so that other processes' events appear."""
        self.database.run("INSERT INTO events (level, message) VALUES (?, ?)", level, printable(message))

    def note_job(self, job: Job, message: str, level: int = logging.INFO) -> None:
        self.note(f"job {job.id} ({job.name}) {message}", level)


def storable(text: str) -> str:
    """A name of bounded length without the lone surrogates that stand for undecodable bytes."""
    return "".join("\ufffd" if "\ud800" <= char <= "\udfff" else char for char in text[:NAME_CHARACTERS])


def _marks(values: Sized) -> str:
    return ", ".join("?" * len(values))


def _selection(states: Sequence[State], printer: str | None) -> tuple[str, list[str]]:
    where = f"state IN ({_marks(states)})"
    return (where, [*states]) if printer is None else (f"{where} AND printer = ?", [*states, printer])


@lru_cache(maxsize=64)
def _options(text: str) -> JobOptions:
    """Checking every option costs more than reading the row, and most jobs have the same ones."""
    return JobOptions(**json.loads(text))


def _job(row: Any) -> Job:
    values = {field: row[field] for field in Job._fields}
    values["state"] = State(row["state"])
    values["warnings"] = tuple(json.loads(row["warnings"]))
    values["options"] = _options(row["options"])
    values |= {flag: bool(row[flag]) for flag in ("allow_pcl", "receiving", "sending")}
    values["stranded"] = bool(row["stranded"]) and values["state"] in WAITING
    if row["hold_until"] is not None:
        values["reason"] = f"held until {datetime.fromtimestamp(row['hold_until']):%Y-%m-%d %H:%M}"
    if values["stranded"]:
        values["reason"] = stranded_reason(row["printer"]) + f" ({values['reason']})" * bool(values["reason"])
    return Job(**values)


def stranded_reason(printer: str) -> str:
    return f"printer {printer} is no longer in the configuration; move the job to another, or put the printer back"
