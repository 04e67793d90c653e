"""The columns of the records that are not notes: attributes, directions, bar lines, figures and suggestions.

None of them decides a pitch or a duration, so a slip in one is warned of, with the reading taken.
"""

import re
from collections.abc import Callable
from functools import lru_cache
from typing import NamedTuple

from pclprint.music.musedata.model import Arpeggio, Attributes, BarLine, Direction, Figures, Suggestion

Complain = Callable[[str], None]

BAR_STYLES = ("easure", "dotted", "double", "heavy1", "heavy2", "heavy3", "heavy4")
DIRECTION_KINDS = "ABCDEFGHJPQRUVWX"
MOST_FIGURES = 6

_DIRECTIVE = re.compile(r"(?<![^ $])D([0-9]?):|(?<=^\$.)D([0-9]?):|(?<=^\$..)D([0-9]?):")
_ATTRIBUTE = re.compile(r"([A-Za-z])([0-9]?):( *(?=[-+0-9]))?(\S*?)(?=\s|$|[KQTCXSI][12]?:)")
_PARTED_NAME = re.compile(r"(?<=[ $])([KQTC])([^:0-9KQTC]:|;|(?=-?[0-9]+(?:/[0-9]+)?(?: |$)))")
_ATTRIBUTE_FORMS = {
    "K": (r"([-+]?[0-9]{1,3})(?:\(([-+]?[0-7])\))?", "K:-2"),
    "Q": (r"0*([1-9][0-9]{0,5})", "Q:4"),
    "T": (r"([0-9]{1,3})/([0-9]{1,3})", "T:3/4"),
    "C": (r"(0|[0-8]?[1-5])", "C:4, C:13 or C:22"),
    "X": (r"([-+]?[0-9]{1,4})", "X:-23"),
    "S": (r"([12])", "S:1 or S:2"),
    "I": (r"([0-9]{1,2})", "I:2"),
}
_DIRECTION = re.compile(
    rf"\*    ( *(?:-?[0-9]+ *)?)(?<=^.{{8}})    ..(.) ([{DIRECTION_KINDS} ]{{2}})([+ ])([ 0-9]{{4}})([12 ])"
)
_LOOSE_DIRECTION = (
    rf"\* {{0,9}}(?P<offset>-?[0-9]{{1,4}})? *(?P<track>[0-9])? *(?P<kinds>[{DIRECTION_KINDS}]{{1,2}})(?![A-Za-z])"
    r" *(?P<above>\+)?(?: {0,4}(?P<number>[0-9]{1,3})(?![^ ]))?(?: *(?P<staff>[12])(?=[ A-Za-z]|$))? *(?P<text>.*)"
)
_LONG_FLAG = r"(?:start|stop|disc)-end[0-9]{0,2}|:\|(?=:)|:\||\|:|(?<=:\|):"
_BAR_FLAG = rf"{_LONG_FLAG}|[*~&AFE()\[\]{{}}zx]"
_PLAIN_BAR_LINE = re.compile(r"measure(?: ([0-9]{1,5}))?")
_FIGURES = re.compile(r"f[0-9 ]   ( *(?:[0-9]+ *)?)(?<=^.{8})    ..  ")
_FIGURE = "[-0-9#nfxb_+]"
_FIELD = re.compile(r"(?<![^\s0-9\]])C([0-9]{1,2})([a-z#<>][a-z#<>0-9]{0,20})?:")
_CODE = re.compile(r"([^\s0-9+-])([-+]?[0-9]{1,4})?")


class Divisions(NamedTuple):
    """A `$` record, and the divisions to a quarter note if it sets them."""

    attributes: Attributes
    per_quarter: int | None


