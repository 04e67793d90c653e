"""Verovio's log, as warnings and as the cause of a refusal. Only here is its wording read."""

import re
from collections.abc import Sequence

from pclprint.errors import Code, InputError, Problem
from pclprint.music.verovio.movement.model import Movement
from pclprint.music.verovio.process import VerovioFailed
from pclprint.music.verovio.source import Source, place
from pclprint.music.verovio.trees import ID

_TAGGED = re.compile(r"\[(Warning|Error)\] *(.+)|(Error): *(.+)")
_RHYTHM = re.compile(r"(?:Inconsistent rhythm analysis|Negative duration)\D*(\d+)")
_NO_CAUSE = re.compile(r"Error importing")
_QUOTED = re.compile(r"'#?([^'\s]+)'")
_IRRELEVANT = re.compile(
    "|".join(
        [
            r"No header found|Missing @n on <layer>|MIDI|[Tt]uning|MEI version",  # Never printed.
            r"^\s*\w.*(?:ratio|width): *[\d.]+$",  # The details of another remark.
        ]
    )
)


def remarks(log: str, source: Source, positions: Sequence[int] = (), movement: Movement | None = None) -> list[Problem]:
    """`positions` are those of the lines that Verovio read. With a `movement`, an id in a remark leads to its bar."""
    problems = []
    for line in dict.fromkeys(log.splitlines()):
        if found := _RHYTHM.search(line):
            message = "the spines' durations do not add up to the same here, so notes may be misplaced or missing"
            problems.append(Problem(Code.SLIP, message, source.name, _line(int(found[1]), source, positions)))
        elif "Justification is highly compressed" in line:
            message = "a line of music is crowded; a smaller --notesize would give it room"
            problems.append(Problem(Code.CROWDED, message, source.name))
        elif (found := _TAGGED.match(line)) and not _IRRELEVANT.search(text := (found[2] or found[4]).strip()):
            problems.append(_placed(text[:200], source, movement))
    return list(dict.fromkeys(problems))


def _line(number: int, source: Source, positions: Sequence[int]) -> int:
    return source.line_at(positions[number - 1] if 0 < number <= len(positions) else number)


def _placed(text: str, source: Source, movement: Movement | None) -> Problem:
    for name in _QUOTED.findall(text) if movement else ():
        for bar in movement.bars if movement else ():
            if any(element.get(ID) == name for element in bar.measure.iter()):
                message = f"{place('', bar.number)}Verovio: {re.sub(f' ?.#?{re.escape(name)}.', '', text, count=1)}"
                return Problem(Code.VEROVIO, message, source.name, source.line_at(bar.position))
    return Problem(Code.VEROVIO, f"Verovio: {text}", source.name)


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
