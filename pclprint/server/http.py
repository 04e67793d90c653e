"""HTTP for a WSGI application, in the clear or over TLS on the same port. h11 does the protocol, and this the I/O.

The application sees a request only when all of it has come, so an upload that is cut short never reaches it. The
ready-made servers lack what a printer needs: TLS beside plain HTTP, `Upgrade`, and a reason for a refused sender.
"""

import json
import socket
import ssl
import sys
import time
from collections.abc import Callable, Iterable
from contextlib import ExitStack, suppress
from email.utils import formatdate
from http import HTTPStatus
from pathlib import Path
from tempfile import SpooledTemporaryFile
from typing import IO, Any
from urllib.parse import unquote_to_bytes
from wsgiref.types import WSGIApplication, WSGIEnvironment

import h11

from pclprint.server import refusals
from pclprint.server.access import Access
from pclprint.server.closing import Closing
from pclprint.server.connections import log_refusal
from pclprint.server.refusals import RefusalError
from pclprint.server.settings import MEGABYTE, Settings

HEAD_BYTES = 64 * 1024

_CHUNK_BYTES = 64 * 1024
_BODY_BYTES_IN_MEMORY = MEGABYTE // 2
_WRAPPING_BYTES = MEGABYTE // 4
"""The exact limit is applied to a job's files. This leaves room for the form or the attributes around them."""
_TLS_HANDSHAKE = b"\x16"
_CLOSING_SECONDS = 0.2


class Http:
    def __init__(self, application: WSGIApplication, access: Access, scratch: Path) -> None:
        self.application = application
        self.access = access
        self.scratch = scratch
        self.tls: ssl.SSLContext | None = None

    def converse(self, connection: socket.socket, client: str, closing: Closing) -> None:
        connection.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        with ExitStack() as resources:
            _Conversation(self, connection, client, closing, resources).run()

    def refusal_bytes(self, refusal: RefusalError) -> bytes:
        body = json.dumps({"error": str(refusal)}) + "\n"
        head = f"HTTP/1.1 {refusal.status.value} {refusal.status.phrase}\r\nContent-Type: application/json\r\n"
        return f"{head}Content-Length: {len(body)}\r\nConnection: close\r\n\r\n{body}".encode()


class _GoneError(ConnectionError):
    """The client has left, or has had nothing to ask for too long. There is nobody to answer."""


