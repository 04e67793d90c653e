"""The pitch and duration of a **kern token, and the time at which each record falls. Time is in whole notes."""

import re
from fractions import Fraction
from functools import lru_cache
from typing import NamedTuple

from pclprint.music.verovio.humdrum.model import Record, Spine

PITCH = re.compile(r"([a-gA-G])\1*")
DURATION = re.compile(r"([0-9]+)(?:%([0-9]+))?(\.*)")

_FINEST = 10**9
"""Time is kept to fractions no finer than this, or a file of many odd tuplets would take ever longer to add up."""


class Moment(NamedTuple):
    """A record's place in time."""

    start: Fraction
    length: Fraction
    is_clear: bool
    """No earlier note is still sounding."""


def step(note: str) -> int | None:
    """Lines and spaces above middle C, or None for a rest or a bare duration."""
    found = PITCH.search(note)
    if not found or "r" in note:
        return None
    octave = len(found[0]) - 1 if found[1].islower() else -len(found[0])
    return 7 * octave + "cdefgab".index(found[1].lower())


@lru_cache(maxsize=4096)
def duration(token: str, *, dotted: bool = True) -> Fraction:
    """Of a note, a rest or a chord's first note. A grace note takes no time."""
    found = DURATION.search(token.partition(" ")[0])
    if not found or "q" in token:
        return Fraction(0)
    number, whole_notes, dots = found.groups()
    plain = Fraction(int(whole_notes or 1), int(number)) if int(number) else Fraction(2 ** len(number))
    return plain * (2 - Fraction(1, 2 ** len(dots))) if dotted else plain


def recip(time: Fraction) -> str:
    """A duration as **kern writes it."""
    return f"{time.denominator}%{time.numerator}".removesuffix("%1")


def timed(records: list[Record]) -> list[Moment]:
    """A moment for each record. One of data lasts until the next note of any spine ends."""
    moments = []
    now = nothing = Fraction(0)
    ends: dict[Spine, Fraction] = {}
    for record in records:
        if record.spines and (len(ends) != len(record.spines) or not all(map(ends.__contains__, record.spines))):
            ends = {spine: ends.get(spine) or ends.get(spine.parent or spine, nothing) for spine in record.spines}
        is_clear, length = max(ends.values(), default=now) <= now, nothing
        if record.is_data:
            lengths = {spine: duration(token) for _, spine, token in record.kern() if token != "."}
            ends.update({spine: (now + time).limit_denominator(_FINEST) for spine, time in lengths.items()})
            if lengths and all(lengths.values()):
                length = min((end for end in ends.values() if end > now), default=now) - now
        moments.append(Moment(now, length, is_clear))
        now += length
    return moments
