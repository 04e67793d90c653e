"""A part's lines and pages, chosen for its page turns.

A line's height is not known until it is set, and setting costs too much to try. So lines and pages are chosen together
from estimates; the lines are set; and the pages are chosen again from their true heights, which may press them closer.
"""

from typing import NamedTuple

from pclprint.music import pagination
from pclprint.music.codes import STAFF_HEIGHT
from pclprint.music.ifile import records as r
from pclprint.music.layout import pages
from pclprint.music.layout.breaking import break_lines, line_choices
from pclprint.music.layout.engraving import Engraving
from pclprint.music.layout.heading import TextBlock
from pclprint.music.layout.model import SOLID, Bar
from pclprint.music.layout.outline import BELOW
from pclprint.music.layout.pages import Block
from pclprint.music.layout.slurs import side_of
from pclprint.music.layout.timing import ends_section, opening_tempo, turns_of
from pclprint.music.turns import Turn

WORST_LINE = 0.3
"""The badness of a line that is squeezed to 73% or stretched to 173%. No turn is worth a worse one."""
SECTION_BONUS, NAMED_SECTION_BONUS = 0.05, 0.15
"""For a line that starts after a double bar; the second with a heading or a tempo, as a trio has."""

# For the estimate of how far a line's ink stands out.
BEAMED_STEM = 3.5
SLUR_ROOM = 1.0
DIRECTION_ROOM = 2.4
VERSE_ROOM = 2.7
INTERLOCK = 0.75
"""The share of their overhangs that two lines need between them, since their extremes seldom meet."""

_PAUSE = Turn(ends_movement=True)


class Started(NamedTuple):
    """A movement whose lines are still to be chosen."""

    engraving: Engraving | None
    """None if it is tacet."""
    heading: TextBlock
    name: str

    def blocks(self, runs: list[range] | None, notesize: int) -> list[Block]:
        blocks = self.engraving.blocks(runs) if self.engraving else [pages.without_system(notesize)]
        blocks[0] = pages.headed(blocks[0], self.heading, self.name)
        return blocks


class PlannedPage(NamedTuple):
    number: int
    blocks: list[Block]
    turn: Turn | None
    """After a right page that music follows."""
    place: str
    source: str
    """Of the last bar before the turn."""


class _LineEnd(NamedTuple):
    turn: Turn
    place: str
    ends_movement: bool