class _Conversation:
    def __init__(
        self, http: Http, connection: socket.socket, client: str, closing: Closing, resources: ExitStack
    ) -> None:
        self._http = http
        self._socket = connection
        self._client = client
        self._closing = closing
        self._resources = resources
        self._protocol = h11.Connection(h11.SERVER, HEAD_BYTES)
        self._began: float | None = None
        """When the first byte of this request came."""
        self._body_bytes = 0

    @property
    def _settings(self) -> Settings:
        return self._http.access.settings

    @property
    def _is_secure(self) -> bool:
        return isinstance(self._socket, ssl.SSLSocket)

    def run(self) -> None:
        try:
            if self._socket.recv(1, socket.MSG_PEEK) == _TLS_HANDSHAKE:
                self._start_tls()
            while self._exchange() and not self._closing.is_cut:
                self._began, self._body_bytes = None, 0
        except RefusalError as refusal:
            log_refusal(self._client, refusal)
            self._socket.settimeout(self._settings.idle_seconds)
            self._socket.sendall(self._http.refusal_bytes(refusal))
        except (_GoneError, TimeoutError):
            pass
        if isinstance(self._socket, ssl.SSLSocket):
            with suppress(OSError):  # it says that we are closing, but the client need not answer
                self._socket.settimeout(_CLOSING_SECONDS)
                self._socket.unwrap()

    def _start_tls(self) -> None:
        if self._http.tls is None:
            raise RefusalError(HTTPStatus.BAD_REQUEST, "TLS is off here (server.tls); use http:// or ipp://")
        # On a copy, since the original is how the connection is woken and closed. The timeout is for all of it.
        self._socket = self._resources.enter_context(self._http.tls.wrap_socket(self._socket.dup(), server_side=True))

    def _exchange(self) -> bool:
        """Answer one request. Return whether another may follow."""
        request = self._next_event()
        if not isinstance(request, h11.Request):
            return False
        with SpooledTemporaryFile(_BODY_BYTES_IN_MEMORY, dir=str(self._http.scratch)) as body:
            self._read_body(request, body)
            self._socket.settimeout(self._settings.idle_seconds)
            if request.method == b"OPTIONS" and request.target == b"*":
                return self._answer_options(request)
            self._respond(self._environment(request, body))
        return self._next_cycle()

    def _next_cycle(self) -> bool:
        if self._protocol.states != {h11.CLIENT: h11.DONE, h11.SERVER: h11.DONE}:
            return False
        self._protocol.start_next_cycle()
        return True

    def _next_event(self) -> object:
        while True:
            try:
                if (event := self._protocol.next_event()) is not h11.NEED_DATA:
                    return event
            except h11.RemoteProtocolError as error:
                if self._protocol.trailing_data[1]:  # it has closed in mid-request
                    raise _GoneError from None
                status = HTTPStatus(error.error_status_hint)
                raise RefusalError(status, f"the request is not valid HTTP: {str(error)[:100]}") from None
            self._protocol.receive_data(self._receive())

    def _receive(self) -> bytes:
        settings, seconds = self._settings, float(self._settings.idle_seconds)
        if self._began is not None:
            seconds = min(seconds, self._began + settings.upload_seconds(self._body_bytes) - time.monotonic())
            if seconds <= 0:
                raise refusals.too_slow(settings)
        self._socket.settimeout(seconds)
        try:
            data = self._socket.recv(_CHUNK_BYTES)
        except TimeoutError:
            raise (_GoneError() if self._began is None else refusals.too_slow(settings)) from None
        self._began = self._began or time.monotonic()
        self._closing.note_activity()
        return data

    def _read_body(self, request: h11.Request, body: IO[bytes]) -> None:
        most = self._settings.max_job_bytes + _WRAPPING_BYTES
        if int(dict(request.headers).get(b"content-length", b"0")) > most:
            raise refusals.too_large(self._settings)
        if self._protocol.they_are_waiting_for_100_continue:
            self._send(h11.InformationalResponse(status_code=100, headers=[], reason="Continue"))
        while isinstance(event := self._next_event(), h11.Data):
            self._body_bytes += len(event.data)
            if self._body_bytes > most:
                raise refusals.too_large(self._settings)
            try:
                body.write(event.data)
                body.flush()
            except OSError as error:
                with suppress(OSError):  # now, since it would fail again over what it could not write
                    body.close()
                message = f"the job could not be stored: {error.strerror}"
                raise RefusalError(HTTPStatus.INSUFFICIENT_STORAGE, message) from None
        body.seek(0)

    def _answer_options(self, request: h11.Request) -> bool:
        """CUPS's programs go over to TLS in this way (RFC 2817)."""
        wants_tls = dict(request.headers).get(b"upgrade", b"").upper().startswith(b"TLS/")
        if not wants_tls or self._is_secure or self._http.tls is None:
            self._send(
                h11.Response(status_code=200, headers=[("Content-Length", "0")], reason="OK"), h11.EndOfMessage()
            )
            return self._next_cycle()
        headers = [("Connection", "Upgrade"), ("Upgrade", "TLS/1.2, HTTP/1.1")]
        self._send(h11.InformationalResponse(status_code=101, headers=headers, reason="Switching Protocols"))
        self._start_tls()
        self._protocol = h11.Connection(h11.SERVER, HEAD_BYTES)  # which forgets whatever came in the clear
        self._socket.sendall(b"HTTP/1.1 200 OK\r\nContent-Length: 0\r\n\r\n")
        return True

    def _environment(self, request: h11.Request, body: IO[bytes]) -> WSGIEnvironment:
        path, _, query = request.target.partition(b"?")
        if not path.startswith(b"/"):  # a whole URL
            path = b"/" + path.partition(b"://")[2].partition(b"/")[2]
        environment: WSGIEnvironment = {}
        for name, value in request.headers:
            if b"_" not in name and name not in (b"content-length", b"transfer-encoding"):
                key = ("" if name == b"content-type" else "HTTP_") + name.decode().upper().replace("-", "_")
                environment[key] = ", ".join(filter(None, (environment.get(key), value.decode("latin-1"))))
        host, port = self._socket.getsockname()[:2]
        return environment | {
            "REQUEST_METHOD": request.method.decode(),
            "SCRIPT_NAME": "",
            "PATH_INFO": unquote_to_bytes(path).decode("latin-1"),
            "QUERY_STRING": query.decode("latin-1"),
            "CONTENT_LENGTH": str(self._body_bytes),
            "SERVER_NAME": host,
            "SERVER_PORT": str(port),
            "SERVER_PROTOCOL": f"HTTP/{request.http_version.decode()}",
            "REMOTE_ADDR": self._client,
            "wsgi.version": (1, 0),
            "wsgi.url_scheme": "https" if self._is_secure else "http",
            "wsgi.input": body,
            "wsgi.errors": sys.stderr,
            "wsgi.multithread": True,
            "wsgi.multiprocess": False,
            "wsgi.run_once": False,
        }

    def _respond(self, environment: WSGIEnvironment) -> None:
        def start_response(status: str, headers: list[tuple[str, str]], _: Any = None) -> Callable[[bytes], None]:
            code, _, reason = status.partition(" ")
            fields = [(name.encode(), value.encode("latin-1")) for name, value in headers if name != "Date"]
            fields += [(b"Date", formatdate(usegmt=True).encode()), (b"Server", b"pclprint")]
            self._closing.note_activity()
            if self._closing.is_last_answer():
                fields.append((b"Connection", b"close"))
            self._send(h11.Response(status_code=int(code), headers=fields, reason=reason))
            return self._send_body

        chunks: Iterable[bytes] = self._http.application(environment, start_response)
        try:
            for chunk in chunks:
                self._send_body(chunk)
            self._send(h11.EndOfMessage())
        finally:
            if hasattr(chunks, "close"):
                chunks.close()

    def _send_body(self, data: bytes) -> None:
        """In pieces, since the timeout is for each."""
        for start in range(0, len(data), _CHUNK_BYTES):
            self._send(h11.Data(data[start : start + _CHUNK_BYTES]))

    def _send(self, *events: h11.Event) -> None:
        if data := b"".join(self._protocol.send(event) or b"" for event in events):
            self._socket.sendall(data)
