"""Whole i-files: page files as a stream of pages, and linear files as parts."""

from collections.abc import Iterator

from pclprint import limits
from pclprint.errors import InputError, LimitError, Warn, ignore, refusal
from pclprint.formats.textfile import TextFile
from pclprint.music.ifile import records as r
from pclprint.music.ifile.parse import PageEnd, Record
from pclprint.music.ifile.scanner import Scanner

CUT_OFF = "the file is cut off in the middle of a system"

_SPANS = frozenset(r.Span.__args__)
_BAR_LINE_WIDTH = 60  # an object and the system's bar line for it may stand this many dots apart


def read_pages(file: TextFile, warn: Warn = ignore, *, go_on: bool = False) -> Iterator[r.Page]:
    """Each page is yielded as soon as it has been read. After a fault only `go_on` yields more; all is read."""
    scanner = Scanner(file, warn, linear=False)
    nesting, count = _Nesting(scanner), 0
    for record in scanner:
        if type(record) is not PageEnd:
            nesting.place(record)
        elif not all(isinstance(record, r.Comment) for record in scanner.records):
            nesting.close_system()
            count += 1
            if count > limits.PAGES:
                raise LimitError(f"more than the limit of {limits.PAGES} pages", file.name, scanner.number)
            if len(scanner.records) > limits.RECORDS_PER_PAGE:
                raise LimitError(f"a page has more than {limits.RECORDS_PER_PAGE} records", file.name, scanner.number)
            if go_on or not scanner.faults:
                yield r.Page(scanner.records, file.name, scanner.lines, bool(scanner.faults))
            scanner.start()
    if nesting.is_cut_off():
        if scanner.faults and scanner.faults[-1].line >= scanner.lines[-1]:
            scanner.faults.pop()  # half a line is no fault of its own
        scanner.fail(f"{CUT_OFF} (the one on line {nesting.system_line}); copy it again")
    if scanner.faults:
        if go_on:
            yield r.Page(scanner.records, file.name, scanner.lines, after_fault=True)
        raise refusal(scanner.faults)
    if any(isinstance(record, r.System | r.PageText) for record in scanner.records):
        yield r.Page(scanner.records, file.name, scanner.lines)
    elif not nesting.has_ink:
        raise InputError("there is no music or text in this page file", file.name)


class _Nesting:
    """Checks that objects stand on a staff, and staves in a system."""

    def __init__(self, scanner: Scanner) -> None:
        self.scanner = scanner
        self.system: r.System | None = None
        self.system_line = 0
        self.staves = 0
        self.in_staff = False
        self.staff_end = 0
        """The index of the `E` of the system's last staff, or 0."""
        self.has_ink = False
        self.has_system_bars = False
        self.is_lost = False
        """A record has had no place, and no staff or system has begun since."""

    def place(self, record: Record) -> None:
        scanner, kind = self.scanner, type(record)
        if kind is r.Object or kind in _SPANS:
            self._place_late(record)
            return
        if isinstance(record, r.System):
            self.close_system()
            self.system, self.system_line, self.staves, self.has_ink = record, scanner.number, 0, True
            self.is_lost = False
        elif kind is r.PageText:
            self.has_ink = True
        elif kind in (r.Staff, r.EndOfStaff, r.SystemBar):
            if self.system is None:
                self._lose("after a system (S) on its page")
                return
            if kind is not r.EndOfStaff:
                self._close_staff()
            elif self.in_staff:
                self.staff_end = len(scanner.records)
            self.in_staff = scanner.on_staff = kind is r.Staff
            self.staves += self.in_staff
            self.has_system_bars |= kind is r.SystemBar
            self.is_lost &= not self.in_staff
        scanner.add(record)

    def close_system(self) -> None:
        self._close_staff()
        if self.system and self.staves != self.system.staves and not self.scanner.faults:
            message = f"field 7 (staves) says {self.system.staves}, but the system has {self.staves}"
            self.scanner.complain(message, line=self.system_line)
        self.system, self.staff_end = None, 0

    def is_cut_off(self) -> bool:
        """Whether the last system, which no `P` has closed, lacks staves or the bar lines that follow them."""
        if self.system is None:
            return False
        if self.in_staff or self.staves < self.system.staves:
            return True
        records = self.scanner.records
        start = max(index for index, record in enumerate(records) if record is self.system)
        wanted = [record.x for record in records[start:] if isinstance(record, r.Object) and record.kind == "B"]
        drawn = [record.x for record in records[start:] if isinstance(record, r.SystemBar)]
        return self.has_system_bars and max(wanted, default=0) > max(drawn, default=0) + _BAR_LINE_WIDTH

    def _place_late(self, record: Record) -> None:
        """After the end of a staff. A clef there is that of a new staff, whose `L` is missing."""
        scanner = self.scanner
        starts_staff = isinstance(record, r.Object) and record.kind == "C"
        if not self.staff_end or self.is_lost or starts_staff or len(scanner.records) - self.staff_end > 1000:
            self._lose("between a staff (L) and its end (E)")
            scanner.add(record)
            return
        scanner.complain("this record comes after the end (E) of its staff; read as coming before it")
        scanner.add(record, self.staff_end)
        self.staff_end += 1

    def _lose(self, place: str) -> None:
        if not self.is_lost and not any(fault.line > self._last_frame() for fault in self.scanner.faults[-1:]):
            self.scanner.fail(f"field 1: this record must come {place}")
        self.is_lost = True

    def _last_frame(self) -> int:
        """The line of the last record that was placed. A fault after it is why this one has no place."""
        return self.scanner.lines[-1] if self.scanner.lines else 0

    def _close_staff(self) -> None:
        if self.in_staff:
            self.scanner.complain("the staff before this line has no end (E)")
        self.in_staff = self.scanner.on_staff = False


def read_linear(file: TextFile, warn: Warn = ignore) -> list[r.LinearPart]:
    """The parts of a linear file: one, unless several files were joined."""
    parts: list[r.LinearPart] = []
    scanner = Scanner(file, warn, linear=True)
    for record in scanner:
        if isinstance(record, r.PartHeader):
            if parts:
                scanner.start()
            parts.append(r.LinearPart(record, scanner.records, file.name, scanner.lines))
        elif scanner.on_staff:
            scanner.add(record)
        elif not scanner.faults:
            scanner.fail("field 1: a linear i-file must start with its part's line (L)")
        scanner.on_staff = True
    if scanner.faults:
        raise refusal(scanner.faults)
    if not parts:
        raise InputError("there is no part in this linear i-file", file.name)
    return parts
