"""What a link's module provides, and what it is given."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple

from pclprint.errors import DeviceError
from pclprint.pcl.prepared import PreparedJob
from pclprint.profiles import Profile
from pclprint.transport.outcome import Cancel, Fate, Listener, Outcome, Status


class Cancelled(Exception):
    """The caller's `Cancel` is set."""


class DeviceBusy(DeviceError):
    """Someone else has the printer, so trying again soon may work."""


class LinkLost(DeviceError):
    def __init__(self, message: str, *, orderly: bool = False, in_doubt: int = 0, may_return: bool = False) -> None:
        super().__init__(message)
        self.orderly = orderly
        """The printer closed its end properly, having taken all that was written."""
        self.in_doubt = in_doubt
        """Bytes of the failed write that may have gone all the same."""
        self.may_return = may_return
        """It has left the USB bus, as some printers do for a moment when they wake."""


class Context(NamedTuple):
    """The caller's side of one delivery or question. `deliver` explains the fields."""

    cancel: Cancel
    on_event: Listener = lambda event: None
    profile: Profile | None = None
    grace: float = 0.8
    usb_backend: Any = None
    will_return: Callable[[], bool] = lambda: False


@dataclass(frozen=True)
class Device(ABC):
    """A URI, parsed. Two that name the same printer in the same way have the same `repr`."""

    assume_pcl: bool = field(default=False, kw_only=True, repr=False)
    """The URI has `pcl=yes`: the printer is sent PCL whatever it says of itself."""

    @property
    def local_path(self) -> Path | None:
        """The file or folder that it writes to, if its URI is no more than that."""
        return None

    @abstractmethod
    def deliver(self, job: PreparedJob, context: Context) -> Outcome:
        """May raise `DeviceError` or `Cancelled`, but only while nothing of the job can come out."""

    @abstractmethod
    def status(self, context: Context, *, pjl: bool) -> Status:
        """Raises `DeviceError` if the printer cannot be reached. Without `pjl`, no PJL may be sent."""

    def fate(self, ticket: str, context: Context, *, accepted: bool) -> Fate:
        """What became of the job for which `deliver` reported this ticket."""
        return Fate.UNKNOWN


class Search(NamedTuple):
    """Where `pclprint devices` is to look."""

    network: bool = True
    seconds: float = 2.0
    interfaces: Sequence[str] = ()
    """Their addresses. Empty for all."""
    usb_backend: Any = None


class Found(NamedTuple):
    uri: str
    description: str
