"""Whole i-files: page files as a stream of pages, and linear files as parts."""

from collections.abc import Iterator
from typing import cast

from pclprint import limits
from pclprint.errors import Code, InputError, LimitError, Problem, Warn, ignore
from pclprint.formats.textfile import TextFile
from pclprint.music.ifile import records as r
from pclprint.music.ifile.scanner import CUT_OFF, PageEnd, scan

_SPANS = frozenset(r.Span.__args__)
_BAR_LINE_WIDTH = 60  # an object and the system's bar line for it may stand this many dots apart


def read_pages(file: TextFile, warn: Warn = ignore) -> Iterator[r.Page]:
    """Each page is yielded as soon as it has been read."""
    nesting = _Nesting(file.name, warn)
    records: list[r.PageRecord] = []
    lines: list[int] = []
    count = number = 0
    for number, record in scan(file, warn, linear=False):
        if type(record) is not PageEnd:
            if not (nesting.in_staff and type(record) is r.Object):
                nesting.admit(record, number)
            records.append(cast("r.PageRecord", record))
            lines.append(number)
            if len(lines) > limits.RECORDS_PER_PAGE:
                raise LimitError(f"a page has more than {limits.RECORDS_PER_PAGE} records", file.name, number)
        elif not all(isinstance(record, r.Comment) for record in records):
            nesting.close_system(number)
            count += 1
            if count > limits.PAGES:
                raise LimitError(f"more than the limit of {limits.PAGES} pages", file.name, number)
            yield r.Page(records, file.name, lines)
            records, lines = [], []
    if nesting.is_cut_off(records):
        raise InputError(f"{CUT_OFF} (the one on line {nesting.system_line}); copy it again", file.name, number)
    if any(isinstance(record, r.System | r.PageText) for record in records):
        yield r.Page(records, file.name, lines)
    elif not nesting.has_ink:
        raise InputError("there is no music or text in this page file", file.name)


class _Nesting:
    """Checks that objects stand on a staff, and staves in a system."""

    def __init__(self, source: str, warn: Warn) -> None:
        self.source = source
        self.warn = warn
        self.system: r.System | None = None
        self.system_line = 0
        self.staves = 0
        self.in_staff = False
        self.has_ink = False
        self.has_system_bars = False

    def admit(self, record: object, number: int) -> None:
        kind = type(record)
        if kind is r.Object or kind in _SPANS:
            if not self.in_staff:
                raise InputError(
                    "field 1: this record must come between a staff (L) and its end (E)", *self._at(number)
                )
        elif isinstance(record, r.System):
            self.close_system(number)
            self.system, self.system_line, self.staves, self.has_ink = record, number, 0, True
        elif kind is r.PageText:
            self.has_ink = True
        elif kind in (r.Staff, r.EndOfStaff, r.SystemBar):
            if self.system is None:
                raise InputError("field 1: this record must come after a system (S) on its page", *self._at(number))
            if kind is not r.EndOfStaff:
                self._close_staff(number)
            self.in_staff = kind is r.Staff
            self.staves += self.in_staff
            self.has_system_bars |= kind is r.SystemBar

    def close_system(self, number: int) -> None:
        self._close_staff(number)
        if self.system and self.staves != self.system.staves:
            message = f"field 7 (staves) says {self.system.staves}, but the system has {self.staves}"
            self.warn(Problem(Code.SLIP, message, *self._at(self.system_line)))
        self.system = None

    def is_cut_off(self, records: list[r.PageRecord]) -> bool:
        """Whether the last system, which no `P` has closed, lacks staves or the bar lines that follow them."""
        if self.system is None:
            return False
        if self.in_staff or self.staves < self.system.staves:
            return True
        start = max(index for index, record in enumerate(records) if record is self.system)
        wanted = [record.x for record in records[start:] if isinstance(record, r.Object) and record.kind == "B"]
        drawn = [record.x for record in records[start:] if isinstance(record, r.SystemBar)]
        return self.has_system_bars and max(wanted, default=0) > max(drawn, default=0) + _BAR_LINE_WIDTH

    def _close_staff(self, number: int) -> None:
        if self.in_staff:
            self.warn(Problem(Code.SLIP, "the staff before this line has no end (E)", *self._at(number)))
        self.in_staff = False

    def _at(self, number: int) -> tuple[str, int]:
        return self.source, number


def read_linear(file: TextFile, warn: Warn = ignore) -> list[r.LinearPart]:
    """The parts of a linear file: one, unless several files were joined."""
    parts: list[r.LinearPart] = []
    records: list[r.LinearRecord] = []
    lines: list[int] = []
    for number, record in scan(file, warn, linear=True):
        if isinstance(record, r.PartHeader):
            if parts:
                records, lines = [], []
            parts.append(r.LinearPart(record, records, file.name, lines))
        elif parts or isinstance(record, r.Comment):
            records.append(cast("r.LinearRecord", record))
            lines.append(number)
        else:
            raise InputError("field 1: a linear i-file must start with its part's line (L)", file.name, number)
    if not parts:
        raise InputError("there is no part in this linear i-file", file.name)
    return parts
