"""Systems on pages: where the pages break, and how each page's spare height is shared."""

from itertools import accumulate
from math import inf, log
from typing import NamedTuple

from pclprint.music.codes import STAFF_HEIGHT
from pclprint.music.ifile import records as r
from pclprint.music.layout import springs
from pclprint.music.layout.brackets import starts_group
from pclprint.music.layout.systems import SetSystem

STAFF_GAP, GROUP_GAP, SYSTEM_GAP, LONE_STAFF_GAP = 6.2, 7.6, 11.0, 7.5
"""Ideally, from a bottom line to the next top line."""
PENCIL_ROOM = 160
"""In dots: between systems, however small the staves."""
TIGHTEST = 0.87
LOOSEST = 1.6
LOOSEST_LAST_PAGE = 1.25
"""As shares of the ideal."""
STAFF_CLEARANCE, SYSTEM_CLEARANCE = 1.0, 2.0
"""Between the ink of neighbours."""
BARE_CLEARANCE = 0.2
NARROWEST_GAP = 2.5
BRACKET_HORN = 2.0
BAR_LINE_CLEARANCE = 0.25

PAGE_PENALTY = 0.1
LAST_PAGE_WEIGHT = 0.05


class Heights(NamedTuple):
    """A system's vertical needs, in dots."""

    above: int
    below: int
    solid: int
    """The staves themselves."""
    ideal: list[float]
    least: list[float]
    """The gap before the system, and then those within it."""
    bare: list[float]
    """Within it, if nothing mattered but that no ink meets."""

    @property
    def height(self) -> int:
        """The least in which its staves keep clear of each other."""
        return self.above + self.solid + round(sum(self.bare)) + self.below


def heights_of(systems: list[SetSystem], distances: tuple[int, ...], notesize: int) -> list[Heights]:
    """`distances` are distances from top line to top line: after each part, the last of them to the next system."""
    found: list[Heights] = []
    for system in systems:
        staves, horn = system.staves, round(BRACKET_HORN * notesize) * ("[" in system.control)
        ideal = [(GROUP_GAP if starts else STAFF_GAP) * notesize for starts in starts_group(system.control)]
        ideal[0] = (SYSTEM_GAP if len(staves) > 1 or staves[0].record.lower else LONE_STAFF_GAP) * notesize
        ideal[0] = max(ideal[0], min(PENCIL_ROOM, 12 * notesize))
        for place, staff in enumerate(staves):
            if distances and (asked := distances[staff.part - 1] - STAFF_HEIGHT * notesize) > NARROWEST_GAP * notesize:
                ideal[place] = min(asked, 3 * ideal[place]) if place else max(min(asked, 3 * ideal[0]), ideal[0])
        above, below = max(staves[0].above, horn), max(staves[-1].below, horn)
        needs = [(staves[0].gap or (found[-1].below if found else 0) + above) + SYSTEM_CLEARANCE * notesize]
        needs += [staff.gap + STAFF_CLEARANCE * notesize for staff in staves[1:]]
        least = [max(need, TIGHTEST * gap) for need, gap in zip(needs, ideal, strict=True)]
        bare = [max(staff.gap + BARE_CLEARANCE * notesize, (NARROWEST_GAP + 1.5) * notesize) for staff in staves[1:]]
        found.append(Heights(above, below, sum([staff.height for staff in staves]), ideal, least, bare))
    return found


def break_pages(systems: list[SetSystem], needs: list[Heights], height: int, heading: int) -> list[range]:
    """The breaks that leave the pages most evenly filled. The last page may be short."""
    least = [0, *accumulate(it.solid + sum(it.least) for it in needs)]
    ideal = [0, *accumulate(it.solid + springs.extent(it.ideal, it.least, 1) for it in needs)]
    costs, starts = [0.0], [0]
    earliest = 0
    for end in range(1, len(needs) + 1):
        best, best_start = inf, end - 1
        for start in range(end - 1, earliest - 1, -1):
            first = needs[start]
            room = height - heading * (not start) - first.above - needs[end - 1].below
            if least[end] - least[start] - first.least[0] > room and start < end - 1:
                break
            fill = (ideal[end] - ideal[start] - max(first.ideal[0], first.least[0])) / max(room, 1)
            may_be_short = fill < 1 and (end == len(needs) or systems[end - 1].ends_page)
            cost = costs[start] + log(fill) ** 2 * (LAST_PAGE_WEIGHT if may_be_short else 1)
            if cost < best:
                best, best_start = cost, start
        costs.append(best + PAGE_PENALTY)
        starts.append(best_start)
        if systems[end - 1].ends_page:
            earliest = end
    pages = []
    end = len(needs)
    while end:
        pages.append(range(starts[end], end))
        end = starts[end]
    return pages[::-1]


def gaps_on_page(needs: list[Heights], height: int, notesize: int, *, last: bool) -> list[float]:
    """From the top of the page to the first staff, and then between staves."""
    ideal, least = [gap for it in needs for gap in it.ideal][1:], [gap for it in needs for gap in it.least][1:]
    room = height - needs[0].above - needs[-1].below - sum([it.solid for it in needs])
    if sum(least) <= room:
        stretch = springs.stretch_for(ideal, least, room)
        if stretch > LOOSEST:
            stretch = LOOSEST_LAST_PAGE if last else LOOSEST
        return [needs[0].above, *[max(low, stretch * gap) for gap, low in zip(ideal, least, strict=True)]]
    # One system that is too tall gives up first its comfort, and then its clearances.
    narrowest = [NARROWEST_GAP * notesize] * len(least)
    loose, tight = (least, needs[0].bare) if sum(needs[0].bare) <= room else (needs[0].bare, narrowest)
    share = max(room - sum(tight), 0) / max(sum(loose) - sum(tight), 1)
    return [needs[0].above, *[low + share * (high - low) for low, high in zip(tight, loose, strict=True)]]


def system_records(system: SetSystem, tops: list[int], notesize: int) -> list[r.PageRecord]:
    """`tops` has the y of each staff on the page."""
    height = tops[-1] + system.staves[-1].height - tops[0]
    records: list[r.PageRecord] = [r.System(system.x, tops[0], system.width, height, len(tops), system.control)]
    margin = round(BAR_LINE_CLEARANCE * notesize)
    openings = []
    for staff, top in zip(system.staves, tops, strict=True):
        y = top - tops[0]
        records += [staff.record._replace(y=y), *staff.records]
        openings += [(x1, y + y1 - margin, x2, y + y2 + margin) for x1, y1, x2, y2 in staff.openings]
    for bar in system.bars:
        breaks = sorted((y1, y2) for x1, y1, x2, y2 in openings if x1 - margin < bar.x < x2 and y1 > 0 and y2 < height)
        records.append(bar._replace(breaks=tuple(breaks)))
    return records
