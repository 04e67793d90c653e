"""Slurs: which notes they join and on which side. The layout finds their ends and their arch."""

from collections.abc import Iterable
from dataclasses import dataclass, field

from pclprint.music import codes
from pclprint.music.ifile.records import Slur
from pclprint.music.typeset.font import dots
from pclprint.music.typeset.items import ABOVE, BELOW, Context, Item, Measure, Note
from pclprint.music.typeset.settings import EDITORIAL_SLURS
from pclprint.music.typeset.suggestions import NONE, Suggested, tenths

OPENINGS, CLOSINGS = "([{z", ")]}x"
LOOSE_SLUR_LENGTH = 3.0

_SIGNS = OPENINGS + CLOSINGS


@dataclass(slots=True, eq=False, repr=False)
class _Open:
    number: int
    item: Item
    measure: Measure
    voice: int = 0
    track: int = 0
    suggested: Suggested = field(default_factory=dict)
    dotted: bool = False
    in_chord: int = 0
    """The side that it takes as one of two on a chord."""
    stems: set[int] = field(default_factory=set)
    """Of the notes that it has passed."""


class Slurs:
    def __init__(self, context: Context) -> None:
        self._context = context
        self.open: list[_Open] = []

    def follow(self, note: Note, measure: Measure) -> None:
        """Each note, in the order of time."""
        for slur in self.open:
            if note.heads and note.kind != "G" and slur.voice == note.voice and slur.item.staff == note.staff:
                slur.stems.add(note.stem)
        for notation in note.notations:
            if notation.mark.sign in _SIGNS:
                self._open_and_close(note, measure)
                break

    def _open_and_close(self, note: Note, measure: Measure) -> None:
        context, late = self._context, []
        for notation in note.notations:
            if notation.mark.sign in CLOSINGS:
                number, track = CLOSINGS.index(notation.mark.sign), notation.tone.record.track
                ending = number, note, notation.voice, track, context.suggested(notation, "xyhou")
                if not self._close(*ending):
                    late.append(ending)
        starts = [notation for notation in note.notations if notation.mark.sign in OPENINGS]
        if len(starts) > 1:
            starts.sort(key=lambda notation: (-(notation.tone.record.degree or 0), notation.voice))
        for notation in starts:
            number = OPENINGS.index(notation.mark.sign)
            dotted = notation.mark.editorial or (number > 1 and bool(note.settings.flags & EDITORIAL_SLURS))
            suggested = context.suggested(notation, "xXyYhouab*")
            slur = _Open(number, note, measure, notation.voice, notation.tone.record.track, suggested, dotted)
            if len(starts) > 1 and len({start.tone for start in starts}) > 1:
                slur.in_chord = ABOVE if notation is starts[0] else BELOW
            slur.stems = {note.stem} if note.heads and note.kind != "G" else set()
            self.open.append(slur)
        for ending in late:
            if not self._close(*ending):
                context.complain("a slur ends here that never started; it is left out", note.line)

    def at_bar_line(self, flags: Iterable[str], item: Item, measure: Measure) -> None:
        for flag in sorted(flags, key=lambda flag: (flag in OPENINGS, flag)):
            if flag in tuple(CLOSINGS):
                if not self._close(CLOSINGS.index(flag), item, 0, 0, NONE):
                    self._context.complain("a slur ends here that never started; it is left out", item.line)
            elif flag in tuple(OPENINGS):
                self.open.append(_Open(OPENINGS.index(flag), item, measure))

    def held(self) -> list[Item]:
        return [slur.item for slur in self.open]

    def finish(self) -> None:
        for slur in self.open:
            self._context.complain("a slur starts here that never ends; it is left out", slur.item.line)

    def _close(self, number: int, item: Item, voice: int, track: int, suggested: Suggested) -> bool:
        """Voices may use the same number at once, and a slur may pass from one voice to another."""
        candidates = [slur for slur in reversed(self.open) if slur.number == number]
        if not candidates:
            return False
        slur = candidates[0]
        if len(candidates) > 1:
            slur = min(candidates, key=lambda slur: (slur.track != track, slur.voice != voice))
        self.open.remove(slur)
        size, first = self._context.size, slur.suggested
        side = _side(slur, item, {**suggested, **first})
        if item is slur.item:  # the notes under it became one with strokes
            item = slur.measure.mark(item.onset, item.line, item.staff, item.y, item.dx + dots(LOOSE_SLUR_LENGTH, size))
            item.phase, item.rank = slur.item.phase, slur.item.rank
        situation = (
            codes.SLUR_UNDER * (side == BELOW) + codes.SLUR_DOTTED * slur.dotted + codes.SLUR_HIDDEN * ("*" in first)
        )
        dx1, dy1, shift_x, shift_y = (tenths(first.get(code, 0), size) for code in "xyXY") if first else (0, 0, 0, 0)
        dx2, dy2 = (tenths(suggested.get(code, 0), size) for code in "xy") if suggested else (0, 0)
        curvature = max(-9, min(suggested.get("h", first.get("h", 0)), 9))
        self._context.hang(Slur(0, situation, dx1, dy1, dx2, dy2, curvature, 0, shift_x, shift_y), slur.item, item)
        return True


def _side(slur: _Open, last: Item, suggested: Suggested) -> int:
    if suggested and suggested.keys() & {"o", "u", "a", "b"}:
        return ABOVE if suggested.keys() & {"o", "a"} else BELOW
    if slur.item.staff != last.staff:
        return ABOVE
    ends = [item for item in (slur.item, last) if isinstance(item, Note)]
    if side := slur.in_chord or next((note.side for note in ends if note.side), 0):
        return side
    if slur.item.kind == "G" and ends[0].stem:
        return -ends[0].stem
    return BELOW if slur.stems | {note.stem for note in ends if note.heads} == {ABOVE} else ABOVE
