"""Waitress, taught to say why it turns a connection away.

Left alone it stops accepting when it is full, reads a body from any address before the application can object,
and hangs up on a sender that is still writing, who then sees a reset in place of the reason.
"""

import json
import logging
import socket
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any, TypeVar
from wsgiref.types import WSGIApplication

from waitress import wasyncore
from waitress.adjustments import Adjustments
from waitress.channel import HTTPChannel
from waitress.parser import HTTPRequestParser
from waitress.server import TcpWSGIServer
from waitress.utilities import RequestEntityTooLarge

from pclprint.server import refusals
from pclprint.server.access import Access
from pclprint.server.refusals import RefusalError
from pclprint.server.settings import MEGABYTE, Settings

log = logging.getLogger(__name__)

Connection = TypeVar("Connection")

THREADS = 8
_LINGER_SECONDS = 5
_MOST_LINGERING = 64


class _TooLargeError(Exception):
    pass


class _Parser(HTTPRequestParser):
    def __init__(self, adj: Adjustments) -> None:
        super().__init__(adj)
        self.began = time.time()

    def received(self, data: bytes) -> int:
        consumed = super().received(data)
        if isinstance(self.error, RequestEntityTooLarge):
            raise _TooLargeError
        return consumed


class _Channel(HTTPChannel):
    parser_class = _Parser
    server: "_Server"

    def received(self, data: bytes) -> bool:
        try:
            return super().received(data)
        except _TooLargeError:
            self.refuse(refusals.too_large(self.server.settings))
            return False

    def refuse(self, refusal: RefusalError) -> None:
        if self.socket is not None and not self.requests:
            self.server.turn_away(self.socket.dup(), self.addr[0], refusal)
        self.handle_close()

    def handle_close(self) -> None:
        if self.request is not None:
            self.request.close()  # the temporary file of an upload that was cut short
        super().handle_close()

    def end_if_stalled(self, now: float) -> None:
        settings = self.server.settings
        idle = now - self.last_activity > settings.idle_seconds
        if self.requests:
            return
        if isinstance(self.request, _Parser):
            if idle or now - self.request.began > settings.patience(self.request.body_bytes_received):
                self.refuse(refusals.too_slow(settings))
        elif idle:
            self.handle_close()


class _Lingering(wasyncore.dispatcher):
    """A refused connection, whose bytes are thrown away until the sender has had time to read our answer."""

    def __init__(self, connection: socket.socket, channels: dict[int, Any]) -> None:
        super().__init__(connection, channels)
        self.deadline = time.time() + _LINGER_SECONDS

    def writable(self) -> bool:
        return False

    def handle_read(self) -> None:
        self.recv(MEGABYTE)

    def handle_close(self) -> None:
        self.close()


class _Server(TcpWSGIServer):
    def __init__(
        self, application: WSGIApplication, listener: socket.socket, settings: Settings, access: Access
    ) -> None:
        self.settings = settings
        self.access = access
        self.channels: dict[int, Any] = {}
        adjustments = Adjustments(
            sockets=[listener],
            ident="pclprint",
            threads=THREADS,
            connection_limit=settings.max_connections + 2 * _MOST_LINGERING,
            cleanup_interval=1,
            max_request_header_size=64 * 1024,
            # The exact limit is applied to the files; this leaves room for what wraps them.
            max_request_body_size=settings.max_job_bytes + MEGABYTE // 4,
            recv_bytes=64 * 1024,
            clear_untrusted_proxy_headers=False,
            log_socket_errors=False,
        )
        details = (listener.family, listener.type, listener.proto, listener.getsockname())
        super().__init__(
            application, self.channels, _sock=listener, adj=adjustments, sockinfo=details, bind_socket=False
        )

    def handle_accept(self) -> None:
        with suppress(OSError):  # the client has gone already
            if accepted := self.accept():
                self._admit(*accepted)

    def _admit(self, connection: socket.socket, address: Any) -> None:
        try:
            self.access.check_client(address[0])
            if len(self._open(_Channel)) >= self.settings.max_connections:
                raise refusals.too_many_connections(self.settings)
        except RefusalError as refusal:
            self.turn_away(connection, address[0], refusal)
        else:
            self.set_socket_options(connection)
            _Channel(self, connection, address, self.adj, self.channels)

    def turn_away(self, connection: socket.socket, client: str, refusal: RefusalError) -> None:
        log.warning("refused %s: %s", client, refusal)
        body = json.dumps({"error": str(refusal)}) + "\n"
        head = (
            f"HTTP/1.1 {refusal.status.value} {refusal.status.phrase}\r\n"
            f"Content-Type: application/json\r\nContent-Length: {len(body)}\r\nConnection: close\r\n\r\n"
        )
        with suppress(OSError):
            connection.setblocking(False)
            connection.send((head + body).encode())
            connection.shutdown(socket.SHUT_WR)
            if len(self._open(_Lingering)) < _MOST_LINGERING:
                _Lingering(connection, self.channels)
                return
        connection.close()

    def sweep(self) -> None:
        now = time.time()
        for channel in self._open(_Channel):
            channel.end_if_stalled(now)
        for refused in self._open(_Lingering):
            if now > refused.deadline:
                refused.close()

    def _open(self, kind: type[Connection]) -> list[Connection]:
        return [channel for channel in self.channels.values() if isinstance(channel, kind)]

    def maintenance(self, now: float) -> None:
        """Replaced by `sweep`, which runs between polls, when it is safe to close a socket."""

    def answering(self) -> bool:
        return any(channel.requests or channel.total_outbufs_len for channel in self._open(_Channel))

    def serve(self, stopping: threading.Event) -> None:
        while not stopping.is_set():
            wasyncore.poll2(1, self.channels)
            self.sweep()
        # A sender whose job was stored must hear so, or it will send the job again.
        self.accepting = False
        deadline = time.monotonic() + _LINGER_SECONDS
        while self.answering() and time.monotonic() < deadline:
            wasyncore.poll2(0.05, self.channels)
        self.task_dispatcher.shutdown(timeout=1)


@contextmanager
def serving_http(
    application: WSGIApplication, listener: socket.socket, settings: Settings, access: Access
) -> Iterator[None]:
    logging.getLogger("waitress.queue").setLevel(logging.ERROR)  # requests that wait their turn are no news
    server = _Server(application, listener, settings, access)
    stopping = threading.Event()
    thread = threading.Thread(target=server.serve, args=(stopping,), name="http", daemon=True)
    thread.start()
    try:
        yield
    finally:
        stopping.set()
        server.pull_trigger()
        thread.join()
        wasyncore.close_all(server.channels)
