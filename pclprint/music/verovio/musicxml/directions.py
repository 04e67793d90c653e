"""Directions and figures, respelled as Verovio reads them."""

import itertools
import re
from xml.etree.ElementTree import Element

from pclprint.music.verovio.movement.model import FOR_EVERYONE, Movement
from pclprint.music.verovio.musicxml.listing import is_shown
from pclprint.music.verovio.note_signs import DOT, note_sign
from pclprint.music.verovio.source import Omission
from pclprint.music.verovio.trees import made, number, remove_where, whole, words_in

# The characters are SMuFL's.
_SIGNS = {"damp": "\ue638", "damp-all": "\ue639"}
_SYMBOLS = {"segno": "\ue047", "coda": "\ue048", "metAugmentationDot": DOT, "space": " "}
_SYMBOLS |= {"accidentalFlat": "♭", "accidentalNatural": "♮", "accidentalSharp": "♯"}
_SYMBOLS |= {
    f"{prefix}{name}{'Up' * (name != 'Whole')}": note_sign(name.lower())
    for prefix in ("metNote", "note")
    for name in ("Whole", "Half", "Quarter", "8th", "16th", "32nd")
}
_ALTERS = {-1: "♭", 1: "♯"}
_UNPRINTED = {
    "accordion-registration": "an accordion registration",
    "eyeglasses": "a pair of spectacles",
    "image": "a picture",
    "percussion": "a percussion pictogram",
    "principal-voice": "the sign of a principal voice",
    "staff-divide": "the arrow of a divided staff",
    "symbol": "a symbol among words",
}
_FIGURE_SIGNS = {"plus": "+", "slash": "/", "back-slash": "\\", "vertical": "|"}
_MIDDLE_LINE = -20
"""In tenths of a staff space from the top line."""
_ANY_TEMPO = "60"


def respell_directions(part: Element, staff: int, numbers: list[str]) -> list[Omission]:
    omissions = []
    for position, bar in enumerate(part, 1):
        lost = []
        for direction in bar.findall("direction"):
            lost += _respell(direction)
            at = list(bar).index(direction)
            bar[at : at + 1] = _divided(direction) if is_shown(direction) else []
        lost += ["a chord diagram" for _ in bar.iterfind("harmony/frame")]
        for figure in bar.iterfind("figured-bass/figure"):
            _respell_figure(figure)
        omissions += [Omission(what, position, numbers[position], staff) for what in dict.fromkeys(lost)]
    return omissions


def shared_words(part: Element) -> set[tuple[int, str]]:
    """With their positions, those that the file marks as the whole system's."""
    return {
        (position, words_in(direction.find("direction-type/words")))
        for position, bar in enumerate(part, 1)
        for direction in bar.iterfind("direction[@system]")
        if direction.get("system") != "none" and direction.find("direction-type/words") is not None
    }


def mark_shared(shared: set[tuple[int, str]], movement: Movement) -> None:
    bars = {bar.position: bar for bar in movement.bars}
    for position, words in shared:
        for direction in bars[position].measure.iterfind("dir") if words and position in bars else ():
            if words_in(direction).startswith(words):
                direction.set("type", FOR_EVERYONE)


def _respell(direction: Element) -> list[str]:
    """Make words of all that can be, so that they keep their order. Returns what cannot be printed."""
    lost = []
    if direction.find("*/metronome") is not None and direction.find("sound[@tempo]") is None:
        direction.append(made("sound", tempo=_ANY_TEMPO))  # This is how Verovio tells a tempo mark from other words.
    for holder in direction.findall("direction-type"):
        remove_where(holder, lambda child: not is_shown(child))
        for child in holder:
            if (text := _as_words(child)) is not None:
                style = {"font-weight": "normal"} if child.tag == "metronome" else {}
                child.clear()
                child.tag, child.text, child.attrib = "words", text, style
            elif child.tag in _UNPRINTED and child.get("type") != "stop":
                lost.append(_UNPRINTED[child.tag])
        remove_where(holder, lambda child: child.tag in _UNPRINTED or child.tag == "other-direction")
    runs = direction.findall("direction-type/words")
    if runs and direction.find("*/dynamics") is None:  # Verovio would put them between a singer's notes and words.
        is_low = number(runs[0].get("default-y")) + number(runs[0].get("relative-y")) < _MIDDLE_LINE
        direction.attrib.setdefault("placement", "below" if is_low else "above")
    for before, after in itertools.pairwise(runs):
        if after.get("font-weight") == "normal" and (before.text or " ")[-1].isalnum() and _starts_with_sign(after):
            before.text = f"{before.text} "
    if not any(map(words_in, runs)):
        for holder in direction.findall("direction-type"):
            remove_where(holder, lambda child: child.tag == "words")
    remove_where(direction, lambda child: child.tag == "direction-type" and not len(child))
    return lost


