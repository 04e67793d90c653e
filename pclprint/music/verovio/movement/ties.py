"""Finding the end of a tie that has none, or one that comes before its start or long after."""

from typing import NamedTuple
from xml.etree.ElementTree import Element

from pclprint.music.verovio.movement.model import Bar, Movement, end_id, staff_number, start_id
from pclprint.music.verovio.movement.timing import NEARLY, Metre, metre_of, step_of, timed
from pclprint.music.verovio.trees import ID, drop


class _Head(NamedTuple):
    start: float
    end: float
    staff: int
    step: int | None
    is_grace: bool


def _heads(bar: Bar, metre: Metre) -> dict[str, _Head]:
    return {
        note.get(ID, ""): _Head(it.start, it.end, staff_number(staff), step_of(note), not it.length)
        for staff in bar.staves()
        for layer in staff.findall("layer")
        for it in timed(layer, metre)
        for note in it.element.iter("note")
    }


def mend_ties(movement: Movement) -> None:
    """A tie with no note to go to, as before a repeat sign, is left open."""
    for index, (bar, signs) in enumerate(movement.with_signs()):
        ties = [tie for tie in bar.measure.findall("tie") if start_id(tie) and "tstamp2" not in tie.attrib]
        metre = metre_of(next(iter(signs.values()), {}))
        heads = _heads(bar, metre) if ties else {}
        following: dict[str, _Head] | None = None
        near = (
            {note.get(ID) for it in movement.bars[index + 1 : index + 2] for note in it.measure.iter()}
            if ties
            else set()
        )
        for tie in ties:
            start, end = heads.get(start_id(tie)), heads.get(end_id(tie))
            if start is None or end_id(tie) in near or (end and (end.start > start.start or start.is_grace)):
                continue
            if following is None:
                following = _heads(movement.bars[index + 1], metre) if index + 1 < len(movement.bars) else {}
            _end(tie, start, heads, following, metre)


def _end(tie: Element, start: _Head, heads: dict[str, _Head], following: dict[str, _Head], metre: Metre) -> None:
    later = {name: it for name, it in heads.items() if it.start > start.end - NEARLY and name != start_id(tie)}
    later_still = {name: it for name, it in following.items() if it.start < NEARLY}
    for candidates in later, later_still:
        fitting = [
            (it.staff != start.staff, it.start, name)
            for name, it in candidates.items()
            if it.step == start.step
            and (it.staff == start.staff or (candidates is later and it.start < start.end + NEARLY))
        ]
        if fitting:
            tie.set("endid", f"#{min(fitting)[2]}")
            return
    if end_id(tie) and end_id(tie) not in heads:  # It leaps over bars, as into a second ending.
        return
    drop(tie, "endid")
    tie.tag = "lv"
    tie.set(
        "tstamp2",
        f"0m+{metre.beat_at(min(start.end, start.start + 1 / 4) if start.end > start.start else start.end + 1 / 16):g}",
    )
