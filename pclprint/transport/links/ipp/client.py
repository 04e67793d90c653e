"""One IPP request at a time, each on a connection of its own. Every wait can be cancelled."""

import base64
import math
import netrc
from collections.abc import Iterable
from contextlib import suppress
from http import HTTPStatus
from itertools import chain
from typing import NamedTuple

import h11

from pclprint.errors import DeviceError, printable
from pclprint.ipp import codec
from pclprint.ipp.codec import Attributes, Group, Message, values
from pclprint.ipp.codes import GroupTag, Operation, Status, Tag
from pclprint.transport import memory, network
from pclprint.transport.device import Context
from pclprint.transport.links.ipp.http import Post
from pclprint.transport.links.ipp.refusals import HttpRefusal, Refusal
from pclprint.transport.links.ipp.tls import TlsConnection
from pclprint.transport.uri import Endpoint

ANSWER_SECONDS = 90.0
"""For a request without a document. One with a document is waited for without end: the printer may be out of paper."""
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
        is_http = isinstance(refusal, HttpRefusal)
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
        if response.code >= Status.BAD_REQUEST:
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
        post = Post(self._connect(), http, self._context, math.inf if document else self._seconds)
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
        connection = TlsConnection(target.endpoint, self._context, self._seconds, verify=False)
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
                connection = TlsConnection(self._target.endpoint, self._context, self._seconds, verify=True)
                memory.remember(key, memory.recall(key)._replace(certificate=connection.fingerprint))
                return connection
        raise DeviceError(
            f"the certificate of {self._target.endpoint} has changed, so this may be another machine. "
            f"If the change is expected, put the option fingerprint={shown} in the URI"
        )
