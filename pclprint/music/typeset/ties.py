"""Ties, between notes and to nowhere."""

from pclprint.music import codes
from pclprint.music.codes import FROM_NOTE
from pclprint.music.ifile.records import LOWER_STAFF, Glyph, Slur, Tie
from pclprint.music.typeset.font import dots, height
from pclprint.music.typeset.items import ABOVE, BELOW, Context, Head, Item, Note
from pclprint.music.typeset.pitches import OpenTie
from pclprint.music.typeset.suggestions import NONE, Suggested, tenths

DOT_ROOM = 0.8
"""A tie inside a chord starts after the dots."""
LOOSE_TIE_LENGTH = 3.2
BACK_TIE_OVER, BACK_TIE_UNDER = codes.SINGLE_TIES_OVER[4], codes.SINGLE_TIES_UNDER[4]
BACK_TIE_LENGTH = 2.0


def _suggested(head: Head, context: Context) -> Suggested:
    if not head.tone.suggestions:
        return NONE
    mark = next(mark for mark in head.record.marks if mark.sign == "-")
    return context.suggestions.take(head.tone, "ouabxXyYL", mark.first_column, mark.last_column)


def _side(head: Head, later: Note | None, suggested: Suggested) -> int:
    note = head.note
    if suggested.keys() & {"o", "u", "a", "b"}:
        return ABOVE if suggested.keys() & {"o", "a"} else BELOW
    if side := note.side or (later.side if later else 0):
        return side
    if len(note.heads) > 1 and (outward := 2 * note.heads.index(head) + 1 - len(note.heads)):
        return ABOVE if outward < 0 else BELOW
    return ABOVE if later and later.stem != note.stem else -note.stem


def _hang(first: Head, end: Item, end_dx: int, later: Note | None, context: Context) -> None:
    size, note, suggested = context.size, first.note, _suggested(first, context)
    side, y = _side(first, later, suggested), height(first.position, size)
    past_stem = note.stem == ABOVE if side == ABOVE else later is not None and later.stem == BELOW
    situation = codes.TIE_BASE + codes.TIE_ON_LINE * (first.position % 2 == 0)
    situation += codes.TIE_BESIDE_STEM * past_stem + codes.TIE_UNDER * (side == BELOW)
    dx = tenths(suggested.get("x", suggested.get("X", 0)), size)
    if note.dots and not dx and first is not note.heads[0 if side == ABOVE else -1]:
        dx = dots(note.dots * DOT_ROOM, size)
    dy = FROM_NOTE + tenths(suggested["Y"], size) if "Y" in suggested else tenths(suggested.get("y", 0), size)
    level = y + LOWER_STAFF * note.staff
    tie = Tie(0, level, first.dx, end_dx, dx, dy, tenths(suggested.get("L", 0), size), situation)
    context.hang(tie, note, end)


def end_tie(first: Head, head: Head, context: Context) -> None:
    note = head.note
    if first.note is note:
        return
    if (first.position, first.note.staff) == (head.position, note.staff):
        _hang(first, note, head.dx, note, context)
    else:  # after a change of clef, staff or spelling the two are not level, and only a slur can slant
        side = _side(first, note, _suggested(first, context))
        context.hang(Slur(0, codes.SLUR_UNDER * (side == BELOW), 0, 0, 0, 0), first.note, note)


def let_ring(tie: OpenTie, context: Context) -> None:
    """A tie that no note answers is short, and ends in the air."""
    note = tie.head.note
    end = tie.measure.mark(note.onset, note.line, note.staff, dx=note.dx + dots(LOOSE_TIE_LENGTH, context.size))
    end.phase, end.rank, end.right = note.phase, note.rank, 1
    _hang(tie.head, end, 0, None, context)


def add_back_ties(note: Note, context: Context) -> None:
    """They come from before a repeat's first ending."""
    size = context.size
    for notation in note.notations:
        head = next((head for head in note.heads if head.tone is notation.tone), None)
        if notation.mark.sign in "JK" and head:
            context.drawn(notation.tone, notation.mark)
            side, code = (ABOVE, BACK_TIE_OVER) if notation.mark.sign == "J" else (BELOW, BACK_TIE_UNDER)
            dx = head.dx - dots(BACK_TIE_LENGTH, size)
            note.subs += (Glyph(dx, height(head.position, size) + side * size - note.y, code),)
            note.left = min(note.left, dx)
