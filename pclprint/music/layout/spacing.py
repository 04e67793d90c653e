"""The gaps of a bar: ideal ones from durations, and least ones from what must not touch."""

from collections import Counter
from collections.abc import Hashable
from itertools import pairwise
from math import inf

from pclprint.music.codes import END_OF_EXTENDER, HYPHENS, QUARTER_DISTANCE
from pclprint.music.ifile.records import Syllable, Tie
from pclprint.music.layout import springs
from pclprint.music.layout.model import SOLID, TIMED, Bar, Item, Measure, Part
from pclprint.music.layout.outline import Role
from pclprint.music.layout.signs import arrange, arrange_within_bar, barline_extent
from pclprint.music.layout.underlay import EXTENDER_END, syllable_width, verse_of

SIXTEENTH = QUARTER_DISTANCE // 4
SIXTEENTH_SPACE = 2.35
"""After a sixteenth, in a piece that moves in sixteenths."""
GROWTH = 0.46
"""A note twice as long gets 2 to this power times the space."""
QUICK_NOTE_GROWTH = 0.27
"""Likewise among notes that are quicker than usual, which have little to give up."""
SLOW_PIECE_GROWTH = 0.08
"""Likewise for the shortest notes of a piece that moves in notes twice as long."""
RARE = 0.06
"""Up to this share of a piece's notes may be quicker than those that it moves in."""

BETWEEN_NOTES = 0.4
NARROWEST_GAP = 0.25
"""Between columns whose notes are on different staves."""
AFTER_BAR_LINE = 1.2
BAR_LINE_TO_ACCIDENTAL = 0.6
BEFORE_BAR_LINE = 0.8
TIE_ROOM = 1.1
BETWEEN_WORDS = 0.7
HYPHEN_ROOM = 1.15
AFTER_EXTENDER = 1.5
"""With room for the punctuation that may close it."""
BETWEEN_FIGURES = 0.5
BETWEEN_DYNAMICS = 0.3
AROUND_WHOLE_REST = 2.0
MULTIREST_WIDTH = 14


def common_shortest(durations: Counter[float]) -> float:
    """The duration that the piece mostly moves in. A few quick notes should not spread out all the rest."""
    ordered = sorted(durations.elements())
    return max(SIXTEENTH / 2, min(ordered[int(RARE * len(ordered))], 2 * QUARTER_DISTANCE))


def shortest_across(bar: Bar) -> list[float]:
    """For the gap after each node, the shortest duration that sounds across it."""
    if bar.durations:
        return bar.durations
    times = bar.times
    durations = [times[-1] - times[0]] * len(bar.nodes)
    columns = {node: column for column, node in enumerate(bar.nodes)}
    rhythms = {
        tuple([node for node, cell in measure.cells.items() if cell[-1].kind in TIMED or _sounds(cell)])
        for measure in bar.measures
    }
    for rhythm in rhythms:
        for start, end in pairwise([*[columns[node] for node in rhythm], len(durations)]):
            duration = times[end] - times[start]
            for column in range(start, end):
                if duration < durations[column]:
                    durations[column] = duration
    bar.durations = [duration if duration > 1 else 1 for duration in durations]
    return bar.durations


def _sounds(cell: list[Item]) -> bool:
    return any(item.kind in TIMED for item in cell)


def space_bar(bar: Bar, parts: list[Part], notesize: int, shortest: float) -> None:
    settings = [measure.settings for measure in bar.measures]
    if asked := max([it.shortest for it in settings]):
        shortest = max(SIXTEENTH / 4, 4 * QUARTER_DISTANCE / asked)
    per_cent = max([it.spacing for it in settings if it.spacing != 100], default=100)
    unit = SIXTEENTH_SPACE * notesize * (shortest / SIXTEENTH) ** SLOW_PIECE_GROWTH * per_cent / 100
    bar.ideal = [0.0]
    for (start, end), duration in zip(pairwise(bar.times), shortest_across(bar), strict=True):
        room = unit * (duration / shortest) ** (GROWTH if duration > shortest else QUICK_NOTE_GROWTH)
        bar.ideal.append(room * max(end - start, 0) / duration)
    if bar.measures[0].count > 1:
        bar.ideal[-1] = MULTIREST_WIDTH * notesize
    bar.opening_width = arrange([measure.opening for measure in bar.measures], notesize)
    bar.barline_width = max([barline_extent(measure.barline, notesize)[1] for measure in bar.measures])
    arrange_within_bar(bar, notesize)
    rods = _Rods(bar, notesize)
    for part, measure in zip(parts, bar.measures, strict=True):
        rods.add_measure(measure, part.notesize)
    bar.least = rods.least()
    if any(measure.rigid for measure in bar.measures):
        bar.least = list(map(max, bar.least, bar.ideal))
        bar.ideal = [gap / 100 for gap in bar.ideal]  # it still stretches if nothing else on its line can


