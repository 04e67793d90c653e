"""The options of one job, checked once, wherever they came from."""

import re
from dataclasses import dataclass

from pclprint import limits
from pclprint.errors import OptionError
from pclprint.media import MEDIA

SIDES = ("one-sided", "two-sided-long-edge", "two-sided-short-edge")
TRAYS = ("auto", "main", "manual", "lower", "large-capacity")
OFFSET_LIMIT = 600

_RANGE = re.compile(r"(\d{1,9})|(\d{0,9})-(\d{0,9})", re.ASCII)


@dataclass(frozen=True, kw_only=True)
class JobOptions:
    """How to print. Every value is a plain number or string, so that options can be stored as JSON or TOML."""

    copies: int = 1
    """Collated."""
    pages: str = ""
    """Such as `1-3,7,10-`. Empty means all. Pages print in the document's order."""
    media: str = "letter"
    sides: str = "one-sided"
    tray: str = "auto"
    profile: str = "pcl5"
    notesize: int | None = None
    """Dots between staff lines. None lets the file or the typesetter choose."""
    offset_x: int = 0
    """Dots to move everything right, to correct a printer's registration."""
    offset_y: int = 0
    group: str = "score"
    """Which of a MuseData work's groups of parts to print."""
    part: str = ""
    """One MuseData part, by number or name. Empty means the whole group."""

    def __post_init__(self) -> None:
        _check_number("copies", self.copies, range(1, limits.COPIES + 1))
        if self.notesize is not None:
            _check_number("notesize", self.notesize, limits.NOTESIZES)
        for name in ("offset_x", "offset_y"):
            _check_number(name, getattr(self, name), range(-OFFSET_LIMIT, OFFSET_LIMIT + 1))
        for name in ("pages", "media", "sides", "tray", "profile", "group", "part"):
            if not isinstance(getattr(self, name), str):
                raise OptionError(f"{name} must be text, not {getattr(self, name)!r}")
        for name, choices in (("media", tuple(MEDIA)), ("sides", SIDES), ("tray", TRAYS)):
            if getattr(self, name) not in choices:
                raise OptionError(f"{name} must be one of {', '.join(choices)}, not {getattr(self, name)!r}")
        self.page_ranges()

    @property
    def duplex(self) -> bool:
        return self.sides != "one-sided"

    def page_ranges(self) -> list[range]:
        """The chosen page numbers, counted from 1."""
        if not self.pages:
            return [range(1, limits.PAGES + 1)]
        return [_page_range(text.replace(" ", "")) for text in self.pages.split(",")]


def _check_number(name: str, value: object, allowed: range) -> None:
    if type(value) is not int or value not in allowed:
        raise OptionError(f"{name} must be a whole number from {allowed[0]} to {allowed[-1]}, not {value!r}")


def _page_range(text: str) -> range:
    found = _RANGE.fullmatch(text)
    if found and text != "-":
        only, first, last = found.groups()
        pages = range(int(only or first or 1), int(only or last or limits.PAGES) + 1)
        if pages and pages[0] >= 1:
            return pages
    raise OptionError(f"pages must be rising ranges counted from 1, such as 1-3,7,10-; {text!r} is not")
