"""What one line of a part may mean, judged by itself. `proofs` chooses among the readings of a line with a slip."""

import re
from functools import lru_cache
from typing import TYPE_CHECKING, NamedTuple

from pclprint.music.musedata import notes, records
from pclprint.music.musedata.model import (
    QUARTER,
    SOUNDING_TIE,
    Kind,
    NoteRecord,
    pitch_name,
    tuplet_length,
    written_length,
)

if TYPE_CHECKING:
    from pclprint.music.musedata.alignment import Alignment

UNREADABLE = -1
"""As the divisions of a `$` record: it has a slip, and may have been meant to set them."""

_STEP = re.compile(r"(?:(back) |(irest)|(irst) )(?: {0,2}(?<=.{7})[0-9]| [0-9]{2}|[0-9]{3,4})(?![0-9])(?:$| {4})")
_LOOSE_STEP = re.compile(r" *([^\s0-9]*[0-9]?[^\s0-9]+)(.{0,7})")
_STEP_WORDS = {"back": Kind.BACK, "irest": Kind.FORWARD, "irst": Kind.FORWARD}
_NOTE_AFTER_STRAY = re.compile(rf". ?(?:{notes.PITCH}|rest) +[0-9]|f[0-9] +[0-9]+-? +[0-9]? ?[whqest]")
_LIKE_A_NOTE = re.compile(
    r"(?P<pitch>[ gc]{0,2}[^\s@]{1,5})(?: +[0-9]{1,4}-?(?: {4}.{0,3} +[whqestxyzb1-9]\b|(?P<short>$))"
    r"| {3,6}-? {3}.{0,4} +[whqest]\b)|[ gc]{0,2}[A-G][#f]*[0-9] {3}"
)
_LATE_FIGURES = r"(?: +|[^A-G ] ?)f[1-6] {2}(?!.*\b[whqestud]\b)"
_CLEAR_START = r"m|[$*PS]\S? {1,2}[ A-Z]|f[0-9]  "
_OTHERS = {
    "$": (Kind.ATTRIBUTES, re.compile(r"\$")),
    "*": (Kind.DIRECTION, re.compile(r"\*(?:[^*]? |$)")),
    "f": (Kind.FIGURES, re.compile(r"f(?:\S?[0-9]\S?|\S?) +\S|f0")),
    "P": (Kind.SUGGESTIONS, re.compile(r"P(?:[vx ]|.*C[0-9]+\S*:|$)")),
    "S": (Kind.NOTHING, re.compile(r"S(?: |.*C[0-9]+\S*:|$)")),
    "m": (Kind.BAR_LINE, re.compile(f"m(?:{'|'.join(records.BAR_STYLES)})")),
    "g": (Kind.ARPEGGIO, re.compile(r"g.{4,7}X")),
}


class Reading(NamedTuple):
    kind: Kind
    text: str
    """The record, mended as far as its own reader needs."""
    record: NoteRecord = NoteRecord(None)
    step: int = 0
    """The divisions by which it moves the pointer."""
    divisions: int = 0
    """To a quarter note: what a `$` record sets, or what a note's type and duration imply. 0 if nothing."""
    slip: str = ""
    """What to warn of, if this reading is taken."""
    accidental: str = ""
    """Column 19."""
    others: "tuple[Reading, ...]" = ()
    """Less likely readings."""
    distance: int = 0


@lru_cache(maxsize=8192)
def read_line(text: str) -> Reading:
    """Most lines of a part repeat another, hence the cache."""
    if text[0] not in "$*fPSmbi" and (split := notes.split_fields(text)):
        return _note(text, *split)
    if _STEP.match(text):
        return _step(Kind.BACK if text[0] == "b" else Kind.FORWARD, text, int(text[5:9]))
    if not _NOTE_AFTER_STRAY.match(text) and (reading := _other(text)):
        return reading
    return _mended(text)