def _starts_with_sign(words: Element) -> bool:
    return "\ue000" <= (words.text or " ").lstrip("(")[:1] <= "\uf8ff"


def _as_words(child: Element) -> str | None:
    if child.tag == "metronome":
        text = _metronome(child)
        return f"({text})" if child.get("parentheses") == "yes" else text
    if child.tag == "symbol":
        return _SYMBOLS.get(words_in(child))
    if child.tag == "string-mute":
        return "senza sord." if child.get("type") == "off" else "con sord."
    if child.tag == "harp-pedals":
        return _pitches(child, "pedal")
    if child.tag == "scordatura":
        return f"Scordatura: {_pitches(child, 'tuning')}"
    if child.tag == "other-direction":
        return words_in(child) or None
    return _SIGNS.get(child.tag)


def _pitches(holder: Element, kind: str) -> str:
    return " ".join(
        words_in(it.find(f"{kind}-step")) + _ALTERS.get(whole(it.findtext(f"{kind}-alter")), "") for it in holder
    )


def _metronome(metronome: Element) -> str:
    text, has_equals = "", False
    for child in metronome:
        if child.tag == "beat-unit":
            text += " = " * bool(text) + note_sign(words_in(child))
        elif child.tag == "beat-unit-dot":
            text += DOT
        elif child.tag == "beat-unit-tied":
            text += "‿" + note_sign(words_in(child.find("beat-unit")), len(child.findall("beat-unit-dot")))
        elif child.tag in ("per-minute", "metronome-relation") and not has_equals:
            text, has_equals = f"{text} = {words_in(child) * (child.tag == 'per-minute')}", True
        elif child.tag == "metronome-note":
            tuplet = child.find("metronome-tuplet")
            text += note_sign(words_in(child.find("metronome-type")), len(child.findall("metronome-dot"))) + " "
            if tuplet is not None and tuplet.get("type") == "stop":
                text += f"({words_in(tuplet.find('actual-notes'))})"
    return re.sub(" $", "\xa0", text.replace("  ", " "))  # Verovio trims a plain space.


def _divided(direction: Element) -> list[Element]:
    """Verovio reads one rehearsal mark, segno or dynamic in a direction, and then not always the words beside it."""
    holders = direction.findall("direction-type")
    apart = [child for holder in holders for child in holder if child.tag in ("rehearsal", "segno", "coda")]
    if not apart or sum(map(len, holders)) == 1:
        return [direction] if holders else []
    place = [child for child in direction if child.tag in ("offset", "voice", "staff")]
    for holder in holders:
        remove_where(holder, lambda child: child in apart)
    remove_where(direction, lambda child: child in holders and not len(child))
    singles = [made("direction", "", made("direction-type", "", child), *place) for child in apart]
    for single in singles:
        single.attrib.update(direction.attrib)
    return singles + [direction] * (direction.find("direction-type") is not None)


def _respell_figure(figure: Element) -> None:
    for side in "prefix", "suffix":
        if (holder := figure.find(side)) is not None and (sign := _FIGURE_SIGNS.get(words_in(holder))):
            figure.remove(holder)
            if (digits := figure.find("figure-number")) is None:
                figure.append(digits := Element("figure-number"))
            digits.text = sign + words_in(digits) if (side, sign) == ("prefix", "+") else words_in(digits) + sign
