"""The lines of an i-file to records, each object gathered with its sub-objects.

Nine lines in ten are objects, sub-objects and spans, and most differ from an earlier one only in their first numbers.
So the text is cut before each object and span, the rest of each piece is looked up whole, and only other lines are
read one by one. Objects with the same sub-objects share one tuple of them.
"""

import re
from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple

from pclprint import limits
from pclprint.errors import Code, InputError, LimitError, Problem, Warn, refusal
from pclprint.formats.textfile import TRAILING, TextFile
from pclprint.music.codes import SPACE
from pclprint.music.ifile import parse, slips
from pclprint.music.ifile import records as r
from pclprint.music.ifile.fields import SMALL_NUMBERS, FieldError, FieldLimitError
from pclprint.music.ifile.markup import without_highlighting
from pclprint.music.ifile.spans import parse_span

_END_OF_FILE = re.compile(r"/eof|/end$|//$", re.IGNORECASE)
_REMEMBERED = 5000
_LONGEST_HELD = 4096
"""The last piece of a block waits for the next block, if it has fewer characters than this."""
_SUB_OBJECTS = frozenset(r.SubObject.__args__)
_SPANS = frozenset(r.Span.__args__)


class _Tail(NamedTuple):
    """The lines after an object's own."""

    subs: tuple[r.SubObject, ...]
    others: list[str]
    """From the first that is no sub-object, or has a slip."""


def _linear_x(text: str) -> int:
    if abs(x := int(text)) > parse.LINEAR_EXTENT:
        raise ValueError(text)
    return x


