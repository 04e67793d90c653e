"""Every number that shapes a tie, in staff spaces. A dict is a table for `interpolate`.

The *span* runs from one note's x to the other's, and the *length* from tip to tip. The *lift* is from the note to the
tips, the *height* from the tips to the middle of the curve, and the *crest* is the two together.
"""

from typing import NamedTuple

from pclprint.music.draw.interpolation import Table

# The curve
SHORTEST_SPAN = 1.3
SHORTEST_LENGTH = 1
HEIGHT: Table = {2: 0.32, 4: 0.41, 5.3: 0.53, 6.2: 0.8, 8: 0.9, 12: 1.08}  # by span
THICKNESS: Table = {1.4: 0.17, 7: 0.33}  # by length
FLATNESS: Table = {2: 0.0, 11: 0.17, 14: 0.42, 22: 0.52}  # by length
ALWAYS_ARCHED = 16  # a longer tie may have a level middle,
LONGEST_ARCH = 15.5  # and has one if it is longer than this many heights
LENGTH_STEP = 2  # in record dots: near ties share one shape

# Clear of the staff
# A tie has its curve outside the staff if its note is no deeper inside than this, by span: a long tie rises further.
DEEPEST_OVER: Table = {17.7: 0.75, 18.7: 1.75}
DEEPEST_UNDER: Table = {0: 1.25}
LIFT_FROM_SPACE = 0.87
LIFT_FROM_LINE = 0.76
LIFT_BY_DOWN_STEM = {14: 0.76, 16: 0.55}  # from a line, by notesize
LONG_GROWTH: dict[int, Table] = {
    6: {18: 0, 23: 0.42},
    14: {18.2: 0, 18.3: 0.42},
    16: {18: 0, 23: 0.42},
}
"""By notesize, then span: added to the height."""

# Among the staff lines. A shallow tie stays within one space, and a deep one crosses a line.
HIGHEST_SHALLOW = 0.48
LOWEST_DEEP = 0.75
CREST_FROM_SPACE = 1.17
CREST_BY_STEM = 1.0  # of a deep tie that stays beside its heads, which are in a space
CREST_BETWEEN_HEADS = 0.72  # from a line
CREST_OVER_HEADS = 1.55  # from a line, where the heads are too close for a tie between them
DEEP_LIFT_FROM_SPACE = 1.05
DEEP_CREST_FROM_SPACE = 2.0  # at most
DEEP_LIFT_FROM_LINE = 0.68
DEEP_CREST_FROM_LINE = 1.53  # at most


class Spans(NamedTuple):
    """The spans from which a tie among the staff lines changes its form, with no stem in its way and with one."""

    space: float
    """From here on, a tie from a note in a space is deep."""
    space_by_stem: float
    between: float
    """From here on, a tie from a note on a line fits between the heads."""
    between_by_stem: float
    line: float
    """From here on, it is deep."""
    line_by_stem: float


SPANS_OVER = {
    6: Spans(5.2, 9.3, 3.5, 3.0, 5.5, 6.6),
    14: Spans(6.1, 10.8, 3.0, 0.0, 4.7, 5.85),
    16: Spans(5.5, 5.75, 2.95, 2.75, 5.0, 5.0),
    18: Spans(5.5, 11.2, 3.2, 2.95, 5.5, 6.0),
    21: Spans(5.5, 11.0, 2.95, 2.75, 5.5, 5.95),
}
SPANS_UNDER = SPANS_OVER | {
    16: Spans(6.0, 6.75, 2.75, 2.5, 5.5, 6.0),
    18: Spans(5.7, 10.7, 2.95, 2.95, 5.2, 6.0),
    21: Spans(5.75, 10.7, 2.95, 2.5, 5.75, 5.95),
}

# The tips
FIRST_TIP = 1.02  # from the first note's x
LAST_TIP = 0.36  # from the second note's x
INSET_BY_SPAN: Table = {1.5: -0.32, 6: 0}  # both tips move inwards by this,
INSET_BY_LIFT: Table = {0.4: 0.5, 0.95: -0.05}  # and by this,
INSET_MARGIN = 0.9  # but by no more than half of the span less this
DOWN_STEM_GAP = 0.2
UP_STEM_CLEARANCE = 1.67  # from a note's x to a tip that must pass its stem
UP_STEM_CROWDING: Table = {2: 0.17, 4: 0}  # by span: taken from that
OVERHANG = 0.3  # such a tie makes up its length over the second head,
OVERHANG_SHARE: Table = {2: 1, 6: 0.2}  # by span,
OVERHANG_LIFT = 0.4  # if its tips are higher than this

# Single ties, by number: three runs of growing length, each fuller than the one before
SINGLE_LENGTH: Table = {0: 1.43, 11: 4.57, 12: 2.57, 23: 5.71, 24: 4.57, 49: 12, 58: 17.14}
SINGLE_HEIGHT: Table = {0: 0.29, 11: 0.61, 12: 0.6, 23: 0.86, 24: 0.8, 49: 1.07, 58: 1.07}
