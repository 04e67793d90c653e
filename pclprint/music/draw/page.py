"""The walk through a page's records."""

from collections.abc import Iterable, Iterator
from typing import cast

from pclprint import limits
from pclprint.errors import Warn
from pclprint.music.draw.canvas import Canvas
from pclprint.music.draw.spans import NAMES
from pclprint.music.draw.staves import StaffDrawing
from pclprint.music.draw.systems import SystemDrawing
from pclprint.music.draw.text import draw_page_text
from pclprint.music.ifile import records as r
from pclprint.sheet import Sheet


def draw_pages(pages: Iterable[r.Page], warn: Warn, notesize: int = r.DEFAULT_NOTESIZE) -> Iterator[Sheet]:
    """A Sheet for each page, yielded before the next is read. `notesize` holds until a record changes it."""
    for page in pages:
        drawing = _PageDrawing(Canvas(page, warn), notesize)
        yield drawing.draw(page.records)
        notesize = drawing.notesize


class _PageDrawing:
    def __init__(self, canvas: Canvas, notesize: int) -> None:
        self._canvas = canvas
        self._system: SystemDrawing | None = None
        self._staff: StaffDrawing | None = None
        self.notesize = self._checked(notesize)

    def draw(self, records: list[r.PageRecord]) -> Sheet:
        canvas = self._canvas
        for canvas.index, record in enumerate(records):
            if type(record) is r.Object and self._staff:
                self._staff.add_object(record)
            elif type(record) in NAMES and self._staff:
                self._staff.spans.add(cast("r.Span", record))
            else:
                self._add(record)
        self._finish_system()
        return Sheet(canvas.stamps, canvas.rules)

    def _add(self, record: r.PageRecord) -> None:
        if type(record) is r.SystemBar and self._system:
            self._system.add_bar(record)
        elif type(record) is r.Staff and self._system:
            notesize = self._checked(record.notesize or self.notesize)
            self._finish_staff()
            self._staff = StaffDrawing(self._system.add_staff(record, notesize), record, self._system.staff_bars)
        elif type(record) is r.EndOfStaff:
            self._finish_staff(record.links)
        elif type(record) is r.System:
            following = SystemDrawing(self._canvas, record)
            self._finish_system()
            self._system = following
        elif type(record) is r.PageText:
            draw_page_text(self._canvas, record, self.notesize)
        elif type(record) is r.NoteSize:
            self.notesize = self._checked(record.size)
        elif not isinstance(record, r.Comment | r.Header):
            self._canvas.warn("this record is outside any staff or system; it is left out")

    def _finish_staff(self, links: str = "") -> None:
        if self._staff:
            self._staff.finish(links)
            self._staff = None

    def _finish_system(self) -> None:
        self._finish_staff()
        if self._system:
            self._system.finish()

    def _checked(self, notesize: int) -> int:
        if notesize not in limits.NOTESIZES:
            raise self._canvas.refusal(
                f"notesize {notesize} is outside {limits.NOTESIZES[0]} to {limits.NOTESIZES[-1]}"
            )
        return notesize
