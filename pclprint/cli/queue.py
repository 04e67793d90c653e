"""The commands that list and control jobs. They work on the spool itself, so they need no daemon and no printer."""

import json
import os
import sys
import time
from collections.abc import Callable, Sequence
from dataclasses import replace
from datetime import datetime
from pathlib import Path
from typing import TypeVar

import click

from pclprint.errors import OptionError, printable
from pclprint.spool.config import Config
from pclprint.spool.errors import NoSuchJobError, SpoolError, StateError
from pclprint.spool.folders import Folders
from pclprint.spool.holds import PERIODS, hold_end
from pclprint.spool.queue import Queue
from pclprint.spool.records import PRIORITIES, USUAL_PRIORITY, Job
from pclprint.spool.states import UNFINISHED, State

Command = TypeVar("Command", bound=Callable[..., None])

_job_ids = click.argument("ids", metavar="ID...", type=int, nargs=-1, required=True)
_printer = click.argument("printer", required=False)
_reason = click.option("--reason", "-r", default="", metavar="TEXT", help="Why, for everybody to see.")


def spool_options(command: Command) -> Command:
    spool = click.option(
        "--spool",
        type=click.Path(path_type=Path, file_okay=False),
        metavar="DIR",
        help="The spool; the configuration's, or ./spool.",
    )
    config = click.option(
        "--config", "config_file", type=click.Path(path_type=Path), metavar="FILE", help="The configuration file."
    )
    return spool(config(command))


def find_config(spool: Path | None, file: Path | None) -> Config | None:
    """A spool that is named stands by itself: the machine's usual configuration is not about it."""
    if spool and not file:
        return None
    from pclprint.spool.configfile import read_config, usual_file

    file = file or usual_file()
    if file is None:
        return None
    config = read_config(file)
    return replace(config, spool=spool) if spool else config


def _open(spool: Path | None, config_file: Path | None) -> Queue:
    config = find_config(spool, config_file)
    folders = Folders(config.spool if config else spool or Config.spool)
    if not folders.root.is_dir():
        raise SpoolError(f"there is no spool at {folders.root}; name it with --spool or --config")
    if os.geteuid() == 0 and folders.state.is_dir() and (owner := folders.state.stat()).st_uid != 0:
        # Files made by root would be of no use to the daemon, and root should not follow links that it could plant.
        os.setgroups([])
        os.setgid(owner.st_gid)
        os.setuid(owner.st_uid)
    if os.access(folders.state, os.F_OK):
        os.umask(~folders.state.stat().st_mode & 0o777)  # whoever may use the spool may use what is put in it
    return Queue(config or folders.root)


@click.command()
@spool_options
@click.option("--all", "-a", "everything", is_flag=True, help="Finished jobs too.")
@click.option("--json", "as_json", is_flag=True, help="A JSON list, for scripts.")
def jobs(spool: Path | None, config_file: Path | None, everything: bool, as_json: bool) -> None:
    """List the jobs in the queue."""
    with _open(spool, config_file) as queue:
        found = queue.jobs(tuple(State) if everything else UNFINISHED)
        printers = queue.printers()
    if as_json:
        click.echo(json.dumps([job.as_json() for job in found], indent=2))
        return
    for printer in printers:
        why = f" ({printable(printer.message)})" * bool(printer.message)
        if printer.paused:
            click.echo(f"Printer {printer.name} is paused{why}; `pclprint resume` starts it again.", err=True)
        if not printer.accepting:
            click.echo(f"Printer {printer.name} rejects new jobs{why}; `pclprint accept` ends that.", err=True)
    if found:
        click.echo(_table(found))
    else:
        click.echo("No jobs." if everything else "No unfinished jobs; --all lists the finished ones.", err=True)


def _table(found: Sequence[Job]) -> str:
    """Plain columns, a job to a line, so that grep and awk can be used on it."""
    rows = [("ID", "STATE", "PAGES", "PRINTER", "USER", "SUBMITTED", "NAME"), *map(_row, found)]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)][:-1]
    return "\n".join("  ".join([*map(str.ljust, row, widths), row[-1]]) for row in rows)


def _row(job: Job) -> tuple[str, ...]:
    notes = [job.progress or job.reason or "waiting for its documents" * job.receiving]
    if job.priority != USUAL_PRIORITY:
        notes.append(f"priority {job.priority}")
    if job.warnings:
        notes.append(f"warning: {job.warnings[0]}" + f", and {len(job.warnings) - 1} more" * (len(job.warnings) > 1))
    note = "; ".join(filter(None, notes))
    pages = f"{job.pages_done}/{job.pages}" if job.pages else "-"
    submitted = datetime.fromtimestamp(job.created).strftime("%Y-%m-%d %H:%M")
    name = f"{job.name}  ({note})" if note else job.name
    return str(job.id), job.state, pages, job.printer, printable(job.user) or "-", submitted, printable(name)


def _each(ids: Sequence[int], action: Callable[[int], str]) -> None:
    """One wrong id does not keep the others from being done."""
    failed = False
    for job_id in ids:
        try:
            click.echo(printable(action(job_id)))
        except (NoSuchJobError, StateError) as error:
            click.echo(f"pclprint: {printable(str(error))}", err=True)
            failed = True
    if failed:
        sys.exit(1)


def _said(job: Job, words: str) -> str:
    return f"job {job.id} ({job.name}) {words}"


