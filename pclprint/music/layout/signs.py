"""Clefs, keys, metres and repeat signs: lined up across parts, repeated on each system, and announced before it."""

from functools import lru_cache

from pclprint.music import codes
from pclprint.music.ifile import records as r
from pclprint.music.layout.model import SIGNS, SOLID, Bar, Item, Measure, bar_line, bar_type
from pclprint.music.typeset.signs import clef_glyphs, key_glyphs

GAP_BEFORE = {"C": 0.6, "K": 0.8, "T": 0.9, "B": 1.0}
GAP_AFTER = 0.6
"""Added to the gap that follows a bar line."""

BAR_STROKES = frozenset(range(codes.LIGHT_BAR, codes.DOTTED_BAR + 1))
BAR_EXTENTS = {
    codes.BAR_HEAVY: (-0.45, 0.15),
    codes.BAR_LIGHT_LIGHT: (-0.6, 0.15),
    codes.BAR_LIGHT_HEAVY: (-0.95, 0.15),
    codes.BAR_HEAVY_LIGHT: (0, 1.0),
    codes.BAR_HEAVY_HEAVY: (-0.85, 0.5),
    codes.BAR_FORWARD_REPEAT: (0, 1.8),
}
"""Left and right of its x, for each type that is more than a thin line."""
BACKWARD_DOTS_OFFSET = -1.65


def barline_extent(item: Item, notesize: int) -> tuple[int, int]:
    """The room that a bar line takes on the staff, which a fermata over it does not add to."""
    return _barline_extent(bar_type(item), item.subs, notesize)


