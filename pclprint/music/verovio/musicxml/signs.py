"""Clefs, keys and metres.

Verovio reads a sign only at the very start of a bar, and a change of key or metre only in the first part. So signs
are gathered there, and their changes are put into what it returns.
"""

from collections import defaultdict
from typing import NamedTuple
from xml.etree.ElementTree import Element

from pclprint.music.verovio.movement.model import Bar, Movement, signature, staff_number
from pclprint.music.verovio.movement.timing import NEARLY, Metre, timed
from pclprint.music.verovio.musicxml.listing import is_shown
from pclprint.music.verovio.musicxml.timing import Moment, moments
from pclprint.music.verovio.trees import made, remove_where, whole, words_in

_ORDER = ("footnote", "level", "divisions", "key", "time", "staves", "part-symbol", "instruments", "clef")
_SHARPS = "fcgdaeb"


class KeyChange(NamedTuple):
    moment: Moment
    staff: int
    sharps: int
    is_shown: bool


def gather_signs(part: Element, staves: tuple[int, ...]) -> list[KeyChange]:
    """Put all that holds from a bar's start into one `attributes` there. Returns the changes of key."""
    keys: list[KeyChange] = []
    openings: defaultdict[int, list[Element]] = defaultdict(list)
    openings[1].append(made("divisions", "1"))  # Verovio passes over a part that opens without attributes.
    for moment, attributes in [it for it in moments(part) if it[1].tag == "attributes"]:
        bar = part[moment.position - 1]
        is_last = moment.time and all(it.tag != "note" for it in bar[list(bar).index(attributes) :])
        for sign in list(attributes):
            moves_on = is_last and sign.tag in ("key", "time") and moment.position < len(part)
            at = Moment(moment.position + 1, 0) if moves_on else moment
            if sign.tag == "key" and sign.find("fifths") is not None:
                own = staves[whole(sign.get("number")) - 1 :][:1] if "number" in sign.attrib else staves
                keys += [KeyChange(at, staff, whole(sign.findtext("fifths")), is_shown(sign)) for staff in own]
                attributes.remove(sign)
            elif not at.time:
                openings[at.position].append(sign)
                attributes.remove(sign)
    for position, bar in enumerate(part, 1):
        remove_where(bar, lambda child: child.tag == "attributes" and not len(child))
        if position in openings:
            bar.insert(0, made("attributes", "", *_latest(openings[position])))
    return sorted(keys, key=lambda key: key.moment)


def _latest(signs: list[Element]) -> list[Element]:
    """In MusicXML's order, without those that another replaces at once."""
    kept = {(it.tag, it.get("number")) if it.tag in _ORDER else it: it for it in signs}
    return sorted(kept.values(), key=lambda it: _ORDER.index(it.tag) if it.tag in _ORDER else len(_ORDER))


def add_keys(keys: list[KeyChange], movement: Movement) -> None:
    bars = {bar.position: bar for bar in movement.bars}
    tablature = {staff_number(it) for it in movement.definition.iter("staffDef") if "tab" in it.get("notationtype", "")}
    in_force: dict[int, int] = {}
    for (position, time), staff, sharps, shown in keys:
        if position not in bars or staff in tablature or in_force.get(staff) == sharps:
            continue
        key = _key(sharps, in_force.get(staff, 0) if time else 0)
        key.attrib.update({} if shown else {"visible": "false"})
        in_force[staff] = sharps
        _insert(key, bars[position], staff, time)