def read_attributes(text: str, line: int, complain: Complain) -> Divisions:
    found, per_quarter = Attributes(line), None
    if directive := _DIRECTIVE.search(text):
        found.directive = text[directive.end() :].strip()
        found.directive_staff = int(directive[0] == "D2:")
        text = text[: directive.start()]
    for field in _PARTED_NAME.findall(text):
        complain(f"the attribute {''.join(field)} is read as {field[0]}:")
    text = _PARTED_NAME.sub(r"\1:", text)
    for field in _ATTRIBUTE.finditer(text):
        letter, staff, _, data = field.groups()
        form, example = _ATTRIBUTE_FORMS.get(letter.upper(), ("", ""))
        if not form or staff not in ("", "1", "2"):
            complain(f"the attribute {field[0]} is unknown, and ignored")
            continue
        letter, values = (
            letter.upper(),
            re.fullmatch(form, data) or re.fullmatch(form, re.sub(r"[^-+/()0-9]", "", data)),
        )
        if not values:
            complain(f"the attribute {field[0]} cannot be read, and is ignored; write it like {example}")
            continue
        if field[0] != (proper := f"{letter}{staff}:{values[0]}"):
            complain(f"the attribute {field[0]} is read as {proper}")
        if letter == "Q":
            per_quarter = int(values[1])
        else:
            _set_attribute(found, letter, int(staff == "2"), [int(value or 0) for value in values.groups()], complain)
    # Columns 2 and 3 are for a level and a footnote.
    if stray := " ".join(_ATTRIBUTE.sub(lambda field: " " * len(field[0]), text)[3:].split()):
        complain(f"{stray!r} is no attribute, and is ignored; tempo words need D: before them")
    found.staves = max(found.staves, found.directive_staff + 1, *(staff + 1 for staff in found.clefs))
    return Divisions(found, per_quarter)


def _set_attribute(found: Attributes, letter: str, staff: int, values: list[int], complain: Complain) -> None:
    first, second = values[0], values[-1]
    if letter == "K" and (abs(first + second) > 7 or abs(first) > 7):
        complain(f"the key {first} has no standard signature, so its accidentals are written at the notes")
        found.key = 0
    elif letter == "K":
        if first * second < 0:
            complain(f"a key cannot have both sharps and flats; read as K:{first}")
        found.key, found.editorial_key = first, second if first * second >= 0 else 0
    elif letter == "T" and second >= 100:
        complain(f"the time signature {first}/{second} cannot be printed, and is ignored")
    elif letter == "T":
        found.metre = first, second
    elif letter == "C":
        found.clefs[staff] = first
    elif letter == "S":
        found.staves = first
    elif letter == "I":
        found.instruments = first


def read_direction(text: str, line: int, complain: Complain) -> tuple[Direction, int]:
    """And its offset in divisions."""
    text = text.ljust(24)
    if not (found := _DIRECTION.match(text)):
        if loose := re.fullmatch(_LOOSE_DIRECTION, text.rstrip()):
            return _loose_direction(loose, line, complain)
        text = _without_stray(text, complain)
        found = _DIRECTION.match(text)
    offset, track, kinds, above, number, staff = found.groups() if found else ("", "", "", "", "", "")
    words = text[24:].rstrip() if found else text[1:].strip()
    if not kinds.strip():
        kinds = "D " if words else "  "
        complain(f"columns 17 and 18 give no kind of direction; {'read as words' if words else 'it is left out'}")
    spread = int(number.split()[0]) if number.strip() else None
    return Direction(line, kinds, above == "+", spread, int(staff == "2"), track.strip(), words), int(
        offset.strip() or 0
    )


def _loose_direction(found: re.Match[str], line: int, complain: Complain) -> tuple[Direction, int]:
    kinds, number, staff, words = found["kinds"], found["number"], found["staff"], found["text"]
    if not words and set(kinds) <= set("BCDR") and (number or staff):
        words, number, staff = staff or number, None, None
    complain(
        f"the direction's fields are not in their columns; read as kind {kinds}" + f" with {words!r}" * bool(words)
    )
    above, spread = bool(found["above"]), int(number) if number else None
    direction = Direction(line, kinds.ljust(2), above, spread, int(staff == "2"), found["track"] or "", words)
    return direction, int(found["offset"] or 0)


def _without_stray(text: str, complain: Complain) -> str:
    """A direction's record less the one character that spoils it. Of several ways, one that keeps its kind."""
    ways = [(at, text[:at] + gap + text[at + 1 :]) for at in range(1, 24) for gap in (" ", "") if text[at] != " "]
    sound = [(at, it.ljust(24)) for at, it in ways if _DIRECTION.match(it.ljust(24))]
    if not sound:
        return text
    at, mended = min(sound, key=lambda way: (way[1][16] == " ", way[1][24:25] == " "))
    complain(f"{text[at]!r} in column {at + 1} does not belong there, and is ignored")
    return mended


