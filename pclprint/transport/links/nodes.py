"""Device nodes and pipes, for the file, parallel and serial links. This needs Unix."""

import errno
import fcntl
import os
import select
import selectors
import stat
import struct
import termios
import time
import tty
from contextlib import suppress
from pathlib import Path

from pclprint.errors import DeviceError
from pclprint.transport.device import DeviceBusy, LinkLost
from pclprint.transport.device_id import cups_names, parse_device_id
from pclprint.transport.languages import Identity
from pclprint.transport.memory import is_locked
from pclprint.transport.network import READ_SIZE, ready_for
from pclprint.transport.quirks import quirks_of
from pclprint.transport.stream.channel import Channel, port_conditions

_SYSFS = Path("/sys/dev/char")
_PARALLEL_MAJOR, _USB_MAJOR = 6, 180
_PTY_MAJORS = range(136, 144)
_LPGETSTATUS = 0x060B
_STATUS_SECONDS = 1.0
_READ_FAULTS = 3
"""usblp may fail a read and then go on. After this many in a row, it is only written to."""
# What Linux's two printer drivers mean by these errors of a write. Writing can go on afterwards.
_DRIVER_CONDITIONS = {
    _PARALLEL_MAJOR: {errno.ENOSPC: "media-empty", errno.EIO: "offline"},
    _USB_MAJOR: {errno.ENOSPC: "media-empty"},
}


class NodeChannel(Channel):
    def __init__(self, path: Path) -> None:
        self._path = path
        self._conditions: frozenset[str] = frozenset()
        self._read_faults = 0
        self._status_due = 0.0
        try:
            node = path.stat()
            self._major = os.major(node.st_rdev)
            self.connected = stat.S_ISFIFO(node.st_mode)
            self.identity = _identity(node.st_rdev) if self._major == _USB_MAJOR else Identity()
            self.two_way = self._major == _USB_MAJOR and not quirks_of(self.identity.model, self.identity.usb).one_way
            access = os.O_RDWR if self.two_way else os.O_WRONLY
            self._descriptor = os.open(path, access | os.O_NONBLOCK | os.O_NOCTTY)
        except OSError as error:
            if error.errno == errno.ENXIO and path.is_fifo():
                raise DeviceBusy(f"nothing is reading from the pipe {path}") from None
            raise node_error(path, error.errno, "lp") from None
        self.key = node_key(self._descriptor, path)
        if self.key != os.devnull and is_locked(self._descriptor):
            os.close(self._descriptor)
            raise node_error(path, errno.EBUSY, "lp")
        self._settings = None
        with suppress(termios.error):  # a terminal would turn each line feed in a font into two bytes
            self._settings, settings = termios.tcgetattr(self._descriptor), termios.tcgetattr(self._descriptor)
            settings[tty.OFLAG] &= ~termios.OPOST
            settings[tty.LFLAG] &= ~termios.ECHO
            termios.tcsetattr(self._descriptor, termios.TCSANOW, settings)

    def exchange(self, data: bytes, timeout: float) -> tuple[int, bytes]:
        writing = selectors.EVENT_WRITE * bool(data)
        ready = ready_for(self._descriptor, selectors.EVENT_READ * self.two_way | writing, timeout)
        if ready & selectors.EVENT_READ:
            if reply := self._read():
                return 0, reply
            # usblp reads nothing, at once, from a printer with nothing to say
            ready = ready_for(self._descriptor, writing, timeout)
        if self.connected and self.unsent() and _has_no_reader(self._descriptor):
            raise LinkLost(f"the reader of the pipe {self._path} left before the end of the job")
        return self._write(data, timeout) if ready & selectors.EVENT_WRITE else 0, b""

    def _read(self) -> bytes:
        try:
            reply = os.read(self._descriptor, READ_SIZE)
        except BlockingIOError:
            return b""
        except OSError as error:
            if error.errno not in (errno.EIO, errno.EINVAL):
                raise self._lost(error) from None
            self._read_faults += 1
            # EINVAL is usblp's answer to reading a one-way printer.
            self.two_way = error.errno == errno.EIO and self._read_faults < _READ_FAULTS
            return b""
        self._read_faults = 0
        return reply

    def _write(self, data: bytes, timeout: float) -> int:
        try:
            written = os.write(self._descriptor, data)
        except OSError as error:
            if condition := _DRIVER_CONDITIONS.get(self._major, {}).get(error.errno or 0):
                self._conditions = frozenset({condition})
            elif not isinstance(error, BlockingIOError):
                raise self._lost(error) from None
            time.sleep(timeout)  # a parallel port always claims to be ready
            return 0
        self._conditions, self._status_due = frozenset(), time.monotonic() + _STATUS_SECONDS
        return written

    def _lost(self, error: OSError) -> LinkLost:
        may_return = self._major == _USB_MAJOR and error.errno == errno.ENODEV
        return LinkLost(f"cannot write to {self._path}: {error.strerror}", may_return=may_return)

    def unsent(self) -> int:
        """usblp drops its last transfer on closing. It is writable again once that has gone."""
        if self.connected:
            return _number_from(self._descriptor, termios.FIONREAD) or 0
        return int(self._major == _USB_MAJOR and not ready_for(self._descriptor, selectors.EVENT_WRITE, 0))

    def conditions(self) -> frozenset[str]:
        """A write that does not block gives no error for paper out, so a port that takes nothing is asked."""
        if self._major in _DRIVER_CONDITIONS and time.monotonic() >= self._status_due:
            self._status_due = time.monotonic() + _STATUS_SECONDS
            if (bits := _number_from(self._descriptor, _LPGETSTATUS)) is not None:
                self._conditions = port_conditions(bits)
        return self._conditions

    def close(self, *, hurry: bool = False) -> None:
        if self._settings:
            with suppress(termios.error):
                termios.tcsetattr(self._descriptor, termios.TCSANOW, self._settings)
        with suppress(OSError):
            os.close(self._descriptor)


def _number_from(descriptor: int, request: int) -> int | None:
    try:
        return int(struct.unpack("i", fcntl.ioctl(descriptor, request, bytes(4)))[0])
    except OSError:
        return None


def _has_no_reader(descriptor: int) -> bool:
    watch = select.poll()
    watch.register(descriptor, 0)
    # It may have read the rest and left since we last looked.
    return bool(watch.poll(0) and _number_from(descriptor, termios.FIONREAD))


def _identity(number: int) -> Identity:
    """usblp shows the printer's device ID in sysfs."""
    interface = _SYSFS / f"{os.major(number)}:{os.minor(number)}/device"
    identity = Identity()
    with suppress(OSError, ValueError):
        names = parse_device_id((interface / "ieee1284_id").read_bytes())
        identity = Identity(" ".join(cups_names(names.make, names.model)).strip(), names.languages)
    with suppress(OSError, ValueError):
        vendor, product = (int((interface / ".." / name).read_text(), 16) for name in ("idVendor", "idProduct"))
        identity = identity._replace(usb=(vendor, product))
    return identity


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
