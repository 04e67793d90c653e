"""One IPP request at a time, over HTTP or TLS, on a connection of its own. Every wait can be cancelled."""

import base64
import hashlib
import math
import netrc
import selectors
import ssl
import time
from collections.abc import Iterable
from contextlib import suppress
from http import HTTPStatus
from itertools import chain
from typing import NamedTuple

import h11

from pclprint import limits
from pclprint.errors import DeviceError, printable
from pclprint.ipp import codec
from pclprint.ipp.codec import Attributes, Group, Message, values
from pclprint.ipp.codes import GroupTag, Operation, Status, Tag
from pclprint.transport import conditions, memory, network
from pclprint.transport.conditions import STALLED, Conditions
from pclprint.transport.device import Cancelled, Context, DeviceBusy, LinkLost
from pclprint.transport.uri import Endpoint

ANSWER_SECONDS = 90.0
"""For a request without a document. One with a document is waited for without end: the printer may be out of paper."""
_FIRST_ERROR = 0x0400
_OLDEST, _USUAL = (1, 1), (2, 0)


class Target(NamedTuple):
    endpoint: Endpoint
    path: str
    tls: bool
    user: str
    fingerprint: str = ""
    """Of the only certificate to accept."""
    name: str = ""
    """What its certificate is remembered by, if not its endpoint."""


class Refusal(DeviceError):
    """The server has answered that it did not do what was asked."""

    def __init__(self, message: str, status: int) -> None:
        super().__init__(message)
        self.status = status


class _HttpRefusal(Refusal):
    """`status` is HTTP's."""


class Document(NamedTuple):
    size: int
    chunks: Iterable[bytes]


class Answer(dict[str, list[codec.Value]]):
    """The attributes of a response. Those of the wrong type count as missing."""

    def texts(self, name: str) -> list[str]:
        return [value.data for value in self.get(name, ()) if isinstance(value.data, str)]

    def numbers(self, name: str) -> list[int]:
        return [value.data for value in self.get(name, ()) if isinstance(value.data, int)]

    def text(self, name: str) -> str:
        return printable(next(iter(self.texts(name)), "")[:255])

    def number(self, name: str) -> int | None:
        return next(iter(self.numbers(name)), None)

    def has_no_value(self, name: str) -> bool:
        return [value.tag for value in self.get(name, ())] == [Tag.NO_VALUE]


