"""The SQLite file: its schema, its version, and transactions that any thread or process may use."""

import sqlite3
import threading
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from pclprint.spool.errors import SpoolError

MIGRATIONS: tuple[tuple[str, ...], ...] = (
    # The entry at index N takes a spool from version N to N + 1. A released entry never changes: add another.
    (
        """CREATE TABLE jobs (
            id INTEGER PRIMARY KEY AUTOINCREMENT,
            name TEXT NOT NULL,
            user TEXT NOT NULL,
            origin TEXT NOT NULL,
            printer TEXT NOT NULL,
            state TEXT NOT NULL,
            reason TEXT NOT NULL DEFAULT '',
            pages INTEGER NOT NULL DEFAULT 0,
            pages_done INTEGER NOT NULL DEFAULT 0,
            warnings TEXT NOT NULL DEFAULT '[]',
            options TEXT NOT NULL,
            allow_pcl INTEGER NOT NULL,
            receiving INTEGER NOT NULL,
            attempt TEXT,
            created REAL NOT NULL,
            changed REAL NOT NULL,
            started REAL,
            finished REAL
        )""",
        "CREATE INDEX jobs_by_state ON jobs (state, printer, id)",
        """CREATE TABLE documents (
            id INTEGER PRIMARY KEY,
            job INTEGER NOT NULL REFERENCES jobs ON DELETE CASCADE,
            name TEXT NOT NULL,
            size INTEGER NOT NULL,
            stored TEXT NOT NULL UNIQUE,
            kept TEXT UNIQUE,
            filed INTEGER NOT NULL DEFAULT 0
        )""",
        "CREATE INDEX documents_by_job ON documents (job)",
        "CREATE INDEX documents_unfiled ON documents (job) WHERE NOT filed",
        """CREATE TABLE claims (
            id INTEGER PRIMARY KEY,
            stored TEXT NOT NULL UNIQUE,
            path BLOB NOT NULL,
            printer TEXT NOT NULL,
            user TEXT NOT NULL
        )""",
        """CREATE TABLE printers (
            name TEXT PRIMARY KEY,
            position INTEGER,
            settings TEXT NOT NULL DEFAULT '{}',
            paused INTEGER NOT NULL DEFAULT 0,
            reasons TEXT NOT NULL DEFAULT '[]',
            message TEXT NOT NULL DEFAULT ''
        )""",
        """CREATE TABLE events (
            id INTEGER PRIMARY KEY AUTOINCREMENT,
            level INTEGER NOT NULL,
            message TEXT NOT NULL
        )""",
    ),
    (
        "ALTER TABLE jobs ADD COLUMN priority INTEGER NOT NULL DEFAULT 50",
        "ALTER TABLE jobs ADD COLUMN hold_until REAL",
        "ALTER TABLE jobs ADD COLUMN asked TEXT",  # the names of the options that its sender chose, if they are known
        "ALTER TABLE jobs ADD COLUMN sender_key TEXT NOT NULL DEFAULT ''",
        "ALTER TABLE jobs ADD COLUMN awaits_printer INTEGER NOT NULL DEFAULT 0",  # held only because it is stranded
        "ALTER TABLE jobs ADD COLUMN progress TEXT NOT NULL DEFAULT ''",
        "CREATE INDEX jobs_in_turn ON jobs (state, printer, pages_done = 0, priority DESC, id)",
        "CREATE INDEX jobs_by_hold ON jobs (hold_until) WHERE hold_until IS NOT NULL",
        "ALTER TABLE printers ADD COLUMN pause_reason TEXT NOT NULL DEFAULT ''",
        "ALTER TABLE printers ADD COLUMN rejecting INTEGER NOT NULL DEFAULT 0",
        "ALTER TABLE printers ADD COLUMN reject_reason TEXT NOT NULL DEFAULT ''",
        "ALTER TABLE printers ADD COLUMN removed INTEGER NOT NULL DEFAULT 0",
        "ALTER TABLE printers ADD COLUMN changed REAL NOT NULL DEFAULT 0",
        "CREATE TABLE identity (uuid TEXT NOT NULL)",
        "INSERT INTO identity VALUES (hex(randomblob(16)))",
    ),
)
"""The version covers the layout of the spool's folders as well as these tables."""

