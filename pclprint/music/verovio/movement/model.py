"""Bars, the signs in force at them, and any run of them as MEI."""

import re
from collections.abc import Callable, Container, Iterable, Iterator
from copy import deepcopy
from dataclasses import dataclass, field, replace
from xml.etree.ElementTree import Element, SubElement

from pclprint.music.verovio.trees import ID, made, number, remove_where, whole, written

Signs = dict[int, dict[str, Element]]
"""By staff, and then by `clef`, `keySig`, `meterSig`, `mensur` or `label`."""

UNMEASURED = "unmeasured"
"""The tag that stands for `measure` round music without bars, such as mensural notation."""

FOR_EVERYONE = "everyone"
"""The type of a direction that every part must have."""

_OPENING = '<mei xmlns="http://www.music-encoding.org/ns/mei" meiversion="6.0-dev"><meiHead/><music><body><mdiv>'
_CLOSING = "</mdiv></body></music></mei>"
_END = re.compile(r"\s*(?:(\d{1,6})m\s*\+\s*)?(.*)")
_BAR_ID = re.compile(r"bar-(\d+)-(\d+)")


@dataclass
class Bar:
    position: int
    measure: Element
    signs: Signs = field(default_factory=dict)
    """Those that change at its start."""
    ending: Element | None = None
    """The bars under one volta bracket share this."""
    number: str = ""

    def staves(self) -> list[Element]:
        return self.measure.findall("staff")

    def events(self) -> list[Element]:
        return [child for child in self.measure if child.tag not in ("staff", "ossia")]

    def with_children(self, children: Iterable[Element]) -> "Bar":
        measure = Element(self.measure.tag, self.measure.attrib)
        measure.extend(children)
        return replace(self, measure=measure)


@dataclass
class Movement:
    definition: Element
    """Its `scoreDef`: the staves, with their names and brackets. Its opening signs are the first bar's."""
    bars: list[Bar]

    def staves(self) -> list[int]:
        return [staff_number(staff) for staff in self.definition.iter("staffDef")]

    def with_signs(self) -> Iterator[tuple[Bar, Signs]]:
        """Each bar, and the signs in force at its start. They are good until the next is asked for."""
        signs: Signs = {staff: {} for staff in self.staves()}
        for bar in self.bars:
            for staff, changes in bar.signs.items():
                if "meterSig" in changes:
                    signs[staff].pop("mensur", None)
                signs[staff].update(changes)
            yield bar, signs
            for tag in "clef", "keySig", "meterSig":
                for element in bar.staves() if next(bar.measure.iter(tag), None) is not None else ():
                    for sign in element.iter(tag):
                        if not sign.get("sameas"):
                            signs.get(whole(sign.get("staff"), staff_number(element)), {})[tag] = sign

    def signs_at(self, index: int) -> Signs:
        signs = next(signs for bar, signs in self.with_signs() if bar is self.bars[index])
        return {staff: {tag: _unnamed(sign) for tag, sign in kinds.items()} for staff, kinds in signs.items()}

    def excerpt(self, start: int, stop: int) -> "Movement":
        """Some bars as a movement of their own."""
        return Movement(
            self.definition, [replace(self.bars[start], signs=self.signs_at(start)), *self.bars[start + 1 : stop]]
        )

    def score(self, span: range, breaks: Container[int] = ()) -> Element:
        """A copy, with a line starting at each of the `breaks`. A later span is set as later systems are."""
        definition, signs = deepcopy(self.definition), self.signs_at(span.start)
        if span.start:
            _continue(definition, signs)
        for staff in definition.iter("staffDef"):
            staff.extend(sign for tag, sign in signs[staff_number(staff)].items() if tag != "label")
        section = parent = Element("section")
        ending = None
        for index in span:
            bar = self.bars[index]
            if bar.ending is not ending:
                parent = section
            if index in breaks and index != span.start:
                SubElement(parent, "sb")
            if bar.signs and index != span.start:
                staves = [made("staffDef", "", *kinds.values(), n=f"{staff}") for staff, kinds in bar.signs.items()]
                parent.append(made("scoreDef", "", made("staffGrp", "", *staves)))
            if bar.ending is not ending and bar.ending is not None:
                parent = SubElement(section, "ending", bar.ending.attrib)
            ending = bar.ending
            if bar.measure.tag == UNMEASURED:
                parent.extend(bar.measure)
            else:
                SubElement(parent, "measure", {**bar.measure.attrib, ID: f"bar-{bar.position}-{index}"}).extend(
                    bar.measure
                )
        score = deepcopy(made("score", "", definition, section))
        for measure in score.iter("measure") if len(signs) > 1 else ():
            _keep_staves_with_words(measure)
        return score

    def ends(self) -> Iterator[tuple[int, Element, int]]:
        """Each event that lasts, between the indexes of the bars in which it starts and ends."""
        wanted = {end_id(event) for bar in self.bars for event in bar.events()} - {""}
        homes = {
            name: at for at, bar in enumerate(self.bars) for it in bar.measure.iter() if (name := it.get(ID)) in wanted
        }
        for index, bar in enumerate(self.bars):
            for event in bar.events():
                if end_id(event) in homes:
                    yield index, event, homes[end_id(event)]
                elif end := end_beat(event):
                    yield index, event, index + end[0]


