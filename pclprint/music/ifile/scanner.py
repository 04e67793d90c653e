"""The lines of an i-file to a stream of records, each object gathered with its sub-objects."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from pclprint import limits
from pclprint.errors import Code, InputError, LimitError, Problem, Warn
from pclprint.formats.textfile import TextFile
from pclprint.music.ifile import parse
from pclprint.music.ifile import records as r
from pclprint.music.ifile.fields import FieldError, FieldLimitError
from pclprint.music.ifile.spans import parse_span

CUT_OFF = "the file is cut off in the middle of a system"

_COMMENT_STARTS = ("@", "#INCLUDE")
_END_OF_FILE = re.compile(r"/eof|//$", re.IGNORECASE)
_REMEMBERED_LINES = 5000


class PageEnd(NamedTuple):
    """`P`, or a line that starts with `Page`."""


Scanned = r.PageRecord | r.LinearRecord | r.PartHeader | PageEnd


def scan(file: TextFile, warn: Warn, *, linear: bool) -> Iterator[tuple[int, Scanned]]:
    """Each record, with the number of its line."""
    # Most lines are sub-objects, and a score has few different ones: each is parsed once.
    known: dict[str, r.SubObject] = {}
    owner: parse.ObjectFields | None = None
    subs: list[r.SubObject] = []
    number = owner_number = 0
    lines = enumerate(file.lines(), 1)
    try:
        for number, line in lines:
            if owner and (sub := known.get(line) or _sub_object(line, known)):
                subs.append(sub)
                if len(subs) > limits.RECORDS_PER_PAGE:
                    raise FieldLimitError(f"more than the limit of {limits.RECORDS_PER_PAGE} sub-objects")
                continue
            if not line:
                continue
            if owner:
                yield owner_number, r.Object._make((*owner, tuple(subs)))
                owner, subs = None, []
            if line[:2] in ("J ", "J\t", "J"):
                owner, owner_number = parse.object_fields(line, linear), number
            elif line[0] != "/" or not _END_OF_FILE.match(line):
                yield number, _record(line, linear)
            elif not linear:  # linear parts may stand one after another, each with its own ending
                _warn_of_more(lines, file, warn)
    except FieldLimitError as error:
        raise LimitError(str(error), file.name, number) from None
    except FieldError as error:
        in_last_line = not linear and owner_number and not any(line for _, line in lines)
        raise InputError(f"{error}; {CUT_OFF}" if in_last_line else str(error), file.name, number) from None
    if owner:
        yield owner_number, r.Object._make((*owner, tuple(subs)))


def _sub_object(line: str, known: dict[str, r.SubObject]) -> r.SubObject | None:
    parser = parse.SUB_OBJECTS.get(line[:2].rstrip())
    if parser is None:
        return r.Comment(line) if line.startswith(_COMMENT_STARTS) else None
    if len(known) > _REMEMBERED_LINES:
        known.clear()
    sub = known[line] = parser(line)
    return sub


def _record(line: str, linear: bool) -> Scanned:
    letter = line[:2].rstrip()
    if letter == "H" or (letter == "P" and len(line.split()) > 2):
        return parse_span(line, linear)
    if parser := (parse.LINEAR_RECORDS if linear else parse.PAGE_RECORDS).get(letter):
        return parser(line)
    if line.startswith(_COMMENT_STARTS):
        return r.Comment(line)
    if not linear and (letter == "P" or line.startswith("Page")):
        return PageEnd()
    if letter in parse.SUB_OBJECTS:
        raise FieldError(f"field 1: a sub-object ({letter}) must follow an object (J) or another sub-object")
    kind = "linear i-file" if linear else "page file"
    raise FieldError(f"field 1 (type of record): no record of a {kind} starts with {line[:20]!r}")


def _warn_of_more(lines: Iterator[tuple[int, str]], file: TextFile, warn: Warn) -> None:
    """Use up the lines after the end-of-file mark."""
    more = [number for number, line in lines if line.startswith("S ")]
    if more:
        warn(
            Problem(
                Code.NOT_DRAWN,
                "this music is not printed, because it comes after the end-of-file mark",
                file.name,
                more[0],
            )
        )
