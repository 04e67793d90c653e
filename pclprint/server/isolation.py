"""A process with limits on time and memory, for whatever reads a stranger's file."""

import threading
import time
from collections.abc import Callable
from http import HTTPStatus
from typing import TypeVar

from pclprint.errors import LimitError
from pclprint.server.refusals import RefusalError
from pclprint.spool.converter import Converter
from pclprint.spool.errors import InterruptedConversionError
from pclprint.spool.queue import Queue

Result = TypeVar("Result")

_IDLE_SECONDS = 30


class IsolatedProcess:
    """Runs one call at a time, apart from the workers that print, and ends its process when it has nothing to do."""

    def __init__(self, task: str, seconds: float, queue: Queue) -> None:
        self._task = task
        self._seconds = seconds
        self._queue = queue
        self._converter: Converter | None = None
        self._turn = threading.Lock()
        self._closed = threading.Event()
        self._timer: threading.Timer | None = None

    def call(self, function: Callable[..., Result], *arguments: object) -> Result:
        with self._turn:
            if self._closed.is_set():
                raise InterruptedConversionError("the daemon is stopping")
            if self._timer:
                self._timer.cancel()
            config = self._queue.config
            seconds = min(self._seconds, config.convert_seconds)
            self._converter = self._converter or Converter(seconds, config.convert_megabytes)
            deadline = time.monotonic() + seconds
            try:
                return self._converter.call(function, *arguments, cancel=self._closed, seconds=seconds)
            except LimitError:
                if time.monotonic() < deadline:
                    raise
                # Printing is given longer, so this is no verdict on the file.
                raise RefusalError(HTTPStatus.GATEWAY_TIMEOUT, f"{self._task} took over {seconds:g} s") from None
            finally:
                self._timer = threading.Timer(_IDLE_SECONDS, self._rest)
                self._timer.daemon = True
                self._timer.start()

    def close(self) -> None:
        self._closed.set()
        self._rest()

    def _rest(self) -> None:
        with self._turn:
            if self._timer:
                self._timer.cancel()
            if self._converter:
                self._converter.close()
            self._converter = None
