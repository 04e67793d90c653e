"""Ties, between notes and to nowhere."""

from pclprint.music.codes import FROM_NOTE
from pclprint.music.ifile.records import LOWER_STAFF, Glyph, Slur, Tie
from pclprint.music.typeset.font import dots, height
from pclprint.music.typeset.items import ABOVE, BELOW, Context, Head, Item, Note
from pclprint.music.typeset.pitches import OpenTie
from pclprint.music.typeset.slurs import UNDER
from pclprint.music.typeset.suggestions import NONE, Wishes, tenths

OVER, ON_LINE, PAST_STEM, TIPS_UP = 1, 4, 2, 8
"""The parts of a tie's situation."""

DOT_ROOM = 0.8
"""A tie inside a chord starts after the dots."""
LOOSE_TIE_LENGTH = 3.2
BACK_TIE_OVER, BACK_TIE_UNDER = 2036, 2164
BACK_TIE_LENGTH = 2.0


def _wishes(head: Head, context: Context) -> Wishes:
    if not head.tone.suggestions:
        return NONE
    mark = next(mark for mark in head.record.marks if mark.sign == "-")
    return context.suggestions.take(head.tone, "ouabxXyYL", mark.first_column)


def _side(head: Head, later: Note | None, wishes: Wishes) -> int:
    note = head.note
    if wishes.keys() & {"o", "u", "a", "b"}:
        return ABOVE if wishes.keys() & {"o", "a"} else BELOW
    if side := note.side or (later.side if later else 0):
        return side
    if len(note.heads) > 1 and (outward := 2 * note.heads.index(head) + 1 - len(note.heads)):
        return ABOVE if outward < 0 else BELOW
    return ABOVE if later and later.stem != note.stem else -note.stem


def _hang(first: Head, end: Item, end_dx: int, later: Note | None, context: Context) -> None:
    size, note, wishes = context.size, first.note, _wishes(first, context)
    side, y = _side(first, later, wishes), height(first.position, size)
    past_stem = note.stem == ABOVE if side == ABOVE else later is not None and later.stem == BELOW
    situation = OVER + ON_LINE * (first.position % 2 == 0) + PAST_STEM * past_stem + TIPS_UP * (side == BELOW)
    dx = tenths(wishes.get("x", wishes.get("X", 0)), size)
    if note.dots and not dx and first is not note.heads[0 if side == ABOVE else -1]:
        dx = dots(note.dots * DOT_ROOM, size)
    dy = FROM_NOTE + tenths(wishes["Y"], size) if "Y" in wishes else tenths(wishes.get("y", 0), size)
    level = y + LOWER_STAFF * note.staff
    tie = Tie(0, level, first.dx, end_dx, dx, dy, tenths(wishes.get("L", 0), size), situation)
    context.hang(tie, note, end)


def end_ties(note: Note, context: Context) -> None:
    for head in note.heads:
        first = head.tied_from
        if first is None or first.note is note:
            continue
        if (first.position, first.note.staff) == (head.position, note.staff):
            _hang(first, note, head.dx, note, context)
        else:  # after a change of clef, staff or spelling the two are not level, and only a slur can slant
            side = _side(first, note, _wishes(first, context))
            context.hang(Slur(0, UNDER * (side == BELOW), 0, 0, 0, 0), first.note, note)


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
            side, code = (ABOVE, BACK_TIE_OVER) if notation.mark.sign == "J" else (BELOW, BACK_TIE_UNDER)
            dx = head.dx - dots(BACK_TIE_LENGTH, size)
            note.subs += (Glyph(dx, height(head.position, size) + side * size - note.y, code),)
            note.left = min(note.left, dx)
