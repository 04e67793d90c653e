"""Conversion in worker processes with limits on time and memory, so that no file can stop the daemon."""

import math
import os
import shutil
import signal
import socket
import subprocess
import sys
import threading
import time
from collections.abc import Callable, Sequence
from contextlib import suppress
from multiprocessing.connection import Connection
from pathlib import Path
from typing import Any, TypeVar

from pclprint.errors import LimitError
from pclprint.options import JobOptions
from pclprint.spool.errors import CrashedConversionError, InterruptedConversionError
from pclprint.spool.records import Source
from pclprint.spool.sandbox import Conversion, Reply, convert, temporary_folder

Result = TypeVar("Result")

REST_SECONDS = 5
MOST_READY = min(os.cpu_count() or 1, 2)
"""Workers that are kept between calls. At rest there is one."""

CANCEL_POLL_SECONDS = 0.1
PROGRESS_SECONDS = 0.5
"""How often a conversion's progress is passed on. That of a shorter one never is."""


class Converter:
    """Any number of threads may use one. Each call has a worker to itself, and one worker is kept ready."""

    def __init__(self, seconds: float, megabytes: int) -> None:
        self._seconds = seconds
        self._megabytes = megabytes
        self._lock = threading.Lock()
        self._spares: list[_Worker] = []
        """The one that was used last is at the end, and is taken first, so that any other comes to rest."""
        self._closed = threading.Event()

    def warm(self) -> None:
        """Have a worker ready, so that the next job does not wait for Python to start."""
        with self._lock:
            if not self._spares and not self._closed.is_set():
                self._spares.append(_Worker(self._megabytes))

    def rest(self) -> None:
        """Give back the memory of workers that have been used, and have then had nothing to do for a while."""
        with self._lock:
            unused = [it for it in self._spares[:-1] if it.idle_since == math.inf]
            idle = [it for it in self._spares if time.monotonic() >= it.idle_since + REST_SECONDS] + unused
            self._spares = [it for it in self._spares if it not in idle]
        for worker in idle:
            worker.end()
        if idle:
            self.warm()

    def close(self) -> None:
        self._closed.set()
        with self._lock:
            spares, self._spares = self._spares, []
        for worker in spares:
            worker.end()

    def prepare(
        self,
        sources: Sequence[Source],
        options: JobOptions,
        target: Path,
        *,
        name: str,
        skip: int = 0,
        allow_pcl: bool = False,
        cancel: threading.Event | None = None,
        on_progress: Callable[[str], None] | None = None,
    ) -> Conversion:
        """`jobs.prepare` within the limits. If it fails, `target` is not left behind."""
        arguments = list(sources), options, target, name, skip, allow_pcl
        try:
            return self.call(convert, *arguments, cancel=cancel, on_progress=on_progress)
        except BaseException:
            target.unlink(missing_ok=True)
            shutil.rmtree(temporary_folder(target), ignore_errors=True)
            raise

    def call(
        self,
        function: Callable[..., Result],
        *arguments: object,
        cancel: threading.Event | None = None,
        seconds: float | None = None,
        on_progress: Callable[[str], None] | None = None,
    ) -> Result:
        """Run a module's top-level function within the limits. Its arguments and its result must pickle.

        A PclprintError or an OSError comes back as itself, and passing a limit raises LimitError.
        """
        worker = self._take()
        try:
            reply = self._exchange(worker, (function, arguments), cancel, seconds or self._seconds, on_progress)
        except BaseException:
            worker.end()
            raise
        self._put_back(worker, spent=reply.spent)
        if isinstance(reply.error, MemoryError):
            raise LimitError(f"converting needs over {self._megabytes} MB; split the job, or raise convert_megabytes")
        if isinstance(reply.error, str):
            raise CrashedConversionError(
                f"a fault in pclprint stopped the conversion ({reply.error}); please report it"
            )
        if reply.error:
            raise reply.error
        result: Result = reply.result
        return result

    def _exchange(
        self,
        worker: "_Worker",
        request: object,
        cancel: threading.Event | None,
        seconds: float,
        on_progress: Callable[[str], None] | None,
    ) -> Reply:
        deadline = time.monotonic() + seconds
        progress, due = "", time.monotonic() + PROGRESS_SECONDS
        try:
            worker.connection.send(request)
            while True:
                if worker.connection.poll(CANCEL_POLL_SECONDS):
                    if isinstance(message := worker.connection.recv(), Reply):
                        return message
                    progress = message
                if on_progress and time.monotonic() >= due:
                    on_progress(progress)
                    due = time.monotonic() + PROGRESS_SECONDS
                if self._closed.is_set() or (cancel and cancel.is_set()):
                    raise InterruptedConversionError("the conversion was interrupted")
                if time.monotonic() > deadline:
                    raise LimitError(f"converting took over {seconds:g} s; split the job, or raise convert_seconds")
        except (EOFError, ConnectionError):
            status = worker.end()
            how = signal.strsignal(-status) if status < 0 else f"exit status {status}"
            raise CrashedConversionError(f"the conversion worker died ({how}); it may be short of memory") from None

    def _take(self) -> "_Worker":
        with self._lock:
            worker = self._spares.pop() if self._spares else None
        if worker and worker.connection.poll():  # an idle worker says nothing, so this one has died
            worker.end()
            worker = None
        return worker or _Worker(self._megabytes)

    def _put_back(self, worker: "_Worker", *, spent: bool) -> None:
        with self._lock:
            if not spent and len(self._spares) < MOST_READY and not self._closed.is_set():
                worker.idle_since = time.monotonic()
                self._spares.append(worker)
                return
        worker.end()


class _Worker:
    def __init__(self, megabytes: int) -> None:
        self.idle_since = math.inf
        ours, theirs = socket.socketpair()
        package_home = str(Path(__file__).parents[2])
        with ours, theirs:
            self._process: subprocess.Popen[Any] = subprocess.Popen(
                # -P: a file dropped in the working directory must not be imported.
                [sys.executable, "-P", "-c", _START, package_home, str(theirs.fileno()), str(megabytes)],
                stdin=subprocess.PIPE,  # never written: the worker ends when it closes
                stdout=subprocess.DEVNULL,
                pass_fds=[theirs.fileno()],
                start_new_session=True,  # a group of its own, so that its children can be ended with it
            )
            self.connection = Connection(ours.detach())

    def end(self) -> int:
        if self._process.returncode is None:
            with suppress(ProcessLookupError, PermissionError):
                os.killpg(self._process.pid, signal.SIGKILL)
            self._process.communicate()
            self.connection.close()
        return self._process.wait()


_START = (
    "import sys; sys.path.append(sys.argv[1]); from pclprint.spool.sandbox import serve; serve(*map(int, sys.argv[2:]))"
)
