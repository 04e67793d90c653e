"""The records of page files and linear i-files.

Distances are in dots, with y growing downwards. Fields stand in the order that the file has them, and those with
a default may be missing from it. A `colour` is 0xRRGGBB, or None for a plain record.
"""

from collections.abc import Collection, Sequence
from typing import Literal, NamedTuple

DEFAULT_NOTESIZE = 14

LOWER_STAFF = 1000
"""Added to a y that is measured from the lower staff of a grand staff."""

LOWER_STAFF_FROM = 700
"""A y above this is on the lower staff: 986 is 14 dots over its top line."""


class Comment(NamedTuple):
    """An `@` or `#INCLUDE` line, whole."""

    text: str


# Sub-objects. Their dx and dy are measured from their object.


class Glyph(NamedTuple):
    """`K`, silent `k`, or coloured `C`: one character of the music font."""

    dx: int
    dy: int
    code: int
    silent: bool = False
    colour: int | None = None


class Syllable(NamedTuple):
    """`T`: underlay."""

    dx: int
    verse: int
    """1 to 10. A larger number is a distance below the top staff line."""
    text: str
    """`~` ends an extender line, and `&` prints nothing."""
    link: str = "*"
    """What follows: `*` nothing, `-` hyphens, `_` an extender line, or the punctuation that closes one."""
    width: int = 0
    dy: int = 0
    ideal_dx: int | None = None
    """Linear files only: where it would stand if no neighbour were in the way."""


class Words(NamedTuple):
    """`W`: text in markup."""

    dx: int
    dy: int
    font: int
    text: str = ""


class Duration(NamedTuple):
    """`A D`: a length as a fraction of a whole note. Not printed."""

    numerator: int
    denominator: int
    tie: int | None = None


class Pitch(NamedTuple):
    """`A P`: a base-40 pitch, middle C being 163 and a rest 0. Not printed."""

    track: int
    pitch: int
    tie: int | None = None


SubObject = Glyph | Syllable | Words | Duration | Pitch | Comment


class Object(NamedTuple):
    """`J`, with the sub-objects that follow it."""

    kind: str
    """B bar line, C clef, K key, T time, D directive, S symbol, N note, R rest, G grace note, Q cue note,
    F figures, I isolated directive, M mark."""
    code: int
    x: int
    y: int
    """From the top staff line. A bar line has its type here, and in linear files its suggestions too."""
    glyph: int = 0
    """A character to print at (x, y), or 0. The file's count of sub-objects, which shares the field, is not kept."""
    node: int = 1
    """The moment within the bar, from 1 to 6912; 6913 is outside time."""
    distance: int = 0
    """The length of the node before, 576 to a quarter; 0 fixes the gap, and 10000 centres this between bar lines."""
    spans: tuple[int, ...] = ()
    """The numbers of the super-objects that hang on it."""
    subs: tuple[SubObject, ...] = ()


# Super-objects: `H`, or coloured `P`. Each follows the last of the objects that name its number.


class Beam(NamedTuple):
    number: int
    stem: int
    """From the first object's y to the far edge of the outermost beam; positive is up."""
    slope: int
    """The fall in dots per 30."""
    font: int
    codes: tuple[int, ...]
    """One for each object; a decimal digit for each level, the eighth-note level last."""
    colour: int | None = None


class LinearBeam(NamedTuple):
    """A beam of a linear file, not yet placed."""

    number: int
    below: bool
    """Whether the first stem points down."""
    lengthen: int
    """A suggested change to the first stem, in tenths of a staff space."""
    directions: int
    """0 or 1 if all stems agree. Otherwise a bit for each, the first highest, set where it agrees with the first."""
    font: int
    codes: tuple[int, ...]
    colour: int | None = None


class Tie(NamedTuple):
    number: int
    y: int
    first_head_dx: int
    second_head_dx: int
    dx: int
    dy: int
    """With 10000 added, it is measured from the note and not from the usual place."""
    end_dx: int
    """Where `reset` is not 0, this is the number of a stock tie."""
    situation: int
    reset: int = 0
    colour: int | None = None


class Slur(NamedTuple):
    number: int
    situation: int
    dx1: int
    dy1: int
    dx2: int
    dy2: int
    curvature: int = 0
    """A custom slur's height."""
    beam: int = 0
    """1 to pass over a beam and 2 under; a custom slur's flat part, in per cent."""
    shift_x: int = 0
    shift_y: int = 0
    colour: int | None = None


