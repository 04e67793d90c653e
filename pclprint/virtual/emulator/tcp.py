"""The emulator's TCP port, which serves one connection at a time."""

import math
import os
import socket
import struct
import time
from contextlib import suppress
from selectors import EVENT_READ, EVENT_WRITE

from pclprint.errors import DeviceError
from pclprint.virtual.emulator.port import READ_SIZE, Port
from pclprint.virtual.emulator.printer import Printer
from pclprint.virtual.emulator.setup import EmulatedJob

_WAKING_READ, _WAKING_READS = 512, 4
"""A printer that wakes answers the first questions before it has read the job behind them."""


def listen(host: str, port: int) -> socket.socket:
    try:
        family = socket.AF_INET6 if ":" in host else socket.AF_INET
        return socket.create_server((host, port), family=family, backlog=64)
    except (OSError, UnicodeError) as error:
        number = getattr(error, "errno", None) or 0
        cause = os.strerror(number) if number > 0 else error
        raise DeviceError(f"cannot listen on {host}:{port} ({cause}); port 0 takes any free one") from None


def authority(address: tuple[str, int]) -> str:
    """HOST:PORT, as a sender on this machine should write it."""
    host = {"0.0.0.0": "127.0.0.1", "::": "::1"}.get(address[0], address[0])
    return f"{f'[{host}]' if ':' in host else host}:{address[1]}"


class TcpPort(Port):
    """A connection lasts until its pages are out, unless the client resets it. Others wait their turn."""

    def __init__(self, printer: Printer, host: str, port: int, buffer: int) -> None:
        self._printer, self._buffer = printer, buffer
        self._listener = listen(host, port)
        self._listener.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, min(buffer, READ_SIZE))
        self._listener.setblocking(False)
        self.address: tuple[str, int] = self._listener.getsockname()[:2]
        self._connection: socket.socket | None = None
        self._client_done = False
        self._earlier_jobs = self._waking_reads = 0
        self._awake_at = 0.0
        self._left_open: list[socket.socket] = []

    @property
    def uri(self) -> str:
        return f"socket://{authority(self.address)}"

    def interest(self) -> tuple[int, int]:
        printer = self._printer
        if self._connection is None:
            return self._listener.fileno(), 0 if printer.input_ended else EVENT_READ
        reading = not self._client_done and len(printer.received) < self._buffer and not self._awake_at
        return self._connection.fileno(), (EVENT_READ if reading else 0) | (EVENT_WRITE if printer.replies else 0)

    def serve(self) -> float:
        if self._connection is None and not self._accept():
            return math.inf
        if (asleep := self._awake_at - time.monotonic()) > 0:
            return asleep
        self._awake_at = 0.0
        self._serve_connection()
        return math.inf

    def _serve_connection(self) -> None:
        printer = self._printer
        try:
            self._exchange()
        except OSError:
            self._hang_up()  # a reset: what the port still held is lost, as on a print server
            return
        done = not printer.input_ended and not printer.replies and all(job.finished for job in self._own_jobs())
        if self._client_done and (done or printer.behaviour.hasty):
            if printer.behaviour.stays_open and self._connection:
                self._left_open.append(self._connection.dup())
            self._hang_up()

    def _own_jobs(self) -> list[EmulatedJob]:
        return self._printer.jobs[self._earlier_jobs :]

    def _accept(self) -> bool:
        if self._printer.input_ended:
            return False
        try:
            self._connection, _ = self._listener.accept()
        except (BlockingIOError, ConnectionError):
            return False
        self._connection.setblocking(False)
        self._connection.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        self._client_done, self._earlier_jobs = False, len(self._printer.jobs)
        self._printer.new_connection()
        self._close_those_left_open()
        if seconds := self._printer.behaviour.sleep_seconds:
            self._awake_at, self._waking_reads = time.monotonic() + seconds, _WAKING_READS
        return True

    def _close_those_left_open(self) -> None:
        while self._left_open:
            self._left_open.pop().close()

    def _exchange(self) -> None:
        printer, connection = self._printer, self._connection
        if connection is None:
            return
        if self._waking_reads:
            self._answer(connection)
            if number := connection.getsockopt(socket.SOL_SOCKET, socket.SO_ERROR):
                raise OSError(number, "the sender had closed, so our answer brought a reset")
        with suppress(BlockingIOError):
            while not self._client_done and (room := self._buffer - len(printer.received)) > 0:
                data = connection.recv(min(room, _WAKING_READ if self._waking_reads else READ_SIZE))
                printer.received += data
                if not data:
                    self._client_done = printer.input_ended = True
                if self._waking_reads:
                    self._waking_reads -= 1
                    break
        self._answer(connection)

    def _answer(self, connection: socket.socket) -> None:
        with suppress(BlockingIOError):
            if replies := self._printer.replies:
                del replies[: connection.send(replies)]

    def _hang_up(self) -> None:
        if self._connection:
            self._connection.close()
            self._connection, self._awake_at = None, 0.0
            self._printer.input_ended |= not self._client_done

    def break_link(self) -> None:
        """What the port has acknowledged goes to the printer first."""
        if self._connection:
            with suppress(OSError):
                self._connection.send(self._printer.replies)
                held = self._connection.getsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF)
                self._printer.received += self._connection.recv(held)
            self._connection.setsockopt(socket.SOL_SOCKET, socket.SO_LINGER, struct.pack("ii", 1, 0))
            self._hang_up()

    def close(self) -> None:
        self.break_link()
        self._close_those_left_open()
        self._listener.close()