BUSY_SECONDS = 30

_REMEDIES = {
    "SQLITE_FULL": "free some space",
    "SQLITE_IOERR": "check that the disk is sound and not full",
    "SQLITE_CANTOPEN": "run this as the spool's owner, or join its group",
    "SQLITE_READONLY": "run this as the spool's owner, or join its group",
    "SQLITE_NOTADB": "stop the daemon and move the file away; waiting documents will be put in failed/",
    "SQLITE_CORRUPT": "stop the daemon and move the file away; waiting documents will be put in failed/",
}


class Database:
    """One connection, which the threads of a process take in turn."""

    def __init__(self, path: Path, migrations: Sequence[Sequence[str]] = MIGRATIONS) -> None:
        self.path = path
        self._lock = threading.RLock()
        if not path.exists():
            path.touch()  # SQLite would not let the group write, whatever the umask
        with self._guarded():
            self._connection = sqlite3.connect(path, BUSY_SECONDS, isolation_level=None, check_same_thread=False)
        self._connection.row_factory = sqlite3.Row
        try:
            self._migrate(migrations)
        except BaseException:
            self.close()
            raise

    def close(self) -> None:
        with self._lock:
            self._connection.close()

    def run(self, statement: str, *parameters: object) -> list[Any]:
        """Run one statement, and return its rows."""
        with self._guarded():
            return self._connection.execute(statement, parameters).fetchall()

    def insert(self, statement: str, *parameters: object) -> int:
        """Insert one row, and return its id."""
        with self._guarded():
            return self._connection.execute(statement, parameters).lastrowid or 0

    @contextmanager
    def transaction(self) -> Iterator[None]:
        """All or nothing, and on the disk when the outermost block ends. No one else writes meanwhile."""
        with self._guarded():
            if self._connection.in_transaction:
                yield
                return
            self._connection.execute("BEGIN IMMEDIATE")
            try:
                yield
                self._connection.execute("COMMIT")
            finally:
                self._connection.rollback()

    def revision(self) -> tuple[int, int]:
        """A value that changes whenever this process or another one writes."""
        with self._guarded():
            return self.run("PRAGMA data_version")[0][0], self._connection.total_changes

    @contextmanager
    def _guarded(self) -> Iterator[None]:
        with self._lock:
            try:
                yield
            except sqlite3.Error as error:
                kind = "_".join(getattr(error, "sqlite_errorname", "").split("_")[:2])
                remedy = f"; {_REMEDIES[kind]}" if kind in _REMEDIES else ""
                raise SpoolError(f"{self.path}: {error}{remedy}") from error

    def _migrate(self, migrations: Sequence[Sequence[str]]) -> None:
        version = self._version(len(migrations))
        self._use_log()
        self.run("PRAGMA synchronous = FULL")  # the default for WAL may forget the last commits in a power cut
        self.run("PRAGMA foreign_keys = ON")
        if version == len(migrations):
            return
        with self.transaction():
            for statements in migrations[self._version(len(migrations)) :]:  # another process may have been first
                for statement in statements:
                    self.run(statement)
            self.run(f"PRAGMA user_version = {len(migrations)}")

    def _use_log(self) -> None:
        """Of two processes that make a new file a write-ahead log at once, SQLite refuses one without waiting."""
        deadline = time.monotonic() + BUSY_SECONDS
        with self._guarded():
            while True:
                try:
                    self._connection.execute("PRAGMA journal_mode = WAL").fetchall()
                    return
                except sqlite3.OperationalError as error:
                    if error.sqlite_errorcode != sqlite3.SQLITE_BUSY or time.monotonic() > deadline:
                        raise
                time.sleep(0.01)

    def _version(self, newest: int) -> int:
        version: int = self.run("PRAGMA user_version")[0][0]
        if version > newest:
            raise SpoolError(
                f"{self.path} was written by a newer pclprint (spool version {version}; this one knows up to "
                f"{newest}): upgrade pclprint, or use another spool"
            )
        return version
