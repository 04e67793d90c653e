"""file: a regular file, which collects jobs, or a device node or pipe, which is a stream."""

import os
import stat
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from pclprint.errors import DeviceError
from pclprint.pcl.prepared import PreparedJob
from pclprint.transport.conditions import IDLE
from pclprint.transport.device import Context, DeviceBusy, Found, Search
from pclprint.transport.framing import framed_chunks, whole_upload
from pclprint.transport.memory import is_locked
from pclprint.transport.outcome import Cancel, Listener, Outcome, PagesConfirmed, Result, Starting, Status
from pclprint.transport.stream.channel import Channel
from pclprint.transport.stream.device import StreamDevice
from pclprint.transport.uri import path_of

DEVICES = Path("/dev")


def parse(scheme: str, rest: str) -> "FileDevice":
    if rest in ("", "//"):
        raise ValueError("name the file, as in file:job.pcl or file:/dev/usb/lp0")
    return FileDevice(path_of(rest))


def discover(search: Search) -> list[Found]:
    """The kernel's own USB printer ports, which need no libusb."""
    paths = sorted(DEVICES.glob("usb/lp[0-9]*"))
    return [Found(f"file:{path}", "USB printer, through the kernel's driver") for path in paths]


@dataclass(frozen=True)
class FileDevice(StreamDevice):
    path: Path

    @property
    def local_path(self) -> Path:
        return self.path

    def is_stream(self) -> bool:
        return is_node(self.path)

    def open(self, context: Context) -> Channel:
        try:
            from pclprint.transport.links.nodes import NodeChannel
        except ImportError:
            raise DeviceError(f"{self.path} is a device or a pipe, which can be used only on Unix") from None
        return NodeChannel(self.path)

    def deliver(self, job: PreparedJob, context: Context) -> Outcome:
        if self.is_stream():
            return super().deliver(job, context)
        return append_job(job, self.path, context.cancel, context.on_event)

    def status(self, context: Context, *, pjl: bool) -> Status:
        return super().status(context, pjl=pjl) if self.is_stream() else Status(True, "file", IDLE)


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
        if is_locked(target.fileno()):
            raise DeviceBusy(f"{path} is busy: another program is writing to it")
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
    return whole_upload(job, Result.CONFIRMED)


def _copy(job: PreparedJob, descriptor: int, cancel: Cancel) -> bool:
    with open(descriptor, "ab", closefd=False) as target:
        for chunk in framed_chunks(job):
            if cancel.is_set():
                return False
            target.write(chunk)
    os.fsync(descriptor)
    return True
