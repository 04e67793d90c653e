"""Where a stock slur runs: its tips, and its height above the chord between them.

Everything here is in staff spaces, for a slur over the notes. x is measured from the first note and y down from the
top staff line. A slur under the notes is the same, upside down.
"""

from math import floor, hypot
from typing import NamedTuple

from pclprint.music.codes import STAFF_HEIGHT
from pclprint.music.draw.interpolation import interpolate


def _between(value: float, values: tuple[float, ...], results: tuple[float, ...]) -> float:
    return interpolate(dict(zip(values, results, strict=True)), value)


class Course(NamedTuple):
    x1: float
    y1: float
    x2: float
    y2: float
    height: float
    flatness: float


class Note(NamedTuple):
    y: float
    step: int
    """Half spaces below the top line."""

    @property
    def tip_meets_line(self) -> bool:
        """Whether there is a staff line one space above, where the tip would be."""
        return self.step >= 2 and self.step % 2 == 0

    def mirrored(self) -> "Note":
        """Its place on the staff turned upside down."""
        return Note(STAFF_HEIGHT - self.y, 2 * STAFF_HEIGHT - self.step)


class SizeRules(NamedTuple):
    """What differs between notesizes, as the sizes of a typeface differ."""

    heights: tuple[float, ...]
    """For each of `CHORDS`."""
    line_tolerance: tuple[float, ...]
    """For each of `TOLERANCE_SPANS`: how far under a staff line a crest may be, and still be lifted over it."""
    under_shift: float
    """How far left of a slur over the notes one under them lies."""
    flattest_from: float
    """From this span on, a slur that is asked to be flatter takes the fullest curve instead."""
    long_from: float
    """From this span on, a slur ignores the staff and its curvature field."""


CHORDS = (1.5, 4, 8, 14, 28, 43)
TOLERANCE_SPANS = (4, 14, 28)
RULES_BY_SIZE = {
    6: SizeRules((0.32, 0.54, 1.08, 1.42, 1.84, 2.15), (0.05, 0.13, 0.15), 0.0, 66.6, 66.6),
    14: SizeRules((0.32, 0.54, 1.03, 1.26, 1.68, 2.03), (0.02, 0.126, 0.19), 0.02, 28.5, 57.1),
    16: SizeRules((0.32, 0.54, 0.93, 1.18, 1.50, 2.04), (-0.04, 0.115, 0.25), 0.14, 28.5, 50),
    18: SizeRules((0.32, 0.54, 1.03, 1.39, 1.80, 2.29), (-0.05, 0.17, 0.28), 0.17, 44.4, 44.4),
    21: SizeRules((0.32, 0.54, 1.10, 1.38, 1.84, 2.05), (0.05, 0.133, 0.14), 0.12, 28.55, 28.55),
}

TIP_LIFT = 1.04
LINE_CLEARANCE = 0.2
FIRST_TIP_X, LAST_TIP_X = 0.79, 0.6
SHORT_OVERHANG = 0.68
"""Divided by two more than the span: a short slur reaches further over its last note."""
LEAN_SPAN = 5.75
LEAN_SIDEWAYS, LEAN_LIFT = 0.53, 0.57
"""A sloping slur moves towards its lower note and lifts off it, by these times its drop over span plus `LEAN_SPAN`."""

WIDEST_LEAP = 10
"""In steps. Over a wider one, a slur stops short of the lower note, or becomes a plain one."""
FLATNESS_CHORDS, FLATNESSES = (2.2, 15.7), (0.0, 0.2)

CREST_BAND = (0.42, 0.5)
"""Where, below a staff line, a crest may lie."""
CREST_OVER_STAFF = 0.52
CREST_SLOPE = 1.8
"""A slur whose tips differ by more than this many heights has no crest to keep off a line."""
CREST_BY_HEIGHT = 0.3
"""The part of a crest's move that comes from changing the curve. The rest moves the tips."""
LOWEST_SPACE = 4

CURVATURE_CHORDS, CURVATURE_STEPS = (3, 10), (0.07, 0.14)
FULLEST_CURVATURE = 4

