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

Result = TypeVar("Result")

_IDLE_SECONDS = 30


class Worker:
    """Runs one call at a time, apart from the workers that print, and ends its process when it has nothing to do."""

    def __init__(self, task: str, seconds: float, megabytes: int) -> None:
        self._task = task
        self._limits = seconds, megabytes
        self._converter = Converter(*self._limits)
        self._turn = threading.Lock()
        self._closed = threading.Event()
        self._timer: threading.Timer | None = None

    def call(self, function: Callable[..., Result], *arguments: object) -> Result:
        with self._turn:
            if self._closed.is_set():
                raise InterruptedConversionError("the daemon is stopping")
            if self._timer:
                self._timer.cancel()
            deadline = time.monotonic() + self._limits[0]
            try:
                return self._converter.call(function, *arguments, cancel=self._closed)
            except LimitError:
                if time.monotonic() < deadline:
                    raise
                # Printing is given longer, so this is no verdict on the file.
                raise RefusalError(
                    HTTPStatus.GATEWAY_TIMEOUT, f"{self._task} took over {self._limits[0]:g} s"
                ) from None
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
            self._converter.close()
            self._converter = Converter(*self._limits)
