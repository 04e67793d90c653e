"""A part's line and page breaks, chosen by `music.pagination` so that its turns fall at rests.

A first layout, not justified, gives each bar's own width. The lines that are chosen from those are then laid out, and
the page breaks are chosen once more, by the lines' true heights.
"""

import re
from collections.abc import Callable, Sequence
from itertools import accumulate
from math import ceil, log
from typing import NamedTuple

from pclprint.music import turns
from pclprint.music.pagination import Line, page_allowance, paginate
from pclprint.music.verovio.engraver import Section
from pclprint.music.verovio.movement.model import Bar, Movement, Signs
from pclprint.music.verovio.movement.reading import bar_count
from pclprint.music.verovio.movement.timing import RESTS, metre_of, timed
from pclprint.music.verovio.page import Frame
from pclprint.music.verovio.sizing import Room
from pclprint.music.verovio.stacking import Band, height_of, system_band
from pclprint.music.verovio.systems import Layouts
from pclprint.music.verovio.trees import whole, words_in

# In staff spaces.
_CLEF, _KEY_ACCIDENTAL = 4.0, 1.1
_UNDER_TITLE = 2.5
_SAFETY = 0.6
"""Added to a line's height while that is a guess."""
_IDEAL_GAP = 1.5
"""Beyond the least."""

_TIGHTEST, _IDEAL, _LOOSEST = 0.93, 1.08, 1.9
"""A line's width, as a share of what Verovio would give its bars."""
_LAST_LINE = 0.3
"""The weight of a movement's last line being loose."""
_METRONOME = re.compile("([\ueca2-\ueca9])\\s*(\uecb7?)\\s*=\\D{0,8}([1-9][0-9]{1,2})")
_QUARTERS = {"\ueca2": 4, "\ueca3": 2, "\ueca5": 1, "\ueca7": 0.5, "\ueca9": 0.25}


class Stop(NamedTuple):
    """A place where a page could end."""

    turn: turns.Turn
    bar: str = ""


_AT_REST = Stop(turns.Turn(ends_movement=True))


Draw = Callable[[Section, Sequence[int]], list[tuple[int, Band]]]
"""Takes the bars that start lines, and gives each system with the index of its last bar."""


def turned_pages(sections: list[Section], frame: Frame, room: Room, draw: Draw) -> list[tuple[list[Band], Stop | None]]:
    """Each page's bands, and where it ends. A title page ends nowhere, and a blank page has no bands either."""
    title, space = sections[0].before, frame.notesize
    title_height = height_of(title) + room.later - room.first + round(_UNDER_TITLE * space)
    sections = [sections[0]._replace(before=[]), *sections[1:]]
    lines: list[list[Line]] = []
    stops, plain = [], []
    for section in sections:
        if section.layouts:
            heading = sum(band.block.height + band.gap for band in section.before)
            possible, height = _possible_lines(section.layouts, frame, len(lines), heading)
            lines += possible
            plain.append(ceil((height + title_height) / room.later))
            stops.append(_stops_in(section.layouts.movement, is_last=section is sections[-1]))
        else:
            lines.append([_fixed_line(section.before + section.after, len(lines), space, starts=True, ends=True)])
            stops.append([_AT_REST])
    most = page_allowance(plain) if plain else None
    costs = [stop.turn.cost for own in stops for stop in own]
    starts = [line.start for page in paginate(lines, costs, room.later, title_height, most) for line in page]
    rows: list[tuple[list[Band], Stop]] = []
    lines = []
    for section, own in zip(sections, stops, strict=True):
        new = [(section.before + section.after, _AT_REST)]
        if section.layouts:
            new = [([band], own[last]) for last, band in draw(section, [it for it in starts if 0 <= it < len(own)])]
            new[0][0][:0] = section.before
            new += [([band], _AT_REST) for band in section.after]
        starts = [start - len(own) for start in starts]
        for at, (bands, _) in enumerate(new):
            lines.append([_fixed_line(bands, len(lines), space, starts=not at, ends=at == len(new) - 1)])
        rows += new
    pages = paginate(lines, [stop.turn.cost for _, stop in rows], room.later, title_height, most)
    if pages[0] and title_height + lines[0][0].on_top > room.later:
        pages = [[], *pages]
    return [
        (
            title * (not at) + [band for line in page for band in rows[line.start][0]],
            rows[page[-1].start][1] if page else None,
        )
        for at, page in enumerate(pages)
    ]


