"""Previews, thumbnails and PDFs: made when asked for, one at a time, and kept within a budget."""

import secrets
import shutil
import threading
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field, replace
from http import HTTPStatus
from pathlib import Path
from typing import BinaryIO

from pclprint.errors import InputError
from pclprint.options import JobOptions
from pclprint.server import rendering
from pclprint.server.isolation import IsolatedProcess
from pclprint.server.refusals import RefusalError, status_of
from pclprint.server.settings import MEGABYTE
from pclprint.spool.errors import CrashedConversionError, SpoolError, StateError
from pclprint.spool.queue import Queue
from pclprint.spool.records import Job, Source

SECONDS = 120
MOST_WAITING = 4
"""Requests that may wait for their turn. Each holds a connection, and printing needs the rest."""
MOST_KEPT = 200
KEPT_BYTES = 256 * MEGABYTE
KEPT_SECONDS = 3600


@dataclass
class Preview:
    id: str
    name: str
    folder: Path
    options: JobOptions
    pages: int = 0
    warnings: tuple[str, ...] = ()
    failure: tuple[HTTPStatus, str] | None = None
    """Why a job has no preview. It is remembered, since finding out again would cost as much."""
    size: int = 0
    used: float = field(default_factory=time.monotonic)


class Previews:
    def __init__(self, queue: Queue) -> None:
        self._queue = queue
        self._root = queue.store.folders.scratch("-previews")
        self._process = IsolatedProcess("making the preview", SECONDS, queue)
        self._kept: dict[str, Preview] = {}
        self._waiting = threading.BoundedSemaphore(MOST_WAITING)
        self._making = threading.Lock()

    def close(self) -> None:
        self._process.close()
        with self._making:
            shutil.rmtree(self._root, ignore_errors=True)

    def of_upload(self, documents: Sequence[Source], options: JobOptions, name: str, *, allow_pcl: bool) -> Preview:
        preview = self._new(secrets.token_hex(16), name, options)
        with self._turn(preview):
            self._convert(preview, documents, allow_pcl)
            self._kept[preview.id] = preview
        return preview

    def of_job(self, job: Job) -> Preview:
        if job.receiving or not job.documents:
            raise StateError(f"job {job.id} has no whole document to show")
        key = f"job-{job.id}-{job.printer}"  # a move may change its options
        if (preview := self._kept.get(key)) is None:
            preview = self._new(key, job.name, job.options)
            with self._turn(preview):
                if key not in self._kept:
                    self._convert_job(preview, job)
                preview = self._kept.setdefault(key, preview)
        if preview.failure:
            raise RefusalError(*preview.failure)
        return preview

    def find(self, preview_id: str) -> Preview:
        preview = self._kept.get(preview_id)
        if preview is None or preview.failure or time.monotonic() - preview.used > KEPT_SECONDS:
            raise _expired()
        return preview

    def page(self, preview: Preview, number: int) -> BinaryIO:
        if not 1 <= number <= preview.pages:
            raise RefusalError(HTTPStatus.NOT_FOUND, f"there is no page {number}; the last is {preview.pages}")
        return self._open(preview, rendering.page_file(number), rendering.make_pages, number)

    def thumbnail(self, preview: Preview) -> BinaryIO:
        return self._open(preview, rendering.THUMBNAIL, rendering.make_thumbnail)

    def pdf(self, preview: Preview) -> BinaryIO:
        return self._open(preview, rendering.PDF, rendering.make_pdf, preview.name)

    def _new(self, key: str, name: str, options: JobOptions) -> Preview:
        return Preview(key, name, self._root / secrets.token_hex(8), replace(options, copies=1))

    def _convert(self, preview: Preview, documents: Sequence[Source], allow_pcl: bool) -> None:
        preview.folder.mkdir(parents=True, exist_ok=True)
        preview.pages, preview.warnings = self._process.call(
            rendering.at_low_priority, rendering.make_pcl, preview.folder, [*documents], preview.options, allow_pcl
        )
        if not preview.pages:
            raise InputError("it prints no pages", preview.name)

    def _convert_job(self, preview: Preview, job: Job) -> None:
        documents = self._queue.sources(job.id)
        try:
            self._convert(preview, documents, job.allow_pcl)
        except (InputError, RefusalError, CrashedConversionError) as error:
            if self._queue.sources(job.id) == documents:
                preview.failure = status_of(error), str(error)
                shutil.rmtree(preview.folder, ignore_errors=True)
            else:  # the job has just finished, and its files have moved, which they do only once
                self._convert_job(preview, job)

    def _open(self, preview: Preview, name: str, make: Callable[..., None], *arguments: object) -> BinaryIO:
        path = preview.folder / name
        preview.used = time.monotonic()
        with suppress(FileNotFoundError):
            return path.open("rb")
        with self._turn(preview):
            if self._kept.get(preview.id) is not preview:
                raise _expired()
            if not path.exists():
                self._process.call(rendering.at_low_priority, make, preview.folder, preview.options, *arguments)
            return path.open("rb")

    @contextmanager
    def _turn(self, preview: Preview) -> Iterator[None]:
        if not self._waiting.acquire(blocking=False):
            raise RefusalError(HTTPStatus.SERVICE_UNAVAILABLE, "too many previews are being made; try again shortly")
        try:
            with self._making:
                try:
                    yield
                except OSError as error:
                    raise SpoolError(f"the preview could not be stored: {error.strerror or error}") from error
                finally:
                    self._tidy(preview)
        finally:
            self._waiting.release()

    def _tidy(self, latest: Preview) -> None:
        if self._kept.get(latest.id) is not latest:
            shutil.rmtree(latest.folder, ignore_errors=True)
            return
        latest.used = time.monotonic()
        latest.size = sum(path.stat().st_size for path in latest.folder.glob("*"))
        size = 0
        for count, preview in enumerate(sorted(self._kept.values(), key=lambda kept: -kept.used), 1):
            size += preview.size
            too_old = latest.used - preview.used > KEPT_SECONDS
            if preview is not latest and (size > KEPT_BYTES or count > MOST_KEPT or too_old):
                del self._kept[preview.id]
                shutil.rmtree(preview.folder, ignore_errors=True)


def _expired() -> RefusalError:
    return RefusalError(HTTPStatus.NOT_FOUND, "that preview has expired; ask for a new one")
