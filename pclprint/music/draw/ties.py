"""Ties, and the single ties that files use as glyphs."""

from functools import lru_cache
from typing import NamedTuple

from pclprint.music.codes import FROM_NOTE
from pclprint.music.draw.canvas import Anchor, Frame, nearest_size
from pclprint.music.draw.curves import arch, graded, stretched
from pclprint.music.draw.symbols import line_middle
from pclprint.music.ifile.records import Tie
from pclprint.sheet import Shape, Stamp

CLEAR_OF_STAFF, BESIDE_STEM, ON_LINE, UNDER = 1, 2, 4, 8
"""Bits of the situation, less one."""
KEEP_PLACE, KEEP_GLYPH = 1, 2
"""Bits of the reset flag."""

SINGLE_TIES = frozenset(range(2032, 2091)) | frozenset(range(2160, 2219))
SINGLE_TIES_UNDER = 2160
SINGLE_TIE_NUMBERS = (0, 11, 12, 23, 24, 49, 58)
SINGLE_TIE_LENGTHS = (1.43, 4.57, 2.57, 5.71, 4.57, 12, 17.14)
SINGLE_TIE_HEIGHTS = (0.29, 0.61, 0.6, 0.86, 0.8, 1.07, 1.07)
"""Single ties are three runs of growing length, each fuller than the one before."""

SHORTEST_SPAN = 1.3
SPANS = (2, 4, 5.3, 6.2, 8, 12)
HEIGHTS = (0.32, 0.41, 0.53, 0.8, 0.9, 1.08)
"""For each of `SPANS`."""
THICKNESS_LENGTHS, THICKNESSES = (1.4, 7), (0.17, 0.33)
FLATNESS_LENGTHS, FLATNESSES = (2, 11, 14, 22), (0.0, 0.17, 0.42, 0.52)
LONGEST_ARCH = 15.5
"""In heights. A longer tie has the shoulders of this one, and a level line between them."""

TIP_LIFT, TIP_LIFT_FROM_LINE = 0.87, 0.76
TIP_LIFT_BY_STEM = 0.55
"""For a tie under a note on a line whose stem points down, in the sizes from `LOW_BY_STEM_FROM`."""
LOW_BY_STEM_FROM, LOW_BY_STEM_SPAN = 16, 3.0
STEM_CLEARANCE = 1.67
"""From a note's x to the start of a tie that must pass the note's stem."""
LONG_HEIGHT = 1.5
"""Of a long tie with no staff line in its way."""
LENGTH_STEP = 2
"""In dots. Near ties share one shape."""


class Cut(NamedTuple):
    """The spans from which a tie among the staff lines changes its form. They differ a little between notesizes."""

    space: float
    """From here on, a tie from a note in a space rises into the second space beyond."""
    space_by_stem: float
    line_low: float
    """From here on, a tie from a note on a line fits between the heads, in the space next to them."""
    line_low_by_stem: float
    line: float
    """From here on, it rises a space further again."""
    line_by_stem: float
    long: tuple[float, float]
    """Between these, a tie clear of the staff grows to `LONG_HEIGHT`."""


CUTS = {
    6: Cut(5.2, 9.3, 3.5, 3.0, 5.5, 6.6, (18, 23)),
    14: Cut(6.1, 10.8, 3.0, 0.0, 4.7, 5.85, (18.2, 18.3)),
    16: Cut(5.5, 5.75, 2.95, 2.75, 5.0, 5.0, (18, 23)),
    18: Cut(5.5, 11.2, 3.2, 2.95, 5.5, 6.0, (18, 23)),
    21: Cut(5.5, 11.0, 2.95, 2.75, 5.5, 5.95, (18, 23)),
}
CUTS_UNDER = CUTS | {
    16: Cut(6.0, 6.75, 2.75, 2.5, 5.5, 6.0, (18, 23)),
    18: Cut(5.7, 10.7, 2.95, 2.95, 5.2, 6.0, (18, 23)),
    21: Cut(5.75, 10.7, 2.95, 2.5, 5.75, 5.95, (18, 23)),
}


def single_tie(code: int, notesize: int) -> Shape:
    """A tie of a set length, to stamp at its left tip."""
    under = code >= SINGLE_TIES_UNDER
    number = code - (SINGLE_TIES_UNDER if under else min(SINGLE_TIES))
    length, height = (graded(number, SINGLE_TIE_NUMBERS, sizes) for sizes in (SINGLE_TIE_LENGTHS, SINGLE_TIE_HEIGHTS))
    return _curve(round(length * notesize), round(height * notesize) * (-1 if under else 1), notesize)


