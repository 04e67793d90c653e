"""Slurs, wedges and pedal lines. Verovio pairs their ends in the file's order, which is not the order in time."""

from itertools import count
from typing import NamedTuple
from xml.etree.ElementTree import Element

from pclprint.music.verovio.movement.model import Movement
from pclprint.music.verovio.musicxml.timing import Moment, moments
from pclprint.music.verovio.trees import ID, made, remove_where

_PEDALS = {"resume": "start", "discontinue": "stop"}
_SIDES = {"above": "above", "below": "below", "over": "above", "under": "below"}


class _End(NamedTuple):
    moment: Moment
    order: int
    """In the file, which is also in time for the grace notes of one moment."""
    holder: Element
    mark: Element

    def is_start(self) -> bool:
        return self.mark.get("type") != "stop"

    def key(self) -> tuple[Moment, bool, int]:
        return self.moment, self.holder.find("grace") is None, self.order


def _paired(ends: list[_End]) -> list[tuple[_End, _End | None]]:
    """Each start with its stop: the next of its number, in its own voice if one is open there."""
    pairs: dict[_End, _End | None] = {}
    waiting: list[_End] = []
    groups: dict[tuple[Moment, bool], list[_End]] = {}
    for end in sorted(ends, key=_End.key):
        groups.setdefault(end.key()[:2], []).append(end)
    for (_, is_full_size), group in groups.items():
        for end in sorted(group, key=_End.is_start) if is_full_size else group:
            same = [it for it in waiting if it.mark.get("number", "1") == end.mark.get("number", "1")]
            own = [it for it in same if it.holder.findtext("voice") == end.holder.findtext("voice")]
            if end.is_start():
                pairs[end] = None
                waiting = [*(it for it in waiting if it not in own or it.moment == end.moment), end]
            elif start := next((it for it in reversed(own or same) if it.holder is not end.holder), None):
                pairs[start] = end
                waiting.remove(start)
    return list(pairs.items())


def take_slurs(part: Element) -> tuple[list[tuple[int, Element]], list[int]]:
    """Returns each slur in MEI with its position, and the positions of those that never end."""
    ends, names = [], count()
    for order, (moment, note) in enumerate(moments(part)):
        for notations in note.findall("notations") if note.find("notations/slur") is not None else ():
            marks = [it for it in notations.findall("slur") if it.get("type") in ("start", "stop")]
            ends += [_End(moment, order, note, mark) for mark in marks]
            note.attrib.setdefault("id", f"slurred-{part.get('id')}-{next(names)}")
            remove_where(notations, lambda child: child.tag == "slur")
    slurs, endless = [], []
    for start, stop in _paired(ends):
        if stop is None:
            endless.append(start.moment.position)
            continue
        side = _SIDES.get(start.mark.get("placement") or start.mark.get("orientation", ""))
        slur = made("slur", startid=f"#{start.holder.get('id')}", endid=f"#{stop.holder.get('id')}")
        slur.attrib.update({"curvedir": side} if side else {})
        slur.attrib.update({"lform": form} if (form := start.mark.get("line-type")) in ("dashed", "dotted") else {})
        slurs.append((start.moment.position, slur))
    return slurs, endless


def add_slurs(slurs: list[tuple[int, Element]], movement: Movement) -> None:
    """A slur from one note of a chord is the chord's."""
    bars = {bar.position: bar for bar in movement.bars}
    chords = {
        f"#{note.get(ID)}": f"#{chord.get(ID)}"
        for bar in movement.bars
        for chord in bar.measure.iter("chord")
        for note in chord[:1] + chord.findall("note")[:1]
    }
    for position, slur in slurs:
        if position in bars:
            ends = {key: chords.get(value, value) for key, value in slur.items()}
            bars[position].measure.append(Element("slur", ends))


def mend_lines(part: Element) -> None:
    """A wedge that is never stopped ends with its bar."""
    ends = []
    for order, (moment, direction) in enumerate(moments(part)):
        for mark in direction.iterfind("direction-type/*"):
            if mark.tag == "pedal":
                mark.set("type", _PEDALS.get(mark.get("type", ""), mark.get("type", "")))
            elif mark.tag == "wedge" and mark.get("type") != "continue":
                ends.append(_End(moment, order, direction, mark))
    pairs = _paired(ends)
    used = {stop for _, stop in pairs}
    for end in [end for end in ends if not end.is_start() and end not in used]:
        end.mark.set("type", "continue")
    for number, (start, stop) in enumerate(pairs):
        mark = stop.mark if stop else made("wedge", type="stop")
        for it in start.mark, mark:
            it.set("number", f"{number + 1}")
        if stop is None:
            place = start.holder.findall("staff")
            part[start.moment.position - 1].append(made("direction", "", made("direction-type", "", mark), *place))
