"""A file's division into parts, each with its header, and the `@` lines that speak of the whole work."""

import re
from array import array
from collections.abc import Iterator
from itertools import chain

from pclprint.errors import Code, Problem, Warn
from pclprint.formats.textfile import TRAILING, TextFile
from pclprint.music.ifile.markup import without_highlighting
from pclprint.music.musedata.notes import PITCH, TEXT_COLUMN
from pclprint.music.musedata.remarks import Remark

MOST_TOGGLES = 201
"""Of comments in one part, among which one that is never closed is looked for."""
MOST_CONTINUATIONS = 100
"""Of one record. An `a` record that is further from it is a stray line."""

_SHARP = "\x01"  # in the font of CCARH's editor
_BLANKS = re.compile(r"[\x00-\x1f\x7f\xa0\u2000-\u200a\u202f]")
_MEMBERSHIPS = re.compile(r"\s*group\s+memberships?\s*:(.*)", re.IGNORECASE)
_PLACE = re.compile(r"\s*([^\s:]+)\s*:\s*part\s*([0-9]{1,4})?(?:\s*[o0]f\s*([0-9]{1,4}))?", re.IGNORECASE)
_FIRST_ATTRIBUTES = re.compile(r"\$.*\b[QK]:-?[0-9]")
_NUMBERS = re.compile(r"\s*WK#?:?(.*?)(?:MV#?:?(.*))?$")
_NOTE = re.compile(rf"(?:{PITCH}|rest) +[0-9]{{1,4}}(?:[- ]   |-?$)")
_ENDS = ("/END", "/FINE", "/EOF")
_SURE_ENDS = ("/END", "/eof")
"""These end a comment too."""
_PLAIN_STARTS = frozenset("ABCDEFrmPfbi*$c")
"""A line that starts so is data, and needs no second look."""
_DESCRIPTION = 5
"""Records 6 to 10: source, work, movement, part, and a free one."""

NumberedLine = tuple[int, str]


class PartText:
    """The header of one part, and its data records without comments."""

    def __init__(self, source: str, line: int) -> None:
        self.source = source
        self.line = line
        self.work_number = self.movement_number = self.work_title = self.movement_title = self.name = ""
        self.places: dict[str, tuple[int, int]] = {}
        """For each group that it belongs to, its number and the size of the group; 0 where unknown."""
        self.place_lines: dict[str, int] = {}
        self.lines: list[str] = []
        self.numbers = array("i")
        """Of the lines."""
        self.commented_notes: list[int] = []
        """The numbers of the `@` lines that would be notes without their `@`."""
        self.ended = False


def split_file(file: TextFile, remarks: list[Remark], warn: Warn) -> Iterator[PartText]:
    """The parts in a file. The `@` lines that may speak of the work are added to `remarks`."""
    return _Splitter(file, remarks, warn).parts()


class _Splitter:
    def __init__(self, file: TextFile, remarks: list[Remark], warn: Warn) -> None:
        self._source, self._remarks, self._warn = file.name, remarks, warn
        self._lines: Iterator[NumberedLine] = enumerate(chain.from_iterable(map(_cleaned, file.blocks())), 1)
        self._known: dict[str, str] = {}
        """Equal lines share one string."""

    def parts(self) -> Iterator[PartText]:
        header: list[NumberedLine] = []
        in_comment = in_footnotes = warned = False
        for number, text in self._lines:
            part = None
            if text.startswith("&"):
                in_comment = not in_comment
            elif text.startswith(_SURE_ENDS) or (text.upper().startswith(_ENDS) and not in_comment):
                header, in_footnotes, in_comment = [], text.upper().startswith("/FINE"), False
            elif in_comment:
                continue
            elif groups := _MEMBERSHIPS.match(text):
                part = self._with_groups(number, groups[1], header)
            elif text.startswith("@"):
                self._remarks.append(Remark(text, self._source, number))
            elif _FIRST_ATTRIBUTES.match(text) and not in_footnotes:
                part = self._without_groups(number, text, header)
            elif _NOTE.match(text) and not (in_footnotes or warned):
                warned = True
                self._complain(Code.NOT_DRAWN, "this music is not printed, because it is outside any part", number)
            else:
                header.append((number, text))
            while part:
                following, in_footnotes = self._read_data(part)
                yield part
                part, header, in_comment, warned = following, [], False, False

    def _with_groups(self, number: int, groups: str, header: list[NumberedLine]) -> PartText:
        part = _described(PartText(self._source, number), [text for _, text in header])
        part.places = dict.fromkeys(groups.lower().replace(",", " ").split(), (0, 0))
        return part

    def _without_groups(self, number: int, text: str, header: list[NumberedLine]) -> PartText:
        part = PartText(self._source, number)
        titles = [line for at, line in header if not _add_place(part, at, line)]
        if part.places:
            message = f"no 'Group memberships:' record comes before this; read as in {', '.join(part.places)}"
            self._complain(Code.SLIP, message, min(part.place_lines.values()))
        part.lines.append(text)
        part.numbers.append(number)
        return _described(part, titles[:-1] if part.places else titles)

    def _read_data(self, part: PartText) -> tuple[PartText | None, bool]:
        """Up to the part's end. Returns the next part if its header came first, and whether footnotes follow."""
        lines, numbers, known = part.lines, part.numbers, self._known
        special: list[int] = []
        following, text = None, ""
        for number, text in self._lines:
            if text[:1] not in _PLAIN_STARTS:
                if text.upper().startswith(_ENDS) and (text.startswith(_SURE_ENDS) or not _in_comment(lines, special)):
                    part.ended = True
                    break
                if (groups := _MEMBERSHIPS.match(text)) and not _in_comment(lines, special):
                    following = self._with_groups(number, groups[1], _take_header(part))
                    special = [index for index in special if index < len(lines)]
                    break
                if text[:1] in "&@a/":
                    special.append(len(lines))
            lines.append(known.setdefault(text, text))
            numbers.append(number)
        self._tidy(part, special)
        return following, text.upper().startswith("/FINE")

    def _tidy(self, part: PartText, special: list[int]) -> None:
        """Take out comments, empty lines and places in groups, and join continued lines."""
        lines, numbers = part.lines, part.numbers
        toggles = [index for index in special if lines[index].startswith("&")]
        if len(toggles) % 2:
            stray = _unmatched(lines, toggles[-MOST_TOGGLES:])
            if any(_NOTE.match(line.lstrip("&")) for line in lines[stray:]):
                toggles.remove(stray)
                self._complain(Code.SLIP, "no & closes a comment that starts here; read as music", numbers[stray])
                lines[stray] = lines[stray][1:] if _NOTE.match(lines[stray], 1) else lines[stray].strip("& ")
        for first, last in zip(toggles[::2], [*toggles[1::2], len(lines) - 1], strict=False):
            lines[first : last + 1] = [""] * (last + 1 - first)
        for index, text in enumerate(lines):
            if text[:1] == "$" or _NOTE.match(text) or index > 100:
                break
            if text[:1] == "@":
                self._remarks.append(Remark(text, self._source, numbers[index]))
            elif _add_place(part, numbers[index], text):
                lines[index] = ""
        for index in special:
            text = lines[index]
            if text[:1] == "@" and _NOTE.match(text, 1):
                part.commented_notes.append(numbers[index])
            if text[:1] == "@" or text == "//":
                lines[index] = ""
            elif text[:1] == "a" and not text[1:16].strip():
                _continue(lines, index)
        if not all(lines):
            part.numbers = array("i", [number for number, text in zip(numbers, lines, strict=True) if text])
            part.lines = list(filter(None, lines))

    def _complain(self, code: Code, message: str, line: int) -> None:
        self._warn(Problem(code, message, self._source, line))