PLAIN_FIRST_TIP_X, PLAIN_LAST_TIP_X = 1.03, 0.48
PLAIN_LINE_CLEARANCE = 0.5
PLAIN_CHORDS = (2, 8, 14, 28, 43, 80, 140)
STEEP_HEIGHTS = (0.45, 0.86, 1.25, 1.64, 2.1, 2.2, 2.6)
LONG_HEIGHTS = (0.45, 0.86, 1.3, 1.71, 2.22, 2.2, 2.6)
PLAIN_FLATNESS_CHORDS, PLAIN_FLATNESSES = (5, 22, 200), (0.0, 0.23, 0.55)


def fitted_course(span: float, first: Note, last: Note, curvature: int, rules: SizeRules) -> Course:
    """The usual slur, which hugs its notes and keeps its crest between the staff lines."""
    first = _within_reach(first, last)
    last = _within_reach(last, first)
    drop = last.y - first.y
    lean, chord = drop / (span + LEAN_SPAN), hypot(span, drop)
    x1 = FIRST_TIP_X + LEAN_SIDEWAYS * lean
    x2 = span + LAST_TIP_X + SHORT_OVERHANG / (span + 2) + LEAN_SIDEWAYS * lean
    y1 = first.y - TIP_LIFT - LINE_CLEARANCE * first.tip_meets_line - LEAN_LIFT * max(-lean, 0)
    y2 = last.y - TIP_LIFT - LINE_CLEARANCE * last.tip_meets_line - LEAN_LIFT * max(lean, 0)
    height, flatness = _between(chord, CHORDS, rules.heights), _between(chord, FLATNESS_CHORDS, FLATNESSES)

    upright, tilt = height * chord / span, abs(y2 - y1)
    if tilt < CREST_SLOPE * upright:
        crest = (y1 + y2) / 2 - upright - tilt * tilt / (16 * upright) * (1 + 0.75 * flatness)
        lift = crest - _clear_of_lines(crest, _between(span, TOLERANCE_SPANS, rules.line_tolerance))
        y1, y2 = y1 - lift * (1 - CREST_BY_HEIGHT), y2 - lift * (1 - CREST_BY_HEIGHT)
        height += lift * CREST_BY_HEIGHT

    if curvature < 0 and span > rules.flattest_from:
        curvature = FULLEST_CURVATURE
    return Course(x1, y1, x2, y2, _curved(height, curvature, chord), flatness)


def plain_course(span: float, first: Note, last: Note, curvature: int, rules: SizeRules) -> Course:
    """A very long or very steep slur, whose tips alone avoid the staff lines."""
    y1, y2 = (note.y - TIP_LIFT - PLAIN_LINE_CLEARANCE * note.tip_meets_line for note in (first, last))
    chord = hypot(span, y2 - y1)
    if span >= rules.long_from:
        height = _between(chord, PLAIN_CHORDS, LONG_HEIGHTS)
    else:
        height = _curved(_between(chord, PLAIN_CHORDS, STEEP_HEIGHTS), curvature, chord)
    flatness = _between(chord, PLAIN_FLATNESS_CHORDS, PLAIN_FLATNESSES)
    return Course(PLAIN_FIRST_TIP_X, y1, span + PLAIN_LAST_TIP_X, y2, height, flatness)


def _within_reach(note: Note, other: Note) -> Note:
    excess = note.step - other.step - WIDEST_LEAP
    return Note(note.y - excess / 2, note.step - excess) if excess > 0 else note


def _clear_of_lines(crest: float, line_tolerance: float) -> float:
    line = floor(crest - line_tolerance)
    if line < 0:
        return min(crest, -CREST_OVER_STAFF)
    return crest if line > LOWEST_SPACE else min(max(crest, line + CREST_BAND[0]), line + CREST_BAND[1])


def _curved(height: float, curvature: int, chord: float) -> float:
    """The height after the editor's adjustment, which can neither turn a slur over nor make a hoop of it."""
    if not curvature:
        return height
    adjusted = height + curvature * _between(chord, CURVATURE_CHORDS, CURVATURE_STEPS)
    return min(max(adjusted, height / 2), 2.5 * height)
