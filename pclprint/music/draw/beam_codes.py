"""The codes of a beamed group as its strokes. A code has a digit for each *level*: eighths, sixteenths and so on."""

from functools import lru_cache
from typing import NamedTuple

from pclprint.music.codes import BACKWARD_HOOK, BEGIN, BEGIN_REPEAT, CONTINUE, END, END_REPEAT, FORWARD_HOOK, REPEATER

LEVELS = 6
OPEN_FROM = 4
"""Tremolo strokes, and so many beams or more, lie further apart."""

_BEGINS, _ENDS, _ALONE = (BEGIN, BEGIN_REPEAT), (END, END_REPEAT), (FORWARD_HOOK, BACKWARD_HOOK, REPEATER)


class Run(NamedTuple):
    """One stroke, with the digit and the note at each of its ends."""

    level: int
    opening: int
    first: int
    closing: int
    last: int


class Strokes(NamedTuple):
    runs: list[Run]
    depths: list[int]
    """The number of levels at each note."""
    is_open: bool
    is_whole: bool
    """The outermost stroke runs from the first stem to the last."""
    is_sound: bool
    """There is a code for each note, and all that begins also ends."""


@lru_cache(maxsize=512)
def strokes(codes: tuple[int, ...], count: int) -> Strokes:
    notes = _digits(codes, count)
    depths = [len(digits) for digits in notes]
    runs, is_sound = [], len(codes) == count
    for level in range(max(depths)):
        digits = [note[level] if level < len(note) else 0 for note in notes]
        found = _runs(level, digits)
        runs += found
        is_sound &= digits == _spelt(found, count)
    is_open = max(depths) >= OPEN_FROM or any(BEGIN_REPEAT in digits for digits in notes)
    return Strokes(runs, depths, is_open, (0, BEGIN, 0, END, count - 1) in runs, is_sound)


def _runs(level: int, digits: list[int]) -> list[Run]:
    """A stroke that lacks its beginning or its end takes the first or the last note that continues it."""
    runs = []
    joined: list[int] = []
    for index, digit in enumerate([*digits, BEGIN]):
        if digit in _ALONE:
            runs.append(Run(level, digit, index, digit, index))
        if digit == CONTINUE or digit in _ENDS:
            joined.append(index)
        if digit in _BEGINS or digit in _ENDS:
            if len(joined) > 1:
                opening = BEGIN_REPEAT if digits[joined[0]] == BEGIN_REPEAT else BEGIN
                runs.append(Run(level, opening, joined[0], digit if digit in _ENDS else END, joined[-1]))
            joined = [index] if digit in _BEGINS else []
    return runs


def _spelt(runs: list[Run], count: int) -> list[int]:
    """The digits that give these strokes of one level."""
    digits = [0] * count
    for _, opening, first, closing, last in runs:
        digits[first : last + 1] = [opening, *[CONTINUE] * (last - first - 1), closing][: last - first + 1]
    return digits


def _digits(codes: tuple[int, ...], count: int) -> tuple[tuple[int, ...], ...]:
    """Each note's digits, the eighth-note level first."""
    if len(codes) != count:
        codes = (BEGIN, *[CONTINUE] * (count - 2), END)[:count]
    digits = [tuple(map(int, reversed(str(abs(code)))))[:LEVELS] for code in codes]
    if not any(END_REPEAT in note for note in digits) and any(BEGIN_REPEAT in note for note in digits):
        # A 7 that no 8 answers is from 1995, when 6 and 7 began and ended a repeated beam.
        digits = [tuple(digit + (digit in (REPEATER, BEGIN_REPEAT)) for digit in note) for note in digits]
    return tuple(digits)