def _cleaned(block: str) -> list[str]:
    lines = [line.rstrip(TRAILING) for line in block.split("\n")]
    if "&d" in block or not block.replace("\n", "").isprintable():
        for index, text in enumerate(lines):
            if "&d" in text or not text.isprintable():
                lines[index] = _BLANKS.sub(" ", without_highlighting(text).replace(_SHARP, "♯").expandtabs()).rstrip()
    return lines


def _in_comment(lines: list[str], special: list[int]) -> bool:
    return sum(lines[index].startswith("&") for index in special) % 2 == 1


def _unmatched(lines: list[str], toggles: list[int]) -> int:
    """Of an odd number of `&` lines, the one without which the fewest notes are in comments."""
    ends = [*toggles[1:], len(lines)]
    notes = [
        sum(1 for line in lines[first:last] if _NOTE.match(line)) for first, last in zip(toggles, ends, strict=True)
    ]
    # The comments are the even stretches up to the stray, and the odd ones from it on.
    hidden = [sum(notes[:at:2]) + sum(notes[at | 1 :: 2]) for at in range(len(toggles))]
    return toggles[min(range(len(toggles)), key=lambda at: (hidden[at], -at))]


def _continue(lines: list[str], index: int) -> None:
    """Add an `a` record to the one before it."""
    before = next((at for at in range(index - 1, max(index - MOST_CONTINUATIONS, -1), -1) if lines[at]), None)
    if before is not None:
        whole = lines[before]
        # A record that stops short of column 80 has lost its trailing blanks.
        gap = " " if whole[0] in "$*mfPS" and len(whole) < 80 else ""
        start = TEXT_COLUMN - 1 if whole[0] in "ABCDEFGrgc " else 0
        lines[before], lines[index] = whole.ljust(start) + gap + lines[index][16:], ""


def _take_header(part: PartText) -> list[NumberedLine]:
    """The lines after the last bar line of a part that has no `/END`: they are the next part's header."""
    last = max((index for index, text in enumerate(part.lines) if re.match("m(easure|heavy|double)", text)), default=-1)
    header = [it for it in zip(part.numbers[last + 1 :], part.lines[last + 1 :], strict=True) if it[1][:1] != "@"]
    del part.lines[last + 1 :], part.numbers[last + 1 :]
    return header


def _add_place(part: PartText, number: int, text: str) -> bool:
    """Whether this line gives the part's place in a group. After a group's name, any numbers will do."""
    if found := _PLACE.match(text):
        group, place, size = found.groups("0")
    elif (found := re.match(r"\s*(\w+)\b(.*)", text)) and found[1].lower() in part.places:
        group, place, size, *_ = found[1], *re.findall(r"\b[0-9]{1,4}\b", found[2]), "0", "0"
    else:
        return False
    part.places[group.lower()], part.place_lines[group.lower()] = (int(place), int(size)), number
    return True


def _described(part: PartText, header: list[str]) -> PartText:
    """Header records are known by their order alone, and may be empty. They are counted from those with a form."""
    start = max((index for index, text in enumerate(header) if text.lstrip().startswith("WK")), default=None)
    if start is not None and (numbers := _NUMBERS.match(header[start])):
        part.work_number, part.movement_number = (text.strip() for text in numbers.groups(""))
    lines = header[-_DESCRIPTION:] if start is None else header[start + 1 :]
    if len(lines) > 2 * _DESCRIPTION and not any(lines[::2]):
        lines = lines[1::2]
    spare = len(lines) - _DESCRIPTION
    kept = []
    for text in lines:
        if text or spare <= 0:
            kept.append(text.strip())
        else:
            spare -= 1
    _, part.work_title, part.movement_title, part.name, *_ = kept + [""] * _DESCRIPTION
    return part
