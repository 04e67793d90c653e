"""The choice of line breaks that keeps all systems nearest to their ideal spacing."""

from collections.abc import Iterator
from itertools import accumulate
from math import log
from typing import NamedTuple

from pclprint.music.codes import BAR_LIGHT, BAR_NONE
from pclprint.music.ifile.records import Beam, LinearBeam
from pclprint.music.layout import springs
from pclprint.music.layout.model import Bar, bar_type

CROWDING = 3.0
"""How much worse it is to compress a line than to stretch it."""
SQUEEZED = 0.8
LINE_PENALTY = 0.005
BROKEN_BEAM_PENALTY = 0.3
CUT_CURVE_PENALTY = 0.004
UNNUMBERED_PENALTY = 0.04
"""For a line that starts in mid-bar, unless a section starts there."""
RAGGED_PENALTY = 0.6
LOOSEST_LAST_LINE = 1.7
"""A last line that would have to stretch more than this is left short."""


class Room(NamedTuple):
    """In dots, for a line that starts or ends at each bar."""

    from_start: list[int]
    """The width that is left after the names, clefs and keys."""
    at_end: list[int]
    """The width of the cautionary signs."""


Choices = tuple[float, list[tuple[int, float]]]
"""For the end of a bar: the penalty of a break there, and each bar that the line could start with, with its badness."""


def break_lines(bars: list[Bar], room: Room, justify_last: bool, choices: list[Choices] | None = None) -> list[range]:
    costs, starts = [0.0], [0]
    for penalty, lines in choices or line_choices(bars, room, justify_last):
        start, badness = min(lines, key=lambda line: costs[line[0]] + line[1])
        costs.append(costs[start] + badness + penalty)
        starts.append(start)
    runs = []
    end = len(bars)
    while end:
        runs.append(range(starts[end], end))
        end = starts[end]
    return runs[::-1]


def line_choices(bars: list[Bar], room: Room, justify_last: bool) -> Iterator[Choices]:
    """Each bar must fit a line by itself."""
    # Sums of whole bars, with their opening signs and bar lines; a line does without the first and last of these.
    signs = [0, *accumulate(bar.opening_width + bar.barline_width for bar in bars)]
    least = [0, *accumulate(sum(bar.least) for bar in bars)]
    ideal, squeezed = (
        [0, *accumulate(springs.extent(bar.ideal, bar.least, stretch) for bar in bars)] for stretch in (1, SQUEEZED)
    )
    earliest = 0
    for end, last in enumerate(bars, 1):
        lines = []
        for start in range(end - 1, earliest - 1, -1):
            taken = signs[end] - signs[start] - bars[start].opening_width - last.barline_width
            width = room.from_start[start] - room.at_end[end - 1] - taken
            tightest, natural = least[end] - least[start], ideal[end] - ideal[start]
            if tightest > width and start < end - 1:
                break
            cost = _badness(width, natural, squeezed[end] - squeezed[start], tightest)
            if end == len(bars) and not justify_last and width > LOOSEST_LAST_LINE * natural:
                cost = RAGGED_PENALTY
            lines.append((start, cost))
            if natural > 3 * width:
                break
        yield LINE_PENALTY + (_break_penalty(last, bars[end]) if end < len(bars) else 0), lines
        if any(measure.ends_line or measure.ends_page for measure in last.measures):
            earliest = end


def _badness(width: float, natural: float, squeezed: float, tightest: float) -> float:
    """The last three are the line's widths at a stretch of 1, of `SQUEEZED`, and with no gap left to close."""
    if width >= natural:
        return log(max(width, 1) / max(natural, 1)) ** 2
    # Gaps that are at their least give nothing, so the others are squeezed more than the line as a whole.
    if width >= squeezed:
        stretch = 1 - (1 - SQUEEZED) * (natural - width) / (natural - squeezed)
    else:
        stretch = SQUEEZED * (1 - min((squeezed - width) / max(squeezed - tightest, 1), 1) / 2)
    return CROWDING * log(stretch) ** 2


def _break_penalty(before: Bar, after: Bar) -> float:
    penalty = CUT_CURVE_PENALTY * bool(after.lead_in)
    first = before.measures[0]
    if not after.measures[0].number and first.number and bar_type(first.barline) in (BAR_LIGHT, BAR_NONE):
        penalty += UNNUMBERED_PENALTY
    for measure in after.measures:
        for cell in measure.cells.values():
            beams = [spanner for item in cell for spanner in item.spanners if type(spanner.span) in (LinearBeam, Beam)]
            if any(spanner.items[0] not in cell for spanner in beams):
                return penalty + BROKEN_BEAM_PENALTY
            if cell[-1].kind == "N":
                break
    return penalty
