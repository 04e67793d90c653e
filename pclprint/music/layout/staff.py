"""One part on one system: everything set against the notes, from the inside outwards."""

from bisect import bisect_left, bisect_right
from functools import cached_property
from typing import Any

from pclprint.music.codes import KEEP_SPACING, STAFF_HEIGHT
from pclprint.music.ifile import records as r
from pclprint.music.layout import arpeggios, beams, directions, marks, slurs, underlay
from pclprint.music.layout.directions import Direction, Rank
from pclprint.music.layout.floaters import Floater, place_floaters
from pclprint.music.layout.model import SOLID, TIMED, Item, Part
from pclprint.music.layout.outline import BELOW, Box, Role
from pclprint.music.layout.segments import Segment
from pclprint.music.layout.skyline import Skyline
from pclprint.music.layout.tuplets import set_tuplet

GRAND_STAFF_CLEARANCE = 0.9
LEAST_GRAND_STAFF = 8
"""From top line to top line."""

_BEAMS, _CURVES = (r.LinearBeam, r.Beam), (r.Tie, r.Tuplet, r.Slur)
_ON_NOTES = frozenset((*_BEAMS, *_CURVES))


class StaffSetting:
    """Call `set_notes`, `set_rows` and `finish`, in that order."""

    def __init__(
        self, part: Part, items: list[Item], segments: list[Segment], width: int, room: int, bar_lines: list[int]
    ) -> None:
        """`room` is the distance to the right margin, which the last system need not reach."""
        self.items = items
        self.segments = segments
        self.skylines = [Skyline(room, part.notesize) for _ in range(part.staves)]
        self.lower = part.header.lower and max(part.header.lower, LEAST_GRAND_STAFF * part.notesize)
        self.openings: list[tuple[int, Box]] = []
        """Words that a bar line should not cross, each with its staff."""
        self._notesize = part.notesize
        self._width = width
        self._room = room
        self._bar_lines = bar_lines
        self._directions: list[Direction] = []
        self._marked: slurs.Marked = {}
        self._arpeggios = arpeggios.pairs(items, part.header.lower, part.notesize) if self.lower else []
        self._crossing: list[tuple[Segment, r.Span]] = []
        """What joins the two staves, and must wait for their distance."""

    def set_notes(self) -> None:
        size, skylines = self._notesize, self.skylines
        marked = []
        joined = {item for pair in self._arpeggios for item in pair}
        for item in self.items:
            shape = item.outline
            if shape.marks:
                marked.append(item)
            if not shape.boxes or item.kind == "F" or item in joined:
                continue
            if shape.right - shape.left > self._room and item.kind not in SOLID:
                directions.wrap(item, self._room, size)
            if item.kind in SOLID or not self._add_direction(directions.of_item(item, size)):
                skylines[item.staff].add_boxes(shape.boxes, item.x, item.y)
        self._set_beams()
        self._set_marks(marked, Role.ARTICULATION)
        self._set_curves()
        self._set_marks(marked, Role.ORNAMENT)
        self._set_marks(marked, Role.DIRECTION)
        for segment in self.segments:
            if type(segment.span) not in _ON_NOTES:
                self._add_direction(directions.of_segment(segment, len(skylines), size))
        self._place_directions(range(Rank.BAR_NUMBER))

    def set_rows(self, links: underlay.Links, start: int) -> list[int]:
        """Figures, then underlay. Returns the baselines of the verses."""
        for staff in range(len(self.skylines)):
            if figures := [item for item in self.items if item.kind == "F" and item.staff == staff]:
                lines = [it for it in self.segments if type(it.span) is r.FigureLine and it.items[0].staff == staff]
                underlay.set_figures(figures, lines, self.skylines, self._notesize)
        skyline = self.skylines[self.sung_staff]
        return underlay.set_verses(self.items, links, skyline, start, self._width, self._notesize)

    @cached_property
    def sung_staff(self) -> int:
        return len(self.skylines) - 1 and min([item.staff for item in self.items if item.outline.syllables], default=0)

    def finish(self, bar_number: Item | None) -> None:
        size = self._notesize
        if bar_number:
            self._add_direction(directions.of_item(bar_number, size, Rank.BAR_NUMBER))
            self.items.insert(0, bar_number)
        self._place_directions(range(Rank.BAR_NUMBER, len(Rank)))
        if self.lower and not self._has_ink_across():
            gap = self.skylines[0].gap_to(self.skylines[1]) + round((STAFF_HEIGHT + GRAND_STAFF_CLEARANCE) * size)
            self.lower = max(self.lower, gap, *[beams.room_for_beam(segment, size) for segment, _ in self._crossing])
        for upper, lower in self._arpeggios:
            arpeggios.join(upper, lower, self.lower, size)
        for segment, span in self._crossing:
            segment.span = span
            if isinstance(span, r.Slur):
                skyline = slurs.skyline_across(segment, self._room, self.lower, size)
                segment.span = slurs.set_slur(segment, span, skyline, self._marked, self.lower, size)
            elif isinstance(span, r.Tuplet):
                segment.span = set_tuplet(segment, span, self.skylines, self.lower, size)
            else:
                segment.span = beams.set_beam(segment, [], self.lower, size)

    def _has_ink_across(self) -> bool:
        """Whether one object, such as an arpeggio, was drawn from staff to staff at the distance in the file."""
        far, size = self.lower, self._notesize
        return any(
            item.y + item.outline.top < STAFF_HEIGHT * size - far and item.y + item.outline.bottom > -size
            if item.staff
            else item.y + item.outline.bottom > far and item.y + item.outline.top < (STAFF_HEIGHT + 1) * size
            for item in self.items
            if item.kind in "NG"
        )

    def _add_direction(self, direction: Direction | None) -> bool:
        if direction:
            self._directions.append(direction)
        return bool(direction)

    def _crosses(self, segment: Segment) -> bool:
        if self.lower and any(item.staff != segment.items[0].staff for item in segment.items):
            self._crossing.append((segment, segment.span))
            return True
        return False

    @cached_property
    def _chords(self) -> dict[tuple[int, int], list[Item]]:
        """The notes and rests of each staff at each column."""
        chords: dict[tuple[int, int], list[Item]] = {}
        for item in self.items:
            if item.kind in TIMED:
                chords.setdefault((item.staff, item.x - item.dx), []).append(item)
        return chords

    def _set_beams(self) -> None:
        rests = sorted([item for item in self.items if item.kind == "R"], key=lambda rest: rest.x)
        places = [rest.x for rest in rests]
        for segment in self.segments:
            if type(segment.span) in _BEAMS:
                first, last = segment.items[0], segment.items[-1]
                between = (
                    [] if self._crosses(segment) else rests[bisect_right(places, first.x) : bisect_left(places, last.x)]
                )
                own = between and [
                    it for it in between if it.staff == first.staff and len(self._chords[it.staff, it.x - it.dx]) == 1
                ]
                segment.span = beams.set_beam(segment, own, self.lower, self._notesize)
                beams.add_beam(segment.items, self.skylines, self._notesize)

    def _set_marks(self, items: list[Item], role: Role) -> None:
        for item in items:
            skyline = self.skylines[item.staff]
            for mark in item.outline.marks:
                if mark.role is not role:
                    continue
                if role is Role.ARTICULATION:
                    box = marks.set_articulation(item, mark, self._notesize)
                    self._marked[item, mark.side] = marks.outer_elevation(box, mark.side)
                    skyline.add(*box)
                elif role is Role.ORNAMENT:
                    skyline.add(*marks.set_ornament(item, mark, skyline, self._notesize))
                else:
                    self._add_direction(directions.of_mark(item, mark, self._notesize))

    def _set_curves(self) -> None:
        """Short ones first, so that long ones arch over them."""
        size = self._notesize
        curves = [segment for segment in self.segments if type(segment.span) in _CURVES]
        curves.sort(key=lambda it: (type(it.span) is not r.Tie, it.items[1].x - it.items[0].x, type(it.span) is r.Slur))
        for segment in curves:
            span, skyline = segment.span, self.skylines[segment.items[0].staff]
            if isinstance(span, r.Tie):
                slurs.add_tie(segment, span, skyline, size)
            elif self._crosses(segment):
                continue
            elif isinstance(span, r.Tuplet):
                segment.span = set_tuplet(segment, span, self.skylines, self.lower, size)
            elif isinstance(span, r.Slur):
                in_the_way = None if self._is_inner_voice(segment, slurs.side_of(span)) else skyline
                segment.span = slurs.set_slur(segment, span, in_the_way, self._marked, self.lower, size)

    def _is_inner_voice(self, segment: Segment, side: int) -> bool:
        """Whether a slur runs between two voices. It cannot then go round all that is on its side."""
        if segment.items[0].stem == side == segment.items[1].stem:
            return False
        for item in segment.items:
            chord = self._chords.get((item.staff, item.x - item.dx), [])
            if len(chord) > 1 and any(
                side * (other.y - item.y) > 0 and other.stem == side != item.stem for other in chord
            ):
                return True
        return False

    def _place_directions(self, ranks: range) -> None:
        groups: dict[tuple[Rank, int, int], list[Floater]] = {}
        for rank, staff, floater in self._directions:
            if rank in ranks:
                groups.setdefault((rank, staff, floater.side), []).append(floater)
        for (rank, staff, side), floaters in sorted(groups.items()):
            bar_lines = self._bar_lines if rank == Rank.EXPRESSION and (side == BELOW or staff) else []
            boxes = place_floaters(floaters, self.skylines[staff], self._room, bar_lines, self._notesize)
            self.openings += [(staff, box) for box in boxes]

    def records(self) -> list[r.PageRecord]:
        """The objects, each span after the last of its own. Spans are numbered afresh."""
        hung: dict[Item, tuple[int, ...]] = {}
        for number, segment in enumerate(self.segments, 1):
            for item in segment.items:
                hung[item] = (*hung[item], number) if item in hung else (number,)
        new: Any = tuple.__new__  # which is three times as quick as a record's class
        waiting = [len(segment.items) for segment in self.segments]
        records: list[r.PageRecord] = []
        for item in self.items:
            kind, code, _, y, glyph, node, distance, _, _ = item.record
            if kind == "B":
                y %= KEEP_SPACING
            else:
                y = (item.y if item.y < r.LOWER_STAFF_FROM else r.LOWER_STAFF_FROM) + item.staff * r.LOWER_STAFF
            code, numbers = 0 if kind in "DI" else code, hung.get(item, ())
            records.append(new(r.Object, (kind, code, item.x, y, glyph, node, distance, numbers, item.subs)))
            for number in numbers:
                waiting[number - 1] -= 1
                if not waiting[number - 1]:
                    span = self.segments[number - 1].span
                    records.append(new(type(span), (number, *span[1:])))
        return records
