"""The slope of each beam and the length of its stems."""

from functools import lru_cache
from math import inf
from typing import Any, NamedTuple

from pclprint.fonts import stem
from pclprint.music.codes import SLOPE_RUN, STAFF_HEIGHT
from pclprint.music.draw.beams import beam_style
from pclprint.music.ifile.records import Beam, LinearBeam
from pclprint.music.layout.model import Item
from pclprint.music.layout.outline import ABOVE, BELOW
from pclprint.music.layout.segments import Segment
from pclprint.music.layout.skyline import Skyline

STEM_LENGTH = 3.4
OUTWARD_STEM_LENGTH = 2.9
"""For a stem that points away from the staff from a note that is already off it."""
FREE_STEM = 2.1
"""The least between a head's middle and the nearest beam."""
SMALL = 0.75
"""Grace and cue notes, as a share of full size."""
REST_CLEARANCE = 0.5

RISES = (0, 0.35, 0.75, 1.0, 1.1, 1.25, 1.25, 1.5)
"""From the first stem to the last, by the number of steps between their notes."""
STEEPEST = 0.24
REPEATER_SLOPE = -8
MISFIT_WEIGHT = 2.5
"""A dot of misfit is as bad as so many of a stem's length."""

_new: Any = tuple.__new__
"""Three times as quick as a record's class."""


class _Note(NamedTuple):
    x: int
    elevation: int
    """Of the head nearest the beam."""
    levels: int


class _Style(NamedTuple):
    notesize: int
    thickness: int
    pitch: int
    small: bool


def stem_sides(segment: Segment) -> list[int]:
    beam, count = segment.span, len(segment.spanner.items)
    if not isinstance(beam, LinearBeam):
        return [ABOVE if isinstance(beam, Beam) and beam.stem > 0 else BELOW] * len(segment.items)
    first = BELOW if beam.below else ABOVE
    if beam.directions < 2:
        return [first] * len(segment.items)
    places = [segment.spanner.items.index(item) for item in segment.items]
    return [first if beam.directions >> (count - 1 - place) & 1 else -first for place in places]


def stem_x(item: Item, notesize: int) -> int:
    place = stem(notesize, item.kind in "GQ")
    return item.x + (place.up_left if item.stem == ABOVE else place.down_left)


