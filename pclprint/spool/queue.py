"""The queue, as commands and servers see it. Any thread or process may use it, with or without a daemon."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import fields
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any, Self

from pclprint import limits
from pclprint.errors import OptionError
from pclprint.options import JobOptions
from pclprint.profiles import load_profile
from pclprint.spool.config import Config
from pclprint.spool.errors import QueueFullError, StateError
from pclprint.spool.printers import Printers
from pclprint.spool.records import Job, Printer, Source, Ticket
from pclprint.spool.staging import Readable, Staged, copied, received, storing
from pclprint.spool.states import Event, State
from pclprint.spool.store import Store

if TYPE_CHECKING:
    from pclprint.spool.converter import Converter

__all__ = ["Options", "Queue", "Readable"]

Options = JobOptions | Mapping[str, object] | None
"""A mapping of JobOptions' fields goes over the printer's defaults. A JobOptions replaces them."""


class Queue:
    def __init__(self, spool: Path | Config) -> None:
        """Open a spool, making it if need be. Given only a path, the printers are those of its last daemon."""
        self.config = spool if isinstance(spool, Config) else Config(spool=spool)
        self.store = Store(self.config.spool)
        self.roster = Printers(self.store, spool.printers if isinstance(spool, Config) else None)
        self.on_change: Callable[[], None] = lambda: None
        """The daemon sets this, to act at once on what its own threads ask."""

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def close(self) -> None:
        if "converter" in vars(self):
            self.converter.close()
        self.store.database.close()

    @cached_property
    def converter(self) -> "Converter":
        """Runs conversions, or any other function, in a worker process with the configured limits."""
        from pclprint.spool.converter import Converter

        return Converter(self.config.convert_seconds, self.config.convert_megabytes)

    def submit(
        self,
        stream: Readable,
        *,
        name: str,
        user: str = "",
        origin: str = "",
        printer: str | None = None,
        options: Options = None,
        held: bool = False,
        allow_pcl: bool = False,
        max_bytes: int = limits.FILE_BYTES,
        max_jobs: int | None = None,
    ) -> Job:
        """Store a job of one document, read to its end. It is on the disk when this returns.

        A stream that is cut short must raise; its exception passes through, and nothing is left.
        """
        ticket = Ticket(
            name, user, origin, self.roster.find(printer).name, self.job_options(printer, options), allow_pcl
        )
        self._check_room(max_jobs)
        with received(self.store, stream, name, max_bytes) as document, self._storing([document]) as attach:
            self._check_room(max_jobs)
            return attach(self.store.add_job(ticket, held=held).id)

    def create(
        self,
        *,
        name: str,
        user: str = "",
        origin: str = "",
        printer: str | None = None,
        options: Options = None,
        held: bool = False,
        allow_pcl: bool = False,
        max_jobs: int | None = None,
    ) -> Job:
        """Store a job that awaits its documents. The daemon aborts it if none comes for `abandon_seconds`."""
        ticket = Ticket(
            name, user, origin, self.roster.find(printer).name, self.job_options(printer, options), allow_pcl
        )
        with self._changing():
            self._check_room(max_jobs)
            return self.store.add_job(ticket, held=held, receiving=True)

    def add_document(
        self, job_id: int, stream: Readable, *, name: str = "", last: bool = True, max_bytes: int = limits.FILE_BYTES
    ) -> Job:
        """Add to a job from `create`. An empty stream adds nothing, but may be the `last`, which lets the job print.

        `max_bytes` bounds the job's documents together.
        """
        job = self._receiving(job_id)
        self.store.update(job_id)  # the wait for an abandoned job starts again
        with (
            received(self.store, stream, name or job.name, max_bytes, job.size) as document,
            self._storing([document] if document.size else []) as attach,
        ):
            self._receiving(job_id)
            self.store.update(job_id, receiving=not last)
            job = attach(job_id)
            if last and not job.documents:
                return self.store.apply(job_id, Event.FAIL, "no document was sent")
            return job

    def job_options(self, printer: str | None, options: Options) -> JobOptions:
        """The options that a job would have. Raise OptionError if they are wrong."""
        if not isinstance(options, JobOptions):
            given: dict[str, Any] = dict(options or {})
            if unknown := given.keys() - {field.name for field in fields(JobOptions)}:
                raise OptionError(f"there is no job option {min(unknown)!r}")
            options = JobOptions(**vars(self.roster.find(printer).options) | given)
        load_profile(options.profile)
        return options

    def job(self, job_id: int) -> Job:
        return self.store.job(job_id)

    def jobs(
        self,
        states: Sequence[State] = tuple(State),
        *,
        printer: str | None = None,
        limit: int | None = None,
        newest_first: bool = False,
    ) -> list[Job]:
        """Jobs in the order of their arrival, which is the order of printing. `states` has UNFINISHED and FINISHED."""
        return self.store.jobs(states, printer, limit=limit, newest=newest_first)

    def count_unfinished(self, printer: str | None = None) -> int:
        return self.store.count(printer=printer)

    def sources(self, job_id: int) -> list[Source]:
        """Where a job's documents are now. They move once, just after the job finishes."""
        return self.store.sources(self.job(job_id).id)

    def cancel(self, job_id: int) -> Job:
        with self._changing():
            return self.store.apply(job_id, Event.CANCEL)

    def hold(self, job_id: int) -> Job:
        with self._changing():
            job = self.job(job_id)
            if job.sending:
                raise StateError(f"cannot hold job {job_id}: the printer already has part of it; cancel it instead")
            return job if job.state is State.HELD else self.store.apply(job_id, Event.HOLD)

    def release(self, job_id: int, from_page: int | None = None) -> Job:
        """`from_page` is for a job that broke off: a person has looked in the tray, and knows where to go on."""
        with self._changing():
            job = self.store.apply(job_id, Event.RELEASE)
            if from_page is None:
                return job
            if not job.pages:
                raise StateError(f"cannot choose a page of job {job_id}: its pages have not been counted")
            if not 1 <= from_page <= job.pages:
                raise StateError(f"cannot go on from page {from_page}: job {job_id} has pages 1 to {job.pages}")
            if job.options.duplex and from_page % 2 == 0:
                raise StateError(f"cannot go on from page {from_page}: it is the back of page {from_page - 1}")
            self.store.update(job_id, pages_done=from_page - 1)
            return self.job(job_id)

    def reprint(self, job_id: int, *, user: str | None = None, origin: str = "", max_jobs: int | None = None) -> Job:
        """Make a new job of a finished one's documents and options, and return the new one."""
        old = self.job(job_id)
        if not old.is_finished:
            raise StateError(f"cannot reprint job {job_id}: it is {old.state}, and only a finished job can be")
        if not old.documents:
            raise StateError(f"cannot reprint job {job_id}: it has no document")
        printer = self.roster.find(old.printer).name
        ticket = Ticket(old.name, old.user if user is None else user, origin, printer, old.options, old.allow_pcl)
        with ExitStack() as stack:
            documents = [stack.enter_context(copied(self.store, job_id, index)) for index in range(old.documents)]
            with self._storing(documents) as attach:
                self._check_room(max_jobs)
                return attach(self.store.add_job(ticket).id)

    def printer(self, name: str | None = None) -> Printer:
        """The printer of that name, or the default one."""
        return self.roster.describe(self.roster.find(name))

    def printers(self) -> list[Printer]:
        """Every printer, the default one first."""
        return [self.roster.describe(printer) for printer in self.roster.configured]

    def pause(self, printer: str | None = None) -> list[Printer]:
        """Start no more jobs on one printer, or on any. A job that is being sent is finished first."""
        return self._set_paused(printer, True)

    def resume(self, printer: str | None = None) -> list[Printer]:
        return self._set_paused(printer, False)

    def _set_paused(self, name: str | None, paused: bool) -> list[Printer]:
        chosen = self.roster.configured if name is None else [self.roster.find(name)]
        with self._changing():
            for printer in chosen:
                self.roster.set_paused(printer.name, paused)
        return [self.roster.describe(printer) for printer in chosen]

    def _check_room(self, max_jobs: int | None) -> None:
        if max_jobs is not None and self.store.count() >= max_jobs:
            raise QueueFullError(f"the queue is full ({max_jobs} jobs); try again when some have printed")

    def _receiving(self, job_id: int) -> Job:
        job = self.job(job_id)
        if not job.receiving:
            why = f"it is {job.state}" if job.is_finished else "its last document has been sent"
            raise StateError(f"cannot add a document to job {job_id}: {why}")
        return job

    @contextmanager
    def _changing(self) -> Iterator[None]:
        with self.store.database.transaction():
            yield
        self.on_change()

    @contextmanager
    def _storing(self, documents: Sequence[Staged]) -> Iterator[Callable[[int], Job]]:
        with storing(self.store, documents) as attach:
            yield attach
        self.on_change()
