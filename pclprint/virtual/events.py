"""What comes out of the virtual printer."""

from __future__ import annotations

from enum import StrEnum
from typing import TYPE_CHECKING, NamedTuple

from pclprint.errors import PclprintError, printable

if TYPE_CHECKING:
    from collections.abc import Sequence

    from PIL.Image import Image

    from pclprint.sheet import Word
    from pclprint.virtual.bitmap import Bitmap


class Marks(NamedTuple):
    """All the ink of a page that has only black characters and rules."""

    stamps: list[tuple[int, int, Bitmap]]
    rules: list[tuple[int, int, int, int]]
    """Left, top, width and height."""

    def __eq__(self, other: object) -> bool:
        """They only explain a page's dots, so they take no part in comparing pages."""
        return isinstance(other, Marks)


class PrintedPage(NamedTuple):
    """One side of a sheet as it lies in the tray, so that landscape text reads upwards."""

    number: int
    width: int
    height: int
    dots: bytes
    """Rows from the top, each in whole bytes with the leftmost dot highest. A set bit is white, as in a PNG."""
    paper: str = "letter"
    orientation: str = "portrait"
    sides: str = "one-sided"
    tray: str = "auto"
    copies: int = 1
    """How many of this page the printer was asked for. They come out one after another, each with its own number."""
    resolution: int = 300
    back: bool = False
    """Whether it is the back of its sheet. A side that a job passes over does not come out."""
    words: Sequence[Word] = ()
    """Its text, in dots on the page turned upright."""
    marks: Marks | None = None

    @property
    def image(self) -> Image:
        """A new Pillow image of mode `1`. The writers in `output` are quicker given the page itself."""
        from PIL import Image

        image = Image.frombytes("1", (self.width, self.height), self.dots)
        image.info["dpi"] = (self.resolution, self.resolution)
        return image

    def __repr__(self) -> str:
        return f"<PrintedPage {self.number}: {self.paper}, {self.orientation}, {self.sides}, tray {self.tray}>"


class PjlLine(NamedTuple):
    """A line that starts `@PJL`, without its line end, decoded as Latin-1."""

    text: str
    offset: int


class LanguageExit(NamedTuple):
    """The universal exit sequence. Any page that it pushed out comes before it."""

    offset: int


class FaultCode(StrEnum):
    """The kinds of fault. Programs branch on these, which are stable, and never on a message's wording."""

    BAD_FONT = "bad-font"
    BAD_VALUE = "bad-value"
    BEYOND_PROFILE = "beyond-profile"
    CLIPPED = "clipped"
    CURSOR_CLAMPED = "cursor-clamped"
    FONT_IN_USE = "font-in-use"
    MALFORMED = "malformed"
    MISSING_CHARACTER = "missing-character"
    MISSING_FONT = "missing-font"
    MISSING_MACRO = "missing-macro"
    MISSING_PATTERN = "missing-pattern"
    OTHER_LANGUAGE = "other-language"
    PJL = "pjl"
    UNFINISHED = "unfinished"
    UNPRINTABLE = "unprintable"
    UNSUPPORTED = "unsupported"


class Fault(NamedTuple):
    """Something that would make the paper differ from what the job asks for, or from the virtual printer's page."""

    message: str
    offset: int
    page: int
    code: FaultCode = FaultCode.UNSUPPORTED

    def __str__(self) -> str:
        return printable(f"page {self.page}, byte {self.offset}: {self.message} [{self.code}]")


Event = PrintedPage | PjlLine | LanguageExit | Fault


class PclError(PclprintError):
    """A job would not print properly on a real printer. `faults` says why."""

    def __init__(self, faults: list[Fault]) -> None:
        super().__init__(faults)
        self.faults = faults

    def __str__(self) -> str:
        return "\n  ".join(["a printer would not print this job properly:", *map(str, self.faults)])
