"""The dots of the page being printed, as the paper lies.

Each row is one integer, with the leftmost dot highest. Composing in a Pillow image is a little quicker, but packing
its byte a dot into bits afterwards takes longer than all the rest of a page.
"""

from collections.abc import Sequence
from functools import lru_cache, reduce
from operator import or_
from typing import NamedTuple

from pclprint.virtual.bitmap import INVERT, Bitmap, pack
from pclprint.virtual.events import Marks

DEFAULT_OPERATION = 252
_MOST_MARKS = 200_000
"""A page with more is described by its dots alone."""


class Brush(NamedTuple):
    """How a source (a character, a raster or a rule) meets the ink that is already on the page."""

    tile: Bitmap | None = None
    """The pattern, which repeats from its `left` and `top` on the paper. None is solid black."""
    opaque_source: bool = False
    opaque_pattern: bool = False
    operation: int = DEFAULT_OPERATION
    """A truth table. Bit 4 * pattern + 2 * source + page is the result; in all four, 1 is white."""

    @property
    def only_inks(self) -> bool:
        return self.tile is None and not self.opaque_source and not self.operation & 0b11


class Canvas:
    def __init__(self, width: int, height: int) -> None:
        self.width = width
        self.height = height
        self.marked = False
        """Whether anything was printed, with or without ink. A marked page comes out at a reset."""
        self.rows = [0] * height
        self.stamps: list[tuple[int, int, Bitmap]] = []
        """Characters, each with the point where it stands. They wait here to be drawn together."""
        self._marks: Marks | None = Marks([], [])
        self._spilt = False

    def doubled(self) -> "Canvas":
        canvas = Canvas(2 * self.width, 2 * self.height)
        if self.marked:
            self.settle()
            canvas.add(0, 0, Bitmap(0, 0, self.width, self.rows).enlarged(2))
            canvas.marked, canvas._spilt = True, self._spilt
        return canvas

    def settle(self) -> None:
        """Draw the waiting characters."""
        page, page_width, page_height = self.rows, self.width, self.height
        for x, y, bitmap in self.stamps:
            left, top, rows = x + bitmap.left, y + bitmap.top, bitmap.rows
            shift = page_width - left - bitmap.width
            if left < 0 or top < 0 or shift < 0 or top + len(rows) > page_height:
                self._add_rows(left, top, bitmap.width, rows)
            else:
                for index, row in enumerate(rows, top):
                    page[index] |= row << shift
        if self._marks:
            self._marks.stamps.extend(self.stamps)
            if len(self._marks.stamps) + len(self._marks.rules) > _MOST_MARKS:
                self._marks = None
        self.stamps.clear()

    def add(self, x: int, y: int, bitmap: Bitmap) -> None:
        """Add the ink of a bitmap that does not recur."""
        self._marks = None
        self._add_rows(x + bitmap.left, y + bitmap.top, bitmap.width, bitmap.rows)

    def _add_rows(self, x: int, y: int, width: int, rows: Sequence[int]) -> None:
        top, placed = self._placed(x, y, width, rows)
        under = self.rows[top : top + len(placed)]
        self.rows[top : top + len(placed)] = map(or_, under, placed) if any(under) else placed

    def _placed(self, x: int, y: int, width: int, rows: Sequence[int]) -> tuple[int, Sequence[int]]:
        """The rows that are on the paper, as wide as it is, and where the first is."""
        first, last, shift = max(-y, 0), max(self.height - y, 0), self.width - x - width
        self._spilt |= any(rows[:first]) or any(rows[last:])
        rows = rows[first:last]
        if x < 0 or shift < 0:
            columns = reduce(or_, rows, 0)
            kept = (1 << max(width + min(x, 0), 0)) - 1 >> max(-shift, 0) << max(-shift, 0)
            if columns & ~kept:
                self._spilt = True
                rows = [row & kept for row in rows]
        if shift:
            rows = [row << shift for row in rows] if shift > 0 else [row >> -shift for row in rows]
        return max(y, 0), rows

    def fill(self, x: int, y: int, width: int, height: int) -> None:
        left, right = max(x, 0), min(x + width, self.width)
        top, bottom = max(y, 0), min(y + height, self.height)
        if (right - left, bottom - top) != (width, height):
            self._spilt = True
        if left < right and top < bottom:
            ink = ((1 << (right - left)) - 1) << (self.width - right)
            self.rows[top:bottom] = [row | ink for row in self.rows[top:bottom]]
            if self._marks and len(self._marks.rules) <= _MOST_MARKS:
                self._marks.rules.append((left, top, right - left, bottom - top))

    def paint(self, x: int, y: int, source: Bitmap, brush: Brush) -> None:
        """The general case of drawing, which may take ink away too."""
        self.settle()
        self._marks, spilt = None, self._spilt
        x, y = x + source.left, y + source.top
        _, boxes = self._placed(x, y, source.width, [(1 << source.width) - 1] * len(source.rows))
        self._spilt = spilt
        top, rows = self._placed(x, y, source.width, source.rows)
        if brush.tile and not any(brush.tile.rows):
            self._spilt = spilt
        tile, patterns = brush.tile, {}
        inking = [term for term in range(8) if not brush.operation >> term & 1]
        for index, (row, box) in enumerate(zip(rows, boxes, strict=True), top):
            pattern, page = -1, self.rows[index]
            if tile:
                phase = (index - tile.top) % len(tile.rows)
                if phase not in patterns:
                    patterns[phase] = self._repeated(tile, phase)
                pattern = patterns[phase]
            changed = (row if brush.opaque_pattern else row & pattern) | (box & ~row if brush.opaque_source else 0)
            ink = 0
            for term in inking:
                ink |= (~pattern if term & 4 else pattern) & (~row if term & 2 else row) & (~page if term & 1 else page)
            self.rows[index] = page & ~changed | ink & changed

    def _repeated(self, tile: Bitmap, phase: int) -> int:
        row, width, skipped = tile.rows[phase], tile.width, -tile.left % tile.width
        while width < self.width + skipped:
            row, width = row << width | row, 2 * width
        return row >> width - self.width - skipped

    def unprintable_edges(self, edge: int) -> list[str]:
        """The edges of the paper that have ink within this many dots, or beyond.

        One dot of a raster does not count: HPLIP starts every page with a lone one.
        """
        rows = self.rows
        columns = reduce(or_, filter(None, rows), 0)
        inked = {
            "top": any(rows[:edge]),
            "bottom": any(rows[self.height - edge :]),
            "left": columns >> (self.width - edge),
            "right": columns & ((1 << edge) - 1),
        }
        edges = [name for name, ink in inked.items() if ink]
        if edges and not self._marks:
            inside = (1 << self.width - edge) - (1 << edge)
            printed = sum((row & inside).bit_count() for row in rows[edge : self.height - edge])
            if sum(map(int.bit_count, rows)) - printed <= 1:
                edges = []
        return edges or ["beyond it"] * self._spilt

    @property
    def marks(self) -> Marks | None:
        return self._marks

    def packed(self) -> bytes:
        """The rows in whole bytes, with a set bit for white."""
        return pack(self.rows, self.width).translate(INVERT) if any(self.rows) else _blank(self.width, self.height)


@lru_cache(maxsize=1)
def _blank(width: int, height: int) -> bytes:
    """Blank pages share their dots, so that a flood of form feeds soon reaches the limit of pages."""
    return b"\xff" * ((width + 7) // 8 * height)
