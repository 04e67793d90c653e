"""One voice of an ABC tune, built up bar by bar."""

import re
from copy import deepcopy
from dataclasses import dataclass, field
from fractions import Fraction
from itertools import count, groupby
from typing import NamedTuple
from xml.etree.ElementTree import Element

from pclprint.music.verovio.abc.fields import note_values, text_of
from pclprint.music.verovio.movement.timing import metre_of
from pclprint.music.verovio.trees import ID, drop, made

_SYLLABLE = re.compile(r"(?:\\.|[^\s\-_*|])+-?|[-_*|]")
_BEAMED = ("8", "16", "32", "64", "128", "256")


class Pitch(NamedTuple):
    letter: str
    octave: int
    accidental: str
    is_tied: bool = False


class Tuplet(NamedTuple):
    number: int
    """Tells it from its neighbour."""
    notes: int
    in_time_of: int


@dataclass(eq=False)
class Note:
    """Or a chord; or, without pitches, what `tag` names."""

    name: str
    pitches: list[Pitch]
    length: Fraction
    beam: int
    """Neighbours with the same number are joined."""
    tag: str = "rest"
    grace: str = ""
    tuplet: Tuplet | None = None
    children: list[Element] = field(default_factory=list)


@dataclass
class Bar:
    line: int
    layers: list[list[Note]] = field(default_factory=lambda: [[]])
    events: list[Element] = field(default_factory=list)
    signs: dict[str, Element] = field(default_factory=dict)
    sides: dict[str, str] = field(default_factory=dict)
    ending: Element | None = None

    def length(self) -> Fraction:
        notes = [note for note in self.layers[0] if not note.grace]
        return sum(
            (it.length * (Fraction(it.tuplet.in_time_of, it.tuplet.notes) if it.tuplet else 1) for it in notes),
            Fraction(),
        )

    def staff(self, number: int) -> Element:
        layers = [made("layer", "", *_grouped(notes), n=f"{at}") for at, notes in enumerate(self.layers, 1)]
        return made("staff", "", *layers, n=f"{number}")


