"""Spans cut to the system: a piece that goes on to another ends on a mark."""

from dataclasses import dataclass

from pclprint.music.codes import NUMBER, OUTSIDE_TIME, WAVE_ONLY
from pclprint.music.ifile import records as r
from pclprint.music.layout.model import NOTES, Item, Link

SHORTEST_PIECE = 3.0
"""Of a wedge or a line. Less than this is left to the piece on the other system."""
CARRIED_INDENT = 1.0
"""Before the first column, where a piece starts that comes from the system before."""
END_MARGIN = 0.4
NUMBERLESS_ENDING = 10


@dataclass(slots=True, eq=False)
class Piece:
    span: r.Span
    items: list[Item]
    link: Link
    opens: bool = True
    closes: bool = True
    """Whether the span begins or ends here."""


class Cutter:
    """Follows one part's spans from system to system."""

    def __init__(self, notesize: int) -> None:
        self._notesize = notesize
        self._open: list[Link] = []
        self._unprinted: set[Link] = set()
        """Those that began so late on their system that nothing of them is printed yet."""

    def cut(self, items: list[Item], start: int, end: int) -> list[Piece]:
        """`items` gets the new marks. `start` is the x of the first column, and `end` that of the last bar line."""
        here: dict[Link, list[Item]] = {link: [] for link in self._open}
        for item in items:
            for link in item.links:
                here.setdefault(link, []).append(item)
        pieces = []
        self._open = []
        for link, anchors in here.items():
            piece = Piece(link.span, anchors, link, not link.passed, link.passed + len(anchors) >= len(link.items))
            if isinstance(link.span, r.LinearBeam | r.Beam):
                pieces += [_beam_piece(piece, link.span)] if anchors else []
            elif (piece.opens and piece.closes) or self._hang(piece, items, start, end):
                pieces.append(piece)
            link.passed += len(anchors)
            if not piece.closes:
                self._open.append(link)
        return pieces

    def _hang(self, piece: Piece, items: list[Item], start: int, end: int) -> bool:
        """Give a piece its marks, unless it is too short to print."""
        size, link = self._notesize, piece.link
        left = piece.items[0].x if piece.opens else start - round(CARRIED_INDENT * size)
        right = piece.items[-1].x if piece.closes else end - round(END_MARGIN * size)
        fresh = piece.opens or link in self._unprinted
        if right - left < SHORTEST_PIECE * size and not isinstance(link.span, r.Tie | r.Slur | r.Tuplet):
            if piece.opens and (piece.items[0].kind not in NOTES or isinstance(link.span, r.Wedge)):
                self._unprinted.add(link)
                return False
            if not fresh and not isinstance(link.span, r.Octave):
                return False
        self._unprinted.discard(link)
        anchors = list(piece.items)
        if not piece.opens:
            anchors.insert(0, self._mark(left, link.items[-1], link.span))
            items.insert(next((at for at, it in enumerate(items) if it.x >= left), 0), anchors[0])
        if not piece.closes:
            anchors.append(self._mark(right, link.items[0], link.span))
            items.append(anchors[-1])
        piece.items = anchors
        piece.span = _shortened(piece, fresh, size)
        return True

    def _mark(self, x: int, near: Item, span: r.Span) -> Item:
        mark = Item(r.Object("M", 0, 0, 0, node=OUTSIDE_TIME), self._notesize, near.line)
        mark.x, mark.staff = x, near.staff
        if isinstance(span, r.Trill):
            mark.y = near.y
        return mark


def _shortened(piece: Piece, fresh: bool, notesize: int) -> r.Span:
    """The span with its cut ends on their marks. It is `fresh` if no earlier system shows any of it."""
    span, first = piece.span, piece.items[0]
    if isinstance(span, r.Tie):
        if not piece.opens:  # a tie starts beyond the head of its note, and a mark has none
            first.x -= 2 * notesize + piece.link.stops_short
            span = span._replace(second_head_dx=span.second_head_dx - piece.link.stops_short)
            span = span._replace(first_head_dx=0, dx=0, reset=0, end_dx=0 if span.reset else span.end_dx)
        return span if piece.closes else span._replace(second_head_dx=0, end_dx=0, reset=0)
    if isinstance(span, r.Slur | r.Tuplet):
        span = span if piece.opens else span._replace(dx1=0, dy1=0)
        span = span if piece.closes else span._replace(dx2=0, dy2=0)
    elif isinstance(span, r.Wedge | r.Dashes | r.Ending | r.Trill | r.Octave | r.FigureLine):
        span = span._replace(dx1=span.dx1 * piece.opens, dx2=span.dx2 * piece.closes)
    match span:
        case r.Wedge(left_spread=left, right_spread=right):
            # Both pieces are open at the cut, but the one on the way to the point less than the other.
            before, after = (left + 2 * right) // 3, (2 * left + right) // 3
            return span._replace(left_spread=left if fresh else after, right_spread=right if piece.closes else before)
        case r.Ending():
            number = span.situation if fresh else span.situation // NUMBERLESS_ENDING * NUMBERLESS_ENDING
            return span._replace(
                situation=number, left_hook=span.left_hook * fresh, right_hook=span.right_hook * piece.closes
            )
        case r.Trill():
            dy = span.dy + piece.link.items[0].y - first.y
            return span._replace(situation=span.situation if fresh else WAVE_ONLY, dy=dy)
        case r.Octave():
            return span._replace(hook=span.hook * piece.closes)
        case r.Tuplet() if not piece.opens:
            return span._replace(situation=span.situation & ~NUMBER)
    return span


def _beam_piece(piece: Piece, beam: r.LinearBeam | r.Beam) -> Piece:
    """A beam that is cut ends with its last stem on each system."""
    if not (piece.opens and piece.closes):
        codes = list(beam.codes[piece.link.passed :][: len(piece.items)]) or [0]
        # Digits: 1 continues a beam, 2 begins and 3 ends it, 4 is a forward hook and 5 a backward one.
        if not piece.opens:
            codes[0] = int(str(codes[0]).translate(str.maketrans("13", "25")))
        if not piece.closes:
            codes[-1] = int(str(codes[-1]).translate(str.maketrans("12", "34")))
        piece.span = beam._replace(codes=tuple(codes))
    return piece
