"""Multi-bar rests."""

from collections.abc import Container
from xml.etree.ElementTree import Element

from pclprint.music.verovio.movement.model import Bar, Movement, Signs, end_id, rebarred, staff_number, start_id
from pclprint.music.verovio.movement.reading import bar_count
from pclprint.music.verovio.movement.timing import NEARLY, RESTS, metre_of, timed
from pclprint.music.verovio.trees import ID, made, number, words_in

_SILENT = RESTS | {"staff", "layer", "clef"}


def join_rests(movement: Movement, joinable: Container[int] | None = None) -> Movement:
    """Join bars in which every staff rests, until something happens that the player must see at its own bar.

    With `joinable`, only the bars at those positions join the one before.
    """
    ends = {end_id(event) for bar in movement.bars for event in bar.events()}
    runs: list[list[Bar]] = []
    indexes, is_open = [], False
    for bar, signs in movement.with_signs():
        rests = _is_whole_rest(bar, signs) and not any(it.get(ID, "?") in ends for it in bar.measure.iter())
        may_join = joinable is None or bar.position in joinable
        if is_open and rests and may_join and _follows_on(runs[-1][-1], bar):
            runs[-1].append(bar)
        else:
            runs.append([bar])
            is_open = rests and all(map(_is_at_start, _shown_events(bar)))
        indexes.append(len(runs) - 1)
    if len(runs) == len(movement.bars):
        return movement
    return rebarred(movement, [_joined(run) for run in runs], lambda index, beat: (indexes[index], beat))


def _is_whole_rest(bar: Bar, signs: Signs) -> bool:
    if bar.measure.tag != "measure" or bar.measure.find("ossia") is not None:
        return False
    lengths = []
    for staff in bar.staves():
        if any(element.tag not in _SILENT for element in staff.iter()):
            return False
        metre = metre_of(signs.get(staff_number(staff), {}))
        lengths += [sum(it.length for it in timed(layer, metre)) - metre.length for layer in staff]
    return abs(max(lengths, default=1)) < NEARLY


def _shown_events(bar: Bar) -> list[Element]:
    def is_shown(event: Element) -> bool:
        return event.tag not in ("mNum", "tempo", "dir", "dynam") or bool(words_in(event) or len(event))

    return [event for event in bar.events() if is_shown(event) and event.tag != "mNum"]


def _is_at_start(event: Element) -> bool:
    return event.tag not in ("fermata", "harm") and not start_id(event) and number(event.get("tstamp")) <= 1


def _follows_on(before: Bar, bar: Bar) -> bool:
    plain = {before.measure.get("right", "single"), bar.measure.get("left", "single")} == {"single"}
    changes = any(bar.signs.values()) or next(before.measure.iter("clef"), None) is not None
    return plain and not changes and not _shown_events(bar) and before.ending is bar.ending


def _joined(run: list[Bar]) -> Bar:
    first, last = run[0], run[-1]
    if first is last:
        return first
    count = sum(map(bar_count, run))
    staves = [
        made("staff", "", made("layer", "", made("multiRest", num=f"{count}"), *clefs, n="1"), n=staff.get("n", "1"))
        for staff in last.staves()
        for clefs in [[clef for clef in staff.iter("clef") if "sameas" not in clef.attrib][-1:]]
    ]
    bar = first.with_children([*staves, *first.events()])
    bar.measure.set("right", last.measure.get("right", "single"))
    return bar