def draw_tie(frame: Frame, tie: Tie, first: Anchor, last: Anchor) -> None:
    size, (top, y) = frame.notesize, frame.split(tie.y)
    x = first.x + tie.first_head_dx
    span = last.x + tie.second_head_dx - x
    situation = min(max(tie.situation, 1), 16) - 1
    if _is_clear_of_staff(y, span, situation, size):
        situation |= CLEAR_OF_STAFF
    adjusted = span if tie.reset else span - tie.dx + tie.end_dx
    frame.canvas.check_extent("tie", adjusted)
    dx, dy, shape = _tie(adjusted, situation, size)
    if not tie.reset:
        dx += tie.dx
        dy = tie.dy - FROM_NOTE if tie.dy > FROM_NOTE // 2 else dy + tie.dy
    if tie.reset & KEEP_PLACE:
        dx, dy = tie.dx, tie.dy
    if tie.reset & KEEP_GLYPH and (code := tie.end_dx + min(SINGLE_TIES) - ord(" ")) in SINGLE_TIES:
        shape = single_tie(code, size)
    frame.canvas.stamp(x + dx, top + y + dy, shape)


def _is_clear_of_staff(y: int, span: int, situation: int, notesize: int) -> bool:
    step = (2 * y + 1) // notesize
    if situation & UNDER:
        return step >= (6 if situation & ON_LINE else 7)
    # A long tie from the second note down is tall enough to pass over the top line.
    is_long = span > CUTS[14].long[0] * notesize
    return step < 1 or (step == 2 and is_long) if situation & ON_LINE else step < 2 or (step == 3 and is_long)


@lru_cache(maxsize=2048)
def _tie(span: int, situation: int, notesize: int) -> Stamp:
    """A tie, placed from its first note."""
    cut = nearest_size(CUTS_UNDER if situation & UNDER else CUTS, notesize)
    spaces = max(span / notesize, SHORTEST_SPAN)
    height, crest = _height_and_crest(spaces, situation, cut, notesize)
    start, end = _ends(spaces, crest - height, situation)
    length = LENGTH_STEP * round((end - start) * notesize / LENGTH_STEP)
    side, rise = -1 if situation & UNDER else 1, round(height * notesize)
    x, y = (start + end) / 2 * notesize - length / 2, line_middle(notesize) - side * (crest * notesize - rise)
    return Stamp(round(x), round(y), _curve(length, side * rise, notesize))


def _height_and_crest(span: float, situation: int, cut: Cut, notesize: int) -> tuple[float, float]:
    """A tie's height, and how far its crest is from the note. In the staff, that is in the middle of a space."""
    height, by_stem = graded(span, SPANS, HEIGHTS), situation & BESIDE_STEM
    if situation & CLEAR_OF_STAFF:
        height += graded(span, cut.long, (0, LONG_HEIGHT - HEIGHTS[-1]))
        if not situation & ON_LINE:
            return height, height + TIP_LIFT
        is_low = by_stem and situation & UNDER and notesize >= LOW_BY_STEM_FROM and span >= LOW_BY_STEM_SPAN
        return height, height + (TIP_LIFT_BY_STEM if is_low else TIP_LIFT_FROM_LINE)
    shallow, deep = min(height, HEIGHTS[2] - 0.05), max(height, HEIGHTS[3] - 0.05)
    if not situation & ON_LINE:
        if span >= (cut.space_by_stem if by_stem else cut.space):
            return deep, min(deep + 1.05, 2.0)
        return (deep, 1.0) if by_stem and span >= cut.space else (shallow, 1.17)
    if span >= (cut.line_by_stem if by_stem else cut.line):
        return deep, min(deep + 0.68, 1.53)
    return shallow, 0.72 if span >= (cut.line_low_by_stem if by_stem else cut.line_low) else 1.55


def _ends(span: float, lift: float, situation: int) -> tuple[float, float]:
    """The x of the tips. Those that lie low stand between the heads, and those that lie high reach over them."""
    inset = min(graded(span, (1.5, 6), (-0.32, 0)) + graded(lift, (0.4, 0.95), (0.5, -0.05)), span / 2 - 0.9)
    start, end = 1.02 + inset, span + 0.36 - inset
    if situation & BESIDE_STEM and situation & UNDER:
        end = min(end, span - 0.2)
        start = min(start + 0.2, end - 1)
    elif situation & BESIDE_STEM:
        start = max(start, STEM_CLEARANCE - graded(span, (2, 4), (0.17, 0)))
        end = max(end + 0.3 * (lift > 0.4) * graded(span, (2, 6), (1, 0.2)), start + 1)
    return start, end


def _curve(length: int, height: int, notesize: int) -> Shape:
    arched = min(length, max(2 * round(LONGEST_ARCH * abs(height) / 2), 16 * notesize))
    spaces = arched / notesize
    thickness, flatness = graded(spaces, THICKNESS_LENGTHS, THICKNESSES), graded(spaces, FLATNESS_LENGTHS, FLATNESSES)
    return stretched(arch(arched, 0, height, thickness * notesize, round(flatness, 1)), length - arched)
