"""The walk through a page's records."""

import re
from collections.abc import Callable, Generator, Iterable, Iterator
from typing import NamedTuple

from pclprint import limits
from pclprint.errors import Code, InputError, LimitError, Warn, refusal
from pclprint.music.codes import MOVEMENT_NAME, NOTESIZE_HEADER, RESOLUTION_HEADER
from pclprint.music.draw.canvas import Canvas, Placement, SlurOrder
from pclprint.music.draw.size import size_of
from pclprint.music.draw.staves import StaffDrawing
from pclprint.music.draw.systems import SystemDrawing
from pclprint.music.draw.text import draw_page_text
from pclprint.music.ifile import markup
from pclprint.music.ifile import records as r
from pclprint.options.paper import DOTS_PER_INCH
from pclprint.sheet import Bookmark, Sheet

AS_WRITTEN = Placement()


class Draft(NamedTuple):
    """A page that lacks only its stock slurs. They take longest, so another process may make them."""

    sheet: Sheet
    slurs: list[SlurOrder]

    def finished(self) -> Sheet:
        if self.slurs:
            from pclprint.music.draw.slurs import made

            self.sheet.stamps.extend(map(made, self.slurs))
        return self.sheet


def draw_pages(
    pages: Iterable[r.Page],
    warn: Warn,
    notesize: int = 0,
    placement: Placement = AS_WRITTEN,
    resolution: int = DOTS_PER_INCH,
) -> Iterator[Sheet]:
    """A Sheet for each page, yielded before the next is read.

    `notesize` holds until a record changes it. Where neither gives one, a header may.
    """
    return map(Draft.finished, draft_pages(pages, warn, notesize, placement, resolution))


def draft_pages(
    pages: Iterable[r.Page], warn: Warn, notesize: int, placement: Placement, resolution: int
) -> Generator[Draft, None, None]:
    """After a fault no page is yielded, but the rest are drawn, so that all faults are found in one run."""
    faults: list[InputError] = []
    usual = r.DEFAULT_NOTESIZE
    try:
        for page in pages:
            canvas = Canvas(page, warn, placement)
            drawing = _PageDrawing(canvas, notesize, usual, faults)
            drawing.draw(page.records)
            if len(faults) >= limits.FAULTS:
                break
            if not (faults or page.after_fault):
                sheet = Sheet(canvas.stamps, canvas.rules, resolution, canvas.words, drawing.bookmarks)
                yield Draft(sheet, canvas.slurs)
            notesize, usual = drawing.notesize, drawing.usual
    except InputError as error:
        if not faults:
            raise
        faults += [error, *error.others]
        error.others = []
    if faults:
        sources = list(dict.fromkeys([fault.source for fault in faults]))
        raise refusal(sorted(faults, key=lambda fault: (sources.index(fault.source), fault.line)))


class _PageDrawing:
    def __init__(self, canvas: Canvas, notesize: int, usual: int, faults: list[InputError]) -> None:
        self._canvas = canvas
        self._faults = faults
        self._system: SystemDrawing | None = None
        self._staff: StaffDrawing | None = None
        self.notesize = notesize and self._checked(notesize)
        self.usual = usual
        self.bookmarks: list[Bookmark] = []

    def draw(self, records: list[r.PageRecord]) -> None:
        numbered = enumerate(records)
        while len(self._faults) < limits.FAULTS:
            try:
                while found := self._staff.draw(numbered) if self._staff else next(numbered, None):
                    self._canvas.index, record = found
                    self._add(record)
                self._finish_system()
                return
            except LimitError as error:
                self._faults.append(error)

    def _add(self, record: r.PageRecord) -> None:
        if type(record) is r.SystemBar and self._system:
            self._system.add_bar(record)
        elif type(record) is r.Staff and self._system:
            notesize = self._checked(record.notesize or self.notesize or self.usual)
            self._finish_staff()
            self._staff = StaffDrawing(self._system.add_staff(record, notesize), record, self._system.staff_bars)
        elif type(record) is r.EndOfStaff:
            self._finish_staff(record.links)
        elif type(record) is r.System:
            following = SystemDrawing(self._canvas, record)
            self._finish_system()
            self._system = following
        elif type(record) is r.PageText:
            draw_page_text(self._canvas, record, size_of(self.notesize or self.usual, self._canvas.scale))
        elif type(record) is r.NoteSize:
            self.notesize = self._checked(record.size)
        elif type(record) is r.Comment:
            if record.text.startswith(MOVEMENT_NAME):
                self._add_bookmark(record.text.removeprefix(MOVEMENT_NAME))
        elif type(record) is r.Header:
            self._read_header(record)
        else:
            self._canvas.warn_of_count("this record is outside any staff or system; it is left out")

    def _add_bookmark(self, name: str) -> None:
        if title := "".join([piece.text for piece in markup.parse(name) if isinstance(piece, markup.Run)]).strip():
            self.bookmarks.append(Bookmark(title))

    def _read_header(self, header: r.Header) -> None:
        found = re.search("[0-9]{1,5}", header.text)
        if found and header.kind == NOTESIZE_HEADER and int(found[0]) in limits.NOTESIZES:
            self.usual = int(found[0])
        elif found and header.kind == RESOLUTION_HEADER and int(found[0]) != DOTS_PER_INCH:
            self._canvas.warn(f"the header says {found[0]} dots to the inch; read as {DOTS_PER_INCH}", Code.SLIP)

    def _finish_staff(self, links: str = "") -> None:
        staff, self._staff = self._staff, None
        if staff:
            self._try(staff.finish, links)

    def _finish_system(self) -> None:
        self._finish_staff()
        if self._system:
            self._try(self._system.finish)

    def _try(self, finish: Callable[..., None], *arguments: str) -> None:
        try:
            finish(*arguments)
        except LimitError as error:
            self._faults.append(error)

    def _checked(self, notesize: int) -> int:
        if notesize not in limits.NOTESIZES:
            raise self._canvas.refusal(
                f"notesize {notesize} is outside {limits.NOTESIZES[0]} to {limits.NOTESIZES[-1]}"
            )
        return notesize
