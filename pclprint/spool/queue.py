"""The queue, as commands and servers see it. Any thread or process may use it, with or without a daemon."""

import json
import logging
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any, Self

from pclprint import limits
from pclprint.errors import OptionError
from pclprint.options import OPTIONS, JobOptions
from pclprint.profiles import load_profile
from pclprint.spool.config import Config
from pclprint.spool.errors import QueueFullError, RejectingError, StateError
from pclprint.spool.moving import moved_options
from pclprint.spool.printers import Printers
from pclprint.spool.records import PRIORITIES, Job, Options, Printer, Source, Submission
from pclprint.spool.staging import Readable, Staged, copied, received, storing
from pclprint.spool.states import ACTIVE, UNFINISHED, Event, State
from pclprint.spool.store import Store, stranded_reason

if TYPE_CHECKING:
    from pclprint.spool.converter import Converter

__all__ = ["Queue", "Readable"]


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

    def reconfigure(self, config: Config) -> None:
        """Take on other settings and printers, for the same spool."""
        old, self.config = self.config, config
        self.roster.configured = self.roster.completed(config.printers)
        if (old.convert_seconds, old.convert_megabytes) != (config.convert_seconds, config.convert_megabytes) and (
            converter := vars(self).pop("converter", None)
        ):
            converter.close()  # a job that it was converting goes back to the queue

    @cached_property
    def converter(self) -> "Converter":
        """Runs conversions, or any other function, in a worker process with the configured limits."""
        from pclprint.spool.converter import Converter

        return Converter(self.config.convert_seconds, self.config.convert_megabytes)

    def submit(
        self, stream: Readable, *, max_bytes: int = limits.FILE_BYTES, max_jobs: int | None = None, **fields: Any
    ) -> Job:
        """Store a job of one document, read to its end. It is on the disk when this returns.

        `fields` are those of `Submission`. A stream that is cut short must raise; its exception passes through, and
        nothing is left.
        """
        submission, options, asked = self._admit(Submission(**fields), max_jobs)
        with received(self.store, stream, submission.name, max_bytes) as document, self._storing([document]) as attach:
            self._check_room(submission.printer, max_jobs)
            return attach(self.store.add_job(submission, options, asked).id)

    def create(self, *, max_jobs: int | None = None, **fields: Any) -> Job:
        """Store a job that awaits its documents. The daemon aborts it if none comes for `abandon_seconds`."""
        with self._changing():
            return self.store.add_job(*self._admit(Submission(**fields), max_jobs), receiving=True)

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

    def add_warning(self, job_id: int, warning: str) -> None:
        with self._changing():
            if warning not in (job := self.job(job_id)).warnings:
                self.store.update(job_id, warnings=json.dumps([*job.warnings, warning]))
                self.store.note_job(job, f"has a warning: {warning}", logging.WARNING)

    def job_options(self, printer: str | None, options: Options) -> JobOptions:
        """The options that a job would have. Raise OptionError if they are wrong."""
        if not isinstance(options, JobOptions):
            given: dict[str, Any] = dict(options or {})
            if unknown := given.keys() - OPTIONS.keys():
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
        """Jobs in the order of their arrival; but those of `states.UNFINISHED` in the order of printing."""
        return self.store.jobs(states, printer, limit=limit, newest=newest_first)

    def unfinished(self, printer: str | None = None, user: str | None = None) -> list[Job]:
        """Of one printer or user, or of all. The printer may be one that has left the configuration."""
        if printer is not None and printer not in self.roster.former():
            self.roster.find(printer)
        return [job for job in self.jobs(UNFINISHED, printer=printer) if user in (None, job.user)]

    def count_unfinished(self, printer: str | None = None) -> int:
        return self.store.count(printer=printer)

    def sources(self, job_id: int) -> list[Source]:
        """Where a job's documents are now. They move once, just after the job finishes."""
        return self.store.sources(self.job(job_id).id)

    def cancel(self, job_id: int) -> Job:
        with self._changing():
            return self.store.apply(job_id, Event.CANCEL)

    def cancel_all(self, jobs: Sequence[Job]) -> list[Job]:
        """In one step, so that none starts as the one before it goes. Those that have finished are passed over."""
        with self._changing():
            return [self.store.apply(job.id, Event.CANCEL) for job in jobs if not self.job(job.id).is_finished]

    def hold(self, job_id: int, until: float | None = None) -> Job:
        with self._changing():
            job = self._unsent(job_id, "hold")
            if job.state is not State.HELD:
                return self.store.apply(job_id, Event.HOLD, hold_until=until)
            self.store.update(job_id, hold_until=until, awaits_printer=False)
            return self.job(job_id)

    def release_due(self) -> None:
        """Let go the jobs whose hold has ended."""
        statement = "SELECT id FROM jobs WHERE hold_until <= ?"
        if self.store.database.run(statement, time.time()):  # an idle daemon takes no write lock
            with self._changing():
                for (job_id,) in self.store.database.run(statement, time.time()):
                    if self.job(job_id).stranded:
                        self.store.update(job_id, hold_until=None, awaits_printer=True)
                    else:
                        self.store.apply(job_id, Event.RELEASE)

    def set_priority(self, job_id: int, priority: int) -> Job:
        _check_priority(priority)
        with self._changing():
            job = self._unsent(job_id, "change the priority of")
            self.store.update(job_id, priority=priority)
            self.store.note_job(job, f"has priority {priority}")
            return self.job(job_id)

    def move(self, job_id: int, printer: str) -> Job:
        """Give a job to another printer. A hold stays, unless it was only for want of a printer."""
        with self._changing():
            job, target = self._unsent(job_id, "move"), self.roster.find(printer)
            if job.printer == target.name:
                return job
            self.check_accepting(target.name)
            options, warnings = moved_options(job, self.store.asked(job_id), target.options)
            columns = {"options": json.dumps(vars(options)), "warnings": json.dumps([*job.warnings, *warnings])}
            self.store.update(job_id, printer=target.name, pages=job.pages if job.pages_done else 0, **columns)
            self.store.note_job(job, f"moved from {job.printer} to {target.name}")
            if job.state in ACTIVE:
                return self.store.apply(job_id, Event.REQUEUE)
            if self.store.database.run("SELECT 1 FROM jobs WHERE id = ? AND awaits_printer", job_id):
                return self.store.apply(job_id, Event.RELEASE)
            return self.job(job_id)

    def move_all(self, source: str, printer: str) -> list[Job]:
        """Every unfinished job of one printer, but for one that it is being sent."""
        with self._changing():
            self.roster.find(printer)
            return [self.move(job.id, printer) for job in self.unfinished(source) if not job.sending]

    def release(self, job_id: int, from_page: int | None = None) -> Job:
        """`from_page` is for a job that broke off: a person has looked in the tray, and knows where to go on."""
        with self._changing():
            job = self.store.apply(job_id, Event.RELEASE)
            if job.printer not in (printer.name for printer in self.roster.configured):
                raise StateError(f"cannot release job {job_id}: {stranded_reason(job.printer)}")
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
        user = old.user if user is None else user
        again = Submission(old.name, user, origin, old.printer, old.options, old.allow_pcl, priority=old.priority)
        self._admit(again, max_jobs)
        with ExitStack() as stack:
            documents = [stack.enter_context(copied(self.store, job_id, index)) for index in range(old.documents)]
            with self._storing(documents) as attach:
                self._check_room(again.printer, max_jobs)
                return attach(self.store.add_job(again, old.options, self.store.asked(job_id)).id)

    def printer(self, name: str | None = None) -> Printer:
        """The printer of that name, or the default one."""
        return self.roster.describe(self.roster.find(name))

    def printers(self) -> list[Printer]:
        """Every printer, the default one first."""
        return [self.roster.describe(printer) for printer in self.roster.configured]

    def pause(self, printer: str | None = None, reason: str = "") -> list[Printer]:
        """Start no more jobs on one printer, or on any. A job that is being sent is finished first."""
        return self._change_printers(printer, lambda name: self.roster.set_paused(name, True, reason))

    def resume(self, printer: str | None = None) -> list[Printer]:
        return self._change_printers(printer, lambda name: self.roster.set_paused(name, False))

    def reject(self, printer: str | None = None, reason: str = "") -> list[Printer]:
        """Take no new jobs for one printer, or for any. Those in the queue still print."""
        return self._change_printers(printer, lambda name: self.roster.set_accepting(name, False, reason))

    def accept(self, printer: str | None = None) -> list[Printer]:
        return self._change_printers(printer, lambda name: self.roster.set_accepting(name, True))

    def check_accepting(self, printer: str | None) -> None:
        name = self.roster.find(printer).name
        if (reason := self.roster.rejection(name)) is not None:
            raise RejectingError(f"printer {name} is not accepting jobs" + f": {reason}" * bool(reason))

    def _change_printers(self, name: str | None, change: Callable[[str], None]) -> list[Printer]:
        chosen = self.roster.configured if name is None else [self.roster.find(name)]
        with self._changing():
            for printer in chosen:
                change(printer.name)
        return [self.roster.describe(printer) for printer in chosen]

    def _admit(self, submission: Submission, max_jobs: int | None) -> tuple[Submission, JobOptions, list[str]]:
        """Raise unless the job can be taken. Return the arguments of `Store.add_job`."""
        printer = self.roster.find(submission.printer)
        options = self.job_options(printer.name, submission.options)
        _check_priority(submission.priority)
        self._check_room(printer.name, max_jobs)
        if isinstance(submission.options, JobOptions):
            asked = [name for name in OPTIONS if getattr(options, name) != getattr(printer.options, name)]
        else:
            asked = list(submission.options or ())
        return submission._replace(printer=printer.name), options, asked

    def _check_room(self, printer: str | None, max_jobs: int | None) -> None:
        self.check_accepting(printer)
        if max_jobs is not None and self.store.count() >= max_jobs:
            raise QueueFullError(f"the queue is full ({max_jobs} jobs); try again when some have printed")

    def _unsent(self, job_id: int, verb: str) -> Job:
        job = self.job(job_id)
        if job.is_finished:
            raise StateError(f"cannot {verb} job {job_id}: it is {job.state}")
        if job.sending:
            raise StateError(f"cannot {verb} job {job_id}: the printer already has part of it; cancel it instead")
        return job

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


def _check_priority(priority: int) -> None:
    if priority not in PRIORITIES:
        raise OptionError(f"priority must be from {PRIORITIES[0]} to {PRIORITIES[-1]}, not {priority}")
