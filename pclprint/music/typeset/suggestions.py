"""Print suggestions: which of them are meant for this printing, and which of those were used."""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import lru_cache
from types import MappingProxyType

from pclprint.errors import Code, Problem
from pclprint.music.musedata.model import Event, Suggestion, Tone
from pclprint.music.typeset.font import dots

Suggested = Mapping[str, int]
"""The codes of some suggestions with their numbers; 0 for a code that has none."""

NONE: Suggested = MappingProxyType({})

FARTHEST = 300
"""In tenths of a staff space. A distance beyond this would leave the system, and is taken for a mistake."""

STEM_COLUMN = 23

_SIZE = re.compile(r"#([<>]?)([0-9]{1,3})")


@lru_cache(maxsize=256)
def is_selected(selector: str, application: str, notesize: int) -> bool:
    """Whether a code string such as `sp#>12` includes this printing, which is p, s, k or t."""
    letters = set(selector) & set("pskta")
    if letters and not letters & {application, "a"}:
        return False
    sizes = [(relation, int(number)) for relation, number in _SIZE.findall(selector)]
    named = [number for relation, number in sizes if not relation]
    within = all(notesize < number if relation == "<" else notesize > number for relation, number in sizes if relation)
    return within and (not named or notesize in named)


class Suggestions:
    """One part's. Whoever applies a code takes it, so those that nobody took can be reported."""

    def __init__(self, everything: Sequence[Suggestion], application: str, notesize: int) -> None:
        self._everything = everything
        self._application = application
        self._notesize = notesize
        self._waived: set[Event] = set()
        self._taken: set[tuple[int, int, str]] = set()

    def selected(self, suggestion: Suggestion) -> bool:
        return all(is_selected(selector, self._application, self._notesize) for selector in suggestion.selectors)

    def take(self, event: Event, codes: str, first_column: int, last_column: int = 0) -> Suggested:
        """These codes, where they speak of these columns of the event's record."""
        if not event.suggestions:
            return NONE
        found = {}
        for suggestion in event.suggestions:
            if first_column <= suggestion.column <= (last_column or first_column) and self.selected(suggestion):
                for code, number in suggestion.codes:
                    if code in codes and not (code in "xXyYL" and abs(number or 0) > FARTHEST):
                        found[code] = number or 0
                        self.use(suggestion, code)
        if event in self._waived and first_column >= STEM_COLUMN and not _is_dynamic(event, first_column):
            return {code: number for code, number in found.items() if code not in "xXyYLhouab"}
        return found

    def waive(self, events: Iterable[Event]) -> None:
        """Their stems have turned, so what is suggested for the place of their signs no longer holds."""
        self._waived.update(events)

    def use(self, suggestion: Suggestion, code: str) -> None:
        self._taken.add((suggestion.line, suggestion.column, code))

    def unused(self, source: str) -> Iterator[Problem]:
        for suggestion in filter(self.selected, self._everything):
            left = [
                f"{code}{'' if number is None else number}"
                for code, number in suggestion.codes
                if (suggestion.line, suggestion.column, code) not in self._taken
            ]
            if left:
                subject = f"what is in column {suggestion.column} of the record before"
                reason = (
                    f"has no meaning for {subject}"
                    if suggestion.column
                    else "is unknown, out of range or not supported"
                )
                message = f"print suggestion not applied: C{suggestion.column}:{''.join(left)} {reason}"
                yield Problem(Code.SUGGESTION_IGNORED, message, source, suggestion.line)


def _is_dynamic(event: Event, column: int) -> bool:
    marks = event.record.marks if isinstance(event, Tone) else ()
    return any(mark.sign == "p" and mark.first_column == column for mark in marks)


def tenths(number: int, size: int) -> int:
    """A suggested distance in dots."""
    return dots(number / 10, size)


def suggested_x(suggested: Suggested, x: int, size: int) -> int:
    """X replaces a default, and x then shifts it."""
    if not suggested:
        return x
    return (tenths(suggested["X"], size) if "X" in suggested else x) + tenths(suggested.get("x", 0), size)


def suggested_y(suggested: Suggested, y: int, size: int) -> int:
    """Likewise. Both the default and the result are from the top staff line."""
    if not suggested:
        return y
    return (tenths(suggested["Y"], size) if "Y" in suggested else y) + tenths(suggested.get("y", 0), size)