class Scanner:
    """While the reader says that it is `on_staff`, objects and spans go to `records`. Iterating gives all else."""

    def __init__(self, file: TextFile, warn: Warn, *, linear: bool) -> None:
        self.records: list[Any] = []
        self.lines: list[int] = []
        self.on_staff = False
        self.number = 0
        """Of the line being read."""
        self.faults: list[InputError] = []
        self._file, self._warn, self._linear = file, warn, linear
        self._owner: int | None = None
        """The index of the last object, while sub-objects may still follow it."""
        self._late_subs: list[r.SubObject] = []
        self._subs: dict[str, r.SubObject] = {}
        self._after_span = self._after_fault = self._ended = False

    def start(self) -> None:
        """Begin a new page or part."""
        self.records, self.lines = [], []

    def add(self, record: parse.Record, index: int | None = None) -> None:
        """Place a record that the reader was given: at the end, or before this index."""
        index = len(self.records) if index is None else index
        self.records.insert(index, record)
        self.lines.insert(index, self.number)
        if type(record) is r.Object:
            self._owner = index

    def complain(self, message: str, code: Code = Code.SLIP, line: int = 0) -> None:
        self._warn(Problem(code, message, self._file.name, line or self.number))

    def fail(self, message: str) -> None:
        """Reading goes on, to find the file's other faults."""
        self.faults.append(InputError(message, self._file.name, self.number))
        self._after_fault = True
        if len(self.faults) >= limits.FAULTS:
            raise refusal(self.faults)

    def __iter__(self) -> Iterator[parse.Record]:
        numbers, kinds, new, no_tail = SMALL_NUMBERS, parse.OBJECT_KINDS, tuple.__new__, _Tail((), [])
        linear = self._linear
        tails: dict[str, _Tail] = {}
        spans: dict[str, tuple[type[r.Span], tuple[Any, ...]]] = {}
        for pieces in self._pieces():
            for piece in pieces:
                head, more, tail = piece.partition("\n")
                others = None
                try:
                    if not self.on_staff or self._late_subs or self._after_fault:
                        pass
                    elif head[:2] == "J ":
                        _, kind, code, x, y, glyph, node, distance, _, *hung = head.split()
                        subs, following = (tails.get(tail) or self._tail(tail, tails)) if more else no_tail
                        symbol = numbers[glyph]
                        fields = (
                            kinds[kind], numbers[code], _linear_x(x) if linear else numbers[x], numbers[y],
                            symbol if symbol >= SPACE else 0, numbers[node], numbers[distance],
                            (int(hung[0]),) if len(hung) == 1 else tuple(map(int, hung)) if hung else (), subs,
                        )  # fmt: skip
                        records, number = self.records, self.number + 1
                        self._owner, self._after_span = len(records), False
                        records.append(new(r.Object, fields))
                        self.lines.append(number)
                        self.number, others = number + len(subs), following
                    elif head[:2] == "H ":
                        _, name, rest = head.split(" ", 2)
                        form, values = spans.get(rest) or self._span(head, rest, spans)
                        self.records.append(new(form, (int(name), *values)))
                        self.number += 1
                        self.lines.append(self.number)
                        self._after_span, others = True, tail.split("\n") if more else []
                except (ValueError, KeyError, FieldError):
                    pass
                if others is None or others:
                    yield from self._one_by_one(others or piece.split("\n"))
            if len(tails) + len(spans) + len(self._subs) > 3 * _REMEMBERED:
                for known in (tails, spans, self._subs):
                    known.clear()
            if not self._linear and len(self.records) > limits.RECORDS_PER_PAGE:
                raise self._beyond(f"a page has more than {limits.RECORDS_PER_PAGE} records")
        self._close_object()

    def _pieces(self) -> Iterator[list[str]]:
        held: list[str] = []
        for block in self._file.blocks():
            block = "\n".join([*held, without_highlighting(block)])
            # No carriage return is left in the text, so one can mark the cuts.
            pieces = block.replace("\nJ ", "\rJ ").replace("\nH ", "\rH ").split("\r")
            held = [pieces.pop()] if len(pieces[-1]) < _LONGEST_HELD else []
            yield pieces
        yield held

    def _tail(self, text: str, known: dict[str, _Tail]) -> _Tail:
        lines, subs = text.split("\n"), []
        for line in lines:
            sub = self._subs.get(line)
            if sub is None:
                try:
                    sub = self._subs[line] = parse.SUB_OBJECTS[line[:2]](line.rstrip(TRAILING))
                except (KeyError, FieldError):
                    break
            subs.append(sub)
        tail = known[text] = _Tail(tuple(subs), lines[len(subs) :])
        return tail

    def _span(self, line: str, key: str, known: dict[str, Any]) -> tuple[type[r.Span], tuple[Any, ...]]:
        span = parse_span(line, self._linear)
        found = known[key] = type(span), span[1:]
        return found

    def _one_by_one(self, lines: Iterable[str]) -> Iterator[parse.Record]:
        for line in lines:
            self.number += 1
            if not (line := line.rstrip(TRAILING)):
                continue
            if self._ended:
                self._after_end(line)
            elif line[0] == "/" and _END_OF_FILE.match(line):
                self._close_object()
                # Linear parts may stand one after another, each with its own ending.
                self._ended, self.on_staff = not self._linear, self.on_staff and self._linear
            elif (record := self._record(line)) is not None and not self._keep(record):
                yield record

    def _record(self, line: str) -> parse.Record | None:
        try:
            return slips.read_line(line, self._linear, self.complain)
        except FieldLimitError as error:
            raise self._beyond(str(error)) from None
        except FieldError as error:
            self.fail(str(error))
            return None

    def _keep(self, record: Any) -> bool:
        """Whether it needs no more from the reader."""
        kind = type(record)
        if kind is r.Comment and (self._owner is None or self._after_span):
            self.add(record)
        elif kind in _SUB_OBJECTS and self._owner is not None:
            self._late_subs.append(record)
            if len(self._late_subs) > limits.RECORDS_PER_PAGE:
                raise self._beyond(f"more than the limit of {limits.RECORDS_PER_PAGE} sub-objects")
        elif kind in _SUB_OBJECTS:
            if kind in (r.Glyph, r.Syllable, r.Words) and not self._after_fault:
                self.fail("field 1: a sub-object must follow an object (J) on its staff")
        elif kind in _SPANS and self.on_staff:
            self._after_span = True
            self.add(record)
        else:
            self._close_object()
            self._after_span = self._after_fault = False
            if not (kind is r.Object and self.on_staff):
                return False
            self.add(record)
        return True

    def _close_object(self) -> None:
        if self._late_subs and self._owner is not None:
            owner = self.records[self._owner]
            self.records[self._owner] = owner._replace(subs=(*owner.subs, *self._late_subs))
        self._owner, self._late_subs = None, []

    def _after_end(self, line: str) -> None:
        if not self._after_fault and re.match(r"[SJ] |[XY] \S+ \S+ \S+ ", line):
            self._after_fault = True
            self.complain("this is not printed, because it comes after the end-of-file mark", Code.NOT_DRAWN)

    def _beyond(self, message: str) -> InputError:
        return refusal([*self.faults, LimitError(message, self._file.name, self.number)])
