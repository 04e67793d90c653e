"""A worker's jobs as PCL. While one job is being sent, the next is converted, so that the printer is not kept waiting.

What is made ahead is only a saving. It is thrown away if the job, its turn or the configuration has changed.
"""

import threading
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor, wait
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from pclprint.spool.config import Config
from pclprint.spool.converter import CANCEL_POLL_SECONDS
from pclprint.spool.errors import InterruptedConversionError, SpoolError
from pclprint.spool.queue import Queue
from pclprint.spool.records import Job
from pclprint.spool.sandbox import Conversion


class _Ahead(NamedTuple):
    job: Job
    config: Config
    target: Path
    cancel: threading.Event
    conversion: Future[Conversion]

    def serves(self, job: Job, config: Config) -> bool:
        old = self.job
        return config is self.config and (old.id, old.options, old.pages_done) == (job.id, job.options, job.pages_done)


class Preparer:
    """For one thread."""

    def __init__(self, queue: Queue, next_job: Callable[[], Job | None]) -> None:
        self._queue = queue
        self._next_job = next_job
        self._pool = ThreadPoolExecutor(1, "converter")
        self._ahead: _Ahead | None = None

    def prepare(self, job: Job, target: Path, cancel: threading.Event) -> Conversion:
        """Write the pages that are still to print into `target`. Raises as `Converter.call` does."""
        try:
            conversion = self._made_ahead(job, target, cancel)
        finally:
            self.discard()
        conversion = conversion or self._convert(job, target, cancel)
        with suppress(SpoolError, RuntimeError):  # no room or no thread for it: it is converted in its turn
            self._look_ahead()
        return conversion

    def discard(self) -> None:
        ahead, self._ahead = self._ahead, None
        if ahead:
            ahead.cancel.set()
            wait([ahead.conversion])
            ahead.target.unlink(missing_ok=True)

    def close(self) -> None:
        with suppress(OSError):
            self.discard()
        self._pool.shutdown()

    def _look_ahead(self) -> None:
        if job := self._next_job():
            target, cancel = self._queue.store.folders.scratch(".pcl"), threading.Event()
            conversion = self._pool.submit(self._convert, job, target, cancel)
            self._ahead = _Ahead(job, self._queue.config, target, cancel, conversion)

    def _made_ahead(self, job: Job, target: Path, cancel: threading.Event) -> Conversion | None:
        if not (ahead := self._ahead) or not ahead.serves(job, self._queue.config):
            return None
        while not wait([ahead.conversion], CANCEL_POLL_SECONDS).done:
            if cancel.is_set():
                ahead.cancel.set()
        try:
            conversion = ahead.conversion.result()
            ahead.target.rename(target)
        except (OSError, SpoolError, InterruptedConversionError):  # the trouble was the machine's, and may have passed
            return None
        return conversion._replace(job=conversion.job._replace(path=target))

    def _convert(self, job: Job, target: Path, cancel: threading.Event) -> Conversion:
        store, shown = self._queue.store, ""

        def show(progress: str) -> None:
            nonlocal shown
            if progress or shown:
                with suppress(SpoolError):
                    store.show_progress(job.id, shown := progress)

        try:
            return self._queue.converter.prepare(
                store.sources(job.id),
                job.options,
                target,
                name=job.name,
                skip=job.pages_done,
                allow_pcl=job.allow_pcl,
                cancel=cancel,
                on_progress=show,
            )
        finally:
            show("")
