"""The music of one part as the file states it: bars of timed events. Nothing here knows about a page."""

from dataclasses import dataclass, field
from enum import Enum, IntEnum
from typing import NamedTuple

QUARTER = 181_440
"""Ticks in a quarter note. Any division in use, septuplets and quintuplets too, is a whole number of them."""


class Value(IntEnum):
    """Written note values, numbered as i-files number them."""

    TWO_HUNDRED_FIFTY_SIXTH = 1
    HUNDRED_TWENTY_EIGHTH = 2
    SIXTY_FOURTH = 3
    THIRTY_SECOND = 4
    SIXTEENTH = 5
    EIGHTH = 6
    QUARTER = 7
    HALF = 8
    WHOLE = 9
    BREVE = 10
    LONGA = 11
    MAXIMA = 12


def written_length(value: int, dots: int = 0) -> int:
    """The ticks that a note value stands for, outside a tuplet."""
    plain = (QUARTER << value) >> Value.QUARTER
    return 2 * plain - (plain >> dots)


class Suggestion(NamedTuple):
    """One field of a `P` record."""

    column: int
    """The column that it speaks of in the record before; 0 makes it general."""
    selectors: tuple[str, ...]
    """Code strings such as `s#>12`, all of which must match."""
    codes: tuple[tuple[str, int | None], ...]
    name: str
    """The short part name that follows a `z` code."""
    line: int


class Mark(NamedTuple):
    """One notation from columns 32 to 43 of a note."""

    sign: str
    """Its code; `p` stands for any dynamic and `1` for any fingering."""
    text: str
    """The letters of a dynamic, the digits of a fingering, or the accidentals after an ornament."""
    first_column: int
    last_column: int
    editorial: bool


class NoteRecord(NamedTuple):
    """What one line says of a note, a chord's extra note, or a rest."""

    degree: int | None
    """Diatonic steps above C0, or None for a rest."""
    alter: int = 0
    divisions: int = 0
    level: str = ""
    track: int = 0
    value: int = 0
    """A `Value`, or 0 where the file gives none."""
    small: bool = False
    capital: bool = False
    """Old style in a note; in a rest, as a rule, removable."""
    slashed: bool = False
    dots: int = 0
    tuplet: tuple[int, int] = (0, 0)
    stem: str = ""
    staff: int = 0
    """0, or 1 for the lower staff of a grand staff."""
    beams: str = ""
    marks: tuple[Mark, ...] = ()
    text: str = ""
    unknown: str = ""
    """Notation codes that have no meaning."""


@dataclass(slots=True, eq=False, kw_only=True)
class Event:
    line: int
    onset: int = 0
    """Ticks from the start of its bar."""
    suggestions: tuple[Suggestion, ...] = ()


@dataclass(slots=True, eq=False, kw_only=True)
class Tone(Event):
    record: NoteRecord


class Timing(Enum):
    REGULAR = "regular"
    GRACE = "grace"
    CUE = "cue"
    INVISIBLE = "invisible"


@dataclass(slots=True, eq=False, kw_only=True)
class Chord(Event):
    """A note with any extra notes, or a rest."""

    tones: list[Tone]
    duration: int
    voice: int
    """How many backspaces come before it in its bar."""
    timing: Timing = Timing.REGULAR


@dataclass(slots=True, eq=False, kw_only=True)
class Arpeggio(Event):
    staff: int
    top: int
    """The space where it begins, 0 being the one above the staff."""
    bottom: int
    both_staves: bool


@dataclass(slots=True, eq=False, kw_only=True)
class Attributes(Event):
    """A `$` record, less what only the reader needs."""

    key: int | None = None
    editorial_key: int = 0
    """How many more sharps or flats stand in brackets."""
    metre: tuple[int, int] | None = None
    clefs: dict[int, int] = field(default_factory=dict)
    instruments: int | None = None
    staves: int = 1
    directive: str = ""
    directive_staff: int = 0


@dataclass(slots=True, eq=False, kw_only=True)
class Direction(Event):
    """A `*` record."""

    kinds: str
    """Columns 17 and 18."""
    above: bool = False
    number: int | None = None
    staff: int = 0
    track: str = ""
    text: str = ""


@dataclass(slots=True, eq=False, kw_only=True)
class Figures(Event):
    fields: tuple[str, ...]
    """From the top of the stack down."""


@dataclass(slots=True, eq=False, kw_only=True)
class GeneralSuggestions(Event):
    """The place of some general print suggestions."""


@dataclass(slots=True, eq=False, kw_only=True)
class BarLine(Event):
    style: str = "easure"
    number: int = 0
    """Of the bar that it opens."""
    flags: frozenset[str] = frozenset()


@dataclass(slots=True, eq=False, kw_only=True)
class Bar:
    """The music between two controlling bar lines. Other bar lines are among its events."""

    number: int
    line: int
    length: int = 0
    events: list[Event] = field(default_factory=list)
    """In the order of the file."""
    closing: BarLine


class Music(NamedTuple):
    bars: list[Bar]
    suggestions: list[Suggestion]
    """All of them, wherever they belong."""
    staves: int
    verses: int
    figures: int
    """The most in one stack."""


class MalformedError(Exception):
    """A record cannot be read. The reader adds where it is, and raises an `InputError`."""
