"""The small interface behind which every kind of link moves bytes. No call blocks for long."""

import errno
import os
import selectors
import stat
import time
from abc import ABC, abstractmethod
from pathlib import Path
from typing import NamedTuple

from pclprint.errors import DeviceError

READ_SIZE = 16384
_PTY_MAJORS = range(136, 144)


class DeviceBusy(DeviceError):
    """Someone else has the printer, so trying again soon may work."""


class LinkLost(DeviceError):
    def __init__(self, message: str, *, orderly: bool = False, in_doubt: int = 0) -> None:
        super().__init__(message)
        self.orderly = orderly
        """The printer closed its end properly, having taken all that was written."""
        self.in_doubt = in_doubt
        """Bytes of the failed write that may have gone all the same."""


class Identity(NamedTuple):
    model: str = ""
    languages: tuple[str, ...] = ()


class Link(ABC):
    key: str
    """Names the printer in what is remembered about it."""
    two_way = True
    connected = False
    """Closing tells the printer that the job is over, and the system goes on to deliver what it holds."""
    acknowledged = False
    """Bytes that have left are known to have arrived."""
    closed_its_half = False
    """The other end will say nothing. Only writing shows whether it is still listening."""
    eight_bits = True
    identity = Identity()
    """What the link itself knows of the printer, without PJL."""

    @abstractmethod
    def exchange(self, data: bytes, timeout: float) -> tuple[int, bytes]:
        """Write some of `data` and read what has come, waiting about `timeout` for either. Raises `LinkLost`."""

    @abstractmethod
    def close(self, *, hurry: bool = False) -> None:
        """Never raises. `hurry` skips any courtesy that takes time."""

    def unsent(self) -> int:
        """Bytes written that the system still holds."""
        return 0

    def conditions(self) -> frozenset[str]:
        """What the link's own status lines say."""
        return frozenset()

    def half_close(self) -> None:  # noqa: B027 (only a connection has an end to signal)
        """Say that no more will be written."""


def exchange_on(descriptor: int, data: bytes, timeout: float, *, read: bool = True) -> tuple[int, bytes | None]:
    """`Link.exchange` on a non-blocking descriptor. The reply is None at the end of input. Raises `OSError`."""
    wanted = (selectors.EVENT_READ if read else 0) | (selectors.EVENT_WRITE if data else 0)
    if not wanted:
        time.sleep(timeout)
        return 0, b""
    ready = ready_for(descriptor, wanted, timeout)
    try:
        # Reading comes first, so that a printer's last words are heard before a write reports that it has gone.
        if ready & selectors.EVENT_READ:
            return 0, os.read(descriptor, READ_SIZE) or None
        if ready & selectors.EVENT_WRITE:
            return os.write(descriptor, data), b""
    except BlockingIOError:
        time.sleep(timeout)  # a parallel port always claims to be ready
    return 0, b""


def ready_for(descriptor: int, events: int, timeout: float) -> int:
    with selectors.PollSelector() as selector:
        selector.register(descriptor, events)
        return sum(ready for _, ready in selector.select(timeout))


def node_key(descriptor: int, path: str | Path) -> str:
    """A pseudo-terminal's name is soon given to another, so its time of creation is part of the key."""
    node = os.fstat(descriptor)
    reused = stat.S_ISCHR(node.st_mode) and os.major(node.st_rdev) in _PTY_MAJORS
    return f"{Path(path).resolve()}@{node.st_ctime_ns}" if reused else str(Path(path).resolve())


def node_error(path: str | Path, number: int | None, usual_group: str) -> DeviceError:
    """Why a device node would not open, and what to do about it."""
    if number in (errno.EBUSY, errno.EAGAIN):
        return DeviceBusy(f"{path} is busy: another program has it open (`fuser -v {path}` names it)")
    if number in (errno.EACCES, errno.EPERM):
        group = _group_of(Path(path)) or usual_group
        return DeviceError(
            f"no permission to use {path}: join the group {group} (`sudo usermod -aG {group} $USER`) and log in again"
        )
    if number in (errno.ENOENT, errno.ENODEV, errno.ENXIO):
        return DeviceError(f"{path} is not there: plug the printer in and switch it on, or see `pclprint devices`")
    return DeviceError(f"cannot use {path}: {os.strerror(number) if number else 'it cannot be set up'}")


def _group_of(path: Path) -> str:
    try:
        return "" if path.stat().st_gid == 0 else path.group()
    except (OSError, KeyError):
        return ""
