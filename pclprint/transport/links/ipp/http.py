"""One HTTP POST of an IPP request."""

import time
from collections.abc import Iterable
from http import HTTPStatus
from itertools import chain

import h11

from pclprint import limits
from pclprint.errors import DeviceError
from pclprint.ipp.codes import Status
from pclprint.transport import conditions, network
from pclprint.transport.conditions import STALLED, Conditions
from pclprint.transport.device import Cancelled, Context, DeviceBusy, LinkLost
from pclprint.transport.links.ipp.refusals import HttpRefusal
from pclprint.transport.uri import Endpoint


class Post:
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
                if self._answered and int.from_bytes(self._body[2:4]) >= Status.BAD_REQUEST:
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
        written, reply = connection.exchange(data, network.TICK, read=not self._answered)
        if written or reply:
            self._moved_at = now
        self._conditions.set({STALLED: ""} if now > self._moved_at + conditions.STALL_SECONDS else {})
        if reply != b"":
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
    return LinkLost(message) if status >= HTTPStatus.INTERNAL_SERVER_ERROR else HttpRefusal(message, status)
