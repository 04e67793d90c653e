"""A band of a page, such as a system or a heading: drawn once, and then put at any height."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from pclprint.sheet import Bookmark, Rule, Sheet, Stamp, Word

RESOLUTION = 300


class Block(NamedTuple):
    """Its marks are in the sheet's dots, with x from the paper's left edge. Its measures are in dots at 300 dpi."""

    marks: Sheet
    top: int
    bottom: int
    """The room that it takes, on the y axis of its marks."""

    @property
    def height(self) -> int:
        return self.bottom - self.top


def block_of(marks: Sheet) -> Block:
    """The block that takes just the room of its ink."""
    scale = marks.resolution // RESOLUTION
    spans = [(y + shape.top, shape.height) for _, y, shape in marks.stamps if shape.height]
    spans += [(rule.y, rule.height) for rule in marks.rules]
    top, bottom = min((y for y, _ in spans), default=0), max((y + height for y, height in spans), default=0)
    return Block(marks, top // scale, -(-bottom // scale))


def sheet_of(placed: Iterable[tuple[int, Block]], scale: int, bookmarks: Sequence[Bookmark] = ()) -> Sheet:
    """Each block comes with the height on the page of its top."""
    stamps: list[Stamp] = []
    rules: list[Rule] = []
    words: list[Word] = []
    for top, block in placed:
        down = (top - block.top) * scale
        stamps += [Stamp(x, y + down, shape) for x, y, shape in block.marks.stamps]
        rules += [Rule(x, y + down, width, height) for x, y, width, height in block.marks.rules]
        words += [word._replace(y=word.y + down) for word in block.marks.words]
    return Sheet(stamps, rules, RESOLUTION * scale, words, bookmarks)
