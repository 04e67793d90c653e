"""Paper sizes and trays by their PCL codes, and the settings that say where on a sheet things go.

Distances are in centipoints, 7,200 to the inch, which every PCL unit divides.
"""

from dataclasses import dataclass
from typing import NamedTuple

INCH = 7200
DOT = 24
DECIPOINT = 10


def first_dot(distance: int) -> int:
    """The first dot whose centre is not before this distance."""
    return (distance + DOT // 2 - 1) // DOT


class Paper(NamedTuple):
    """In dots. The logical page, which the cursor cannot leave, is as long as the paper and inset at each side."""

    name: str
    width: int
    height: int
    portrait_inset: int = 75
    landscape_inset: int = 60


PAPERS = {
    1: Paper("executive", 2175, 3150),
    2: Paper("letter", 2550, 3300),
    3: Paper("legal", 2550, 4200),
    6: Paper("ledger", 3300, 5100),
    26: Paper("a4", 2480, 3507, 71, 59),
    27: Paper("a3", 3507, 4960, 71, 59),
    80: Paper("monarch", 1162, 2250),
    81: Paper("com10", 1237, 2850),
    90: Paper("dl", 1299, 2598, 71, 59),
    91: Paper("c5", 1913, 2704, 71, 59),
    100: Paper("b5", 2078, 2952, 71, 59),
}
ORIENTATIONS = {0: "portrait", 1: "landscape", 2: "reverse-portrait", 3: "reverse-landscape"}
SIDES = {0: "one-sided", 1: "two-sided-long-edge", 2: "two-sided-short-edge"}
TRAYS = {1: "main", 2: "manual", 3: "manual-envelope", 4: "lower", 5: "large-capacity", 6: "envelope", 7: "auto"}


class Setup(NamedTuple):
    """What belongs to a sheet as a whole. PJL sets the values that a reset returns to."""

    paper: Paper = PAPERS[2]
    orientation: int = 0
    sides: str = SIDES[0]
    tray: str = TRAYS[7]
    copies: int = 1
    left_offset: int = 0
    top_offset: int = 0

    @property
    def size(self) -> tuple[int, int]:
        """The paper's width and height in dots, turned so that text is upright."""
        paper = self.paper
        return (paper.height, paper.width) if self.orientation % 2 else (paper.width, paper.height)

    @property
    def inset(self) -> int:
        return self.paper.landscape_inset if self.orientation % 2 else self.paper.portrait_inset

    def origin(self, *, back: bool) -> tuple[int, int]:
        """The logical page's top left corner. Registration follows the paper, and on a back side the binding."""
        x, y = first_dot(self.left_offset) * DOT, -first_dot(-self.top_offset) * DOT
        if back and self.sides == SIDES[1]:
            x = -x
        elif back and self.sides == SIDES[2]:
            y = -y
        for _ in range(self.orientation):
            x, y = -y, x
        return self.inset * DOT + x, y


@dataclass(slots=True)
class Settings:
    """What a reset forgets."""

    unit: int = DOT
    left_margin: int = 0
    right_margin: int = 0
    top_margin: int = 0
    text_length: int = 0
    hmi: int = INCH // 10
    vmi: int = INCH // 6
    perforation_skip: bool = True
    wrap: bool = False
    line_termination: int = 0
    font_id: int = 0
    character_code: int = 0
    fonts: tuple[int | None, int | None] = (None, None)
    """The IDs of the primary and secondary fonts. None is an internal font."""
    shift: int = 0
    rule_width: int = 0
    rule_height: int = 0
    raster_resolution: int = 75
    raster_mode: int = 0
    raster_follows_page: bool = False
    raster_width: int | None = None
    raster_height: int | None = None
