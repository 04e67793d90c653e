"""Running Verovio in a process of its own, since bad input can make it abort, hang or eat memory."""

import json
import os
import re
import selectors
import signal
import subprocess
import sys
import time
from collections.abc import Generator, Iterator
from contextlib import contextmanager, suppress
from typing import IO, cast

from pclprint.errors import Code, InputError, LimitError, PclprintError, Problem, Warn
from pclprint.fonts.data import package_folder
from pclprint.music.verovio import child
from pclprint.music.verovio.page import Frame, verovio_options
from pclprint.music.verovio.source import Source

SECONDS = 540
"""For one piece. Less than the daemon allows a whole conversion, so that this more exact message comes first."""

MEGABYTES = 2048

_LOG_BYTES = 64 * 1024
_MOST_REMARKS = 10
_READ = 1 << 20
_TAGGED = re.compile(r"\[(?:Warning|Error)\] *(.+)|Error: *(.+)")
_RHYTHM = re.compile(r"(?:Inconsistent rhythm analysis|Negative duration)\D*(\d+)")
# About parts of a file that are never printed, or about nothing that a user could change.
_IRRELEVANT = re.compile(r"No header found|Missing @n on <layer>|MIDI|[Tt]uning|^\s*\w.*(?:ratio|width): *[\d.]+$")


def svg_pages(
    source: Source, frames: list[Frame], name: str, warn: Warn, seconds: float = SECONDS
) -> Generator[tuple[Frame, bytes], None, None]:
    """Each page as soon as it is drawn, with the frame that was chosen. The caller's time does not count."""
    log = bytearray()
    with _started(source, frames, seconds) as process:
        try:
            for choice, svg in _pages(process, log, seconds):
                yield frames[choice], svg
            status = process.wait()
        except TimeoutError:
            status = -signal.SIGXCPU
    said = log.decode(errors="replace")
    if status:
        raise _failure(status, said, source, name, seconds)
    remarks = _remarks(said, source, name)
    for remark in remarks[:_MOST_REMARKS]:
        warn(remark)
    if len(remarks) > _MOST_REMARKS:
        warn(Problem(Code.MORE, "Verovio has more remarks of this kind", name))


@contextmanager
def _started(source: Source, frames: list[Frame], seconds: float) -> Iterator["subprocess.Popen[bytes]"]:
    packages = str(package_folder("verovio").parent)
    theirs, ours = os.pipe()
    request = {
        "parent_pipe": theirs,
        "seconds": int(seconds) + 1,
        "megabytes": MEGABYTES,
        "packages": packages,
        "layouts": [{**verovio_options(frame), "inputFrom": source.format} for frame in frames],
    }
    with os.fdopen(ours, "wb"):
        try:
            pipe = subprocess.PIPE
            command = [sys.executable, "-I", "-S", child.__file__]
            process = subprocess.Popen(command, stdin=pipe, stdout=pipe, stderr=pipe, pass_fds=[theirs])
        except OSError as error:
            raise PclprintError(f"cannot start a process for Verovio: {error.strerror}") from error
        finally:
            os.close(theirs)
        with process:
            try:
                # If it has died already, its exit status will say why.
                with suppress(BrokenPipeError), cast(IO[bytes], process.stdin) as stdin:
                    stdin.write(f"{json.dumps(request)}\n{source.text}".encode())
                yield process
            finally:
                process.kill()


def _pages(process: "subprocess.Popen[bytes]", log: bytearray, seconds: float) -> Iterator[tuple[int, bytes]]:
    received = bytearray()
    with selectors.DefaultSelector() as selector:
        selector.register(cast(IO[bytes], process.stdout), selectors.EVENT_READ, received)
        selector.register(cast(IO[bytes], process.stderr), selectors.EVENT_READ, log)
        while selector.get_map():
            if seconds <= 0:
                raise TimeoutError
            start = time.monotonic()
            for key, _ in selector.select(seconds):
                if data := os.read(key.fd, _READ):
                    key.data.extend(data)
                else:
                    selector.unregister(key.fileobj)
            seconds -= time.monotonic() - start
            del log[_LOG_BYTES:-_LOG_BYTES]
            while len(received) >= child.HEADER.size:
                choice, length = child.HEADER.unpack_from(received)
                if len(received) < (end := child.HEADER.size + length):
                    break
                yield choice, bytes(received[child.HEADER.size : end])
                del received[:end]


def _remarks(said: str, source: Source, name: str) -> list[Problem]:
    remarks = []
    for line in said.splitlines():
        if (found := _RHYTHM.search(line)) and int(found[1]) <= len(source.lines):
            message = "the spines' durations do not add up to the same here, so notes may be misplaced or missing"
            remarks.append(Problem(Code.SLIP, message, name, source.lines[int(found[1]) - 1]))
        elif "Justification is highly compressed" in line:
            remarks.append(
                Problem(Code.CROWDED, "a line of music is crowded; a smaller --notesize would give it room", name)
            )
        elif (found := _TAGGED.match(line)) and not _IRRELEVANT.search(text := found[1] or found[2]):
            remarks.append(Problem(Code.VEROVIO, f"Verovio: {text.strip()[:200]}", name))
    return list(dict.fromkeys(remarks))


def _failure(status: int, said: str, source: Source, name: str, seconds: float) -> PclprintError:
    if status == -signal.SIGXCPU:
        return LimitError(f"engraving took over the limit of {seconds:g} s; print each movement by itself", name)
    if "bad_alloc" in said or "MemoryError" in said:
        return LimitError("engraving needs more memory than it may have; print each movement by itself", name)
    if "Traceback (most recent call last)" in said:
        return PclprintError(f"Verovio cannot run ({said.splitlines()[-1][:200]}); install pclprint again")
    what = "cannot read this file" if status == child.REFUSED else f"crashed on this file ({_ending(status)})"
    if remarks := _remarks(said, source, name):
        return InputError(f"Verovio {what}: {remarks[-1].message.removeprefix('Verovio: ')}", name, remarks[-1].line)
    return InputError(f"Verovio {what}; look for a damaged or unusual passage by converting part of it", name)


def _ending(status: int) -> str:
    return (signal.strsignal(-status) or "signal").lower() if status < 0 else f"exit status {status}"
