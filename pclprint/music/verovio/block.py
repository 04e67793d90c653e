"""A band of a page, such as a system or a heading: drawn once, and then put at any height."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from pclprint.sheet import Bookmark, Rule, Sheet, Stamp, Word


class Block(NamedTuple):
    """Its marks are in the sheet's dots, with x from the paper's left edge. Its measures are in dots at 300 dpi."""

    marks: Sheet
    top: int
    bottom: int
    """The room that it takes, on the y axis of its marks."""

    @property
    def height(self) -> int:
        return self.bottom - self.top


def sheet_of(
    placed: Iterable[tuple[int, Block]], scale: float, resolution: int, bookmarks: Sequence[Bookmark] = ()
) -> Sheet:
    """Each block comes with the height on the page of its top."""
    stamps: list[Stamp] = []
    rules: list[Rule] = []
    words: list[Word] = []
    for top, block in placed:
        down = round((top - block.top) * scale)
        stamps += [Stamp(x, y + down, shape) for x, y, shape in block.marks.stamps]
        rules += [Rule(x, y + down, width, height) for x, y, width, height in block.marks.rules]
        words += [word._replace(y=word.y + down) for word in block.marks.words]
    return Sheet(stamps, rules, resolution, words, bookmarks)
