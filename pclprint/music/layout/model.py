"""The music on its way from linear parts to systems."""

from __future__ import annotations

from dataclasses import dataclass, field

from pclprint.errors import InputError
from pclprint.music.codes import OUTSIDE_TIME
from pclprint.music.ifile import records as r
from pclprint.music.layout.outline import Box, outline

TIMED = "NRQ"
NOTES = "NRQG"
SIGNS = "CKTB"
"""The kinds of object that line up across parts, in the order in which they follow a bar line."""
SOLID = NOTES + SIGNS
"""The kinds that take room on the staff."""


class Item:
    """An object. Its y is from the top line of its own staff, and its x from the left end of its system."""

    __slots__ = (
        "dx",
        "host",
        "kind",
        "line",
        "outline",
        "record",
        "spanners",
        "staff",
        "stem",
        "subs",
        "tip",
        "x",
        "y",
    )

    def __init__(self, record: r.Object, notesize: int, line: int = 0) -> None:
        self.kind = record.kind
        self.line = line
        self.spanners: tuple[Spanner, ...] = ()
        self.x = 0
        self.dx = 0
        """From its column."""
        self.host: Item | None = None
        """The sign that a direction outside time stands over; dx is then from that."""
        self.tip: int | None = None
        """The y of the far end of a beamed stem."""
        self.set_record(record, notesize)

    def set_record(self, record: r.Object, notesize: int) -> None:
        self.record = record
        self.subs = record.subs
        y = 0 if self.kind == "B" else record.y
        self.staff, self.y = (1, y - r.LOWER_STAFF) if y > r.LOWER_STAFF_FROM else (0, y)
        self.outline = outline(record.glyph, record.subs, notesize, self.kind in NOTES)
        self.stem = self.outline.stem

    def placed(self, box: Box) -> Box:
        return self.x + box[0], self.y + box[1], self.x + box[2], self.y + box[3]


@dataclass(slots=True, eq=False)
class Spanner:
    """A super-object and the items it hangs on."""

    span: r.Span
    items: list[Item]
    passed: int = 0
    """How many of the items are on earlier systems."""
    stops_short: int = 0
    """In dots: the room that a tie leaves for an accidental restated after a line break."""


@dataclass(slots=True, frozen=True)
class Settings:
    """What a part's tags and hints have asked for so far."""

    short_name: r.ShortName | None = None
    line_control: int = 0
    hide_rests: bool = False
    multirests: bool = True
    numbered: bool = True
    spacing: int = 100
    shortest: int = 0


@dataclass(slots=True, eq=False)
class Measure:
    """One part's share of a bar."""

    barline: Item
    settings: Settings
    number: int = 0
    opening: list[Item] = field(default_factory=list)
    """The signs before the first note."""
    cells: dict[int, list[Item]] = field(default_factory=dict)
    """By node."""
    centred: list[Item] = field(default_factory=list)
    closing: list[Item] = field(default_factory=list)
    """What stands between the last note and the bar line."""
    length: int = 0
    node_length: float = 0
    """The duration of one node, where two nodes show it."""
    count: int = 1
    """The bars that it stands for."""
    stands_alone: bool = False
    """It may begin a multi-bar rest, but not continue one."""
    sung: bool = False
    rigid: bool = False
    ends_line: bool = False
    ends_page: bool = False
    reopens: bool = False
    """Its bar line has left its forward repeat sign to the next system."""

    def items(self) -> list[Item]:
        items = self.opening + self.centred
        for cell in self.cells.values():
            items += cell
        return [*items, *self.closing, self.barline]


@dataclass(slots=True, eq=False)
class Part:
    header: r.PartHeader
    notesize: int
    label: str
    source: str

    @property
    def staves(self) -> int:
        return 2 if self.header.lower else 1

    def fault(self, bar: int, line: int, message: str) -> InputError:
        return InputError(f"{self.label}, bar {bar}: {message}", self.source, line)


@dataclass(slots=True, eq=False)
class Bar:
    """A bar of all parts. Its columns are its nodes and then its bar line, and each has a gap before it."""

    measures: list[Measure]
    nodes: list[int]
    times: list[float]
    """Of each column."""
    durations: list[float] = field(default_factory=list)
    """Where `spacing.shortest_across` keeps its result."""
    ideal: list[float] = field(default_factory=list)
    least: list[float] = field(default_factory=list)
    opening_width: int = 0
    barline_width: int = 0
    """Right of the bar line's x."""
    lead_in: int = 0
    """Added to its first gap if it starts a line."""
    continued: bool = False
    """It is the rest of a bar that is too long for one line."""

    def clear(self) -> None:
        """Let go of a bar that has been set. Items and spanners name each other, which would keep them alive."""
        for measure in self.measures:
            for item in measure.items():
                item.spanners = ()
        self.measures, self.nodes, self.times, self.durations, self.ideal, self.least = [], [], [], [], [], []


def bar_type(item: Item) -> int:
    return item.record.y % r.LOWER_STAFF


def bar_line(kind: int, notesize: int, line: int = 0) -> Item:
    """One that the system draws, with no glyph of its own."""
    return Item(r.Object("B", 0, 0, kind, node=OUTSIDE_TIME), notesize, line)
