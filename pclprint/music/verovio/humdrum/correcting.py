"""Putting right what Verovio's Humdrum importer gets wrong, and putting back what it passes over."""

import re
from bisect import bisect_right
from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple
from xml.etree.ElementTree import Element

from pclprint.music.verovio.movement.model import FOR_EVERYONE, Bar, Movement, signature, staff_number, start_id
from pclprint.music.verovio.movement.timing import Metre, Timed, metre_of, timed
from pclprint.music.verovio.trees import ID, drop, made, words_in

_POSITION = re.compile(r"-L(\d+)")
_METRE = re.compile(r"\*M(\d+)/([1-9]\d*)")
_CLEF = re.compile(r"\*clef([GFC])([v^]?)([1-5])")


class Token(NamedTuple):
    """One that the importer loses in some places, such as before a null token."""

    position: int
    staff: int
    """0 for a global comment."""
    text: str
    tag: str
    """In MEI."""
    parameters: Sequence[str] = ()
    """Of a direction's layout, such as `b` for below."""


def correct(movement: Movement, tokens: Sequence[Token]) -> None:
    bars = movement.bars
    positions = [bar.position for bar in bars]
    by_bar: defaultdict[int, list[Token]] = defaultdict(list)
    for token in tokens:
        index = max(bisect_right(positions, token.position) - 1, 0)
        if token.tag in ("keySig", "meterSig") and not _notes_after(token.position, bars[index], Metre()):
            index += 1
        by_bar[index].append(token)
    for signs in [signs for bar in bars for signs in bar.signs.values()]:
        # With both *M4/4 and *met(c), it hides the metre behind a mensuration sign that has no shape.
        if "mensur" in signs and not {"sign", "num"} & signs["mensur"].attrib.keys():
            del signs["mensur"]
            if "meterSig" in signs:
                drop(signs["meterSig"], "visible", "form")
    claimed: set[tuple[Element, str]] = set()
    for index, (bar, in_force) in enumerate(movement.with_signs()):
        near = bars[max(index - 1, 0) : index + 2]
        if fingers := bar.measure.findall("fing"):
            _restore_fingers(fingers, bar, metre_of(in_force.get(1, {})))
        for token in by_bar.get(index, ()):
            if token.tag == "clef":
                _restore_clef(token, bar, near, in_force.get(token.staff, {}).get("clef"))
            elif token.tag in ("keySig", "meterSig"):
                _restore_sign(token, bar, in_force.get(token.staff, {}))
            elif token.tag == "turn":
                for turn in bar.measure.iterfind("turn"):
                    if turn.get("startid", "").endswith(token.text):
                        turn.set("form", "lower")
            else:
                _restore_words(token, bar, near, metre_of(in_force.get(1, {})), claimed)


def _position(element: Element) -> int:
    found = _POSITION.search(element.get(ID, ""))
    return int(found[1]) if found else 0


def _letters(text: str) -> str:
    return "".join(filter(str.isalnum, text)).casefold()


def _notes_after(position: int, bar: Bar, metre: Metre) -> list[Timed]:
    return [
        it for layer in bar.measure.iter("layer") for it in timed(layer, metre) if _position(it.element) >= position
    ]


def _beat(position: int, bar: Bar, metre: Metre) -> str:
    end = max((it.end for it in _notes_after(0, bar, metre)), default=0)
    return f"{metre.beat_at(min((it.start for it in _notes_after(position, bar, metre)), default=end)):g}"


