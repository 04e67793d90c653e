"""Control strings: which staves are bracketed, braced and barred together."""

import re
from itertools import groupby

from pclprint.errors import Code, Problem, Warn
from pclprint.music.draw.control import STAFF_MARKS, parse_control
from pclprint.music.layout import names
from pclprint.music.layout.model import Part

_EMPTY_GROUP = re.compile(r"\(\)|\[\]|\{\}")
_LONE_BRACE = re.compile(r"\{(\(?[.,]\)?)\}")

CHAMBER_MUSIC = 5
"""Up to this many instruments share one bracket, whatever their families."""


def control_string(parts: list[Part], sung: list[bool], asked: str, warn: Warn) -> str:
    if asked:
        control = parse_control(asked)
        if control.valid and control.staves == len(parts):
            return asked
        warn(
            Problem(
                Code.SUGGESTION_IGNORED,
                f'the control string "{asked}" does not fit {len(parts)} parts; it is not used',
                parts[0].source,
            )
        )
    instruments = [names.instrument_of(part.header.name) for part in parts]
    families: list[str] = []
    for part, instrument, has_words in zip(parts, instruments, sung, strict=True):
        families.append(_family(part, instrument, families[-1] if families else "", sung=has_words))
    players = [family for family in families if family not in (names.VOICE, names.KEYBOARD)]
    if len(players) <= CHAMBER_MUSIC:
        families = [names.STRINGS if family in players else family for family in families]
        instruments = [None] * len(parts)
    runs = groupby(zip(families, instruments, strict=True), key=lambda entry: entry[0])
    return "".join(_group(family, [instrument for _, instrument in run]) for family, run in runs)


def _family(part: Part, instrument: names.Instrument | None, above: str, *, sung: bool) -> str:
    if part.staves > 1:
        return names.KEYBOARD
    if sung:
        return names.VOICE
    family = instrument.family if instrument else above
    if family == names.KEYBOARD or (family == names.CONTINUO and above == names.STRINGS):
        return names.STRINGS
    if family == names.VOICE and above == names.STRINGS and instrument and instrument.short == "B.":
        return names.STRINGS  # the "Basso" under the violas has no words
    return family or names.STRINGS


def _group(family: str, instruments: list[names.Instrument | None]) -> str:
    if family == names.KEYBOARD:
        return "{(:)}" * len(instruments)
    if len(instruments) == 1:
        return "(.)"
    if family == names.VOICE:  # bar lines would run through the words
        return f"[{'(.)' * len(instruments)}]"
    runs = [(instrument, len(list(run))) for instrument, run in groupby(instruments)]
    braced = [f"{{{'.' * count}}}" if it and count > 1 and len(runs) > 1 else "." * count for it, count in runs]
    return f"[({''.join(braced)})]"


def without_hidden(control: str, shown: list[bool]) -> str:
    if all(shown):
        return control
    flags = iter(shown)
    control = "".join(mark for mark in control if mark not in STAFF_MARKS or next(flags))
    while _EMPTY_GROUP.search(control):
        control = _EMPTY_GROUP.sub("", control)
    return _LONE_BRACE.sub(r"\1", control)


def starts_group(control: str) -> list[bool]:
    """For each staff, whether it is in no bracket or brace with the one above."""
    parsed = parse_control(control)
    joined = {staff for group in parsed.brackets + parsed.braces for staff in range(group.first + 1, group.last + 1)}
    return [staff not in joined for staff in range(parsed.staves)]
