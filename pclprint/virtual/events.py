"""What comes out of the virtual printer."""

from __future__ import annotations

from typing import TYPE_CHECKING, NamedTuple

from pclprint.errors import PclprintError, printable
from pclprint.options.paper import DOTS_PER_INCH

if TYPE_CHECKING:
    from PIL.Image import Image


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

    @property
    def image(self) -> Image:
        """A new Pillow image of mode `1`. The writers in `output` are quicker given the page itself."""
        from PIL import Image

        image = Image.frombytes("1", (self.width, self.height), self.dots)
        image.info["dpi"] = (DOTS_PER_INCH, DOTS_PER_INCH)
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


class Fault(NamedTuple):
    """Something that a real printer would drop, misplace or refuse."""

    message: str
    offset: int
    page: int

    def __str__(self) -> str:
        return printable(f"page {self.page}, byte {self.offset}: {self.message}")


Event = PrintedPage | PjlLine | LanguageExit | Fault


class PclError(PclprintError):
    """A job would not print properly on a real printer. `faults` says why."""

    def __init__(self, faults: list[Fault]) -> None:
        super().__init__(faults)
        self.faults = faults

    def __str__(self) -> str:
        return "\n  ".join(["a printer would not print this job properly:", *map(str, self.faults)])
