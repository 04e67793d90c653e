"""What the queue says about its jobs and printers. Each is a snapshot; times are seconds since the epoch."""

from collections.abc import Mapping
from datetime import UTC, datetime
from pathlib import Path
from typing import Literal, NamedTuple

from pclprint.options import JobOptions
from pclprint.spool.states import FINISHED, State

PRIORITIES = range(1, 101)
USUAL_PRIORITY = 50

Options = JobOptions | Mapping[str, object] | None
"""A mapping of JobOptions' fields goes over the printer's defaults. A JobOptions replaces them."""

_STATE_KEYWORDS = {
    State.PENDING: "none",
    State.HELD: "job-hold-until-specified",
    State.PROCESSING: "job-printing",
    State.STOPPED: "printer-stopped",
    State.CANCELED: "job-canceled-by-user",
    State.ABORTED: "aborted-by-system",
    State.COMPLETED: "job-completed-successfully",
}


class Job(NamedTuple):
    id: int
    """Counted from 1, and never used twice."""
    name: str
    """The user's text, as is `user`: escape both wherever they are shown."""
    user: str
    origin: str
    """The address of the machine that sent it, if it came over the network."""
    printer: str
    state: State
    reason: str
    """Why the job is in its state, for a person. Empty when there is nothing to explain."""
    pages: int
    """Sides, copies included. 0 until the job is converted, and for ready-made PCL."""
    pages_done: int
    warnings: tuple[str, ...]
    options: JobOptions
    allow_pcl: bool
    size: int
    """Bytes, in all its documents."""
    documents: int
    receiving: bool
    """More documents may come, so the job cannot print yet."""
    sending: bool
    """The printer may have more of the job than `pages_done` says."""
    created: float
    started: float | None
    finished: float | None
    priority: int
    """A higher one prints sooner."""
    hold_until: float | None
    """When the daemon will release it."""
    stranded: bool
    """It is waiting, and its printer has left the configuration."""
    sender_key: str
    """The digest of a secret by which its sender is known again, if the sender gave one."""
    progress: str
    """Which page is being made, during a long conversion."""

    @property
    def is_finished(self) -> bool:
        return self.state in FINISHED

    @property
    def keyword(self) -> str:
        """The job's IPP `job-state-reasons`."""
        if self.receiving:
            return "job-incoming"
        if self.progress:
            return "job-transforming"
        if self.state is State.COMPLETED and self.warnings:
            return "job-completed-with-warnings"
        return _STATE_KEYWORDS[self.state]

    def as_json(self) -> dict[str, object]:
        """The form that `pclprint jobs --json` prints. Scripts depend on these keys."""
        return {
            "id": self.id,
            "name": self.name,
            "state": self.state.value,
            "reason": self.reason,
            "pages": self.pages,
            "pages_done": self.pages_done,
            "printer": self.printer,
            "user": self.user,
            "size": self.size,
            "warnings": list(self.warnings),
            "options": dict(vars(self.options)),
            "created": _timestamp(self.created),
            "started": _timestamp(self.started),
            "finished": _timestamp(self.finished),
            "priority": self.priority,
            "hold_until": _timestamp(self.hold_until),
            "stranded": self.stranded,
            "progress": self.progress,
        }


class Submission(NamedTuple):
    """What is said of a job before it is stored. The fields are those of `Job`."""

    name: str
    user: str = ""
    origin: str = ""
    printer: str | None = None
    """None for the default one."""
    options: Options = None
    allow_pcl: bool = False
    held: bool = False
    """Until someone releases it, unless there is a `hold_until`."""
    hold_until: float | None = None
    priority: int = USUAL_PRIORITY
    warnings: tuple[str, ...] = ()
    sender_key: str = ""


class Printer(NamedTuple):
    name: str
    device: str
    description: str
    location: str
    options: JobOptions
    """The defaults for its jobs."""
    is_default: bool
    paused: bool
    accepting: bool
    state: Literal["idle", "processing", "stopped"]
    reasons: tuple[str, ...]
    """IPP `printer-state-reasons`, such as `paused` or `media-empty`. Empty when all is well."""
    message: str
    """What ails it, and the reasons given for pausing it or for rejecting jobs."""
    pages_per_minute: int
    queued: int
    """Unfinished jobs."""


class Source(NamedTuple):
    """One document of a job: a file, or a folder of pages."""

    path: Path
    name: str


def _timestamp(seconds: float | None) -> str | None:
    return None if seconds is None else datetime.fromtimestamp(seconds, UTC).isoformat(timespec="milliseconds")
