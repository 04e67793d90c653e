"""The job options as flags, which several commands share."""

from collections.abc import Callable
from functools import partial, wraps
from typing import Any

import click

from pclprint.errors import OptionError
from pclprint.options import OPTIONS, JobOptions, Option

Command = Callable[..., None]


def _parsed(option: Option, context: click.Context, parameter: click.Parameter, text: str | None) -> Any:
    """A job option's value, read as every other surface reads it."""
    try:
        return None if text is None else option.parse(text)
    except OptionError as error:
        raise click.BadParameter(str(error)) from None


def _completions(option: Option, context: click.Context, parameter: click.Parameter, start: str) -> list[str]:
    return [text for text in map(str, option.choices) if text.startswith(start)]


def _flag(option: Option) -> Callable[[Command], Command]:
    if option.type is bool:
        return click.option(f"--{option.flag}/--no-{option.flag}", default=None, help=option.help)
    listed = f"[{'|'.join(map(str, option.choices))}]" if option.choices and not option.bounds else ""
    metavar = option.metavar or listed or ("N" if option.type is int else "TEXT")
    reading: dict[str, Any] = {"callback": partial(_parsed, option), "shell_complete": partial(_completions, option)}
    return click.option(f"--{option.flag}", metavar=metavar, help=option.help, **reading)


def job_options(command: Command, *, local_paper: bool = False) -> Command:
    """Give a command the job options, which it receives as one argument, `options`."""

    @wraps(command)
    def with_options(**arguments: Any) -> None:
        given = {name: value for name in OPTIONS if (value := arguments.pop(name)) is not None}
        if local_paper and "media" not in given:
            from pclprint.options.local import local_media

            given["media"] = local_media()
        command(options=JobOptions(**given), **arguments)

    decorated: Command = with_options
    for option in reversed(OPTIONS.values()):
        decorated = _flag(option)(decorated)
    return decorated


printing_options = partial(job_options, local_paper=True)
"""The same for a command that prints, where the paper is the machine's unless it is named."""
