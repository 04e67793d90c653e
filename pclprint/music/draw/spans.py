"""Super-objects: matching each to its objects, and handing it to the module that draws its kind."""

from collections.abc import Callable
from typing import Any

from pclprint.music.draw import lines
from pclprint.music.draw.beams import draw_beam
from pclprint.music.draw.canvas import Anchor, PlacedStaff
from pclprint.music.draw.slurs import draw_slur
from pclprint.music.draw.ties import draw_tie
from pclprint.music.draw.tuplets import draw_tuplet
from pclprint.music.draw.wedges import draw_wedge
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

_BETWEEN_TWO: dict[type, Callable[[PlacedStaff, Any, Anchor, Anchor], None]] = {
    r.Tie: draw_tie,
    r.Slur: draw_slur,
    r.Wedge: draw_wedge,
    r.Dashes: lines.draw_dashes,
    r.Ending: lines.draw_ending,
    r.Trill: lines.draw_trill,
    r.Octave: lines.draw_octave,
    r.FigureLine: lines.draw_figure_line,
}


class Spans:
    """The spans of one staff."""

    def __init__(self, staff: PlacedStaff) -> None:
        self._staff = staff
        self._anchors: dict[int, list[Anchor]] = {}
        self._opened: dict[int, int] = {}
        """The index of the first object of each span that is still open."""
        self._beams: dict[int, tuple[r.Beam, list[Anchor]]] = {}
        self._tuplets: dict[int, list[tuple[int, r.Tuplet, list[Anchor]]]] = {}
        """Tuplets that wait for their beam, under its number."""

    def attach(self, numbers: tuple[int, ...], x: int, y: int, kind: str) -> None:
        staff = self._staff
        top, below = staff.split(y)
        anchor = Anchor(staff.x + x, top + below, top, kind)
        for number in numbers:
            if number in self._anchors:
                self._anchors[number].append(anchor)
            else:
                self._anchors[number] = [anchor]
                self._opened[number] = staff.canvas.index

    def add(self, span: r.Span) -> None:
        staff, kind = self._staff, type(span)
        anchors = self._anchors.pop(span.number, [])
        if kind is r.NullSpan:
            return
        if len(anchors) < (1 if kind is r.Beam else 2):
            staff.canvas.warn(f"{NAMES[kind]} {span.number} has too few objects on its staff; it is left out")
        elif type(span) is r.Beam:
            draw_beam(staff, span, anchors)
            self._beams[span.number] = span, anchors
            if self._tuplets:
                self._draw_tuplets(span.number)
        elif type(span) is r.Tuplet:
            self._tuplets.setdefault(span.beam, []).append((staff.canvas.index, span, anchors))
            if span.beam not in self._anchors:
                self._draw_tuplets(span.beam)
        elif kind in _BETWEEN_TWO:
            _BETWEEN_TWO[kind](staff, span, *_ends(anchors))
        else:
            staff.canvas.warn(f"beam {span.number} has not been placed, as in a linear file; it is left out")

    def _draw_tuplets(self, beam: int) -> None:
        for index, tuplet, anchors in self._tuplets.pop(beam, ()):
            self._staff.canvas.index = index
            draw_tuplet(self._staff, tuplet, *_ends(anchors), self._beams.get(beam))

    def finish(self) -> None:
        canvas = self._staff.canvas
        for beam in list(self._tuplets):
            self._draw_tuplets(beam)
        for number in self._anchors:
            canvas.index = self._opened[number]
            canvas.warn(f"super-object {number} starts here, but its staff has no H record for it; it is left out")


def _ends(anchors: list[Anchor]) -> tuple[Anchor, Anchor]:
    """The mark from which a span goes on after a line break may be written after the object where it ends."""
    first, last = anchors[0], anchors[-1]
    return (last, first) if last.kind == "M" and last.x < first.x else (first, last)
