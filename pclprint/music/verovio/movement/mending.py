"""Putting right what would print badly, whichever format it came from."""

import re
from collections.abc import Callable
from math import inf
from xml.etree.ElementTree import Element

from pclprint.music.verovio.movement.model import Bar, Movement, end_beat, end_id, staff_number, start_id, staves_of
from pclprint.music.verovio.movement.ties import mend_ties
from pclprint.music.verovio.movement.timing import NEARLY, Metre, metre_of, step_of, timed
from pclprint.music.verovio.trees import ID, drop, made, number, remove_where, whole, words_in

_MIDDLE_C = 28
_AT_A_BEAT = frozenset({"dir", "dynam", "harm", "tempo", "reh", "repeatMark"})
_OVER_THE_SCORE = frozenset({"dir", "tempo", "reh", "repeatMark"})
_WITH_TEXT = _AT_A_BEAT | {"fing"}
_MAY_BE_BRIEF = frozenset({"hairpin", "octave", "trill", "dir", "dynam", "tempo"})
_BRIEF_BEATS, _NEARLY_A_BEAT = 0.5, 0.95
_STROKED = re.compile(r"(?<![0-9])([0-9])([/\\|\u0338\u20e5])(?![0-9])")
_SLASHED = {"2": "\uea53", "4": "\uea56", "5": "\uea5a", "6": "\uea5c", "7": "\uecc0", "9": "\uea62"}
_BACK_SLASHED = _SLASHED | {"5": "\uea59", "7": "\uea5f"}
_SMUFL = re.compile("([\ue000-\uf8ff]+)")
_SIGN_SIZE = "70%"
_LONGEST_STEM = 24  # half staff spaces: enough to cross to the next staff


def mend(movement: Movement) -> None:
    staves = movement.staves()
    for holder in movement.definition.iter():  # They were meant for another page.
        drop(
            holder,
            "spacing",
            "spacing.staff",
            "spacing.system",
            "vu.height",
            *[it for it in holder.attrib if it.startswith(("page.", "system."))],
        )
    _drop_foreign_stem_lengths(movement)
    _move_to_their_starts(movement)
    for staff in staves:
        _open_with_clef(movement, staff)
    for bar, signs in movement.with_signs():
        for event in bar.events():
            _settle_ends(event, bar, metre_of(next(iter(signs.values()), {})))
            if event.tag in _AT_A_BEAT or ("tstamp" in event.attrib and not staves_of(event)):
                _anchor(event, bar, staves)
            if event.tag in _WITH_TEXT:
                _mark_signs(event)
            if event.tag in _WITH_TEXT and len(event):
                _keep_spaces(event)
        _drop_doubled_marks(bar)
        remove_where(bar.measure, _is_blank)
        for run in bar.measure.iterfind("*/rend[@rend]"):
            drop(run, *["rend"] * _is_blank(run))
        for figure in bar.measure.iterfind("harm/fb/f"):
            figure.text = _STROKED.sub(_stroked, figure.text or "")
        for syllable in bar.measure.iter("syl"):
            syllable.attrib.update(
                {"con": "d"} if syllable.get("wordpos") in ("i", "m") and "con" not in syllable.attrib else {}
            )
        for crossing in bar.measure.iterfind("staff//*[@staff]"):
            drop(crossing, *["staff"] * (whole(crossing.get("staff")) not in staves))
        for note in bar.measure.iterfind(".//note[@visible='false'][verse]"):  # Its words would be hidden with it.
            note.attrib.update({"visible": "true", "head.visible": "false", "stem.visible": "false"})
    mend_ties(movement)


def _move_to_their_starts(movement: Movement) -> None:
    """Verovio looks for an event's first note only in the bar that holds the event."""
    strays = []
    for bar in movement.bars:
        if events := [event for event in bar.events() if start_id(event)]:
            names = {element.get(ID) for element in bar.measure.iter()}
            strays += [(bar, event) for event in events if start_id(event) not in names]
    homes = {element.get(ID): bar for bar in (movement.bars if strays else ()) for element in bar.measure.iter()}
    for bar, event in strays:
        if home := homes.get(start_id(event)):
            bar.measure.remove(event)
            home.measure.append(event)
        elif "tstamp" in event.attrib or event.tag in _AT_A_BEAT:
            drop(event, "startid")


def _stroked(found: re.Match[str]) -> str:
    signs = _SLASHED if found[2] in "/\u0338" else _BACK_SLASHED
    return signs.get(found[1], found[0])


def _is_blank(event: Element) -> bool:
    """Its frame would be printed round nothing."""
    is_plain = all(it.tag in ("dir", "rend", "lb") for it in event.iter()) and event.get("extender") != "true"
    return is_plain and not words_in(event)


