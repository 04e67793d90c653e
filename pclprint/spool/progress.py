"""Recording what the transport reports while it sends a job."""

import time
from collections.abc import Callable, Mapping
from contextlib import suppress

from pclprint import transport
from pclprint.pcl.prepared import PreparedJob
from pclprint.spool.attempt import Attempt
from pclprint.spool.errors import SpoolError, StateError
from pclprint.spool.queue import Queue
from pclprint.spool.records import Job
from pclprint.spool.states import Event
from pclprint.transport.conditions import MERE_WARNINGS, in_words


def describe(conditions: Mapping[str, str]) -> str:
    """In words, those of a printer's conditions that stop it. Each name has its detail."""
    words = ", ".join(in_words(name, detail) for name, detail in conditions.items() if name not in MERE_WARNINGS)
    return words and f"the printer has stopped: {words}"


class Recorder:
    """The listener for one call of `transport.deliver`."""

    def __init__(
        self, queue: Queue, job: Job, prepared: PreparedJob, check: Callable[[], object], cancel: transport.Cancel
    ) -> None:
        """`check` raises if the job is no longer to be sent."""
        self.attempt: Attempt | None = None
        self._queue = queue
        self._job = job
        self._prepared = prepared
        self._check = check
        self._cancel = cancel
        self._conditions: dict[str, str] = {}

    def __call__(self, event: transport.Event) -> None:
        if isinstance(event, transport.Starting):
            self._start(event)
            return
        # From here on, a full disk must not break off the job. What is stored stays true, if out of date.
        with suppress(SpoolError):
            if isinstance(event, transport.Condition):
                if not self._cancel.is_set():  # a cancel ends every condition, though the printer is no better
                    self._condition(event)
            elif self.attempt:
                self._count(self.attempt, event)

    def _start(self, event: transport.Starting) -> None:
        job, pages = self._job, len(self._prepared.page_ends)
        device = self._queue.roster.find(job.printer).device
        attempt = Attempt(device, job.pages_done, pages, self._prepared.duplex, event.counter, time.time(), sent=pages)
        two_pass = job.options.manual_duplex or (job.options.duplex and not self._prepared.duplex)
        attempt = attempt._replace(tally=event.tally, ticket=event.ticket, two_pass=two_pass)
        if event.folder:  # a picture has no back
            attempt = attempt._replace(folder=str(event.folder.absolute()), duplex=False)
        with self._queue.store.database.transaction():  # so that a cancel, hold or pause comes wholly before or after
            self._check()
            self._show_conditions()
            self._queue.store.update(job.id, attempt=attempt.dump())
        self.attempt = attempt

    def _count(self, attempt: Attempt, event: transport.Event) -> None:
        match event:
            case transport.Accepted(ticket):
                attempt = attempt._replace(ticket=ticket, accepted=True)
            case transport.Counted(tally):
                attempt = attempt._replace(tally=tally)
            case transport.PagesArrived(pages):
                attempt = attempt._replace(arrived=max(attempt.arrived, pages))
            case transport.PagesConfirmed(pages):
                attempt = attempt._replace(confirmed=pages, arrived=max(attempt.arrived, pages))
        self.attempt = attempt = attempt._replace(seen=time.time())
        with self._queue.store.database.transaction():
            self._queue.store.update(self._job.id, pages_done=attempt.skip + attempt.confirmed)
            if self._queue.job(self._job.id).sending:
                self._queue.store.update(self._job.id, attempt=attempt.dump())

    def _condition(self, event: transport.Condition) -> None:
        if event.active:
            self._conditions[event.name] = event.detail
        else:
            self._conditions.pop(event.name, None)
        with self._queue.store.database.transaction():
            self._show_conditions()

    def _show_conditions(self) -> None:
        stoppage = describe(self._conditions)
        self._queue.roster.set_condition(self._job.printer, tuple(self._conditions), stoppage)
        with suppress(StateError):  # it has been canceled
            self._queue.store.apply(self._job.id, Event.STALL if stoppage else Event.PROCEED, stoppage)
