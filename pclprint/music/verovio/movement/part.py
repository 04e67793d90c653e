"""One player's staves, with what the score says to everyone."""

import re
from collections.abc import Collection
from copy import deepcopy
from dataclasses import replace
from xml.etree.ElementTree import Element

from pclprint.music import turns
from pclprint.music.verovio.movement.model import (
    FOR_EVERYONE,
    Bar,
    Movement,
    Signs,
    end_id,
    staff_number,
    start_id,
    staves_of,
)
from pclprint.music.verovio.movement.timing import metre_of, timed
from pclprint.music.verovio.trees import ID, drop, made, number, remove_where, whole, words_in

_MARKS = frozenset({"tempo", "reh", "repeatMark"})
_SHARED_TYPES = frozenset({"dacapo", "dalsegno", "segno", "coda", "tocoda", "fine", FOR_EVERYONE})
_SHARED_WORDS = re.compile(r"\b(?:stretto|l.istesso|var|variat\w+)\b|= *(?:c\w*\.? *)?\d", re.IGNORECASE)
_OWN_WORDS = re.compile(
    r"\b(?:pizz|arco|sord|mute|div|unis|sol[oi]|tutti|a ?2|sul|col |dolce|espr|cresc|dim|muta|ten\b|[IV0-9. ]+$)",
    re.IGNORECASE,
)
"""They tell one player how to play, however they are set."""


def take_part(movement: Movement, staves: Collection[int]) -> Movement:
    definition = deepcopy(movement.definition)
    _keep_staves(definition, staves)
    definition.set("optimize", "false")
    drop(definition, "mnum.visible")
    homes = {
        name: staff_number(staff)
        for bar in movement.bars
        for staff in bar.staves()
        for element in staff.iter()
        if (name := element.get(ID))
    }
    kept = [staff for staff in movement.staves() if staff in staves]
    part = _Part(kept, homes, movement.staves()[0])
    return Movement(definition, [part.bar(bar, signs) for bar, signs in movement.with_signs()])


def _keep_staves(definition: Element, staves: Collection[int]) -> None:
    """The page's heading names the part, so its staves have no names; and only a brace of its own is kept."""
    kept = [staff for staff in definition.iter("staffDef") if staff_number(staff) in staves]
    for staff in kept:
        remove_where(staff, lambda child: child.tag in ("label", "labelAbbr"))
        if len(kept) == 1:
            drop(staff, "scale")
    groups = [group for group in definition.iter("staffGrp") if list(group.iter("staffDef")) == kept]
    symbols = [group.get("symbol") for group in groups] + [it.get("symbol") for group in groups for it in group]
    group = made("staffGrp", "", *kept)
    if len(kept) > 1:
        group.attrib.update({"symbol": next(filter(None, symbols), "brace"), "bar.thru": "true"})
    remove_where(definition, lambda child: child.tag in ("staffGrp", "grpSym"))
    definition.append(group)


