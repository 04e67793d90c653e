"""Records to the lines of an i-file."""

from collections.abc import Callable, Iterable, Iterator
from typing import Any

from pclprint.music.codes import NO_LINK, SPACE
from pclprint.music.ifile import records as r
from pclprint.music.ifile.fields import RED
from pclprint.music.ifile.spans import span_fields

Fields = tuple[object, ...]


def page_lines(pages: Iterable[r.Page]) -> Iterator[str]:
    for page in pages:
        yield from _lines(page.records)
        yield "P"
    yield "/eof"  # muse2ps drops the last page unless a line follows it


def linear_lines(part: r.LinearPart) -> Iterator[str]:
    header = part.header
    yield _line(("l" if header.one_line else "L", header.lower, header.text_offset, header.notesize, header.name))
    yield from _lines(part.records)


def _lines(records: Iterable[r.PageRecord | r.LinearRecord | r.SubObject]) -> Iterator[str]:
    for record in records:
        yield _line(_FIELDS.get(type(record), _span)(record))
        if isinstance(record, r.Object):
            yield from _lines(record.subs)


def _line(fields: Fields) -> str:
    """A line break in a user's text must not start a record."""
    return " ".join(map(str, fields)).replace("\r", " ").replace("\n", " ").rstrip(" ")


def _joined(*values: int) -> str:
    return "|".join(map(str, values))


def _letter(plain: str, coloured: str, colour: int | None) -> str:
    return plain if colour is None else coloured if colour == RED else f"{coloured} 0x{colour:06x}"


def _span(span: r.Span) -> Fields:
    return _letter("H", "P", span.colour), *span_fields(span)


def _object(it: r.Object) -> Fields:
    count = min(sum(not isinstance(sub, r.Comment) for sub in it.subs), SPACE - 1)
    return "J", it.kind, it.code, it.x, it.y, it.glyph or count, it.node, it.distance, len(it.spans), *it.spans


def _syllable(it: r.Syllable) -> Fields:
    dx = it.dx if it.ideal_dx is None else _joined(it.dx, it.ideal_dx)
    return "T", dx, _joined(it.verse, it.dy) if it.dy else it.verse, it.text, it.link, it.width


def _staff(it: r.Staff) -> Fields:
    verses = [
        _joined(*values) or 0 for values in (it.text_offsets, it.carried_dy, it.extender_starts, it.hyphen_starts)
    ]
    return "l" if it.one_line else "L", it.y, *verses, it.links or NO_LINK, it.lower, it.notesize, it.figure_offset


def _optional(value: int | None) -> object:
    return "" if value is None else value


_FIELDS: dict[type, Callable[[Any], Fields]] = {
    r.Comment: lambda it: (it.text,),
    r.Object: _object,
    r.Glyph: lambda it: ("k" if it.silent else _letter("K", "C", it.colour), it.dx, it.dy, it.code),
    r.Syllable: _syllable,
    r.Words: lambda it: ("W", it.dx, it.dy, it.font, it.text),
    r.Duration: lambda it: ("A D", it.numerator, it.denominator, _optional(it.tie)),
    r.Pitch: lambda it: ("A P", it.track, it.pitch, _optional(it.tie)),
    r.Header: lambda it: ("Z", it.kind, it.text),
    r.NoteSize: lambda it: ("X", it.size),
    r.PageText: lambda it: ("Y" if it.tagged else "X", it.font, f"{it.x}{it.align}", it.y, it.text),
    r.System: lambda it: ("S", 0, it.x, it.y, it.width, it.height, it.staves, f'"{it.control}"'),
    r.Staff: _staff,
    r.EndOfStaff: lambda it: ("E", it.links or NO_LINK),
    r.SystemBar: lambda it: ("B", it.kind, it.x, len(it.breaks), *(end for ends in it.breaks for end in ends)),
    r.PageBreak: lambda it: ("Q",),
    r.ShortName: lambda it: ("Y P", it.font, it.text),
    r.LineControl: lambda it: ("Y U", it.code),
}
