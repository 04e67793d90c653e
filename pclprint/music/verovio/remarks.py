"""Verovio's log, as warnings and as the cause of a refusal. Only here is its wording read."""

import re
from collections.abc import Sequence
from functools import cached_property

from pclprint.errors import Code, InputError, Problem
from pclprint.music.verovio.movement.model import Bar, Movement, staff_number, staves_of
from pclprint.music.verovio.process import VerovioFailed
from pclprint.music.verovio.source import Source, place
from pclprint.music.verovio.trees import ID

_TAGGED = re.compile(r"\[(Warning|Error)\] *(.+)|(Error): *(.+)")
_RHYTHM = re.compile(r"(?:Inconsistent rhythm analysis|Negative duration)\D*(\d+)")
_NO_CAUSE = re.compile(r"Error importing")
_ID = re.compile(r" ?'#?([^'\s]+)'| with @xml:id (\S+)")
_BAR = re.compile(r" (?:in|from) measure (?:bar-|measure-L)?(\d+)(?:-\d+)?")
_UNDRAWN = re.compile(r"(\w+) is ignored, since start")
_NAMES = {"hairpin": "wedge", "beamSpan": "beam", "octave": "line of octaves", "gliss": "glissando", "lv": "tie"}
_IRRELEVANT = re.compile(
    "|".join(
        [
            r"No header found|Missing @n on <layer>|MIDI|[Tt]uning|MEI version",  # Nothing that is printed.
            r"processStaffDecoration|data\.FONT",  # Only a style.
            r"has both a|draw mixed beam|underline extender|identical to the parent staff",  # Nothing is lost.
            r"Single turn|'expansion'|cross staff reference|Cautionary accid|pointing .* (?:measure-L|bar-\d+$)",
            r"not encoded in the measure of its start",
            r"ties left open|identical values in @startid|hairpins left open",  # Mended, or told in another way.
            r"^\s*\w.*(?:ratio|width): *[\d.]+$",  # The details of another remark.
        ]
    )
)


def remarks(log: str, source: Source, positions: Sequence[int] = (), movement: Movement | None = None) -> list[Problem]:
    """`positions` are those of the lines that Verovio read. With a `movement`, an id in a remark leads to its bar."""
    problems, places = [], _Places(source, movement)
    for line in dict.fromkeys(log.splitlines()):
        if found := _RHYTHM.search(line):
            message = "the spines' durations do not add up to the same here, so notes may be misplaced or missing"
            problems.append(Problem(Code.SLIP, message, source.name, _line(int(found[1]), source, positions)))
        elif "Justification is highly compressed" in line:
            message = "a line of music is crowded; a smaller --notesize would give it room"
            problems.append(Problem(Code.CROWDED, message, source.name))
        elif (found := _TAGGED.match(line)) and not _IRRELEVANT.search(text := (found[2] or found[4]).strip()):
            problems.append(places.problem(text[:200], positions))
    return list(dict.fromkeys(problems))


def _line(number: int, source: Source, positions: Sequence[int]) -> int:
    return source.line_at(positions[number - 1] if 0 < number <= len(positions) else number)


class _Places:
    """Leads from an id in a remark to its bar and staff."""

    def __init__(self, source: Source, movement: Movement | None) -> None:
        self._source = source
        self._bars = movement.bars if movement else []

    @cached_property
    def _homes(self) -> dict[str | None, tuple[Bar, int]]:
        return {
            element.get(ID): (bar, staff_number(child) if child.tag == "staff" else (staves_of(child) or [0])[0])
            for bar in self._bars
            for child in bar.measure
            for element in child.iter()
        }

    def problem(self, text: str, positions: Sequence[int]) -> Problem:
        """Verovio's ids and the bars that we number for it mean nothing to the user."""
        source = self._source
        homes = [self._homes[name] for found in _ID.finditer(text) if (name := found[1] or found[2]) in self._homes]
        named = [int(found[1]) for found in _BAR.finditer(text)]
        named = [positions[it - 1] if 0 < it <= len(positions) else it for it in named]
        homes += [(bar, 0) for position in named for bar in self._bars if bar.position == position]
        plain = _BAR.sub("", _ID.sub(lambda it: "" if (it[1] or it[2]) in self._homes or it[2] else it[0], text))
        if found := _UNDRAWN.match(plain):
            code, message = (
                Code.NOT_DRAWN,
                f"a {_NAMES.get(found[1], found[1])} ends no later than it starts, and is not printed",
            )
        else:
            code, message = Code.VEROVIO, f"Verovio: {plain}"
        for bar, staff in homes[:1]:
            part = dict(enumerate(source.staff_names(), 1)).get(staff, "")
            return Problem(code, place(part, bar.number) + message, source.name, source.line_at(bar.position))
        return Problem(code, message, source.name)


def refusal(
    failure: VerovioFailed, source: Source, positions: Sequence[int] = (), bars: str = "", line: int = 0
) -> InputError:
    """`bars` and `line` say where it failed, if that is known."""
    what = f"crashed on {bars or 'this file'} ({failure.crash})" if failure.crash else "cannot read this file"
    tagged = [found for line in failure.log.splitlines() if (found := _TAGGED.match(line))]
    errors = [text for it in tagged if it[1] != "Warning" and not _NO_CAUSE.match(text := (it[2] or it[4]).strip())]
    if found := _RHYTHM.search(failure.log):
        line = _line(int(found[1]), source, positions)
        return InputError(f"Verovio {what}: the spines' durations do not add up to the same here", source.name, line)
    warnings = [it[2].strip() for it in tagged if it[1] == "Warning" and not _IRRELEVANT.search(it[2])]
    for cause in (errors or warnings)[-1:]:
        return InputError(f"Verovio {what}: {cause[:200]}", source.name, line)
    return InputError(
        f"Verovio {what}; look for a damaged or unusual passage by converting part of it", source.name, line
    )
