"""What the drawing modules draw on: a page's marks, and the place of a staff among them."""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple

from pclprint import limits
from pclprint.errors import Code, LimitError, Problem, Warn
from pclprint.music.codes import STAFF_HEIGHT
from pclprint.music.draw.size import Size, size_of
from pclprint.music.ifile.records import LOWER_STAFF, LOWER_STAFF_FROM, Page, Staff, System
from pclprint.sheet import BLANK, Rule, Shape, Stamp, Word, combine

ORIGIN_X = 50
ORIGIN_Y = 150
"""Where a page file's (0, 0) is on the paper."""

new = tuple.__new__
"""`new(Stamp, (x, y, shape))` takes half the time of `Stamp(x, y, shape)`. It is for what is done for every note."""

SlurOrder = tuple[int, int, int, int, int, float, tuple[int, int, int, int, int, int]]
"""A stock slur in plain numbers, from `slurs.draw_slur` to `slurs.made`."""


class Placement(NamedTuple):
    """How the paper of the records lies on a Sheet: its scale, and where its top left corner goes, in Sheet dots."""

    scale: float = 1
    left: int = 0
    top: int = 0


class Canvas:
    """The marks of one page so far, in Sheet dots, and the way to complain about the record being drawn."""

    __slots__ = ("_page", "_said", "_warn", "index", "left", "rules", "scale", "slurs", "stamps", "top", "words")

    def __init__(self, page: Page, warn: Warn, placement: Placement) -> None:
        self.stamps: list[Stamp] = []
        self.rules: list[Rule] = []
        self.slurs: list[SlurOrder] = []
        self.words: list[Word] = []
        self.scale, self.left, self.top = placement
        self.index = 0
        """The place in the page of the record being drawn."""
        self._page = page
        self._warn = warn
        self._said: set[tuple[str, int]] = set()

    def sheet_x(self, x: float) -> int:
        return int((x * self.scale + 0.5) // 1) + self.left

    def sheet_y(self, y: float) -> int:
        """For what belongs to no staff."""
        return int((y * self.scale + 0.5) // 1) + self.top

    def stamp(self, x: int, y: int, shape: Shape) -> None:
        if shape is not BLANK:
            self.stamps.append(new(Stamp, (x, y, shape)))

    def rule(self, x: int, y: int, width: int, height: int) -> None:
        if width > 0 and height > 0:
            self.rules.append(new(Rule, (x, y, width, height)))

    def add_words(self, x: int, y: int, words: Iterable[Word]) -> None:
        self.words += [Word(x + dx, y + dy, width, em, text) for dx, dy, width, em, text in words]

    def warn(self, message: str, code: Code = Code.NOT_DRAWN) -> None:
        """Report an oddity of the record being drawn. A missing character is reported once a page."""
        line = self._page.line_of(self.index)
        if (said := (message, 0 if code is Code.MISSING_CHARACTER else line)) not in self._said:
            self._said.add(said)
            self._warn(Problem(code, message, self._page.source, line))

    def warn_of_count(self, message: str, code: Code = Code.NOT_DRAWN) -> None:
        """As `warn`, for what a line that could not be read would cause too."""
        if not self._page.after_fault:
            self.warn(message, code)

    def check_extent(self, what: str, *extents: float) -> None:
        """Refuse a mark that is larger than any paper, in record dots, before memory is spent on it."""
        limit = limits.SPAN_LENGTH
        for extent in extents:
            if not -limit <= extent <= limit:
                extent = round(max(map(abs, extents)))
                message = f"this {what} extends over {extent} dots, and the limit is {limit}; check its position"
                raise self.refusal(message)

    def refusal(self, message: str) -> LimitError:
        return LimitError(message, self._page.source, self._page.line_of(self.index))


class Anchor(NamedTuple):
    """An object that a span hangs on, in record dots on the paper."""

    x: int
    y: int
    top: int
    """The y of the top line of its staff."""
    kind: str
    record: int
    """Its place among the records of the page."""


class PlacedStaff:
    """A staff, or both of a grand staff, in record dots on the paper. (x, y) is the left end of the top line."""

    def __init__(self, canvas: Canvas, system: System, index: int, record: Staff, notesize: int) -> None:
        self.canvas = canvas
        self.size: Size = size_of(notesize, canvas.scale)
        self.x = ORIGIN_X + system.x
        self.y = ORIGIN_Y + system.y + record.y
        self.width = system.width
        self.lower = record.lower
        """The distance to the lower staff of a grand staff, or 0."""
        self.figure_offset = record.figure_offset
        self.first = index == 0
        self.last = index >= system.staves - 1
        """Whether it is the top or the bottom one of its system."""
        self.is_scaled = (canvas.scale, canvas.left, canvas.top) != Placement()
        """If not, record dots are Sheet dots."""
        self.sheet_top = canvas.sheet_y(self.y)
        self.sheet_lower = self.size.level(self.lower)
        self.sheet_bottom = self.sheet_top + self.sheet_lower + STAFF_HEIGHT * self.size.space

    def sheet_y(self, y: int) -> int:
        """For what belongs to this staff. It keeps its place among the lines of the nearer of a grand staff's two."""
        if not self.is_scaled:
            return y
        y -= self.y
        if self.lower and 2 * y > self.lower + STAFF_HEIGHT * self.size.notesize:
            return self.sheet_top + self.sheet_lower + self.size.level(y - self.lower)
        return self.sheet_top + self.size.level(y)

    def origin_of(self, anchor: Anchor) -> tuple[int, int]:
        """On the Sheet."""
        return (self.canvas.sheet_x(anchor.x), self.sheet_y(anchor.y)) if self.is_scaled else anchor[:2]

    def stamp_from(self, anchor: Anchor, x: int, y: int, shape: Shape) -> None:
        """Stamp at the Sheet's (x, y), but give the mark its anchor's origin, where a printer goes in any case."""
        left, top = self.origin_of(anchor)
        self.canvas.stamp(left, top, combine([new(Stamp, (x - left, y - top, shape))]))

    def split(self, y: int) -> tuple[int, int]:
        """A record's y as the paper position of its staff's top line, and the distance below that."""
        if y <= LOWER_STAFF_FROM or not self.lower:
            return self.y, y
        below = (y - LOWER_STAFF_FROM - 1) // LOWER_STAFF + 1
        if below > 1:
            self.canvas.warn(f"a y of {y} is on staff {below + 1} of a grand staff, which has no lines", Code.SLIP)
        return self.y + below * self.lower, y - below * LOWER_STAFF

    def paper_y(self, y: int, anchor: Anchor | None = None) -> int:
        """A record's y on the paper. Unless it names the lower staff itself, it is from any `anchor`'s staff."""
        top, below = self.split(y)
        return (anchor.top if anchor and top == self.y else top) + below
