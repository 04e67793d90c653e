"""The columns of note, rest, grace-note and cue-note records."""

import re
from functools import lru_cache
from typing import NamedTuple

from pclprint.music.musedata.model import LETTERS, SOUNDING_TIE, Kind, Mark, NoteRecord, Value

TIE_COLUMN = 9
ACCIDENTAL_COLUMN = 19
NOTATION_COLUMN = 32
TEXT_COLUMN = 44

PITCH = r"[A-G](?:#{0,2}|f{1,2})[0-9]"
ACCIDENTALS = {"#": 1, "n": 0, "f": -1, "x": 2, "X": 2, "&": -2, "S": 1, "F": -1}
"""What each sign of column 19 does to its note."""

_VALUES = {letter: value for value, letter in enumerate("zyxtseqhwbLM", 1)}
_CAPITAL_VALUES = {letter: value for value, letter in enumerate("ZYXTSEQHWB", 1)}
_SMALL_VALUES = {digit: value for value, digit in enumerate("123456789A", 1)} | {"0": int(Value.EIGHTH)}
_ALL_VALUES = _VALUES | _CAPITAL_VALUES | _SMALL_VALUES | {"": 0}
TYPES = "".join(_ALL_VALUES)
_DOTS = {"": 0, ".": 1, ":": 2, ";": 3, "!": 4}
_SLUR_STARTS = "([{z"

_START = re.compile(
    rf"(?P<NOTE>{PITCH}|rest|r) *(?P<duration>[0-9]{{1,4}})| (?P<EXTRA>{PITCH}) *[0-9]{{0,3}}"
    rf"|g(?P<GRACE>{PITCH}|rest|r) +[0-9A]?|c(?P<CUE>{PITCH}|rest|r) +[0-9A]?|[gc] (?P<SMALL_EXTRA>{PITCH}) +[0-9A]?"
)
_MIDDLE = re.compile(
    rf"(?:(-)| )   .(?:(\S)| )(?:([0-9])| ) (?:([{TYPES}])| )(?:([.:;!])| )(?:([#nfxX&SF])| )"
    r"(?:   |([1-9A-Z](?::[1-9A-Z]|[0-9 ] )))(?:([ud])| )(?:([12])| ) (?:      |([\[=\]/\\][\[=\]/\\ ]{5}))"
)
_EARLY_TEXT = re.compile(r" {4}\S{1,2}(?=\S)")
_MARK = re.compile(
    r"(?P<level>&[0-9A-Z]?)|(?P<p>[pfmZR]+)|(?P<finger>[1-5](?::[1-5])*)|(?P<ornament>[trkwM~][shbuU]*)"
    r"|(?P<plain>[-JK()\[\]{}zx*!AV>._=i,cjTvno0QSFEG^+])|(?P<unknown>[^ ?@])"
)


class Fields(NamedTuple):
    """A note's record, taken apart. An empty field is empty text."""

    pitch: str = ""
    duration: str = ""
    """In a grace or cue note, its type."""
    tie: str = ""
    level: str = ""
    track: str = ""
    type: str = ""
    dots: str = ""
    accidental: str = ""
    tuplet: str = ""
    stem: str = ""
    staff: str = ""
    beams: str = ""
    notations: str = ""
    """From column 32."""
    text: str = ""


@lru_cache(maxsize=512)
def read_pitch(name: str) -> tuple[int | None, int]:
    """The diatonic degree and the alteration of a name such as `Bf3`. A rest has no degree."""
    if name[0] == "r":
        return None, 0
    return 7 * int(name[-1]) + LETTERS.index(name[0]), name.count("#") - name.count("f")


