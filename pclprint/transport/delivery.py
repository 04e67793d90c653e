"""The two things that can be asked of any device: print this, and how are you?"""

import math
import mmap
import threading
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from typing import Any

from pclprint.errors import DeviceError
from pclprint.pcl.prepared import PreparedJob
from pclprint.profiles import Profile
from pclprint.transport import file, memory
from pclprint.transport.conditions import IDLE, PROCESSING, STOPPED, UNKNOWN, WAITING
from pclprint.transport.interruption import deferred_interrupt
from pclprint.transport.line import ANSWER_SECONDS, GLANCE_SECONDS, Cancelled, Line
from pclprint.transport.link import DeviceBusy, Link, LinkLost
from pclprint.transport.outcome import Cancel, Condition, Listener, Outcome, Result, Status
from pclprint.transport.sender import Sender
from pclprint.transport.uri import (
    FileAddress,
    SerialAddress,
    SocketAddress,
    UsbAddress,
    VirtualAddress,
    parse_uri,
)

LinkAddress = SocketAddress | SerialAddress | UsbAddress | FileAddress


def deliver(
    job: PreparedJob,
    uri: str,
    *,
    cancel: Cancel | None = None,
    on_event: Listener | None = None,
    profile: Profile | None = None,
    grace: float = 0.8,
    usb_backend: Any = None,
) -> Outcome:
    """Try once to print `job`. Trouble with the printer is an outcome; a bad URI raises `OptionError`.

    `on_event` is called in this thread. `profile` is what the virtual printer enforces. `grace` is how many seconds a
    cancel may spend on finishing the sheet in hand. `usb_backend` is a pyusb backend to use in place of libusb.
    Without `cancel`, Ctrl-C ends the job tidily before it raises `KeyboardInterrupt`.
    """
    if cancel is None:
        with deferred_interrupt() as cancel:
            return deliver(
                job, uri, cancel=cancel, on_event=on_event, profile=profile, grace=grace, usb_backend=usb_backend
            )
    address = parse_uri(uri)
    listener = on_event or (lambda event: None)
    not_started = Outcome(Result.NOT_STARTED, pages=len(job.page_ends), duplex=job.duplex)
    try:
        if cancel.is_set():
            return not_started._replace(cancelled=True)
        if isinstance(address, VirtualAddress):
            from pclprint.transport.virtual import print_virtually

            return print_virtually(job, address.folder, profile, cancel, listener)
        if isinstance(address, FileAddress) and not file.is_node(address.path):
            return file.append_job(job, address.path, cancel, listener)
        with _mapped(job) as pcl, _turn(address, cancel, listener), _line_to(address, cancel, usb_backend) as line:
            return Sender(job, pcl, line, listener).run(grace)
    except Cancelled:
        return not_started._replace(cancelled=True)
    except DeviceError as error:
        return not_started._replace(reason=str(error), busy=isinstance(error, DeviceBusy), cancelled=cancel.is_set())


def query_status(uri: str, *, pjl: bool = True, cancel: Cancel | None = None, usb_backend: Any = None) -> Status:
    """Raises `DeviceError` if the printer cannot be reached. Without `pjl` nothing is sent, as it would be printed."""
    address = parse_uri(uri)
    if isinstance(address, VirtualAddress):
        return Status(True, "pclprint virtual printer", IDLE, languages=("PCL",))
    if isinstance(address, FileAddress) and not file.is_node(address.path):
        return Status(True, "file", IDLE)
    cancel = cancel or threading.Event()
    try:
        with _turn(address, cancel, patience=ANSWER_SECONDS), _line_to(address, cancel, usb_backend) as line:
            if pjl and line.link.two_way:
                _ask(line)
            return _status(line)
    except Cancelled:
        return Status(state=UNKNOWN if cancel.is_set() else PROCESSING)


def _status(line: Line) -> Status:
    link, status = line.link, line.talk.status()
    if not status.code and (conditions := link.conditions()):
        status = status._replace(state=STOPPED, conditions=tuple(sorted(conditions)))
    return status._replace(
        answers=status.answers or bool(link.identity.model),
        model=status.model or link.identity.model,
        languages=link.identity.languages or status.languages,
    )


def _ask(line: Line) -> None:
    if Status(languages=line.link.identity.languages).speaks_pcl is False:
        return
    with suppress(Cancelled):
        if line.settle_debt(pjl=True, patience=ANSWER_SECONDS):
            line.greet(for_job=False, patience=ANSWER_SECONDS)
        if line.link.connected:
            with suppress(LinkLost):  # its closing is what we wait for, so that a job can follow at once
                line.link.half_close()
                line.wait(lambda: False, 5 * GLANCE_SECONDS)


@contextmanager
def _turn(
    address: LinkAddress, cancel: Cancel, on_event: Listener = lambda event: None, patience: float = math.inf
) -> Iterator[None]:
    """Some print servers accept two connections and mix their bytes. Every other link is opened exclusively."""
    if not isinstance(address, SocketAddress):
        yield
        return
    deadline, waiting = time.monotonic() + patience, False

    def pause() -> None:
        nonlocal waiting
        if cancel.is_set() or time.monotonic() > deadline:
            raise Cancelled
        if not waiting:
            waiting = True
            on_event(Condition(WAITING, True))
        time.sleep(GLANCE_SECONDS)

    with ExitStack() as held:
        try:
            held.enter_context(memory.turn(address.uri, pause))
        finally:
            if waiting:
                on_event(Condition(WAITING, False))
        yield


@contextmanager
def _line_to(address: LinkAddress, cancel: Cancel, usb_backend: Any) -> Iterator[Line]:
    link = _open(address, cancel, usb_backend)
    try:
        yield Line(link, cancel)
    finally:
        link.close(hurry=cancel.is_set())


def _open(address: LinkAddress, cancel: Cancel, usb_backend: Any) -> Link:
    """Each link's module, and its library, is imported only when it is used."""
    match address:
        case SocketAddress():
            from pclprint.transport.socket import SocketLink

            return SocketLink(address, cancel)
        case SerialAddress():
            from pclprint.transport.serial import SerialLink

            return SerialLink(address)
        case UsbAddress():
            from pclprint.transport.usb import UsbLink

            return UsbLink(address, usb_backend)
        case FileAddress(path):
            return file.NodeLink(path)


@contextmanager
def _mapped(job: PreparedJob) -> Iterator[bytes | mmap.mmap]:
    if not job.path.stat().st_size:
        yield b""
        return
    with job.path.open("rb") as source, mmap.mmap(source.fileno(), 0, access=mmap.ACCESS_READ) as pcl:
        yield pcl
