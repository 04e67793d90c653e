"""Dividing a bar that is too long for a line, as chant and cadenzas are. Verovio breaks lines only at bar lines."""

import itertools
from bisect import bisect_right
from dataclasses import replace
from xml.etree.ElementTree import Element

from pclprint.music.verovio.movement.model import Bar, Movement, rebarred, staff_number, start_id
from pclprint.music.verovio.movement.timing import NEARLY, Metre, Timed, metre_of, timed
from pclprint.music.verovio.trees import ID, drop, made, number, words_in

# In staff spaces.
_OPENING_SIGNS = 10
_NARROWEST_NOTE, _QUARTER_NOTE, _WIDE_NOTE = 1.8, 3.2, 9
_ACCIDENTAL = 0.9
_LETTER = 1.05
_PIECE = 14
"""The least width of a piece. Small pieces fill lines evenly, but each unseen bar line takes a little room."""

_SPACING_POWER = 0.6
"""A note twice as long is given 2 to this power of the room."""
_PLACES = 4

_Children = list[tuple[Element, float, float]]
"""What a layer holds directly, with the start and end of each."""


def divide_long_bars(movement: Movement, line_width: float) -> Movement:
    """Put unseen bar lines where no beam or tuplet is under way. The width is in staff spaces."""
    bars: list[Bar] = []
    firsts, beats = [], []
    for bar, signs in movement.with_signs():
        metre = metre_of(next(iter(signs.values()), {}))
        cuts = _cuts(bar, metre, line_width - _OPENING_SIGNS)
        firsts.append(len(bars))
        beats.append([metre.beat_at(cut) for cut in cuts])
        bars += _pieces(bar, metre, cuts) if cuts else [bar]
    if len(bars) == len(movement.bars):
        return movement

    def moved(index: int, beat: float) -> tuple[int, float]:
        piece = bisect_right(beats[index], beat + NEARLY)
        return firsts[index] + piece, max(beat - beats[index][piece - 1] + 1, 1) if piece else beat

    return rebarred(movement, bars, moved)


def _cuts(bar: Bar, metre: Metre, room: float) -> list[float]:
    layers = [layer for staff in bar.staves() for layer in staff.findall("layer")]
    most = max((len(list(layer.iter("note"))) for layer in layers), default=0)
    if most * _WIDE_NOTE < room or bar.measure.tag != "measure" or bar.measure.find("ossia") is not None:
        return []
    widths = _widths([list(timed(layer, metre)) for layer in layers])
    if sum(widths.values()) <= room:
        return []
    # A layer's last note may sound on past a cut, as a held chord does under a cadenza.
    spans = [
        (start, end)
        for layer in layers
        for children in [_children(layer, metre)]
        for child, start, end in children
        if end < children[-1][2] or child.tag in ("beam", "tuplet", "fTrem")
    ]
    times = sorted(widths)
    blocked = {
        time
        for start, end in spans
        for time in times[bisect_right(times, start + NEARLY) : bisect_right(times, end - NEARLY)]
    }
    cuts, width, left = [], 0.0, sum(widths.values())
    for time in times:
        if width >= _PIECE and left >= _PIECE / 2 and time not in blocked:
            cuts.append(time)
            width = 0
        width, left = width + widths[time], left - widths[time]
    return cuts


def _widths(layers: list[list[Timed]]) -> dict[float, float]:
    """An estimate of the room that each moment takes."""
    times = sorted({round(time, _PLACES) for layer in layers for it in layer for time in (it.start, it.end)})
    widths = {
        time: max(_NARROWEST_NOTE, _QUARTER_NOTE * (4 * (following - time)) ** _SPACING_POWER)
        for time, following in itertools.pairwise(times)
    }
    for layer in layers:
        graces = 0.0
        for element, start, length in layer:
            accidental = "accid" in element.attrib or any(it.get("accid") for it in element.iter("accid"))
            width = _NARROWEST_NOTE + _ACCIDENTAL * accidental
            if not length:
                graces += width
            elif (time := round(start, _PLACES)) in widths:
                letters = max((len(words_in(verse)) + 1 for verse in element.iter("verse")), default=0)
                widths[time], graces = max(widths[time], graces + max(width, letters * _LETTER)), 0
    return widths


def _children(layer: Element, metre: Metre) -> _Children:
    children, time = [], 0.0
    for child in layer:
        length = sum(it.length for it in timed(made("layer", "", child), metre))
        children.append((child, time, time + length))
        time += length
    return children


def _pieces(bar: Bar, metre: Metre, cuts: list[float]) -> list[Bar]:
    measures = [Element("measure", {**bar.measure.attrib, "metcon": "false"}) for _ in range(len(cuts) + 1)]
    for before, after in itertools.pairwise(measures):
        before.set("right", "invis")
        drop(after, "n", "left")
    homes = {}
    for staff in bar.staves():
        staves = [made("staff", n=f"{staff_number(staff)}") for _ in measures]
        for layer in staff.findall("layer"):
            layers = [made("layer", n=layer.get("n", "1")) for _ in measures]
            for child, start, _ in _children(layer, metre):
                piece = bisect_right(cuts, start + NEARLY)
                layers[piece].append(child)
                homes.update({element.get(ID): piece for element in child.iter()})
            for holder, part in zip(staves, layers, strict=True):
                holder.append(part)
        for measure, holder in zip(measures, staves, strict=True):
            measure.append(holder)
    beats = [metre.beat_at(cut) for cut in cuts]
    for event in bar.events():
        by_beat = bisect_right(beats, number(event.get("tstamp")) + NEARLY)
        measures[homes.get(start_id(event), by_beat)].append(event)
    return [replace(bar, measure=measure, signs={} if at else bar.signs) for at, measure in enumerate(measures)]