class Client:
    def __init__(self, target: Target, context: Context, seconds: float | None = None) -> None:
        self._target, self._context = target, context
        self._seconds = ANSWER_SECONDS if seconds is None else seconds
        self._version, self._request_id, self._authorization = _USUAL, 0, ""
        self.document_bytes = 0
        """How much of the last document has been written."""

    def with_context(self, context: Context, seconds: float) -> "Client":
        other = Client(self._target, context, seconds)
        other._version, other._authorization = self._version, self._authorization
        return other

    def call(self, operation: Operation, attributes: Attributes, document: Document | None = None) -> Answer:
        """Raises `Refusal`, another `DeviceError` or `Cancelled`. A document is never sent twice."""
        while True:
            try:
                return self._call(operation, attributes, document)
            except Refusal as refusal:
                if document or not self._adapts_to(refusal):
                    raise

    def _adapts_to(self, refusal: Refusal) -> bool:
        is_http = isinstance(refusal, _HttpRefusal)
        if is_http and refusal.status == HTTPStatus.UPGRADE_REQUIRED and not self._target.tls:
            self._target = self._target._replace(tls=True)
            return True
        if is_http and refusal.status == HTTPStatus.UNAUTHORIZED and self._target.tls and not self._authorization:
            return self._find_password()
        too_new = (HTTPStatus.BAD_REQUEST,) if is_http else (Status.VERSION_NOT_SUPPORTED, Status.BAD_REQUEST)
        if refusal.status in too_new and self._version != _OLDEST:
            self._version = _OLDEST
            return True
        return False

    def _find_password(self) -> bool:
        """Only an entry for this very host will do, not netrc's default."""
        with suppress(OSError, netrc.NetrcParseError, UnicodeError, ImportError):
            if entry := netrc.netrc().hosts.get(self._target.endpoint.host):
                login, _, password = entry
                self._target = self._target._replace(user=login)
                self._authorization = "Basic " + base64.b64encode(f"{login}:{password}".encode()).decode()
        return bool(self._authorization)

    def _call(self, operation: Operation, attributes: Attributes, document: Document | None) -> Answer:
        target = self._target
        self._request_id += 1
        leading = {
            "attributes-charset": values(Tag.CHARSET, "utf-8"),
            "attributes-natural-language": values(Tag.LANGUAGE, "en"),
            "printer-uri": values(Tag.URI, target.endpoint.uri("ipps" if target.tls else "ipp") + target.path),
            **{name: items for name, items in attributes.items() if name == "job-id"},
            "requesting-user-name": values(Tag.NAME, target.user),
        }
        groups = [Group(GroupTag.OPERATION, leading | attributes)]
        body = self._post(codec.encode(Message(self._version, operation, self._request_id, groups)), document)
        try:
            response, _ = codec.decode(body)
        except codec.MalformedError:
            raise DeviceError(f"{target.endpoint} does not answer in IPP: check the port and the path") from None
        answer = Answer(
            chain.from_iterable(it.attributes.items() for it in response.groups if it.tag != GroupTag.UNSUPPORTED)
        )
        if response.code >= _FIRST_ERROR:
            name = next((it.name.lower().replace("_", " ") for it in Status if it == response.code), hex(response.code))
            said = f" ({answer.text('status-message')})" if answer.text("status-message") else ""
            raise Refusal(f"{target.endpoint}{target.path} answered: {name}{said}", response.code)
        return answer

    def _post(self, message: bytes, document: Document | None) -> bytes:
        endpoint = self._target.endpoint
        host = str(endpoint._replace(host=endpoint.host.partition("%")[0]))
        headers = [
            ("Host", host if host.isascii() else f"{endpoint.host.encode('idna', 'strict').decode()}:{endpoint.port}"),
            ("Content-Type", "application/ipp"),
            ("Content-Length", str(len(message) + (document.size if document else 0))),
            ("User-Agent", "pclprint"),
            *([("Authorization", self._authorization)] if self._authorization else []),
        ]
        http = h11.Connection(h11.CLIENT)
        head = http.send(h11.Request(method="POST", target=self._target.path, headers=headers)) or b""
        post = _Post(self._connect(), http, self._context, math.inf if document else self._seconds)
        try:
            return post.run(head + message, document.chunks if document else ())
        finally:
            if document:
                self.document_bytes = post.document_bytes
            post.close()

    def _connect(self) -> network.Connection:
        target, cancel = self._target, self._context.cancel
        if not target.tls:
            return network.Connection(target.endpoint, cancel, "IPP")
        connection = _TlsConnection(target.endpoint, self._context, self._seconds, verify=False)
        key, shown = target.name or target.endpoint.uri("ipps"), connection.fingerprint
        habits = memory.recall(key)
        if shown != (target.fingerprint or habits.certificate or shown):
            connection.abort()
            return self._connect_to_changed(key, shown)
        memory.remember(key, habits._replace(certificate=shown))
        return connection

    def _connect_to_changed(self, key: str, shown: str) -> network.Connection:
        """Printers sign their own certificates, so the first is trusted. Another must be vouched for."""
        if not self._target.fingerprint:
            with suppress(DeviceError):
                connection = _TlsConnection(self._target.endpoint, self._context, self._seconds, verify=True)
                memory.remember(key, memory.recall(key)._replace(certificate=connection.fingerprint))
                return connection
        raise DeviceError(
            f"the certificate of {self._target.endpoint} has changed, so this may be another machine. "
            f"If the change is expected, put the option fingerprint={shown} in the URI"
        )


class _TlsConnection(network.Connection):
    socket: ssl.SSLSocket

    def __init__(self, endpoint: Endpoint, context: Context, seconds: float, *, verify: bool) -> None:
        super().__init__(endpoint, context.cancel, "IPP over TLS")
        settings = ssl.create_default_context() if verify else ssl.SSLContext(ssl.PROTOCOL_TLS_CLIENT)
        if not verify:
            settings.check_hostname, settings.verify_mode = False, ssl.CERT_NONE
        try:
            name = endpoint.host.partition("%")[0]
            self.socket = settings.wrap_socket(self.socket, server_hostname=name, do_handshake_on_connect=False)
            self._shake_hands(context, time.monotonic() + seconds)
            self.fingerprint = hashlib.sha256(self.socket.getpeercert(binary_form=True) or b"").hexdigest()
        except (OSError, ValueError, Cancelled) as error:
            self.abort()
            if isinstance(error, Cancelled):
                raise
            cause = getattr(error, "reason", None) or error
            raise DeviceError(f"cannot start TLS with {endpoint} ({cause}): check the port, or use ipp://") from None

    def _shake_hands(self, context: Context, deadline: float) -> None:
        while time.monotonic() < deadline:
            if context.cancel.is_set():
                raise Cancelled
            try:
                return self.socket.do_handshake()
            except ssl.SSLWantReadError:
                network.ready_for(self.socket, selectors.EVENT_READ, network.TICK)
            except ssl.SSLWantWriteError:
                network.ready_for(self.socket, selectors.EVENT_WRITE, network.TICK)
        raise TimeoutError("no answer")

    def _exchange(self, data: bytes, timeout: float, read: bool) -> tuple[int, bytes | None]:
        """TLS has buffers of its own, so each call is tried before the socket is waited for."""
        with suppress(ssl.SSLWantReadError, ssl.SSLWantWriteError):
            return 0, self.socket.recv(network.READ_SIZE) or None
        if data:
            with suppress(ssl.SSLWantReadError, ssl.SSLWantWriteError):
                return self.socket.send(data), b""
        network.ready_for(self.socket, selectors.EVENT_READ | selectors.EVENT_WRITE * bool(data), timeout)
        return 0, b""


