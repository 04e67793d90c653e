"""What is on one of Verovio's pages, in dots on the paper but not yet rounded to them."""

from dataclasses import dataclass, field
from math import floor
from typing import NamedTuple

from pclprint.fonts.outline import Outline, Point

Slant = tuple[float, float, float, float]
"""The part of a `Matrix` that scales and turns."""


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
    """What a figure is to the music."""

    name: str = ""
    """Verovio's class for the nearest group around it, such as `stem`."""
    chord: int = 0
    """A number shared by the parts of one note or chord; otherwise 0."""


class Symbol(NamedTuple):
    """A glyph of a music font."""

    path: str
    matrix: Matrix
    role: Role


class Letter(NamedTuple):
    """A character of a text font. The matrix leads from a square of one em, with y growing downwards."""

    face: str
    character: str
    matrix: Matrix


class Figure(NamedTuple):
    """Lines that are filled, or traced with a pen, or both. A closed line ends on its first point."""

    lines: Outline
    filled: bool
    pen: Pen | None
    role: Role


@dataclass
class Drawing:
    """One page."""

    symbols: list[Symbol] = field(default_factory=list)
    letters: list[Letter] = field(default_factory=list)
    figures: list[Figure] = field(default_factory=list)
    notesize: int = 0
    """Less than was asked for, if the page had to be reduced."""
    has_notes: bool = False
    has_page_number: bool = False
    unhandled: set[str] = field(default_factory=set)
    """Descriptions of what had to be left out."""
    missing: set[str] = field(default_factory=set)
    """Characters that the fonts lack."""


def nearest(value: float) -> int:
    """Halves go up, even when arithmetic has left them a trifle short, so that equal distances round alike."""
    return floor(value + 0.500001)


def weight(width: float) -> int:
    """The dots across a line. It depends on the width alone, never on where the line falls."""
    return nearest(width) or 1