def with_duration(reading: Reading, divisions: int, slip: str) -> Reading:
    record = reading.record._replace(divisions=divisions)
    step = -divisions if reading.kind is Kind.BACK else divisions
    return reading._replace(record=record, step=step, divisions=_implied(record), slip=slip, others=())


def described(kind: Kind, record: NoteRecord) -> str:
    """A note in words, for a warning."""
    name = "a rest" if record.degree is None else pitch_name(record.degree, record.alter)
    tied = "tied " * any(mark.sign in ("-", SOUNDING_TIE) for mark in record.marks)
    if kind is Kind.NOTE:
        return f"{tied}{name} with the duration {record.divisions}"
    return f"{tied}{name}" + {Kind.GRACE: ", a grace note", Kind.CUE: ", a cue note"}.get(kind, " in a chord")


def _note(text: str, kind: Kind, fields: notes.Fields) -> Reading:
    record = notes.note_record(kind, fields)
    slip = ""
    if fields.accidental and notes.ACCIDENTALS[fields.accidental] != record.alter:
        slip = f"the accidental {fields.accidental!r} in column 19 does not suit {fields.pitch}; the pitch is followed"
    if kind is Kind.NOTE:
        return Reading(kind, text, record, record.divisions, _implied(record), slip, fields.accidental)
    if not record.value and kind in (Kind.GRACE, Kind.CUE):
        return Reading(Kind.UNKNOWN, text, slip="column 8 of a grace or cue note must be a note type, 0 to 9 or A")
    return Reading(kind, text, record, slip=slip, accidental=fields.accidental)


def _implied(record: NoteRecord) -> int:
    if not record.value:
        return 0
    length = written_length(record.value, record.dots)
    whole, rest = divmod(record.divisions * QUARTER, tuplet_length(length, *record.tuplet))
    return UNREADABLE if rest or not whole else whole


def _step(kind: Kind, text: str, divisions: int, slip: str = "", distance: int = 0) -> Reading:
    """An invisible rest has the other fields of a rest, though its column 17 need not be a note type."""
    record = NoteRecord(None, divisions=divisions, staff=int(text[23:24] == "2"))
    if kind is Kind.BACK:
        return Reading(kind, text, record, -divisions, slip=slip, distance=distance)
    if split := notes.split_fields(f"rest   1{text[8:]}"):
        record = notes.note_record(Kind.NOTE, split[1])._replace(divisions=divisions)
    return Reading(kind, text, record, divisions, slip=slip, distance=distance)


def _other(text: str) -> Reading | None:
    kind, pattern = _OTHERS.get(text[0], (Kind.UNKNOWN, None))
    if not (pattern and pattern.match(text)):
        return None
    if kind is not Kind.ATTRIBUTES:
        return Reading(kind, text)
    slips: list[str] = []
    divisions = records.read_attributes(text, 0, slips.append).per_quarter
    return Reading(kind, text, divisions=divisions or UNREADABLE * bool(slips))


def _mended(text: str) -> Reading:
    """The readings that assume one slip come before those that assume more."""
    from pclprint.music.musedata.alignment import alignments

    aligned = [] if re.match(_LATE_FIGURES, text) else alignments(text)
    found = _mended_notes(text, [it for it in aligned if len(it.slips) < 2])
    found = found or _mended_steps(text) or _late_start(text) or _misspelt_bar_line(text)
    found = found or _mended_notes(text, aligned)
    if found:
        first, *others = dict.fromkeys(found)
        return first._replace(others=tuple(others))
    if not (like := _LIKE_A_NOTE.match(text)):
        return Reading(Kind.STRAY, text, slip=f"{text[:40]!r} is no record")
    pitch = re.sub("^[ gc]+(?=[^0-9#])", "", like["pitch"] or "")
    if pitch and not re.fullmatch(f"{notes.PITCH}|rest|r", pitch):
        slip = f"{pitch!r} is not a pitch; write one such as C4, F#5 or Bf3"
        if like["short"] is not None and text[0] not in " gc":  # if it is a note, its bar is short without it
            return Reading(Kind.STRAY, text, NoteRecord(0), slip=f"{text[:40]!r} is no record, or {slip}")
        return Reading(Kind.UNKNOWN, text, slip=slip)
    return _by_columns(text)