class _Post:
    """The answer is read while the request is written, since a refusal may come at any point."""

    def __init__(self, connection: network.Connection, http: h11.Connection, context: Context, seconds: float) -> None:
        self._connection, self._http, self._cancel = connection, http, context.cancel
        self._conditions = Conditions(context.on_event)
        self._moved_at = time.monotonic()
        self._deadline = self._moved_at + seconds
        self._body, self._received = bytearray(), 0
        self._answered = self._written = False
        self.document_bytes = 0

    def run(self, head: bytes, chunks: Iterable[bytes]) -> bytes:
        for index, data in enumerate(chain([head], chunks)):
            while data:
                if self._answered and int.from_bytes(self._body[2:4]) >= _FIRST_ERROR:
                    return bytes(self._body)
                written = self._step(data)
                self.document_bytes += written if index else 0
                data = data[written:]
        self._written = True
        while not self._answered:
            self._step(b"")
        return bytes(self._body)

    def _step(self, data: bytes) -> int:
        connection, now = self._connection, time.monotonic()
        if self._cancel.is_set():
            raise Cancelled
        if now > self._deadline:
            raise DeviceBusy(f"{connection.endpoint} does not answer: it is busy, or that port is not IPP's")
        written, reply = connection.exchange(data, network.TICK)
        if written or reply:
            self._moved_at = now
        self._conditions.set({STALLED: ""} if now > self._moved_at + conditions.STALL_SECONDS else {})
        if reply is None and self._answered:
            raise connection.closed_early()
        if reply != b"" and not self._answered:
            self._read(reply or b"")
        return written

    def _read(self, data: bytes) -> None:
        endpoint = self._connection.endpoint
        self._received += len(data)
        if self._received > limits.REPLY_BYTES:
            raise DeviceError(f"the answer from {endpoint} is over the limit of {limits.REPLY_BYTES >> 20} MB")
        self._http.receive_data(data)
        try:
            while not self._answered and (event := self._http.next_event()) is not h11.NEED_DATA:
                if isinstance(event, h11.Response) and event.status_code != HTTPStatus.OK:
                    raise _http_error(endpoint, event.status_code)
                if isinstance(event, h11.Data):
                    self._body += event.data
                elif not isinstance(event, h11.Response | h11.InformationalResponse | h11.EndOfMessage):
                    raise self._connection.closed_early()
                self._answered = isinstance(event, h11.EndOfMessage)
        except h11.RemoteProtocolError:
            if not data:
                raise self._connection.closed_early() from None
            raise LinkLost(f"{endpoint} does not answer in HTTP: check the port, or use ipps://") from None

    def close(self) -> None:
        (self._connection.close if self._written else self._connection.abort)()
        self._conditions.set({})


def _http_error(endpoint: Endpoint, status: int) -> DeviceError:
    remedy = {
        HTTPStatus.UNAUTHORIZED: "it wants a password; put that in ~/.netrc, and use ipps://",
        HTTPStatus.FORBIDDEN: "it does not let this machine print",
        HTTPStatus.NOT_FOUND: "check the path, which is /ipp/print on most printers and /printers/NAME on CUPS",
        HTTPStatus.UPGRADE_REQUIRED: "use ipps://",
    }
    message = f"{endpoint} answered with HTTP status {status}"
    message += next((f": {text}" for code, text in remedy.items() if code == status), "")
    # A server that fails, or a proxy before it, does not say how far it got.
    return LinkLost(message) if status >= HTTPStatus.INTERNAL_SERVER_ERROR else _HttpRefusal(message, status)


def is_busy(refusal: Refusal) -> bool:
    return refusal.status in (Status.BUSY, Status.TEMPORARY_ERROR, Status.UNAVAILABLE, Status.NOT_ACCEPTING_JOBS)


def blames_the_job(refusal: Refusal) -> bool:
    """Then no later try would fare better, and other jobs might."""
    return refusal.status in (
        HTTPStatus.REQUEST_ENTITY_TOO_LARGE,
        Status.TOO_LARGE,
        Status.FORMAT_NOT_SUPPORTED,
        Status.FORMAT_ERROR,
        Status.ATTRIBUTES_NOT_SUPPORTED,
        Status.CONFLICTING_ATTRIBUTES,
        Status.JOB_CANCELED,
    )
