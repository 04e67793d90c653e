"""A note's record whose fields are not all in their columns: the ways of reading it that assume the fewest slips.

The fields come in a fixed order. A slip is a character that belongs to none, or a field that is out of step both
with its own column and with the field before it.
"""

import re
from collections.abc import Iterator
from functools import cache
from typing import NamedTuple

from pclprint.music.musedata.model import Kind
from pclprint.music.musedata.notes import (
    NOTATION_COLUMN,
    PITCH,
    TIE_COLUMN,
    TYPES,
    Fields,
    split_fields,
    text_start,
    types_differ,
)

MOST_STRAYS = 2
"""A line with more is no note."""
STRAY_DISTANCE = 3
"""A character this many columns from a field's place is as likely a stray as that field."""
SHORTEST = 13
"""A line with a note type has more characters than this."""
KEPT = 8
"""Ways of reading the rest of a line, from any point in it."""

_SPELLED = r"[A-Ga-g](?:#{1,2}|[fb]{1,2}|n)?[0-9](?:[#fb](?= ))?|[rR](?:est|EST|st|es|et|ets|set)?(?![a-z])"
_STARTS = {Kind.NOTE: "", Kind.EXTRA: " ", Kind.GRACE: "g", Kind.CUE: "c"}


class _Field(NamedTuple):
    name: str
    title: str
    column: int
    pattern: re.Pattern[str]


_AFTER_DURATION = tuple(
    _Field(name, title, column, re.compile(pattern))
    for name, title, column, pattern in (
        ("tie", "tie", 9, "-"),
        ("", "footnote", 13, r"\S"),
        ("level", "level", 14, r"\S"),
        ("track", "track", 15, "[0-9]"),
        ("type", "note type", 17, f"[{TYPES}]"),
        ("dots", "dot", 18, "[.:;!]"),
        ("accidental", "accidental", 19, "[#nfxX&SF]"),
        ("tuplet", "tuplet", 20, "[1-9A-Z](?::[1-9A-Z])?"),
        ("stem", "stem", 23, "[ud]"),
        ("staff", "staff", 24, "[12]"),
        ("beams", "beam", 26, r"[\[=\]/\\]{1,6}"),
    )
)
_DURATION = _Field("duration", "duration", 8, re.compile("[0-9]{1,4}"))
"""Its column is that of its last digit."""
_SMALL_TYPE = _Field("duration", "note type", 8, re.compile("[0-9A]"))


class Alignment(NamedTuple):
    slips: tuple[str, ...]
    distance: int
    """How far fields are from their columns, in all."""
    kind: Kind
    fields: Fields


class _Tail(NamedTuple):
    """A way of reading a line from some point on."""

    slips: tuple[str, ...] = ()
    distance: int = 0
    fields: tuple[tuple[str, str], ...] = ()

    def after(self, slip: str, distance: int, *fields: tuple[str, str]) -> "_Tail":
        return _Tail((slip, *self.slips) if slip else self.slips, self.distance + distance, fields + self.fields)


def alignments(line: str) -> list[Alignment]:
    """The likeliest first. Empty if no pitch stands near the start."""
    found = [*_by_fields(line), *_less_one_character(line)]
    fewest = min((len(it.slips) for it in found), default=0)
    return sorted((it for it in found if len(it.slips) <= max(fewest, 1)), key=lambda it: it.distance)


def stray(line: str, index: int) -> str:
    return f"{line[index]!r} in column {index + 1} does not belong there"


def _less_one_character(line: str) -> Iterator[Alignment]:
    """This finds a stray inside a field too."""
    for index, character in enumerate(line[: NOTATION_COLUMN - 1]):
        for gap in ("", " ") if character != " " else ():
            if (not gap or 0 < index < TIE_COLUMN) and (split := split_fields(line[:index] + gap + line[index + 1 :])):
                yield Alignment((stray(line, index),), STRAY_DISTANCE, *split)


def _by_fields(line: str) -> Iterator[Alignment]:
    for kind, start in _starts(line):
        for name, end, misspelt in _pitches(start.pitch, start.index):
            first = _DURATION if kind in (Kind.NOTE, Kind.EXTRA) else _SMALL_TYPE
            for tail in _Search(line, (first, *_AFTER_DURATION)).best(end, 0, start.shift, MOST_STRAYS):
                tail = tail.after(start.slip, start.distance, ("pitch", name))
                slips = (misspelt, *tail.slips) if misspelt else tail.slips
                fields = Fields(**dict(tail.fields))
                # Without a type, too little is left to tell a note with two slips from any other text.
                if (fields.type and len(line) > SHORTEST) or (len(slips) < 2 and (fields.duration or not line[end:])):
                    yield Alignment(slips, tail.distance + STRAY_DISTANCE * types_differ(kind, fields), kind, fields)


