"""The music of one part as the file states it: bars of timed events. Nothing here knows about a page."""

from enum import Enum, IntEnum
from functools import cache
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


def tuplet_length(ticks: int, count: int, instead: int) -> int:
    """Of a note of this written length, where `count` stand `instead` of so many, or of the usual number."""
    if not count:
        return ticks
    if not instead and count & (count - 1):
        instead = 1 << (count.bit_length() - 1)
    return ticks * (instead or max(1, count * 3 // 2 if count == 2 else count * 3 // 4)) // count


def value_of(ticks: int) -> tuple[int, int] | None:
    """The note value and the dots that last this long."""
    return _values().get(ticks)


@cache
def _values() -> dict[int, tuple[int, int]]:
    return {written_length(value, dots): (value, dots) for dots in (3, 2, 1, 0) for value in Value}


LETTERS = "CDEFGAB"
SHARPS, FLATS = (3, 0, 4, 1, 5, 2, 6), (6, 2, 5, 1, 4, 0, 3)
"""The letters that a key signature alters, in its order."""
PERCUSSION = 0
"""The clef of a staff with one line."""
NON_CONTROLLING = "*"
"""The flag of a bar line that other parts need not have."""
SOUNDING_TIE = "‿"
"""The sign of a `Mark` for a tie that is in column 9, which is for the sound, and not among the notations."""

_SEMITONES = (0, 2, 4, 5, 7, 9, 11)


def pitch_name(degree: int, alter: int) -> str:
    octave, letter = divmod(degree, 7)
    return f"{LETTERS[letter]}{'#' * alter}{'f' * -alter}{octave}"


def semitones(degree: int, alter: int) -> int:
    """Above C0."""
    return 12 * (degree // 7) + _SEMITONES[degree % 7] + alter


def key_alterations(key: int) -> tuple[int, ...]:
    """What a key signature does to each note from C to B."""
    altered = SHARPS[:key] if key > 0 else FLATS[:-key]
    return tuple([(1 if key > 0 else -1) * (letter in altered) for letter in range(7)])


class Kind(IntEnum):
    """What a line of a part is."""

    NOTE, EXTRA, GRACE, CUE, SMALL_EXTRA, ARPEGGIO, FORWARD, BACK = range(8)
    """A rest is a `NOTE` too. An extra note is one of a chord, after its first."""
    ATTRIBUTES, DIRECTION, FIGURES, BAR_LINE, SUGGESTIONS = range(8, 13)
    NOTHING, STRAY, UNKNOWN = range(13, 16)
    """What does not print; what is no record; a record whose notes or timing cannot be read."""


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
    moved: int = 0
    """The steps by which it has been transposed, since the file gave it its stem."""


# Events are plain classes: dataclasses would add a tenth to the time that a short piece takes to print.


class Event:
    __slots__ = ("line", "onset", "suggestions")

    def __init__(self, line: int, onset: int = 0, suggestions: tuple[Suggestion, ...] = ()) -> None:
        self.line = line
        self.onset = onset
        """Ticks from the start of its bar."""
        self.suggestions = suggestions


class Tone(Event):
    """One line's note or rest."""

    __slots__ = ("record",)

    def __init__(self, line: int, record: NoteRecord) -> None:
        self.line, self.onset, self.suggestions, self.record = line, 0, (), record


class Timing(Enum):
    REGULAR = "regular"
    GRACE = "grace"
    CUE = "cue"
    INVISIBLE = "invisible"


class Chord(Tone):
    """A note with any extra notes, or a rest."""

    __slots__ = ("duration", "others", "timing", "voice")

    def __init__(self, line: int, onset: int, record: NoteRecord, duration: int, voice: int, timing: Timing) -> None:
        self.line = line
        self.onset = onset
        self.suggestions = ()
        self.record = record
        self.others: tuple[Tone, ...] = ()
        self.duration = duration
        self.voice = voice
        """How many backspaces come before it in its bar."""
        self.timing = timing

    @property
    def tones(self) -> tuple[Tone, ...]:
        return self, *self.others


class Arpeggio(Event):
    def __init__(self, line: int, staff: int, top: int, bottom: int, *, both_staves: bool) -> None:
        super().__init__(line)
        self.staff, self.both_staves = staff, both_staves
        self.top, self.bottom = top, bottom
        """The spaces where it begins and ends, 0 being the one above the staff."""


class Attributes(Event):
    """A `$` record, less what only the reader needs."""

    def __init__(self, line: int, onset: int = 0, *, key: int | None = None) -> None:
        super().__init__(line, onset)
        self.key = key
        self.editorial_key = 0
        """How many more sharps or flats stand in brackets."""
        self.metre: tuple[int, int] | None = None
        self.clefs: dict[int, int] = {}
        self.instruments: int | None = None
        self.staves = 1
        self.directive = ""
        self.directive_staff = 0


class Direction(Event):
    """A `*` record."""

    __slots__ = ("above", "kinds", "number", "staff", "text", "track")

    def __init__(
        self, line: int, kinds: str, above: bool, number: int | None, staff: int, track: str, text: str
    ) -> None:
        super().__init__(line)
        self.kinds = kinds
        """Columns 17 and 18."""
        self.above, self.number, self.staff, self.track, self.text = above, number, staff, track, text


class Figures(Event):
    """A stack of figured bass."""

    __slots__ = ("fields",)

    def __init__(self, line: int, fields: tuple[str, ...]) -> None:
        super().__init__(line)
        self.fields = fields
        """From the top down."""


class GeneralSuggestions(Event):
    """The place of some general print suggestions."""

    __slots__ = ()


class BarLine(Event):
    __slots__ = ("flags", "number", "style")

    def __init__(self, line: int, style: str = "easure", number: int = 0, flags: frozenset[str] = frozenset()) -> None:
        self.line, self.onset, self.suggestions = line, 0, ()
        self.style, self.flags = style, flags
        self.number = number
        """Of the bar that it opens."""


class Bar:
    """The music between two controlling bar lines. Other bar lines are among its events."""

    __slots__ = ("closing", "events", "length", "line", "number", "suspects")

    def __init__(self, number: int, line: int, closing: BarLine) -> None:
        self.number, self.line, self.closing = number, line, closing
        self.length = 0
        self.events: list[Event] = []
        """In the order of the file."""
        self.suspects: tuple[int, ...] = ()
        """If it does not add up: the lines where one slip would explain that."""


class Music(NamedTuple):
    bars: list[Bar]
    suggestions: list[Suggestion]
    """All of them, wherever they belong."""
    staves: int
    verses: int
    figures: int
    """The most in one stack."""
    transposed: bool = False
