"""One staff: its objects, their underlay, and the spans that hang on them."""

from pclprint.music.draw.bars import BAR_OF_GLYPH
from pclprint.music.draw.canvas import ORIGIN_X, Frame
from pclprint.music.draw.objects import directive_shows, figure
from pclprint.music.draw.spans import Spans
from pclprint.music.draw.underlay import Underlay
from pclprint.music.ifile.records import LOWER_STAFF, LOWER_STAFF_FROM, Object, Staff
from pclprint.sheet import BLANK, Stamp


class StaffDrawing:
    def __init__(self, frame: Frame, staff: Staff, bars: list[tuple[Frame, int, int]]) -> None:
        """`bars` collects the staff's own bar lines, which are drawn with those of the system."""
        self.spans = Spans(frame)
        self._frame = frame
        self._underlay = Underlay(frame, staff)
        self._bars = bars

    def add_object(self, item: Object) -> None:
        # This runs for every note, so it unpacks once and calls as little as it can.
        kind, code, x, y, glyph, _, _, numbers, subs = item
        frame = self._frame
        canvas, left, top, _, notesize, lower, _, _, _ = frame
        dots_again = 0
        if kind == "B":
            y, dots_again = 0, lower
            if glyph in BAR_OF_GLYPH:
                self._bars.append((frame, x, BAR_OF_GLYPH[glyph]))
                glyph = 0
        if numbers:
            self.spans.hang(numbers, x, y, kind)
        if kind == "D":
            if not directive_shows(code, frame):
                return
            x = max(x, ORIGIN_X - left)  # a long part name would start off the paper
        shape, syllables, complaints = figure(glyph, subs, notesize, dots_again)
        if shape is not BLANK:
            if y > LOWER_STAFF_FROM:
                y += lower - LOWER_STAFF
            canvas.stamps.append(Stamp(left + x, top + y, shape))
        if syllables or self._underlay.waiting:
            self._underlay.add(kind, x, syllables)
        for message in complaints:
            canvas.warn(message)

    def finish(self, links: str = "") -> None:
        """`links` says, for each verse, what its last syllable carries over to the next system."""
        self._underlay.finish(links)
        self.spans.finish()
