"""What a command says on standard error: warnings, progress, and why it failed."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from pclprint.errors import OptionError, PclprintError, Problem, printable

_PROGRESS_COLUMNS = 70


def warn(problem: Problem) -> None:
    _rewrite("")
    _write(f"{problem.as_warning()}\n")


@contextmanager
def progress_line() -> Iterator[Callable[[str], None]]:
    """On a terminal, a line that says what is being made. It is wiped at the end."""
    try:
        yield _rewrite
    finally:
        _rewrite("")


@contextmanager
def exit_on_failure() -> Iterator[None]:
    try:
        yield
    except PclprintError as error:
        _write(f"pclprint: {error}\n")
        sys.exit(2 if isinstance(error, OptionError) else 1)
    except BrokenPipeError:
        raise  # Click ends quietly, as a program in a pipeline should
    except OSError as error:
        place = f"{error.filename}: " if error.filename else ""
        _write(f"pclprint: {place}{error.strerror or error}\n")
        sys.exit(1)


def _rewrite(text: str) -> None:
    if sys.stderr and sys.stderr.isatty():
        _write(f"\r\x1b[K{printable(text)[-_PROGRESS_COLUMNS:]}")


def _write(text: str) -> None:
    if sys.stderr:  # None if it was closed
        sys.stderr.write(text)
        sys.stderr.flush()
