"""One staff: its objects, their underlay, and the spans that hang on them."""

from pclprint.music.draw.bars import BAR_OF_GLYPH
from pclprint.music.draw.canvas import ORIGIN_X, PlacedStaff
from pclprint.music.draw.objects import directive_shows, object_ink
from pclprint.music.draw.spans import Spans
from pclprint.music.draw.underlay import Underlay
from pclprint.music.ifile.records import LOWER_STAFF, LOWER_STAFF_FROM, Object, Staff
from pclprint.sheet import BLANK, Stamp


class StaffDrawing:
    def __init__(self, staff: PlacedStaff, record: Staff, bars: list[tuple[PlacedStaff, int, int]]) -> None:
        """`bars` collects the staff's own bar lines, which are drawn with those of the system."""
        self.spans = Spans(staff)
        self._staff = staff
        self._underlay = Underlay(staff, record)
        self._bars = bars

    def add_object(self, item: Object) -> None:
        # This runs for every note, so it unpacks once and calls as little as it can.
        kind, code, x, y, glyph, _, _, numbers, subs = item
        staff = self._staff
        canvas, left, top, _, notesize, lower, _, _, _ = staff
        dots_again = 0
        if kind == "B":
            y, dots_again = 0, lower
            if glyph in BAR_OF_GLYPH:
                self._bars.append((staff, x, BAR_OF_GLYPH[glyph]))
                glyph = 0
        if numbers:
            self.spans.attach(numbers, x, y, kind)
        if kind == "D":
            if not directive_shows(code, staff):
                return
            x = max(x, ORIGIN_X - left)  # a long part name would start off the paper
        shape, syllables, warnings = object_ink(glyph, subs, notesize, dots_again)
        if shape is not BLANK:
            if y > LOWER_STAFF_FROM:
                y += lower - LOWER_STAFF
            canvas.stamps.append(Stamp(left + x, top + y, shape))
        if syllables or self._underlay.waiting:
            self._underlay.add(kind, x, syllables)
        for message in warnings:
            canvas.warn(message)

    def finish(self, links: str = "") -> None:
        """`links` says, for each verse, what its last syllable carries over to the next system."""
        self._underlay.finish(links)
        self.spans.finish()
