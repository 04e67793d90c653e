"""Verovio's MEI as a flat list of bars."""

import re
from collections.abc import Sequence
from copy import deepcopy
from xml.etree.ElementTree import Element, fromstring

from pclprint.music.verovio.movement.model import UNMEASURED, Bar, Movement, Signs, staff_number
from pclprint.music.verovio.trees import ID, drop, made, remove_where, unwrap, whole

_SIGNS = {"clef": "clef", "keySig": "keySig", "meterSig": "meterSig", "meterSigGrp": "meterSig", "mensur": "mensur"}
_PREFERRED = {"app": ("lem",), "choice": ("corr", "reg"), "subst": ("add",)}
_EDITORIAL = frozenset(
    {"abbr", "add", "corr", "damage", "del", "expan", "lem", "orig", "rdg", "reg", "restore", "sic", "supplied"}
    | {"unclear", "rdgGrp", *_PREFERRED}
)
_UNPRINTED = frozenset({"annot", "pgHead", "pgFoot", "pgHead2", "pgFoot2", "instrDef", "expansion", "sb", "pb"})
_POSITION = re.compile(r"(?:bar-|measure-L)(\d+)")
_LINE_IN_ID = re.compile(r"(?<=-L)\d+")
_ID_VALUE = re.compile(r'(?:id|plist|sameas|next|prev)="[^"]*-L\d[^"]*"')
# Verovio writes out a control character that the source gave by number, and XML forbids that.
_FORBIDDEN = re.compile(r"&#0*(?:[0-8]|1[124-9]|2\d|3[01]);|[\0-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")


def choose_readings(root: Element) -> None:
    """Take editorial markup away, and leave the text that a player is meant to have."""
    if _EDITORIAL.isdisjoint(element.tag for element in root.iter()):
        return
    for parent in list(root.iter()):
        while (child := next((it for it in parent if it.tag in _EDITORIAL), None)) is not None:
            content: Element | None = child
            if child.tag in _PREFERRED or child.tag == "rdgGrp":
                preferred = [it for it in child if it.tag in _PREFERRED.get(child.tag, ())]
                readings = [it for it in preferred or child if it.tag != "annot"]
                content = made("chosen", "", *(readings if child.tag == "subst" and preferred else readings[:1]))
            unwrap(parent, child, content)


def read_movement(mei: str, positions: Sequence[int] = ()) -> Movement:
    """`positions` replace the line numbers in the ids that the Humdrum importer makes."""
    if positions:

        def renumbered(value: re.Match[str]) -> str:
            return _LINE_IN_ID.sub(lambda line: f"{positions[min(int(line[0]), len(positions)) - 1]}", value[0])

        mei = _ID_VALUE.sub(renumbered, mei)
    start, end = mei.find("<score", mei.rfind("<body")), mei.rfind("</score>")
    if min(start, end) < 0:
        return Movement(Element("scoreDef"), [])
    text = _FORBIDDEN.sub("", mei[start:end])
    score = fromstring(f'<mdiv xmlns:xlink="http://www.w3.org/1999/xlink">{text}</score></mdiv>')[0]
    for element in score.iter() if "xmlns" in text else ():  # A picture's elements are SVG's.
        element.tag = element.tag.rpartition("}")[2]
    choose_readings(score)
    for parent in [it for it in score.iter() if len(it) and it.tag not in ("note", "chord", "beam")]:
        for child in [it for it in parent if it.tag in _UNPRINTED]:
            unwrap(parent, child, None)
    return _Reader(score).movement


class _Reader:
    def __init__(self, score: Element) -> None:
        definition = score.find("scoreDef")
        self.movement = Movement(Element("scoreDef") if definition is None else definition, [])
        self._staves = self.movement.staves()
        self._signs: Signs = {}
        self._section(score, None)
        for holder in [self.movement.definition, *self.movement.definition.iter("staffDef")]:
            remove_where(holder, lambda child: child.tag in _SIGNS)

    def _section(self, section: Element, ending: Element | None) -> None:
        bars = self.movement.bars
        for child in section:
            if child.tag == "section":
                self._section(child, ending)
            elif child.tag == "ending":
                bracket = Element("ending", child.attrib)
                drop(bracket, ID, "startid", "endid")
                self._section(child, bracket)
            elif child.tag in ("scoreDef", "staffDef"):
                self._take_signs(child)
            elif child.tag == "measure":
                self._add(child, ending)
            elif child.tag != "div":
                last = bars[-1].measure if bars else Element("measure")
                repeated = child.tag == "staff" and any(it.get("n") == child.get("n") for it in last.findall("staff"))
                if last.tag != UNMEASURED or self._signs or repeated:
                    self._add(Element(UNMEASURED), ending)
                bars[-1].measure.append(child)

    def _add(self, measure: Element, ending: Element | None) -> None:
        bars = self.movement.bars
        found = _POSITION.match(measure.get(ID, ""))
        position = int(found[1]) if found else bars[-1].position if bars else 0
        number = measure.get("n") or (bars[-1].number if bars else "")
        bars.append(Bar(position, measure, self._signs, ending, number))
        self._signs = {}

    def _take_signs(self, definition: Element) -> None:
        for sign in definition if definition.tag == "scoreDef" else ():
            for staff in self._staves if sign.tag in _SIGNS else ():
                self._signs.setdefault(staff, {})[_SIGNS[sign.tag]] = copy = deepcopy(sign)
                drop(copy, ID)
        for holder in definition.iter("staffDef"):
            for sign in holder if (staff := staff_number(holder)) in self._staves else ():
                if sign.tag in _SIGNS or (sign.tag == "label" and self.movement.bars):
                    self._signs.setdefault(staff, {})[_SIGNS.get(sign.tag, sign.tag)] = sign


def bar_count(bar: Bar) -> int:
    """More than 1 for a multi-bar rest."""
    rest = next(bar.measure.iter("multiRest"), None)
    return 1 if rest is None else max(whole(rest.get("num"), 1), 1)