class Tuplet(NamedTuple):
    number: int
    situation: int
    count: int  # type: ignore[assignment]  # hides tuple.count, which no record needs
    """The number to print, plus 1000 times the second number of a ratio."""
    dx1: int
    dy1: int
    dx2: int
    dy2: int
    beam: int = 0
    colour: int | None = None


class Wedge(NamedTuple):
    number: int
    left_spread: int
    right_spread: int
    dx1: int
    y1: int
    dx2: int
    y2: int
    colour: int | None = None


class Dashes(NamedTuple):
    number: int
    dx1: int
    dx2: int
    y: int
    spacing: int = 0
    font: int = 0
    colour: int | None = None


class Ending(NamedTuple):
    number: int
    situation: int
    dx1: int
    dx2: int
    y: int
    left_hook: int = 0
    right_hook: int = 0
    colour: int | None = None


class Trill(NamedTuple):
    number: int
    situation: int
    dx1: int
    dx2: int
    dy: int
    colour: int | None = None


class Octave(NamedTuple):
    number: int
    situation: int
    dx1: int
    dx2: int
    dy: int
    hook: int = 0
    colour: int | None = None


class FigureLine(NamedTuple):
    number: int
    level: int
    dx1: int
    dx2: int
    dy: int = 0
    colour: int | None = None


class NullSpan(NamedTuple):
    number: int
    colour: int | None = None


Span = Beam | LinearBeam | Tie | Slur | Tuplet | Wedge | Dashes | Ending | Trill | Octave | FigureLine | NullSpan


# Page files only.


class Header(NamedTuple):
    """`Z`: 1 composer, 2 work, 3 subdivision, 4 representation, 5 resolution, 6 notesize, 7 page."""

    kind: int
    text: str = ""


class NoteSize(NamedTuple):
    """`X` with one field. It holds until the next, across pages."""

    size: int


class PageText(NamedTuple):
    """`X`, or tagged `Y`."""

    font: int
    x: int
    y: int
    text: str = ""
    align: Literal["", "C", "R"] = ""
    tagged: bool = False


class System(NamedTuple):
    """`S`."""

    x: int
    y: int
    width: int
    height: int
    staves: int
    control: str = ""


class Staff(NamedTuple):
    """`L`, or one-line `l`. The tuples and `links` have an entry for each verse, but a file may give fewer."""

    y: int
    text_offsets: tuple[int, ...] = (0,)
    carried_dy: tuple[int, ...] = (0,)
    extender_starts: tuple[int, ...] = (0,)
    hyphen_starts: tuple[int, ...] = (0,)
    links: str = "*"
    """The `Syllable.link` that each verse carries over from the system before."""
    lower: int = 0
    """The distance to the lower staff of a grand staff, or 0."""
    notesize: int = 0
    figure_offset: int = 0
    one_line: bool = False


class EndOfStaff(NamedTuple):
    """`E`."""

    links: str = "*"


class SystemBar(NamedTuple):
    """`B`."""

    kind: int
    x: int
    breaks: tuple[tuple[int, int], ...] = ()


PageRecord = Header | NoteSize | PageText | System | Staff | Object | Span | EndOfStaff | SystemBar | Comment


class Page(NamedTuple):
    records: list[PageRecord]
    source: str = ""
    lines: list[int] | None = None
    """The line of `source` that each record came from, if it was read from a file."""
    after_fault: bool = False
    """This page or an earlier one has a refused line. It is drawn for its warnings, and never printed."""

    def line_of(self, index: int) -> int:
        return self.lines[index] if self.lines else 0


# Linear files only.


class PartHeader(NamedTuple):
    """`L`, or one-line `l`."""

    lower: int = 0
    text_offset: int = 0
    notesize: int = 0
    name: str = ""
    one_line: bool = False


class PageBreak(NamedTuple):
    """`Q`."""


class ShortName(NamedTuple):
    """`Y P`: the name to print before the staff from here on. Font 0 ends it."""

    font: int
    text: str = ""


class LineControl(NamedTuple):
    """`Y U`: leave the staff out of a system in which all (1) or any (2) bars are so tagged; 0 ends it."""

    code: int


LinearRecord = Object | Span | PageBreak | ShortName | LineControl | Comment


class LinearPart(NamedTuple):
    header: PartHeader
    records: Collection[LinearRecord]
    """A list, unless it is `packed`."""
    source: str = ""
    lines: Sequence[int] | None = None
    """The line of `source` that each record came from, where that is known."""

    def line_of(self, index: int) -> int:
        return self.lines[index] if self.lines else 0
