"""Super-objects: matching each to its objects, and handing it to the module that draws its kind."""

from collections import defaultdict
from collections.abc import Callable
from functools import cache
from importlib import import_module
from typing import Any

from pclprint.music.draw.beams import draw_beam, placed
from pclprint.music.draw.canvas import Anchor, PlacedStaff
from pclprint.music.ifile import records as r

NAMES: dict[type, str] = {
    r.Beam: "beam",
    r.LinearBeam: "beam",
    r.Tie: "tie",
    r.Slur: "slur",
    r.Tuplet: "tuplet",
    r.Wedge: "wedge",
    r.Dashes: "line of dashes",
    r.Ending: "ending",
    r.Trill: "trill",
    r.Octave: "octave line",
    r.FigureLine: "figure line",
    r.NullSpan: "span",
}

_BETWEEN_TWO: dict[type, tuple[str, str]] = {
    r.Tie: ("ties", "draw_tie"),
    r.Slur: ("slurs", "draw_slur"),
    r.Wedge: ("wedges", "draw_wedge"),
    r.Dashes: ("lines", "draw_dashes"),
    r.Ending: ("lines", "draw_ending"),
    r.Trill: ("lines", "draw_trill"),
    r.Octave: ("lines", "draw_octave"),
    r.FigureLine: ("lines", "draw_figure_line"),
}
"""The module and the function for each kind that needs only its ends. A module is imported when it is first needed."""


@cache
def _function(module: str, name: str) -> Callable[[PlacedStaff, Any, Anchor, Anchor], None]:
    function: Callable[..., None] = getattr(import_module(f"{__package__}.{module}"), name)
    return function


class Spans:
    """The spans of one staff."""

    def __init__(self, staff: PlacedStaff) -> None:
        self.anchors: defaultdict[int, list[Anchor]] = defaultdict(list)
        """The objects so far of each span that is still open, under its number."""
        self._staff = staff
        self._beams: dict[int, tuple[r.Beam, list[Anchor]]] = {}
        self._tuplets: dict[int, list[tuple[int, r.Tuplet, list[Anchor]]]] = {}
        """Tuplets that wait for their beam, under its number."""
        self._early: dict[int, tuple[int, r.Span, int]] = {}
        """Spans that came before some of their objects, each with its place and the number that it had then."""

    def add(self, span: r.Span) -> None:
        number = span.number
        if number in self._early:
            self._draw_early(number, _objects_of(span))
        anchors = self.anchors.get(number, ())
        if len(anchors) < _objects_of(span) and type(span) is not r.NullSpan:
            self._early[number] = self._staff.canvas.index, span, len(anchors)
        else:
            self._draw(span, self.anchors.pop(number, []))

    def _draw_early(self, number: int, needed_later: int) -> None:
        """A span takes the objects that came after it, unless the next of its number needs them."""
        canvas, (index, span, count) = self._staff.canvas, self._early.pop(number)
        anchors = self.anchors.pop(number, [])
        if len(anchors) - needed_later >= _objects_of(span) or not needed_later:
            count = _objects_of(span)
        if anchors[count:]:
            self.anchors[number] = anchors[count:]
        index, canvas.index = canvas.index, index
        self._draw(span, anchors[:count])
        canvas.index = index

    def _draw(self, span: r.Span, anchors: list[Anchor]) -> None:
        staff, kind = self._staff, type(span)
        if type(span) is r.Beam and anchors:
            beam = span if span.stem not in (0, 1) else placed(span, anchors, staff.size.notesize)
            draw_beam(staff, beam, anchors)
            self._beams[span.number] = beam, anchors
            if self._tuplets:
                self._draw_tuplets(span.number)
        elif kind is r.NullSpan:
            return
        elif len(anchors) < 2:
            staff.canvas.warn_of_count(f"{NAMES[kind]} {span.number} has too few objects on its staff; it is left out")
        elif kind in _BETWEEN_TWO:
            _function(*_BETWEEN_TWO[kind])(staff, span, *_ends(anchors))
        elif type(span) is r.Tuplet:
            self._tuplets.setdefault(span.beam, []).append((staff.canvas.index, span, anchors))
            if span.beam not in self.anchors and span.beam not in self._early:
                self._draw_tuplets(span.beam)
        else:
            staff.canvas.warn(f"beam {span.number} has not been placed, as in a linear file; it is left out")

    def _draw_tuplets(self, beam: int) -> None:
        from pclprint.music.draw.tuplets import draw_tuplet

        for index, tuplet, anchors in self._tuplets.pop(beam, ()):
            self._staff.canvas.index = index
            draw_tuplet(self._staff, tuplet, *_ends(anchors), self._beams.get(beam))

    def finish(self) -> None:
        canvas = self._staff.canvas
        for number in list(self._early):
            self._draw_early(number, 0)
        for beam in list(self._tuplets):
            self._draw_tuplets(beam)
        for number, anchors in self.anchors.items():
            canvas.index = anchors[0].record
            message = f"super-object {number} starts here, but its staff has no H record for it; it is left out"
            canvas.warn_of_count(message)


def _objects_of(span: r.Span) -> int:
    return len(span.codes) if type(span) is r.Beam else 2


def _ends(anchors: list[Anchor]) -> tuple[Anchor, Anchor]:
    """The mark from which a span goes on after a line break may be written after the object where it ends."""
    first, last = anchors[0], anchors[-1]
    return (last, first) if last.kind == "M" and last.x < first.x else (first, last)
