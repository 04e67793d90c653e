"""virtual: a folder of PNG pages and a PDF for each job."""

from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

from pclprint.errors import Code, DeviceError, LimitError, Problem
from pclprint.pcl.prepared import PreparedJob
from pclprint.profiles import Profile
from pclprint.transport.framing import CHUNK, plain_frame
from pclprint.transport.outcome import Cancel, Listener, Outcome, PagesConfirmed, Result, Starting
from pclprint.virtual.events import Event, Fault, PrintedPage
from pclprint.virtual.interpreter import Interpreter
from pclprint.virtual.output import JobFolder


def print_virtually(
    job: PreparedJob, root: Path, profile: Profile | None, cancel: Cancel, on_event: Listener
) -> Outcome:
    try:
        folder = JobFolder(root, job.name)
    except OSError as error:
        raise DeviceError(f"cannot make a folder in {root}: {error.strerror}") from None
    problems: list[Problem] = []
    try:
        on_event(Starting(folder=folder.path))
        outcome = _print(job, folder, Interpreter(profile or "pcl5"), cancel, on_event, problems)
    finally:
        with suppress(OSError):
            folder.close()
        with suppress(OSError):
            folder.path.rmdir()  # only if nothing came out
    if folder.pages and not folder.pdf.exists():
        problems.append(Problem(Code.PRINTER, f"{folder.pdf} could not be written; is the disk full?", job.name))
    return outcome._replace(
        pages=len(job.page_ends),
        confirmed=folder.pages,
        arrived=folder.pages,
        sent=folder.pages,
        duplex=job.duplex,
        problems=tuple(problems),
        folder=folder.path if folder.pages else None,
    )


def _print(
    job: PreparedJob,
    folder: JobFolder,
    interpreter: Interpreter,
    cancel: Cancel,
    on_event: Listener,
    problems: list[Problem],
) -> Outcome:
    try:
        for event in _events(job, interpreter):
            between_sheets = not (job.duplex and folder.pages % 2)
            if cancel.is_set() and between_sheets and not 0 < len(job.page_ends) <= folder.pages:
                return Outcome(Result.FAILED if folder.pages else Result.NOT_STARTED, cancelled=True)
            if isinstance(event, Fault):
                problems.append(Problem(Code.PRINTER, f"virtual printer: {event}", job.name))
            elif isinstance(event, PrintedPage):
                try:
                    folder.add_page(event)
                except OSError as error:
                    reason = f"cannot write to {folder.path}: {error.strerror}"
                    return Outcome(Result.FAILED if folder.pages else Result.NOT_STARTED, reason)
                on_event(PagesConfirmed(folder.pages))
    except LimitError as error:
        return Outcome(Result.FAILED, str(error), refused=True)
    if folder.pages < max(1, len(job.page_ends)):
        cause = f" ({problems[0].message})" if problems else ""
        return Outcome(Result.FAILED, f"the virtual printer found no more pages in the job{cause}", refused=True)
    return Outcome(Result.CONFIRMED)


def _events(job: PreparedJob, interpreter: Interpreter) -> Iterator[Event | None]:
    """None follows each chunk, as a chance to cancel."""
    header, footer = plain_frame(job)
    yield from interpreter.feed(header)
    with job.path.open("rb") as source:
        while chunk := source.read(CHUNK):
            yield from interpreter.feed(chunk)
            yield None
    yield from interpreter.feed(footer)
    yield from interpreter.finish()