def _by_columns(text: str) -> Reading:
    """However much else is wrong, columns 1 to 8 may still give the pitch and the duration."""
    line = text.ljust(notes.TEXT_COLUMN)
    kept = line[: notes.TIE_COLUMN - 1] if line[0] != " " else line[:5] + "   "
    for column in range(len(kept), notes.TEXT_COLUMN - 1) if notes.split_fields(kept) else ():
        kept += line[column] if notes.split_fields(kept + line[column]) else " "
    kept += line[len(kept) :]
    if not (split := notes.split_fields(kept)) or (reading := _note(text, *split)).kind is Kind.UNKNOWN:
        return Reading(Kind.UNKNOWN, text, slip=f"the fields of {text[:31]!r} cannot be told apart; align its columns")
    strays = "".join(typed for typed, own in zip(line, kept, strict=True) if typed != own)
    return reading._replace(slip=f"{strays!r} is in no field; read as {described(reading.kind, reading.record)}")


def _mended_notes(text: str, aligned: "list[Alignment]") -> list[Reading]:
    found = []
    for slips, distance, kind, fields in aligned:
        reading = _note(text, kind, fields)
        if reading.kind is not Kind.UNKNOWN:
            slip = " and ".join(slips[:2]) or "the fields are not in their columns"
            found.append(reading._replace(slip=f"{slip}; read as {described(kind, reading.record)}", distance=distance))
    return found


def _mended_steps(text: str) -> list[Reading]:
    """`back` or `irest`, misspelt or with its number out of place."""
    found = _LOOSE_STEP.match(text)
    word = found and _nearest(found[1], _STEP_WORDS)
    if not (found and word) or (word != "back" and "i" not in found[1].lower()):
        return []
    digits = re.sub("[^0-9]", "", found[2])
    if not digits and found[2].strip():
        return []
    numbers = [digits, *[digits[:at] + digits[at + 1 :] for at in range(len(digits)) if len(digits) > 1]]
    return [
        _step(
            _STEP_WORDS[word],
            text,
            int(it or 0),
            f"{text[:12].rstrip()!r} is read as {word} {it}",
            len(digits) - len(it),
        )
        for it in numbers
    ]


def _late_start(text: str) -> list[Reading]:
    """Something comes before the letter of a record that is no note."""
    for mended in (text.lstrip(), text[1:].lstrip()):
        if mended and (reading := _other(mended)) and re.match(_CLEAR_START, mended):
            return [reading._replace(slip=f"the record starts too late; read as {' '.join(mended.split())[:30]!r}")]
    return []


def _misspelt_bar_line(text: str) -> list[Reading]:
    found = re.match(r" *(\S{4,8}(?= |$)|m.{7})", text)
    for word in (found[1], text[:8]) if found else ():
        if style := _nearest(word, {f"m{style}": None for style in ("heavy2", *records.BAR_STYLES)}):
            rest = text[text.index(word) + len(word) :]
            return [Reading(Kind.BAR_LINE, style + rest, slip=f"{word!r} is no bar line; read as {style}")]
    return []


def _nearest(typed: str, words: "dict[str, Kind] | dict[str, None]") -> str:
    """The word that this is but for its case and one character more, less, wrong or out of order."""
    typed = typed.lower()
    if typed in words:
        return typed
    shorter = {typed[:at] + typed[at + 1 :] for at in range(len(typed))}
    for word in sorted(words, key=lambda word: word not in shorter):
        own = {word[:at] + word[at + 1 :] for at in range(len(word))}
        if word in shorter or typed in own or own & shorter:
            return word
    return ""
