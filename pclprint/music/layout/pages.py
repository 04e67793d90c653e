"""Systems on pages: where the pages break, and how each page's spare height is shared."""

from itertools import accumulate
from math import inf, log
from typing import NamedTuple

from pclprint.music.codes import STAFF_HEIGHT
from pclprint.music.ifile import records as r
from pclprint.music.layout import springs
from pclprint.music.layout.brackets import starts_group
from pclprint.music.layout.heading import TextBlock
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

MOVEMENT_GAP = 4.0
"""From the ink of one movement to the heading of the next."""
CLOSEST, CLOSEST_CLEARANCE = 0.72, 0.9
"""Like `TIGHTEST` and `SYSTEM_CLEARANCE`, for the lines of a part whose page turn depends on it."""

PAGE_PENALTY = 0.1
LAST_PAGE_WEIGHT = 0.05
LONE_SYSTEM_FILL, LONE_SYSTEM_PENALTY = 0.3, 0.1
"""For a last page with one system, which fills less than this share of it."""
EMPTIEST = 0.01
"""A page with only a heading counts as this full."""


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
    closest: float
    """The gap before it, if the page must be pressed."""

    @property
    def height(self) -> int:
        """The least in which its staves keep clear of each other."""
        return self.above + self.solid + round(sum(self.bare)) + self.below


class Block(NamedTuple):
    """What a page break cannot divide: a system with any heading over it, or the heading of a tacet movement."""

    system: SetSystem | None
    heights: Heights
    notesize: int
    source: str = ""
    heading: TextBlock = TextBlock([])
    name: str = ""
    """Of the movement that starts here."""

    @property
    def ends_page(self) -> bool:
        return bool(self.system and self.system.ends_page)


def without_system(notesize: int) -> Block:
    return Block(None, Heights(0, 0, 0, [0], [0], [], 0), notesize)


def headed(block: Block, heading: TextBlock, name: str) -> Block:
    return block._replace(
        heights=block.heights._replace(above=block.heights.above + heading.height), heading=heading, name=name
    )


def after(before: Block | None, blocks: list[Block]) -> list[Block]:
    """A movement's blocks, with room between the first of them and the movement before."""
    if not before:
        return blocks
    first, need = blocks[0], blocks[0].heights
    ink = before.heights.below + need.above
    gap = max(ink + MOVEMENT_GAP * first.notesize, need.ideal[0])
    closest = ink + SYSTEM_CLEARANCE * first.notesize
    need = need._replace(ideal=[gap, *need.ideal[1:]], least=[gap, *need.least[1:]], closest=closest)
    return [first._replace(heights=need), *blocks[1:]]


def system_gap(notesize: int, *, lone_staff: bool, asked: int) -> float:
    """The ideal one. `asked` is a source's distance from top line to top line, or 0."""
    usual = max((LONE_STAFF_GAP if lone_staff else SYSTEM_GAP) * notesize, min(PENCIL_ROOM, 12 * notesize))
    return max(min(asked - STAFF_HEIGHT * notesize, 3 * usual), usual)


def heights_of(systems: list[SetSystem], distances: tuple[int, ...], notesize: int) -> list[Heights]:
    """`distances` run from top line to top line: after each part, the last of them to the next system."""
    found: list[Heights] = []
    for system in systems:
        staves, horn = system.staves, round(BRACKET_HORN * notesize) * ("[" in system.control)
        ideal = [(GROUP_GAP if starts else STAFF_GAP) * notesize for starts in starts_group(system.control)]
        asked = [distances[staff.part - 1] if distances else 0 for staff in staves]
        ideal[0] = system_gap(notesize, lone_staff=len(staves) == 1 and not staves[0].record.lower, asked=asked[0])
        for place in range(1, len(staves)):
            if (gap := asked[place] - STAFF_HEIGHT * notesize) > NARROWEST_GAP * notesize:
                ideal[place] = min(gap, 3 * ideal[place])
        above, below = max(staves[0].above, horn), max(staves[-1].below, horn)
        needs = [(staves[0].gap or (found[-1].below if found else 0) + above) + SYSTEM_CLEARANCE * notesize]
        needs += [staff.gap + STAFF_CLEARANCE * notesize for staff in staves[1:]]
        least = [max(need, TIGHTEST * gap) for need, gap in zip(needs, ideal, strict=True)]
        bare = [max(staff.gap + BARE_CLEARANCE * notesize, (NARROWEST_GAP + 1.5) * notesize) for staff in staves[1:]]
        closest = max(needs[0] - (SYSTEM_CLEARANCE - CLOSEST_CLEARANCE) * notesize, CLOSEST * ideal[0])
        found.append(Heights(above, below, sum([staff.height for staff in staves]), ideal, least, bare, closest))
    return found


