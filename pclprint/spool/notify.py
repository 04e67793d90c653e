"""What the daemon tells systemd: readiness, signs of life, and log lines with their priority."""

import logging
import os
import socket
import sys
from contextlib import suppress

from pclprint.errors import printable

_PRIORITIES = {logging.DEBUG: 7, logging.INFO: 6, logging.WARNING: 4, logging.ERROR: 3, logging.CRITICAL: 2}


def notify(message: str) -> None:
    """Does nothing unless a service manager is listening."""
    address = os.environ.get("NOTIFY_SOCKET", "")
    if address.startswith(("/", "@")):
        with suppress(OSError), socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM) as link:
            link.setblocking(False)
            link.sendto(message.encode(), "\0" + address[1:] if address[0] == "@" else address)


def watchdog_seconds() -> float | None:
    """How often to send `WATCHDOG=1`, if at all."""
    microseconds, pid = os.environ.get("WATCHDOG_USEC", ""), os.environ.get("WATCHDOG_PID", str(os.getpid()))
    return int(microseconds) / 1e6 / 3 if microseconds.isdecimal() and pid == str(os.getpid()) else None


class _OneLine(logging.Formatter):
    def __init__(self, *, journal: bool) -> None:
        super().__init__(datefmt="%Y-%m-%d %H:%M:%S")
        self._journal = journal

    def format(self, record: logging.LogRecord) -> str:
        line = printable(super().format(record))
        if self._journal:  # which has its own clock
            return f"<{_PRIORITIES.get(record.levelno, 6)}>{line}"
        level = f"{record.levelname.lower()}: " if record.levelno > logging.INFO else ""
        return f"{self.formatTime(record, self.datefmt)} {level}{line}"


def log_to_stderr() -> None:
    status = os.fstat(sys.stderr.fileno())
    handler = logging.StreamHandler()
    handler.setFormatter(_OneLine(journal=os.environ.get("JOURNAL_STREAM") == f"{status.st_dev}:{status.st_ino}"))
    logging.getLogger().addHandler(handler)
    logging.getLogger("pclprint").setLevel(logging.INFO)
