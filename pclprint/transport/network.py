"""A TCP connection, for every network link. No call blocks for long, and nothing here needs Unix."""

import errno
import os
import selectors
import socket
import struct
import threading
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress
from typing import Any

from pclprint.errors import DeviceError
from pclprint.transport import memory
from pclprint.transport.conditions import WAITING, Conditions
from pclprint.transport.device import Cancelled, Context, DeviceBusy, LinkLost
from pclprint.transport.outcome import Cancel
from pclprint.transport.uri import Endpoint

CONNECT_SECONDS = 10.0
TICK = 0.1
READ_SIZE = 16384
_REMEDY = "check the printer and its network"
# A printer that loses power sends no reset. These find that out in about a minute.
_KEEPALIVE = {"TCP_KEEPIDLE": 30, "TCP_KEEPINTVL": 10, "TCP_KEEPCNT": 3}


class Connection:
    def __init__(self, endpoint: Endpoint, cancel: Cancel, service: str, source_ports: Sequence[int] = ()) -> None:
        """`service` names the port for whoever is to switch it on."""
        self.endpoint = endpoint
        self.socket = _connect(endpoint, cancel, service, source_ports)
        self.half_closed = False

    def exchange(self, data: bytes, timeout: float, *, read: bool = True) -> tuple[int, bytes | None]:
        """Write some of `data` or read what has come. The reply is None at the end of input. Raises `LinkLost`."""
        try:
            return self._exchange(data, timeout, read)
        except BlockingIOError:
            return 0, b""
        except BrokenPipeError:
            raise self.closed_early() from None
        except OSError as error:
            cause = error.strerror or error
            raise LinkLost(f"the connection to {self.endpoint} was lost ({cause}): {_REMEDY}") from None

    def _exchange(self, data: bytes, timeout: float, read: bool) -> tuple[int, bytes | None]:
        ready = ready_for(self.socket, selectors.EVENT_READ * read | selectors.EVENT_WRITE * bool(data), timeout)
        # Reading comes first, so that a printer's last words are heard before a write reports that it has gone.
        if ready & selectors.EVENT_READ:
            return 0, self.socket.recv(READ_SIZE) or None
        if ready & selectors.EVENT_WRITE:
            return self.socket.send(data), b""
        if not read and (number := self.socket.getsockopt(socket.SOL_SOCKET, socket.SO_ERROR)):
            raise OSError(number, os.strerror(number))
        return 0, b""

    def closed_early(self, *, orderly: bool = False) -> LinkLost:
        return LinkLost(f"{self.endpoint} closed the connection early: {_REMEDY}", orderly=orderly)

    def unacknowledged(self) -> int | None:
        """Bytes that the other end has not acknowledged, even after a reset. Only Linux tells."""
        try:
            import fcntl
            import termios

            (count,) = struct.unpack("i", fcntl.ioctl(self.socket, termios.TIOCOUTQ, bytes(4)))
        except (OSError, ImportError):
            return None
        return max(0, int(count) - self.half_closed)  # the end mark counts as a byte

    def half_close(self) -> None:
        with suppress(OSError):
            self.socket.shutdown(socket.SHUT_WR)
            self.half_closed = True

    def close(self) -> None:
        # Closing with a reply unread would reset the connection and lose what is still to go.
        with suppress(OSError):
            for _ in range(64):
                if not self.socket.recv(READ_SIZE):
                    break
        self.socket.close()

    def abort(self) -> None:
        """Drop what is still to go, and reset the connection, so that half a job is not taken for a whole one."""
        with suppress(OSError):
            self.socket.setsockopt(socket.SOL_SOCKET, socket.SO_LINGER, struct.pack("ii", 1, 0))
        self.socket.close()


def ready_for(source: int | socket.socket, events: int, timeout: float) -> int:
    if not events:
        time.sleep(timeout)
        return 0
    # epoll refuses some device nodes, and select refuses high descriptors.
    with getattr(selectors, "PollSelector", selectors.SelectSelector)() as selector:
        selector.register(source, events)
        return sum(ready for _, ready in selector.select(timeout))