def clef_changes(part: Element, staves: tuple[int, ...]) -> list[tuple[Moment, int, Element]]:
    """In MEI, each with its staff."""
    changes, in_force = [], dict[int, dict[str, str]]()
    for moment, attributes in sorted([it for it in moments(part) if it[1].tag == "attributes"], key=lambda it: it[0]):
        for clef in attributes.iterfind("clef"):
            staff = staves[min(max(whole(clef.get("number")), 1), len(staves)) - 1]
            values = {"shape": words_in(clef.find("sign")), "line": words_in(clef.find("line"))}
            if octaves := whole(clef.findtext("clef-octave-change")):
                values |= {"dis": f"{7 * abs(octaves) + 1}", "dis.place": "above" if octaves > 0 else "below"}
            if in_force.setdefault(staff, values) != values and is_shown(clef) and values["shape"] in tuple("GFC"):
                changes.append((moment, staff, Element("clef", values)))
            in_force[staff] = values
    return changes


def restore_clefs(changes: list[tuple[Moment, int, Element]], movement: Movement) -> None:
    """Verovio loses a change of clef beside a voice that crosses between staves."""
    indexes = {bar.position: index for index, bar in enumerate(movement.bars)}
    for (position, time), staff, clef in [change for change in changes if change[0].position in indexes]:
        near = movement.bars[max(indexes[position] - 1, 0) : indexes[position] + 2]
        found = [
            bar.signs[staff]["clef"] for bar in near if "clef" in bar.signs.get(staff, {}) and bar.position >= position
        ]
        found += [
            it
            for bar in near
            for holder in bar.staves()
            for it in holder.iter("clef")
            if whole(it.get("staff"), staff_number(holder)) == staff
        ]
        if all(it.get("shape") != clef.get("shape") for it in found):
            _insert(clef, movement.bars[indexes[position]], staff, time)


def metre_changes(part: Element) -> dict[int, dict[str, str]]:
    """By position, as MEI's attributes, or none for an unusual metre. The part's signs must have been gathered."""
    changes: dict[int, dict[str, str]] = {}
    for position, bar in enumerate(part[1:], 2):
        for time in bar.findall("attributes/time")[:1]:
            is_plain = len(time) == 2 and time.get("symbol", "normal") in ("normal", "common", "cut")
            values = {"count": words_in(time.find("beats")), "unit": words_in(time.find("beat-type"))}
            values |= {"sym": time.attrib["symbol"]} if time.get("symbol") in ("common", "cut") else {}
            changes[position] = values | ({} if is_shown(time) else {"visible": "false"}) if is_plain else {}
    return changes


def give_own_metres(metres: dict[int, dict[int, dict[str, str]]], movement: Movement) -> None:
    """`metres` has each staff's changes. Verovio gives every part those of the first."""
    for bar in movement.bars:
        own = {staff: changes.get(bar.position) for staff, changes in metres.items()}
        first = next(iter(own.values()))
        for staff, values in own.items() if {} not in own.values() else ():
            if values and values != first:
                bar.signs.setdefault(staff, {})["meterSig"] = Element("meterSig", values)
            elif first and not values and metres[staff]:
                bar.signs.get(staff, {}).pop("meterSig", None)


def _insert(sign: Element, bar: Bar, staff: int, time: float) -> None:
    if not time:
        bar.signs.setdefault(staff, {})[sign.tag] = sign
    for layer in [it for own in bar.staves() if time and staff_number(own) == staff for it in own][:1]:
        earlier = {it.element for it in timed(layer, Metre()) if it.start < time - NEARLY}
        after = [at for at, child in enumerate(layer, 1) if not earlier.isdisjoint(child.iter())]
        layer.insert(max(after, default=0), sign)


def _key(sharps: int, cancelled: int) -> Element:
    """Verovio needs each accidental spelled out past seven, and for the naturals of a change within a bar."""
    count = abs(sharps or cancelled)
    if count <= len(_SHARPS) and (sharps or not cancelled):
        return made("keySig", sig=signature(sharps))
    order, signs = (_SHARPS, ("s", "x")) if (sharps or cancelled) > 0 else (_SHARPS[::-1], ("f", "ff"))
    letters = {order[at % 7]: signs[at >= len(_SHARPS)] if sharps else "n" for at in range(min(count, 14))}
    return made("keySig", "", *(made("keyAccid", pname=letter, accid=sign) for letter, sign in letters.items()))
