"""The slope of each beam and the length of its stems."""

from functools import lru_cache
from typing import NamedTuple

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
    drawn = beam_style(beam.font, notesize, items[0].kind in "GQ")
    levels = [len(str(code)) for code in beam.codes[: len(items)]]
    levels += [1] * (len(items) - len(levels))
    pitch = drawn.open_pitch if max(levels) > 3 else drawn.pitch
    style = _Style(notesize, drawn.thickness, pitch, items[0].kind in "GQ")
    side = sides[0]
    # The staff nearest the beam is the one whose lines it must respect.
    home = side * max([side * item.staff for item in items])
    for item, direction in zip(items, sides, strict=True):
        item.stem = direction
    origin = stem_x(items[0], notesize)
    notes = tuple(
        _Note(stem_x(item, notesize) - origin, side * (_near_head(item) + (item.staff - home) * lower), level)
        for item, level in zip(items, levels, strict=True)
    )
    if -side in sides:
        elevation, rise = _between(notes, [direction == side for direction in sides], style)
    else:
        obstacles = tuple(
            (rest.x - origin, side * (rest.y + (rest.outline.top if side == ABOVE else rest.outline.bottom)))
            for rest in rests
        )
        elevation, rise = _beyond(notes, obstacles, side, style)
    if isinstance(beam, LinearBeam):
        elevation += round(beam.lengthen * notesize / 10)
    for item, note in zip(items, notes, strict=True):
        item.tip = side * (elevation + rise * note.x // SLOPE_RUN) + (home - item.staff) * lower
    length = side * max(side * ((items[0].tip or 0) - items[0].y), 1)
    return Beam(beam.number, -length, side * rise, beam.font, beam.codes, beam.colour)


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
        outward = max(0.0, min((elevation - middle) / (2 * notesize), 1))
        length = STEM_LENGTH + outward * (OUTWARD_STEM_LENGTH - STEM_LENGTH)
        shortest = elevation + FREE_STEM * unit + depth
        if not small:
            shortest = max(shortest, middle + (levels - 1) * pitch // 2)
        least = max(least, shortest - rise * x / SLOPE_RUN)
        ideal = max(ideal, elevation + length * unit - rise * x / SLOPE_RUN)
    deepest = thickness + (max([note.levels for note in notes]) - 1) * pitch
    for x, elevation in obstacles:
        least = max(least, elevation + deepest + REST_CLEARANCE * notesize - rise * x / SLOPE_RUN)
    ideal = max(ideal, least)
    if small or len(notes) == 1:
        return round(ideal), rise
    change = rise * notes[-1].x // SLOPE_RUN
    choices = range(max(round(least) - 1, round(ideal) - notesize // 3), round(ideal) + notesize * 2 // 3 + 1)

    def cost(elevation: int) -> float:
        misfit = _misfit(elevation, middle, style) + _misfit(elevation + change, middle, style)
        return abs(elevation - ideal) + 2.5 * misfit

    return min(choices, key=cost), rise


def _misfit(elevation: int, middle: int, style: _Style) -> int:
    """How far a beam's end is from touching a staff line. A sliver of white beside a line fills with toner."""
    notesize, thickness, _, _ = style
    beyond = elevation - middle
    if beyond > 2 * notesize + thickness + notesize // 2:
        return 0
    places = (0, thickness // 2, thickness - 1, notesize)
    return min([abs(beyond % notesize - place) for place in places])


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
    crosses = any(item.staff != first.staff for item in items)
    inset = notesize // 4
    for item in items:
        x, tip = stem_x(item, notesize), item.tip or 0
        if crosses and (item.stem == ABOVE) == bool(item.staff):
            tip = _near_head(item) + item.stem * round(FREE_STEM * notesize)
        skylines[item.staff].add(x, min(item.y, tip), x + 2, max(item.y, tip))
    if not crosses:
        y1, y2 = ((item.tip or 0) - first.stem * inset for item in (first, last))
        skylines[first.staff].add_line(stem_x(first, notesize), y1, stem_x(last, notesize) + 2, y2, inset + 1)
    elif all(item.stem == first.stem for item in items):
        home = first.stem == BELOW
        tips = [item.tip or 0 for item in items if item.staff == home]
        skylines[home].add(first.x, min(tips), last.x + 2 * notesize, max(tips))
