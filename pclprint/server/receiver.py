"""How a document from the network becomes a job, whichever port it came by."""

import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from http import HTTPStatus
from typing import Any

from pclprint.errors import InputError, PclprintError
from pclprint.formats.detect import detect
from pclprint.formats.table import PCL, Format
from pclprint.options import JobOptions
from pclprint.server import refusals
from pclprint.server.isolation import IsolatedProcess
from pclprint.server.refusals import RefusalError
from pclprint.server.settings import Settings
from pclprint.spool.errors import SpoolError, StateError
from pclprint.spool.queue import Queue, Readable
from pclprint.spool.records import Job, Source, Submission
from pclprint.spool.states import WAITING, Event
from pclprint.spool.store import NAME_CHARACTERS

_UNTITLED = "untitled"
_CHUNK_BYTES = 256 * 1024
_DETECTION_SECONDS = 20
_NEWEST_JOBS = 100


def short(name: str) -> str:
    return name.strip()[:NAME_CHARACTERS].strip()


class Receiver:
    def __init__(self, queue: Queue, settings: Settings) -> None:
        self.queue = queue
        self._process = IsolatedProcess("finding the format", _DETECTION_SECONDS, queue)
        self.configure(settings)

    def configure(self, settings: Settings) -> None:
        self.settings = settings
        self.configured_at = time.time()

    def close(self) -> None:
        self._process.close()

    def awaits_documents(self) -> bool:
        with suppress(SpoolError):
            return any(job.receiving for job in self.queue.jobs(WAITING, limit=_NEWEST_JOBS, newest_first=True))
        return False

    def check_room(self, printer: str | None = None) -> None:
        """A quick answer before the document is read. The queue checks again as it stores the job."""
        self.queue.check_accepting(printer)
        if self.queue.count_unfinished() >= self.settings.max_queued_jobs:
            raise refusals.queue_full(self.settings)

    @contextmanager
    def received(self, stream: Readable, name: str, *, used: int = 0) -> Iterator[Source]:
        """The whole stream as a temporary file. `used` is the size of the job's earlier documents."""
        path = self.queue.store.folders.scratch()
        try:
            with storing(), path.open("xb") as file:
                while chunk := stream.read(_CHUNK_BYTES):
                    if used + file.tell() + len(chunk) > self.settings.max_job_bytes:
                        raise refusals.too_large(self.settings)
                    file.write(chunk)
            yield Source(path, short(name) or _UNTITLED)
        finally:
            path.unlink(missing_ok=True)

    def named_format(self, submission: Submission) -> str:
        """The `format` option that the job will have."""
        given = vars(submission.options) if isinstance(submission.options, JobOptions) else submission.options or {}
        return str(given.get("format", self.queue.roster.find(submission.printer).options.format))

    def check_format(self, document: Source, named: str = "") -> Format:
        """`named` is the job's `format` option."""
        try:
            kind = self._process.call(detect, *document, named)
        except InputError as error:
            raise RefusalError(HTTPStatus.UNSUPPORTED_MEDIA_TYPE, str(error)) from None
        if kind == PCL and not self.settings.allow_pcl:
            raise RefusalError(
                HTTPStatus.UNSUPPORTED_MEDIA_TYPE,
                f"{document.name}: this is ready-made PCL, which is refused unless server.allow_pcl is true",
            )
        return kind

    def submit(self, documents: Sequence[Source], submission: Submission) -> Job:
        """One job of these documents. It is on the disk when this returns."""
        if len(documents) == 1 and documents[0].name == short(submission.name):
            with documents[0].path.open("rb") as file:
                return self.queue.submit(file, **self._fields(submission))
        job = self.create(submission)
        try:
            for number, document in enumerate(documents, 1):
                job = self.add(job, document, last=number == len(documents))
        except PclprintError as error:
            self.fail(job, str(error))
            raise
        return job

    def create(self, submission: Submission) -> Job:
        return self.queue.create(**self._fields(submission))

    def _fields(self, submission: Submission) -> dict[str, Any]:
        trimmed = submission._replace(name=short(submission.name) or _UNTITLED, user=short(submission.user))
        return trimmed._asdict() | {"allow_pcl": self.settings.allow_pcl, "max_jobs": self.settings.max_queued_jobs}

    def add(self, job: Job, document: Source, *, last: bool) -> Job:
        with document.path.open("rb") as file:
            return self.queue.add_document(
                job.id, file, name=document.name, last=last, max_bytes=self.settings.max_job_bytes
            )

    def fail(self, job: Job, reason: str) -> None:
        """End a job that is short of a document, so that the rest of it does not print."""
        with suppress(StateError):  # it was cancelled meanwhile
            self.queue.store.apply(job.id, Event.FAIL, reason)
            self.queue.on_change()


@contextmanager
def storing() -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise SpoolError(f"the job could not be stored: {error.strerror or error}") from error