class Voice:
    def __init__(self, number: int, unit: Fraction | None, signs: dict[str, Element]) -> None:
        self.number = number
        self.name = self.short_name = ""
        self.octave = 0
        self.unit = unit
        self.signs = dict(signs)
        self.bars = [Bar(0, signs=deepcopy(signs))]
        self.waiting: list[Element] = []
        """Events and articulations for the next note."""
        self.grace = ""
        self.next_share = Fraction(1)
        """Of the next note's length, after a broken rhythm."""
        self.last: Note | None = None
        self._numbers = count(1)
        self._beam = 0
        self._tuplets: list[Tuplet] = []
        self._spans: list[Element] = []
        self._tied: Note | None = None
        self._sung: list[tuple[int, Note]] = []
        self._verse = 0

    def bar_length(self) -> Fraction:
        return Fraction(*metre_of(self.signs))

    def change(self, sign: Element) -> None:
        bar, self.signs[sign.tag] = self.bars[-1], sign
        if bar.layers[0] and sign.tag != "meterSig":
            bar.layers[-1].append(Note("", [], Fraction(), 0, sign.tag, children=[deepcopy(sign)]))
            return
        if bar.layers[0]:
            self.bar_line("invis")
        self.bars[-1].signs[sign.tag] = deepcopy(sign)

    def break_beam(self) -> None:
        self._beam = next(self._numbers)

    def start_tuplet(self, notes: int, in_time_of: int, length: int) -> None:
        self._tuplets = [Tuplet(next(self._numbers), notes, in_time_of)] * length

    def add(self, pitches: list[Pitch], length: Fraction, line: int, tag: str = "rest") -> None:
        bar = self.bars[-1]
        note = Note(f"v{self.number}n{next(self._numbers)}", pitches, length, self._beam, tag, self.grace)
        bar.line = bar.line or line
        bar.layers[-1].append(note)
        note.tuplet = next(iter(self._tuplets), None)
        self._attach(note, [it for it in self.waiting if not self.grace or it.tag == "slur"])
        if self.grace:
            return
        note.length, self.next_share, self.last = length * self.next_share, Fraction(1), note
        del self._tuplets[:1]
        self._end_ties(note)
        if pitches and len(bar.layers) == 1:
            self._sung, self._verse = [] if self._verse else self._sung, 0
            self._sung.append((len(self.bars), note))

    def _attach(self, note: Note, elements: list[Element]) -> None:
        for element in elements:
            self.waiting.remove(element)
            if element.tag == "artic":
                note.children += [element] * bool(note.pitches)
            elif "startid" in element.attrib:
                element.set("endid", f"#{note.name}")
            else:
                element.attrib.update(staff=f"{self.number}", startid=f"#{note.name}")
                self.bars[-1].events.append(element)

    def open_span(self, span: Element) -> None:
        self._spans.append(span)
        self.waiting.append(span)

    def close_span(self, tag: str) -> bool:
        """A slur ends at the last note, and a wedge at the next."""
        span = next((it for it in reversed(self._spans) if it.tag == tag), None)
        notes = [note for bar in self.bars[-2:] for note in bar.layers[-1] if note.name]
        if span is None or not notes:
            return False
        # In (c d (e) f g), the middle note ends one slur and starts another.
        if span.get("startid") == f"#{notes[-1].name}":
            span = next((it for it in self._spans[-2::-1] if it.tag == tag), span)
        self._spans.remove(span)
        span.set("endid", f"#{notes[-1].name}")
        self.waiting += [span] * (tag == "hairpin" and "startid" in span.attrib)
        return True

    def tie(self) -> None:
        if self.last:
            self.last.pitches = [pitch._replace(is_tied=True) for pitch in self.last.pitches]

    def _end_ties(self, note: Note) -> None:
        """A tie to another pitch is an old way to write a slur."""
        before, self._tied = self._tied, note
        if before is None or not any(pitch.is_tied for pitch in before.pitches):
            return
        home = next((bar for bar in self.bars[-2:] if any(before in layer for layer in bar.layers)), self.bars[-1])
        ends = {pitch[:2]: _head(note, 0, at) for at, pitch in enumerate(note.pitches)}
        last = max(len(note_values(before.length)) - 1, 0)
        for at, pitch in enumerate(before.pitches):
            if pitch.is_tied and (pitch[:2] in ends or len(before.pitches) == len(ends) == 1):
                tag, end = ("tie", ends[pitch[:2]]) if pitch[:2] in ends else ("slur", note.name)
                home.events.append(
                    made(tag, startid=f"#{_head(before, last, at)}", endid=f"#{end}", staff=f"{self.number}")
                )

    def bar_line(self, right: str, left: str = "") -> None:
        if self.last and any(self.bars[-1].layers):
            final = [it for it in self.waiting if it.tag in ("fermata", "dir") or "startid" in it.attrib]
            self._attach(self.last, final)
            self.bars.append(Bar(0, ending=self.bars[-1].ending))
        if right and len(self.bars) > 1:
            self.bars[-2].sides["right"] = right
        if left:
            self.bars[-1].sides["left"] = left
        if (left or right not in ("", "invis")) and len(self.bars) > 1 and self.bars[-1].ending is self.bars[-2].ending:
            self.bars[-1].ending = None
        self.break_beam()

    def finish(self) -> list[Bar]:
        if self.last and not any(self.bars[-1].layers) and len(self.bars) > 1:
            self.bars.pop()
        if self.last:
            self._attach(self.last, list(self.waiting))
        for bar in self.bars:
            bar.events = [it for it in bar.events if it not in self._spans and it.get("startid", "") != it.get("endid")]
        return self.bars

    def sing(self, text: str) -> list[str]:
        """Put a line of words under the notes since the last. Returns those for which no note is left."""
        self._verse += 1
        notes, left = list(self._sung), []
        last, bar, in_word = None, 0, False
        for token in _SYLLABLE.findall(text.removesuffix("\\")):
            if token == "|":
                notes = [it for it in notes if it[0] > (bar or notes[0][0])]
                bar = 0
            elif not notes:
                left += [token] * (token not in "-_*")
            else:
                bar, note = notes.pop(0)
                if token == "_" and last is not None and not in_word:
                    last.set("con", "u")
                elif token not in "-_*":
                    goes_on = token.endswith("-") and not token.endswith("\\-")
                    words = re.sub(r"(?<!\\)~", "\xa0", token[:-1] if goes_on else token).replace("\\-", "-")
                    last = made(
                        "syl", text_of(words), wordpos="sitm"[2 * in_word + goes_on], con="d" if goes_on else "s"
                    )
                    note.children.append(made("verse", "", last, n=f"{self._verse}"))
                    in_word = goes_on
        return left


