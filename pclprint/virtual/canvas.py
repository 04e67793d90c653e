"""The dots of the page being printed.

Each row is one integer, with the leftmost dot highest. Composing in a Pillow image is a little quicker, but packing
its byte a dot into bits afterwards takes longer than all the rest of a page.
"""

from collections.abc import Sequence
from functools import reduce
from operator import or_

from pclprint.options.paper import UNPRINTABLE_EDGE

_INVERT = bytes(range(255, -1, -1))
_TURNING_WORK = 100


class Canvas:
    def __init__(self, width: int, height: int) -> None:
        self.width = width
        self.height = height
        self.marked = False
        """Whether anything was printed, with or without ink. A marked page comes out at a reset."""
        self._rows = [0] * height
        self._spilt = False
        self._turned: Canvas | None = None

    @property
    def turned(self) -> "Canvas":
        """A layer whose rows run down this page, the first at the right. `settle` adds its ink to the page."""
        self._turned = self._turned or Canvas(self.height, self.width)
        return self._turned

    def settle(self) -> int:
        """Returns the work that it took, in rows."""
        layer, self._turned = self._turned, None
        if layer is None:
            return 0
        dots, stride, padding = layer.packed(3).translate(_INVERT), (self.width + 7) // 8, -self.width % 8
        rows = [int.from_bytes(dots[start : start + stride]) >> padding for start in range(0, len(dots), stride)]
        self.stamp(0, 0, self.width, rows)
        self._spilt |= layer._spilt
        return _TURNING_WORK * self.height

    def stamp(self, x: int, y: int, width: int, rows: Sequence[int]) -> None:
        """Add the ink of a bitmap whose top left dot is at (x, y)."""
        shift = self.width - x - width
        bottom = y + len(rows)
        if x < 0 or y < 0 or shift < 0 or bottom > self.height:
            self._stamp_over_edge(x, y, width, rows)
        else:
            page = self._rows
            for index, row in enumerate(rows, y):
                page[index] |= row << shift

    def _stamp_over_edge(self, x: int, y: int, width: int, rows: Sequence[int]) -> None:
        shift = self.width - x - width
        paper = (1 << self.width) - 1
        for index, row in enumerate(rows, y):
            kept = (row << shift if shift >= 0 else row >> -shift) & paper if 0 <= index < self.height else 0
            if kept:
                self._rows[index] |= kept
            if not self._spilt and kept.bit_count() != row.bit_count():
                self._spilt = True

    def fill(self, x: int, y: int, width: int, height: int, *, black: bool) -> None:
        left, right = max(x, 0), min(x + width, self.width)
        top, bottom = max(y, 0), min(y + height, self.height)
        if black and (right - left, bottom - top) != (width, height):
            self._spilt = True
        if left < right and top < bottom:
            ink = ((1 << (right - left)) - 1) << (self.width - right)
            rows = self._rows[top:bottom]
            self._rows[top:bottom] = [row | ink for row in rows] if black else [row & ~ink for row in rows]

    def unprintable_ink(self) -> str:
        """Where there is ink that a real printer would leave out, if anywhere."""
        edge, rows = UNPRINTABLE_EDGE, self._rows
        columns = reduce(or_, rows)
        inked = {
            "top": any(rows[:edge]),
            "bottom": any(rows[-edge:]),
            "left": columns >> (self.width - edge),
            "right": columns & ((1 << edge) - 1),
        }
        if edges := [name for name, ink in inked.items() if ink]:
            return f"within {edge} dots of the paper's edge ({', '.join(edges)})"
        return "off the paper" if self._spilt else ""

    def packed(self, turns: int = 0) -> bytes:
        """The rows in whole bytes, with a set bit for white, after some quarter turns anticlockwise."""
        stride, padding = (self.width + 7) // 8, -self.width % 8
        blank = bytes(stride)
        dots = b"".join([(row << padding).to_bytes(stride) if row else blank for row in self._rows])
        if turns:
            from PIL import Image

            dots = Image.frombytes("1", (self.width, self.height), dots).rotate(90 * turns, expand=True).tobytes()
        return dots.translate(_INVERT)
