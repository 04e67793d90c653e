"""Paper sizes and trays by their PCL codes, and what belongs to a sheet as a whole."""

from typing import NamedTuple

INCH = 7200
"""In centipoints, the unit of all distances here. Every PCL unit divides it."""
DOT = 24
"""At 300 dpi."""
DECIPOINT = 10


def first_dot(distance: int, dot: int) -> int:
    """The first dot of this size whose centre is not before this distance."""
    return (distance + dot // 2 - 1) // dot


def nearest_dot(x: int, y: int, dot: int, turns: int = 0) -> tuple[int, int]:
    """To a point. A tie goes to the left or the top, as seen after quarter turns anticlockwise."""
    return first_dot(x + (turns % 4 in (1, 2)), dot), first_dot(y + (turns % 4 in (2, 3)), dot)


class Paper(NamedTuple):
    """The logical page, which the cursor cannot leave, is as long as the paper and inset at each side."""

    name: str
    width: int
    height: int
    portrait_inset: int = 75 * DOT
    landscape_inset: int = 60 * DOT


def _inches(name: str, width: float, height: float) -> Paper:
    return Paper(name, int(width * 300) * DOT, int(height * 300) * DOT)


def _millimetres(name: str, width: int, height: int) -> Paper:
    return Paper(name, width * 3000 // 254 * DOT, height * 3000 // 254 * DOT, 71 * DOT, 59 * DOT)


PAPERS = {
    1: _inches("executive", 7.25, 10.5),
    2: _inches("letter", 8.5, 11),
    3: _inches("legal", 8.5, 14),
    6: _inches("ledger", 11, 17),
    10: _inches("folio", 8.5, 13),
    15: _inches("statement", 5.5, 8.5),
    17: _inches("roc16k", 7.75, 10.75),
    19: _inches("roc8k", 10.75, 15.5),
    24: _millimetres("a6", 105, 148),
    25: _millimetres("a5", 148, 210),
    26: _millimetres("a4", 210, 297),
    27: _millimetres("a3", 297, 420),
    44: _millimetres("jisb6", 128, 182),
    45: _millimetres("jisb5", 182, 257),
    46: _millimetres("jisb4", 257, 364),
    71: _millimetres("jpost", 100, 148),
    72: _millimetres("jpostd", 148, 200),
    73: _millimetres("a6", 105, 148),
    74: _inches("4x6", 4, 6),
    75: _inches("5x8", 5, 8),
    78: _inches("3x5", 3, 5),
    80: _inches("monarch", 3.875, 7.5),
    81: _inches("com10", 4.125, 9.5),
    90: _millimetres("dl", 110, 220),
    91: _millimetres("c5", 162, 229),
    100: _millimetres("b5", 176, 250),
}
"""Each has its name in PJL, where `b5` is the ISO envelope."""

CUSTOM = 101
CUSTOM_SIDE = range(INCH, 20 * INCH + 1)
WIDE_A4 = PAPERS[26]._replace(portrait_inset=41 * DOT, landscape_inset=29 * DOT)
"""It holds 80 characters at 10 to the inch."""

ORIENTATIONS = {0: "portrait", 1: "landscape", 2: "reverse-portrait", 3: "reverse-landscape"}
"""By the quarter turns anticlockwise that take upright text to how it lies on the paper."""
SIDES = {0: "one-sided", 1: "two-sided-long-edge", 2: "two-sided-short-edge"}
TRAYS = {
    1: "main",
    2: "manual",
    3: "manual-envelope",
    4: "lower",
    5: "large-capacity",
    6: "envelope",
    7: "auto",
    8: "tray-4",
}


def tray_name(source: int) -> str:
    return TRAYS.get(source, f"source-{source}")


class Setup(NamedTuple):
    paper: Paper = PAPERS[2]
    orientation: int = 0
    sides: str = SIDES[0]
    tray: str = TRAYS[7]
    copies: int = 1
    left_offset: int = 0
    top_offset: int = 0
