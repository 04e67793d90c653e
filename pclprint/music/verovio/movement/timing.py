"""When the notes of a bar sound, and at what pitch."""

from collections.abc import Iterator, Mapping
from typing import NamedTuple
from xml.etree.ElementTree import Element

from pclprint.music.verovio.trees import number, whole

LETTERS = "cdefgab"
NEARLY = 1e-4
"""Times that differ by less are the same."""

BAR_RESTS = frozenset({"mRest", "mSpace", "multiRest"})
RESTS = BAR_RESTS | {"rest", "space"}

_LONG_VALUES = {"breve": 2.0, "long": 4.0, "maxima": 8.0}
_WHOLE_BARS = BAR_RESTS | {"mRpt", "mRpt2", "multiRpt"}
_TIMED = frozenset({"note", "chord", "rest", "space", "tabGrp", "halfmRpt"})
_CLEF_STEPS = {"G": 32, "GG": 25, "F": 24, "C": 28}


class Metre(NamedTuple):
    beats: int = 4
    unit: int = 4

    @property
    def length(self) -> float:
        return self.beats / self.unit

    def beat_at(self, time: float) -> float:
        """As MEI counts, from 1."""
        return time * self.unit + 1


class Timed(NamedTuple):
    element: Element
    start: float
    length: float

    @property
    def end(self) -> float:
        return self.start + self.length


def metre_of(signs: Mapping[str, Element]) -> Metre:
    sign = signs.get("meterSig")
    if sign is None or (sign := next(sign.iter("meterSig"), None)) is None:
        return Metre()
    usual = 2 if sign.get("sym") == "cut" else 4
    beats = sum(whole(count) for count in sign.get("count", "").split("+"))
    return Metre(beats if beats > 0 else usual, max(whole(sign.get("unit")), 0) or usual)


def timed(holder: Element, metre: Metre, start: float = 0, scale: float = 1) -> Iterator[Timed]:
    """The notes, chords and rests in a layer, or in a list of its children."""
    for element in holder:
        tag = element.tag
        if tag in _TIMED or tag in _WHOLE_BARS or tag == "beatRpt":
            length = metre.length if tag in _WHOLE_BARS else scale * _value(element, metre)
            yield Timed(element, start, length)
            start += length
        elif len(element):
            inner = 0 if tag == "graceGrp" else 0.5 if tag == "fTrem" else _ratio(element)
            for found in timed(element, metre, start, scale * inner):
                yield found
                start = found.end


def _value(element: Element, metre: Metre) -> float:
    if "grace" in element.attrib:
        return 0
    value = element.get("dur") or next((note.get("dur", "") for note in element.iter("note")), "")
    plain = _LONG_VALUES.get(value) or 1 / (number(value) or metre.unit)
    return float(plain * (2 - 0.5 ** min(max(whole(element.get("dots")), 0), 8)) * _ratio(element))


def _ratio(element: Element) -> float:
    if "numbase" not in element.attrib:
        return 1
    return (number(element.get("numbase")) or 1) / (number(element.get("num")) or 1)


def step_of(note: Element) -> int | None:
    """Lines and spaces above the C of octave 0."""
    letter = note.get("pname", "")
    return 7 * whole(note.get("oct"), 4) + LETTERS.index(letter) if len(letter) == 1 and letter in LETTERS else None


def middle_step(clef: Element | None) -> int | None:
    """The step on the middle line, or None if the clef gives no pitches."""
    if clef is None:
        clef = Element("clef", shape="G")
    if (step := _CLEF_STEPS.get(clef.get("shape", ""))) is None:
        return None
    shift = max(whole(clef.get("dis")) - 1, 0) * (1 if clef.get("dis.place") == "above" else -1)
    return step + shift + 2 * (3 - whole(clef.get("line"), 2))
