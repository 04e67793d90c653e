"""The columns of note, rest, grace-note and cue-note records."""

import re
from functools import lru_cache

from pclprint.music.musedata.model import MalformedError, Mark, NoteRecord, Value

NOTATION_COLUMN = 32
TEXT_COLUMN = 44

_LETTERS = "CDEFGAB"
_PITCH = re.compile(r"([A-G])(#{0,2}|f{1,2})([0-9])")
_VALUES = {letter: value for value, letter in enumerate("zyxtseqhwbLM", 1)}
_CAPITAL_VALUES = {letter: value for value, letter in enumerate("ZYXTSEQHWB", 1)}
_SMALL_VALUES = {digit: value for value, digit in enumerate("123456789A", 1)}
_DOTS = {" ": 0, ".": 1, ":": 2, ";": 3, "!": 4}
_STAVES = {" ": 0, "1": 0, "2": 1}
_TUPLET = re.compile(r"([1-9A-Z])(?::([1-9A-Z]))?")
_MARK = re.compile(
    r"(?P<level>&[0-9A-Z]?)|(?P<p>[pfmZR]+)|(?P<finger>[1-5](?::[1-5])*)|(?P<ornament>[trkwM~][shbuU]*)"
    r"|(?P<plain>[-JK()\[\]{}zx*!AV>._=i,cjTvno0QSFEG^+])|(?P<unknown>[^ ?@])"
)


def read_pitch(text: str) -> tuple[int, int]:
    """The diatonic degree and the alteration of a name such as `Bf3`."""
    found = _PITCH.fullmatch(text)
    if not found:
        raise MalformedError(f"{text!r} is not a pitch; write one such as C4, F#5 or Bf3")
    letter, signs, octave = found.groups()
    return 7 * int(octave) + _LETTERS.index(letter), signs.count("#") - signs.count("f")


def read_divisions(line: str, *, required: bool = True) -> int:
    text = line[5:8].strip()
    if not text and not required:
        return 0
    # A duration of 1000 or more can only spill to the left.
    if line[4:8].isdecimal() and line[3] not in "#f":
        text = line[4:8]
    if not (text.isascii() and text.isdecimal()):
        raise MalformedError(f"columns 6 to 8 must hold a duration, not {text!r}")
    return int(text)


def read_staff(line: str) -> int:
    staff = _STAVES.get(line[23:24] or " ")
    if staff is None:
        raise MalformedError(f"column 24 must be blank or name staff 1 or 2, not {line[23]!r}")
    return staff


@lru_cache(maxsize=8192)
def read_note(line: str) -> NoteRecord:
    """A regular note or rest. Most lines of a part repeat another, hence the cache."""
    divisions = read_divisions(line)
    if not divisions:
        raise MalformedError("a note or rest cannot have the duration 0; a grace note's record starts with g")
    return _described(line, line[:4].rstrip())._replace(divisions=divisions)


@lru_cache(maxsize=2048)
def read_extra_note(line: str) -> NoteRecord:
    record = _described(line, line[1:5].strip())
    if record.degree is None:
        raise MalformedError("a rest cannot be part of a chord")
    return record


def read_small_note(line: str) -> NoteRecord:
    """A grace or cue note, or an extra note in a chord of them."""
    record = _described(line, line[1:6].strip())
    code = line[7:8].strip()
    value = Value.EIGHTH if code == "0" else _SMALL_VALUES.get(code, 0 if code else record.value)
    if not value and line[1] != " ":
        raise MalformedError(f"column 8 of a grace or cue note must be a note type from 0 to 9 or A, not {code!r}")
    return record._replace(value=value, small=True, capital=False, slashed=code == "0")


def _described(line: str, pitch: str) -> NoteRecord:
    degree, alter = (None, 0) if pitch in ("rest", "r") else read_pitch(pitch)
    line = line.ljust(TEXT_COLUMN)
    kind, dots, stem, beams = line[16], line[17], line[22], line[25:31].rstrip()
    value = _VALUES.get(kind) or _CAPITAL_VALUES.get(kind) or _SMALL_VALUES.get(kind, 0)
    for column, sound, meaning in (
        (17, value or kind == " ", "a note type"),
        (18, dots in _DOTS, "a dot flag"),
        (23, stem in "ud " or stem.islower(), "a stem direction"),
    ):
        if not sound:
            raise MalformedError(f"{line[column - 1]!r} in column {column} is not {meaning}; are the columns aligned?")
    tuplet = _TUPLET.fullmatch(line[19:22].strip())
    strays = "".join(code for code in beams if code not in "[=]/\\ ")
    marks, unknown = _marks(line[NOTATION_COLUMN - 1 : TEXT_COLUMN - 1])
    return NoteRecord(
        degree,
        alter,
        level=line[13].strip(),
        track=int(line[14]) if line[14] in "123456789" else 0,
        value=value,
        small=kind in _SMALL_VALUES,
        capital=kind in _CAPITAL_VALUES,
        dots=_DOTS[dots],
        tuplet=(int(tuplet[1], 36), int(tuplet[2] or "0", 36)) if tuplet else (0, 0),
        stem=stem if stem in "ud" else "",
        staff=read_staff(line),
        beams="".join(code for code in beams if code in "[=]/\\"),
        marks=marks,
        text=line[TEXT_COLUMN - 1 :].strip(),
        unknown=stem.strip("ud ") + strays + unknown,
    )


@lru_cache(maxsize=1024)
def _marks(notation: str) -> tuple[tuple[Mark, ...], str]:
    marks, unknown, editorial = [], "", False
    for found in _MARK.finditer(notation):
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
    return tuple(marks), unknown
