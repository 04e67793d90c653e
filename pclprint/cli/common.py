"""What several commands share: the job options, and warnings on standard error."""

from collections.abc import Callable
from dataclasses import fields
from functools import wraps
from typing import Any

import click

from pclprint.errors import Problem
from pclprint.media import MEDIA
from pclprint.options import SIDES, TRAYS, JobOptions

_JOB_OPTIONS = (
    click.option("--copies", type=int, metavar="N", help="Collated copies."),
    click.option("--pages", metavar="RANGES", help="Pages to print, such as 1-3,7."),
    click.option("--media", type=click.Choice(list(MEDIA), case_sensitive=False), help="Paper; letter by default."),
    click.option("--sides", type=click.Choice(SIDES), help="Duplex."),
    click.option("--tray", type=click.Choice(TRAYS), help="Paper source."),
    click.option("--profile", metavar="NAME", help="pcl5 (the default), laserjet3, laserjet2, raster, or your own."),
    click.option("--notesize", type=int, metavar="N", help="Dots between staff lines, at 300 to the inch."),
    click.option("--offset-x", type=int, metavar="DOTS", help="Move everything right; see testpage."),
    click.option("--offset-y", type=int, metavar="DOTS", help="Move everything down."),
    click.option("--group", metavar="NAME", help="MuseData: the group of parts; score by default."),
    click.option("--part", metavar="PART", help="MuseData: one part, by number or name."),
)


def job_options(command: Callable[..., None]) -> Callable[..., None]:
    """Give a command the job options, which it receives as one argument, `options`."""

    @wraps(command)
    def with_options(**arguments: Any) -> None:
        given = {field.name: arguments.pop(field.name) for field in fields(JobOptions)}
        command(options=JobOptions(**{name: value for name, value in given.items() if value is not None}), **arguments)

    decorated: Callable[..., None] = with_options
    for option in reversed(_JOB_OPTIONS):
        decorated = option(decorated)
    return decorated


def warn(problem: Problem) -> None:
    click.echo(problem.as_warning(), err=True)
