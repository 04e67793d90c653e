"""What the drawing modules draw on: a page's marks, and the place of a staff among them."""

from __future__ import annotations

from typing import NamedTuple

from pclprint import limits
from pclprint.errors import Code, LimitError, Problem, Warn
from pclprint.music.codes import STAFF_HEIGHT
from pclprint.music.ifile.records import LOWER_STAFF, LOWER_STAFF_FROM, Page
from pclprint.sheet import BLANK, Rule, Shape, Stamp

ORIGIN_X = 50
ORIGIN_Y = 150
"""Where a page file's (0, 0) is on the paper."""


class Canvas:
    """The marks of one page so far, and the way to complain about the record being drawn."""

    __slots__ = ("_page", "_said", "_warn", "index", "rules", "stamps")

    def __init__(self, page: Page, warn: Warn) -> None:
        self.stamps: list[Stamp] = []
        self.rules: list[Rule] = []
        self.index = 0
        """The place in the page of the record being drawn."""
        self._page = page
        self._warn = warn
        self._said: set[str] = set()

    def stamp(self, x: int, y: int, shape: Shape) -> None:
        if shape is not BLANK:
            self.stamps.append(Stamp(x, y, shape))

    def rule(self, x: int, y: int, width: int, height: int) -> None:
        if width > 0 and height > 0:
            self.rules.append(Rule(x, y, width, height))

    def warn(self, message: str) -> None:
        """Report an oddity, but only the first of its kind on a page."""
        if message not in self._said:
            self._said.add(message)
            self._warn(Problem(Code.NOT_DRAWN, message, self._page.source, self._page.line_of(self.index)))

    def check_extent(self, what: str, *extents: float) -> None:
        """Refuse a mark that is larger than any paper, before memory is spent on it."""
        extent = round(max(map(abs, extents)))
        if extent > limits.SPAN_LENGTH:
            limit = limits.SPAN_LENGTH
            raise self.refusal(f"this {what} extends over {extent} dots, and the limit is {limit}; check its position")

    def refusal(self, message: str) -> LimitError:
        return LimitError(message, self._page.source, self._page.line_of(self.index))


class Anchor(NamedTuple):
    """An object that a span hangs on."""

    x: int
    y: int
    """On the paper."""
    top: int
    """The y of the top line of its staff."""
    kind: str = "N"


class PlacedStaff(NamedTuple):
    """A staff, or both of a grand staff, on the paper. (x, y) is the left end of the top line."""

    canvas: Canvas
    x: int
    y: int
    width: int
    notesize: int
    lower: int = 0
    """The distance to the lower staff of a grand staff, or 0."""
    figure_offset: int = 0
    first: bool = True
    last: bool = True
    """Whether it is the top or the bottom one of its system."""

    @property
    def bottom(self) -> int:
        return self.y + self.lower + STAFF_HEIGHT * self.notesize

    def split(self, y: int) -> tuple[int, int]:
        """A record's y as the paper position of its staff's top line, and the distance below that."""
        return (self.y + self.lower, y - LOWER_STAFF) if y > LOWER_STAFF_FROM else (self.y, y)

    def level(self, y: int) -> int:
        """A record's y on the paper."""
        return self.y + y + (self.lower - LOWER_STAFF if y > LOWER_STAFF_FROM else 0)

    def dots(self, spaces: float) -> int:
        return dots(spaces, self.notesize)


def dots(spaces: float, notesize: int) -> int:
    """A distance in staff spaces as whole dots, halves going down the page."""
    return int((spaces * notesize + 0.5) // 1)
