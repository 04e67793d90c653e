"""A system's control string: which staves are bracketed, braced and barred together."""

from functools import lru_cache
from typing import NamedTuple

STAFF_MARKS = ".:,;"
SIZING_MARKS = ",;"


class Group(NamedTuple):
    """Neighbouring staves, counted from 0. A grand staff counts as one."""

    first: int
    last: int
    in_bracket: bool = False


class Control(NamedTuple):
    staves: int
    brackets: tuple[Group, ...]
    braces: tuple[Group, ...]
    bars: tuple[Group, ...]
    sizing: frozenset[int]
    """The staves that lend their notesize to lines that cross them."""
    valid: bool
    """False if a mark is unknown or lacks its partner."""


@lru_cache(maxsize=64)
def parse_control(text: str) -> Control:
    """Read a control string. A group that lacks its start begins where the last one did."""
    staves = 0
    groups: dict[str, list[Group]] = {"[": [], "{": [], "(": []}
    waiting: dict[str, list[Group]] = {"[": [], "{": [], "(": []}
    sizing = set()
    bar_start = last_start = 0
    valid = True
    for mark in text:
        if mark in STAFF_MARKS:
            if mark in SIZING_MARKS:
                sizing.add(staves)
            staves += 1
        elif mark in waiting:
            waiting[mark].append(Group(staves, staves, bool(waiting["["])))
            last_start = staves
            if mark != "{":
                bar_start = staves
        elif mark in "]})":
            opener = "[{("["]})".index(mark)]
            valid = valid and bool(waiting[opener])
            start = waiting[opener].pop() if waiting[opener] else Group(last_start, 0, bool(waiting["["]))
            if mark != ")" and start.first < staves:
                groups[opener].append(start._replace(last=staves - 1))
            # A bracket doubles as a bar line, which runs from the latest place where one was started.
            if mark != "}" and bar_start < staves:
                groups["("].append(Group(bar_start, staves - 1))
        elif not mark.isspace():
            valid = False
    # Of bar lines that start together, the longest stands for all.
    bars = {group.first: group for group in groups["("]}
    return Control(
        staves,
        tuple(dict.fromkeys(groups["["])),
        tuple(dict.fromkeys(groups["{"])),
        tuple(bars.values()),
        frozenset(sizing),
        valid and not any(waiting.values()),
    )
