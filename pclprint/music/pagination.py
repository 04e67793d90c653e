"""A part's line breaks and page breaks, chosen together so that its turns fall well. It knows neither engraver.

The caller offers every line that could start at each bar, and the cost of a turn after each bar. One pass over the bars
then keeps, at each bar line, the cheapest way to arrive there on a left or a right page with each number of lines on
it. Costs are in units in which a line stretched by a factor s costs log(s) squared.
"""

from collections.abc import Sequence
from math import inf
from typing import NamedTuple

PAGE = 1.0
DEARER_PAGES = (1.7, 3.0, 5.5, 50.0)
"""Tried in turn, while there are too many. At the last, only a short repeat is worth one more."""
MORE_PAGES = 15
"""Per cent: what a part may spend on its turns."""
TURN = 5.0
"""Times the cost that `turns` gives: about as many pages as are worth spending to avoid a turn while playing."""
TITLE_PAGE, BLANK_PAGE = 0.3, 1.0
"""Besides the cost of any page."""
SHORT_PAGE = 1.2
"""Times the square of the share that is left empty. The last page may be as short as it likes."""
CROWDED_PAGE = 6.0
"""Times the square of the share by which the lines would like more room."""
STRANDED_LINE = 0.15
"""For a movement's first line at the foot of a page, or its last at the head of one."""


class Line(NamedTuple):
    """Heights are in dots, down to the bottom line of its last staff, and include any heading over it."""

    end: int
    """The bar after its last."""
    cost: float
    on_top: float
    """From the top of the page."""
    ideal: float
    least: float
    """Both from the line before."""
    below: float = 0
    """The ink under it."""
    starts_movement: bool = False
    ends_movement: bool = False
    ends_page: bool = False
    """The source asks for that."""


class _Way(NamedTuple):
    """A way to arrive at a bar line."""

    cost: float
    ideal: float
    least: float
    """Of the page so far."""
    line: Line | None
    """The latest; None at the top of a page."""
    before: "_Way | None"


def page_allowance(plain: Sequence[int]) -> int:
    """The most pages for a part whose movements, each by itself and with no thought of turns, would take so many.

    A single movement may always have one more, which a title page needs. Several find that by sharing pages.
    """
    return max(sum(plain) * (100 + MORE_PAGES) // 100, sum(plain) + (len(plain) == 1))


def paginate(
    lines: Sequence[Sequence[Line]],
    turns: Sequence[float],
    height: float,
    title_height: float,
    most_pages: int | None = None,
) -> list[list[range]]:
    """`lines` has those that start at each bar, and `turns` the cost of a turn after each bar.

    The first page gives up `title_height` to the title. Some chain of lines must lead to the end. Each page is
    returned as the bars of its lines. A first page with none is a title page, and any other is blank.

    If there cannot be as few as `most_pages`, there are as few as can be.
    """
    for page in (PAGE, *DEARER_PAGES) if most_pages != 0 else DEARER_PAGES[-1:]:
        pages = _cheapest(lines, turns, height, title_height, page)
        if most_pages is None or len(pages) <= most_pages:
            break
    return pages


def _cheapest(
    lines: Sequence[Sequence[Line]], turns: Sequence[float], height: float, title_height: float, page: float
) -> list[list[range]]:
    count = len(lines)
    # At each bar line, by twice the lines on the page, plus 1 on a right page.
    ways: list[dict[int, _Way]] = [{} for _ in range(count + 1)]
    start = _Way(0, title_height, title_height, None, None)
    ways[0] = {1: start, 0: _Way(page + TITLE_PAGE, 0, 0, None, start)}
    for bar in range(count):
        here, ways[bar] = ways[bar], {}
        if bar and here:
            here = _with_page_breaks(here, TURN * turns[bar - 1], height, page)
        for line in lines[bar] if here else ():
            _extend(here, line, ways[line.end], height)
    return _pages(min(ways[count].values(), key=lambda way: way.cost + _fill_cost(way, height, may_be_short=True)))


def _extend(here: dict[int, _Way], line: Line, there: dict[int, _Way], height: float) -> None:
    _, line_cost, on_top, line_ideal, line_least, below, *_ = line
    room, new = height - below, tuple.__new__  # which is three times as quick as the class
    for key, way in here.items():
        cost, key = way[0] + line_cost, key + 2
        if key < 4:
            cost += STRANDED_LINE * (line.ends_movement and not line.starts_movement)
            if key not in there or cost < there[key][0]:
                there[key] = new(_Way, (cost, way.ideal + on_top, way.least + on_top, line, way))
        elif (key not in there or cost < there[key][0]) and (least := way.least + line_least) <= room:
            there[key] = new(_Way, (cost, way.ideal + line_ideal, least, line, way))


def _with_page_breaks(here: dict[int, _Way], turn: float, height: float, page: float) -> dict[int, _Way]:
    """The ways on from a bar line: down the same page, or from the top of the next, or of the one after a blank."""
    costs: list[float] = [inf, inf]
    ends: list[_Way | None] = [None, None]
    for key, way in here.items():
        if way.cost + page >= costs[key & 1]:
            continue
        line = way.line
        assert line
        cost = way.cost + page + _fill_cost(way, height, may_be_short=line.ends_page)
        cost += STRANDED_LINE * (line.starts_movement and not line.ends_movement)
        if cost < costs[key & 1]:
            costs[key & 1], ends[key & 1] = cost, way
    left, right = _Way(costs[1] + turn, 0, 0, None, ends[1]), _Way(costs[0], 0, 0, None, ends[0])
    after_blank = right.cost + page + BLANK_PAGE + turn, left.cost + page + BLANK_PAGE
    tops = (
        left if left.cost <= after_blank[0] else _Way(after_blank[0], 0, 0, None, right),
        right if right.cost <= after_blank[1] else _Way(after_blank[1], 0, 0, None, left),
    )
    # A way that costs more than a fresh page on its side can be dropped, but for what ending that page short may cost.
    bounds = [top.cost + SHORT_PAGE for top in tops]
    kept = {key: way for key, way in here.items() if way.cost < bounds[key & 1] and way.line and not way.line.ends_page}
    return kept | dict(enumerate(tops))


def _fill_cost(way: _Way, height: float, *, may_be_short: bool) -> float:
    spare = 1 - (way.ideal + (way.line.below if way.line else 0)) / height
    return spare * spare * (SHORT_PAGE * (not may_be_short) if spare > 0 else CROWDED_PAGE)


def _pages(last: _Way) -> list[list[range]]:
    steps: list[Line | None] = []
    way: _Way | None = last
    while way:
        steps.append(way.line)
        way = way.before
    pages: list[list[range]] = []
    start = 0
    for line in reversed(steps):
        if line:
            pages[-1].append(range(start, line.end))
            start = line.end
        else:
            pages.append([])
    return pages
