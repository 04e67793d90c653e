"""Transposing notes, keys, ornaments' accidentals, figures and chord symbols.

Every letter moves by the same steps, and every key signature with them. So a note that needed no accidental still
needs none, and only those that are written change.
"""

import re
from collections.abc import Callable
from copy import deepcopy
from dataclasses import replace
from xml.etree.ElementTree import Element

from pclprint.music.verovio.movement.model import (
    Bar,
    Movement,
    Signs,
    sharps_of,
    signature,
    staff_number,
    start_id,
    staves_of,
)
from pclprint.music.verovio.movement.timing import LETTERS, NEARLY, metre_of, middle_step, step_of, timed
from pclprint.music.verovio.trees import ID, drop, made, number, whole, words_in
from pclprint.options.values import Interval

_SEMITONES = (0, 2, 4, 5, 7, 9, 11)
_SHARPS = "fcgdaeb"
_MOST_SHARPS = 7
_ACCIDENTALS = {
    -3: "tf",
    -2: "ff",
    -1.5: "3qf",
    -1: "f",
    -0.5: "1qf",
    0: "n",
    0.5: "1qs",
    1: "s",
    1.5: "3qs",
    2: "x",
    3: "ts",
}
_ALTERS = {name: alter for alter, name in _ACCIDENTALS.items()} | {"ss": 2, "xs": 3, "sx": 3, "ns": 1, "nf": -1}
_WITH_ARROW = re.compile(r"(ff|[fnsx])([ud])")
_SIGNS = {-2: "𝄫", -1: "♭", 0: "♮", 1: "♯", 2: "𝄪"}
_SIGN_ALTERS = {sign: alter for alter, sign in _SIGNS.items()} | {"b": -1, "#": 1}
_SIGN_ALTERS |= dict(zip("\ue264\ue260\ue261\ue262\ue263", _SIGNS, strict=True))  # SMuFL's usual ones,
_SIGN_ALTERS |= dict(zip("\uea63\uea64\uea65\uea66\uea67", _SIGNS, strict=True))  # those for figures,
_SIGN_ALTERS |= dict(zip("\ued64\ued60\ued61\ued62\ued63", _SIGNS, strict=True))  # and those for chords.
_SIGN = f"[{''.join(_SIGN_ALTERS)}]"
_CHORD_LETTER = re.compile(
    rf"((?:^|(?<=[(\s,|]))[A-G]|(?<=/)[A-Ga-g])({_SIGN}{{0,2}})(?![a-z])|^([A-G])({_SIGN}{{0,2}})(?=m|dim|aug|sus|add|alt|o\b|o7|dom|ped|pow)"
)

Complain = Callable[[int, Bar, str], None]
"""Takes a staff, a bar, and what could not be transposed there."""


def transposed_key(sharps: int, interval: Interval) -> tuple[int, Interval]:
    """The new key, and the interval that leads to it. Past seven sharps or flats it is spelled the other way."""
    while abs(sharps + interval.fifths) > _MOST_SHARPS:
        interval = interval._replace(steps=interval.steps + (1 if sharps + interval.fifths > 0 else -1))
    return sharps + interval.fifths, interval


def is_pitched(movement: Movement, staff: int) -> bool:
    """False for percussion and tablature, which are left as they are."""
    definition = next(it for it in movement.definition.iter("staffDef") if staff_number(it) == staff)
    has_pitches = middle_step(movement.bars[0].signs.get(staff, {}).get("clef")) is not None
    return has_pitches and not definition.get("notationtype", "").startswith("tab") and definition.get("lines") != "1"


def transpose(movement: Movement, interval: Interval, complain: Complain) -> Movement:
    staves = {staff: _Staff(interval) for staff in movement.staves() if is_pitched(movement, staff)}
    for definition in movement.definition.iter("staffDef"):
        if definition.get("notationtype", "").startswith("tab"):
            complain(staff_number(definition), movement.bars[0], "tablature is not transposed")
    bars: list[Bar] = []
    for old, signs in movement.with_signs():
        bar = replace(old, measure=deepcopy(old.measure), signs=deepcopy(old.signs))
        for staff, state in staves.items():
            if not bars:
                bar.signs.setdefault(staff, {}).setdefault("keySig", made("keySig", sig="0"))
            if (key := bar.signs.get(staff, {}).get("keySig")) is not None:
                state.change_key(key)
        _Bar(bar, signs, staves, _Staff(interval), complain).transpose()
        bars.append(bar)
    return Movement(movement.definition, bars)