class _Rods:
    """Least distances between columns. Column -1 is the end of the opening signs."""

    def __init__(self, bar: Bar, notesize: int) -> None:
        self._ideal = bar.ideal
        self._narrowest = NARROWEST_GAP * notesize
        self._columns = {node: column for column, node in enumerate(bar.nodes)}
        self._lengths = {(-1, 0): AFTER_BAR_LINE * notesize}
        self._lanes: dict[Hashable, tuple[int, float]] = {}
        """For each row of things that follow one another, the column and the right edge of the latest."""

    def add_measure(self, measure: Measure, notesize: int) -> None:
        end = len(self._columns)
        self._lanes = dict.fromkeys((0, 1), (-1, BAR_LINE_TO_ACCIDENTAL * notesize))
        lanes, lengths, between = self._lanes, self._lengths, BETWEEN_NOTES * notesize
        for node, cell in measure.cells.items():
            item, column = cell[0], self._columns[node]
            shape = item.outline
            if len(cell) > 1 or item.kind not in TIMED or not shape.is_plain or (item.spanners and _starts_tie(item)):
                self._add_cell(cell, column, notesize)
                continue
            # The same as `_add_cell`, for the lone note that most cells are.
            before, right = lanes[item.staff]
            if (length := right - (item.dx + shape.left)) > lengths.get((before, column), 0):
                lengths[before, column] = length
            lanes[item.staff] = column, item.dx + (shape.right + between)
        if measure.closing:
            self._add_cell(measure.closing, end, notesize)
        left = barline_extent(measure.barline, notesize)[0]
        for lane, (column, right) in self._lanes.items():
            margin = (BEFORE_BAR_LINE - BETWEEN_NOTES) * notesize if lane in (0, 1) else 0
            self._rod(column, end, right + margin - left)
        for item in measure.centred:
            width = item.outline.right - item.outline.left + 2 * AROUND_WHOLE_REST * notesize
            self._rod(-1, end, (width if measure.count == 1 else MULTIREST_WIDTH * notesize * 0.7) - left)

    def _add_cell(self, cell: list[Item], column: int, notesize: int) -> None:
        claims: list[tuple[Hashable, float, float]] = []
        for item in cell:
            shape, dx = item.outline, item.dx
            if item.kind in SOLID:
                if shape.boxes:
                    right = shape.right + BETWEEN_NOTES * notesize
                    if _starts_tie(item):
                        right = max(right, shape.heads[2] + TIE_ROOM * notesize)
                    claims.append((item.staff, dx + shape.left, dx + right))
                for mark in shape.marks:
                    if mark.role is Role.DIRECTION:
                        claims.append(_dynamic(item, mark.box[0], mark.box[2], mark.box[1], notesize))
            elif item.kind == "F":
                claims.append(("figures", dx + shape.left, dx + shape.right + BETWEEN_FIGURES * notesize))
            elif shape.dynamic and item.kind == "S":
                claims.append(_dynamic(item, shape.left, shape.right, shape.top, notesize))
            for syllable in shape.syllables:
                claims += self._syllable(syllable, item, notesize)
        lanes = self._lanes
        for lane, left, _ in claims:
            if lane in lanes:
                before, right = lanes[lane]
                self._rod(before, column, right - left)
        for lane, _, right in claims:
            if lane not in lanes or lanes[lane] < (column, right):
                lanes[lane] = column, right

    def _syllable(self, syllable: Syllable, item: Item, notesize: int) -> list[tuple[Hashable, float, float]]:
        lane, extender = ("verse", verse_of(syllable)), ("extender", verse_of(syllable))
        width = syllable_width(syllable, notesize)
        if syllable.text == END_OF_EXTENDER:  # it may start under the syllable, so it claims only what follows
            return [(extender, inf, item.dx + (EXTENDER_END + AFTER_EXTENDER) * notesize)]
        if not width:
            return []
        self._lanes.setdefault(lane, (-1, 0))
        left = item.dx + syllable.dx
        gap = (HYPHEN_ROOM if syllable.link == HYPHENS else BETWEEN_WORDS) * notesize
        return [(lane, left, left + width + gap), (extender, left, -inf)]

    def _rod(self, start: int, end: int, length: float) -> None:
        if start < end and length > self._lengths.get((start, end), 0):
            self._lengths[start, end] = length

    def least(self) -> list[float]:
        """A rod across several gaps is shared among them as stretching would share it."""
        least = [self._narrowest] * len(self._ideal)
        for (start, end), length in sorted(self._lengths.items(), key=lambda rod: rod[0][1] - rod[0][0]):
            if end == start + 1:  # as most are
                if length > least[end]:
                    least[end] = length
                continue
            gaps = slice(start + 1, end + 1)
            if sum(least[gaps]) < length:
                ideal = self._ideal[gaps]
                stretch = springs.stretch_for(ideal, least[gaps], length)
                least[gaps] = [max(low, stretch * gap) for gap, low in zip(ideal, least[gaps], strict=True)]
                least[end] += max(length - sum(least[gaps]), 0)
        return least


def _starts_tie(item: Item) -> bool:
    return item in [it.items[0] for it in item.spanners if type(it.span) is Tie]


def _dynamic(item: Item, left: int, right: int, top: int, notesize: int) -> tuple[Hashable, float, float]:
    lane = "dynamics", item.staff, item.y + top > 0
    return lane, item.dx + left, item.dx + right + BETWEEN_DYNAMICS * notesize
