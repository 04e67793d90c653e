"""MEI allows many arrangements of a score, and Verovio reads few of them."""

import re
from copy import deepcopy
from itertools import zip_longest
from xml.etree.ElementTree import Element

from pclprint.errors import LimitError
from pclprint.music.verovio.movement.model import staff_number
from pclprint.music.verovio.trees import ID, drop, made, remove_where, unwrap

MOST_COPIED = 500_000
"""Elements that `copyof` may add."""

_NOT_MUSIC = frozenset({"pgHead", "pgFoot", "pgHead2", "pgFoot2", "div", "annot", "expansion", "instrDef", "pb", "sb"})
_TEXTS = frozenset({"dir", "dynam", "tempo", "reh", "harm", "syl", "label", "labelAbbr", "fing"})
_IN_TEXTS = frozenset({"rend", "lb", "symbol", "num", "fb", "f"})
_REFERENCES = ("startid", "endid", "plist")


def fill_copies(music: Element, name: str) -> None:
    """Write out what `copyof` stands for."""
    copies = [element for element in music.iter() if "copyof" in element.attrib]
    named = {element.get(ID): element for element in music.iter()} if copies else {}
    count = 0
    for number, copy in enumerate(copies):
        original = named.get(copy.attrib.pop("copyof").rpartition("#")[2])
        if original is None or len(copy) or copy in original.iter():
            continue
        if (count := count + sum(1 for _ in original.iter())) > MOST_COPIED:
            raise LimitError(f"copyof adds more than the limit of {MOST_COPIED:,} elements", name)
        copy.attrib = {key: value for key, value in original.attrib.items() if key != ID} | copy.attrib
        copy.text, copy[:] = original.text, [deepcopy(child) for child in original]
        inside = [element for child in copy for element in child.iter()]
        renamed = {f"#{old}": f"#{old}-copy{number}" for element in inside if (old := element.get(ID))}
        for element in inside:
            if ID in element.attrib:
                element.set(ID, renamed[f"#{element.get(ID)}"][1:])
            for key in element.attrib.keys() & _REFERENCES:
                element.set(key, " ".join(renamed.get(it, it) for it in element.attrib[key].split()))


def movements(root: Element) -> list[Element]:
    """Those that hold music, however deep they lie."""
    return [
        mdiv
        for music in root.iterfind("music")
        for mdiv in music.iter("mdiv")
        if any(mdiv.find(f"{holder}//layer/*") is not None for holder in ("score", "parts"))
    ]


def scores(mdiv: Element) -> list[Element]:
    """Its score. Separate parts are put together as one if their bars agree, and otherwise follow each other."""
    if (score := mdiv.find("score")) is not None and score.find(".//layer") is not None:
        return [score]
    parts = [part for part in mdiv.iterfind("parts/part") if part.find(".//layer") is not None]
    for part in parts:
        part.tag = "score"
        staves = list(make_plain(part).iter("staffDef"))
        if len(staves) == 1 and "label" in part.attrib and staves[0].find("label") is None:
            staves[0].insert(0, made("label", part.attrib["label"]))
    numbers = [staff_number(it) for part in parts for it in part[0].iter("staffDef")]
    counts = {len(list(part.iter("measure"))) for part in parts}
    changes = any(part.find(f"section//{tag}") is not None for part in parts[1:] for tag in ("scoreDef", "staffDef"))
    if len(counts) > 1 or 0 in counts or changes or len(set(numbers)) < len(numbers):
        return parts
    for part in parts[1:]:
        for staff in part[0].iter("staffDef"):
            staff.attrib = {
                key: it for key, it in part[0].attrib.items() if key.startswith(("key", "meter"))
            } | staff.attrib
        parts[0][0].findall("staffGrp")[0].extend(part[0].findall("staffGrp"))
        for ours, theirs in zip_longest(parts[0].iter("measure"), list(part.iter("measure"))):
            ours[:] = sorted([*ours, *theirs], key=lambda child: child.tag != "staff")
    return parts[:1]


def make_plain(score: Element) -> Element:
    """Leave one opening definition with every staff, and then one section. Returns the definition."""
    for parent in [it for it in score.iter() if any(child.tag in _NOT_MUSIC for child in it)]:
        for child in [it for it in parent if it.tag in _NOT_MUSIC]:
            unwrap(parent, child, None)
    for measure in score.iter("measure"):  # An encoder's notes, in a file that was converted from Humdrum.
        remove_where(measure, lambda child: child.tag == "dir" and child.get("type") in ("problem", "sic"))
    for text in [element for element in score.iter() if element.tag in _TEXTS and len(element)]:
        _keep_only_words(text)
    _number_staves(score)
    definition = _opening_definition(score)
    for holder in [*score.iter("section"), *score.iter("ending")]:
        _lift_definitions(holder)
    score[:] = [definition, made("section", "", *score)]
    return definition