def _key_alters(sharps: int) -> dict[str, float]:
    return dict.fromkeys(_SHARPS[:sharps], 1) if sharps >= 0 else dict.fromkeys(_SHARPS[sharps:], -1)


class _Staff:
    """The key that a staff is in before it is transposed, and the interval that suits it."""

    def __init__(self, interval: Interval) -> None:
        self._asked = interval
        self.interval = transposed_key(0, interval)[1]
        self.key: dict[str, float] = {}

    def letter(self, letter: str) -> str:
        return LETTERS[(LETTERS.index(letter) + self.interval.steps) % 7]

    def alter(self, letter: str, alter: float) -> float:
        """The alteration of the new letter."""
        step = LETTERS.index(letter)
        octaves, new = divmod(step + self.interval.steps, 7)
        return alter + self.interval.semitones - (12 * octaves + _SEMITONES[new] - _SEMITONES[step])

    def change_key(self, key: Element) -> None:
        if accidentals := key.findall("keyAccid"):
            self.key = {it.get("pname", ""): _ALTERS.get(it.get("accid", ""), 0) for it in accidentals}
            self.interval = transposed_key(0, self._asked)[1]
            alters = {self.letter(it): self.alter(it, self.key.get(it, 0)) for it in LETTERS}
            order = [it for it in _SHARPS[::-1] if alters[it] < 0] + [it for it in _SHARPS if alters[it] > 0]
            key[:] = [made("keyAccid", pname=it, accid=_ACCIDENTALS.get(alters[it], "n")) for it in order]
            drop(key, "sig")
        else:
            old = sharps_of(key.get("sig", "0"))
            self.key = _key_alters(old)
            new, self.interval = transposed_key(old, self._asked)
            key.set("sig", signature(new))
        drop(key, "pname", "accid", "mode")


