"""file: a regular file, which collects jobs, or a device node or pipe, which is a link."""

import errno
import fcntl
import os
import selectors
import stat
import termios
import time
import tty
from contextlib import suppress
from pathlib import Path

from pclprint.errors import DeviceError
from pclprint.pcl.prepared import PreparedJob
from pclprint.transport.device_id import cups_names, parse_device_id
from pclprint.transport.framing import CHUNK, plain_frame
from pclprint.transport.link import DeviceBusy, Identity, Link, LinkLost, exchange_on, node_error, node_key, ready_for
from pclprint.transport.outcome import Cancel, Listener, Outcome, PagesConfirmed, Result, Starting

_SYSFS = Path("/sys/dev/char")
_PARALLEL_MAJOR, _USB_MAJOR = 6, 180
# What Linux's two printer drivers mean by these errors. Writing can go on afterwards.
_DRIVER_CONDITIONS = {
    _PARALLEL_MAJOR: {errno.ENOSPC: "media-empty", errno.EIO: "offline"},
    _USB_MAJOR: {errno.ENOSPC: "media-empty"},
}


def is_node(path: Path) -> bool:
    """A missing name under /dev is an unplugged printer, not a file to create."""
    try:
        mode = path.stat().st_mode
    except OSError:
        place = Path(os.path.realpath(path))
        return place.is_relative_to("/dev") and not place.is_relative_to("/dev/shm")
    return stat.S_ISCHR(mode) or stat.S_ISFIFO(mode)


def append_job(job: PreparedJob, path: Path, cancel: Cancel, on_event: Listener) -> Outcome:
    """Add the job whole or not at all."""
    pages = len(job.page_ends)
    try:
        if path.is_block_device():
            raise DeviceError(f"{path} is a disk, not a printer")
        target = path.open("ab", buffering=0)
    except OSError as error:
        raise DeviceError(f"cannot write to {path}: {error.strerror}") from None
    with target:
        _lock(target.fileno(), path)
        before = target.seek(0, os.SEEK_END)
        on_event(Starting())
        reason, whole = "", False
        try:
            whole = _copy(job, target.fileno(), cancel)
        except OSError as error:
            reason = f"cannot write to {path}: {error.strerror}"
        finally:
            if not whole:
                with suppress(OSError):
                    target.truncate(before)
    if not whole:
        return Outcome(Result.NOT_STARTED, reason, pages, cancelled=not reason)
    if pages:
        on_event(PagesConfirmed(pages))
    return Outcome(Result.CONFIRMED, "", pages, confirmed=pages, arrived=pages, sent=pages, duplex=job.duplex)


def _copy(job: PreparedJob, descriptor: int, cancel: Cancel) -> bool:
    header, footer = plain_frame(job)
    with job.path.open("rb") as source, open(descriptor, "ab", closefd=False) as target:
        target.write(header)
        while chunk := source.read(CHUNK):
            if cancel.is_set():
                return False
            target.write(chunk)
        target.write(footer)
    os.fsync(descriptor)
    return True


def _lock(descriptor: int, path: Path) -> None:
    try:
        fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except BlockingIOError:
        raise node_error(path, errno.EBUSY, "lp") from None
    except OSError:
        pass  # a file system without locks


def _identity(number: int) -> Identity:
    """usblp shows the printer's device ID in sysfs."""
    try:
        text = (_SYSFS / f"{os.major(number)}:{os.minor(number)}/device/ieee1284_id").read_bytes()
    except OSError:
        return Identity()
    names = parse_device_id(text)
    return Identity(" ".join(cups_names(names.make, names.model)).strip(), names.languages)


class NodeLink(Link):
    def __init__(self, path: Path) -> None:
        self._path = path
        self._conditions: frozenset[str] = frozenset()
        try:
            node = path.stat()
            self._major = os.major(node.st_rdev)
            self.connected = stat.S_ISFIFO(node.st_mode)
            self.two_way = self._major == _USB_MAJOR
            access = os.O_RDWR if self.two_way else os.O_WRONLY
            self._descriptor = os.open(path, access | os.O_NONBLOCK | os.O_NOCTTY)
        except OSError as error:
            if error.errno == errno.ENXIO and path.is_fifo():
                raise DeviceBusy(f"nothing is reading from the pipe {path}") from None
            raise node_error(path, error.errno, "lp") from None
        self.key = node_key(self._descriptor, path)
        self.identity = _identity(node.st_rdev) if self.two_way else Identity()
        try:
            if self.key != os.devnull:
                _lock(self._descriptor, path)
        except DeviceError:
            os.close(self._descriptor)
            raise
        with suppress(termios.error):  # a terminal would turn each line feed in a font into two bytes
            settings = termios.tcgetattr(self._descriptor)
            settings[tty.OFLAG] &= ~termios.OPOST
            settings[tty.LFLAG] &= ~termios.ECHO
            termios.tcsetattr(self._descriptor, termios.TCSANOW, settings)

    def exchange(self, data: bytes, timeout: float) -> tuple[int, bytes]:
        try:
            written, reply = exchange_on(self._descriptor, data, timeout, read=self.two_way)
            if reply is None:  # usblp reads nothing, at once, from a printer with nothing to say
                written, reply = exchange_on(self._descriptor, data, timeout, read=False)
        except OSError as error:
            if self.two_way and error.errno == errno.EINVAL:  # usblp's answer to reading a one-way printer
                self.two_way = False
            elif condition := _DRIVER_CONDITIONS.get(self._major, {}).get(error.errno or 0):
                self._conditions = frozenset({condition})
                time.sleep(timeout)
            else:
                raise LinkLost(f"cannot write to {self._path}: {error.strerror}") from None
            return 0, b""
        if written:
            self._conditions = frozenset()
        return written, reply or b""

    def unsent(self) -> int:
        """usblp drops its last transfer on closing. It is writable again once that has gone."""
        return int(self._major == _USB_MAJOR and not ready_for(self._descriptor, selectors.EVENT_WRITE, 0))

    def conditions(self) -> frozenset[str]:
        return self._conditions

    def close(self, *, hurry: bool = False) -> None:
        with suppress(OSError):
            os.close(self._descriptor)
