"""pclprint emulate"""

import json
import signal
import time
from collections.abc import Callable, Iterable
from itertools import takewhile
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

if TYPE_CHECKING:
    from pclprint.virtual.emulator import EmulatedJob

_FAULTS = {
    "paper-out": "Run out of paper at page N.",
    "jam": "Jam at page N.",
    "door-open": "Stop at page N with a door open.",
    "offline": "Go offline at page N.",
    "bin-full": "Stop at page N with the output bin full.",
    "toner-out": "Run out of toner at page N.",
    "unknown-stop": "Go offline at page N, with a status code that no manual lists.",
    "drop": "Drop the link at page N, and lose all that is not printed.",
    "cut": "Drop the link at page N, but print all that has arrived.",
    "cancel-key": "Cancel the job at page N, as from the panel.",
}
_SECONDS = click.FloatRange(0, 86400)


def _fault_options(command: Callable[..., None]) -> Callable[..., None]:
    for fault, text in reversed(_FAULTS.items()):
        command = click.option(f"--{fault}-at", type=click.IntRange(1), multiple=True, metavar="N", help=text)(command)
    return command


@click.command()
@click.option(
    "--out", required=True, type=click.Path(file_okay=False, path_type=Path), help="Where each job's folder goes."
)
@click.option("--listen", metavar="HOST:PORT", help="A TCP port; port 0 takes any free one.")
@click.option("--pty", is_flag=True, help="A pseudo-terminal, paced with XON/XOFF.")
@click.option("--protocol", default="raw", metavar="[raw|lpd|ipp]", help="What the TCP port speaks; raw by default.")
@click.option("--allow", multiple=True, metavar="CODE[,CODE...]", help="Faults that are not to count as problems.")
@click.option("--profile", default="pcl5", metavar="NAME", help="The printer to be; pcl5 by default.")
@click.option("--resolution", type=int, default=300, metavar="[300|600]", help="Of the pages; 300 by default.")
@click.option(
    "--record",
    type=click.Path(file_okay=False, path_type=Path),
    metavar="DIR",
    help="Keep each job's bytes here as N.pcl, and list the jobs with their faults in jobs.jsonl.",
)
@click.option("--slow", type=_SECONDS, default=0, metavar="SECONDS", help="Take this long over each page.")
@click.option(
    "--buffer", type=click.IntRange(1), metavar="BYTES", help="How much to take in before stopping the sender."
)
@click.option("--mute", is_flag=True, help="Never answer.")
@click.option("--hasty", is_flag=True, help="Close a connection as soon as the client closes its half.")
@click.option("--stays-open", is_flag=True, help="Never close a connection.")
@click.option(
    "--sleep",
    "sleep_seconds",
    type=_SECONDS,
    default=0,
    metavar="SECONDS",
    help="Read nothing for this long after accepting a connection.",
)
@click.option("--counter/--no-counter", default=True, help="Whether to have a page counter.")
@click.option("--model", default="pclprint emulator", metavar="NAME", help="What it says it is.")
@click.option(
    "--language", "languages", multiple=True, default=["PCL"], metavar="NAME", help="One that it says it speaks."
)
@click.option("--idle-code", type=int, default=10001, metavar="CODE", help="Its PJL status when idle, such as 10401.")
@click.option("--echoes-job-name", is_flag=True, help="Report a job's end under the name of JOB, not of EOJ.")
@click.option("--counts-sheets", is_flag=True, help="Count a two-sided sheet as one page.")
@click.option("--skips-blank-pages", is_flag=True, help="Neither print nor count a page without ink.")
@click.option("--ignores-xoff", is_flag=True, help="Be a serial adapter that leaves XOFF to the sender's program.")
@click.option(
    "--line-termination", type=int, default=0, metavar="0-3", help="Panel: 1 is CR=CR+LF, 2 LF=CR+LF, 3 both."
)
@click.option("--wrap", is_flag=True, help="Panel: wrap lines.")
@click.option("--left-margin", type=int, default=0, metavar="COLUMNS", help="Panel: a left margin.")
@click.option("--wide-a4", is_flag=True, help="Panel: wide A4.")
@_fault_options
@click.option("--clear-after", type=_SECONDS, metavar="SECONDS", help="Clear each fault after this long.")
def emulate(
    out: Path, listen: str | None, pty: bool, slow: float, clear_after: float | None, record: Path | None, **others: Any
) -> None:
    """Be a PCL printer, and write each job's pages as PNG and PDF.

    The device URI to print to is the first line of standard output. Pages are counted from 1 over all jobs, and a
    fault at page N comes before that page is out. SIGUSR1 clears a fault; SIGINT or SIGTERM switches off.
    """
    from pclprint.virtual.emulator import Emulator

    if (listen is None) != pty:
        raise click.UsageError("give either --listen HOST:PORT or --pty")
    faults = [(fault, page) for fault in _FAULTS for page in others.pop(f"{fault.replace('-', '_')}_at")]
    host, port = ("", 0) if listen is None else _host_and_port(listen)
    others["allow"] = [code for codes in others["allow"] for code in codes.split(",")]
    emulator = Emulator(out, host=host, port=port, pty=pty, page_seconds=slow, log=_log, **others)
    for fault, page in faults:
        emulator.fail(fault, page, clear_after=clear_after)
    signals: list[int] = []
    clearing = getattr(signal, "SIGUSR1", None)
    for number in filter(None, (signal.SIGINT, signal.SIGTERM, clearing)):
        signal.signal(number, lambda number, frame: signals.append(number))
    records = _Records(record)
    with emulator:
        click.echo(emulator.uri)
        while True:
            emulator.check()
            if not signals:
                finished = list(takewhile(lambda job: job.finished, emulator.jobs[records.count :]))
                time.sleep(0.1)  # what follows a job's EOJ may still be on its way
                records.add(finished)
            elif signals.pop(0) == clearing:
                emulator.clear()
            else:
                break
    records.add(emulator.jobs[records.count :])


class _Records:
    """Numbers go on from those already in the folder."""

    def __init__(self, folder: Path | None) -> None:
        self._folder, self.count, self._earlier = folder, 0, 0
        if folder:
            folder.mkdir(parents=True, exist_ok=True)
            self._earlier = max((int(path.stem) for path in folder.glob("*.pcl") if path.stem.isdecimal()), default=0)

    def add(self, jobs: Iterable["EmulatedJob"]) -> None:
        for job in jobs:
            self.count += 1
            raw, job.raw = job.raw, b""  # or memory would grow for as long as it runs
            if self._folder:
                number = self._earlier + self.count
                (path := self._folder / f"{number:04}.pcl").write_bytes(raw)
                entry = {
                    "number": number,
                    "name": job.name,
                    "raw": str(path),
                    "pages": [str(page) for page in job.pages],
                    "cut_short": job.cut_short or not job.finished,
                    "problems": job.problems,
                    "faults": [fault._asdict() for fault in job.faults],
                }
                with (self._folder / "jobs.jsonl").open("a", encoding="ascii") as listing:
                    listing.write(json.dumps(entry) + "\n")


def _log(line: str) -> None:
    click.echo(line, err=True)


def _host_and_port(text: str) -> tuple[str, int]:
    host, _, port = text.rpartition(":")
    if not (port.isascii() and port.isdigit() and len(port) <= 5 and int(port) <= 65535):
        raise click.BadParameter("write HOST:PORT, such as 127.0.0.1:9100", param_hint="--listen")
    return host.strip("[]") or "127.0.0.1", int(port)