class Plan:
    def __init__(
        self, movements: list[Started], height: int, title_height: int, notesize: int, most_pages: int | None
    ) -> None:
        """Chooses the lines, for up to `most_pages`, and sets them."""
        self._height, self._title_height = height, title_height
        lines: list[list[pagination.Line]] = []
        turns: list[Turn] = []
        stops, even_counts = [], []
        for movement, following in zip(movements, [*movements[1:], None], strict=True):
            choices, count = _choices(movement, len(lines), notesize)
            lines += choices
            even_counts.append(count)
            turns += turns_of(movement.engraving.lines.bars) if movement.engraving else [_PAUSE]
            if following and not following.engraving:
                turns[-1] = _PAUSE
            stops.append(len(lines))
        chosen = pagination.paginate(lines, [turn.cost for turn in turns], height, title_height, most_pages)
        runs = [run for page in chosen for run in page]
        self.blocks: list[Block] = []
        self._ends: list[_LineEnd] = []
        plain = []
        for movement, start, stop, count in zip(movements, [0, *stops], stops, even_counts, strict=False):
            own = [range(run.start - start, run.stop - start) for run in runs if start <= run.start < stop]
            for run in own:
                self._ends.append(_LineEnd(turns[start + run[-1]], _place(movement, run[-1]), run is own[-1]))
            blocks = movement.blocks(own, notesize)
            self.blocks += pages.after(self.blocks[-1] if self.blocks else None, blocks)
            # Even lines would be as tall as these, but there might be fewer or more of them.
            if even := [blocks[line * len(blocks) // count] for line in range(count)]:
                plain.append(pages.fewest_pages(even, height, title_height - movement.heading.height))
        self.most_pages = pagination.page_allowance(plain)

    def pages(self, most: int | None) -> list[PlannedPage]:
        lines = []
        for index, (block, end) in enumerate(zip(self.blocks, self._ends, strict=True)):
            need = block.heights
            inner = need.solid + sum(need.least[1:])
            heights = need.above + inner, max(need.ideal[0], need.least[0]) + inner, need.closest + inner, need.below
            starts = not index or self._ends[index - 1].ends_movement
            lines.append([pagination.Line(index + 1, 0, *heights, starts, end.ends_movement, block.ends_page)])
        costs = [end.turn.cost for end in self._ends]
        chosen = pagination.paginate(lines, costs, self._height, self._title_height, most)
        planned = []
        done = 0
        for number, page in enumerate(chosen, 1):
            blocks = self.blocks[done : done + len(page)]
            done += len(page)
            end = self._ends[done - 1]
            turn = end.turn if number % 2 and 0 < done < len(self.blocks) else None
            planned.append(PlannedPage(number, blocks, turn, end.place, self.blocks[done - 1].source))
        return planned


def _place(movement: Started, bar: int) -> str:
    if not movement.engraving:
        return ""
    measures = (it.measures[0] for it in reversed(movement.engraving.lines.bars[max(bar - 2, 0) : bar + 1]))
    return f"bar {next((it.number + it.count - 1 for it in measures if it.number), bar + 1)}"


def _choices(movement: Started, offset: int, notesize: int) -> tuple[list[list[pagination.Line]], int]:
    """The lines that could start at each bar, and how many even lines there would be.

    The movement's first bar is the work's bar `offset`.
    """
    engraving, heading = movement.engraving, movement.heading.height
    if not engraving:
        gap = pages.MOVEMENT_GAP * notesize + heading
        return [[pagination.Line(offset + 1, 0, heading, gap, gap, 0, True, True)]], 0
    engraving.lines.take(None)
    bars, room, size = engraving.lines.bars, engraving.lines.room, engraving.notesize
    lower = engraving.parts[0].header.lower
    solid = STAFF_HEIGHT * size + lower
    usual = pages.system_gap(size, lone_staff=not lower, asked=engraving.distances[-1] if engraving.distances else 0)
    aboves, belows = zip(*[_overhangs(bar, size, bool(lower)) for bar in bars], strict=True)
    choices = list(line_choices(bars, room, engraving.justify_last))
    even = {run.stop: run.start for run in break_lines(bars, room, engraving.justify_last, choices)}
    lines: list[list[pagination.Line]] = [[] for _ in bars]
    for end, (penalty, starts) in enumerate(choices, 1):
        last, ends_page = end == len(bars), bars[end - 1].measures[0].ends_page
        if not last and ends_section(bars[end - 1]):
            penalty -= NAMED_SECTION_BONUS if opening_tempo(bars[end]) else SECTION_BONUS
        for start, badness in starts:
            if badness > WORST_LINE and even.get(end) != start:
                continue
            above, below = max(aboves[start:end]), max(belows[start:end])
            least = max(INTERLOCK * (above + below) + pages.SYSTEM_CLEARANCE * size, pages.TIGHTEST * usual)
            if not start:
                above += heading
                least = above + below + pages.MOVEMENT_GAP * size
            heights = above + solid, max(least, usual) + solid, least + solid, below
            lines[start].append(pagination.Line(offset + end, badness + penalty, *heights, not start, last, ends_page))
    return lines, len(even)


def _overhangs(bar: Bar, notesize: int, grand_staff: bool) -> tuple[float, float]:
    """About how far a bar's ink will stand out above and below its staves."""
    floor = STAFF_HEIGHT * notesize
    top, bottom = 0.0, float(floor)
    words_top, words_bottom = top, bottom
    verses = 0
    for item in bar.measures[0].items():
        shape, y = item.outline, item.y
        if not shape.boxes:
            continue
        high: float = y + shape.top
        low: float = y + shape.bottom
        over, under = not item.staff, bool(item.staff) == grand_staff
        if item.kind not in SOLID:
            words_top, words_bottom = min(words_top, high * over), max(words_bottom, low * under)
            continue
        for spanner in item.spanners:
            high, low = _with_span(spanner.span, y, high, low, notesize)
        for mark in shape.marks:
            words_top = min(words_top, (y + mark.box[1]) * over)
            words_bottom = max(words_bottom, (y + mark.box[3]) * under)
        if shape.syllables:
            verses = max(verses, len(shape.syllables))
        if over and high < top:
            top = high
        if under and low > bottom:
            bottom = low
    if words_top < 0:
        top = min(words_top, top - DIRECTION_ROOM * notesize * (words_top < -DIRECTION_ROOM * notesize))
    if words_bottom > floor:
        bottom = max(words_bottom, bottom + DIRECTION_ROOM * notesize * (words_bottom > floor + 2 * notesize))
    return -top, bottom - floor + (verses and verses + 0.5) * VERSE_ROOM * notesize


def _with_span(span: r.Span, y: int, high: float, low: float, notesize: int) -> tuple[float, float]:
    if type(span) is r.LinearBeam:
        stem = BEAMED_STEM * notesize
        if span.below:
            return high, low if low > y + stem else y + stem
        return high if high < y - stem else y - stem, low
    if type(span) is r.Slur:
        return (high, low + SLUR_ROOM * notesize) if side_of(span) == BELOW else (high - SLUR_ROOM * notesize, low)
    return high, low