def _keep_only_words(text: Element) -> None:
    """Verovio drops the words of a name, a date or any other markup that it does not know."""
    for child in list(text):
        if child.tag == "symbol" and text.tag in ("f", "syl", "harm"):
            code = re.fullmatch(r"(?:U\+|#x)([2-9A-CE][0-9A-F]{3}|1D[0-9A-F]{3})", child.get("glyph.num", ""))
            if code:
                unwrap(text, child, made("sign", chr(int(code[1], 16))))
                text.text = "".join((text.text or "").split()) if text.tag == "f" else text.text
        elif child.tag != "fig":
            _keep_only_words(child)
            if child.tag not in _IN_TEXTS:
                unwrap(text, child, child)


def fill_bars(score: Element) -> None:
    """Give each bar every staff. Verovio leaves a hole for a missing one, and loses the notes that cross to it."""
    order = {staff_number(staff): at for at, staff in enumerate(score[0].iter("staffDef"))}
    for group in score.iter("staffGrp"):
        remove_where(group, lambda child: child.tag == "staffDef" and staff_number(child) not in order)
    for holder in [*score.iter("scoreDef"), *score.iter("staffGrp")]:
        remove_where(holder, lambda child: child.tag == "staffGrp" and child.find(".//staffDef") is None)
    for measure in score.iter("measure"):
        missing = order.keys() - set(map(staff_number, measure.iter("staff")))
        measure.extend([made("staff", n=f"{number}") for number in missing])
        for staff in measure.findall("staff"):
            staff.extend([made("layer", "", made("mSpace"), n="1")] * (staff.find("layer") is None))
        measure[:] = sorted(measure, key=lambda it: order[staff_number(it)] if it.tag == "staff" else len(order))


def _number_staves(score: Element) -> None:
    for holder in [score, *score.iter("section"), *score.iter("measure")]:
        for number, staff in enumerate(holder.findall("staff"), 1):
            staff.attrib.setdefault("n", f"{number}")
    for definition in score.iter("scoreDef"):
        for number, staff in enumerate(definition.iter("staffDef"), 1):
            staff.attrib.setdefault("n", f"{number}")


def _opening_definition(score: Element) -> Element:
    """Take out the definitions that come before the first staff, wherever they stand, and make one of them."""
    parents = {child: parent for parent in score.iter() if parent.tag != "layer" for child in parent}
    definition, loose = Element("scoreDef"), []
    for element in list(score.iter()):
        if element.tag == "layer":
            break
        if element.tag == "scoreDef":
            parents[element].remove(element)
            definition.attrib.update(element.attrib)
            has_staves = definition.find("staffGrp") is not None
            loose += list(element.iter("staffDef")) if has_staves else []
            definition.extend([it for it in element if not (has_staves and it.tag == "staffGrp")])
        elif element.tag == "staffDef" and parents[element].tag != "staffGrp":
            parents[element].remove(element)
            loose.append(element)
        elif element.tag == "staffGrp" and parents[element].tag not in ("scoreDef", "staffGrp"):
            parents[element].remove(element)
            definition.append(element)
    groups = definition.findall("staffGrp")
    remove_where(definition, lambda child: child.tag == "staffGrp")
    definition.append(group := groups[0] if len(groups) == 1 else made("staffGrp", "", *groups))
    staves = {staff_number(staff): staff for staff in group.iter("staffDef")}
    later = {staff_number(it): it for it in reversed(list(score.iter("staffDef")))}
    for number in sorted({*map(staff_number, [*loose, *score.iter("staff")])} - staves.keys()):
        staves[number] = deepcopy(later[number]) if number in later else made("staffDef", n=f"{number}")
        drop(staves[number], ID)
        group.append(staves[number])
    for staff in loose:
        known = staves[staff_number(staff)]
        known.attrib.update(staff.attrib)
        known[:] = [*(it for it in known if staff.find(it.tag) is None), *staff]
    for staff in staves.values():
        staff.attrib.setdefault("lines", "5")
    return definition


def _lift_definitions(section: Element) -> None:
    """Verovio reads a change of clef, key or metre between bars only inside a scoreDef."""
    children = []
    for child in section:
        holders = [child, *child.findall("staff")] if child.tag == "measure" else []
        changes = (
            [child] if child.tag == "staffDef" else [it for holder in holders for it in holder.findall("staffDef")]
        )
        for holder in holders:
            for staff in holder.findall("staffDef"):
                staff.attrib.setdefault("n", holder.get("n", "1"))
                holder.remove(staff)
        if changes:
            children.append(made("scoreDef", "", made("staffGrp", "", *changes)))
        children += [child] * (child.tag != "staffDef")
    section[:] = children
