"""A worker's jobs as PCL. While one job is being sent, the next is converted, so that the printer is not kept waiting.

In a *flood*, the printer takes short jobs faster than one process converts them, and two are converted at a time.
What is made ahead is only a saving. It is thrown away if the job, its turn or the configuration has changed.
"""

import threading
import time
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor, wait
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from pclprint.spool.config import Config
from pclprint.spool.converter import CANCEL_POLL_SECONDS, MOST_READY
from pclprint.spool.errors import InterruptedConversionError, SpoolError
from pclprint.spool.queue import Queue
from pclprint.spool.records import Job
from pclprint.spool.sandbox import Conversion

_SHORT_SECONDS = 0.2


class _Ahead(NamedTuple):
    job: Job
    config: Config
    target: Path
    cancel: threading.Event
    conversion: Future[Conversion]
    began: float

    def serves(self, job: Job, config: Config) -> bool:
        old = self.job
        return config is self.config and (old.id, old.options, old.pages_done) == (job.id, job.options, job.pages_done)


class Preparer:
    """For one thread."""

    def __init__(self, queue: Queue, next_jobs: Callable[[int], list[Job]]) -> None:
        self._queue = queue
        self._next_jobs = next_jobs
        self._pool = ThreadPoolExecutor(MOST_READY, "converter")
        self._ahead: list[_Ahead] = []
        self._in_a_flood = False

    def prepare(self, job: Job, target: Path, cancel: threading.Event) -> Conversion:
        """Write the pages that are still to print into `target`. Raises as `Converter.call` does."""
        conversion = None
        if ahead := next((it for it in self._ahead if it.serves(job, self._queue.config)), None):
            try:
                conversion = self._await(ahead, target, cancel)
            finally:
                self._discard([ahead])
        if conversion is None:
            self.discard()
            conversion = self._convert(job, target, cancel)
        with suppress(SpoolError, RuntimeError):  # no room or no thread for it: it is converted in its turn
            self._look_ahead()
        return conversion

    def discard(self) -> None:
        self._in_a_flood = False
        self._discard(list(self._ahead))

    def close(self) -> None:
        with suppress(OSError):
            self.discard()
        self._pool.shutdown()

    def _discard(self, unwanted: list[_Ahead]) -> None:
        for ahead in unwanted:
            self._ahead.remove(ahead)
            ahead.cancel.set()
            wait([ahead.conversion])
            ahead.target.unlink(missing_ok=True)

    def _look_ahead(self) -> None:
        config, jobs = self._queue.config, self._next_jobs(MOST_READY if self._in_a_flood else 1)
        self._discard([it for it in self._ahead if not any(it.serves(job, config) for job in jobs)])
        for job in jobs:
            if not any(it.serves(job, config) for it in self._ahead):
                target, cancel = self._queue.store.folders.scratch(".pcl"), threading.Event()
                conversion = self._pool.submit(self._convert, job, target, cancel)
                self._ahead.append(_Ahead(job, config, target, cancel, conversion, time.monotonic()))

    def _await(self, ahead: _Ahead, target: Path, cancel: threading.Event) -> Conversion | None:
        was_late = not ahead.conversion.done()
        while not wait([ahead.conversion], CANCEL_POLL_SECONDS).done:
            if cancel.is_set():
                ahead.cancel.set()
        self._in_a_flood |= was_late and time.monotonic() - ahead.began < _SHORT_SECONDS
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
