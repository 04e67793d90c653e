"""The clefs, key and metre of a part as they change."""

from pclprint.music.musedata.model import PERCUSSION, Attributes
from pclprint.music.typeset import font, signs
from pclprint.music.typeset.font import Glyphs
from pclprint.music.typeset.items import Context, Item, Measure, Phase
from pclprint.music.typeset.pitches import Pitches
from pclprint.music.typeset.settings import HIDE_KEY, LARGE_CLEFS, REPEAT_KEY, Settings

RANKS = {"T": 1, "K": 2, "C": 3}
"""Leftwards from the notes."""


def merged(changes: list[Attributes]) -> Attributes:
    """Several `$` records at one moment, as one."""
    whole = Attributes(line=changes[0].line, onset=changes[0].onset)
    for change in changes:
        whole.clefs |= change.clefs
        whole.metre = change.metre or whole.metre
        if change.key is not None:
            whole.key, whole.editorial_key = change.key, change.editorial_key
    return whole


class Staves:
    def __init__(self, context: Context, pitches: Pitches, lower_clef: int | None) -> None:
        """A lower staff that comes in later is there from the start, with the clef that it will have."""
        self._context = context
        self._pitches = pitches
        self._clefs = [signs.TREBLE, signs.BASS if lower_clef is None else lower_clef]
        self._lower_is_known = lower_clef is not None
        self._key = 0
        self._begun = False

    @property
    def one_line(self) -> bool:
        return self._clefs[0] == PERCUSSION

    def change(self, change: Attributes, settings: Settings, measure: Measure, before: Measure | None) -> list[Item]:
        """The signs that go into this measure. A new clef at its start goes to the end of the one `before`."""
        size, opening, self._begun = self._context.size, not self._begun, True
        staves = range(self._context.staves)
        items = []
        for staff in staves:
            clef = change.clefs.get(staff, self._clefs[staff])
            if opening and staff not in change.clefs and not (staff and self._lower_is_known):
                self._context.complain(
                    f"no clef is given, so the {('treble', 'bass')[staff]} clef is used", change.line
                )
            if opening or staff in change.clefs:
                self._clefs[staff], self._pitches.tops[staff] = clef, signs.top_degree(clef)
                small = not (opening or settings.flags & LARGE_CLEFS)
                item = self._item("C", clef, change, staff, *signs.clef_glyphs(clef, size, small))
                if small and before and not change.onset:
                    item.onset, item.phase, item.rank = before.bar.length, Phase.BEFORE, 0
                    before.items.append(item)
                else:
                    items.append(item)
        key = self._key if change.key is None else change.key + change.editorial_key
        if opening or key != self._key or (change.key is not None and settings.flags & REPEAT_KEY):
            shown, cancelled = (0, 0) if settings.flags & HIDE_KEY else (key, self._key)
            for staff in staves:
                glyphs = signs.key_glyphs(shown, self._clefs[staff], size, cancelled, abs(change.editorial_key))
                items.append(self._item("K", shown, change, staff, 0, glyphs))
            self._key = key
            self._pitches.set_key(key)
        if change.metre:
            code, glyphs = 100 * change.metre[0] + change.metre[1], signs.metre_glyphs(change.metre, size)
            items += [self._item("T", code, change, staff, 0, glyphs) for staff in staves]
        return items

    def _item(self, kind: str, code: int, change: Attributes, staff: int, y: int, glyphs: Glyphs) -> Item:
        phase = Phase.BEFORE if change.onset else Phase.OPENING
        item = Item(kind, change.onset, change.line, phase, code, staff, y, subs=glyphs, rank=RANKS[kind])
        item.right = font.extent(glyphs, self._context.size).right
        return item
