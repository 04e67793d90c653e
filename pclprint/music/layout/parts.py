"""A linear part's records to measures, with each span tied to its objects."""

from collections import deque
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import repeat

from pclprint.errors import Code, InputError, Problem, Warn
from pclprint.music.codes import BAR_NONE, END_SYSTEM, KEEP_SPACING, MULTIREST, OUTSIDE_TIME
from pclprint.music.ifile import records as r
from pclprint.music.ifile.markup import plain_name
from pclprint.music.layout.cells import fill_measure
from pclprint.music.layout.escapes import escaped_subs
from pclprint.music.layout.hints import hinted, read_hint
from pclprint.music.layout.model import SOLID, Item, Measure, Part, Settings, Spanner, bar_line


def part_of(linear: r.LinearPart, position: int) -> Part:
    label = plain_name(linear.header.name) or f"part {position}"
    return Part(linear.header, linear.header.notesize or r.DEFAULT_NOTESIZE, label, linear.source)


def read_measures(linear: r.LinearPart, part: Part, warn: Warn) -> Iterator[Measure]:
    """Each as soon as nothing later can change it."""
    reader, line = _Reader(part, warn), 0
    for record, line in zip(linear.records, linear.lines or repeat(0), strict=False):
        if type(record) is r.Object:
            reader.add_object(record, line)
            if record.kind == "B":
                yield from reader.settled()
        else:
            reader.add_other(record, line)
    reader.finish()
    if not reader.waiting:
        raise InputError(f"{part.label} has no music; is the file cut off?", linear.source, line)
    yield from reader.waiting


class _Reader:
    def __init__(self, part: Part, warn: Warn) -> None:
        self._part = part
        self._warn = warn
        self.waiting: deque[Measure] = deque()
        self._closed = 0
        """How many measures there have been."""
        self._items: list[Item] = []
        self._hung: dict[int, list[Item]] = {}
        self._hung_from: dict[int, int] = {}
        """The measure in which each of those spans starts, the earliest first."""
        self._settings = Settings()
        self._number: int | None = None
        """Of the bar being read, where a bar line or a hint has given it."""
        self._renumbered = 0
        self._count = 1
        self._rigid = self._stands_alone = self._page_break = False

    def settled(self) -> Iterator[Measure]:
        """Those before the latest, and before any span that is still open."""
        keep = self._closed - min(next(iter(self._hung_from.values()), self._closed), self._closed - 1)
        while len(self.waiting) > keep:
            yield self.waiting.popleft()

    def add_object(self, record: r.Object, line: int) -> None:
        part = self._part
        if record.kind == "S" and record.code == MULTIREST:
            self._count = record.node
        comments: Sequence[r.Comment] = ()
        if record.subs and type(record.subs[-1]) is r.Comment:  # in a file, one that follows an object joins it
            comments = [sub for sub in record.subs if type(sub) is r.Comment]
            record = record._replace(subs=tuple([sub for sub in record.subs if type(sub) is not r.Comment]))
        item = Item(record, part.notesize, line)
        if (item.outline.syllables or item.kind not in SOLID) and (subs := escaped_subs(record.subs)) != record.subs:
            item.set_record(record._replace(subs=subs), part.notesize)
        if (item.staff and not part.header.lower) or abs(item.y) > r.LOWER_STAFF_FROM:
            message = f"field 5 (y) is {record.y}, which is on no staff of this part"
            raise part.fault(self._number or self._closed + 1, line, message)
        for number in record.spans:
            if number in self._hung:
                self._hung[number].append(item)
            else:
                self._hung[number], self._hung_from[number] = [item], self._closed
        if record.kind == "B" and record.node >= OUTSIDE_TIME and (record.distance or self._has_begun()):
            self._close(item)
        else:
            self._items.append(item)
        for comment in comments:
            self._add_hint(comment, line)

    def add_other(self, record: r.LinearRecord, line: int) -> None:
        if isinstance(record, r.Comment):
            self._add_hint(record, line)
        elif isinstance(record, r.ShortName):
            self._settings = replace(self._settings, short_name=record)
        elif isinstance(record, r.LineControl):
            self._settings = replace(self._settings, line_control=record.code)
        elif isinstance(record, r.PageBreak):
            if self._has_begun():
                self._page_break = True
            elif self.waiting:
                self.waiting[-1].ends_page = True
        elif not isinstance(record, r.Object):
            self._add_span(record, line)

    def finish(self) -> None:
        part = self._part
        if self._has_begun():
            self._close(bar_line(BAR_NONE, part.notesize, self._items[-1].line))
        elif self.waiting:
            # Signs after the last bar line have no bar to open.
            last = self.waiting[-1]
            for item in self._items:
                if item.kind not in SOLID:
                    item.dx = item.record.x - last.barline.record.x
                    last.closing.append(item)
                elif item.outline.boxes:
                    self._complain(f"{part.label}: a sign after the last bar line is left out", item.line)
        for number, items in self._hung.items():
            self._complain(f"super-object {number} starts here, but has no H record; it is left out", items[0].line)

    def _has_begun(self) -> bool:
        return self._count != 1 or any(item.record.node < OUTSIDE_TIME or item.kind in "NRQ" for item in self._items)

    def _add_span(self, span: r.Span, line: int) -> None:
        items = self._hung.pop(span.number, [])
        self._hung_from.pop(span.number, None)
        if isinstance(span, r.NullSpan):
            return
        is_beam = isinstance(span, r.LinearBeam | r.Beam)
        if len(items) < (1 if is_beam else 2):
            self._complain(f"super-object {span.number} has too few objects; it is left out", line)
            return
        spanner = Spanner(span, items if is_beam else [items[0], items[-1]])
        for item in spanner.items:
            item.spanners += (spanner,)

    def _add_hint(self, comment: r.Comment, line: int) -> None:
        try:
            name, value = read_hint(comment)
        except ValueError as fault:
            self._warn(Problem(Code.SUGGESTION_IGNORED, f"{fault}; it is not used", self._part.source, line))
            return
        self._settings = hinted(self._settings, name, value)
        self._stands_alone |= name == "split"
        if name == "number" and value:
            self._renumbered = value - (self._number or 1)
            self._number = self._number or 1

    def _close(self, barline: Item) -> None:
        part, (_, following, _, code, *_) = self._part, barline.record
        number = max(following - self._count, 0) if self._number is None else self._number
        measure = Measure(barline, self._settings, number and number + self._renumbered, count=self._count)
        measure.rigid, measure.stands_alone, measure.ends_page = self._rigid, self._stands_alone, self._page_break
        measure.ends_line = code >= END_SYSTEM
        self._closed += 1
        fill_measure(measure, self._items, part, self._closed)
        self.waiting.append(measure)
        self._items, self._number, self._count = [], max(following, 0), 1
        self._rigid, self._stands_alone, self._page_break = code % END_SYSTEM >= KEEP_SPACING, False, False

    def _complain(self, message: str, line: int) -> None:
        self._warn(Problem(Code.NOT_DRAWN, message, self._part.source, line))
