"""Finished measures as the records of a linear i-file, with provisional x positions that leave room for all."""

from array import array
from collections.abc import MutableSequence
from functools import lru_cache
from itertools import groupby
from operator import attrgetter

from pclprint.music.codes import CENTRED, NODES, OUTSIDE_TIME, QUARTER_DISTANCE
from pclprint.music.ifile.records import LOWER_STAFF, LOWER_STAFF_FROM, Glyph, LinearRecord, Object, Words
from pclprint.music.musedata.model import QUARTER
from pclprint.music.typeset.font import dots
from pclprint.music.typeset.items import Context, Item, Measure, Note, Phase

GAP, SIGN_GAP, GRACE_GAP = 0.6, 0.8, 0.45
QUARTER_ROOM = 3.5
"""Half as long a note gets two thirds of the room."""

_ONSET = attrgetter("onset")
_OPENING, _BEFORE = Phase.OPENING, Phase.BEFORE
_HIGHEST = LOWER_STAFF_FROM - LOWER_STAFF
_new = tuple.__new__


def _order(item: Item) -> tuple[int, int, int]:
    return item.onset, item.phase, -item.rank


@lru_cache(maxsize=1024)
def _room(ticks: int, size: int) -> int:
    return dots(QUARTER_ROOM * (ticks / QUARTER) ** 0.585, size)


class Writer:
    def __init__(self, context: Context, *, compact: bool) -> None:
        self.lines: MutableSequence[int] = array("i") if compact else []
        """Of the source, for each record so far."""
        self._records: list[LinearRecord] = []
        self._size = context.size
        self._spans = context.spans
        self._gap = dots(GAP, context.size)
        self._x = self._edge = 0
        """Of the last column, and where its ink ends."""

    def written(self, measures: list[Measure]) -> list[LinearRecord]:
        """This uses them up."""
        self._records = []
        for measure in measures:
            self._write(measure)
            for item in measure.items:
                if type(item) is Note:  # its heads and its beam refer to it, which would keep it in memory
                    item.heads, item.beam = [], None
        return self._records

    def _write(self, measure: Measure) -> None:
        if measure.tags:
            self._records += measure.tags
            self.lines.extend([measure.bar.line] * len(measure.tags))
        length, before, size = measure.bar.length, 0, self._size
        measure.items.sort(key=_order)
        for onset, moment in groupby(measure.items, _ONSET):
            items = list(moment)
            distance = onset * QUARTER_DISTANCE // QUARTER - before * QUARTER_DISTANCE // QUARTER
            distance += distance == CENTRED or (onset > before and not distance)
            node = 1 + onset * NODES // length if onset < length else OUTSIDE_TIME
            x = self._column(items, _room(onset - before, size))
            for item in items:
                if item.centred:
                    self._add(item, x, node, CENTRED)
                elif item.phase == _OPENING:
                    self._add(item, x, OUTSIDE_TIME, 0)
                else:
                    self._add(item, x, node, distance)
                    distance = 0
            before = onset

    def _column(self, items: list[Item], room: int) -> int:
        """The x of a moment's notes. What comes before them is moved to their left."""
        left = right = 0
        for item in items:
            if item.phase > _BEFORE and item.kind not in "DS":
                if item.dx + item.left < left:
                    left = item.dx + item.left
                if item.dx + item.right > right:
                    right = item.dx + item.right
        if items[0].phase <= _BEFORE:
            left = self._line_up([item for item in items if item.phase <= _BEFORE], left)
        spaced, clear = self._x + room, self._edge + self._gap - left
        self._x = x = spaced if spaced > clear else clear
        self._edge = x + right
        return x

    def _line_up(self, items: list[Item], left: int) -> int:
        for _, rank in groupby(reversed(items), _order):
            members = list(rank)
            solid = [item for item in members if item.kind not in "DSM"] or members
            gap = dots(GRACE_GAP if solid[0].kind == "G" else SIGN_GAP, self._size)
            x = left - gap - max([item.dx + item.right for item in solid])
            left = x + min([item.dx + item.left for item in solid])
            for item in members:
                item.dx += x
        return left

    def _add(self, item: Item, x: int, node: int, distance: int) -> None:
        y, subs = item.y, item.subs
        if not _HIGHEST < y < LOWER_STAFF_FROM and item.kind != "B":
            # So far from its staff, a y would be taken for one on the other.
            subs = tuple(sub._replace(dy=sub.dy + y) if isinstance(sub, Glyph | Words) else sub for sub in subs)
            y, subs, item.glyph = 0, subs + (Glyph(0, y, item.glyph),) * bool(item.glyph), 0
        y += LOWER_STAFF * item.staff
        fields = item.kind, item.code, x + item.dx, y, item.glyph, node, distance, item.spans, subs
        self._records.append(_new(Object, fields))
        self.lines.append(item.line)
        for number in item.spans:
            span, waiting = self._spans.pop(number)
            if waiting > 1:
                self._spans[number] = span, waiting - 1
            else:
                self._records.append(span)
                self.lines.append(item.line)
