"""A line of music as a system: its staves set, and what each needs from the next."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple

from pclprint.music.codes import BAR_NONE, NO_LINK, ON_EVERY_STAFF, OUTSIDE_TIME, STAFF_HEIGHT
from pclprint.music.ifile import records as r
from pclprint.music.layout import underlay
from pclprint.music.layout.brackets import without_hidden
from pclprint.music.layout.common import unsaid_marks
from pclprint.music.layout.directions import shown
from pclprint.music.layout.labels import Labels
from pclprint.music.layout.lines import Line
from pclprint.music.layout.margins import MusicArea
from pclprint.music.layout.model import Item, Measure, Part, bar_type
from pclprint.music.layout.outline import ABOVE, BELOW, Box
from pclprint.music.layout.rests import is_silent
from pclprint.music.layout.segments import Segment, SpanSplitter
from pclprint.music.layout.staff import StaffSetting

BAR_NUMBER_FONT, SMALL_FONT = 33, 30
SMALL_FONT_FROM = 20
"""A notesize."""
BAR_NUMBER_RAISE = 1.6
ALL_BARS_TAGGED, ANY_BAR_TAGGED = 1, 2
"""When a line control tag leaves a staff out."""


@dataclass(slots=True)
class SetStaff:
    part: int
    record: r.Staff
    """With y 0."""
    records: Iterable[r.PageRecord]
    height: int
    above: int
    below: int
    """How far its ink stands out."""
    gap: int
    """From the bottom line of the staff before, at which their ink would meet; 0 if that is not known."""
    openings: list[Box]


@dataclass(slots=True)
class SetSystem:
    x: int
    width: int
    control: str
    staves: list[SetStaff]
    bars: list[r.SystemBar]
    first_bar: int
    ends_page: bool


class _DraftStaff(NamedTuple):
    part: int
    items: list[Item]
    segments: list[Segment]
    links: underlay.Links


class Draft(NamedTuple):
    """A line with all that it takes over from those before it."""

    line: Line
    control: str
    staves: list[_DraftStaff]
    bars: list[r.SystemBar]
    bar_number: Item | None


class SystemMaker:
    def __init__(self, parts: list[Part], control: str, labels: Labels, area: MusicArea) -> None:
        self._parts = parts
        self._control = control
        self._labels = labels
        self._left = area.left
        self._width = area.width
        self._splitters = [SpanSplitter(part.notesize) for part in parts]
        self._verses = [underlay.Verses() for _ in parts]
        self._begun = False
        self._latest: StaffSetting | None = None
        self._unprinted: set[Item] = set()
        """Directions that are left to another staff. Those with dashes are remembered from earlier systems."""

    def draft(self, line: Line) -> Draft:
        """Call with each line in turn."""
        visible = [not _is_hidden([bar.measures[index] for bar in line.bars]) for index in range(len(self._parts))]
        if len(visible) == 1 or not any(visible):
            visible[0] = True
        indices = [index for index, is_visible in enumerate(visible) if is_visible]
        bars = _system_bars([line.items[index] for index in indices])
        self._unprinted = {it for it in self._unprinted if it.record.spans} | self._share_directions(line, indices)
        staves = []
        for index, items in enumerate(line.items):
            segments = self._splitters[index].split(items, line.start, line.bars[-1].measures[index].barline.x)
            links = self._verses[index].follow(items, _first_note(line, index))
            if visible[index]:
                printed = _printed(items, segments, self._unprinted, top=index == indices[0])
                staves.append(_DraftStaff(index, *printed, links))
        number, self._begun = self._bar_number(line, indices[0]), True
        return Draft(line, without_hidden(self._control, visible), staves, bars, number)

    def system(self, draft: Draft) -> SetSystem:
        """A score's drafts may come in any order. Those of a part that stands alone must come in turn."""
        line, places = draft.line, [bar.x for bar in draft.bars]
        staves: list[SetStaff] = []
        # Lines of one part may interlock. A score's systems are kept wholly apart, so that each reads as one.
        before = self._latest if len(self._parts) == 1 else None
        for index, items, segments, links in draft.staves:
            setting = StaffSetting(self._parts[index], items, segments, line.width, self._width - line.indent, places)
            setting.set_notes()
            baselines = setting.set_rows(links, line.start)
            setting.finish(None if staves else draft.bar_number)
            staves.append(self._staff(line, index, setting, before, baselines, links))
            before = setting
        self._latest = before
        ends_page = any(measure.ends_page for measure in line.bars[-1].measures)
        number = line.bars[0].measures[0].number
        return SetSystem(self._left + line.indent, line.width, draft.control, staves, draft.bars, number, ends_page)

    def _share_directions(self, line: Line, visible: list[int]) -> set[Item]:
        """Those that are left to another staff. One that no other staff has is printed, whatever its code says."""
        homes: dict[Item, int] = {}
        printed = []
        for index, items in enumerate(line.items):
            for item in [it for it in items if it.kind in "DI"]:
                top, bottom = index == visible[0], index == visible[-1]
                if index in visible and shown(item, alone=len(self._parts) == 1, top=top, bottom=bottom):
                    printed.append(item)
                else:
                    homes[item] = index
        marks = sorted([item for item in homes if item.outline.boxes], key=lambda item: homes[item] not in visible)
        for mark in unsaid_marks(marks, printed, self._parts[0].notesize):
            if homes[mark] in visible:
                del homes[mark]
            else:
                moved = Item(mark.record._replace(y=mark.y, spans=()), self._parts[visible[0]].notesize)
                moved.x = mark.x
                items = line.items[visible[0]]
                items.insert(next((at for at, it in enumerate(items) if it.x >= mark.x), 0), moved)
        return set(homes)

    def _bar_number(self, line: Line, index: int) -> Item | None:
        measure, size = line.bars[0].measures[0], self._parts[index].notesize
        if not self._begun or line.bars[0].continued or not (measure.number and measure.settings.numbered):
            return None
        words = r.Words(0, 0, BAR_NUMBER_FONT if size < SMALL_FONT_FROM else SMALL_FONT, str(measure.number))
        item = Item(r.Object("D", 0, 0, -round(BAR_NUMBER_RAISE * size), node=OUTSIDE_TIME, subs=(words,)), size)
        # It stands clear of a bracket's horn on its left, and of a treble clef below.
        item.y -= size // 2 * ("[" in self._control)
        return item

    def _staff(
        self,
        line: Line,
        index: int,
        setting: StaffSetting,
        before: StaffSetting | None,
        baselines: list[int],
        links: underlay.Links,
    ) -> SetStaff:
        part, lower = self._parts[index], setting.lower
        size, verses = part.notesize, range(1, max(len(baselines), 1) + 1)
        incoming, outgoing = ("".join([it.get(verse, NO_LINK) for verse in verses]) for it in links)
        offsets = tuple([y + lower * setting.sung_staff for y in baselines]) or (0,)
        starts = (self._left + line.indent + line.start - size,) * len(offsets)
        record = r.Staff(0, offsets, offsets, starts, starts, incoming, lower, size, 0, part.header.one_line)
        records = [*setting.records(), r.EndOfStaff(outgoing)]
        if line.labels[index].lines:
            records.insert(0, self._labels.record(line.labels[index], size, lower))
        top, bottom = setting.skylines[0], setting.skylines[-1]
        gap = before.skylines[-1].gap_to(top) if before else 0
        openings = [(x1, y1 + staff * lower, x2, y2 + staff * lower) for staff, (x1, y1, x2, y2) in setting.openings]
        height = STAFF_HEIGHT * size + lower
        return SetStaff(index, record, records, height, top.overhang(ABOVE), bottom.overhang(BELOW), gap, openings)


