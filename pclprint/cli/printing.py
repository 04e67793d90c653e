"""`pclprint print`."""

import sys
import tempfile
import threading
import time
from contextlib import suppress
from pathlib import Path

import click

from pclprint.cli.common import printing_options
from pclprint.cli.devices import DeviceCommand
from pclprint.errors import DeviceError, OptionError, ignore, printable
from pclprint.formats.inputs import job_name
from pclprint.job import convert as jobs
from pclprint.options import JobOptions
from pclprint.pcl.prepared import PreparedJob
from pclprint.profiles import load_profile
from pclprint.terminal import progress_line, warn
from pclprint.transport import Condition, Event, Outcome, PagesArrived, PagesConfirmed, Result, deliver, parse_uri
from pclprint.transport.conditions import in_words
from pclprint.transport.interruption import cancel_on

BUSY_SECONDS = 10.0
RETRY_SECONDS = 1.0

device_option = click.option(
    "-d",
    "--device",
    default="virtual:",
    envvar="PCLPRINT_DEVICE",
    metavar="DEVICE",
    help="A URI, such as `pclprint devices` lists. By default $PCLPRINT_DEVICE, or virtual:printed.",
)


@click.command("print", cls=DeviceCommand)
@click.argument("files", nargs=-1, required=True, type=click.Path(allow_dash=True, readable=False), metavar="FILE...")
@device_option
@click.option(
    "--wait",
    type=click.FloatRange(0),
    metavar="SECONDS",
    help=f"Keep trying a printer that is busy or absent; inf is for ever. By default a busy one gets {BUSY_SECONDS:g}.",
)
@click.option("--skip", type=click.IntRange(0), default=0, metavar="N", help="Resume a job: leave out N pages.")
@printing_options
def print_command(files: tuple[str, ...], device: str, wait: float | None, skip: int, options: JobOptions) -> None:
    """Print music straight to a printer, as one job, without the daemon.

    FILE may be a folder of numbered pages or parts, a finished PCL job, or - for standard input.
    """
    parse_uri(device)
    if skip % 2 and jobs.for_printer(options, ignore).duplex:
        raise OptionError("--skip must be even for a two-sided job, or fronts and backs would change places")
    name = job_name(files)
    with tempfile.TemporaryDirectory(prefix="pclprint-") as folder:
        with progress_line() as progress:
            target = Path(folder, "job.pcl")
            job = jobs.prepare(
                files, options, target, name=name, warn=warn, skip=skip, allow_pcl=True, progress=progress
            )
        if not job.page_ends and not job.ready_made:
            raise OptionError(f"--skip {skip} leaves no page to print")
        send(job, device, options, wait=wait, skipped=skip)


def send(job: PreparedJob, device: str, options: JobOptions, *, wait: float | None = None, skipped: int = 0) -> None:
    """Deliver a job as a command should: with progress, Ctrl-C, and a `DeviceError` unless it was delivered."""
    name = printable(job.name)
    with (
        cancel_on("SIGINT", "SIGTERM", "SIGHUP") as cancel,
        _Display(name, len(job.page_ends)) as display,
    ):
        outcome = _deliver_patiently(job, device, options, wait, cancel, display)
    for problem in outcome.problems:
        warn(problem)
    where = f" in {printable(str(outcome.folder))}" if outcome.folder else ""
    if not outcome.delivered:
        raise DeviceError(f"{name}: {printable(str(outcome))}{_advice(outcome, skipped)}")
    click.echo(f"{name}: {outcome}{where}", err=True)


def _deliver_patiently(
    job: PreparedJob, device: str, options: JobOptions, wait: float | None, cancel: threading.Event, display: "_Display"
) -> Outcome:
    profile, began, said = load_profile(options.profile), time.monotonic(), ""
    while True:
        outcome = deliver(job, device, cancel=cancel, on_event=display.show, profile=profile)
        patience = (BUSY_SECONDS if outcome.busy else 0) if wait is None else wait
        if outcome.result is not Result.NOT_STARTED or outcome.cancelled or not time.monotonic() < began + patience:
            return outcome
        if outcome.reason != said:
            said = outcome.reason
            display.say(f"waiting: {printable(said)}")
        again = min(time.monotonic() + RETRY_SECONDS, began + patience)
        while time.monotonic() < again and not cancel.is_set():
            time.sleep(0.05)  # not Event.wait, whose lock the signal handler needs


def _advice(outcome: Outcome, skipped: int) -> str:
    if outcome.busy and not outcome.cancelled:
        return ". To keep trying for longer, add --wait SECONDS"
    if outcome.result is not Result.FAILED or not outcome.pages:
        return ""
    if (done := outcome.resume_at()) == outcome.pages:
        return ""
    if done is None:
        before = f" (counting the {skipped} skipped)" if skipped else ""
        before += ", two for each sheet" if outcome.duplex else ""
        return f". To print the rest, add --skip N, N being the pages that have come out whole{before}"
    return f". To print the rest, add --skip {skipped + done}" if skipped + done else ""


class _Display:
    """Conditions get a line each. On a terminal there is also a line of progress, rewritten in place."""

    def __init__(self, name: str, pages: int) -> None:
        self._name, self._of = name, f" of {pages}" if pages else ""
        self._confirmed = self._arrived = 0
        self._terminal = sys.stderr.isatty()

    def __enter__(self) -> "_Display":
        self._rewrite("connecting")
        return self

    def __exit__(self, *exception: object) -> None:
        self._rewrite("")

    def show(self, event: Event) -> None:
        match event:
            case PagesConfirmed(pages):
                self._confirmed = pages
            case PagesArrived(pages):
                self._arrived = pages
            case Condition(name, True, detail):
                self.say(f"printer: {in_words(name, detail)} ({name})")
        if self._confirmed:
            self._rewrite(f"page {self._confirmed}{self._of} printed")
        else:
            self._rewrite(f"page {self._arrived}{self._of} sent" if self._arrived else "sending")

    def say(self, line: str) -> None:
        self._rewrite("")
        self._write(f"{self._name}: {line}\n")

    def _rewrite(self, text: str) -> None:
        if self._terminal:
            self._write(f"\r\x1b[K{self._name[:40]}: {text}" if text else "\r\x1b[K")

    def _write(self, text: str) -> None:
        with suppress(OSError):  # a terminal that has gone must not stop the job from being ended properly
            sys.stderr.write(text)
            sys.stderr.flush()