def read_bar_line(text: str, line: int, complain: Complain) -> BarLine:
    if plain := _PLAIN_BAR_LINE.fullmatch(text):
        return BarLine(line, number=int(plain[1] or 0))
    number = re.match(r" {0,5}([0-9]{1,5})", text[7:13]) or re.match(r" ?[^ 0-9] ?([0-9]{1,4})", text[7:13])
    start, end = (7 + at for at in number.span(1)) if number else (7, 7)
    rest = (text[7:start] + " " * (end - start) + text[end:]).rjust(len(text))
    # Flags belong from column 17, but some files start them earlier. Columns 13 and 14 hold a footnote and a level.
    if rest[11:12] == " " and not re.search(_LONG_FLAG, rest[12:24].partition(" ")[0]):
        rest = rest[:12] + "  " + rest[14:]
    flags, unknown = [], []
    for word in rest.split():
        pattern = _BAR_FLAG if not re.sub(_BAR_FLAG, "", word) else _LONG_FLAG
        flags += re.findall(pattern, word)
        unknown += re.sub(pattern, " ", word).split()
    if unknown:
        complain(f"{' '.join(unknown)!r} has no meaning on a bar line, and is ignored")
    named = frozenset("|:" if flag == ":" else flag for flag in flags)
    return BarLine(line, text[1:7], int(number[1]) if number else 0, named)


def read_figures(text: str, line: int, complain: Complain) -> tuple[Figures, int]:
    """And the divisions to the next stack over the same note."""
    if found := _FIGURES.match(text.ljust(16)):
        fields, stated = text[16:].split(), int(text[1]) if text[1:2].isdecimal() else 0
        if 0 < stated < len(fields) and not any(re.search(_FIGURE, field) for field in fields[stated:]):
            complain(f"{' '.join(fields[stated:])!r} is no figure, and is left out")
            del fields[stated:]
        elif len(fields) != stated and (stated or not fields):
            complain(f"column 2 says that {stated} figures follow; read as the {len(fields)} from column 17")
        return Figures(line, tuple(fields)), int(found[1].strip() or 0)
    first, *words = text.split()
    late = [word[0] for word in re.finditer(r"\S+", text) if word.start() >= 14]
    count = re.search("[1-9]", first)
    fields = late or words[-int(count[0]) if count else 0 :]
    advance = next((int(word) for word in words[: len(words) - len(fields)] if re.fullmatch("[0-9]{1,4}", word)), 0)
    complain(f"the figures' fields are not in their columns; read as {' '.join(fields)!r}")
    return Figures(line, tuple(fields)), advance


def read_arpeggio(text: str, line: int, complain: Complain) -> Arpeggio | None:
    ends = [re.fullmatch(r" ?(-?[0-9]+) ?", columns) for columns in (text[16:18], text[19:21])]
    top, bottom = (int(end[1]) if end else None for end in ends)
    if top is None or bottom is None:
        complain("an arpeggio needs its first space in columns 17-18 and its last in columns 20-21; it is left out")
        return None
    return Arpeggio(line, int(text[23:24] == "2"), top, bottom, both_staves=text[18] != " ")


def read_suggestions(text: str, line: int, complain: Complain) -> list[Suggestion]:
    """The fields of a `P` record. `Pv` and `Px` speak only to another typesetter, and have none."""
    stray, fields = _suggestions(text)
    if stray:
        complain(f"print suggestion not applied: {stray!r} does not start with a column, such as C32:")
    return [Suggestion(column, selectors, codes, name, line) for column, selectors, codes, name, _ in fields]


@lru_cache(maxsize=1024)
def _suggestions(text: str) -> tuple[str, list[Suggestion]]:
    if text[1:2] in ("v", "x"):
        return "", []
    selector, _, fields = text[1:].partition(" ")
    if ":" in selector:
        selector, fields = "", text[1:]
    starts = list(_FIELD.finditer(fields))
    suggestions = []
    for start, end in zip(starts, [*(start.start() for start in starts[1:]), None], strict=False):
        column, data, name = int(start[1]), fields[start.end() : end].strip(), ""
        if column == 0 and (short := re.search(r"(?<=z)([0-9]{1,2})(.*)", data)):
            data, name = data[: short.end(1)], short[2]
        codes = tuple((code, int(number) if number else None) for code, number in _CODE.findall(data))
        suggestions.append(Suggestion(column, tuple(filter(None, (selector, start[2]))), codes, name, 0))
    return fields[: starts[0].start() if starts else None].strip(), suggestions
