"""From bars to lines: what each would start with, where they break, and the x of every object."""

from collections.abc import Iterable
from itertools import chain, islice, pairwise
from typing import NamedTuple

from pclprint.errors import LimitError
from pclprint.music.ifile import records as r
from pclprint.music.layout import carried, signs, springs
from pclprint.music.layout.bars import split
from pclprint.music.layout.breaking import LOOSEST_LAST_LINE, Room
from pclprint.music.layout.labels import Label, Labels
from pclprint.music.layout.model import Bar, Item, Measure, Part
from pclprint.music.layout.rests import make_multirest
from pclprint.music.layout.spacing import space_bar

MULTIREST_MARGIN = 1.6
RAGGED_STRETCH = 1.15

Signs = tuple[tuple[r.Object, ...], ...]
"""The clefs and keys of each part."""


class Line(NamedTuple):
    bars: list[Bar]
    following: Bar | None
    labels: list[Label]
    indent: int
    width: int
    start: int
    """The x of the first column."""
    items: list[list[Item]]
    """Of each part, from the left."""


class LineMaker:
    def __init__(self, parts: list[Part], bars: Iterable[Bar], labels: Labels, width: int, shortest: float) -> None:
        self._waiting = pairwise(chain(bars, [None]))
        self.has_all = False
        self._parts = parts
        self._labels = labels
        self._width = width
        self._notesize = max([part.notesize for part in parts])
        self._shortest = shortest
        self._signatures = [signs.Signatures(part.staves, part.notesize) for part in parts]
        self._start_widths: dict[Signs, int] = {}
        self.bars: list[Bar] = []
        self._signs: list[Signs] = []
        self.room = Room([], [])
        self._emptied = 0

    def take(self, count: int | None) -> None:
        """Space so many more bars, or all."""
        for bar, following in islice(self._waiting, count):
            assert bar
            self._add(bar, following)
            self.has_all = not following

    def release(self, stop: int) -> None:
        """The bars before this one have been set. The last of them stays, since the next line looks back at it."""
        for bar in self.bars[self._emptied : stop - 1]:
            bar.clear()
        self._emptied = stop - 1

    def _add(self, bar: Bar, following: Bar | None) -> None:
        """Take the next bar; in several lengths, if no line could hold it."""
        size = self._notesize
        at_end = signs.arrange(self._cautionary(following), size)
        space_bar(bar, self._parts, size, self._shortest)
        at_end += bar.barline_width if at_end else 0
        for signature, measure in zip(self._signatures, bar.measures, strict=True):
            signature.follow(measure.opening)
        current = tuple([signature.current() for signature in self._signatures])
        first = not self.bars
        room = self._width - self._labels.indent(self._labels.at(bar, first), first) - self._start_width(bar, current)
        bar.lead_in = carried.lead_in(bar, self._parts) if self.bars else 0
        room -= bar.lead_in
        if sum(bar.least) > room - at_end:
            self._add_divided(bar, following, room - at_end)
            return
        self.bars.append(bar)
        self._signs.append(current)
        self.room.from_start.append(room)
        self.room.at_end.append(at_end)
        for signature, measure in zip(self._signatures, bar.measures, strict=True):
            for cell in measure.cells.values():
                signature.follow(cell)
            signature.follow(measure.closing)

    def _add_divided(self, bar: Bar, following: Bar | None, room: int) -> None:
        if len(bar.nodes) < 2 or room <= 0:
            part, measure = max(zip(self._parts, bar.measures, strict=True), key=lambda it: len(it[1].items()))
            fault = part.fault(measure.number, measure.items()[0].line, "one moment of this bar is wider than the page")
            raise LimitError(f"{fault.message}; use a smaller --notesize or larger paper", fault.source, fault.line)
        middle = len(bar.nodes) // 2
        column = min(range(1, len(bar.nodes)), key=lambda at: abs(at - middle) + middle / 2 * _cuts_beam(bar, at))
        head, tail = split(bar, column, self._parts)
        self._add(head, tail)
        self._add(tail, following)

    def _cautionary(self, bar: Bar | None) -> list[list[Item]]:
        measures = zip(self._parts, bar.measures, strict=True) if bar else ()
        return [signs.cautionary(it, part.notesize) if it.opening else [] for part, it in measures]

    def _start_items(self, bar: Bar, before: Bar | None, current: Signs) -> list[list[Item]]:
        """All of a line's first signs. The bar's own clefs and keys give way to them."""
        groups = []
        for index, (part, measure) in enumerate(zip(self._parts, bar.measures, strict=True)):
            fresh = signs.system_start(
                current[index], before.measures[index] if before else None, measure, part.notesize
            )
            groups.append(fresh + [item for item in measure.opening if item.kind not in "CK"])
        return groups

    def _start_width(self, bar: Bar, current: Signs) -> int:
        before = self.bars[-1] if self.bars else None
        if bar.opening_width or (before and any(signs.opens_repeat(it.barline) for it in before.measures)):
            return signs.arrange(self._start_items(bar, before, current), self._notesize)
        if current not in self._start_widths:
            self._start_widths[current] = signs.arrange(self._start_items(bar, before, current), self._notesize)
        return self._start_widths[current]

    def line(self, run: range, justify_last: bool) -> Line:
        """Call with each run of bars in turn."""
        size, bars = self._notesize, self.bars[run.start : run.stop]
        following = self.bars[run.stop] if run.stop < len(self.bars) else None
        labels = self._labels.at(bars[0], not run.start)
        indent = self._labels.indent(labels, not run.start)
        items = self._start_items(bars[0], self.bars[run.start - 1] if run.start else None, self._signs[run.start])
        left = signs.arrange(items, size)
        _place_opening(items, bars[0].measures, 0)
        ideal, least = [gap for bar in bars for gap in bar.ideal], [gap for bar in bars for gap in bar.least]
        fixed = left + sum([bar.opening_width for bar in bars[1:]]) + sum([bar.barline_width for bar in bars[:-1]])
        room = self._width - indent - fixed - self.room.at_end[run.stop - 1]
        least[0] += bars[0].lead_in
        if run.start:
            carried.restate_accidentals(bars[0], self._parts)
        stretch = springs.stretch_for(ideal, least, room)
        if not (following or justify_last) and room > LOOSEST_LAST_LINE * springs.extent(ideal, least, 1):
            stretch = RAGGED_STRETCH
        gaps = iter([low if low >= stretch * gap else stretch * gap for gap, low in zip(ideal, least, strict=True)])
        x = float(left)
        for bar in bars:
            if bar is not bars[0]:
                x += bar.opening_width
                self._add_opening(bar, items, round(x) - bar.opening_width)
            places = [round(x), *[round(x := x + next(gaps)) for _ in bar.ideal]]
            for part, measure, placed in zip(self._parts, bar.measures, items, strict=True):
                placed += _place_measure(measure, bar.nodes, places, part.notesize)
            x += bar.barline_width
        width = self._end(bars[-1], following, items)
        return Line(bars, following, labels, indent, width, left + round(least[0]), items)

    def _add_opening(self, bar: Bar, items: list[list[Item]], x: int) -> None:
        if any(openings := [measure.opening for measure in bar.measures]):
            signs.arrange(openings, self._notesize)
            _place_opening(openings, bar.measures, x)
            for placed, opening in zip(items, openings, strict=True):
                placed += opening

    def _end(self, last: Bar, following: Bar | None, items: list[list[Item]]) -> int:
        """Close the line, and return its width."""
        for part, measure in zip(self._parts, last.measures, strict=True):
            if following and signs.opens_repeat(measure.barline):
                measure.reopens = True
                measure.barline.set_record(signs.without_forward_repeat(measure.barline, part.notesize), part.notesize)
        x = last.measures[0].barline.x
        announced = self._cautionary(following)
        if not (width := signs.arrange(announced, self._notesize)):
            return x
        for placed, group in zip(items, announced, strict=True):
            for item in group:
                item.x = (
                    x + item.dx + max([signs.barline_extent(it.barline, self._notesize)[1] for it in last.measures])
                )
            placed += group
        return x + last.barline_width + width


