"""One face of a piece of paper."""

from typing import NamedTuple

from pclprint.sheet import Sheet


class Side(NamedTuple):
    source: str
    """With `number`, the document and the page that messages about this side name."""
    number: int
    sheet: Sheet
    """Its marks lie as on the upright paper. Its words lie as the reader sees them, after `turns`."""
    turns: int = 0
    """Quarter turns clockwise that bring it upright for the reader."""
    by_hand: bool = False
    """The paper comes from the manual feed, since its other face is printed already."""
    skipped: bool = False
    """A blank back. It is not sent: the printer is asked for the front of a new sheet."""


BLANK_SIDE = Side("", 0, Sheet([], []))