def pause(seconds: float, cancel: Cancel) -> None:
    deadline = time.monotonic() + seconds
    while not cancel.is_set():
        if (left := deadline - time.monotonic()) <= 0:
            return
        time.sleep(min(left, TICK))
    raise Cancelled


@contextmanager
def turn(key: str, context: Context, patience: float) -> Iterator[None]:
    """Some print servers accept two connections and mix their bytes, so this machine's jobs take turns."""
    deadline, conditions = time.monotonic() + patience, Conditions(context.on_event)

    def wait() -> None:
        if time.monotonic() > deadline:
            raise Cancelled
        conditions.set({WAITING: "another job from this machine has the printer"})
        pause(TICK, context.cancel)

    with ExitStack() as held:
        try:
            held.enter_context(memory.turn(key, wait))
        finally:
            conditions.set({})
        yield


def user_name() -> str:
    """Whose job a server is told that it is."""
    import getpass

    try:
        return getpass.getuser()
    except (OSError, KeyError, ImportError):
        return "pclprint"


def in_background(work: Callable[[], object], cancel: Cancel) -> None:
    """Do what cannot be interrupted in a thread that a cancel can leave behind."""
    thread = threading.Thread(target=work, name="pclprint-look-up", daemon=True)
    thread.start()
    while thread.is_alive():
        if cancel.is_set():
            raise Cancelled
        thread.join(TICK)


def _connect(endpoint: Endpoint, cancel: Cancel, service: str, source_ports: Sequence[int]) -> socket.socket:
    failures = []
    for family, kind, protocol, _, place in _resolve(endpoint, cancel):
        try:
            connection = socket.socket(family, kind, protocol)
        except OSError as error:
            failures.append(error.errno or errno.EAFNOSUPPORT)
            continue
        if source_ports and not any(_bind(connection, port) for port in source_ports):
            connection.close()
            ports = f"{source_ports[0]} to {source_ports[-1]}"
            raise DeviceBusy(f"no source port from {ports} can be had; they need root, or CAP_NET_BIND_SERVICE")
        if not (failure := _attempt(connection, place, cancel)):
            return connection
        connection.close()
        failures.append(failure)
    if errno.ECONNREFUSED in failures or errno.ECONNRESET in failures:
        raise DeviceBusy(
            f"{endpoint} refused the connection: the printer is busy with another job, "
            f"or {service} is switched off in its settings"
        )
    raise DeviceError(
        f"cannot reach {endpoint} ({os.strerror(failures[0])}): check that the printer is on, and its address"
    )


def _bind(connection: socket.socket, port: int) -> bool:
    try:
        connection.bind(("", port))
    except OSError:
        return False
    return True


def _attempt(connection: socket.socket, place: Any, cancel: Cancel) -> int:
    """The error number, or 0 once connected."""
    connection.setblocking(False)
    connection.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    connection.setsockopt(socket.SOL_SOCKET, socket.SO_KEEPALIVE, 1)
    for name, value in _KEEPALIVE.items():
        if hasattr(socket, name):
            connection.setsockopt(socket.IPPROTO_TCP, getattr(socket, name), value)
    if (failure := connection.connect_ex(place)) not in (errno.EINPROGRESS, errno.EWOULDBLOCK):
        return failure
    deadline = time.monotonic() + CONNECT_SECONDS
    while not ready_for(connection, selectors.EVENT_WRITE, TICK):
        if cancel.is_set() or time.monotonic() > deadline:
            return errno.ETIMEDOUT
    return connection.getsockopt(socket.SOL_SOCKET, socket.SO_ERROR)


def _resolve(endpoint: Endpoint, cancel: Cancel) -> list[Any]:
    with suppress(OSError, UnicodeError):
        return socket.getaddrinfo(endpoint.host, endpoint.port, type=socket.SOCK_STREAM, flags=socket.AI_NUMERICHOST)
    found: list[Any] = []

    def look_up() -> None:
        with suppress(OSError, UnicodeError):
            found.extend(socket.getaddrinfo(endpoint.host, endpoint.port, type=socket.SOCK_STREAM))

    in_background(look_up, cancel)
    if not found:
        raise DeviceError(
            f"the host {endpoint.host} is unknown: check the spelling, use the printer's IP address, "
            "or see `pclprint devices`"
        )
    return found
