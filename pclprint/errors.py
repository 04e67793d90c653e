"""What goes wrong: errors, which stop a job, and problems, which only warn."""

import unicodedata
from collections.abc import Callable, Sequence
from enum import StrEnum
from typing import NamedTuple


class Code(StrEnum):
    """The kinds of problem. Programs branch on these, which are stable, and never on a message's wording."""

    REFUSED = "refused"
    SLIP = "slip"
    ENCODING_GUESSED = "encoding-guessed"
    NOT_DRAWN = "not-drawn"
    SUGGESTION_IGNORED = "suggestion-ignored"
    MISSING_CHARACTER = "missing-character"
    OVERLAP = "overlap"
    OFF_PAGE = "off-page"
    CROWDED = "crowded"
    PAGE_TURN = "page-turn"
    VEROVIO = "verovio"
    OPTION_IGNORED = "option-ignored"
    FILE_SKIPPED = "file-skipped"
    PCL_FAULT = "pcl-fault"
    PRINTER = "printer"
    SETUP = "setup"
    MORE = "more"

    @property
    def is_advice(self) -> bool:
        """Nothing is wrong with the file or missing from the page, so `--strict` lets it pass."""
        return self is Code.PAGE_TURN


class Problem(NamedTuple):
    """Something to tell the user about a place in a file. Line 0 means the file as a whole."""

    code: Code
    message: str
    source: str = ""
    line: int = 0

    def __str__(self) -> str:
        place = f"{self.source}:{self.line}" if self.line else self.source
        return printable(f"{place}: {self.message}" if place else self.message)

    def as_warning(self) -> "Problem":
        return self._replace(message=f"warning: {self.message}")


Warn = Callable[[Problem], None]


def ignore(problem: Problem) -> None:
    """The `Warn` of a caller who does not want warnings."""


def printable(text: str) -> str:
    """Spell out control characters, so that a user's text cannot forge a log line or drive a terminal."""
    if text.isprintable():
        return text
    return "".join(char if char.isprintable() else ascii(char)[1:-1] for char in text)


def missing_character(character: str) -> str:
    """The warning for a character that the fonts lack. It is named too, since a terminal may lack it as well."""
    name = f"U+{ord(character):04X} {unicodedata.name(character, '')}".strip()
    lack, category = f'the fonts have no "{character}" ({name})', unicodedata.category(character)
    if category.startswith("C"):  # control and private characters are in no font
        return lack
    is_cjk = unicodedata.east_asian_width(character) in "WFH" and category != "So"
    return f"{lack}; install a font that has it, such as the package fonts-noto-{'cjk' if is_cjk else 'core'}"


class PclprintError(Exception):
    """Base of every error that pclprint raises on purpose. Its text gives the cause and any remedy."""


class PclprintWarning(UserWarning):
    """How the Python API reports a `Problem`."""

    code = ""


class InputError(PclprintError):
    """A file cannot be printed as it stands."""

    def __init__(self, message: str, source: str = "", line: int = 0) -> None:
        super().__init__(message, source, line)
        self.message = message
        self.source = source
        self.line = line
        self.others: list[InputError] = []
        """The file's further faults, where its reader went on after this one."""

    @property
    def problem(self) -> Problem:
        return Problem(Code.REFUSED, self.message, self.source, self.line)

    def __str__(self) -> str:
        return str(self.problem)


def refusal(faults: Sequence[InputError]) -> InputError:
    """The first fault, carrying all the others."""
    first, *others = [fault for it in faults for fault in (it, *it.others)]
    for fault in others:
        fault.others = []
    first.others = others
    return first


class LimitError(InputError):
    """A file is beyond one of the limits in `pclprint.limits`."""


class OptionError(PclprintError):
    """An option, a device URI or a configuration value is wrong."""


class DeviceError(PclprintError):
    """A printer cannot be reached or used."""
