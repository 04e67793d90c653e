"""Printers as rows: which are paused or reject jobs, what ails them, and the settings that the daemon last ran with."""

import json
import time
import uuid
from collections.abc import Sequence
from dataclasses import asdict, replace
from typing import Literal

from pclprint.errors import printable
from pclprint.options import JobOptions
from pclprint.spool.config import DEFAULT_PRINTER, OWN_VIRTUAL, PrinterConfig
from pclprint.spool.errors import NoSuchPrinterError
from pclprint.spool.records import Printer
from pclprint.spool.states import UNFINISHED, State
from pclprint.spool.store import Store, storable


class Printers:
    def __init__(self, store: Store, configured: Sequence[PrinterConfig] | None) -> None:
        """Without `configured`, the printers are those of the last daemon."""
        self._store = store
        self._database = store.database
        self.configured = self.completed(configured or self._recorded() or [PrinterConfig()])

    def completed(self, printers: Sequence[PrinterConfig]) -> tuple[PrinterConfig, ...]:
        """The same, with its folder given to each virtual printer that names none."""
        return tuple(map(self._with_device, printers))

    def find(self, name: str | None) -> PrinterConfig:
        """The printer of that name, or the default one."""
        for printer in self.configured:
            if name in (None, printer.name):
                return printer
        names = ", ".join(printer.name for printer in self.configured)
        raise NoSuchPrinterError(f"there is no printer {name!r}; the printers are {names}")

    def describe(self, printer: PrinterConfig) -> Printer:
        statement = (
            "SELECT paused, rejecting, reasons, message, pause_reason, reject_reason FROM printers WHERE name = ?"
        )
        rows = self._database.run(statement, printer.name)
        paused, rejecting, reasons, *messages = rows[0] if rows else (False, False, "[]")
        reasons = tuple(json.loads(reasons))
        state: Literal["idle", "processing", "stopped"]
        if self._store.count([State.PROCESSING], printer.name):
            state = "processing"
        else:
            state = "stopped" if paused or self._store.count([State.STOPPED], printer.name) else "idle"
        if paused:
            reasons = ("paused" if state == "stopped" else "moving-to-paused", *reasons)
        return Printer(
            name=printer.name,
            device=printer.device,
            description=printer.description,
            location=printer.location,
            options=printer.options,
            is_default=printer.name == self.configured[0].name,
            paused=bool(paused),
            accepting=not rejecting,
            state=state,
            reasons=reasons,
            message="; ".join(dict.fromkeys(filter(None, messages))),
            pages_per_minute=printer.pages_per_minute,
            queued=self._store.count(printer=printer.name),
        )

    def uuid(self, name: str) -> uuid.UUID:
        """The same for as long as the spool and the name last, and unlike that of any other printer."""
        return uuid.uuid5(uuid.UUID(self._database.run("SELECT uuid FROM identity")[0][0]), name)

    def changed(self, name: str) -> float:
        """When its state last changed: by a command, by a fault, or as a job began or ended."""
        statement = """SELECT max(changed) FROM (SELECT changed FROM printers WHERE name = ?1 UNION ALL SELECT
            coalesce(finished, started) FROM jobs WHERE id IN (SELECT max(id) FROM jobs
            WHERE state IN ('processing', 'processing-stopped', 'completed') AND printer = ?1 GROUP BY state))"""
        return float(self._database.run(statement, name)[0][0] or 0)

    def former(self) -> list[str]:
        """Printers that an earlier daemon had, and this one has not."""
        names = {printer.name for printer in self.configured}
        return [name for (name,) in self._database.run("SELECT name FROM printers") if name not in names]

    def is_paused(self, name: str) -> bool:
        return bool(self._database.run("SELECT 1 FROM printers WHERE name = ? AND paused", name))

    def is_accepting(self, name: str) -> bool:
        return self.rejection(name) is None

    def rejection(self, name: str) -> str | None:
        """The reason given for rejecting its jobs, which may be empty. None if it accepts them."""
        rows = self._database.run("SELECT reject_reason FROM printers WHERE name = ? AND rejecting", name)
        return str(rows[0][0]) if rows else None

    def set_paused(self, name: str, paused: bool, reason: str = "") -> None:
        self._switch(name, "paused" if paused else "resumed", reason, "pause_reason", paused=paused)

    def set_accepting(self, name: str, accepting: bool, reason: str = "") -> None:
        self._switch(
            name, f"{'accepts' if accepting else 'rejects'} jobs", reason, "reject_reason", rejecting=not accepting
        )

    def set_condition(self, name: str, reasons: Sequence[str] = (), message: str = "") -> None:
        self._set(name, reasons=json.dumps(list(reasons)), message=message)

    def record(self, *, keep_conditions: bool = False) -> None:
        """Store the configured printers, so that commands need only be told the spool."""
        with self._database.transaction():
            statement = "INSERT OR IGNORE INTO printers (name) SELECT printer FROM jobs WHERE state IN (?, ?, ?, ?)"
            self._database.run(statement, *UNFINISHED)
            self._database.run("UPDATE printers SET position = NULL, removed = 1")
            if not keep_conditions:
                self._database.run("UPDATE printers SET reasons = '[]', message = ''")
            for position, printer in enumerate(self.configured):
                self._set(printer.name, position=position, removed=False, settings=json.dumps(asdict(printer)))

    def _switch(self, name: str, event: str, reason: str, reason_column: str, **switch: bool) -> None:
        reason = storable(printable(reason))
        with self._database.transaction():
            self._database.run("INSERT OR IGNORE INTO printers (name) VALUES (?)", name)
            if self._set(name, **switch | {reason_column: reason}):
                self._store.note(f"printer {name} {event}" + f": {reason}" * bool(reason))

    def _set(self, name: str, **columns: object) -> bool:
        """Return whether anything had to be written."""
        assignments = [f"{column} = ?" for column in columns]
        values = (*columns.values(), name)
        if self._database.run(f"SELECT 1 FROM printers WHERE {' AND '.join(assignments)} AND name = ?", *values):
            return False
        with self._database.transaction():
            self._database.run("INSERT OR IGNORE INTO printers (name) VALUES (?)", name)
            statement = f"UPDATE printers SET changed = ?, {', '.join(assignments)} WHERE name = ?"
            self._database.run(statement, time.time(), *values)
        return True

    def _recorded(self) -> list[PrinterConfig]:
        rows = self._database.run("SELECT settings FROM printers WHERE position IS NOT NULL ORDER BY position")
        settings = [json.loads(row["settings"]) for row in rows]
        return [PrinterConfig(**values | {"options": JobOptions(**values["options"])}) for values in settings]

    def _with_device(self, printer: PrinterConfig) -> PrinterConfig:
        folder = self._store.folders.root / "printed"
        if printer.name != DEFAULT_PRINTER:
            folder /= printer.name
        return replace(printer, device=f"virtual:{folder}") if printer.device.lower() in OWN_VIRTUAL else printer