@lru_cache(maxsize=256)
def _barline_extent(kind: int, subs: tuple[r.SubObject, ...], notesize: int) -> tuple[int, int]:
    left, right = BAR_EXTENTS.get(kind, (0, 0.15))
    dots = [sub.dx for sub in subs if type(sub) is r.Glyph and sub.code == codes.DOT]
    return min([round(left * notesize), *dots]), max([round(right * notesize), *[x + notesize // 2 for x in dots]])


def _extent(item: Item, notesize: int) -> tuple[int, int]:
    return barline_extent(item, notesize) if item.kind == "B" else (item.outline.left, item.outline.right)


def arrange(groups: list[list[Item]], notesize: int, order: str = SIGNS) -> int:
    """Set the dx of each part's signs so that those of a kind line up, and return their width."""
    if not any(groups):
        return 0
    x = 0
    for kind in order:
        rows: list[list[Item]] = []
        for group in groups:
            taken = [0, 0]  # a second sign of a kind on one staff follows the first
            for item in group:
                if item.kind == kind:
                    item.dx = x
                    if item.outline.boxes or kind == "B":
                        rows += [[] for _ in range(taken[item.staff] + 1 - len(rows))]
                        rows[taken[item.staff]].append(item)
                        taken[item.staff] += 1
        for row in rows:
            extents = [_extent(item, notesize) for item in row]
            x += round(GAP_BEFORE[kind] * notesize) - min([left for left, _ in extents])
            for item in row:
                item.dx = x
            x += max([right for _, right in extents])
    return x and x + round(GAP_AFTER * notesize)


def arrange_within_bar(bar: Bar, notesize: int) -> None:
    """Line up the bar lines, keys and metres in mid-bar. A clef alone stays close to its own note."""
    nodes = {node for it in bar.measures for node, cell in it.cells.items() for item in cell if item.kind in "KTB"}
    for node in nodes:
        cells = [measure.cells.get(node, []) for measure in bar.measures]
        others = [item for cell in cells for item in cell if item.kind in SOLID and item.kind not in SIGNS]
        start = min([item.dx + item.outline.left for item in others], default=0) - notesize // 3
        start -= arrange(cells, notesize, "CBKT")
        for cell in cells:
            for item in cell:
                item.dx += start * (item.kind in SIGNS)


class Signatures:
    """The clefs and keys in force in one part."""

    def __init__(self, staves: int, notesize: int) -> None:
        self._notesize = notesize
        self._clefs: list[r.Object | None] = [None] * staves
        self._keys: list[r.Object | None] = [None] * staves
        self._current: tuple[r.Object, ...] | None = ()

    def follow(self, items: list[Item]) -> None:
        for item in items:
            if item.kind == "C":
                self._clefs[item.staff] = self._full_size(item)
                if key := self._keys[item.staff]:
                    self._keys[item.staff] = self._redrawn(key, item.staff)
                self._current = None
            elif item.kind == "K":
                key = item.record._replace(spans=()) if item.outline.boxes else None
                cancels = key and codes.NATURAL in (key.glyph, *[sub.code for sub in key.subs if type(sub) is r.Glyph])
                self._keys[item.staff] = self._redrawn(key, item.staff) if key and cancels else key
                self._current = None

    def current(self) -> tuple[r.Object, ...]:
        """What a system that starts here begins with."""
        if self._current is None:
            self._current = tuple(sign for sign in (*self._clefs, *self._keys) if sign)
        return self._current

    def _full_size(self, clef: Item) -> r.Object:
        record = clef.record._replace(spans=())
        glyphs = (record.glyph, *[sub.code for sub in record.subs if type(sub) is r.Glyph])
        if _is_clef(record.code) and any(codes.TREBLE_TOP <= code - codes.CUE <= codes.BASS_CLEF for code in glyphs):
            y, subs = clef_glyphs(record.code, self._notesize)
            return record._replace(y=y + clef.staff * r.LOWER_STAFF, glyph=0, subs=tuple(subs))
        return record

    def _redrawn(self, key: r.Object, staff: int) -> r.Object:
        clef = self._clefs[staff]
        if not (clef and _is_clef(clef.code) and abs(key.code) <= 7):
            return key
        subs = tuple(key_glyphs(key.code, clef.code, self._notesize))
        return key._replace(y=staff * r.LOWER_STAFF, glyph=0, subs=subs)


def _is_clef(code: int) -> bool:
    return 0 < code < 90 and 1 <= code % 10 <= 5


def system_start(signs: tuple[r.Object, ...], before: Measure | None, measure: Measure, notesize: int) -> list[Item]:
    """New items for all that stands before a system's first note, but for the measure's own metre and repeat sign."""
    items = [Item(sign._replace(node=codes.OUTSIDE_TIME, distance=0), notesize) for sign in signs]
    repeats = before and (before.reopens or opens_repeat(before.barline))
    if repeats and not any(item.kind == "B" for item in measure.opening):
        items.append(bar_line(codes.BAR_FORWARD_REPEAT, notesize))
    return items


def cautionary(measure: Measure, notesize: int) -> list[Item]:
    """The measure's changes of clef, key and metre, for the end of the system before."""
    return [Item(item.record._replace(spans=()), notesize) for item in measure.opening if item.kind in "CKT"]


def opens_repeat(barline: Item) -> bool:
    return bar_type(barline) == codes.BAR_FORWARD_REPEAT or any(
        type(sub) is r.Glyph and sub.code == codes.DOT and sub.dx > 0 for sub in barline.subs
    )


def closes_repeat(barline: Item) -> bool:
    return any(type(sub) is r.Glyph and sub.code == codes.DOT and sub.dx < 0 for sub in barline.subs)


def without_forward_repeat(barline: Item, notesize: int) -> r.Object:
    """What is left at the end of a system of a bar line that opens a repeat."""
    subs: list[r.SubObject] = []
    kind = codes.BAR_LIGHT
    for sub in barline.subs:
        if type(sub) is not r.Glyph or not (sub.code == codes.DOT or sub.code in BAR_STROKES):
            subs.append(sub)
        elif sub.code == codes.DOT and sub.dx < 0:
            subs.append(sub._replace(dx=round(BACKWARD_DOTS_OFFSET * notesize)))
            kind = codes.BAR_LIGHT_HEAVY
    return barline.record._replace(y=kind, glyph=0, subs=tuple(subs))
