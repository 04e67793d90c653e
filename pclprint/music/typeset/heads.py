"""A bar's notes and rests turned into glyphs, moment by moment."""

from collections import defaultdict
from functools import lru_cache
from math import gcd

from pclprint.music import codes
from pclprint.music.ifile.records import Duration, Glyph, Pitch, SubObject
from pclprint.music.musedata.model import QUARTER, Value
from pclprint.music.typeset import font
from pclprint.music.typeset.chords import ChordSpec, HeadSpec, colour_of, head_code
from pclprint.music.typeset.columns import set_column
from pclprint.music.typeset.items import Context, Head, Note
from pclprint.music.typeset.notes import INVISIBLE, ONLY_DOT
from pclprint.music.typeset.rests import set_rest
from pclprint.music.typeset.settings import NO_OVERSTRIKE
from pclprint.music.typeset.suggestions import suggested_x, suggested_y, tenths

LONGEST_STEM = 127
"""As a suggestion, in tenths of a staff space."""

_BASE_40 = (3, 9, 15, 20, 26, 32, 38)
_LONGA = int(Value.LONGA)
_new = tuple.__new__


def set_notes(notes: list[Note], context: Context, *, one_line: bool, plain: bool) -> None:
    """In a `plain` bar no two chords share a column."""
    size, looks = context.size, context.looks.setdefault(one_line, {})
    columns: dict[tuple[int, int, int], list[Note]] = defaultdict(list)
    for note in notes:
        if plain and len(note.heads) == 1 and not note.tone.suggestions:
            head = note.heads[0]
            record = head.record
            look = (
                head.position, head.accidental and _shown_accidental(head), head.silent, note.value, note.dots,
                note.stem, note.beam is None, note.strokes, record.level, record.small, record.capital, record.slashed,
            )  # fmt: skip
            if (placed := looks.get(look)) is None:
                (placed,) = set_column((_chord_spec(note, context, one_line),), size, True)
                looks[look] = placed
            note.dx, note.y, note.subs, _, note.left, note.right, note.top, note.bottom = placed
        elif note.heads:
            columns[note.staff, note.onset, note.rank].append(note)
    for column in columns.values():
        specs = tuple([_chord_spec(note, context, one_line) for note in column])
        overstrike = not column[0].settings.flags & NO_OVERSTRIKE
        for note, placed in zip(column, set_column(specs, size, overstrike), strict=True):
            note.dx, note.y, note.subs, dxs, note.left, note.right, note.top, note.bottom = placed
            if len(dxs) > 1:
                for head, dx in zip(note.heads, dxs, strict=True):
                    head.dx = dx
            if note.suggested:
                _apply_suggested(note, size)
    for note in notes:
        if not note.heads:
            set_rest(note, notes, size)
        if note.suggested:
            note.dx = suggested_x(note.suggested, note.dx, size)
        note.code = 0 if note.tone.record.slashed else note.value if note.value < _LONGA else _LONGA


def _chord_spec(note: Note, context: Context, one_line: bool) -> ChordSpec:
    record = note.tone.record
    length = change = 0
    for head in note.heads:
        if head.tone.suggestions and not note.beam:
            suggested = context.suggestions.take(head.tone, "yY", 23)
            length = tenths(min(abs(suggested.get("Y", 0)), LONGEST_STEM), context.size) or length
            change = tenths(min(suggested.get("y", 0), LONGEST_STEM // 2), context.size) or change
    return ChordSpec(
        tuple([_head_spec(head, note, context) for head in note.heads]),
        note.value,
        note.dots,
        note.stem,
        note.small,
        note.beam is not None,
        note.side,
        note.strokes,
        record.slashed,
        note.flagless,
        record.capital,
        colour_of(record.level, whole=True) if record.level else None,
        length,
        change,
        one_line,
    )


def _shown_accidental(head: Head) -> tuple[int, ...]:
    """One that goes above the note is drawn with the marks."""
    return () if any(mark.sign == "^" for mark in head.record.marks) else head.accidental


def _head_spec(head: Head, note: Note, context: Context) -> HeadSpec:
    record, first = head.record, note.tone.record
    # A double stop may have one note held and one short.
    value = record.value if record.value and note.value == first.value != record.value else note.value
    code = head_code(value, note.small or record.small, record.capital, note.suggested.get("s", 0))
    accidental = head.accidental and _shown_accidental(head)
    colour = colour_of(record.level, whole=False) if record.level else None
    if not head.tone.suggestions:
        return _new(HeadSpec, (head.position, code, accidental, head.silent, colour, (0, 0), (0, 0)))
    take, size = context.suggestions.take, context.size
    dot, sign = take(head.tone, "xXyY", 18) if note.dots else {}, take(head.tone, "xXyY", 19) if accidental else {}
    usual_dot_x, usual_dot_y = font.ink(code, size).right + size // 3, -size // 2 * (head.position % 2 == 0)
    dot_shift = suggested_x(dot, usual_dot_x, size) - usual_dot_x, suggested_y(dot, usual_dot_y, size) - usual_dot_y
    usual_x = -size * 5 // 4
    sign_shift = suggested_x(sign, usual_x, size) - usual_x, suggested_y(sign, 0, size)
    return HeadSpec(head.position, code, accidental, head.silent, colour, sign_shift, dot_shift)


def _apply_suggested(note: Note, size: int) -> None:
    shift = suggested_y(note.suggested, note.y, size) - note.y
    note.y, note.top, note.bottom = note.y + shift, note.top + shift, note.bottom + shift
    hidden = note.suggested.get("p")
    if hidden in (INVISIBLE, ONLY_DOT):
        note.subs = (Glyph(0, -size // 2 * (note.y % size == 0), codes.DOT),) if hidden == ONLY_DOT else ()


def attributes(note: Note) -> tuple[SubObject, ...]:
    """The length and the pitches, which are not printed."""
    if not note.duration:
        return ()
    tied = [notation.tone for notation in note.notations if notation.mark.sign == "-"] if note.notations else ()
    if len(note.heads) == 1:
        head = note.heads[0]
        return _attributes(note.duration, ((head.record.track, head.degree, head.record.alter, head.tone in tied),), 0)
    pitches = tuple([(head.record.track, head.degree, head.record.alter, head.tone in tied) for head in note.heads])
    return _attributes(note.duration, pitches, note.tone.record.track)


@lru_cache(maxsize=4096)
def _attributes(ticks: int, pitches: tuple[tuple[int, int, int, bool], ...], track: int) -> tuple[SubObject, ...]:
    common, ties = gcd(ticks, 4 * QUARTER), {tied for *_, tied in pitches}
    duration = Duration(ticks // common, 4 * QUARTER // common, 2 if len(ties) > 1 else int(True in ties))
    found = [
        Pitch(own or 1, 40 * (degree // 7) + _BASE_40[degree % 7] + alter, int(tied))
        for own, degree, alter, tied in pitches
    ]
    return duration, *(found or [Pitch(track or 1, 0, 0)])
