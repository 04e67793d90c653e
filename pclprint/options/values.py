"""The options that have a syntax of their own: page ranges, sets and intervals."""

import re
from typing import NamedTuple

from pclprint import limits
from pclprint.errors import OptionError

SCORE, ALL = "score", "all"
"""The words in a set that name no single part."""

_RANGE = re.compile(r"(\d{1,9})|(\d{0,9})-(\d{0,9})", re.ASCII)
_INTERVAL = re.compile(r"([+-]?)([PMmAd])(\d{1,2})", re.ASCII)
_MAJOR_SCALE = (0, 2, 4, 5, 7, 9, 11)
_PERFECT_STEPS = (0, 3, 4)
_FROM_PERFECT = {"d": -1, "P": 0, "A": 1}
_FROM_MAJOR = {"d": -2, "m": -1, "M": 0, "A": 1}
_WIDEST_INTERVAL = 22  # three octaves


def page_ranges(text: str) -> list[range]:
    """The chosen page numbers, counted from 1."""
    if not text:
        return [range(1, limits.PAGES + 1)]
    return [_page_range(part.replace(" ", "")) for part in text.split(",")]


def _page_range(text: str) -> range:
    found = _RANGE.fullmatch(text)
    if found and text != "-":
        only, first, last = found.groups()
        pages = range(int(only or first or 1), int(only or last or limits.PAGES) + 1)
        if pages and pages[0] >= 1:
            return pages
    raise OptionError(f"pages must be rising ranges counted from 1, such as 1-3,7,10-; {text!r} is not")


def set_counts(text: str) -> list[tuple[str, int]]:
    """Each name in a set, with the number of it that is wanted."""
    counts = []
    for entry in text.split(",") if text else ():
        name, equals, count = (word.strip() for word in entry.partition("="))
        if not name or (equals and not (re.fullmatch(r"[0-9]{1,9}", count) and int(count) <= limits.COPIES)):
            example = '"score=1,violin 1=4"'
            raise OptionError(
                f"set must be all, or names with numbers to {limits.COPIES}, as in {example}; not {entry!r}"
            )
        counts.append((name, int(count) if equals else 1))
    if counts and not any(count for _, count in counts):
        raise OptionError(f"set must ask for one copy or more of something; {text!r} does not")
    return counts


class Interval(NamedTuple):
    """Both are negative for an interval downwards."""

    steps: int
    """Lines and spaces."""
    semitones: int

    @property
    def fifths(self) -> int:
        """The sharps that it adds to a key signature."""
        return 7 * self.semitones - 12 * self.steps


def interval(text: str) -> Interval:
    """`M2` is a major second up, and `-m3` a minor third down. Empty text is a unison."""
    if not text:
        return Interval(0, 0)
    if (found := _INTERVAL.fullmatch(text.strip())) and 1 <= int(found[3]) <= _WIDEST_INTERVAL:
        steps = int(found[3]) - 1
        octaves, step = divmod(steps, len(_MAJOR_SCALE))
        change = (_FROM_PERFECT if step in _PERFECT_STEPS else _FROM_MAJOR).get(found[2])
        if change is not None:
            sign = -1 if found[1] == "-" else 1
            return Interval(sign * steps, sign * (12 * octaves + _MAJOR_SCALE[step] + change))
    raise OptionError(
        f"transpose must be an interval such as M2, -m3, P5, A4 or d5, of at most three octaves; {text!r} is not"
    )
