"""The emulator's serial port: a pseudo-terminal, paced with XON and XOFF. This needs Unix."""

import fcntl
import math
import os
import shutil
import tempfile
import termios
import time
import tty
from contextlib import suppress
from pathlib import Path
from selectors import EVENT_READ, EVENT_WRITE

from pclprint.virtual.emulator.port import READ_SIZE, Port
from pclprint.virtual.emulator.printer import Printer

XON, XOFF = b"\x11", b"\x13"
_IN_FLIGHT = 96 * 1024
"""More than a pseudo-terminal holds. A sender that puts this much past an XOFF has not heeded it."""


class PtyPort(Port):
    """Breaking the link unplugs the terminal for good. The new one is found through a link that keeps its name."""

    def __init__(self, printer: Printer, buffer: int) -> None:
        self._printer, self._buffer = printer, buffer
        self._folder: Path | None = None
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

    def serve(self) -> float:
        printer, data = self._printer, b""
        with suppress(BlockingIOError):
            if self._room() > 0:
                printer.received += (data := os.read(self._ours, min(self._room(), READ_SIZE)))
        if data:
            self._play_the_driver()
        self.overrun |= self._room() <= 0
        stop = len(printer.received) > (self._buffer // 2 if self._stopped else self._buffer)
        with suppress(BlockingIOError):
            if stop != self._stopped or (stop and data):  # it is said again to a sender that goes on
                os.write(self._ours, XOFF if stop else XON)
                self._stopped = stop
        try:
            if printer.replies:
                del printer.replies[: os.write(self._ours, printer.replies)]
        except BlockingIOError:
            printer.replies.clear()  # nobody is listening
        return math.inf

    def _play_the_driver(self) -> None:
        # A real port stops being exclusive when its sender is killed. This one stays open, and so would not.
        fcntl.ioctl(self._theirs, termios.TIOCNXCL)
        if self._printer.behaviour.ignores_xoff:
            settings = termios.tcgetattr(self._theirs)
            if settings[tty.IFLAG] & termios.IXON:
                settings[tty.IFLAG] &= ~termios.IXON
                termios.tcsetattr(self._theirs, termios.TCSANOW, settings)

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
