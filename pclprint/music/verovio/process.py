"""Running Verovio in a process of its own, since bad input can make it abort, hang or eat memory."""

import json
import os
import signal
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Iterator, Mapping
from contextlib import ExitStack, suppress
from functools import cached_property
from typing import IO, NamedTuple, Self, cast

from pclprint.errors import LimitError, PclprintError
from pclprint.fonts.data import package_folder, verovio_folder
from pclprint.music.verovio import child

SECONDS = 540
"""For one document. Less than the daemon allows a whole conversion, so that this more exact message comes first."""

MEGABYTES = 2048

_LOG_BYTES = 256 * 1024
_IMPORT_OPTIONS = {"breaks": "none", "header": "none", "footer": "none", "mdivAll": True, "expandNever": True}
_IMPORT_OPTIONS |= {"convertAttributes": True, "outputFormatRaw": True, "mensuralResponsiveView": "none"}
_FIRST_SEED, _SEED_STEP, _SEEDS = 10**9, 10**7, 100
"""Verovio makes ids by counting from a seed. Those of an import must not meet another's, or a layout's."""


class VerovioFailed(Exception):
    """It refused a text or crashed on it. The caller knows what the text was, and words the error."""

    def __init__(self, crash: str, log: str) -> None:
        self.crash = crash
        """How it ended; empty for a refusal."""
        self.log = log


class _Child(NamedTuple):
    process: "subprocess.Popen[bytes]"
    requests: IO[bytes]
    replies: IO[bytes]
    log: IO[bytes]


class Verovio:
    """One process, started when it is first needed. Only the time spent waiting for it counts against its limit."""

    def __init__(self, name: str, seconds: float = SECONDS) -> None:
        self._name = name
        self._seconds = self._seconds_left = seconds
        self._exits = ExitStack()
        self._unread = self._imports = self._log_read = 0

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._exits.close()

    def filtered(self, humdrum: str) -> str:
        """With its `!!!filter:` records carried out."""
        return self._ask({"do": "filter"}, humdrum).decode()

    def imported(self, text: str, format: str) -> str:
        """As MEI."""
        self._imports += 1
        seed = _FIRST_SEED + _SEED_STEP * (self._imports % _SEEDS)
        options = {**_IMPORT_OPTIONS, "inputFrom": format, "xmlIdSeed": seed}
        return self._ask({"do": "import", "options": options}, text).decode()

    def lay_out(self, mei: str, options: Mapping[str, object], resources: str) -> int:
        """Returns the number of systems."""
        return int(self._ask({"do": "lay out", "options": options, "resources": resources}, mei))

    def systems(self, count: int) -> Iterator[bytes]:
        """The SVG of the first systems of the latest layout. Each is drawn while the caller reads the one before."""
        for system in range(count + 1):
            if system < count:
                self._send({"do": "draw", "system": system})
            if system:
                yield self._receive()

    def log(self) -> str:
        """What Verovio has printed since the last call; of a flood, its start and end."""
        self._finish_drawing()  # The child shares our place in the file, so it must be idle.
        log = self._child.log
        start, end = self._log_read, log.seek(0, os.SEEK_END)
        self._log_read = end
        log.seek(start)
        text = log.read(min(end - start, _LOG_BYTES))
        log.seek(max(log.tell(), end - _LOG_BYTES))
        return (text + log.read(end - log.tell())).decode(errors="replace")

    @cached_property
    def _child(self) -> _Child:
        keep = self._exits.enter_context
        theirs, ours = os.pipe()
        keep(os.fdopen(ours, "wb"))
        settings = {"parent_pipe": theirs, "seconds": int(self._seconds) + 1, "megabytes": MEGABYTES}
        try:
            packages = str(package_folder("verovio").parent)
            command = [sys.executable, "-I", "-S", child.__file__, json.dumps({**settings, "packages": packages})]
            log = keep(tempfile.TemporaryFile(buffering=0))  # noqa: SIM115
            pipe, passed = subprocess.PIPE, [theirs] if os.name == "posix" else []
            process = subprocess.Popen(command, stdin=pipe, stdout=pipe, stderr=log, pass_fds=passed)
        except OSError as error:
            raise PclprintError(f"cannot start a process for Verovio: {error.strerror}") from error
        finally:
            os.close(theirs)
        keep(suppress(BrokenPipeError))
        keep(process)
        self._exits.callback(process.kill)
        return _Child(process, cast(IO[bytes], process.stdin), cast(IO[bytes], process.stdout), log)

    def _ask(self, request: dict[str, object], text: str) -> bytes:
        self._finish_drawing()
        self._send({"resources": str(verovio_folder()), **request}, text)
        return self._receive()

    def _finish_drawing(self) -> None:
        """Wait for a system that was asked for in advance and is not wanted."""
        while self._unread:
            self._receive()

    def _send(self, request: dict[str, object], text: str = "") -> None:
        data, requests = text.encode(), self._child.requests
        self._unread += 1
        with suppress(OSError):  # If it has died, its exit status will say why.
            requests.write(json.dumps({**request, "length": len(data)}).encode() + b"\n" + data)
            requests.flush()

    def _receive(self) -> bytes:
        process, _, replies, _ = self._child
        self._unread -= 1
        timer = threading.Timer(self._seconds_left, process.kill)
        timer.daemon = True
        start = time.monotonic()
        timer.start()
        try:
            if len(header := replies.read(child.HEADER.size)) == child.HEADER.size:
                (length,) = child.HEADER.unpack(header)
                if len(reply := replies.read(length)) == length:
                    return reply
            status = process.wait()
        finally:
            timer.cancel()
            self._seconds_left -= time.monotonic() - start
        raise self._failure(status)

    def _failure(self, status: int) -> Exception:
        self._unread = 0
        log, advice = self.log(), "print each movement by itself"
        self._exits.close()
        self._log_read = 0
        del self._child  # The next request starts another.
        if self._seconds_left <= 0 or -status == getattr(signal, "SIGXCPU", None):
            return LimitError(f"engraving took over the limit of {self._seconds:g} s; {advice}", self._name)
        if "bad_alloc" in log or "MemoryError" in log:
            return LimitError(f"engraving needs more memory than it may have; {advice}", self._name)
        if "Traceback (most recent call last)" in log:
            return PclprintError(f"Verovio cannot run ({log.splitlines()[-1][:200]}); install pclprint again")
        if status < 0:
            return VerovioFailed((signal.strsignal(-status) or "signal").lower(), log)
        return VerovioFailed("" if status == child.REFUSED else f"exit status {status}", log)
