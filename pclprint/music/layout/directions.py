"""Dynamics, words, wedges and lines as floaters, in their order outwards from the staff."""

from enum import IntEnum
from typing import NamedTuple

from pclprint.music import codes
from pclprint.music.ifile import records as r
from pclprint.music.layout.floaters import Floater
from pclprint.music.layout.marks import move_mark
from pclprint.music.layout.model import Item
from pclprint.music.layout.outline import ABOVE, BELOW, ORNAMENTS, Box, Mark, glyph_extent
from pclprint.music.layout.segments import Segment
from pclprint.music.layout.wrapping import wrapped

TRILL_HEIGHTS = (
    {codes.WAVE_ONLY: 1.3}
    | dict.fromkeys((codes.SHARP_ABOVE, codes.NATURAL_ABOVE, codes.FLAT_ABOVE), 3.3)
    | dict.fromkeys((codes.SHARP_AFTER, codes.NATURAL_AFTER, codes.FLAT_AFTER), 2.2)
)
"""By situation, where an accidental or the lack of a sign makes a difference."""
TRILL_HEIGHT = 1.7
ENDING_DEPTH = 2.1
ROW_PITCH = 3.2


class Rank(IntEnum):
    TRILL = 0
    OCTAVE = 1
    EXPRESSION = 2
    PEDAL = 3
    BAR_NUMBER = 4
    """From here on they lie beyond figures and underlay."""
    ENDING = 5
    TEMPO = 6


class Direction(NamedTuple):
    rank: Rank
    staff: int
    floater: Floater


def shown(item: Item, *, alone: bool, top: bool, bottom: bool) -> bool:
    """Every part carries a tempo mark or a segno, and its code says on which staves it is printed."""
    code = item.record.code
    if item.kind not in "DI" or not code:
        return True
    return bool(
        code
        & (
            codes.IN_PARTS * alone
            | codes.IN_SCORE * (not alone)
            | codes.ON_TOP_STAFF * top
            | codes.ON_BOTTOM_STAFF * bottom
        )
    )


def _side(box: Box, notesize: int) -> int:
    return ABOVE if box[1] + box[3] < codes.STAFF_HEIGHT * notesize else BELOW


def _rank(item: Item) -> Rank:
    glyphs = {item.record.glyph, *[sub.code for sub in item.subs if type(sub) is r.Glyph]}
    if item.kind in "DI" and item.record.code & (codes.ON_TOP_STAFF | codes.ON_BOTTOM_STAFF):
        return Rank.TEMPO
    if codes.PEDAL in glyphs or codes.PEDAL_UP in glyphs:
        return Rank.PEDAL
    return Rank.TRILL if glyphs & ORNAMENTS else Rank.EXPRESSION


def wrap(item: Item, width: int, notesize: int) -> None:
    """Break words that are longer than the line into rows."""
    subs: list[r.SubObject] = []
    for sub in item.subs:
        if isinstance(sub, r.Words):
            rows = enumerate(wrapped(sub.text, sub.font, notesize, width - notesize))
            subs += [sub._replace(dx=0, dy=sub.dy + round(row * ROW_PITCH * notesize), text=text) for row, text in rows]
        else:
            subs.append(sub)
    item.set_record(item.record._replace(subs=tuple(subs)), notesize)


def of_item(item: Item, notesize: int, rank: Rank | None = None) -> Direction | None:
    """None for a symbol that belongs on the staff."""
    box = item.placed(item.outline.boxes[0])
    has_words = any(type(sub) is r.Words for sub in item.subs)
    if not (has_words or item.outline.dynamic) and 0 <= box[1] + box[3] <= 2 * codes.STAFF_HEIGHT * notesize:
        return None

    def moved(dx: int, _: int, dy: int) -> None:
        item.x += dx
        item.y += dy

    cuts = has_words and not item.outline.dynamic
    baseline = item.y + item.outline.baseline
    side = _side((0, box[1], 0, min(box[3], baseline + notesize)), notesize)  # by its first row
    floater = Floater(box, baseline, side, moved, cuts_bar_lines=cuts)
    return Direction(_rank(item) if rank is None else rank, item.staff, floater)


def of_mark(item: Item, mark: Mark, notesize: int) -> Direction:
    box = item.placed(mark.box)
    floater = Floater(
        box, item.y + mark.baseline, _side(box, notesize), lambda dx, _, dy: move_mark(item, mark, dx, dy)
    )
    return Direction(Rank.EXPRESSION, item.staff, floater)


def _level(y: int, staves: int, home: int = 0) -> tuple[int, int]:
    """A span's y as a staff and a distance below its top line. `home` is the staff of a y that names none."""
    return (staves - 1, y - r.LOWER_STAFF) if y > r.LOWER_STAFF_FROM else (home, y)


def of_segment(segment: Segment, staves: int, notesize: int) -> Direction | None:
    """None for a kind of span that does not float."""
    span, first, last = segment.span, segment.items[0], segment.items[-1]
    home = segment.spanner.items[0].staff
    match span:
        case r.Wedge():
            half = max(span.left_spread, span.right_spread, 0) // 2 + 1
            rank, (staff, y) = Rank.EXPRESSION, _level(span.y1, staves, home)
            slant = _level(span.y2, staves)[1] - y
            top, bottom = min(slant, 0) - notesize // 2 - half, max(slant, 0) - notesize // 2 + half
        case r.Dashes():
            rank, (staff, y) = max(_rank(segment.spanner.items[0]), Rank.EXPRESSION), _level(span.y, staves, home)
            top, bottom = -notesize, 0
        case r.Ending():
            rank, (staff, y) = Rank.ENDING, _level(span.y, staves)
            top, bottom = -2, max(span.left_hook, span.right_hook, round(ENDING_DEPTH * notesize))
        case r.Octave():
            rank, (staff, y) = Rank.OCTAVE, _level(span.dy, staves)
            _, top, _, bottom = glyph_extent(codes.OTTAVA, 0, 0, notesize)
            top, bottom = (
                min(top, -span.hook * (span.situation & codes.OCTAVE_BELOW)),
                max(bottom, span.hook * (~span.situation & codes.OCTAVE_BELOW)),
            )
        case r.Trill():
            rank, staff, y = Rank.TRILL, first.staff, first.y + span.dy
            top, bottom = -round(TRILL_HEIGHTS.get(span.situation, TRILL_HEIGHT) * notesize), 0
        case _:
            return None
    left, right = first.x + span.dx1, last.x + span.dx2

    def moved(dx1: int, dx2: int, dy: int) -> None:
        # Its objects may have moved as well.
        placed = span._replace(dx1=left + dx1 - first.x, dx2=right + dx2 - last.x)
        level = y + dy + staff * r.LOWER_STAFF
        if isinstance(placed, r.Wedge):
            segment.span = placed._replace(y1=level, y2=level + slant)
        elif isinstance(placed, r.Trill):
            segment.span = placed._replace(dy=y + dy - first.y)
        else:
            segment.span = placed._replace(dy=level) if isinstance(placed, r.Octave) else placed._replace(y=level)

    box = left, y + top, right, y + bottom
    return Direction(rank, staff, Floater(box, y, _side(box, notesize), moved, elastic=True))
