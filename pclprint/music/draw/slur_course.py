"""Where a stock slur runs: its tips, and its height above the chord between them.

Everything here is in staff spaces, for a slur over the notes. x is measured from the first note and y down from the
top staff line. A slur under the notes is the same, upside down. One rule serves every length and slope.
"""

from math import floor, hypot
from typing import NamedTuple

from pclprint.music.codes import STAFF_HEIGHT
from pclprint.music.draw.interpolation import Table, interpolate, nearest_size

# The tips
TIP_LIFT = 1.04
LINE_CLEARANCE: Table = {50: 0.2, 62: 0.5}  # by span: more lift, for a tip that would lie on a staff line
FIRST_TIP_X: Table = {50: 0.79, 62: 1.05}  # by span
LAST_TIP_X: Table = {50: 0.6, 62: 0.45}
SHORT_OVERHANG, OVERHANG_SPAN = 0.68, 2  # a short slur extends further over its last note: this over span plus that
LEAN_SPAN = 5.75  # a slur's lean is its drop over its span plus this
LEAN_SIDEWAYS = 0.53  # times the lean: it moves towards its lower note,
LEAN_LIFT = 0.57  # and lifts off it
GREATEST_DROP: Table = {6: 5, 12: 12}  # by span: a steeper slur would stand on end, so it leaves its lower note

# The curve
HEIGHT: dict[int, Table] = {  # by notesize, then chord
    6: {1.5: 0.32, 4: 0.54, 8: 1.08, 14: 1.42, 28: 1.84, 43: 2.15, 90: 2.24, 140: 2.5},
    14: {1.5: 0.32, 4: 0.54, 8: 1.03, 14: 1.26, 28: 1.68, 43: 2.0, 52: 2.03, 62: 2.2, 90: 2.24, 140: 2.5},
    16: {1.5: 0.32, 4: 0.54, 8: 0.93, 14: 1.18, 28: 1.50, 43: 2.04, 60: 2.2, 90: 2.24, 140: 2.5},
    18: {1.5: 0.32, 4: 0.54, 8: 1.03, 14: 1.39, 28: 1.80, 43: 2.29, 90: 2.24, 140: 2.5},
    21: {1.5: 0.32, 4: 0.54, 8: 1.10, 14: 1.38, 28: 1.80, 43: 2.10, 60: 2.2, 90: 2.24, 140: 2.5},
}
FLATNESS: Table = {2.2: 0.0, 15.7: 0.2, 60: 0.3, 200: 0.55}  # by chord
CURVATURE_STEP: Table = {3: 0.07, 10: 0.14, 52: 0.14, 62: 0}  # by chord: the height that a degree of curvature adds
FLATTEST, FULLEST = 0.5, 2.5  # times the usual height: curvature can neither turn a slur over nor make a hoop of it

# The crest, which is the highest point, keeps off the staff lines
CREST_BAND = (0.42, 0.5)  # where, below a line, it may lie
CREST_OVER_STAFF = 0.52
CREST_SLOPE = 1.8  # a slur whose tips differ by more than this many heights has no crest
CREST_FREEDOM: Table = {50: 1, 62: 0}  # by span: the part of its move that is made; a very long curve stays put
CREST_BY_HEIGHT = 0.3  # the part of its move that comes from changing the curve; the rest moves the tips
LINE_TOLERANCE: dict[int, Table] = {  # by notesize, then span: how far under a line it may be, and still go over it
    6: {4: 0.05, 14: 0.13, 28: 0.15},
    14: {4: 0.02, 14: 0.126, 28: 0.19},
    16: {4: -0.04, 14: 0.115, 28: 0.25},
    18: {4: -0.05, 14: 0.17, 28: 0.28},
    21: {4: 0.05, 14: 0.133, 28: 0.14},
}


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


def usual_curve(chord: float, notesize: int) -> tuple[float, float]:
    """The height and the flatness of a slur with nothing in its way."""
    return interpolate(nearest_size(HEIGHT, notesize), chord), interpolate(FLATNESS, chord)


def course(span: float, first: Note, last: Note, curvature: int, notesize: int) -> Course:
    """A slur that hugs its notes and keeps its crest between the staff lines."""
    lowest = min(first.y, last.y) + interpolate(GREATEST_DROP, span)
    y1, y2 = min(first.y, lowest), min(last.y, lowest)
    lean, chord = (y2 - y1) / (span + LEAN_SPAN), hypot(span, y2 - y1)
    x1 = interpolate(FIRST_TIP_X, span) + LEAN_SIDEWAYS * lean
    x2 = span + interpolate(LAST_TIP_X, span) + SHORT_OVERHANG / (span + OVERHANG_SPAN) + LEAN_SIDEWAYS * lean
    clearance = interpolate(LINE_CLEARANCE, span)
    y1 -= TIP_LIFT + clearance * first.tip_meets_line + LEAN_LIFT * max(-lean, 0)
    y2 -= TIP_LIFT + clearance * last.tip_meets_line + LEAN_LIFT * max(lean, 0)
    height, flatness = usual_curve(chord, notesize)

    upright, tilt = height * chord / span, abs(y2 - y1)
    if tilt < CREST_SLOPE * upright:
        # The top of a tilted parabola, which a flatter curve has a little higher.
        crest = (y1 + y2) / 2 - upright - tilt * tilt / (16 * upright) * (1 + 0.75 * flatness)
        lift = crest - _clear_of_lines(crest, interpolate(nearest_size(LINE_TOLERANCE, notesize), span))
        lift *= interpolate(CREST_FREEDOM, span)
        y1, y2 = y1 - lift * (1 - CREST_BY_HEIGHT), y2 - lift * (1 - CREST_BY_HEIGHT)
        height += lift * CREST_BY_HEIGHT
    if curvature:
        height = min(max(height + curvature * interpolate(CURVATURE_STEP, chord), FLATTEST * height), FULLEST * height)
    return Course(x1, y1, x2, y2, height, flatness)


def _clear_of_lines(crest: float, tolerance: float) -> float:
    line = floor(crest - tolerance)
    if line < 0:
        return min(crest, -CREST_OVER_STAFF)
    return crest if line > STAFF_HEIGHT else min(max(crest, line + CREST_BAND[0]), line + CREST_BAND[1])
