"""The raw port: one connection is one job, complete when the sender closes its side."""

import re
import socket
import time
from http import HTTPStatus
from pathlib import Path

from pclprint.errors import PclprintError, printable
from pclprint.formats.table import PCL
from pclprint.server import refusals
from pclprint.server.closing import Closing
from pclprint.server.connections import log_refusal
from pclprint.server.receiver import Receiver
from pclprint.server.refusals import RefusalError
from pclprint.server.settings import Settings
from pclprint.spool.records import Submission

_GLANCE_BYTES = 1024

# Any web page can make a browser send a request here. Its target can be of any length, so only the start counts.
# The last choice is how TLS begins.
_WEB_REQUEST = re.compile(rb"[A-Z-]{3,20} (/|\* HTTP/|https?://)|\x16\x03")
_PJL_NAME = re.compile(rb'@PJL +JOB\b[^\r\n]*?\bNAME *= *"([^"\r\n]+)"', re.IGNORECASE)
_PCL_ENDING = re.compile(rb"(?:\f|\x1bE|\x1b%-12345X(?:@PJL(?! +ENTER)[^\n]*\n)*)[\0\r\n\x04\x1a]*\Z", re.IGNORECASE)


class _Upload:
    """A connection as a stream, which raises unless the sender ends it in good order."""

    def __init__(self, connection: socket.socket, settings: Settings, closing: Closing) -> None:
        self._connection = connection
        self._settings = settings
        self._closing = closing
        self._began = time.monotonic()
        self.size = 0
        self.head = b""

    def read(self, size: int, /) -> bytes:
        try:
            chunk = self._connection.recv(size)
        except TimeoutError:
            stalled = refusals.too_slow(self._settings)
            raise RefusalError(stalled.status, f"{stalled}; to end a job, close the connection (nc -N)") from None
        except OSError:
            raise RefusalError(HTTPStatus.BAD_REQUEST, "the connection broke, and nothing was printed") from None
        self._closing.note_activity()
        if self._closing.is_cut:
            raise RefusalError(HTTPStatus.SERVICE_UNAVAILABLE, "the daemon is stopping; send the job again")
        self.size += len(chunk)
        self.head += chunk[: _GLANCE_BYTES - len(self.head)]
        if _WEB_REQUEST.match(self.head):
            raise RefusalError(HTTPStatus.BAD_REQUEST, "this is the raw port, which takes no web or IPP requests")
        if chunk and time.monotonic() - self._began > self._settings.upload_seconds(self.size):
            raise refusals.too_slow(self._settings)
        return chunk


class Raw:
    def __init__(self, receiver: Receiver) -> None:
        self._receiver = receiver

    def converse(self, connection: socket.socket, client: str, closing: Closing) -> None:
        try:
            if answer := self._take(_Upload(connection, self._receiver.settings, closing), client):
                connection.sendall(_line(answer))
        except PclprintError as error:
            log_refusal(client, error)
            connection.sendall(self.refusal_bytes(error))

    def refusal_bytes(self, refusal: PclprintError) -> bytes:
        return _line(f"refused: {refusal}")

    def _take(self, upload: _Upload, client: str) -> str:
        self._receiver.check_room()
        with self._receiver.received(upload, f"raw job from {client}") as document:
            if not upload.size:
                return ""  # someone is only checking that the port is open
            if named := _PJL_NAME.search(upload.head):
                document = document._replace(name=named[1].decode(errors="replace"))
            submission = Submission(document.name, origin=client)
            try:
                kind = self._receiver.check_format(document, self._receiver.named_format(submission))
                if kind == PCL and not _is_whole_pcl(document.path):
                    raise RefusalError(HTTPStatus.BAD_REQUEST, "the PCL is cut short: it ends in mid-page")
            except RefusalError as refusal:
                # A CUPS socket queue shows nobody our answer, so the queue must show it.
                self._receiver.fail(self._receiver.create(submission), str(refusal))
                raise
            job = self._receiver.submit([document], submission)
        return f"job {job.id} accepted"


def _is_whole_pcl(path: Path) -> bool:
    """A sender that dies closes its connection like one that has finished. Only the content tells them apart."""
    with path.open("rb") as file:
        file.seek(max(path.stat().st_size - _GLANCE_BYTES, 0))
        return _PCL_ENDING.search(file.read()) is not None


def _line(text: str) -> bytes:
    return f"pclprint: {printable(text)}\n".encode()
