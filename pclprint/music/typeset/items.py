"""A part while it is being typeset: objects that still change, and the spans that hang on them."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, NamedTuple

from pclprint.errors import Code
from pclprint.music.ifile.records import LinearRecord, Span, SubObject
from pclprint.music.musedata.model import Bar, Chord, Event, Mark, Tone
from pclprint.music.typeset.settings import Settings
from pclprint.music.typeset.suggestions import NONE, Suggested, Suggestions

if TYPE_CHECKING:
    from pclprint.music.typeset.columns import Placed

ABOVE, BELOW = -1, 1
"""The sign of a step outwards from the staff."""

_STEMS = {"u": ABOVE, "d": BELOW, "": 0}


class Phase:
    """The order of what shares a moment. These are plain numbers, which sort and compare fastest."""

    OPENING = 0
    """Signs at the start of a bar, outside time."""
    BEFORE = 1
    """Signs and grace notes, which take room to the left of the notes."""
    WITH = 2
    """Directions, figures and marks."""
    NOTES = 3
    BAR_LINE = 4


@dataclass(slots=True, eq=False, repr=False)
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


class Head:
    __slots__ = ("accidental", "degree", "dx", "note", "player", "position", "record", "silent", "tied_from", "tone")

    def __init__(self, tone: Tone, degree: int, player: int, note: "Note") -> None:
        self.tone, self.record, self.degree = tone, tone.record, degree
        self.note = note
        self.player = player
        """Who plays it, where instruments share a staff; each keeps accidentals of their own."""
        self.position = 0
        self.accidental: tuple[int, ...] = ()
        self.silent = False
        """Its accidental holds through a tie, and is not printed."""
        self.tied_from: Head | None = None
        self.dx = 0
        """From its note's x."""


class Notation(NamedTuple):
    """A mark, with the record that it is written in."""

    mark: Mark
    tone: Tone
    voice: int


class Note(Item):
    """A note, chord or rest. Its heads are kept from the top down."""

    __slots__ = (
        *("beam", "bottom", "dots", "duration", "flagless", "heads", "notations", "settings", "side", "small"),
        *("stem", "strokes", "suggested", "tone", "top", "value", "voice"),
    )

    def __init__(self, kind: str, chord: Chord, tone: Tone, settings: Settings) -> None:
        """`tone` is the chord's first on this note's staff. Most of a score's items are notes, so this is spelt out."""
        record = chord.record
        self.kind, self.onset, self.line = kind, chord.onset, chord.line
        self.phase = Phase.BEFORE if kind == "G" else Phase.NOTES
        self.staff = tone.record.staff
        self.code = self.y = self.dx = self.glyph = self.left = self.right = self.rank = 0
        self.subs = self.spans = ()
        self.centred = False
        self.tone, self.settings = tone, settings
        self.duration, self.voice = chord.duration, chord.voice
        self.value, self.dots, self.small = record.value, record.dots, record.small
        self.stem = _STEMS[record.stem]
        """`ABOVE`, `BELOW`, or 0 until it is chosen."""
        self.heads: list[Head] = []
        self.notations: tuple[Notation, ...] = ()
        self.suggested = NONE
        """Those about column 1."""
        self.beam: BeamGroup | None = None
        self.strokes = 0
        """Through its stem, for repeated notes."""
        self.flagless = False
        self.side = 0
        """`ABOVE` or `BELOW` where another voice sounds on its staff."""
        self.top = self.bottom = 0
        """Of its ink, from the top staff line; a beamed stem counts as of the usual length."""


@dataclass(slots=True, eq=False, repr=False)
class BeamGroup:
    """The notes under one beam."""

    notes: list[Note]
    codes: list[int]
    repeat: str = ""
    """The suggestion that asks for repeaters."""
    number: int = 0


@dataclass(slots=True, eq=False, repr=False)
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


@dataclass(slots=True, eq=False, repr=False)
class Context:
    """What every step of typesetting one part needs."""

    size: int
    suggestions: Suggestions
    warn: Callable[[Code, str, int], None]
    """Of something at this line."""
    staves: int = 1
    sung: bool = False
    """Words are under the staff, so dynamics and tuplets go above."""
    spans: dict[int, tuple[Span, int]] = field(default_factory=dict)
    """Those not yet written, by their numbers, each with how many of its objects are not."""
    numbered: int = 0
    looks: "dict[bool, dict[tuple[object, ...], Placed]]" = field(default_factory=dict)
    """Single notes as they have been set: by whether the staff has one line, and by all else that decides it."""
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
        self.numbered = number = self.numbered + 1
        self.spans[number] = tuple.__new__(type(span), (number, *span[1:])), len(items)
        for item in items:
            item.spans += (number,)
        return number

    def suggested(self, notation: Notation, codes: str) -> Suggested:
        """For a notation that is about to be drawn."""
        self.undrawn.pop((notation.tone, notation.mark), None)
        if not notation.tone.suggestions:
            return NONE
        return self.suggestions.take(notation.tone, codes, notation.mark.first_column, notation.mark.last_column)