def _tell_of(changed: Sequence[Job], words: str) -> None:
    for job in changed:
        click.echo(printable(_said(job, words)))
    if not changed:
        click.echo("No such unfinished jobs.", err=True)


@click.command()
@click.argument("ids", metavar="[ID]...", type=int, nargs=-1)
@click.option("--all", "-a", "everything", is_flag=True, help="Every unfinished job.")
@click.option("--user", "-u", metavar="NAME", help="Every unfinished job of this user.")
@click.option("--printer", "-p", metavar="NAME", help="Every unfinished job of this printer.")
@spool_options
def cancel(
    ids: Sequence[int],
    everything: bool,
    user: str | None,
    printer: str | None,
    spool: Path | None,
    config_file: Path | None,
) -> None:
    """Cancel a job, even one that is printing."""
    if bool(ids) == (everything or user is not None or printer is not None):
        raise OptionError("name the jobs to cancel either by their IDs, or with --all, --user or --printer")
    with _open(spool, config_file) as queue:
        if ids:
            _each(ids, lambda job_id: _said(queue.cancel(job_id), "canceled"))
        else:
            _tell_of(queue.cancel_all(queue.unfinished(printer, user)), "canceled")


@click.command()
@_job_ids
@click.option("--until", metavar="TIME", help=f"Release it at 18:30, at 2030-05-01T08:00, or at {', '.join(PERIODS)}.")
@spool_options
def hold(ids: Sequence[int], until: str | None, spool: Path | None, config_file: Path | None) -> None:
    """Keep a job from printing until it is released."""
    end = None if until is None else hold_end(until, time.time())
    with _open(spool, config_file) as queue:
        _each(ids, lambda job_id: _said(job := queue.hold(job_id, end), job.reason if end else "held"))


@click.command()
@click.argument("sources", metavar="ID|FROM...", nargs=-1, required=True)
@click.argument("printer")
@spool_options
def move(sources: Sequence[str], printer: str, spool: Path | None, config_file: Path | None) -> None:
    """Give jobs, or all those of the printer FROM, to another printer."""
    with _open(spool, config_file) as queue:
        words = f"moved to {queue.roster.find(printer).name}"
        ids = [int(source) for source in sources if source.isdecimal()]
        for source in (source for source in sources if not source.isdecimal()):
            _tell_of(queue.move_all(source, printer), words)
            ids += [job.id for job in queue.unfinished(source) if job.sending]  # to say why it stays
        _each(ids, lambda job_id: _said(queue.move(job_id, printer), words))


@click.command()
@_job_ids
@click.argument("level", type=click.IntRange(PRIORITIES[0], PRIORITIES[-1]))
@spool_options
def priority(ids: Sequence[int], level: int, spool: Path | None, config_file: Path | None) -> None:
    """Set a job's priority, from 1 to 100. A higher one prints sooner, and 50 is usual."""
    with _open(spool, config_file) as queue:
        _each(ids, lambda job_id: _said(queue.set_priority(job_id, level), f"has priority {level}"))


@click.command()
@_job_ids
@click.option("--from-page", type=int, metavar="N", help="For a job that broke off: the first page to print.")
@spool_options
def release(ids: Sequence[int], from_page: int | None, spool: Path | None, config_file: Path | None) -> None:
    """Let a held job print, from the first page that is not known to have come out."""

    def released(job: Job) -> str:
        return _said(job, f"released, from page {job.pages_done + 1}" if job.pages_done else "released")

    with _open(spool, config_file) as queue:
        _each(ids, lambda job_id: released(queue.release(job_id, from_page)))


@click.command()
@_job_ids
@spool_options
def reprint(ids: Sequence[int], spool: Path | None, config_file: Path | None) -> None:
    """Print a finished job again, as a new job."""
    with _open(spool, config_file) as queue:
        _each(ids, lambda job_id: _said(queue.reprint(job_id), f"queued, a reprint of job {job_id}"))


@click.command()
@_printer
@_reason
@spool_options
def pause(printer: str | None, reason: str, spool: Path | None, config_file: Path | None) -> None:
    """Start no more jobs on one printer, or on any. Jobs are still accepted."""
    with _open(spool, config_file) as queue:
        for paused in queue.pause(printer, reason):
            click.echo(f"printer {paused.name} paused")


@click.command()
@_printer
@spool_options
def resume(printer: str | None, spool: Path | None, config_file: Path | None) -> None:
    """Let one paused printer, or all, print again."""
    with _open(spool, config_file) as queue:
        for resumed in queue.resume(printer):
            click.echo(f"printer {resumed.name} resumed")


@click.command()
@_printer
@_reason
@spool_options
def reject(printer: str | None, reason: str, spool: Path | None, config_file: Path | None) -> None:
    """Take no new jobs for one printer, or for any. Those in the queue still print."""
    with _open(spool, config_file) as queue:
        for changed in queue.reject(printer, reason):
            click.echo(f"printer {changed.name} rejects new jobs")


@click.command()
@_printer
@spool_options
def accept(printer: str | None, spool: Path | None, config_file: Path | None) -> None:
    """Let one printer that rejects jobs, or all, take them again."""
    with _open(spool, config_file) as queue:
        for changed in queue.accept(printer):
            click.echo(f"printer {changed.name} accepts jobs")
