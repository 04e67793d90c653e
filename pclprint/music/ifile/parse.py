"""One line of an i-file to one record. Super-objects are in `spans`."""

from collections.abc import Callable
from functools import lru_cache
from typing import Literal, NamedTuple

from pclprint import limits
from pclprint.music.codes import EXTENDER, HYPHENS, NO_LINK, PUNCTUATION, SPACE
from pclprint.music.ifile import records as r
from pclprint.music.ifile.fields import (
    FieldError,
    integer,
    integer_list,
    integers,
    missing,
    notesize,
    take_colour,
    text_after,
)
from pclprint.music.ifile.spans import parse_span

OBJECT_KINDS = {kind: kind for kind in "BCKTDSNRGQFIM"}

LINKS = frozenset(NO_LINK + HYPHENS + EXTENDER + PUNCTUATION)


class PageEnd(NamedTuple):
    """`P`, or a line that starts with `Page`."""


Record = r.PageRecord | r.LinearRecord | r.SubObject | r.PartHeader | PageEnd


class UnknownRecordError(FieldError):
    """The line starts as no record of its kind of file does."""


_OBJECT_FIELDS = ("code", "x", "y", "print code", "node", "distance", "count")
LINEAR_EXTENT = 2**31


def record(line: str, linear: bool) -> Record:
    """An object comes without its sub-objects, which have lines of their own."""
    letter = line[:2].rstrip()
    if letter == "J":
        return _object(line.split(), LINEAR_EXTENT if linear else limits.COORDINATE)
    if letter == "H" or (letter == "P" and len(line.split()) > 2):
        return parse_span(line, linear)
    if parser := SUB_OBJECTS.get(f"{letter} ") or (LINEAR_RECORDS if linear else PAGE_RECORDS).get(letter):
        return parser(line)
    if line.startswith(("@", "#INCLUDE")):
        return r.Comment(line)
    if not linear and (letter == "P" or line.startswith("Page")):
        return PageEnd()
    kind = "linear i-file" if linear else "page file"
    raise UnknownRecordError(f"field 1 (type of record): no record of a {kind} starts with {line[:20]!r}")


def _object(fields: list[str], extent: int) -> r.Object:
    if len(fields) < 2:
        raise missing(2, "type of object")
    if fields[1] not in OBJECT_KINDS:
        raise FieldError(f"field 2 (type of object) must be one of {' '.join(sorted(OBJECT_KINDS))}")
    values = [
        integer(text, position, name, extent if name in ("x", "y") else None)
        for position, (text, name) in enumerate(zip(fields[2:], _OBJECT_FIELDS, strict=False), 3)
    ]
    if len(values) < 4:
        raise missing(len(values) + 3, _OBJECT_FIELDS[len(values)])
    code, x, y, glyph, node, distance, _ = values + [1, 0, 0][len(values) - 4 :]
    spans = tuple([integer(text, position, "span") for position, text in enumerate(fields[9:], 10)])
    return r.Object(fields[1], code, x, y, glyph if glyph >= SPACE else 0, node, distance, spans)


def _glyph(line: str) -> r.Glyph:
    fields = line.split()
    colour = take_colour(fields) if fields[0] == "C" else None
    dx, dy, code = integers(fields, 1, ("dx", "dy", "glyph"), 3)
    return r.Glyph(dx, dy, code, fields[0] == "k", colour)


def _syllable(line: str) -> r.Syllable:
    fields = line.split()
    if len(fields) < 4:
        raise missing(len(fields) + 1, ("dx", "verse", "text")[len(fields) - 1])
    dx, *ideal_dx = integer_list(fields[1], 2, "dx")
    verse, *dy = integer_list(fields[2], 3, "verse")
    words, link, width = fields[3:], NO_LINK, 0
    if len(words) > 2 or (len(words) == 2 and words[0] in LINKS and words[1].isdecimal()):
        width = integer(words.pop(), len(fields), "width")
        link = words.pop()
    elif len(words) == 2:
        link = words.pop()
    if link not in LINKS:
        raise FieldError(f"field 5 (hyphen or extender) must be one of {' '.join(sorted(LINKS))}, not {link[:40]!r}")
    return r.Syllable(dx, verse, " ".join(words), link, width, dy[0] if dy else 0, ideal_dx[0] if ideal_dx else None)


def _words(line: str) -> r.Words:
    dx, dy, font = integers(line.split(), 1, ("dx", "dy", "font"), 3)
    return r.Words(dx, dy, font, text_after(line, 4))


