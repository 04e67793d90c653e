"""virtual: a folder of PNG pages and a PDF for each job."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

from pclprint.errors import Code, DeviceError, LimitError, Problem
from pclprint.pcl.prepared import PreparedJob
from pclprint.profiles import Profile
from pclprint.transport.conditions import IDLE
from pclprint.transport.counting import Sides, Tally, Way
from pclprint.transport.device import Context, Device, Found, Search
from pclprint.transport.framing import framed_chunks
from pclprint.transport.outcome import Cancel, Listener, Outcome, PagesConfirmed, Result, Starting, Status
from pclprint.transport.uri import path_of

if TYPE_CHECKING:
    from pclprint.virtual.events import Event
    from pclprint.virtual.interpreter import Interpreter
    from pclprint.virtual.output import JobFolder

USUAL_FOLDER = "printed"


def parse(scheme: str, rest: str) -> "VirtualDevice":
    return VirtualDevice(path_of(rest if rest not in ("", "//") else USUAL_FOLDER))


def discover(search: Search) -> list[Found]:
    return [Found(f"virtual:{USUAL_FOLDER}", f"PNG pages and a PDF, in the folder {USUAL_FOLDER}")]


@dataclass(frozen=True)
class VirtualDevice(Device):
    folder: Path

    @property
    def local_path(self) -> Path:
        return self.folder

    def deliver(self, job: PreparedJob, context: Context) -> Outcome:
        return print_virtually(job, self.folder, context.profile, context.cancel, context.on_event)

    def status(self, context: Context, *, pjl: bool) -> Status:
        return Status(True, "pclprint virtual printer", IDLE, languages=("PCL",), speaks_pcl=True)


def print_virtually(
    job: PreparedJob, root: Path, profile: Profile | None, cancel: Cancel, on_event: Listener
) -> Outcome:
    from pclprint.virtual.interpreter import Interpreter
    from pclprint.virtual.output import JobFolder

    try:
        folder = JobFolder(root, job.name)
    except OSError as error:
        raise DeviceError(f"cannot make a folder in {root}: {error.strerror}") from None
    problems: list[Problem] = []
    sides = Sides.of(job)
    try:
        tally = Tally(sides._replace(duplex=False), (Way.SENT_SIDES,)) if sides.skipped else None
        on_event(Starting(folder=folder.path, tally=tally))
        outcome = _print(job, folder, Interpreter(profile or "pcl5"), cancel, on_event, problems)
    finally:
        with suppress(OSError):
            folder.close()
        with suppress(OSError):
            folder.path.rmdir()  # only if nothing came out
    if folder.pages and not folder.pdf.exists():
        problems.append(Problem(Code.PRINTER, f"{folder.pdf} could not be written; is the disk full?", job.name))
    done = _sides_done(sides, folder)
    return outcome._replace(
        pages=len(job.page_ends),
        confirmed=done,
        arrived=done,
        sent=done,
        duplex=job.duplex,
        problems=tuple(problems),
        folder=folder.path if folder.pages else None,
    )


def _sides_done(sides: Sides, folder: "JobFolder") -> int:
    """A skipped back has no picture."""
    return sides.reached(Way.SENT_SIDES, folder.pages) if sides.skipped else folder.pages


def _print(
    job: PreparedJob,
    folder: "JobFolder",
    interpreter: "Interpreter",
    cancel: Cancel,
    on_event: Listener,
    problems: list[Problem],
) -> Outcome:
    from pclprint.virtual.events import Fault, PrintedPage

    sides, done = Sides.of(job), 0
    try:
        for event in _events(job, interpreter):
            between_sheets = not (job.duplex and done % 2)
            if cancel.is_set() and between_sheets and not 0 < len(job.page_ends) <= done:
                return Outcome(Result.FAILED if folder.pages else Result.NOT_STARTED, cancelled=True)
            if isinstance(event, Fault):
                problems.append(Problem(Code.PRINTER, f"virtual printer: {event}", job.name))
            elif isinstance(event, PrintedPage):
                try:
                    folder.add_page(event)
                except OSError as error:
                    reason = f"cannot write to {folder.path}: {error.strerror}"
                    return Outcome(Result.FAILED if folder.pages else Result.NOT_STARTED, reason)
                done = _sides_done(sides, folder)
                on_event(PagesConfirmed(done))
    except LimitError as error:
        return Outcome(Result.FAILED, str(error), refused=True)
    if done < max(1, len(job.page_ends)):
        cause = f" ({problems[0].message})" if problems else ""
        return Outcome(Result.FAILED, f"the virtual printer found no more pages in the job{cause}", refused=True)
    return Outcome(Result.CONFIRMED)


def _events(job: PreparedJob, interpreter: "Interpreter") -> Iterator["Event | None"]:
    """None follows each chunk, as a chance to cancel."""
    for chunk in framed_chunks(job):
        yield from interpreter.feed(chunk)
        yield None
    yield from interpreter.finish()
