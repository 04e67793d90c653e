"""The emulator's ports: TCP, one connection at a time, and a pseudo-terminal paced with XON and XOFF."""

import fcntl
import os
import shutil
import socket
import struct
import tempfile
import termios
import time
import tty
from contextlib import suppress
from pathlib import Path
from selectors import EVENT_READ, EVENT_WRITE

from pclprint.errors import DeviceError
from pclprint.virtual.emulator.printer import Printer
from pclprint.virtual.emulator.setup import EmulatedJob

XON, XOFF = b"\x11", b"\x13"
_READ = 65536
_IN_FLIGHT = 96 * 1024
"""More than a pseudo-terminal holds. A sender that puts this much past an XOFF has not heeded it."""


class TcpPort:
    """A connection lasts until its pages are out, unless the client resets it. Others wait their turn."""

    def __init__(self, printer: Printer, host: str, port: int, buffer: int) -> None:
        self._printer, self._buffer = printer, buffer
        try:
            family = socket.AF_INET6 if ":" in host else socket.AF_INET
            self._listener = socket.create_server((host, port), family=family, backlog=64)
        except (OSError, UnicodeError) as error:
            number = getattr(error, "errno", None) or 0
            cause = os.strerror(number) if number > 0 else error
            raise DeviceError(f"cannot listen on {host}:{port} ({cause}); port 0 takes any free one") from None
        self._listener.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, min(buffer, _READ))
        self._listener.setblocking(False)
        self.address: tuple[str, int] = self._listener.getsockname()[:2]
        host = {"0.0.0.0": "127.0.0.1", "::": "::1"}.get(self.address[0], self.address[0])
        self.uri = f"socket://{f'[{host}]' if ':' in host else host}:{self.address[1]}"
        self._connection: socket.socket | None = None
        self._client_done = False
        self._earlier_jobs = 0

    def interest(self) -> tuple[int, int]:
        """A descriptor, and the selector events to wait for on it."""
        printer = self._printer
        if self._connection is None:
            return self._listener.fileno(), 0 if printer.input_ended else EVENT_READ
        reading = not self._client_done and len(printer.received) < self._buffer
        return self._connection.fileno(), (EVENT_READ if reading else 0) | (EVENT_WRITE if printer.replies else 0)

    def serve(self) -> None:
        printer = self._printer
        if self._connection is None and not self._accept():
            return
        try:
            self._exchange()
        except OSError:
            self._hang_up()  # a reset: what the port still held is lost, as on a print server
            return
        done = not printer.input_ended and not printer.replies and all(job.finished for job in self._own_jobs())
        if self._client_done and (done or printer.behaviour.hasty):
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
        return True

    def _exchange(self) -> None:
        printer, connection = self._printer, self._connection
        if connection is None:
            return
        with suppress(BlockingIOError):
            while not self._client_done and (room := self._buffer - len(printer.received)) > 0:
                data = connection.recv(min(room, _READ))
                printer.received += data
                if not data:
                    self._client_done = printer.input_ended = True
        with suppress(BlockingIOError):
            if printer.replies:
                del printer.replies[: connection.send(printer.replies)]

    def _hang_up(self) -> None:
        if self._connection:
            self._connection.close()
            self._connection = None
            self._printer.input_ended |= not self._client_done

    def break_link(self) -> None:
        """What the port has acknowledged goes to the printer first."""
        if self._connection:
            with suppress(OSError):
                self._connection.send(self._printer.replies)
                (waiting,) = struct.unpack("i", fcntl.ioctl(self._connection, termios.FIONREAD, bytes(4)))
                self._printer.received += self._connection.recv(waiting)
            self._connection.setsockopt(socket.SOL_SOCKET, socket.SO_LINGER, struct.pack("ii", 1, 0))
            self._hang_up()

    def close(self) -> None:
        self.break_link()
        self._listener.close()


class PtyPort:
    """Breaking the link unplugs the terminal for good. The new one is found through a link that keeps its name."""

    def __init__(self, printer: Printer, buffer: int) -> None:
        self._printer, self._buffer = printer, buffer
        self._folder: Path | None = None
        self.overrun = False
        self._plug_in()

    @property
    def uri(self) -> str:
        return f"serial:{self._folder / 'port' if self._folder else self.path}?baud=115200+flow=soft"

    def keep_name(self) -> None:
        if self._folder is None:
            self._folder = Path(tempfile.mkdtemp(prefix="pclprint-emulator-"))
            (self._folder / "port").symlink_to(self.path)

    def _plug_in(self) -> None:
        # Holding the client's end open too means that a client's close is no hang-up, as on a real cable.
        self._ours, self._theirs = os.openpty()
        tty.setraw(self._theirs)
        settings = termios.tcgetattr(self._theirs)
        settings[tty.IFLAG] |= termios.IXON
        termios.tcsetattr(self._theirs, termios.TCSANOW, settings)
        os.set_blocking(self._ours, False)
        self.path = os.ttyname(self._theirs)
        self._stopped = False

    def _room(self) -> int:
        return self._buffer + _IN_FLIGHT - len(self._printer.received)

    def interest(self) -> tuple[int, int]:
        return self._ours, (EVENT_READ if self._room() > 0 else 0) | (EVENT_WRITE if self._printer.replies else 0)

    def serve(self) -> None:
        printer = self._printer
        with suppress(BlockingIOError):
            if self._room() > 0:
                printer.received += os.read(self._ours, min(self._room(), _READ))
        self.overrun |= self._room() <= 0
        stop = len(printer.received) > (self._buffer // 2 if self._stopped else self._buffer)
        with suppress(BlockingIOError):
            if stop != self._stopped:
                os.write(self._ours, XOFF if stop else XON)
                self._stopped = stop
        try:
            if printer.replies:
                del printer.replies[: os.write(self._ours, printer.replies)]
        except BlockingIOError:
            printer.replies.clear()  # nobody is listening

    def break_link(self) -> None:
        self.serve()
        self._let_replies_be_read()
        old = self._ours, self._theirs
        self._plug_in()
        if self._folder:
            (self._folder / "new").symlink_to(self.path)
            (self._folder / "new").replace(self._folder / "port")
        for descriptor in old:
            os.close(descriptor)
        self._printer.input_ended = True

    def _let_replies_be_read(self) -> None:
        """A hang-up would discard them, whereas bytes that have crossed a cable stay crossed."""
        for _ in range(50):
            time.sleep(0.02)
            if fcntl.ioctl(self._theirs, termios.FIONREAD, bytes(4)) == bytes(4):
                return

    def close(self) -> None:
        os.close(self._ours)
        os.close(self._theirs)
        if self._folder:
            shutil.rmtree(self._folder, ignore_errors=True)