def break_pages(blocks: list[Block], height: int, heading: int) -> list[range]:
    """The breaks that leave the pages most evenly filled. The last page may be short."""
    needs = [block.heights for block in blocks]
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
            may_be_short = fill < 1 and (end == len(needs) or blocks[end - 1].ends_page)
            cost = costs[start] + log(max(fill, EMPTIEST)) ** 2 * (LAST_PAGE_WEIGHT if may_be_short else 1)
            if start == end - 1 and fill < LONE_SYSTEM_FILL and not blocks[start].name and may_be_short:
                cost += LONE_SYSTEM_PENALTY
            if cost < best:
                best, best_start = cost, start
        costs.append(best + PAGE_PENALTY)
        starts.append(best_start)
        if blocks[end - 1].ends_page:
            earliest = end
    pages = []
    end = len(needs)
    while end:
        pages.append(range(starts[end], end))
        end = starts[end]
    return pages[::-1]


def fewest_pages(blocks: list[Block], height: int, heading: int) -> int:
    """That `break_pages` could put them on."""
    count, y = 1, heading + blocks[0].heights.above - blocks[0].heights.least[0]
    for index, block in enumerate(blocks):
        need = block.heights
        y += need.solid + sum(need.least)
        if index and (y + need.below > height or blocks[index - 1].ends_page):
            count, y = count + 1, need.above + need.solid + sum(need.least[1:])
    return count


def place(blocks: list[Block], top: int, height: int, *, short: bool) -> tuple[list[r.PageText], list[r.PageRecord]]:
    """The headings and the music of one page. A `short` page is not spread out to its foot."""
    gaps = iter(_gaps_on_page([block.heights for block in blocks], height, blocks[0].notesize, last=short))
    headings: list[r.PageText] = []
    records: list[r.PageRecord] = []
    y, notesize = float(top), 0
    for block in blocks:
        y += next(gaps)
        headings += block.heading.at(round(y) - block.heights.above)
        if not block.system:
            continue
        tops: list[int] = []
        for staff in block.system.staves:
            y += next(gaps) if tops else 0
            tops.append(round(y))
            y += staff.height
        if block.notesize != notesize:
            notesize = block.notesize
            records.append(r.NoteSize(notesize))
        records += _system_records(block.system, tops, notesize)
    return headings, records


def _gaps_on_page(needs: list[Heights], height: int, notesize: int, *, last: bool) -> list[float]:
    """From the top of the page to the first staff, and then between staves."""
    ideal, least = [gap for it in needs for gap in it.ideal][1:], [gap for it in needs for gap in it.least][1:]
    room = height - needs[0].above - needs[-1].below - sum([it.solid for it in needs])
    if sum(least) <= room:
        stretch = springs.stretch_for(ideal, least, room)
        if stretch > LOOSEST:
            stretch = LOOSEST_LAST_PAGE if last else LOOSEST
        return [needs[0].above, *[max(low, stretch * gap) for gap, low in zip(ideal, least, strict=True)]]
    if len(needs) > 1:
        loose, tight = least, [gap for it in needs for gap in (it.closest, *it.least[1:])][1:]
    elif sum(needs[0].bare) <= room:  # a system that is too tall gives up first its comfort, and then its clearances
        loose, tight = least, needs[0].bare
    else:
        loose, tight = needs[0].bare, [NARROWEST_GAP * notesize] * len(least)
    share = max(room - sum(tight), 0) / max(sum(loose) - sum(tight), 1)
    return [needs[0].above, *[low + share * (high - low) for low, high in zip(tight, loose, strict=True)]]


def _system_records(system: SetSystem, tops: list[int], notesize: int) -> list[r.PageRecord]:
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