def _head(note: Note, piece: int, at: int) -> str:
    return note.name + f"p{piece}" * bool(piece) + f"h{at}" * (len(note.pitches) > 1)


def _elements(note: Note) -> list[Element]:
    """More than one, tied, for a length such as five eighths."""
    if not note.name:
        return note.children
    if note.tag in ("mRest", "mSpace"):
        return [Element(note.tag, {ID: note.name})]
    elements, values = [], note_values(note.length) or [("8", 0)]
    for piece, (value, dots) in enumerate(values):
        heads = [
            Element(
                "note", {ID: _head(note, piece, at), "pname": it.letter, "oct": f"{it.octave}", "accid": it.accidental}
            )
            for at, it in enumerate(note.pitches)
        ]
        for head in heads:
            drop(head, *["accid"] * bool(piece or not head.get("accid")))
            if len(values) > 1:
                head.set("tie", "i" if piece == 0 else "t" if piece == len(values) - 1 else "m")
        element = heads[0] if len(heads) == 1 else made("chord" if heads else note.tag, "", *heads)
        given = {ID: note.name + f"p{piece}" * bool(piece), "dur": value, "dots": f"{dots or ''}", "grace": note.grace}
        element.attrib.update({key: it for key, it in given.items() if it})
        element.extend([] if piece else note.children)
        elements.append(element)
    return elements


def _grouped(notes: list[Note]) -> list[Element]:
    """In their beams and tuplets. A tuplet that is shorter than its beam goes inside it."""
    units: list[tuple[int, list[Element]]] = []
    for tuplet, run in groupby(notes, key=lambda note: note.tuplet):
        own = _with_graces(list(run))
        if tuplet:
            beams = {beam for beam, _ in own}
            is_beamed = len(beams) == 1 and 0 not in beams
            inside = [it for _, elements in own for it in elements] if is_beamed else _beamed(own)
            holder = made("tuplet", "", *inside, num=f"{tuplet.notes}", numbase=f"{tuplet.in_time_of}")
            own = [(beams.pop() if is_beamed else 0, [holder])]
        units += own
    return _beamed(units)


def _with_graces(notes: list[Note]) -> list[tuple[int, list[Element]]]:
    """Each note after its grace notes, with its beam's number, or 0 if it can be under none."""
    units, graces = [], []
    for is_grace, run in groupby(notes, key=lambda note: bool(note.grace)):
        if is_grace:
            graces = [element for note in run for element in _elements(note)]
            graces = (
                [made("beam", "", *graces)]
                if len(graces) > 1 and all(it.get("dur") in _BEAMED for it in graces)
                else graces
            )
            continue
        for note in run:
            elements = _elements(note)
            can_join = note.pitches and all(it.get("dur") in _BEAMED for it in elements)
            units.append((note.beam + 1 if can_join else 0, graces + elements))
            graces = []
    return units + [(0, graces)] * bool(graces)


def _beamed(units: list[tuple[int, list[Element]]]) -> list[Element]:
    result = []
    for beam, group in groupby(units, key=lambda unit: unit[0]):
        run = [elements for _, elements in group]
        flat = [element for elements in run for element in elements]
        first = len(run[0]) - 1 if flat[0].tag == "beam" or "grace" in flat[0].attrib else 0
        joins = beam and (len(run) > 1 or flat[-1].tag == "tuplet")
        result += [*flat[:first], made("beam", "", *flat[first:])] if joins else flat
    return result