class _Start(NamedTuple):
    pitch: str
    index: int  # type: ignore[assignment]  # hides tuple.index
    shift: int
    slip: str
    distance: int


def _starts(line: str) -> Iterator[tuple[Kind, _Start]]:
    """The kinds of note that a line may be, by what stands before its pitch."""
    for kind, letter in _STARTS.items():
        found = re.match(rf"(\S?? ??){letter.strip()}( *)({_SPELLED})", line)
        if not found or (found[3][0] in "rR" and (kind is Kind.EXTRA or (letter.strip() and found[2]))):
            continue
        column, index = len(letter), found.start(3)
        if letter.strip() and found[2]:
            # The letter and the pitch have parted: this is a chord's extra note, or the pitch has moved.
            yield kind, _Start(found[3], index, index - column, _moved("pitch", found[3], index, index - column), 1)
            kind, column = Kind.SMALL_EXTRA, column + 1
        shift = index - column
        if found[1].strip():
            yield kind, _Start(found[3], index, shift, stray(line, 0), max(abs(shift), 1))
        else:
            yield (
                kind,
                _Start(found[3], index, shift, _moved("pitch", found[3], index, shift) * bool(shift), abs(shift)),
            )


def _pitches(text: str, start: int) -> Iterator[tuple[str, int, str]]:
    """What a pitch as typed may stand for: its name, where it ends, and the slip."""
    end = start + len(text)
    if text[0] in "rR":
        yield "rest", end, "" if text in ("r", "rest") else f"{text!r} is a misspelt rest"
        return
    if text[-1] in "#fb":
        yield from _pitches(text[:-1], start)
    signs = re.sub("[0-9n]", "", text[1:]).replace("b", "f")
    name = text[0].upper() + signs + re.sub("[^0-9]", "", text)
    if re.fullmatch(PITCH, name):
        yield name, end, "" if name == text else f"{text!r} is a misspelt pitch"


def _moved(title: str, text: str, index: int, shift: int) -> str:
    return f"the {title} {text!r} is in column {index + 1}, and belongs in column {index + 1 - shift}"


class _Search:
    def __init__(self, line: str, fields: tuple[_Field, ...]) -> None:
        self._line = line
        self._fields = fields
        self.best = cache(self._best)

    def _best(self, index: int, first: int, shift: int, strays: int) -> list[_Tail]:
        """From this character on, with the fields from `first` on. The field before was moved by `shift`."""
        found = sorted(self._tails(index, first, shift, strays), key=lambda it: (len(it.slips), it.distance))
        return [it for it in found[:KEPT] if len(it.slips) == len(found[0].slips)]

    def _tails(self, index: int, first: int, shift: int, strays: int) -> Iterator[_Tail]:
        line = self._line
        index = len(line) - len(line[index:].lstrip())
        if index >= min(len(line), NOTATION_COLUMN - 1 + max(shift, 0)):
            yield self._ending(index, shift)
            return
        if first and index >= NOTATION_COLUMN - 1 + min(shift, 0):
            yield self._ending(index, shift if shift < 0 else 0)
        elif index == NOTATION_COLUMN - 2:
            moved = _moved("notation", line[index], index, -1)
            yield self._ending(index, -1).after(moved, 1)
        for number, field in enumerate(self._fields[first:], first):
            if not (found := field.pattern.match(line, index)):
                continue
            for end in range(found.end(), index, -1) if field is _DURATION else (found.end(),):
                own = (end if field is _DURATION else index + 1) - field.column
                if own != shift and (field.title in ("footnote", "level") and own):
                    continue
                moved = _moved(field.title, line[index:end], index, own) if own not in (0, shift) else ""
                named = ((field.name, line[index:end]),) if field.name else ()
                for tail in self.best(end, number + 1, own, strays):
                    yield tail.after(moved, abs(own - shift) if moved else 0, *named)
        if strays:
            tied = line[index] == "-"
            slip = _moved("tie", "-", index, index + 1 - _AFTER_DURATION[0].column) if tied else stray(line, index)
            for pushed in (0, 1):
                for tail in self.best(index + 1, first, shift + pushed, strays - 1):
                    yield tail.after(slip, STRAY_DISTANCE - tied, *((("tie", "-"),) if tied else ()))

    def _ending(self, index: int, shift: int) -> _Tail:
        """The notations and the underlay."""
        line = self._line
        text = max(text_start(line, min(shift, 0)), index)
        notations = " " * (index + 1 - NOTATION_COLUMN) + line[index:text]
        early = line[text:] and text < text_start("", min(shift, 0))
        slips = (_moved("text", line[text:], text, text - text_start("")),) if early else ()
        return _Tail(slips, 0, (("notations", notations.rstrip()), ("text", line[text:].strip())))
