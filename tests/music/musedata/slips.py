"""One slip, as a typist makes it, put into a sound file; and the notes that are read from the result."""

import re
import string
from typing import NamedTuple

from pclprint.errors import InputError
from pclprint.music.musedata.model import Chord
from pclprint.music.typeset import typeset
from tests.music.typeset.sources import work

KEYS = string.ascii_letters + string.digits + string.punctuation
STRAY_LINES = ["7", "x", "-", "q", "12", "check this bar", "Allegro", "Fine", "see source", "???", "C", "d  [", "."]
FIELDS = [(1, 5), (6, 8), (9, 9), (15, 15), (17, 17), (18, 18), (19, 19), (20, 22), (23, 23), (24, 24), (26, 31)]
"""The first and last columns of a note's fields, up to its notations."""


class Slip(NamedTuple):
    text: str
    line: int


def moved_field(line, rng):
    """A word or a note's field goes a column left or right, alone or with all that follows it."""
    spans = [found.span() for found in re.finditer(r"\S+", line)]
    if re.match(r"[ gc]*([A-G][#f]*\d|rest)", line):
        spans += [(first - 1, last) for first, last in FIELDS if line[first - 1 : last].strip()]
    start, end = rng.choice(spans)
    field = line[start:end].strip()
    start = line.index(field, start)
    end, line = start + len(field), line + " "
    ways = [line[:start] + " " + line[start:]]
    if line[end] == " ":
        ways.append(line[:start] + " " + field + line[end + 1 :])
    if line[start - 1 : start] == " ":
        ways += [line[: start - 1] + line[start:], line[: start - 1] + field + " " + line[end:]]
    return [rng.choice(ways).rstrip()]


def stray_character(line, rng):
    """It is put in, or typed over a blank."""
    at = rng.randrange(len(line) + 1)
    over = line[at : at + 1] == " " and rng.random() < 0.5
    return [line[:at] + rng.choice(KEYS) + line[at + over :]]


def stray_line(line, rng):
    made_up = "".join(rng.choices(KEYS + "   ", k=rng.randint(1, 12)))
    return [rng.choice([*STRAY_LINES, *[made_up] * len(STRAY_LINES)]), line]


KINDS = (moved_field, stray_character, stray_line)


def with_slip(text, kind, rng):
    """Somewhere from a part's first `$` record to its last bar line."""
    lines, places, in_music = text.split("\n"), [], False
    for index, line in enumerate(lines):
        in_music = (in_music or line.startswith("$")) and not line.startswith("/")
        places += [index] * (in_music and bool(line.strip()))
    index = rng.choice(places)
    lines[index : index + 1] = kind(lines[index], rng)
    return Slip("\n".join(lines), index + 1)


class Outcome(NamedTuple):
    notes: list | None
    """Each with its part, time, length and pitch. None if the file is refused."""
    problems: list
    records: list | None = None


def outcome(text):
    problems = []
    try:
        read = work(text, problems.append)
        score = typeset(read, 14, warn=problems.append)
    except InputError as error:
        return Outcome(None, [fault.problem for fault in (error, *error.others)])
    notes = []
    for number, part in enumerate(read.choose()):
        start = 0
        for bar in part.music.bars:
            for chord in (event for event in bar.events if isinstance(event, Chord)):
                pitches = [tone.record[:2] for tone in chord.tones if tone.record.degree is not None]
                notes += [(number, start + chord.onset, chord.duration, pitch) for pitch in pitches]
            start += bar.length
    return Outcome(notes, problems, [part.records for part in score.parts])


def names(problems, line):
    return any(it.line == line or re.search(rf"a slip in line [0-9 or]*\b{line}\b", it.message) for it in problems)
