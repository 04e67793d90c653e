"""The commands that list and control jobs. They work on the spool itself, so they need no daemon and no printer."""

import json
import os
import sys
from collections.abc import Callable, Sequence
from dataclasses import replace
from datetime import datetime
from pathlib import Path
from typing import TypeVar

import click

from pclprint.errors import printable
from pclprint.spool.config import Config
from pclprint.spool.errors import NoSuchJobError, SpoolError, StateError
from pclprint.spool.folders import Folders
from pclprint.spool.queue import Queue
from pclprint.spool.records import Job
from pclprint.spool.states import UNFINISHED, State

Command = TypeVar("Command", bound=Callable[..., None])

_job_ids = click.argument("ids", metavar="ID...", type=int, nargs=-1, required=True)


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
        if printer.paused:
            click.echo(f"Printer {printer.name} is paused; `pclprint resume` starts it again.", err=True)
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
    notes = [job.reason or "waiting for its documents" * job.receiving]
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


@click.command()
@_job_ids
@spool_options
def cancel(ids: Sequence[int], spool: Path | None, config_file: Path | None) -> None:
    """Cancel a job, even one that is printing."""
    with _open(spool, config_file) as queue:
        _each(ids, lambda job_id: _said(queue.cancel(job_id), "canceled"))


@click.command()
@_job_ids
@spool_options
def hold(ids: Sequence[int], spool: Path | None, config_file: Path | None) -> None:
    """Keep a job from printing until it is released."""
    with _open(spool, config_file) as queue:
        _each(ids, lambda job_id: _said(queue.hold(job_id), "held"))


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
@click.argument("printer", required=False)
@spool_options
def pause(printer: str | None, spool: Path | None, config_file: Path | None) -> None:
    """Start no more jobs on one printer, or on any. Jobs are still accepted."""
    with _open(spool, config_file) as queue:
        for paused in queue.pause(printer):
            click.echo(f"printer {paused.name} paused")


@click.command()
@click.argument("printer", required=False)
@spool_options
def resume(printer: str | None, spool: Path | None, config_file: Path | None) -> None:
    """Let one paused printer, or all, print again."""
    with _open(spool, config_file) as queue:
        for resumed in queue.resume(printer):
            click.echo(f"printer {resumed.name} resumed")
