"""The bytes that have been interpreted, until it is known which job they belong to. No I/O."""

import re

from pclprint import limits

UEL = b"\x1b%-12345X"
# PJL alone is no job, and nor are the NULs and the reset with which a sender finishes one that was cut off.
_NO_JOB = re.compile(rb"(?:\x1b%-12345X|@PJL[^\n\x1b]*+|\0++(?:\x1bE)?|\s)*+")


class Transcript:
    def __init__(self) -> None:
        self._bytes = bytearray()
        self._start = 0
        """The offset of their first in the interpreter's stream."""

    def add(self, data: bytes) -> None:
        self._bytes += data
        if (excess := len(self._bytes) - limits.FILE_BYTES) > 0:
            self.take(self._start + excess)

    def take(self, end: int | None = None) -> bytes:
        """Remove and return all before this offset, or all."""
        count = len(self._bytes) if end is None else max(0, end - self._start)
        taken = bytes(self._bytes[:count])
        del self._bytes[:count]
        self._start += len(taken)
        return taken

    def restart(self) -> None:
        """The stream's offsets begin again, after what is here."""
        self._start = -len(self._bytes)

    def holds_a_job(self, end: int | None = None) -> bool:
        return not _NO_JOB.fullmatch(self._bytes, 0, len(self._bytes) if end is None else max(0, end - self._start))

    def ends_with(self, data: bytes) -> bool:
        return self._bytes.endswith(data)
