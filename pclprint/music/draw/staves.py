"""One staff: its objects, their underlay, and the spans that hang on them."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

from pclprint.music.codes import NO_LINK
from pclprint.music.draw.bars import BAR_OF_GLYPH
from pclprint.music.draw.canvas import ORIGIN_X, Anchor, PlacedStaff, new
from pclprint.music.draw.objects import Extras, directive_shows, inks_of, remember
from pclprint.music.draw.spans import NAMES, Spans
from pclprint.music.draw.text import warn_of_missing
from pclprint.music.ifile.records import LOWER_STAFF_FROM, Object, PageRecord, Staff
from pclprint.sheet import BLANK, Stamp

if TYPE_CHECKING:
    from pclprint.music.draw.underlay import Underlay


class StaffDrawing:
    def __init__(self, staff: PlacedStaff, record: Staff, bars: list[tuple[PlacedStaff, int, int]]) -> None:
        """`bars` collects the staff's own bar lines, which are drawn with those of the system."""
        self._staff = staff
        self._record = record
        self._bars = bars
        self._spans = Spans(staff)
        self._underlay: Underlay | None = None
        if record.links.strip(NO_LINK):
            self._start_underlay()

    def draw(self, records: Iterator[tuple[int, Any]]) -> tuple[int, PageRecord] | None:
        """Take numbered objects and spans, and return the first record of another kind."""
        # This runs for every note, so it looks up once and calls as little as it can.
        staff, spans, anchors = self._staff, self._spans, self._spans.anchors
        canvas, size, left, is_scaled = staff.canvas, staff.size, staff.x, staff.is_scaled
        inks = inks_of(size)
        stamps, upper = canvas.stamps, staff.y
        for index, record in records:
            if type(record) is not Object:
                if type(record) not in NAMES:
                    return index, record
                canvas.index = index
                spans.add(record)
                continue
            kind, code, x, y, glyph, _, _, numbers, subs = record
            top, offset, dots_again = upper, 0, 0
            if kind == "B":
                y, dots_again = 0, staff.sheet_lower
                if glyph in BAR_OF_GLYPH:
                    self._bars.append((staff, x, BAR_OF_GLYPH[glyph]))
                    glyph = 0
            elif y > LOWER_STAFF_FROM:
                canvas.index = index
                top, y = staff.split(y)
            x += left
            for number in numbers:
                anchors[number].append(new(Anchor, (x, top + y, top, kind, index)))
            if kind == "D":
                if not directive_shows(code, staff):
                    continue
                x = max(x, ORIGIN_X)  # a long part name would start off the paper
            if is_scaled:
                x, y, offset = canvas.sheet_x(x), staff.sheet_y(top + y), y % size.notesize
            else:
                y += top
            # A file's equal sub-objects are one tuple, which is quicker to find by its identity than by its contents.
            key = id(subs), glyph, offset, dots_again
            _, shape, extras = inks.get(key) or remember(inks, key, subs, size)
            if shape is not BLANK:
                stamps.append(new(Stamp, (x, y, shape)))
            if extras or self._underlay:
                canvas.index = index
                self._add_extras(kind, x, y, extras)
        return None

    def _add_extras(self, kind: str, x: int, y: int, extras: Extras | None) -> None:
        canvas, syllables = self._staff.canvas, extras.syllables if extras else ()
        if extras:
            canvas.add_words(x, y, extras.words)
            warn_of_missing(canvas, extras.missing_characters)
            for code in extras.missing_glyphs:
                canvas.warn(f"the music font has no glyph {code}; it is left out")
        if syllables or (self._underlay and self._underlay.waiting):
            (self._underlay or self._start_underlay()).add(kind, x, syllables)

    def _start_underlay(self) -> Underlay:
        from pclprint.music.draw.underlay import Underlay

        self._underlay = Underlay(self._staff, self._record)
        return self._underlay

    def finish(self, links: str = "") -> None:
        """`links` says, for each verse, what its last syllable carries over to the next system."""
        if self._underlay:
            self._underlay.finish(links)
        self._spans.finish()
