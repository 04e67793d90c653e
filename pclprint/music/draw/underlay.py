"""Underlay: syllables, and the hyphens and extender lines between them."""

from typing import NamedTuple

from pclprint.music.codes import END_OF_EXTENDER, EXTENDER, HYPHENS, NO_LINK, PUNCTUATION, SILENT, UNDERLAY_FONT, VERSES
from pclprint.music.draw.canvas import ORIGIN_X, PlacedStaff
from pclprint.music.draw.text import draw_text
from pclprint.music.ifile.records import Staff, Syllable
from pclprint.music.lettering import set_text

HYPHEN_PITCH = 5.9
NARROWEST_HYPHEN_GAP = 0.9
LAST_HYPHEN_GAP = 1.5
VERSE_PITCH = 2.49

EXTENDER_INDENT = 0.29
EXTENDER_CLEARANCE = 1.43
EXTENDER_OVERHANG = 2.86
EXTENDER_MARGIN = 0.72
SHORTEST_EXTENDER = 2.0
EXTENDER_WEIGHT = 0.14
PUNCTUATION_GAP = 0.3


class _Link(NamedTuple):
    """What follows a syllable, up to a place that is not known yet."""

    mark: str
    x: int
    y: int
    carried: bool = False
    """Whether the syllable is on an earlier system."""


class Underlay:
    """The verses under one staff. Positions are in Sheet dots."""

    def __init__(self, staff: PlacedStaff, record: Staff) -> None:
        self._staff = staff
        self._offsets = record.text_offsets or (0,)
        self._last_note = 0
        self.waiting: dict[int, _Link] = {}
        """By verse."""
        for index, mark in enumerate(record.links[:VERSES]):
            if mark in HYPHENS + EXTENDER + PUNCTUATION:
                starts = (record.hyphen_starts if mark == HYPHENS else record.extender_starts) or (0,)
                x = staff.canvas.sheet_x(max(ORIGIN_X + starts[min(index, len(starts) - 1)], staff.x))
                self.waiting[index + 1] = _Link(mark, x, self._baseline(index + 1), carried=True)

    def _baseline(self, verse: int) -> int:
        staff = self._staff
        if verse > VERSES:
            return staff.sheet_y(staff.y + verse)
        known = min(max(verse, 1), len(self._offsets))
        return staff.sheet_y(staff.y + self._offsets[known - 1]) + max(verse - known, 0) * staff.size.dots(VERSE_PITCH)

    def add(self, kind: str, x: int, syllables: tuple[Syllable, ...]) -> None:
        """Take the next object on the staff."""
        staff = self._staff
        for syllable in syllables:
            self._add_syllable(syllable, x + staff.size.scaled(syllable.dx))
        if kind == "N":
            self._last_note = x
        elif kind == "R":
            for verse, link in list(self.waiting.items()):
                if link.mark != HYPHENS and not syllables:
                    self._extend(self.waiting.pop(verse), self._last_note + staff.size.dots(EXTENDER_OVERHANG))

    def _add_syllable(self, syllable: Syllable, x: int) -> None:
        staff = self._staff
        verse = syllable.verse if syllable.verse <= VERSES else 1
        link = self.waiting.get(verse)
        if syllable.text == END_OF_EXTENDER:
            if link and link.mark != HYPHENS:
                self._extend(self.waiting.pop(verse), x + staff.size.dots(EXTENDER_OVERHANG))
            return
        if link and link.mark == HYPHENS:
            self._draw_hyphens(link.x, x, self.waiting.pop(verse).y)
        elif link:
            clearance = staff.size.dots(EXTENDER_CLEARANCE) * (1 if link.mark == EXTENDER else 2)
            self._extend(self.waiting.pop(verse), x - clearance)
        y = self._baseline(syllable.verse)
        width = (
            0
            if syllable.text == SILENT
            else self._write(x, y + staff.size.scaled(syllable.dy), syllable.text.replace("_", " "))
        )
        if syllable.link and syllable.link in HYPHENS + EXTENDER + PUNCTUATION:
            self.waiting[verse] = _Link(syllable.link, x + max(width, staff.size.scaled(syllable.width)), y)

    def finish(self, links: str) -> None:
        staff = self._staff
        end = staff.canvas.sheet_x(staff.x + staff.width)
        for verse, link in self.waiting.items():
            goes_on = links[verse - 1 : verse] not in ("", NO_LINK)
            if link.mark == HYPHENS:
                if goes_on:
                    self._draw_hyphens(link.x, max(end, link.x + staff.size.dots(NARROWEST_HYPHEN_GAP)), link.y)
                elif not link.carried:  # as on a file's last page, when the word ends on another
                    self._draw_hyphens(link.x, link.x + staff.size.dots(LAST_HYPHEN_GAP), link.y)
            elif goes_on:
                self._extend(link._replace(mark=EXTENDER), end - staff.size.dots(EXTENDER_MARGIN))
            else:
                self._extend(link, self._last_note + staff.size.dots(EXTENDER_OVERHANG))

    def _write(self, x: int, y: int, text: str) -> int:
        return draw_text(self._staff.canvas, x, y, text, UNDERLAY_FONT, self._staff.size)

    def _draw_hyphens(self, start: int, end: int, y: int) -> None:
        """The gap is cut into equal parts, each with a hyphen in its middle. Syllables that nearly touch need none."""
        staff, gap = self._staff, end - start
        staff.canvas.check_extent("row of hyphens", max(gap, 0) / staff.canvas.scale)
        if gap >= staff.size.dots(NARROWEST_HYPHEN_GAP):
            hyphen = set_text(HYPHENS, UNDERLAY_FONT, staff.size.notesize, staff.size.scale)
            count = max(round(gap / (HYPHEN_PITCH * staff.size.space)), 1)
            for index in range(count):
                x = start + round((index + 0.5) * gap / count - hyphen.width / 2)
                for dx, dy, shape in hyphen.stamps:
                    staff.canvas.stamp(x + dx, y + dy, shape)

    def _extend(self, link: _Link, end: int) -> None:
        staff = self._staff
        start = link.x + (0 if link.carried else staff.size.dots(EXTENDER_INDENT))
        staff.canvas.check_extent("extender line", max(end - start, 0) / staff.canvas.scale)
        after = link.x
        if end - start >= staff.size.dots(SHORTEST_EXTENDER):
            weight = max(1, staff.size.dots(EXTENDER_WEIGHT))
            staff.canvas.rule(start, link.y - weight, end - start, weight)
            after = end + staff.size.dots(PUNCTUATION_GAP)
        if link.mark != EXTENDER:
            self._write(after, link.y, link.mark)