class _Part:
    def __init__(self, staves: list[int], homes: dict[str, int], top: int) -> None:
        self._staves = staves
        self._homes = homes
        """The staff that holds each id."""
        self._top = top

    def bar(self, bar: Bar, signs: Signs) -> Bar:
        given = {staff_number(staff): staff for staff in bar.staves()}
        children = [self._staff(given.get(staff), staff) for staff in self._staves]
        children += [
            deepcopy(ossia)
            for ossia in bar.measure.findall("ossia")
            if any(staff_number(it) in self._staves for it in ossia.iter("staff"))
        ]
        if ossias := {staff_number(it) for ossia in children[len(self._staves) :] for it in ossia.iter("staff")}:
            children = [child for child in children if child.tag != "staff" or staff_number(child) not in ossias]
        others = []
        for event in bar.events():
            if event.tag == "mNum" or self._is_ours(event):
                children.append(self._on_our_staves(event))
            else:
                others.append(event)
        for event in others:
            if self._is_for_everyone(event) and not any(_says_the_same(event, it) for it in children):
                children.append(self._borrowed(event, bar, signs))
        if any(event.tag == "fermata" for event in others):
            _hold_rest(children, self._staves[0])
        changes = {staff: kinds for staff, kinds in bar.signs.items() if staff in self._staves}
        return replace(bar.with_children(children), signs=changes)

    def _staff(self, staff: Element | None, number: int) -> Element:
        """A staff that the score leaves out or hides has a bar's rest."""
        copy = made("staff", n=f"{number}") if staff is None else deepcopy(staff)
        drop(copy, "visible")
        for element in copy.iter():
            if element.get("staff") and whole(element.get("staff")) not in self._staves:
                drop(element, "staff")
        if len(self._staves) == 1 and all(it.tag in ("staff", "layer", "mSpace") for it in copy.iter()):
            copy[:] = [made("layer", "", made("mRest"), n="1")]
        elif not len(copy):
            copy.append(made("layer", "", made("mSpace"), n="1"))
        return copy

    def _is_ours(self, event: Element) -> bool:
        names = [start_id(event), end_id(event)]
        homes = [self._homes[name] for name in names if name in self._homes]
        if homes and (event.tag in ("slur", "tie", "phrase", "gliss", "beamSpan") or not staves_of(event)):
            return all(home in self._staves for home in homes)
        return any(staff in self._staves for staff in staves_of(event))

    def _on_our_staves(self, event: Element) -> Element:
        copy = deepcopy(event)
        if staves := staves_of(event):
            ours = [staff for staff in staves if staff in self._staves] or self._staves[:1]
            copy.set("staff", " ".join(map(str, ours)))
            if copy.get("place") == "between" and ours[0] == self._staves[-1]:
                copy.set("place", "below")
        for name in "startid", "endid":
            if self._homes.get(copy.get(name, "").rpartition("#")[2], self._staves[0]) not in self._staves:
                drop(copy, name)
                copy.attrib.setdefault("tstamp", "1")
        return copy

    def _is_for_everyone(self, event: Element) -> bool:
        if event.tag != "dir":
            return event.tag in _MARKS and (event.tag == "repeatMark" or bool(words_in(event) or len(event)))
        text = words_in(event)
        symbols = " ".join(it.get("glyph.name", "") for it in event.iter("symbol"))
        if event.get("type") in _SHARED_TYPES or _SHARED_WORDS.search(f"{text} {symbols}"):
            return True
        if turns.concerns_everyone(f"{text} {symbols}") or turns.runs_on(text):
            return True
        heads_the_score = self._top in staves_of(event) and event.get("place") != "below"
        is_bold = any(it.get("fontweight") == "bold" and it.get("fontstyle") != "italic" for it in event.iter("rend"))
        return heads_the_score and is_bold and not _OWN_WORDS.search(text)

    def _borrowed(self, event: Element, bar: Bar, signs: Signs) -> Element:
        copy = deepcopy(event)
        drop(copy, "startid", "endid", "layer", "vgrp", "part", *["extender"] * ("tstamp2" not in event.attrib))
        copy.attrib.update(staff=f"{self._staves[0]}", place="above")
        if name := start_id(event):
            metre = metre_of(signs[self._staves[0]])
            notes = (note for layer in bar.measure.iter("layer") for note in timed(layer, metre))
            start = next((it.start for it in notes if any(part.get(ID) == name for part in it.element.iter())), 0)
            copy.set("tstamp", f"{metre.beat_at(start):g}")
        return copy


def _says_the_same(event: Element, other: Element) -> bool:
    if other.tag not in (*_MARKS, "dir", "dynam") or event.get("func") != other.get("func"):
        return False
    apart = abs(number(event.get("tstamp"), 1) - number(other.get("tstamp"), 1))
    is_near = apart < 2 or "startid" in event.attrib or "startid" in other.attrib
    return is_near and words_in(event).casefold().strip(".") == words_in(other).casefold().strip(".")


def _hold_rest(children: list[Element], staff: int) -> None:
    """A player who rests through a bar must know of its fermata."""
    rest = next(children[0].iter("mRest"), None)
    if (
        rest is not None
        and not any(child.tag == "fermata" for child in children)
        and children[0].find(".//note") is None
    ):
        if name := rest.get(ID):
            children.append(made("fermata", staff=f"{staff}", startid=f"#{name}", place="above"))
        else:
            children.append(made("fermata", staff=f"{staff}", tstamp="1", place="above"))
