"""The raw port: one connection is one job, complete when the sender closes its side."""

import logging
import re
import selectors
import socket
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from http import HTTPStatus
from pathlib import Path

from pclprint.errors import PclprintError, printable
from pclprint.formats.table import PCL
from pclprint.server import refusals
from pclprint.server.access import Access, parse_ip
from pclprint.server.intake import Intake, Order
from pclprint.server.refusals import RefusalError
from pclprint.server.settings import Settings

log = logging.getLogger(__name__)

_LINGER_SECONDS = 5
_MOST_LINGERING = 64
_GLANCE_BYTES = 1024

# Any web page can make a browser send a request here. Its target can be of any length, so only the start counts.
_WEB_REQUEST = re.compile(rb"[A-Z-]{3,20} (/|\* HTTP/|https?://)")
_PJL_NAME = re.compile(rb'@PJL +JOB\b[^\r\n]*?\bNAME *= *"([^"\r\n]+)"', re.IGNORECASE)
_PCL_ENDING = re.compile(rb"(?:\f|\x1bE|\x1b%-12345X(?:@PJL(?! +ENTER)[^\n]*\n)*)[\0\r\n\x04\x1a]*\Z", re.IGNORECASE)


class _Upload:
    """A connection as a stream, which raises unless the sender ends it in good order."""

    def __init__(self, connection: socket.socket, settings: Settings, stopping: threading.Event) -> None:
        self._connection = connection
        self._settings = settings
        self._stopping = stopping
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
        if self._stopping.is_set():
            raise RefusalError(HTTPStatus.SERVICE_UNAVAILABLE, "the daemon is stopping; send the job again")
        self.size += len(chunk)
        self.head += chunk[: _GLANCE_BYTES - len(self.head)]
        if _WEB_REQUEST.match(self.head):
            raise RefusalError(HTTPStatus.BAD_REQUEST, "this is the raw port, which takes no web or IPP requests")
        if chunk and time.monotonic() - self._began > self._settings.patience(self.size):
            raise refusals.too_slow(self._settings)
        return chunk


class _RawPort:
    def __init__(self, intake: Intake, access: Access) -> None:
        self._intake = intake
        self._settings = intake.settings
        self._access = access
        self._stopping = threading.Event()
        self._places = threading.BoundedSemaphore(self._settings.max_connections)
        self._lock = threading.Lock()
        self._open: dict[socket.socket, threading.Thread] = {}

    def serve(self, listener: socket.socket, alarm: socket.socket) -> None:
        listener.setblocking(False)
        with selectors.DefaultSelector() as selector:
            selector.register(listener, selectors.EVENT_READ)
            selector.register(alarm, selectors.EVENT_READ)
            while all(key.fileobj is listener for key, _ in selector.select()):
                try:
                    connection, address = listener.accept()
                except OSError:  # the client has gone, or we are out of descriptors for the moment
                    time.sleep(0.05)
                else:
                    self._start(connection, str(parse_ip(address[0])))
        self._finish()

    def _start(self, connection: socket.socket, client: str) -> None:
        with self._lock:
            if len(self._open) >= self._settings.max_connections + _MOST_LINGERING:
                connection.close()
                return
            refusal = None
            try:
                self._access.check_client(client)
                if not self._places.acquire(blocking=False):
                    raise refusals.too_many_connections(self._settings)
            except RefusalError as error:
                refusal = error
            arguments = (connection, client, refusal)
            self._open[connection] = threading.Thread(target=self._converse, args=arguments, name="raw", daemon=True)
            self._open[connection].start()

    def _finish(self) -> None:
        """Wake the readers. A job that is being stored is still answered."""
        self._stopping.set()
        with self._lock:
            threads = list(self._open.values())
            for connection in self._open:
                with suppress(OSError):
                    connection.shutdown(socket.SHUT_RD)
        deadline = time.monotonic() + _LINGER_SECONDS
        for thread in threads:
            thread.join(max(deadline - time.monotonic(), 0))

    def _converse(self, connection: socket.socket, client: str, refusal: RefusalError | None) -> None:
        try:
            connection.settimeout(self._settings.idle_seconds)
            try:
                if refusal:
                    raise refusal
                try:
                    answer = self._take(connection, client)
                finally:
                    self._places.release()
            except PclprintError as error:
                answer = f"refused: {error}"
                log.warning("refused %s: %s", client, printable(str(error)))
            with suppress(OSError):
                _answer(connection, answer)
        finally:
            with self._lock:
                del self._open[connection]
                connection.close()

    def _take(self, connection: socket.socket, client: str) -> str:
        self._intake.check_room()
        upload = _Upload(connection, self._settings, self._stopping)
        with self._intake.received(upload, f"raw job from {client}") as document:
            if not upload.size:
                return ""  # someone is only checking that the port is open
            if named := _PJL_NAME.search(upload.head):
                document = document._replace(name=named[1].decode(errors="replace"))
            order = Order(document.name, "", client)
            try:
                if self._intake.check_format(document) == PCL and not _is_whole_pcl(document.path):
                    raise RefusalError(HTTPStatus.BAD_REQUEST, "the PCL is cut short: it ends in mid-page")
            except RefusalError as refusal:
                # A CUPS socket queue shows nobody our answer, so the queue must show it.
                self._intake.fail(self._intake.create(order), str(refusal))
                raise
            job = self._intake.submit([document], order)
        return f"job {job.id} accepted"


def _is_whole_pcl(path: Path) -> bool:
    """A sender that dies closes its connection like one that has finished. Only the content tells them apart."""
    with path.open("rb") as file:
        file.seek(max(path.stat().st_size - _GLANCE_BYTES, 0))
        return _PCL_ENDING.search(file.read()) is not None


def _answer(connection: socket.socket, text: str) -> None:
    """Closing on unread bytes would reset the connection, and could take the answer with it."""
    if text:
        connection.sendall(f"pclprint: {printable(text)}\n".encode())
    connection.shutdown(socket.SHUT_WR)
    deadline = time.monotonic() + _LINGER_SECONDS
    while (left := deadline - time.monotonic()) > 0:
        connection.settimeout(left)
        if not connection.recv(256 * 1024):
            return


@contextmanager
def serving_raw(listener: socket.socket, intake: Intake, access: Access) -> Iterator[None]:
    alarm, button = socket.socketpair()
    thread = threading.Thread(target=_RawPort(intake, access).serve, args=(listener, alarm), name="raw", daemon=True)
    with alarm, button:
        thread.start()
        try:
            yield
        finally:
            button.close()
            thread.join()
