"""pclprint emulate"""

import signal
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

import click

_FAULTS = {
    "paper-out": "Run out of paper at page N.",
    "jam": "Jam at page N.",
    "door-open": "Stop at page N with a door open.",
    "offline": "Go offline at page N.",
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
@click.option("--profile", default="pcl5", metavar="NAME", help="The printer to be; pcl5 by default.")
@click.option("--slow", type=_SECONDS, default=0, metavar="SECONDS", help="Take this long over each page.")
@click.option(
    "--buffer", type=click.IntRange(1), metavar="BYTES", help="How much to take in before stopping the sender."
)
@click.option("--mute", is_flag=True, help="Never answer.")
@click.option("--hasty", is_flag=True, help="Close a connection as soon as the client closes its half.")
@_fault_options
@click.option("--clear-after", type=_SECONDS, metavar="SECONDS", help="Clear each fault after this long.")
def emulate(out: Path, listen: str | None, pty: bool, slow: float, clear_after: float | None, **others: Any) -> None:
    """Be a PCL printer, and write each job's pages as PNG and PDF.

    The device URI to print to is the first line of standard output. Pages are counted from 1 over all jobs, and a
    fault at page N comes before that page is out. SIGUSR1 clears a fault; SIGINT or SIGTERM switches off.
    """
    from pclprint.virtual.emulator import Emulator

    if (listen is None) != pty:
        raise click.UsageError("give either --listen HOST:PORT or --pty")
    faults = [(fault, page) for fault in _FAULTS for page in others.pop(f"{fault.replace('-', '_')}_at")]
    host, port = ("", 0) if listen is None else _host_and_port(listen)
    emulator = Emulator(out, host=host, port=port, pty=pty, page_seconds=slow, log=_log, **others)
    for fault, page in faults:
        emulator.fail(fault, page, clear_after=clear_after)
    signals: list[int] = []
    for number in (signal.SIGINT, signal.SIGTERM, signal.SIGUSR1):
        signal.signal(number, lambda number, frame: signals.append(number))
    with emulator:
        click.echo(emulator.uri)
        while True:
            emulator.check()
            if not signals:
                time.sleep(0.1)
            elif signals.pop(0) == signal.SIGUSR1:
                emulator.clear()
            else:
                return


def _log(line: str) -> None:
    click.echo(line, err=True)


def _host_and_port(text: str) -> tuple[str, int]:
    host, _, port = text.rpartition(":")
    if not (port.isascii() and port.isdigit() and len(port) <= 5 and int(port) <= 65535):
        raise click.BadParameter("write HOST:PORT, such as 127.0.0.1:9100", param_hint="--listen")
    return host.strip("[]") or "127.0.0.1", int(port)
