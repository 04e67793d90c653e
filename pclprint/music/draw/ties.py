"""Ties, and the single ties that files use as glyphs."""

from functools import lru_cache

from pclprint.music.codes import (
    FROM_NOTE,
    SINGLE_TIES_OVER,
    SINGLE_TIES_UNDER,
    SPACE,
    STAFF_HEIGHT,
    TIE_BASE,
    TIE_BESIDE_STEM,
    TIE_CLEAR_OF_STAFF,
    TIE_KEEP_GLYPH,
    TIE_KEEP_PLACE,
    TIE_ON_LINE,
    TIE_SITUATIONS,
    TIE_UNDER,
)
from pclprint.music.draw import tie_style as style
from pclprint.music.draw.canvas import Anchor, PlacedStaff
from pclprint.music.draw.curves import arch, stretched
from pclprint.music.draw.interpolation import interpolate, nearest_size
from pclprint.music.draw.size import Size
from pclprint.music.ifile.records import Tie
from pclprint.sheet import Shape, Stamp

SINGLE_TIES = frozenset((*SINGLE_TIES_OVER, *SINGLE_TIES_UNDER))
_BY_DOWN_STEM = TIE_ON_LINE | TIE_BESIDE_STEM | TIE_UNDER


def single_tie(code: int, size: Size) -> Shape:
    """A tie of a set length, to stamp at its left tip."""
    under = code in SINGLE_TIES_UNDER
    number = code - (SINGLE_TIES_UNDER if under else SINGLE_TIES_OVER).start
    length, height = interpolate(style.SINGLE_LENGTH, number), interpolate(style.SINGLE_HEIGHT, number)
    return _curve(round(length * size.space), round(height * size.space) * (-1 if under else 1), size.space)


def draw_tie(staff: PlacedStaff, tie: Tie, first: Anchor, last: Anchor) -> None:
    canvas, size, (top, y) = staff.canvas, staff.size, staff.split(tie.y)
    x1, x2 = first.x + tie.first_head_dx, last.x + tie.second_head_dx
    situation = min(max(tie.situation - TIE_BASE, 0), TIE_SITUATIONS - 1)
    depth, deepest = y / size.notesize, style.DEEPEST_OVER
    if situation & TIE_UNDER:
        depth, deepest = STAFF_HEIGHT - depth, style.DEEPEST_UNDER
    if depth < interpolate(deepest, (x2 - x1) / size.notesize):
        situation |= TIE_CLEAR_OF_STAFF
    if not tie.reset:
        x1, x2 = x1 + tie.dx, x2 + tie.end_dx
    canvas.check_extent("tie", x2 - x1)
    x = canvas.sheet_x(x1)
    dx, dy, shape = _tie(x2 - x1, situation, size, canvas.sheet_x(x2) - x)
    if not tie.reset and tie.dy:
        dy = size.scaled(tie.dy - FROM_NOTE) if tie.dy > FROM_NOTE // 2 else dy + size.scaled(tie.dy)
    if tie.reset & TIE_KEEP_PLACE:
        dx, dy = size.scaled(tie.dx), size.scaled(tie.dy)
    if tie.reset & TIE_KEEP_GLYPH and (code := tie.end_dx + SINGLE_TIES_OVER.start - SPACE) in SINGLE_TIES:
        shape = single_tie(code, size)
    staff.stamp_from(first, x + dx, staff.sheet_y(top + y) + dy, shape)


@lru_cache(maxsize=2048)
def _tie(span: int, situation: int, size: Size, sheet_span: int) -> Stamp:
    """A tie, placed from its first note."""
    spaces, space, step = max(span / size.notesize, style.SHORTEST_SPAN), size.space, size.step(style.LENGTH_STEP)
    form = _clear_of_staff if situation & TIE_CLEAR_OF_STAFF else _among_lines
    height, crest = form(spaces, situation, size.notesize)
    start, end = _tips(spaces, crest - height, situation)
    end += sheet_span / space - span / size.notesize  # The page's scale may differ a little from the staff's.
    length = step * max(round((end - start) * space / step), 1)
    side, rise = -1 if situation & TIE_UNDER else 1, round(height * space)
    x, y = (start + end) / 2 * space - length / 2, size.staff_line_middle - side * (crest * space - rise)
    return Stamp(round(x), round(y), _curve(length, side * rise, space))


def _clear_of_staff(span: float, situation: int, notesize: int) -> tuple[float, float]:
    """The height and the crest of a tie that has no staff line in its way."""
    height = interpolate(style.HEIGHT, span) + interpolate(nearest_size(style.LONG_GROWTH, notesize), span)
    if situation & _BY_DOWN_STEM == _BY_DOWN_STEM:
        return height, height + nearest_size(style.LIFT_BY_DOWN_STEM, notesize)
    return height, height + (style.LIFT_FROM_LINE if situation & TIE_ON_LINE else style.LIFT_FROM_SPACE)


def _among_lines(span: float, situation: int, notesize: int) -> tuple[float, float]:
    """The height and the crest of a tie in the staff, where the crest must lie in a space."""
    spans = nearest_size(style.SPANS_UNDER if situation & TIE_UNDER else style.SPANS_OVER, notesize)
    height, by_stem = interpolate(style.HEIGHT, span), situation & TIE_BESIDE_STEM
    shallow, deep = min(height, style.HIGHEST_SHALLOW), max(height, style.LOWEST_DEEP)
    if not situation & TIE_ON_LINE:
        if span >= (spans.space_by_stem if by_stem else spans.space):
            return deep, min(deep + style.DEEP_LIFT_FROM_SPACE, style.DEEP_CREST_FROM_SPACE)
        return (deep, style.CREST_BY_STEM) if by_stem and span >= spans.space else (shallow, style.CREST_FROM_SPACE)
    if span >= (spans.line_by_stem if by_stem else spans.line):
        return deep, min(deep + style.DEEP_LIFT_FROM_LINE, style.DEEP_CREST_FROM_LINE)
    between_heads = span >= (spans.between_by_stem if by_stem else spans.between)
    return shallow, style.CREST_BETWEEN_HEADS if between_heads else style.CREST_OVER_HEADS


def _tips(span: float, lift: float, situation: int) -> tuple[float, float]:
    """The x of the tips. Those that lie low stand between the heads, and those that lie high extend over them."""
    inset = interpolate(style.INSET_BY_SPAN, span) + interpolate(style.INSET_BY_LIFT, lift)
    inset = min(inset, span / 2 - style.INSET_MARGIN)
    start, end = style.FIRST_TIP + inset, span + style.LAST_TIP - inset
    if situation & TIE_BESIDE_STEM and situation & TIE_UNDER:
        end = min(end, span - style.DOWN_STEM_GAP)
        start = min(start + style.DOWN_STEM_GAP, end - style.SHORTEST_LENGTH)
    elif situation & TIE_BESIDE_STEM:
        start = max(start, style.UP_STEM_CLEARANCE - interpolate(style.UP_STEM_CROWDING, span))
        overhang = style.OVERHANG * interpolate(style.OVERHANG_SHARE, span) if lift > style.OVERHANG_LIFT else 0
        end = max(end + overhang, start + style.SHORTEST_LENGTH)
    return start, end


def _curve(length: int, height: int, space: int) -> Shape:
    arched = min(length, max(2 * round(style.LONGEST_ARCH * abs(height) / 2), style.ALWAYS_ARCHED * space))
    thickness, flatness = (interpolate(table, arched / space) for table in (style.THICKNESS, style.FLATNESS))
    return stretched(arch(arched, 0, height, thickness * space, round(flatness, 1)), length - arched)
