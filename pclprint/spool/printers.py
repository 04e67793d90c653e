"""Printers as rows: which are paused, what ails them, and the settings that the daemon last ran with."""

import json
from collections.abc import Sequence
from dataclasses import asdict, replace
from typing import Literal

from pclprint.options import JobOptions
from pclprint.spool.config import DEFAULT_PRINTER, OWN_VIRTUAL, PrinterConfig
from pclprint.spool.errors import NoSuchPrinterError
from pclprint.spool.records import Printer
from pclprint.spool.states import State
from pclprint.spool.store import Store


class Printers:
    def __init__(self, store: Store, configured: Sequence[PrinterConfig] | None) -> None:
        """Without `configured`, the printers are those of the last daemon."""
        self._store = store
        self._database = store.database
        self.configured = tuple(map(self._with_device, configured or self._recorded() or [PrinterConfig()]))

    def find(self, name: str | None) -> PrinterConfig:
        """The printer of that name, or the default one."""
        for printer in self.configured:
            if name in (None, printer.name):
                return printer
        names = ", ".join(printer.name for printer in self.configured)
        raise NoSuchPrinterError(f"there is no printer {name!r}; the printers are {names}")

    def describe(self, printer: PrinterConfig) -> Printer:
        rows = self._database.run("SELECT paused, reasons, message FROM printers WHERE name = ?", printer.name)
        paused, reasons, message = rows[0] if rows else (False, "[]", "")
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
            is_default=printer is self.configured[0],
            paused=bool(paused),
            state=state,
            reasons=reasons,
            message=message,
            queued=self._store.count(printer=printer.name),
        )

    def former(self) -> list[str]:
        """Printers that an earlier daemon had, and this one has not."""
        names = {printer.name for printer in self.configured}
        return [name for (name,) in self._database.run("SELECT name FROM printers") if name not in names]

    def is_paused(self, name: str) -> bool:
        return bool(self._database.run("SELECT 1 FROM printers WHERE name = ? AND paused", name))

    def set_paused(self, name: str, paused: bool) -> None:
        with self._database.transaction():
            if self.is_paused(name) != paused:
                self._set(name, paused=paused)
                self._store.note(f"printer {name} {'paused' if paused else 'resumed'}")

    def set_condition(self, name: str, reasons: Sequence[str] = (), message: str = "") -> None:
        self._set(name, reasons=json.dumps(list(reasons)), message=message)

    def record(self) -> None:
        """Store the configured printers, so that commands need only be told the spool."""
        with self._database.transaction():
            self._database.run("UPDATE printers SET position = NULL, reasons = '[]', message = ''")
            for position, printer in enumerate(self.configured):
                self._set(printer.name, position=position, settings=json.dumps(asdict(printer)))

    def _set(self, name: str, **columns: object) -> None:
        with self._database.transaction():
            self._database.run("INSERT OR IGNORE INTO printers (name) VALUES (?)", name)
            assignments = ", ".join(f"{column} = ?" for column in columns)
            self._database.run(f"UPDATE printers SET {assignments} WHERE name = ?", *columns.values(), name)

    def _recorded(self) -> list[PrinterConfig]:
        rows = self._database.run("SELECT settings FROM printers WHERE position IS NOT NULL ORDER BY position")
        settings = [json.loads(row["settings"]) for row in rows]
        return [PrinterConfig(**values | {"options": JobOptions(**values["options"])}) for values in settings]

    def _with_device(self, printer: PrinterConfig) -> PrinterConfig:
        folder = self._store.folders.root / "printed"
        if printer.name != DEFAULT_PRINTER:
            folder /= printer.name
        return replace(printer, device=f"virtual:{folder}") if printer.device.lower() in OWN_VIRTUAL else printer
