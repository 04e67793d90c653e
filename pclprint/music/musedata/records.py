"""The columns of the records that are not notes: attributes, directions, bar lines, figures and suggestions."""

import re
from collections.abc import Callable
from typing import NamedTuple

from pclprint.music.musedata.model import Arpeggio, Attributes, BarLine, Direction, Figures, MalformedError, Suggestion
from pclprint.music.musedata.notes import read_staff

Complain = Callable[[str], None]

BAR_STYLES = ("easure", "dotted", "double", "heavy1", "heavy2", "heavy3", "heavy4")
DIRECTION_KINDS = "ABCDEFGHJPQRUVWX"
MOST_FIGURES = 6

_DIRECTIVE = re.compile(r"(?<![^ $])D([12]?):")
_ATTRIBUTE = re.compile(r"([A-Z])([0-9]?):(\S*)")
_ATTRIBUTE_FORMS = {
    "K": (r"([-+]?[0-9]{1,3})(?:\(([-+]?[0-7])\))?", "K:-2"),
    "Q": (r"0*([1-9][0-9]{0,5})", "Q:4"),
    "T": (r"([0-9]{1,3})/([0-9]{1,2})", "T:3/4"),
    "C": (r"(0|[0-8]?[1-5])", "C:4, C:13 or C:22"),
    "X": (r"([-+]?[0-9]{1,4})", "X:-23"),
    "S": (r"([12])", "S:1 or S:2"),
    "I": (r"([0-9]{1,2})", "I:2"),
}
_BAR_FLAG = re.compile(r"(?:start|stop|disc)-end[0-9]{0,2}|:\|(?=:)|:\||\|:|(?<=:\|):|\S")
_FIELD = re.compile(r"(?<![^\s0-9\]])C([0-9]{1,2})([a-z#<>][a-z#<>0-9]{0,20})?:")
_CODE = re.compile(r"([^\s0-9+-])([-+]?[0-9]{1,4})?")
_SHORT_NAME = re.compile(r"(?<=z)([0-9]{1,2})(.*)")


class Divisions(NamedTuple):
    """A `$` record, and the divisions to a quarter note if it sets them."""

    attributes: Attributes
    per_quarter: int | None


def read_attributes(text: str, line: int, complain: Complain) -> Divisions:
    found, per_quarter = Attributes(line=line), None
    if directive := _DIRECTIVE.search(text):
        found.directive = text[directive.end() :].strip()
        found.directive_staff = int(directive[1] == "2")
        text = text[: directive.start()]
    for field in _ATTRIBUTE.finditer(text):
        letter, staff, data = field.groups()
        if letter not in _ATTRIBUTE_FORMS:
            complain(f"the attribute {field[0]} is unknown, and ignored")
            continue
        form, example = _ATTRIBUTE_FORMS[letter]
        values = re.fullmatch(form, data)
        if not values or staff not in ("", "1", "2"):
            raise MalformedError(f"the attribute {field[0]} cannot be read; write it like {example}")
        if letter == "Q":
            per_quarter = int(values[1])
        else:
            _set_attribute(found, letter, int(staff == "2"), [int(value or 0) for value in values.groups()], complain)
    found.staves = max(found.staves, found.directive_staff + 1, *(staff + 1 for staff in found.clefs))
    return Divisions(found, per_quarter)


def _set_attribute(found: Attributes, letter: str, staff: int, values: list[int], complain: Complain) -> None:
    first, second = values[0], values[-1]
    if letter == "K" and (abs(first + second) > 7 or abs(first) > 7):
        complain(f"the key {first} has no standard signature, so its accidentals are written at the notes")
        found.key = 0
    elif letter == "K":
        found.key, found.editorial_key = first, second if first * second >= 0 else 0
    elif letter == "T":
        found.metre = first, second
    elif letter == "C":
        found.clefs[staff] = first
    elif letter == "S":
        found.staves = first
    elif letter == "I":
        found.instruments = first


def read_direction(text: str, line: int, complain: Complain) -> Direction:
    text = text.ljust(24)
    kinds = text[16:18]
    if not kinds.strip() or any(kind not in DIRECTION_KINDS for kind in kinds.strip()):
        complain(f"{kinds!r} in columns 17 and 18 is not a kind of direction, and is ignored")
    number = re.search(r"[0-9]+", text[19:23])
    return Direction(
        line=line,
        kinds=kinds,
        above=text[18] == "+",
        number=int(number[0]) if number else None,
        staff=int(text[23] == "2"),
        track=text[14].strip(),
        text=text[24:].rstrip(),
    )


def read_bar_line(text: str, line: int) -> BarLine:
    style = text[1:7]
    if style not in BAR_STYLES:
        choices = ", ".join("m" + style for style in BAR_STYLES)
        raise MalformedError(f"{text[:7]!r} is not a bar line; use one of {choices}")
    number = re.match(r" {0,4}([0-9]{1,5})", text[7:13])
    # Flags belong from column 17, but some files start them earlier. A level digit or a footnote letter is no flag.
    rest = text[7:]
    early = re.search(r":\||\|:|start-|stop-|disc-", rest[:15])
    flags = _BAR_FLAG.findall(rest[min(9, early.start()) if early else 9 :])
    return BarLine(
        line=line,
        style=style,
        number=int(number[1]) if number else 0,
        flags=frozenset("|:" if flag == ":" else flag for flag in flags),
    )


def read_figures(text: str, line: int) -> Figures:
    fields = tuple(text[16:].split())
    if not fields and text[1:2] != "0":
        raise MalformedError("a figured-harmony record needs its figures, from column 17")
    if len(fields) > MOST_FIGURES:
        raise MalformedError(f"a stack of more than {MOST_FIGURES} figures cannot be printed")
    return Figures(line=line, fields=fields)


def read_arpeggio(text: str, line: int) -> Arpeggio:
    ends = [re.fullmatch(r" ?(-?[0-9]+) ?", columns) for columns in (text[16:18], text[19:21])]
    top, bottom = (int(end[1]) if end else None for end in ends)
    if top is None or bottom is None:
        raise MalformedError("an arpeggio needs its first space in columns 17-18 and its last in columns 20-21")
    return Arpeggio(line=line, staff=read_staff(text), top=top, bottom=bottom, both_staves=text[18] != " ")


def read_suggestions(text: str, line: int, complain: Complain) -> list[Suggestion]:
    """The fields of a `P` record. `Pv` and `Px` speak only to another typesetter, and have none."""
    if text[1:2] in ("v", "x"):
        return []
    selector, _, fields = text[1:].partition(" ")
    if ":" in selector:
        selector, fields = "", text[1:]
    starts = list(_FIELD.finditer(fields))
    if stray := fields[: starts[0].start() if starts else None].strip():
        complain(f"print suggestion not applied: {stray!r} does not start with a column, such as C32:")
    suggestions = []
    for start, end in zip(starts, [*(start.start() for start in starts[1:]), None], strict=False):
        column, data, name = int(start[1]), fields[start.end() : end].strip(), ""
        if column == 0 and (short := _SHORT_NAME.search(data)):
            data, name = data[: short.end(1)], short[2]
        codes = tuple((code, int(number) if number else None) for code, number in _CODE.findall(data))
        suggestions.append(Suggestion(column, tuple(filter(None, (selector, start[2]))), codes, name, line))
    return suggestions