def split_fields(line: str) -> tuple[Kind, Fields] | None:
    """None unless this is a note's record with every field in its columns."""
    line = line.ljust(NOTATION_COLUMN)
    start, middle = _start(line[: TIE_COLUMN - 1]), _MIDDLE.match(line, TIE_COLUMN - 1)
    if not (start and middle):
        return None
    text = line[TEXT_COLUMN - 1 :]
    if text and text_start(line) != TEXT_COLUMN - 1:
        return None
    kind, pitch, duration = start
    notations = line[NOTATION_COLUMN - 1 : TEXT_COLUMN - 1].rstrip()
    return kind, Fields._make((pitch, duration, *middle.groups(""), notations, text.strip()))


def text_start(line: str, shift: int = 0) -> int:
    """The index of the underlay. A word that runs into its column from just before is no notation."""
    usual = TEXT_COLUMN - 1 + shift
    early = _EARLY_TEXT.search(line, usual - 6, usual + 1)
    return early.start() + 4 if early and early.end() == usual else usual


@lru_cache(maxsize=2048)
def _start(columns: str) -> tuple[Kind, str, str] | None:
    found = _START.fullmatch(columns)
    if not found:
        return None
    if found["NOTE"]:
        return Kind.NOTE, found["NOTE"], found["duration"]
    name = str(found.lastgroup)
    return Kind[name], found[name], columns[found.end(name) :].strip()


def types_differ(kind: Kind, fields: Fields) -> bool:
    """A grace or cue note has its type twice, in columns 8 and 17."""
    is_small = kind in (Kind.GRACE, Kind.CUE, Kind.SMALL_EXTRA) and fields.duration in _SMALL_VALUES
    return is_small and _ALL_VALUES[fields.type] not in (0, _SMALL_VALUES[fields.duration])


def note_record(kind: Kind, fields: Fields) -> NoteRecord:
    pitch, duration, tie, level, track, letter, dots, accidental, tuplet, stem, staff, beams, notations, text = fields
    value, divisions = _ALL_VALUES[letter], 0
    small, capital, slashed = letter in _SMALL_VALUES, letter in _CAPITAL_VALUES, False
    if kind in (Kind.GRACE, Kind.CUE, Kind.SMALL_EXTRA):
        value, small, capital = _SMALL_VALUES.get(duration, value), True, False
        slashed = (duration or letter) == "0"
    elif duration:
        divisions = int(duration)
    marks, unknown = _marks(notations, bool(tie) and pitch[0] != "r") if notations or tie else ((), "")
    if accidental and "^" in notations:
        marks += (Mark("+", "", ACCIDENTAL_COLUMN, ACCIDENTAL_COLUMN, False),)
    return NoteRecord(
        *read_pitch(pitch),
        divisions,
        level,
        int(track) if track else 0,
        value,
        small,
        capital,
        slashed,
        _DOTS[dots],
        _tuplet(tuplet.strip()) if tuplet else (0, 0),
        stem,
        int(staff == "2"),
        beams.replace(" ", ""),
        marks,
        text,
        unknown,
    )


def _tuplet(text: str) -> tuple[int, int]:
    count, _, instead = text.partition(":")
    return int(count, 10 if count.isdecimal() else 36), int(instead or "0", 36)


@lru_cache(maxsize=1024)
def _marks(notations: str, tied: bool) -> tuple[tuple[Mark, ...], str]:
    """And the characters that mean nothing."""
    marks, unknown, editorial = [], "", False
    for found in _MARK.finditer(notations):
        text = found[0]
        if found["level"]:
            editorial = True
        elif found["unknown"]:
            unknown += text
        else:
            sign, text = ("p", text) if found["p"] else ("1", text) if found["finger"] else (text[0], text[1:])
            marks.append(
                Mark(sign, text, NOTATION_COLUMN + found.start(), NOTATION_COLUMN + found.end() - 1, editorial)
            )
    # Where a slur starts on the note, it is the tie as the source has it.
    if tied and not any(mark.sign in "-" + _SLUR_STARTS for mark in marks):
        marks.append(Mark(SOUNDING_TIE, "", TIE_COLUMN, TIE_COLUMN, False))
    return tuple(marks), unknown
