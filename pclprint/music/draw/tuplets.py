"""Tuplet numbers and brackets.

A tuplet follows a *guide*, a straight line from its first note to its last. A bare number stands on the middle of it,
and a bracket runs parallel to it. The record gives the guide outright, or as a change to one beside a beamed group.
"""

from collections.abc import Sequence
from functools import lru_cache
from math import floor, hypot
from typing import NamedTuple

from pclprint.errors import Code
from pclprint.music import codes
from pclprint.music.codes import (
    BEAM_SIDE,
    BRACKET,
    CURVED,
    INSIDE,
    NUMBER,
    ON_BEAM,
    RATIO,
    SLOPE_RUN,
    TIPS_UP,
    UNBROKEN,
)
from pclprint.music.draw.canvas import Anchor, PlacedStaff
from pclprint.music.draw.curves import arch, with_gaps
from pclprint.music.draw.raster import stroke
from pclprint.music.draw.size import Size
from pclprint.music.draw.slur_course import usual_curve
from pclprint.music.draw.slurs import THICKNESS
from pclprint.music.ifile.records import Beam, Tuplet
from pclprint.sheet import Shape, Stamp, combine


class Sides(NamedTuple):
    """A distance, for a tuplet over its notes and for one under them."""

    over: float
    under: float


# The guide
FROM_BEAM = Sides(-1.0, 1.8)
TOWARDS_STEMS = Sides(0.86, -0.43)  # sideways, beside a beam
FROM_HEADS = Sides(-1.0, 2.3)
FROM_TOP_LINE = Sides(-0.66, 5.5)  # beside heads, it comes no nearer to the staff

# The number
NUMBER_INDENT = 0.62  # from the middle of the guide to the middle of the number
DIGIT_WIDTH, COLON_WIDTH, COLON_INDENT = 0.95, 1.17, 0.17
NUMBER_MARGIN = 0.3  # to the ends of the bracket that it breaks
NUMBER_IN_LINE, NUMBER_ABOVE_LINE, NUMBER_BELOW_LINE = 0.7, -0.3, 2.2  # from the middle of a bracket to the baseline

# A square bracket
BRACKET_START, BRACKET_END = -0.14, 1.5
BRACKET_RAISE = 0.7
HOOK_LENGTH = 1.0
STEEPEST = 0.4

# A curved one
CURVE_START, CURVE_END = 0.78, 0.65
CURVE_DROP = Sides(0.2, -0.1)  # from the guide to its lowest point: the tips, or the middle
CURVE_NUMBER_RAISE = Sides(0.3, 0.55)


class _Guide(NamedTuple):
    x1: float
    y1: float
    x2: float
    y2: float


def draw_tuplet(
    staff: PlacedStaff, tuplet: Tuplet, first: Anchor, last: Anchor, beam: tuple[Beam, Sequence[Anchor]] | None
) -> None:
    situation, canvas, size, space = tuplet.situation, staff.canvas, staff.size, staff.size.space
    if beam and situation & ON_BEAM:
        x1, y1, x2, y2 = (_along_beam if situation & BEAM_SIDE else _along_heads)(*beam, size.notesize)
    else:
        if situation & ON_BEAM and situation & BEAM_SIDE:
            message = f"tuplet {tuplet.number} follows beam {tuplet.beam}, which is missing; it is set by its notes"
            canvas.warn_of_count(message, Code.SLIP)
        x1, y1, x2, y2 = first.x, first.y, last.x, last.y
    x1, y1, x2, y2 = x1 + tuplet.dx1, y1 + tuplet.dy1, x2 + tuplet.dx2, y2 + tuplet.dy2
    canvas.check_extent("tuplet", x2 - x1, y2 - y1)
    guide = _Guide(*_on_sheet(staff, x1, y1), *_on_sheet(staff, x2, y2))
    number, width = _number(abs(tuplet.count), size)
    left, baseline = round((guide.x1 + guide.x2 - width) / 2 + NUMBER_INDENT * space), (guide.y1 + guide.y2) / 2
    if situation & BRACKET:
        under, margin = bool(situation & TIPS_UP), staff.size.dots(NUMBER_MARGIN)
        broken = situation & (NUMBER | UNBROKEN) == NUMBER
        gaps = [(left - margin, left + width + margin)] if broken else []
        baseline = (_curved if situation & CURVED else _square)(staff, guide, under, gaps)
        beside = NUMBER_ABOVE_LINE if under == bool(situation & INSIDE) else NUMBER_BELOW_LINE
        baseline += (NUMBER_IN_LINE if broken else beside) * space
    if situation & NUMBER:
        canvas.stamp(left, round(baseline), number)


