"""socket: a printer's raw TCP port."""

import errno
import fcntl
import os
import selectors
import socket
import struct
import termios
import threading
import time
from contextlib import suppress
from typing import Any

from pclprint.errors import DeviceError
from pclprint.transport.link import READ_SIZE, DeviceBusy, Link, LinkLost, exchange_on, ready_for
from pclprint.transport.outcome import Cancel
from pclprint.transport.uri import SocketAddress

CONNECT_SECONDS = 10.0
_TICK = 0.1
_REMEDY = "check the printer and its network"
# A printer that loses power sends no reset. These find that out in about a minute.
_KEEPALIVE = {"TCP_KEEPIDLE": 30, "TCP_KEEPINTVL": 10, "TCP_KEEPCNT": 3}


class SocketLink(Link):
    connected = True
    acknowledged = True

    def __init__(self, address: SocketAddress, cancel: Cancel) -> None:
        self.key = address.uri
        self._address = address
        self._socket = _connect(address, cancel)
        self._half_closed = self._heard = False

    def exchange(self, data: bytes, timeout: float) -> tuple[int, bytes]:
        try:
            written, reply = exchange_on(self._socket.fileno(), data, timeout, read=self.two_way)
            if not self.two_way and (number := self._socket.getsockopt(socket.SOL_SOCKET, socket.SO_ERROR)):
                raise OSError(number, os.strerror(number))
        except BrokenPipeError:
            raise LinkLost(f"{self._address} closed the connection early: {_REMEDY}") from None
        except OSError as error:
            raise LinkLost(f"the connection to {self._address} was lost ({error.strerror}): {_REMEDY}") from None
        if reply is not None:
            self._heard |= bool(reply)
            return written, reply
        if self._heard or self._half_closed:
            raise LinkLost(f"{self._address} closed the connection early: {_REMEDY}", orderly=not self.unsent())
        # A one-way print server may close its half at once, and go on reading.
        self.two_way, self.closed_its_half = False, True
        return 0, b""

    def unsent(self) -> int:
        """Counts what has not been acknowledged, even after a reset."""
        try:
            (count,) = struct.unpack("i", fcntl.ioctl(self._socket, termios.TIOCOUTQ, bytes(4)))
        except OSError:
            self.acknowledged = False  # only Linux tells
            return 0
        return max(0, int(count) - self._half_closed)  # the end mark counts as a byte

    def half_close(self) -> None:
        with suppress(OSError):
            self._socket.shutdown(socket.SHUT_WR)
            self._half_closed = True

    def close(self, *, hurry: bool = False) -> None:
        # Closing with a reply unread would reset the connection and lose what is still to go.
        with suppress(OSError):
            for _ in range(64):
                if not self._socket.recv(READ_SIZE):
                    break
        self._socket.close()


def _connect(address: SocketAddress, cancel: Cancel) -> socket.socket:
    failures = []
    for family, kind, protocol, _, place in _resolve(address, cancel):
        try:
            connection = socket.socket(family, kind, protocol)
        except OSError as error:
            failures.append(error.errno or errno.EAFNOSUPPORT)
            continue
        if not (failure := _attempt(connection, place, cancel)):
            return connection
        connection.close()
        failures.append(failure)
    if errno.ECONNREFUSED in failures or errno.ECONNRESET in failures:
        raise DeviceBusy(
            f"{address} refused the connection: the printer is busy with another job, "
            "or raw printing (JetDirect, port 9100) is switched off in its settings"
        )
    raise DeviceError(
        f"cannot reach {address} ({os.strerror(failures[0])}): check that the printer is on, and its address"
    )


def _attempt(connection: socket.socket, place: Any, cancel: Cancel) -> int:
    """The error number, or 0 once connected."""
    connection.setblocking(False)
    connection.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    connection.setsockopt(socket.SOL_SOCKET, socket.SO_KEEPALIVE, 1)
    for name, value in _KEEPALIVE.items():
        if hasattr(socket, name):
            connection.setsockopt(socket.IPPROTO_TCP, getattr(socket, name), value)
    if (failure := connection.connect_ex(place)) != errno.EINPROGRESS:
        return failure
    deadline = time.monotonic() + CONNECT_SECONDS
    while not ready_for(connection.fileno(), selectors.EVENT_WRITE, _TICK):
        if cancel.is_set() or time.monotonic() > deadline:
            return errno.ETIMEDOUT
    return connection.getsockopt(socket.SOL_SOCKET, socket.SO_ERROR)


def _resolve(address: SocketAddress, cancel: Cancel) -> list[Any]:
    """The look-up cannot be interrupted, so it runs in a thread that a cancel can leave behind."""
    found: list[Any] = []

    def look_up() -> None:
        with suppress(OSError, UnicodeError):
            found.extend(socket.getaddrinfo(address.host, address.port, type=socket.SOCK_STREAM))

    thread = threading.Thread(target=look_up, name="pclprint-resolve", daemon=True)
    thread.start()
    while thread.is_alive() and not cancel.is_set():
        thread.join(_TICK)
    if not found:
        raise DeviceError(
            f"the host {address.host} is unknown: check the spelling, use the printer's IP address, "
            "or see `pclprint devices`"
        )
    return found