def _attribute(line: str) -> r.Duration | r.Pitch:
    fields = line.split()
    if len(fields) < 2 or fields[1] not in ("D", "P"):
        raise FieldError("field 2 (type of attribute) must be D or P")
    kind = r.Duration if fields[1] == "D" else r.Pitch
    return kind(*integers(fields, 2, kind._fields, 2))


def _header(line: str) -> r.Header:
    return r.Header(integers(line.split(), 1, ("type of header",), 1)[0], text_after(line, 2))


def _page_text(line: str) -> r.PageText | r.NoteSize:
    fields = line.split()
    if len(fields) == 2 and fields[0] == "X":
        return r.NoteSize(notesize(integer(fields[1], 2, "notesize"), 2))
    align: Literal["", "C", "R"] = ""
    if len(fields) > 2 and fields[2][-1] in "CR":
        align = "C" if fields[2][-1] == "C" else "R"
        fields[2] = fields[2][:-1]
    font, x, y = integers(fields, 1, ("font", "x", "y"), 3)
    return r.PageText(font, x, y, text_after(line, 4), align, tagged=fields[0] == "Y")


def _system(line: str) -> r.System:
    fields = line.split()
    _, x, y, width, height, staves = integers(fields, 1, ("zero", "x", "y", "width", "height", "staves"), 6)
    return r.System(x, y, width, height, staves, "".join(fields[7:]).replace('"', ""))


@lru_cache(maxsize=256)
def _staff(line: str) -> r.Staff:
    fields = line.split()
    (y,) = integers(fields, 1, ("y",), 1)
    text_offsets, carried_dy, extender_starts, hyphen_starts = (
        integer_list(fields[index], index + 1, name) if index < len(fields) else (0,)
        for index, name in enumerate(r.Staff._fields[1:5], 2)
    )
    links = fields[6] if len(fields) > 6 else NO_LINK
    lower, size, figure_offset = [*integers(fields, 7, ("lower staff", "notesize", "figure offset"), 0), 0, 0, 0][:3]
    verses = text_offsets, carried_dy, extender_starts, hyphen_starts, links
    return r.Staff(y, *verses, lower, size and notesize(size, 9), figure_offset, one_line=fields[0] == "l")


def _end_of_staff(line: str) -> r.EndOfStaff:
    return r.EndOfStaff(*line.split()[1:2])


def _system_bar(line: str) -> r.SystemBar:
    fields = line.split()
    kind, x, count = [*integers(fields, 1, ("type of bar", "x", "number of breaks"), 2), 0][:3]
    if count <= 0:
        return r.SystemBar(kind, x)
    count = min(count, len(fields))
    ends = integers(fields, 4, ("start of break", "end of break") * count, 2 * count)
    return r.SystemBar(kind, x, tuple(zip(ends[::2], ends[1::2], strict=True)))


def part_header(line: str) -> r.PartHeader:
    fields = line.split()
    has_notesize = len(fields) > 3 and fields[3].isdecimal()  # the oldest files go straight on to the name
    lower, text_offset = integers(fields, 1, ("lower staff", "text offset"), 2)
    size = integer(fields[3], 4, "notesize") if has_notesize else 0
    name = text_after(line, 4 if has_notesize else 3)
    return r.PartHeader(lower, text_offset, size and notesize(size, 4), name, one_line=fields[0] == "l")


def _tag(line: str) -> r.ShortName | r.LineControl:
    fields = line.split()
    if fields[1:2] == ["P"]:
        return r.ShortName(integers(fields, 2, ("font",), 1)[0], text_after(line, 3))
    if fields[1:2] == ["U"]:
        return r.LineControl(integers(fields, 2, ("control code",), 1)[0])
    raise FieldError("field 2 (type of tag) must be P or U")


SUB_OBJECTS: dict[str, Callable[[str], r.SubObject]] = {
    "K ": _glyph,
    "k ": _glyph,
    "C ": _glyph,
    "T ": _syllable,
    "W ": _words,
    "A ": _attribute,
    "@ ": r.Comment,
}
"""By the first two characters of the line."""

PAGE_RECORDS: dict[str, Callable[[str], r.PageRecord]] = {
    "Z": _header,
    "X": _page_text,
    "Y": _page_text,
    "S": _system,
    "L": _staff,
    "l": _staff,
    "E": _end_of_staff,
    "B": _system_bar,
}

LINEAR_RECORDS: dict[str, Callable[[str], r.LinearRecord | r.PartHeader]] = {
    "L": part_header,
    "l": part_header,
    "Q": lambda line: r.PageBreak(),
    "Y": _tag,
}
