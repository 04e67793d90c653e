"""What can be asked of any device: print this, how are you, and what became of that job?"""

import threading
from collections.abc import Callable
from typing import Any

from pclprint.errors import DeviceError
from pclprint.pcl.prepared import PreparedJob
from pclprint.profiles import Profile
from pclprint.transport.conditions import PROCESSING, UNKNOWN
from pclprint.transport.device import Cancelled, Context, DeviceBusy
from pclprint.transport.interruption import deferred_interrupt
from pclprint.transport.outcome import Cancel, Fate, Listener, Outcome, Result, Status
from pclprint.transport.schemes import parse_uri


def deliver(
    job: PreparedJob,
    uri: str,
    *,
    cancel: Cancel | None = None,
    on_event: Listener = lambda event: None,
    profile: Profile | None = None,
    grace: float = 0.8,
    usb_backend: Any = None,
    will_return: Callable[[], bool] = lambda: False,
) -> Outcome:
    """Try once to print `job`. Trouble with the printer is an outcome; a bad URI raises `OptionError`.

    `on_event` is called in this thread. `profile` is what the virtual printer enforces. `grace` is how many seconds a
    cancel may spend on finishing the sheet in hand. `usb_backend` is a pyusb backend to use in place of libusb.
    `will_return` is asked on a cancel: if so, a server keeps the job that it has accepted, for `query_fate`.
    Without `cancel`, Ctrl-C ends the job tidily before it raises `KeyboardInterrupt`.
    """
    device = parse_uri(uri)
    not_started = Outcome(Result.NOT_STARTED, pages=len(job.page_ends), duplex=job.duplex)

    def attempt(cancel: Cancel) -> Outcome:
        try:
            if cancel.is_set():
                raise Cancelled
            return device.deliver(job, Context(cancel, on_event, profile, grace, usb_backend, will_return))
        except Cancelled:
            return not_started._replace(cancelled=True)
        except DeviceError as error:
            busy = isinstance(error, DeviceBusy)
            return not_started._replace(reason=str(error), busy=busy, cancelled=cancel.is_set())

    if cancel is not None:
        return attempt(cancel)
    with deferred_interrupt() as interrupted:
        return attempt(interrupted)


def query_status(uri: str, *, pjl: bool = True, cancel: Cancel | None = None, usb_backend: Any = None) -> Status:
    """Raises `DeviceError` if the printer cannot be reached. Without `pjl` none is sent, as it would be printed."""
    device, context = parse_uri(uri), Context(cancel or threading.Event(), usb_backend=usb_backend)
    try:
        status = device.status(context, pjl=pjl)
    except Cancelled:
        return Status(state=UNKNOWN if context.cancel.is_set() else PROCESSING)
    return status._replace(speaks_pcl=True) if device.assume_pcl else status


def query_fate(uri: str, ticket: str, *, accepted: bool, cancel: Cancel) -> Fate:
    """Ask a server about a job that we lost sight of. Raises `DeviceError` if it cannot be reached.

    `accepted` is whether the server is known to have had the whole job. If not, it is told to drop what it has.
    """
    try:
        return parse_uri(uri).fate(ticket, Context(cancel), accepted=accepted)
    except Cancelled:
        return Fate.UNDER_WAY