def as_mei(score: Element) -> str:
    return _OPENING + written(score) + _CLOSING


def _keep_staves_with_words(measure: Element) -> None:
    """Verovio leaves a staff without notes out of a system, and its words with it. An unseen note keeps it."""
    wanted = {
        staff for event in measure if event.tag in ("dir", "dynam", "harm", "reh") for staff in staves_of(event)[:1]
    }
    for staff in measure.findall("staff") if wanted else ():
        if staff_number(staff) in wanted and staff.find(".//note") is None and len(staff):
            staff[0].insert(0, made("note", grace="unacc", dur="4", loc="4", visible="false"))


def _unnamed(sign: Element) -> Element:
    copy = deepcopy(sign)
    copy.attrib.pop(ID, None)
    return copy


def _continue(definition: Element, signs: Signs) -> None:
    for holder in [*definition.iter("staffGrp"), *definition.iter("staffDef")]:
        remove_where(holder, lambda child: child.tag == "label")
        for short in holder.findall("labelAbbr"):
            holder.append(made("label", short.text or "", *short))
    for kinds in signs.values():
        kinds.pop("mensur", None)
        if "meterSig" in kinds:
            kinds["meterSig"].set("visible", "false")
        if "keySig" in kinds:
            kinds["keySig"].attrib.pop("cancelaccid", None)


def drawn_bar(name: str) -> tuple[int, int] | None:
    """The position and the index of the bar that has this id in the SVG."""
    found = _BAR_ID.fullmatch(name)
    return (int(found[1]), int(found[2])) if found else None


def staff_number(element: Element) -> int:
    return whole(element.get("n"), 1)


def signature(sharps: int) -> str:
    """A key as MEI writes it. Flats are negative."""
    return f"{abs(sharps)}{'s' if sharps > 0 else 'f'}" if sharps else "0"


def sharps_of(signature: str) -> int:
    return whole(signature) * (-1 if signature.endswith("f") else 1)


def staves_of(event: Element) -> list[int]:
    return [whole(staff) for staff in event.get("staff", "").split()]


def start_id(event: Element) -> str:
    return (event.get("startid") or event.get("plist", "")).partition(" ")[0].rpartition("#")[2]


def end_id(event: Element) -> str:
    return event.get("endid", "").rpartition("#")[2]


def end_beat(event: Element) -> tuple[int, float] | None:
    """The bar lines that an event crosses and the beat that it ends at, if it ends at a beat."""
    found = _END.match(event.get("tstamp2", ""))
    return (int(found[1] or 0), number(found[2])) if found and found[2] else None


def rebarred(movement: Movement, bars: list[Bar], moved: Callable[[int, float], tuple[int, float]]) -> Movement:
    """The movement with its bars joined or divided. `moved` leads from an old bar's index and beat to the new.

    Each event of `bars` must still count its bar lines from the old bar that it started in.
    """
    origins = {event: index for index, bar in enumerate(movement.bars) for event in bar.events()}
    result = []
    for index, bar in enumerate(bars):
        children = list(bar.measure)
        for at, event in enumerate(children):
            if (origin := origins.get(event)) is None or not ({"tstamp", "tstamp2"} & event.attrib.keys()):
                continue
            children[at] = copy = deepcopy(event)
            if "tstamp" in event.attrib:
                copy.set("tstamp", f"{moved(origin, number(event.get('tstamp')))[1]:g}")
            if end := end_beat(event):
                last, beat = moved(min(origin + end[0], len(movement.bars) - 1), end[1])
                copy.set("tstamp2", f"{max(last - index, 0)}m+{beat:g}")
        result.append(bar.with_children(children))
    return Movement(movement.definition, result)
