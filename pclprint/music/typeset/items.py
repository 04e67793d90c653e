"""A part while it is being typeset: objects that still change, and the spans that hang on them."""

from collections.abc import Callable
from dataclasses import dataclass, field
from enum import IntEnum
from typing import NamedTuple

from pclprint.errors import Code
from pclprint.music.ifile.records import LinearRecord, Span, SubObject
from pclprint.music.musedata.model import Bar, Event, Mark, NoteRecord, Tone
from pclprint.music.typeset.settings import Settings
from pclprint.music.typeset.suggestions import NONE, Suggested, Suggestions

ABOVE, BELOW = -1, 1
"""The sign of a step outwards from the staff."""


class Phase(IntEnum):
    """The order of what shares a moment."""

    OPENING = 0
    """Signs at the start of a bar, outside time."""
    BEFORE = 1
    """Signs and grace notes, which take room to the left of the notes."""
    WITH = 2
    """Directions, figures and marks."""
    NOTES = 3
    BAR_LINE = 4


@dataclass(slots=True, eq=False)
class Item:
    """An object to be. Its y is from the top line of its own staff, and its dx from the notes of its moment."""

    kind: str
    onset: int
    line: int
    phase: int = Phase.WITH
    code: int = 0
    staff: int = 0
    y: int = 0
    dx: int = 0
    glyph: int = 0
    subs: tuple[SubObject, ...] = ()
    spans: tuple[int, ...] = ()
    left: int = 0
    right: int = 0
    """The room that it takes, from its own x."""
    rank: int = 0
    """In the phases before the notes: which place it has, counted leftwards. Those of one rank share an x."""
    centred: bool = False


@dataclass(slots=True, eq=False)
class Head:
    tone: Tone
    record: NoteRecord
    degree: int
    player: int
    """Who plays it, where instruments share a staff; each keeps accidentals of their own."""
    note: "Note"
    position: int = 0
    accidental: tuple[int, ...] = ()
    silent: bool = False
    """Its accidental holds through a tie, and is not printed."""
    tied_from: "Head | None" = None
    dx: int = 0
    """From its note's x."""


class Notation(NamedTuple):
    """A mark, with the record that it is written in."""

    mark: Mark
    tone: Tone
    voice: int


@dataclass(slots=True, eq=False, kw_only=True)
class Note(Item):
    """A note, chord or rest. Its heads are kept from the top down."""

    tone: Tone
    settings: Settings
    duration: int
    voice: int
    value: int
    dots: int
    stem: int
    """`ABOVE`, `BELOW`, or 0 until it is chosen."""
    heads: list[Head] = field(default_factory=list)
    notations: tuple[Notation, ...] = ()
    suggested: Suggested = field(default_factory=dict)
    """Those about column 1."""
    small: bool = False
    beam: "BeamGroup | None" = None
    strokes: int = 0
    """Through its stem, for repeated notes."""
    flagless: bool = False
    side: int = 0
    """`ABOVE` or `BELOW` where another voice sounds on its staff."""
    top: int = 0
    bottom: int = 0
    """Of its ink, from the top staff line; a beamed stem counts as of the usual length."""


@dataclass(slots=True, eq=False)
class BeamGroup:
    """The notes under one beam."""

    notes: list[Note]
    codes: list[int]
    repeat: str = ""
    """The suggestion that asks for repeaters."""
    number: int = 0


@dataclass(slots=True, eq=False)
class Measure:
    bar: Bar
    start: int
    """Ticks from the start of the part."""
    items: list[Item] = field(default_factory=list)
    tags: list[LinearRecord] = field(default_factory=list)

    def mark(self, onset: int, line: int, staff: int = 0, y: int = 0, dx: int = 0) -> Item:
        """An object that prints nothing, for a span to hang on."""
        self.items.append(item := Item("M", min(onset, self.bar.length), line, staff=staff, y=y, dx=dx))
        return item


@dataclass(slots=True)
class Context:
    """What every step of typesetting one part needs."""

    size: int
    suggestions: Suggestions
    warn: Callable[[Code, str, int], None]
    """Of something at this line."""
    staves: int = 1
    sung: bool = False
    """Words are under the staff, so dynamics and tuplets go above."""
    spans: list[tuple[Span, int]] = field(default_factory=list)
    """Each with the number of its objects. A span's number is its place here, from 1."""
    undrawn: dict[tuple[Event, Mark | None], str] = field(default_factory=dict)
    """The notations and the text that the file has given so far and nothing has drawn, each as it is written."""

    def complain(self, message: str, line: int) -> None:
        """Warn of a slip in the file."""
        self.warn(Code.SLIP, message, line)

    def drawn(self, event: Event, mark: Mark | None = None) -> None:
        """Whoever draws a notation, or an event's text, says so. What nobody has drawn is reported."""
        self.undrawn.pop((event, mark), None)

    def report_undrawn(self) -> None:
        for (event, mark), text in self.undrawn.items():
            what = f"the notation {text!r}" if mark else f"the text {text!r}"
            self.warn(Code.NOT_DRAWN, f"{what} cannot be drawn here, and is left out", event.line)
        self.undrawn.clear()

    def hang(self, span: Span, *items: Item) -> int:
        """Number a span, and tie it to its objects."""
        number = len(self.spans) + 1
        self.spans.append((span._replace(number=number), len(items)))
        for item in items:
            item.spans += (number,)
        return number

    def suggested(self, notation: Notation, codes: str) -> Suggested:
        """For a notation that is about to be drawn."""
        self.undrawn.pop((notation.tone, notation.mark), None)
        if not notation.tone.suggestions:
            return NONE
        return self.suggestions.take(notation.tone, codes, notation.mark.first_column, notation.mark.last_column)
