"""What MEI gives as attributes of notes, as elements. Verovio passes over slurs and beams, and trips on ties."""

from xml.etree.ElementTree import Element

from pclprint.music.verovio.movement.model import staff_number
from pclprint.music.verovio.trees import ID, made
from pclprint.music.verovio.verses import verse_lines


def spell_out(score: Element) -> None:
    _slurs(score)
    _ties(score)
    for note in score.findall(".//*[@syl]"):
        _syllables(note)
    _number_verses(score)
    for holder in [*score.iter("layer"), *score.iter("tuplet")]:
        if any("beam" in child.attrib for child in holder):
            _beams(holder)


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
