"""socket: a printer's raw TCP port."""

import time
from contextlib import AbstractContextManager
from dataclasses import dataclass

from pclprint.transport import network
from pclprint.transport.device import Context
from pclprint.transport.stream.channel import Channel
from pclprint.transport.stream.device import StreamDevice
from pclprint.transport.uri import Endpoint, network_parts, options_of

RAW_PORT = 9100
_FORM = "socket://HOST[:PORT]"
_RESET_SECONDS = 0.3


def parse(scheme: str, rest: str) -> "SocketDevice":
    parts = network_parts(rest, RAW_PORT, _FORM)
    if parts.path.strip("/") or parts.user:
        raise ValueError(f"write {_FORM}")
    options_of(parts.query, ignored=("contimeout", "snmp", "waiteof"))
    return SocketDevice(parts.endpoint)


@dataclass(frozen=True)
class SocketDevice(StreamDevice):
    endpoint: Endpoint

    def turn(self, context: Context, patience: float) -> AbstractContextManager[None]:
        return network.turn(self.endpoint.uri("socket"), context, patience)

    def open(self, context: Context) -> Channel:
        return SocketChannel(network.Connection(self.endpoint, context.cancel, "raw printing (JetDirect, port 9100)"))


class SocketChannel(Channel):
    connected = True

    def __init__(self, connection: network.Connection) -> None:
        self.key = connection.endpoint.uri("socket")
        self.acknowledged = connection.unacknowledged() is not None
        self._connection = connection
        self._heard = False

    def exchange(self, data: bytes, timeout: float) -> tuple[int, bytes]:
        connection = self._connection
        written, reply = connection.exchange(data, timeout, read=self.two_way)
        if reply is not None:
            self._heard |= bool(reply)
            return written, reply
        if self._heard or connection.half_closed:
            if not self.acknowledged:  # bytes that crossed its close bring a reset, which raises
                time.sleep(_RESET_SECONDS)
                connection.exchange(b"", 0, read=False)
            raise connection.closed_early(orderly=not self.unsent())
        # A one-way print server may close its half at once, and go on reading.
        self.two_way, self.closed_its_half = False, True
        return 0, b""

    def unsent(self) -> int:
        return self._connection.unacknowledged() or 0

    def half_close(self) -> None:
        self._connection.half_close()

    def close(self, *, hurry: bool = False) -> None:
        self._connection.close()
