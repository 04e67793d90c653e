"""The daemon's workers, one for each device, kept in step with a configuration that may be read again.

A worker whose device or printers have changed *retires*: it gives back a job that it has not begun to send, and
finishes one that it has. Its successor starts only when it has gone, so that two never share a device or a job.
"""

import threading
import time
from collections.abc import Iterable
from typing import NamedTuple

from pclprint.spool.archive import Archive
from pclprint.spool.config import PrinterConfig
from pclprint.spool.queue import Queue
from pclprint.spool.states import ACTIVE, State
from pclprint.spool.worker import Worker
from pclprint.transport import parse_uri

_GIVING_BACK_SECONDS = 10


class _Duty(NamedTuple):
    device: str
    printers: frozenset[str]

    def overlaps(self, other: "_Duty") -> bool:
        return self.device == other.device or bool(self.printers & other.printers)


def _duties(printers: Iterable[PrinterConfig]) -> set[_Duty]:
    names: dict[str, set[str]] = {}
    for printer in printers:
        names.setdefault(repr(parse_uri(printer.device)), set()).add(printer.name)
    return {_Duty(device, frozenset(group)) for device, group in names.items()}


class Crew:
    """One thread at a time may use it."""

    def __init__(self, queue: Queue, archive: Archive) -> None:
        self._queue = queue
        self._archive = archive
        self._wanted = _duties(queue.roster.configured)
        self._working: dict[_Duty, Worker] = {}
        self._retiring: dict[_Duty, Worker] = {}
        self._holders: dict[int, Worker] = {}

    @property
    def working(self) -> list[Worker]:
        return [*self._working.values()]

    @property
    def everyone(self) -> list[Worker]:
        return [*self._working.values(), *self._retiring.values()]

    def retiring_printers(self) -> set[str]:
        return {name for duty in self._retiring for name in duty.printers}

    def reassign(self, printers: Iterable[PrinterConfig]) -> None:
        """Retire those who have no part in serving `printers`. On return, none of them will begin another job."""
        self._wanted = _duties(printers)
        deadline = time.monotonic() + _GIVING_BACK_SECONDS
        for duty in self._working.keys() - self._wanted:
            worker = self._retiring[duty] = self._working.pop(duty)
            while worker.is_alive() and time.monotonic() < deadline:
                worker.stop(at_once=False)
                if any(job.sending for name in duty.printers for job in self._queue.jobs(ACTIVE, printer=name)):
                    break
                worker.join(0.05)

    def dismiss(self) -> list[Worker]:
        """Start no more workers. Return those that there are, for the caller to stop."""
        self._wanted = set(self._working)
        return self.everyone

    def update(self) -> bool:
        """See off the workers that have retired, and start those that can start. Return whether any has gone."""
        gone = [duty for duty, worker in self._retiring.items() if not worker.is_alive()]
        for duty in gone:
            del self._retiring[duty]
        for duty, worker in self._retiring.items():
            worker.stop(at_once=self._waits_in_vain(duty))
        for duty in self._wanted - self._working.keys():
            if not any(map(duty.overlaps, self._retiring)):
                worker = Worker(self._queue, self._archive, sorted(duty.printers), self._holders)
                worker.start()
                self._working[duty] = worker
        return bool(gone)

    def _waits_in_vain(self, duty: _Duty) -> bool:
        """Its job has stalled on a device that is no longer ours, and which may never come back."""
        is_ours = any(duty.device == wanted.device for wanted in self._wanted)
        return not is_ours and any(self._queue.store.count([State.STOPPED], name) for name in duty.printers)


def join(threads: Iterable[threading.Thread], seconds: float) -> None:
    deadline = time.monotonic() + seconds
    for thread in threads:
        if thread.is_alive():
            thread.join(max(0, deadline - time.monotonic()))