def _stops_in(movement: Movement, *, is_last: bool) -> list[Stop]:
    """One after each bar."""
    bars, tempo, quarter = [], float(turns.USUAL_TEMPO), 0.0
    for bar, signs in movement.with_signs():
        for words in [words_in(event) for event in bar.events() if event.tag in ("tempo", "dir")]:
            if (found := _METRONOME.search(words)) and found[1] in _QUARTERS:
                quarter = 60 / int(found[3]) / _QUARTERS[found[1]] / (1.5 if found[2] else 1)
            elif named := turns.tempo_of(words):
                tempo, quarter = named, 0
        metre = metre_of(next(iter(signs.values()), {}))
        bars.append(_timed_bar(bar, signs, 4 * (quarter or turns.quarter_seconds(tempo, *metre))))
    for at, (bar, following) in enumerate(zip(movement.bars, movement.bars[1:], strict=False)):
        if bar.measure.get("right") in ("rptstart", "rptboth"):
            bars[at + 1] = bars[at + 1]._replace(opens_repeat=True)
        if following.measure.get("left") in ("rptend", "rptboth"):
            bars[at] = bars[at]._replace(closes_repeat=True)
    runs_on = not is_last and any(turns.runs_on(words_in(it)) for bar in movement.bars[-2:] for it in bar.events())
    return [
        Stop(turn, _last_number(bar))
        for turn, bar in zip(turns.turns_after(bars, runs_on=runs_on), movement.bars, strict=True)
    ]


def _last_number(bar: Bar) -> str:
    return f"{int(bar.number) + bar_count(bar) - 1}" if bar.number.isdecimal() else bar.number


def _timed_bar(bar: Bar, signs: Signs, whole_note: float) -> turns.TimedBar:
    metre = metre_of(next(iter(signs.values()), {}))
    notes = [it for layer in bar.measure.iter("layer") for it in timed(layer, metre)]
    played = [it for it in notes if it.element.tag not in RESTS]
    length = max((it.end for it in notes), default=metre.length) * bar_count(bar)
    right = bar.measure.get("right", "single")
    return turns.TimedBar(
        seconds=length * whole_note,
        silent=not played,
        rest_at_start=min((it.start for it in played), default=0) * whole_note,
        rest_at_end=(length - max((it.end for it in played), default=length)) * whole_note,
        opens_repeat=bar.measure.get("left") in ("rptstart", "rptboth"),
        closes_repeat=right in ("rptend", "rptboth"),
        goes_back=any(turns.goes_back(words_in(it)) or it.get("func") in ("daCapo", "dalSegno") for it in bar.events()),
        ends_section=right not in ("single", "invis") or bar.measure.find("fermata") is not None,
    )


def _possible_lines(layouts: Layouts, frame: Frame, first: int, heading: int) -> tuple[list[list[Line]], float]:
    """Those that start at each bar. `first` counts the bars before the movement, and `heading` is the room over it.

    Also returns the height of the lines that Verovio would make.
    """
    space, count = frame.notesize, len(layouts.movement.bars)
    openings = [_opening(signs) * space for _, signs in layouts.movement.with_signs()]
    widths: list[float] = []
    heights: list[float] = []
    gap, plain = 0, float(heading)
    for system in layouts.systems(frame, justified=False):
        own, band = system.widths(), system_band(system)
        if own:
            own[0] = max(own[0] - openings[system.bars.start], min(own[0], space))
        widths += own
        heights += [band.block.height + _SAFETY * space] * len(own)
        gap, plain = band.gap, plain + band.block.height + band.gap + _IDEAL_GAP * space
    across, down = (list(accumulate(values, initial=0.0)) for values in (widths, heights))
    lines: list[list[Line]] = []
    for start in range(count):
        lines.append([])
        for end in range(start + 1, count + 1):
            share = (frame.width - openings[start]) / max(across[end] - across[start], 1)
            if share < _TIGHTEST and lines[-1]:
                break
            cost = log(max(share, 0.1) / _IDEAL) ** 2 * (_LAST_LINE if end == count and share > _IDEAL else 1)
            height = (down[end] - down[start]) / (end - start) + (0 if start else heading)
            line = Line(
                first + end, cost, height, height + gap + _IDEAL_GAP * space, height + gap, 0, not start, end == count
            )
            if lines[-1] and share > _LOOSEST:
                lines[-1].clear()  # Only the best of those that are too loose is kept.
            lines[-1].append(line)
    return lines, plain


def _opening(signs: Signs) -> float:
    keys = [own["keySig"] for own in signs.values() if "keySig" in own]
    return _CLEF + _KEY_ACCIDENTAL * max((len(key) or whole(key.get("sig")) for key in keys), default=0)


def _fixed_line(bands: Sequence[Band], index: int, space: int, *, starts: bool, ends: bool) -> Line:
    """For bands that stay together, and are the line at this index."""
    least = sum(band.block.height + band.gap for band in bands)
    return Line(
        index + 1, 0, least - sum(band.gap for band in bands[:1]), least + _IDEAL_GAP * space, least, 0, starts, ends
    )