def _open_with_clef(movement: Movement, staff: int) -> None:
    """A clef before the staff's first note moves to the start. Without any, it gets one that suits its range."""
    opening = movement.bars[0].signs.setdefault(staff, {})
    steps: list[int] = []
    for index, bar in enumerate(movement.bars):
        if index and "clef" in opening:
            return
        if not steps and index and "clef" in bar.signs.get(staff, {}):
            opening["clef"] = bar.signs[staff].pop("clef")
        layers = [layer for it in bar.staves() if staff_number(it) == staff for layer in it.findall("layer")]
        for layer in layers if not steps else ():
            for child in list(layer):
                if child.tag == "clef" and whole(child.get("staff"), staff) == staff:
                    if "sameas" not in child.attrib:
                        opening["clef"] = child
                    layer.remove(child)
                elif "clef" in opening or next(child.iter("note"), None) is not None:
                    break
        steps += [step for layer in layers for note in layer.iter("note") if (step := step_of(note)) is not None]
    definition = next(it for it in movement.definition.iter("staffDef") if staff_number(it) == staff)
    if "clef" not in opening and steps and definition.get("lines", "5") == "5" and not definition.get("notationtype"):
        is_high = sorted(steps)[len(steps) // 2] >= _MIDDLE_C
        opening["clef"] = made("clef", shape="G" if is_high else "F", line="2" if is_high else "4")


def _settle_ends(event: Element, bar: Bar, metre: Metre) -> None:
    """Leave one statement of each end. Verovio passes over a span that takes no time, and a tie on two staves."""
    if start_id(event) == end_id(event) and "tstamp2" in event.attrib:
        drop(event, "endid")
    drop(event, *["tstamp"] * ("startid" in event.attrib), *["tstamp2"] * ("endid" in event.attrib))
    if event.tag in ("tie", "slur", "phrase") and len(staves_of(event)) > 1 and start_id(event) and end_id(event):
        drop(event, "staff")
    is_at_bar_line = abs(number(event.get("tstamp")) - metre.beats - 1) < NEARLY
    if is_at_bar_line and event.tag in ("dir", "dynam") and event.find(".//*[@halign]") is None:
        event.set("tstamp", f"{metre.beats + _NEARLY_A_BEAT:g}")  # At a line's end, the staff would run on under it.
    end = end_beat(event)
    if event.tag not in _MAY_BE_BRIEF or not (end_id(event) or (end and not end[0])):
        return
    beats = {
        part.get(ID): metre.beat_at(it.start)
        for layer in (bar.measure.iter("layer") if start_id(event) or end_id(event) else ())
        for it in timed(layer, metre)
        for part in it.element.iter()
    }
    first = beats.get(start_id(event), number(event.get("tstamp")))
    if (end[1] if end else beats.get(end_id(event), inf)) <= first + NEARLY:
        drop(event, "endid", "tstamp2", "extender")
        if event.tag in ("hairpin", "octave"):
            event.set("tstamp2", f"0m+{min(first + _BRIEF_BEATS, max(metre.beats + 1, first + NEARLY * 10)):g}")


def _anchor(event: Element, bar: Bar, staves: list[int]) -> None:
    """Verovio passes over an event that names no staff or no time. Such a dynamic goes to a staff that plays."""
    if not start_id(event):
        event.attrib.setdefault("tstamp", "1")
        if not set(staves_of(event)) & set(staves):
            playing = [
                staff_number(it)
                for it in bar.staves()
                if event.tag != "harm" and event.tag not in _OVER_THE_SCORE and it.find(".//note") is not None
            ]
            taken = {staff for other in bar.measure.iterfind(event.tag) for staff in staves_of(other)}
            free = [staff for staff in playing if staff not in taken] or playing or staves
            event.set("staff", f"{free[-1 if event.find('fb') is not None else 0]}")


def _mark_signs(holder: Element) -> None:
    """Verovio sets a character of SMuFL's in the music font only if it is told to."""
    if holder.get("glyph.auth") == "smufl" or holder.tag == "fb":
        return

    def divided(text: str | None) -> tuple[str, list[Element]]:
        first, *rest = _SMUFL.split(text or "")
        runs = [Element("rend", {"glyph.auth": "smufl", "fontsize": _SIGN_SIZE}) for _ in rest[::2]]
        for run, signs, tail in zip(runs, rest[::2], rest[1::2], strict=True):
            run.text, run.tail = signs, tail
        return first, runs

    holder.text, children = divided(holder.text)
    for child in holder:
        _mark_signs(child)
        child.tail, runs = divided(child.tail)
        children += [child, *runs]
    holder[:] = children


def _keep_spaces(event: Element) -> None:
    """Verovio's MEI reader trims each run of a text, which would join the words of two runs."""
    runs = [it for it in event.iter() if it is not event and it.tag != "lb"]
    for run in runs:
        if run.tail and run.tail.isspace():
            run.tail = "\xa0"
        if (text := run.text) and len(runs) + bool(event.text) + bool(run.tail) > 1:
            run.text = "\xa0" * text.startswith(" ") + text.strip(" ") + "\xa0" * (text.endswith(" ") and text != " ")


def _drop_doubled_marks(bar: Bar) -> None:
    # A segno or coda that each part of a score has would be piled up over the top staff.
    _keep_first(bar, "repeatMark", lambda it: (*map(it.get, ("func", "staff", "tstamp", "startid")), words_in(it)))
    # Converters give a fermata both as an attribute and as an element, and Verovio's importer makes two of that.
    _keep_first(bar, "fermata[@startid]", lambda it: (start_id(it), it.get("place", "above")))


def _keep_first(bar: Bar, path: str, key: Callable[[Element], object]) -> None:
    seen: dict[object, Element] = {}
    for event in bar.measure.findall(path):
        if seen.setdefault(key(event), event) is not event:
            bar.measure.remove(event)


def _drop_foreign_stem_lengths(movement: Movement) -> None:
    """Converters leave them in MusicXML's tenths. One that no stem could have shows that; 0 still means no stem."""
    stemmed = [it for bar in movement.bars for it in bar.measure.iterfind(".//*[@stem.len]")]
    if any(number(it.get("stem.len")) > _LONGEST_STEM for it in stemmed):
        for element in stemmed:
            if number(element.get("stem.len")):
                drop(element, "stem.len")
