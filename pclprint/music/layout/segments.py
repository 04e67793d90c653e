"""Spans cut to the system: a segment that goes on to another ends on a anchor."""

from dataclasses import dataclass

from pclprint.music import codes
from pclprint.music.ifile import records as r
from pclprint.music.layout.model import NOTES, Item, Spanner

SHORTEST_SEGMENT = 3.0
"""Of a wedge or a line. Less than this is left to the segment on the other system."""
CARRIED_INDENT = 1.0
"""Before the first column, where a segment starts that comes from the system before."""
END_MARGIN = 0.4

_CUT_BEFORE = str.maketrans(f"{codes.CONTINUE}{codes.END}", f"{codes.BEGIN}{codes.BACKWARD_HOOK}")
_CUT_AFTER = str.maketrans(f"{codes.CONTINUE}{codes.BEGIN}", f"{codes.END}{codes.FORWARD_HOOK}")


@dataclass(slots=True, eq=False)
class Segment:
    span: r.Span
    items: list[Item]
    spanner: Spanner
    opens: bool = True
    closes: bool = True
    """Whether the span begins or ends here."""


class SpanSplitter:
    """Follows one part's spans from system to system."""

    def __init__(self, notesize: int) -> None:
        self._notesize = notesize
        self._open: list[Spanner] = []
        self._unprinted: set[Spanner] = set()
        """Those that began so late on their system that nothing of them is printed yet."""

    def split(self, items: list[Item], start: int, end: int) -> list[Segment]:
        """`items` gets the new anchors. `start` is the x of the first column, and `end` that of the last bar line."""
        here: dict[Spanner, list[Item]] = {spanner: [] for spanner in self._open}
        for item in items:
            for spanner in item.spanners:
                if spanner in here:
                    here[spanner].append(item)
                else:
                    here[spanner] = [item]
        segments = []
        self._open = []
        for spanner, anchors in here.items():
            if len(anchors) == len(spanner.items):
                segments.append(Segment(spanner.span, anchors, spanner))
                continue
            segment = Segment(
                spanner.span, anchors, spanner, not spanner.passed, spanner.passed + len(anchors) >= len(spanner.items)
            )
            if isinstance(spanner.span, r.LinearBeam | r.Beam):
                segments += [_beam_segment(segment, spanner.span)] if anchors else []
            elif self._hang(segment, items, start, end):
                segments.append(segment)
            spanner.passed += len(anchors)
            if not segment.closes:
                self._open.append(spanner)
        return segments

    def _hang(self, segment: Segment, items: list[Item], start: int, end: int) -> bool:
        """Give a segment its anchors, unless it is too short to print."""
        size, spanner = self._notesize, segment.spanner
        left = segment.items[0].x if segment.opens else start - round(CARRIED_INDENT * size)
        right = segment.items[-1].x if segment.closes else end - round(END_MARGIN * size)
        fresh = segment.opens or spanner in self._unprinted
        if right - left < SHORTEST_SEGMENT * size and not isinstance(spanner.span, r.Tie | r.Slur | r.Tuplet):
            if segment.opens and (segment.items[0].kind not in NOTES or isinstance(spanner.span, r.Wedge)):
                self._unprinted.add(spanner)
                return False
            if not fresh and not isinstance(spanner.span, r.Octave):
                return False
        self._unprinted.discard(spanner)
        anchors = list(segment.items)
        if not segment.opens:
            anchors.insert(0, self._anchor(left, spanner.items[-1], spanner.span))
            items.insert(next((at for at, it in enumerate(items) if it.x >= left), 0), anchors[0])
        if not segment.closes:
            anchors.append(self._anchor(right, spanner.items[0], spanner.span))
            items.append(anchors[-1])
        segment.items = anchors
        segment.span = _shortened(segment, fresh, size)
        return True

    def _anchor(self, x: int, near: Item, span: r.Span) -> Item:
        anchor = Item(r.Object("M", 0, 0, 0, node=codes.OUTSIDE_TIME), self._notesize, near.line)
        anchor.x, anchor.staff = x, near.staff
        if isinstance(span, r.Trill):
            anchor.y = near.y
        return anchor


def _shortened(segment: Segment, fresh: bool, notesize: int) -> r.Span:
    """The span with its cut ends on their anchors. It is `fresh` if no earlier system shows any of it."""
    span, first = segment.span, segment.items[0]
    if isinstance(span, r.Tie):
        if not segment.opens:  # a tie starts beyond the head of its note, and an anchor has none
            first.x -= 2 * notesize + segment.spanner.stops_short
            span = span._replace(second_head_dx=span.second_head_dx - segment.spanner.stops_short)
            span = span._replace(first_head_dx=0, dx=0, reset=0, end_dx=0 if span.reset else span.end_dx)
        return span if segment.closes else span._replace(second_head_dx=0, end_dx=0, reset=0)
    if isinstance(span, r.Slur | r.Tuplet):
        span = span if segment.opens else span._replace(dx1=0, dy1=0)
        span = span if segment.closes else span._replace(dx2=0, dy2=0)
    elif isinstance(span, r.Wedge | r.Dashes | r.Ending | r.Trill | r.Octave | r.FigureLine):
        span = span._replace(dx1=span.dx1 * segment.opens, dx2=span.dx2 * segment.closes)
    match span:
        case r.Wedge(left_spread=left, right_spread=right):
            # Both segments are open at the cut, but the one on the way to the point less than the other.
            before, after = (left + 2 * right) // 3, (2 * left + right) // 3
            return span._replace(left_spread=left if fresh else after, right_spread=right if segment.closes else before)
        case r.Ending():
            number = span.situation if fresh else span.situation // codes.ON_EVERY_STAFF * codes.ON_EVERY_STAFF
            return span._replace(
                situation=number, left_hook=span.left_hook * fresh, right_hook=span.right_hook * segment.closes
            )
        case r.Trill():
            dy = span.dy + segment.spanner.items[0].y - first.y
            return span._replace(situation=span.situation if fresh else codes.WAVE_ONLY, dy=dy)
        case r.Octave():
            return span._replace(hook=span.hook * segment.closes)
        case r.Tuplet() if not segment.opens:
            return span._replace(situation=span.situation & ~codes.NUMBER)
    return span


def _beam_segment(segment: Segment, beam: r.LinearBeam | r.Beam) -> Segment:
    """A beam that is cut ends with its last stem on each system."""
    if not (segment.opens and segment.closes):
        kept = list(beam.codes[segment.spanner.passed :][: len(segment.items)]) or [0]
        if not segment.opens:
            kept[0] = int(str(kept[0]).translate(_CUT_BEFORE))
        if not segment.closes:
            kept[-1] = int(str(kept[-1]).translate(_CUT_AFTER))
        segment.span = beam._replace(codes=tuple(kept))
    return segment
