"""What Verovio has drawn, in the sheet's dots but not yet rounded to them."""

from dataclasses import dataclass, field
from math import floor
from typing import NamedTuple

from pclprint.fonts.outline import Outline, Point
from pclprint.fonts.shaping import ShapedLine
from pclprint.sheet import Word

FARTHEST = 100_000
"""In dots. Nothing this far off the page is drawn."""

LARGEST_EM = 2000
"""In dots, for a letter or a symbol."""


class Matrix(NamedTuple):
    """An affine map, in SVG's order."""

    a: float = 1
    b: float = 0
    c: float = 0
    d: float = 1
    x: float = 0
    y: float = 0

    def point(self, x: float, y: float) -> Point:
        a, b, c, d, dx, dy = self
        return a * x + c * y + dx, b * x + d * y + dy

    def after(self, inner: "Matrix") -> "Matrix":
        """The map that applies `inner` first."""
        a, b, c, d, x, y = self
        p, q, r, s, u, v = inner
        return Matrix(a * p + c * q, b * p + d * q, a * r + c * s, b * r + d * s, a * u + c * v + x, b * u + d * v + y)

    @property
    def scale(self) -> float:
        return float(abs(self.a * self.d - self.b * self.c) ** 0.5)


class Pen(NamedTuple):
    width: float
    cap: str = "butt"
    join: str = "miter"
    dashes: tuple[float, ...] = ()


class Role(NamedTuple):
    """What a graphic is to the music."""

    name: str = ""
    """Verovio's class for the nearest group around it, such as `stem`."""
    chord: int = 0
    """A number shared by the parts of one note or chord; otherwise 0."""


class Symbol(NamedTuple):
    """A glyph of a music font."""

    path: str
    matrix: Matrix
    role: Role


class TextGlyph(NamedTuple):
    """A glyph of `fonts.glyphs`. The matrix leads from a square of one em, with y growing downwards."""

    font: str
    code: int
    matrix: Matrix


class Graphic(NamedTuple):
    """Lines that are filled, or traced with a pen, or both. A closed line ends on its first point."""

    lines: Outline
    filled: bool
    pen: Pen | None
    role: Role


@dataclass
class Vectors:
    symbols: list[Symbol] = field(default_factory=list)
    letters: list[TextGlyph] = field(default_factory=list)
    graphics: list[Graphic] = field(default_factory=list)
    words: list[Word] = field(default_factory=list)

    def write(self, line: ShapedLine, matrix: Matrix) -> None:
        """The matrix leads from ems, counted from the start of the baseline."""
        for start, text, cluster in line.words:
            for font, code, x, y, across, down in cluster.glyphs:
                self.letters.append(TextGlyph(font, code, matrix.after(Matrix(across, 0, 0, down, start + x, y))))
            (x, y), em = matrix.point(start, 0), matrix.scale
            if not "\ue000" <= text[0] <= "\uf8ff" and abs(x) + abs(y) + em < FARTHEST:
                self.words.append(Word(nearest(x), nearest(y), nearest(cluster.advance * em), nearest(em), text))


@dataclass
class TextGroup:
    """A syllable, a direction, a dynamic or the like, with any frame, hyphen or extender of its own."""

    kind: str
    """Verovio's class for it."""
    bar_id: str = ""
    staff: int = 0
    wording: str = ""
    missing: str = ""
    """The characters that no font has."""
    vectors: Vectors = field(default_factory=Vectors)


class StaffSpan(NamedTuple):
    """The heights of a staff's outer lines."""

    top: int
    bottom: int


@dataclass
class Drawing:
    """One system."""

    music: Vectors = field(default_factory=Vectors)
    texts: list[TextGroup] = field(default_factory=list)
    staves: list[StaffSpan] = field(default_factory=list)
    unhandled: dict[str, str] = field(default_factory=dict)
    """Descriptions of what had to be left out, each with the id of the first bar that has it."""


def nearest(value: float) -> int:
    """Halves go up, even when arithmetic has left them a trifle short, so that equal distances round alike."""
    return floor(value + 0.500001)


def weight(width: float) -> int:
    """The dots across a line. It depends on the width alone, never on where the line falls."""
    return nearest(width) or 1
