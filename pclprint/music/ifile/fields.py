"""Reading the fields of one line, with errors that name the field."""

import re
from collections.abc import Sequence

from pclprint import limits

RED = 0xFF0000
"""The colour of a coloured record that names none."""

# These fields are no distances, so the limit on coordinates does not apply.
_COUNTERS = {"number", "code", "count", "node", "distance", "beam", "numerator", "denominator", "span", "beam code"}
_LARGEST_COUNTER = 2**31
_LEADING_FIELDS = {count: re.compile(rf"\s*(?:\S+\s+){{{count - 1}}}\S+\s?") for count in (2, 3, 4)}


class FieldError(Exception):
    """A fault in a line. The reader adds the file's name and the line's number."""


class FieldLimitError(FieldError):
    pass


class MissingFieldError(FieldError):
    pass


class _Numbers(dict[str, int]):
    def __missing__(self, text: str) -> int:
        value = int(text)
        if abs(value) > limits.COORDINATE:
            raise ValueError(text)
        if str(value) == text:  # so there can be only so many
            self[text] = value
        return value


SMALL_NUMBERS = _Numbers()
"""Looking a number up is quicker than converting it. One that is too large for a page is a ValueError."""
small_number = SMALL_NUMBERS.__getitem__


def integer(text: str, position: int, name: str, largest: int | None = None) -> int:
    """The number in field `position`, counted from 1 as the specifications do."""
    try:
        value = int(text)
    except ValueError:
        raise FieldError(f"field {position} ({_spoken(name)}) must be a whole number, not {text[:40]!r}") from None
    if largest is None:
        largest = _LARGEST_COUNTER if name in _COUNTERS else limits.COORDINATE
    if abs(value) > largest:
        raise FieldLimitError(f"field {position} ({_spoken(name)}) is {text[:40]}, beyond the limit of {largest}")
    return value


def integers(fields: Sequence[str], start: int, names: Sequence[str], required: int) -> list[int]:
    """The named numbers from index `start` on. Those after the first `required` may be missing."""
    texts = fields[start : start + len(names)]
    if len(texts) < required:
        raise missing(start + len(texts) + 1, names[len(texts)])
    try:
        return list(map(small_number, texts))
    except ValueError:
        return [integer(text, start + index + 1, names[index]) for index, text in enumerate(texts)]


def integer_list(text: str, position: int, name: str) -> tuple[int, ...]:
    """A field of numbers joined by `|`."""
    return tuple([integer(piece, position, name) for piece in text.rstrip("|").split("|")])


def notesize(value: int, position: int) -> int:
    if value not in limits.NOTESIZES:
        smallest, largest = limits.NOTESIZES[0], limits.NOTESIZES[-1]
        raise FieldLimitError(f"field {position} (notesize) is {value}; the limits are {smallest} and {largest}")
    return value


def take_colour(fields: list[str]) -> int:
    """Remove a coloured record's optional colour, so that its other fields stand where a plain record has them."""
    if len(fields) < 2 or not fields[1].lower().startswith("0x"):
        return RED
    if not re.fullmatch("0[xX][0-9a-fA-F]{1,6}", fields[1]):
        raise FieldError(f"field 2 (colour) must be 0xRRGGBB, not {fields[1][:40]!r}")
    return int(fields.pop(1), 16)


def text_after(line: str, count: int) -> str:
    """What follows `count` fields and one blank. Further blanks belong to the text."""
    found = _LEADING_FIELDS[count].match(line)
    return line[found.end() :] if found else ""


def missing(position: int, name: str) -> FieldError:
    return MissingFieldError(f"field {position} ({_spoken(name)}) is missing")


def _spoken(name: str) -> str:
    return name.replace("_", " ")