def _is_hidden(measures: list[Measure]) -> bool:
    if any(measure.settings.line_control == ANY_BAR_TAGGED for measure in measures):
        return True
    return all(
        it.settings.line_control == ALL_BARS_TAGGED or (it.settings.hide_rests and _is_bare(it)) for it in measures
    )


def _is_bare(measure: Measure) -> bool:
    """It has no note, and no words of its own, such as a change of crook."""
    return is_silent(measure) and not any(
        item.kind in "DI" and item.outline.boxes and not item.record.code for item in measure.items()
    )


def _first_note(line: Line, index: int) -> Item | None:
    """Or rest, of the next line."""
    items = line.following.measures[index].items() if line.following else []
    return next((item for item in items if item.kind in "NR"), None)


def _printed(
    items: list[Item], segments: list[Segment], unprinted: set[Item], *, top: bool
) -> tuple[list[Item], list[Segment]]:
    """Without the directives and endings that are for another staff."""

    def is_printed(item: Item) -> bool:
        return item not in unprinted

    kept = [
        segment
        for segment in segments
        if (type(segment.span) is not r.Dashes or is_printed(segment.spanner.items[0]))
        and (type(segment.span) is not r.Ending or top or segment.span.situation >= ON_EVERY_STAFF)
    ]
    anchors = {item for segment in kept for item in segment.items if item.kind in "DIM"}
    for item in anchors:
        if not is_printed(item):
            item.set_record(item.record._replace(glyph=0, subs=()), 1)
    return [it for it in items if it.kind not in "DIM" or it in anchors or (it.outline.boxes and is_printed(it))], kept


def _system_bars(staves: list[list[Item]]) -> list[r.SystemBar]:
    """The bar lines that every staff has. Any other is drawn by its staff alone."""
    found = [{item.x: bar_type(item) for item in items if item.kind == "B"} for items in staves]
    shared = sorted(set(found[0]).intersection(*found[1:]))
    bars = [r.SystemBar(max([kinds[x] % BAR_NONE for kinds in found]), x) for x in shared]
    return [bar for bar in bars if bar.kind]