def set_beam(segment: Segment, rests: list[Item], lower: int, notesize: int) -> Beam:
    """Also gives each note its stem. `rests` stand under the beam, and `lower` is the distance to the lower staff."""
    beam, items, sides = segment.span, segment.items, stem_sides(segment)
    assert isinstance(beam, LinearBeam | Beam)
    side, first = sides[0], items[0]
    levels = _levels(beam.codes, len(items))
    style = _style(beam.font, notesize, first.kind in "GQ", max(levels) > 3)
    # The staff nearest the beam is the one whose lines it must respect.
    home = side * max([side * item.staff for item in items]) if lower else 0
    first.stem = side
    origin, found = stem_x(first, notesize), []
    for item, direction, level in zip(items, sides, levels, strict=True):
        item.stem = direction
        elevation = side * (_near_head(item) + (item.staff - home) * lower)
        found.append(_new(_Note, (stem_x(item, notesize) - origin, elevation, level)))
    notes = tuple(found)
    if -side in sides:
        elevation, rise = _between(notes, [direction == side for direction in sides], style)
    else:
        obstacles = [
            (rest.x - origin, side * (rest.y + (rest.outline.top if side == ABOVE else rest.outline.bottom)))
            for rest in rests
        ]
        elevation, rise = _beyond(notes, tuple(obstacles), side, style)
    if isinstance(beam, LinearBeam) and beam.lengthen:
        elevation += round(beam.lengthen * notesize / 10)
    for item, note in zip(items, notes, strict=True):
        item.tip = side * (elevation + rise * note.x // SLOPE_RUN) + (home - item.staff) * lower
    length = side * max(side * ((first.tip or 0) - first.y), 1)
    return Beam(beam.number, -length, side * rise, beam.font, beam.codes, beam.colour)


@lru_cache(maxsize=256)
def _levels(codes: tuple[int, ...], count: int) -> tuple[int, ...]:
    """How many beams each stem has."""
    return (*[len(str(code)) for code in codes[:count]], *[1] * (count - len(codes)))


@lru_cache(maxsize=64)
def _style(font: int, notesize: int, small: bool, open_pitch: bool) -> _Style:
    drawn = beam_style(font, notesize, small)
    return _Style(notesize, drawn.thickness, drawn.open_pitch if open_pitch else drawn.pitch, small)


def _near_head(item: Item) -> int:
    return item.y + item.outline.heads[1 if item.stem == ABOVE else 3]


def _rise(notes: tuple[_Note, ...], notesize: int) -> int:
    """Outwards, in dots per `SLOPE_RUN`. A beam is level if an inner note is nearer to it than both ends."""
    first, *inner, last = notes
    change, length = last.elevation - first.elevation, max(last.x, 1)
    ends = max(first.elevation, last.elevation)
    if not change or any(note.elevation > ends for note in inner):
        return 0
    if len(inner) > 1 and any(note.elevation == ends for note in inner[1:] if first.elevation == ends):
        return 0
    if len(inner) > 1 and any(note.elevation == ends for note in inner[:-1] if last.elevation == ends):
        return 0
    steps = min(round(2 * abs(change) / notesize), len(RISES) - 1)
    rise = max(1, round(SLOPE_RUN * min(RISES[steps] * notesize / length, STEEPEST)))
    if rise * length > SLOPE_RUN * max(abs(change), notesize):
        return 0  # even the least slope would overshoot
    return rise if change > 0 else -rise


@lru_cache(maxsize=4096)
def _beyond(
    notes: tuple[_Note, ...], obstacles: tuple[tuple[int, int], ...], side: int, style: _Style
) -> tuple[int, int]:
    """The elevation of the beam's far edge at the first stem, and its rise."""
    notesize, thickness, pitch, small = style
    unit = notesize * (SMALL if small else 1)
    rise = _rise(notes, notesize) if len(notes) > 1 else side * REPEATER_SLOPE
    middle = side * STAFF_HEIGHT * notesize // 2
    ideal = least = -1e9
    for x, elevation, levels in notes:
        depth = thickness + (levels - 1) * (pitch if len(notes) > 1 else notesize)
        outward = (elevation - middle) / (2 * notesize)
        outward = 0 if outward < 0 else 1 if outward > 1 else outward
        length = STEM_LENGTH + outward * (OUTWARD_STEM_LENGTH - STEM_LENGTH)
        shortest = elevation + FREE_STEM * unit + depth
        if not small and (to_middle := middle + (levels - 1) * pitch // 2) > shortest:
            shortest = to_middle
        risen = rise * x / SLOPE_RUN
        if shortest - risen > least:
            least = shortest - risen
        if elevation + length * unit - risen > ideal:
            ideal = elevation + length * unit - risen
    for x, elevation in obstacles:
        deepest = thickness + (max([note.levels for note in notes]) - 1) * pitch
        least = max(least, elevation + deepest + REST_CLEARANCE * notesize - rise * x / SLOPE_RUN)
    ideal = max(ideal, least)
    if small or len(notes) == 1:
        return round(ideal), rise
    change = rise * notes[-1].x // SLOPE_RUN
    misfits, clear = _misfits(notesize, thickness), 2 * notesize + thickness + notesize // 2
    lowest, best = inf, 0
    for elevation in range(max(round(least) - 1, round(ideal) - notesize // 3), round(ideal) + notesize * 2 // 3 + 1):
        start, end = elevation - middle, elevation + change - middle
        misfit = (start <= clear and misfits[start % notesize]) + (end <= clear and misfits[end % notesize])
        if (cost := abs(elevation - ideal) + MISFIT_WEIGHT * misfit) < lowest:
            lowest, best = cost, elevation
    return best, rise


@lru_cache(maxsize=64)
def _misfits(notesize: int, thickness: int) -> list[int]:
    """How far a beam's end is from touching a line, at each height in a space. A sliver of white fills with toner."""
    places = (0, thickness // 2, thickness - 1, notesize)
    return [min([abs(height - place) for place in places]) for height in range(notesize)]


def _between(notes: tuple[_Note, ...], agrees: list[bool], style: _Style) -> tuple[int, int]:
    """For a beam with stems on both sides: midway through the corridor between their heads."""
    depth = style.thickness + (max([note.levels for note in notes]) - 1) * style.pitch
    best = None
    for rise in (0, 1, -1, 2, -2, 3, -3, 4, -4, 6, -6):
        elevations = [note.elevation - rise * note.x // SLOPE_RUN for note in notes]
        near = max(elevation for elevation, same in zip(elevations, agrees, strict=True) if same)
        far = min(elevation for elevation, same in zip(elevations, agrees, strict=True) if not same)
        room = min(far - near - depth, 2 * FREE_STEM * style.notesize)
        if best is None or room > best[0]:
            best = room, (near + far + depth) // 2, rise
    assert best
    return best[1:]


def room_for_beam(segment: Segment, notesize: int) -> int:
    """The distance between a grand staff's top lines that a beam between them needs."""
    upper = [_near_head(item) for item in segment.items if not item.staff and item.stem == BELOW]
    lower = [_near_head(item) for item in segment.items if item.staff and item.stem == ABOVE]
    if not (upper and lower and isinstance(segment.span, LinearBeam | Beam)):
        return 0
    levels = len(str(max(segment.span.codes, default=0)))
    return max(upper) - min(lower) + round((2 * FREE_STEM + levels) * notesize)


def add_beam(items: list[Item], skylines: list[Skyline], notesize: int) -> None:
    """Enter a beam and its stems. Of one that crosses to the other staff, enter what is on the outside."""
    first, last = items[0], items[-1]
    crosses = len(skylines) > 1 and any(item.staff != first.staff for item in items)
    inset = notesize // 4
    for item in items:
        x, tip = stem_x(item, notesize), item.tip or 0
        if crosses and (item.stem == ABOVE) == bool(item.staff):
            tip = _near_head(item) + item.stem * round(FREE_STEM * notesize)
        top, bottom = (tip, item.y) if tip < item.y else (item.y, tip)
        skylines[item.staff].add(x, top, x + 2, bottom)
    if not crosses:
        y1, y2 = (first.tip or 0) - first.stem * inset, (last.tip or 0) - first.stem * inset
        skylines[first.staff].add_line(((stem_x(first, notesize), y1), (stem_x(last, notesize) + 2, y2)), inset + 1)
    elif all(item.stem == first.stem for item in items):
        home = first.stem == BELOW
        tips = [item.tip or 0 for item in items if item.staff == home]
        skylines[home].add(first.x, min(tips), last.x + 2 * notesize, max(tips))
