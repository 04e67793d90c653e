"""The line of a super-object, read and written."""

from pclprint.music.ifile import records as r
from pclprint.music.ifile.fields import FieldError, integer, integers, missing, small_number, take_colour

_TYPES: dict[str, type[r.Span]] = {
    "T": r.Tie,
    "S": r.Slur,
    "X": r.Tuplet,
    "W": r.Wedge,
    "D": r.Dashes,
    "E": r.Ending,
    "R": r.Trill,
    "V": r.Octave,
    "F": r.FigureLine,
    "N": r.NullSpan,
}
_LETTERS = {kind: letter for letter, kind in _TYPES.items()}

# After its number and its letter, a line holds the record's own fields in order, all but the colour.
_LAYOUTS = {
    letter: (kind, kind._fields[1:-1], len(kind._fields) - len(kind._field_defaults) - 1)
    for letter, kind in _TYPES.items()
}

# A linear beam's field 4 packs its side with a suggestion to lengthen or to shorten its first stem.
_LONGER = 100
_SHORTER = 10_000
_LARGEST_BEAM_CODE = 999_999
_MOST_STEMS = 512


def parse_span(line: str, linear: bool) -> r.Span:
    fields = line.split()
    colour = take_colour(fields) if fields[0] == "P" else None
    if len(fields) < 3:
        raise missing(len(fields) + 1, ("number", "type of super-object")[len(fields) - 1])
    number = integer(fields[1], 2, "number")
    if fields[2] == "B":
        return _linear_beam(number, fields, colour) if linear else _beam(number, fields, colour)
    if fields[2] not in _LAYOUTS:
        raise FieldError(f"field 3 (type of super-object) must be one of B {' '.join(_TYPES)}")
    kind, names, required = _LAYOUTS[fields[2]]
    values: list[int | None] = [number, *integers(fields, 3, names, required)]
    values += [0] * (len(names) + 1 - len(values))
    return kind._make([*values, colour])


def _beam(number: int, fields: list[str], colour: int | None) -> r.Beam:
    stem, slope, font, count = integers(fields, 3, ("stem", "slope", "font", "number of objects"), 4)
    return r.Beam(number, stem, slope, font, _beam_codes(fields, count), colour)


def _linear_beam(number: int, fields: list[str], colour: int | None) -> r.LinearBeam:
    if len(fields) < 7:
        raise missing(len(fields) + 1, ("side", "directions", "font", "number of objects")[len(fields) - 3])
    shorter, rest = divmod(integer(fields[3], 4, "side", _SHORTER * _LONGER), _SHORTER)
    longer, side = divmod(rest, _LONGER)
    if side > 1 or shorter < 0:
        raise FieldError(f"field 4 (side) must be 0 or 1 in a linear file, with any suggestion added, not {fields[3]}")
    directions = integer(fields[4], 5, "directions", 2**_MOST_STEMS)
    font, count = integers(fields, 5, ("font", "number of objects"), 2)
    return r.LinearBeam(number, bool(side), longer - shorter, directions, font, _beam_codes(fields, count), colour)


def _beam_codes(fields: list[str], count: int) -> tuple[int, ...]:
    texts = fields[7 : 7 + max(count, 0)]
    if len(texts) < count:
        raise missing(len(fields) + 1, "beam code")
    try:
        codes = list(map(small_number, texts))
    except ValueError:
        codes = [integer(text, position, "beam code", _LARGEST_BEAM_CODE) for position, text in enumerate(texts, 8)]
    if codes and min(codes) < 0:
        raise FieldError(f"field {8 + codes.index(min(codes))} (beam code) must not be negative")
    return tuple(codes)


def span_fields(span: r.Span) -> tuple[object, ...]:
    """What follows the record's letter and colour."""
    if isinstance(span, r.Beam):
        return span.number, "B", span.stem, span.slope, span.font, len(span.codes), *span.codes
    if isinstance(span, r.LinearBeam):
        suggestion = span.lengthen * _LONGER if span.lengthen > 0 else -span.lengthen * _SHORTER
        return span.number, "B", span.below + suggestion, span.directions, span.font, len(span.codes), *span.codes
    return span.number, _LETTERS[type(span)], *span[1:-1]