def _on_sheet(staff: PlacedStaff, x: float, y: float) -> tuple[float, float]:
    scale = staff.size.scale
    return staff.canvas.sheet_x(floor(x)) + x % 1 * scale, staff.sheet_y(floor(y)) + y % 1 * scale


def _along_beam(beam: Beam, notes: Sequence[Anchor], space: int) -> _Guide:
    first, last, under = notes[0], notes[-1], beam.stem <= 0
    shift, y = TOWARDS_STEMS[under] * space, first.y - beam.stem + FROM_BEAM[under] * space
    return _Guide(first.x + shift, y, last.x + shift, y + beam.slope * (last.x - first.x) / SLOPE_RUN)


def _along_heads(beam: Beam, notes: Sequence[Anchor], space: int) -> _Guide:
    """It slopes as the outer notes do, and moves away until it clears them all."""
    under = beam.stem > 0
    outermost = max if under else min
    levels = [outermost(it.y + FROM_HEADS[under] * space, it.top + FROM_TOP_LINE[under] * space) for it in notes]
    x1, x2 = notes[0].x, notes[-1].x
    slope = (levels[-1] - levels[0]) / (x2 - x1 or 1)
    y = outermost([level - slope * (note.x - x1) for note, level in zip(notes, levels, strict=True)])
    return _Guide(x1, y, x2, y + slope * (x2 - x1))


def _square(staff: PlacedStaff, guide: _Guide, under: bool, gaps: list[tuple[int, int]]) -> float:
    """Draws the bracket, and returns the y from which its number is placed."""
    canvas, space = staff.canvas, staff.size.space
    weight, hook = staff.size.line, staff.size.dots(HOOK_LENGTH)
    x = round(guide.x1 + BRACKET_START * space)
    length = max(round(guide.x2 + BRACKET_END * space) - x, 2 * weight)
    drop = round(max(-STEEPEST * length, min(guide.y2 - guide.y1, STEEPEST * length)))
    middle = (guide.y1 + guide.y2) / 2 - BRACKET_RAISE * space
    y = round(middle - drop / 2)
    canvas.stamp(x, y, with_gaps(stroke(length, drop, weight), [(start - x, end - x) for start, end in gaps]))
    for hook_x, hook_y in (x, y), (x + length - weight, y + drop):
        canvas.rule(hook_x, hook_y + weight - hook if under else hook_y, weight, hook)
    return middle


def _curved(staff: PlacedStaff, guide: _Guide, under: bool, gaps: list[tuple[int, int]]) -> float:
    """As `_square`, with the curve of a slur."""
    space = staff.size.space
    x = round(guide.x1 + CURVE_START * space)
    length, drop = max(round(guide.x2 + CURVE_END * space) - x, space), round(guide.y2 - guide.y1)
    height, flatness = usual_curve(hypot(length, drop) / space, staff.size.notesize)
    rise = round(height * space) * (-1 if under else 1)
    y = round(guide.y1 + CURVE_DROP[under] * space) + min(rise, 0)
    curve = arch(length, drop, rise, THICKNESS * space, round(flatness, 1))
    staff.canvas.stamp(x, y, with_gaps(curve, [(start - x, end - x) for start, end in gaps]))
    return y + drop / 2 - rise - CURVE_NUMBER_RAISE[under] * space


@lru_cache(maxsize=64)
def _number(count: int, size: Size) -> tuple[Shape, int]:
    """A number or a ratio, and its width."""
    second, first = divmod(count, RATIO)
    stamps, x = [], 0.0
    for character in f"{first}:{second}" if second else str(first):
        if character == ":":
            stamps.append(Stamp(size.dots(x + COLON_INDENT), 0, size.glyph(codes.TUPLET_COLON)))
            x += COLON_WIDTH
        else:
            stamps.append(Stamp(size.dots(x), 0, size.glyph(codes.TUPLET_ZERO + int(character))))
            x += DIGIT_WIDTH
    return combine(stamps), size.dots(x) + size.scaled(1)
