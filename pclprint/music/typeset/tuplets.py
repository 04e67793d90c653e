"""Tuplet numbers and brackets."""

from pclprint.music import codes
from pclprint.music.codes import BEAM_SIDE, BRACKET, CURVED, INSIDE, NUMBER, ON_BEAM, RATIO, TIPS_UP, UNBROKEN
from pclprint.music.ifile.records import Tuplet
from pclprint.music.typeset import font
from pclprint.music.typeset.font import dots
from pclprint.music.typeset.items import ABOVE, BELOW, Context, Item, Notation, Note
from pclprint.music.typeset.settings import TUPLETS_ABOVE, TUPLETS_AT_HEADS, TUPLETS_AT_STEMS, TUPLETS_BELOW
from pclprint.music.typeset.suggestions import Suggested, tenths

NUMBER_CLEARANCE = 0.5

_BRACKETS = {"[": BRACKET | UNBROKEN, "(": BRACKET | UNBROKEN | CURVED, ":": BRACKET, ";": BRACKET | CURVED}


class Tuplets:
    def __init__(self, context: Context) -> None:
        self._context = context
        self._open: dict[tuple[int, bool], tuple[Note, Notation, Suggested]] = {}

    def follow(self, note: Note) -> None:
        """Each note that has notations, in the order of time. A chord has one tuplet, however many players."""
        context, key = self._context, (note.voice, note.kind == "G")
        ends = [notation for notation in note.notations if notation.mark.sign == "!"]
        shifts = {code: number for end in ends for code, number in context.suggested(end, "xy").items()}
        if ends and key in self._open:
            self._close(*self._open.pop(key), note, shifts)
            ends = []
        for notation in note.notations:
            if notation.mark.sign == "*":
                earlier = self._open.get(key)
                if earlier and earlier[0] is not note:
                    context.complain("a tuplet starts here that never ends; it has no number", earlier[0].line)
                self._open[key] = note, notation, context.suggested(notation, "[(:;iab")
        if ends and key in self._open:
            self._close(*self._open.pop(key), note, shifts)
        elif ends:
            context.complain("a tuplet ends here that never started; it has no number", note.line)

    def held(self) -> list[Item]:
        return [note for note, _, _ in self._open.values()]

    def finish(self) -> None:
        for note, _, _ in self._open.values():
            self._context.complain("a tuplet starts here that never ends; it has no number", note.line)

    def _close(self, first: Note, start: Notation, suggested: Suggested, last: Note, shifts: Suggested) -> None:
        size = self._context.size
        count, instead = max(start.tone.record.tuplet, first.tone.record.tuplet, last.tone.record.tuplet)
        count = count or 3
        side = self._side(first, last, suggested)
        dx, dy = (tenths(shifts.get(code, 0), size) for code in "xy")
        if first is last:
            digits = font.numeral(count, codes.TUPLET_ZERO, size)
            box, gap = font.extent(digits, size), dots(NUMBER_CLEARANCE, size)
            y = min(first.top, 0) - gap if side == ABOVE else max(first.bottom, 4 * size) + gap - box.top
            first.subs += font.centred(digits, dots(0.7, size) + dx, y + dy - first.y, size)
            return
        situation = NUMBER | TIPS_UP * (side == BELOW) | INSIDE * ("i" in suggested)
        situation |= next((bits for code, bits in _BRACKETS.items() if code in suggested), 0)
        beam = first.beam if first.beam is last.beam else None
        if beam:
            situation |= ON_BEAM | BEAM_SIDE * (side == first.stem)
        tuplet = Tuplet(0, situation, count + RATIO * instead, dx, dy, dx, dy, beam.number if beam else 0)
        self._context.hang(tuplet, first, last)

    def _side(self, first: Note, last: Note, suggested: Suggested) -> int:
        stems = {note.stem for note in (first, last) if note.heads}
        stem = stems.pop() if len(stems) == 1 else ABOVE
        if "a" in suggested or "b" in suggested:
            return ABOVE if "a" in suggested else BELOW
        sides = {TUPLETS_AT_HEADS: -stem, TUPLETS_AT_STEMS: stem, TUPLETS_ABOVE: ABOVE, TUPLETS_BELOW: BELOW}
        return sides.get(first.settings.tuplets) or first.side or (ABOVE if self._context.sung else stem)
