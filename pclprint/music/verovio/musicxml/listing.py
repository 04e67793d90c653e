"""What a MusicXML score holds, for the audit. Notes, rests and wedges are given the ids by which it finds them."""

from xml.etree.ElementTree import Element, tostring

from pclprint.music.verovio.contents import Contents, Item, Kind
from pclprint.music.verovio.musicxml.timing import moments
from pclprint.music.verovio.source import Player
from pclprint.music.verovio.trees import whole, words_in


def is_shown(element: Element) -> bool:
    return element.get("print-object") != "no"


def listed(parts: list[Element], players: list[Player], numbers: list[str]) -> list[Item]:
    contents = Contents()
    for part, player in zip(parts, players, strict=True):
        lister = _Lister(contents, player.staves)
        for (position, _), child in sorted(moments(part), key=lambda it: (it[0], it[1].tag != "attributes")):
            contents.position, contents.bar = position, numbers[position]
            lister.read(child)
    return contents.items


class _Lister:
    def __init__(self, contents: Contents, staves: tuple[int, ...]) -> None:
        self._contents = contents
        self._staves = staves
        self._is_abridged = False
        """Slashes or a repeat sign stand for the notes."""
        self._tablature: set[int] = set()
        self._unpitched: set[int] = set()

    def read(self, child: Element) -> None:
        if child.tag == "note":
            self._note(child)
        elif child.tag == "attributes":
            self._attributes(child)
        elif child.tag == "direction" and is_shown(child):
            self._direction(child)
        elif child.tag == "harmony" and is_shown(child):
            self._contents.add(Kind.CHORD_SYMBOL, self._staff(child.findtext("staff")))
        elif child.tag == "figured-bass" and is_shown(child):
            for figure in child.iterfind("figure"):
                if any(words_in(it) for it in figure):
                    self._contents.add(Kind.FIGURE, self._staves[-1])

    def _staff(self, number: str | None) -> int:
        return self._staves[min(max(whole(number, 1), 1), len(self._staves)) - 1]

    def _named(self, element: Element) -> str:
        element.set("id", name := f"item{len(self._contents.items)}")
        return name

    def _note(self, note: Element) -> None:
        staff, is_rest = self._staff(note.findtext("staff")), note.find("rest") is not None
        note.attrib.pop("id", None)
        is_unseen = note.findtext("notehead") == "none" or self._is_abridged or (is_rest and staff in self._tablature)
        if is_shown(note) and not is_unseen:
            self._contents.add(Kind.REST if is_rest else Kind.NOTE, staff, self._named(note))
        for lyric in note.iterfind("lyric") if note.get("print-lyric") != "no" else ():
            if is_shown(lyric):
                self._contents.words(
                    Kind.DIRECTION if is_rest else Kind.SYLLABLE, staff, " ".join(map(words_in, lyric.iterfind("text")))
                )
        for dynamics in note.iterfind("notations/dynamics"):
            self._dynamics(dynamics, staff)

    def _attributes(self, attributes: Element) -> None:
        sign = self._contents.sign
        for clef in attributes.iterfind("clef"):
            staff, letter = self._staff(clef.get("number")), words_in(clef.find("sign"))
            for staves, letters in (self._tablature, ["TAB"]), (self._unpitched, ["TAB", "percussion"]):
                (staves.add if letter in letters else staves.discard)(staff)
            meaning = letter, words_in(clef.find("line")), whole(clef.findtext("clef-octave-change"))
            shown = is_shown(clef) and letter not in ("none", "jianpu", "TAB")
            sign(Kind.CLEF, staff, letter if letter in ("G", "F", "C") else "", meaning, shown=shown)
        for child in attributes:
            for staff in [self._staff(child.get("number"))] if "number" in child.attrib else self._staves:
                if child.tag == "key" and staff not in self._unpitched:
                    fifths = child.findtext("fifths")
                    value = f"{whole(fifths)}" if fifths and abs(whole(fifths)) <= 7 else ""
                    sign(Kind.KEY, staff, value, value or tostring(child), shown=is_shown(child))
                elif child.tag == "time" and staff not in self._tablature:
                    digits = [words_in(it) for it in child if it.tag in ("beats", "beat-type")]
                    is_plain = (
                        len(digits) == 2 and "".join(digits).isdecimal() and child.get("symbol", "normal") == "normal"
                    )
                    meaning_of_time = (*digits, child.get("symbol", "normal"))
                    shown = is_shown(child) and bool(digits)
                    sign(Kind.METRE, staff, "".join(digits) * is_plain, meaning_of_time, shown=shown)
        for style in attributes.iterfind("measure-style/*"):
            if style.tag != "multiple-rest":
                self._is_abridged = style.get("type") == "start"

    def _direction(self, direction: Element) -> None:
        contents, staff = self._contents, self._staff(direction.findtext("staff"))
        is_tempo = direction.find("sound[@tempo]") is not None or direction.find("*/metronome") is not None
        for child in filter(is_shown, direction.iterfind("direction-type/*")):
            if child.tag in ("words", "rehearsal"):
                kind = Kind.MARK if is_tempo or child.tag == "rehearsal" else Kind.DIRECTION
                contents.words(kind, staff, words_in(child))
            elif child.tag == "metronome":
                contents.words(Kind.MARK, staff, child.findtext("per-minute", ""))
            elif child.tag == "dynamics":
                self._dynamics(child, staff)
            elif child.tag == "wedge" and child.get("type") in ("crescendo", "diminuendo"):
                contents.add(Kind.WEDGE, staff, self._named(child))
            elif child.tag == "octave-shift" and child.get("type") in ("up", "down"):
                contents.add(Kind.OCTAVE_LINE, staff)

    def _dynamics(self, dynamics: Element, staff: int) -> None:
        text = " ".join(words_in(it) if it.tag == "other-dynamics" else it.tag for it in dynamics)
        self._contents.words(Kind.DYNAMIC, staff, text * is_shown(dynamics))