def _place_opening(groups: list[list[Item]], measures: list[Measure], x: int) -> None:
    for group, measure in zip(groups, measures, strict=True):
        for item in group:
            item.x = x + item.dx
        for item in group:
            if item.host:
                # A host that has given way stood about where the sign of its kind now does.
                hosts = [it for it in group if it.kind == item.host.kind] or [item]
                item.x = hosts[0].x + item.dx * (hosts[0] is not item)
        for gone in measure.opening:
            if gone.spanners and gone not in group:
                gone.x = x
                gone.set_record(gone.record._replace(glyph=0, subs=()), 1)
                group.append(gone)


def _place_measure(measure: Measure, nodes: list[int], places: list[int], notesize: int) -> list[Item]:
    """`places` has the x of the bar's left end, and then of each column."""
    items = []
    columns = dict(zip(nodes, places[1:], strict=False)) if measure.cells else {}
    for node, cell in measure.cells.items():
        x = columns[node]
        for item in cell:
            item.x = x + item.dx
        items += cell
    left, right = places[0], places[-1] + signs.barline_extent(measure.barline, notesize)[0] if measure.centred else 0
    right += min([item.dx + item.outline.left for item in measure.closing if item.kind == "C"], default=0)
    for item in measure.centred:
        if measure.count > 1:
            make_multirest(item, measure.count, right - left - round(2 * MULTIREST_MARGIN * notesize), notesize)
        item.x = (left + right - item.outline.left - item.outline.right) // 2
    measure.barline.dx = 0
    for item in (*measure.closing, measure.barline):
        item.x = places[-1] + item.dx
    return [*items, *measure.centred, *measure.closing, measure.barline]


def _cuts_beam(bar: Bar, column: int) -> bool:
    cells = [measure.cells.get(bar.nodes[column], []) for measure in bar.measures]
    spanners = [(spanner, item) for cell in cells for item in cell for spanner in item.spanners]
    return any(type(spanner.span) is r.LinearBeam and spanner.items[0] is not item for spanner, item in spanners)