class _Bar:
    def __init__(
        self, bar: Bar, signs: Signs, staves: dict[int, _Staff], unpitched: _Staff, complain: Complain
    ) -> None:
        self._bar = bar
        self._signs = signs
        self._staves = staves
        self._unpitched = unpitched
        """For the chord symbols over slashes or tablature."""
        self._complain = complain
        self._turned: set[str | None] = set()

    def transpose(self) -> None:
        for event in self._bar.events():
            self._event(event)
        for staff in [it for tag in ("staff", "oStaff") for it in self._bar.measure.iter(tag)]:
            if (number := staff_number(staff)) in self._staves:
                self._staff(staff, number)
        for event in self._bar.events():
            if start_id(event) in self._turned:
                drop(event, "curvedir", "bezier", "bulge")

    def _staff(self, staff: Element, number: int) -> None:
        state, middle = self._staves[number], middle_step(self._signs[number].get("clef"))
        layers = [layer for layer in staff.findall("layer") if layer.find(".//note") is not None]
        for layer in staff.findall("layer"):
            for child in layer:
                if len(layers) == 1 and middle is not None:
                    self._free_stems(child, state.interval.steps, middle)
                for element in child.iter():
                    if element.tag == "keySig":
                        state.change_key(element)
                    elif element.tag == "clef":
                        middle = middle_step(element) if "shape" in element.attrib else middle
                    elif middle is not None and element.tag in ("note", "nc", "custos"):
                        self._note(element, state, number)
                    elif element.tag in ("rest", "mRest") and len(staff) > 1:
                        _move(element, "ploc", "oloc", state.interval.steps // 2 * 2)

    def _free_stems(self, group: Element, steps: int, middle: int) -> None:
        """Leave the stems to Verovio, where notes cross to the other side of the middle line."""
        heights = [step - middle for note in group.iter("note") if (step := step_of(note)) is not None]
        if not heights or any("staff" in it.attrib or "grace" in it.attrib for it in group.iter()):
            return
        before = min(heights) + max(heights)
        if (before >= 0) != (before + 2 * steps >= 0):
            for element in group.iter():
                self._turned.add(element.get(ID))
                drop(
                    element, "stem.dir", "stem.len", "num.place", "bracket.place", *["place"] * (element.tag != "verse")
                )

    def _note(self, note: Element, state: _Staff, staff: int) -> None:
        if step_of(note) is None:
            return
        for holder in note, *note.findall("accid"):
            drop(holder, "accid.ges", "pname.ges", "oct.ges")
            if holder is not note and "accid" not in holder.attrib:
                drop(holder, "glyph.name", "glyph.num")
            self._accidental(holder, "accid", note.get("pname", ""), state, staff)
        _move(note, "pname", "oct", state.interval.steps)

    def _accidental(self, holder: Element, name: str, letter: str, state: _Staff, staff: int) -> None:
        if not (written := holder.get(name)):
            return
        found = _WITH_ARROW.fullmatch(written)
        plain, arrow = found.groups() if found else (written, "")
        alter = state.alter(letter, _ALTERS[plain]) if plain in _ALTERS else None
        if alter not in _ACCIDENTALS:
            self._complain(staff, self._bar, "an accidental has no transposed form, and is left as it is")
        elif alter != _ALTERS[plain]:
            holder.set(name, _ACCIDENTALS[alter] + arrow)
            if name == "accid":
                drop(holder, "glyph.name", "glyph.num")

    def _event(self, event: Element) -> None:
        if event.tag != "harm" and not {"accidupper", "accidlower"} & event.attrib.keys():
            return
        staff, step = self._note_at(event)
        state = self._staves.get(staff, self._unpitched)
        figures = list(event.iter("f"))
        if event.tag == "harm" and not figures:
            if (text := _CHORD_LETTER.sub(lambda it: _chord_letter(it, state), old := words_in(event))) != old:
                event.text, event[:] = text, []
        elif step is not None:
            for name, offset in ("accidupper", 1), ("accidlower", -1):
                self._accidental(event, name, LETTERS[(step + offset) % 7], state, staff)
            for figure in figures:
                _figure(figure, step, state)
        elif any(re.search(_SIGN, words_in(figure)) for figure in figures):
            self._complain(staff, self._bar, "a figure stands under no note, so its accidental is left as it is")

    def _note_at(self, event: Element) -> tuple[int, int | None]:
        """An event's staff, and the step of the lowest note there. Over a rest it is the note that follows."""
        name, staves = start_id(event), staves_of(event)
        for staff in self._bar.staves():
            metre = metre_of(self._signs.get(at := staff_number(staff), {}))
            notes = [it for layer in staff.findall("layer") for it in timed(layer, metre)]
            named = [it for it in notes if any(part.get(ID) == name for part in it.element.iter())]
            if not (named or (not name and at in staves)):
                continue
            time = named[0].start if named else (number(event.get("tstamp"), 1) - 1) / metre.unit
            heads = [
                (max(it.start, time), note.get(ID) != name, step)
                for it in notes
                if it.end > time + NEARLY or it in named
                for note in it.element.iter("note")
                if (step := step_of(note)) is not None
            ]
            return at, min(heads)[2] if heads else None
        return (staves or [0])[0], None


def _move(element: Element, letter: str, octave: str, steps: int) -> None:
    if (name := element.get(letter, "?")) in tuple(LETTERS):
        octaves, step = divmod(LETTERS.index(name) + steps, 7)
        element.attrib.update({letter: LETTERS[step], octave: f"{whole(element.get(octave), 4) + octaves}"})


def _chord_letter(found: re.Match[str], state: _Staff) -> str:
    letter, signs = (found[1], found[2]) if found[1] else (found[3], found[4])
    alter = int(state.alter(letter.lower(), sum(_SIGN_ALTERS[sign] for sign in signs)))
    new = state.letter(letter.lower())
    return (new if letter.islower() else new.upper()) + ("♯" * alter or "♭" * -alter)


def _figure(figure: Element, bass: int, state: _Staff) -> None:
    """An accidental without a number is the third's. Old figures write a sharp or flat to cancel the key's."""
    text = words_in(figure)
    if not (signs := re.search(f"{_SIGN}+", text)):
        return
    digits = re.search(r"[0-9]{1,2}", text)
    letter = LETTERS[(bass + int(digits[0] if digits else 3) - 1) % 7]
    alter = sum(_SIGN_ALTERS[sign] for sign in signs[0])
    if abs(alter) == 1 and state.key.get(letter) == -alter:
        alter = 0
    new = min(max(int(state.alter(letter, alter)), min(_SIGNS)), max(_SIGNS))
    if new != alter:
        figure.text, figure[:] = text.replace(signs[0], _SIGNS[new], 1), []
