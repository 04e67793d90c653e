"""MEI's shorter ways to write slurs, ties, beams, syllables and lengths, spelled out as Verovio needs them."""

from xml.etree.ElementTree import Element

from pclprint.music.verovio.movement.model import staff_number
from pclprint.music.verovio.trees import ID, made, whole
from pclprint.music.verovio.verses import verse_lines

_EVENTS = frozenset({"dir", "dynam", "tempo", "harm", "hairpin", "slur", "tie", "phrase", "fermata", "trill", "reh"})


def spell_out(score: Element) -> None:
    _lift_events(score)
    _drop_doubled_tuplets(score)
    _slurs(score)
    _ties(score)
    for note in score.findall(".//*[@syl]"):
        _syllables(note)
    for note in score.findall(".//note[syl]") + score.findall(".//chord[syl]"):
        verses = [made("verse", "", syllable) for syllable in note.findall("syl")]
        note[:] = [*(child for child in note if child.tag != "syl"), *verses]
    _number_verses(score)
    if score.find(".//*[@dur.default]") is None:
        for layer in score.iterfind(".//measure/staff/layer"):
            _give_lengths(layer)
    for holder in [*score.iter("layer"), *score.iter("tuplet")]:
        if any("beam" in child.attrib for child in holder):
            _beams(holder)


def _lift_events(score: Element) -> None:
    """Verovio reads a direction only beside the staves. One among the notes belongs to the next."""
    for position, measure in enumerate(score.iter("measure")):
        for staff in measure.findall("staff"):
            for holder in [staff, *staff.findall("layer")]:
                for event in [child for child in holder if child.tag in _EVENTS]:
                    later = holder[list(holder).index(event) :] if holder is not staff else []
                    note = next(
                        (it for child in later for it in child.iter() if it.tag in ("note", "chord", "rest")), None
                    )
                    if note is not None and not {"startid", "tstamp"} & event.attrib.keys():
                        event.set("startid", f"#{note.attrib.setdefault(ID, f'marked-{position}-{len(measure)}')}")
                    event.attrib.setdefault("staff", f"{staff_number(staff)}")
                    holder.remove(event)
                    measure.append(event)


def _drop_doubled_tuplets(score: Element) -> None:
    """Some files give a tuplet both round its notes and as a span, which Verovio would apply twice."""
    inside = {f"#{element.get(ID)}" for tuplet in score.iter("tuplet") for element in tuplet.iter()}
    for measure in score.iter("measure") if inside else ():
        staves = {staff_number(staff) for staff in measure.findall("staff") if staff.find(".//tuplet") is not None}
        for span in measure.findall("tupletSpan"):
            if span.get("startid") in inside or ("startid" not in span.attrib and whole(span.get("staff")) in staves):
                measure.remove(span)


def _slurs(score: Element) -> None:
    """`slur="i1"` starts the first slur of a staff, and `t1` ends it."""
    stated = {slur.get("startid") for slur in score.iter("slur")}
    started: dict[tuple[int, str], tuple[Element, str]] = {}
    for position, measure in enumerate(score.iter("measure")):
        for staff in measure.findall("staff"):
            number = staff_number(staff)
            for index, note in enumerate(staff.iterfind(".//*[@slur]")):
                name = f"#{note.attrib.setdefault(ID, f'slurred-{position}-{number}-{index}')}"
                for mark in sorted(note.attrib.pop("slur").split(), reverse=True):
                    if mark[0] == "i" and name not in stated:
                        started[number, mark[1:]] = measure, name
                    elif mark[0] == "t" and (start := started.pop((number, mark[1:]), None)):
                        start[0].append(made("slur", startid=start[1], endid=name, staff=f"{number}"))


def _ties(score: Element) -> None:
    """Each is given only its start. `movement.ties` finds its end."""
    stated = {tie.get("startid") for tie in score.iter("tie")}
    for position, measure in enumerate(list(score.iter("measure"))):
        for index, holder in enumerate(measure.findall("staff//*[@tie]")):
            for at, note in enumerate(holder.iter("note") if set(holder.attrib.pop("tie")) & set("im") else ()):
                name = f"#{note.attrib.setdefault(ID, f'tied-{position}-{index}-{at}')}"
                measure.extend([made("tie", startid=name)] * (name not in stated))
                stated.add(name)


def _syllables(note: Element) -> None:
    """`//` parts the verses, and a hyphen shows that the word goes on."""
    for verse, text in enumerate(note.attrib.pop("syl").split("//"), 1):
        if text.strip() and note.find(f"verse[@n='{verse}']") is None:
            joins = {"con": "d", "wordpos": "i"} if text.endswith("-") else {}
            note.append(made("verse", "", made("syl", text.removesuffix("-"), **joins), n=f"{verse}"))


def _give_lengths(layer: Element) -> None:
    """A note without a length has that of the one before, and such a rest by itself fills its bar."""
    if len(layer) == 1 and layer[0].tag == "rest" and "dur" not in layer[0].attrib:
        layer[0].tag = "mRest"
    inner = {note for holder in layer.iter() if holder.tag in ("chord", "tabGrp") for note in holder.iter("note")}
    length = None
    for element in layer.iter():
        if element.tag in ("note", "rest", "chord") and element not in inner and "grace" not in element.attrib:
            stated = next((it.get("dur") for it in element.iter() if "dur" in it.attrib), None)
            element.attrib.update({"dur": length} if length and not stated else {})
            length = stated or length


def _number_verses(score: Element) -> None:
    """Verovio puts all whose `n` is missing or no number on one line."""
    notes = [verses for holder in score.iterfind(".//verse/..") if (verses := holder.findall("verse"))]
    for verse, line in verse_lines([{it: it.get("n") or "1" for it in verses} for verses in notes]).items():
        verse.set("n", f"{line}")


def _beams(holder: Element) -> None:
    """A beam that does not end among the same children is left out."""
    children: list[Element] = []
    start = None
    for child in holder:
        marks = child.attrib.pop("beam", "").split()
        start = len(children) if "i1" in marks else None if child.tag == "beam" else start
        children.append(child)
        if "t1" in marks and start is not None:
            children[start:], start = [made("beam", "", *children[start:])], None
    holder[:] = children
