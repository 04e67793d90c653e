"""The print server's queue."""

import socket
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from queue import SimpleQueue
from threading import Lock

from pclprint.virtual.emulator.port import READ_SIZE
from pclprint.virtual.emulator.setup import Behaviour, EmulatedJob


@dataclass
class SpooledJob:
    number: int
    name: str
    state: str = "pending-held"
    """As IPP names it. A job is held until its document has come."""
    began: int | None = None
    printed: Callable[[], Sequence[EmulatedJob]] = field(default=tuple, repr=False)
    """What the printer has made of it."""


class Spooler:
    def __init__(
        self,
        raw_port: tuple[str, int],
        behaviour: Behaviour,
        printer_jobs: Callable[[], list[EmulatedJob]],
        stopped: Callable[[], str | None],
    ) -> None:
        self._raw_port, self._printer_jobs = raw_port, printer_jobs
        self.behaviour, self.stopped = behaviour, stopped
        self.jobs: list[SpooledJob] = []
        self._lock = Lock()
        self._waiting: SimpleQueue[tuple[SpooledJob, bytes] | None] = SimpleQueue()

    @property
    def busy(self) -> bool:
        return any(job.state in ("pending", "processing") for job in self.jobs)

    def create(self, name: str) -> SpooledJob:
        with self._lock:
            self.jobs.append(job := SpooledJob(len(self.jobs) + 1, name))
        return job

    def submit(self, job: SpooledJob, document: bytes) -> bool:
        if accepted := self._change(job, ("pending-held",), "pending"):
            self._waiting.put((job, document))
        return accepted

    def cancel(self, job: SpooledJob) -> bool:
        return self._change(job, ("pending-held", "pending"), "canceled")

    def stop(self) -> None:
        self._waiting.put(None)

    def run(self) -> None:
        while waiting := self._waiting.get():
            if self._change(waiting[0], ("pending",), "processing"):
                self._print(*waiting)

    def _change(self, job: SpooledJob, old: tuple[str, ...], new: str) -> bool:
        with self._lock:
            if allowed := job.state in old:
                job.state = new
        return allowed

    def _print(self, job: SpooledJob, document: bytes) -> None:
        """The raw port closes when the last page is out."""
        first = len(self._printer_jobs())
        job.began, job.printed = int(time.time()), lambda: self._printer_jobs()[first:]
        try:
            with socket.create_connection(self._raw_port) as port:
                port.sendall(document)
                port.shutdown(socket.SHUT_WR)
                while port.recv(READ_SIZE):
                    pass
            state = "canceled" if any(it.cut_short for it in job.printed()) else "completed"
        except OSError:
            state = "aborted"
        printed = job.printed()
        job.printed, job.state = lambda: printed, state