def _restore_sign(token: Token, bar: Bar, in_force: dict[str, Element]) -> None:
    """A key or metre that starts a bar."""
    if next(bar.measure.iter(token.tag), None) is not None or _beat(token.position, bar, Metre()) != "1":
        return
    if token.tag == "keySig":
        sharps = token.text.count("#") - token.text.count("-")
        usual = "f#c#g#d#a#e#b#"[: 2 * sharps] if sharps > 0 else "b-e-a-d-g-c-f-"[: -2 * sharps]
        wanted = {"sig": signature(sharps)} if token.text == f"*k[{usual}]" else {}
    else:
        found = _METRE.fullmatch(token.text)
        wanted = {"count": found[1], "unit": found[2]} if found else {}
    old = in_force.get(token.tag, Element(token.tag, sig="0"))
    if token.tag not in bar.signs.get(token.staff, {}) and any(old.get(key) != it for key, it in wanted.items()):
        bar.signs.setdefault(token.staff, {})[token.tag] = in_force[token.tag] = Element(token.tag, wanted)


def _restore_fingers(fingers: list[Element], bar: Bar, metre: Metre) -> None:
    """Over a rest, a fingering is tied to a note that does not exist."""
    names = {element.get(ID) for element in bar.measure.iter()}
    for finger in fingers:
        if start_id(finger) and start_id(finger) not in names:
            drop(finger, "startid")
            finger.set("tstamp", _beat(_position(finger), bar, metre))


def _restore_words(token: Token, bar: Bar, near: list[Bar], metre: Metre, claimed: set[tuple[Element, str]]) -> None:
    """`claimed` has the events that stand for earlier tokens, with their letters."""
    if token.tag == "tempo" and any(
        _letters(token.text) in _letters(words_in(it)) for it in bar.measure.iterfind("tempo")
    ):
        return
    if token.tag == "reh" and bar.measure.find("reh") is not None:
        return
    if token.tag == "dir":
        events = [
            it for each in near for it in each.events() if it.tag in ("dir", "tempo", "dynam", "reh", "repeatMark")
        ]
        events.sort(key=lambda event: abs(_position(event) - token.position))
        for event in [it for it in events if not token.staff or (it, _letters(token.text)) not in claimed]:
            is_same_place = abs(_position(event) - token.position) < 9 or event in bar.measure
            if is_same_place and (
                _position(event) == token.position or _letters(token.text) in _letters(words_in(event))
            ):
                event.attrib.update({} if token.staff else {"type": FOR_EVERYONE})
                claimed.add((event, _letters(token.text)))
                return
    event = made(
        token.tag,
        staff=f"{token.staff or 1}",
        tstamp=_beat(token.position, bar, metre),
        place="below" if "b" in token.parameters else "above",
    )
    if token.tag == "dir":
        style = "".join(it for it in token.parameters if it in ("i", "B", "Bi", "iB"))
        weight, slant = "bold" if "B" in style else "normal", "italic" if "i" in style else "normal"
        event.append(made("rend", token.text, fontweight=weight, fontstyle=slant))
        event.attrib.update({} if token.staff else {"type": FOR_EVERYONE})
    elif token.tag == "reh":
        event.append(made("rend", token.text, rend="box"))
    else:
        event.text = token.text
    bar.measure.append(event)
    claimed.add((event, _letters(token.text)))


def _restore_clef(token: Token, bar: Bar, near: list[Bar], in_force: Element | None) -> None:
    found = _CLEF.match(token.text)
    clefs = [clef for it in near for clef in it.measure.iter("clef")]
    clefs += [signs["clef"] for it in near for signs in it.signs.values() if "clef" in signs]
    if not found or any(_position(clef) == token.position and clef.get("shape") == found[1] for clef in clefs):
        return
    clef = made("clef", shape=found[1], line=found[3])
    clef.attrib.update({"dis": "8", "dis.place": "below" if found[2] == "v" else "above"} if found[2] else {})
    for staff in [staff for staff in bar.staves() if staff_number(staff) == token.staff and len(staff)]:
        before = [in_force, *(it for it in staff.iter("clef") if _position(it) < token.position)][-1]
        if before is None or any(before.get(key) != value for key, value in clef.items()):
            earlier = [
                at for at, child in enumerate(staff[0], 1) if 0 < max(map(_position, child.iter())) < token.position
            ]
            staff[0].insert(max(earlier, default=0), clef)
