"""The parts and bars of a MusicXML score, in the one arrangement that Verovio reads without loss."""

from itertools import accumulate
from xml.etree.ElementTree import Element, SubElement

from pclprint.music.verovio.trees import made, remove_where, whole

_BEFORE_STAVES = ("footnote", "level", "divisions", "key", "time")


def make_partwise(root: Element, lines: dict[Element, int]) -> None:
    """Turn a score that has parts inside measures inside out."""
    root.tag = "score-partwise"
    parts: dict[str, Element] = {}
    measures = root.findall("measure")
    remove_where(root, lambda child: child.tag == "measure")
    for measure in measures:
        for part in measure.findall("part"):
            if (name := part.get("id", "")) not in parts:
                parts[name] = SubElement(root, "part", id=name)
            bar = SubElement(parts[name], "measure", measure.attrib)
            bar.extend(part)
            lines[bar] = lines.get(measure, 0)


def listed_parts(root: Element) -> list[Element]:
    """In score order. Verovio would pass over a part that the list lacks, so the list is made to match."""
    if (listing := root.find("part-list")) is None:
        root.insert(0, listing := Element("part-list"))
    entries, parts = listing.findall("score-part"), root.findall("part")
    free = list(parts)
    found: dict[Element, Element] = {}
    for entry in entries:
        if (part := next((it for it in free if it.get("id") == entry.get("id")), None)) is not None:
            found[entry] = part
            free.remove(part)
    for part in free:
        spare = next((it for it in entries if it not in found), None)
        found[SubElement(listing, "score-part") if spare is None else spare] = part
    remove_where(listing, lambda child: child.tag == "score-part" and child not in found)
    for number, entry in enumerate(listing.findall("score-part"), 1):
        for element in entry, found[entry]:
            element.set("id", f"P{number}")
        remove_where(found[entry], lambda child: child.tag != "measure")
    return [found[entry] for entry in listing.findall("score-part")]


def state_staves(part: Element, staves: int) -> None:
    """Verovio takes a part's staves from its first attributes alone."""
    if not len(part):
        return
    for attributes in part.iterfind("measure/attributes"):
        remove_where(attributes, lambda child: child.tag == "staves")
    opening = next((it for it in part[0] if it.tag in ("attributes", "note")), None)
    if opening is None or opening.tag != "attributes":
        part[0].insert(0, opening := Element("attributes"))
    if staves > 1:
        opening.insert(sum(child.tag in _BEFORE_STAVES for child in opening), made("staves", f"{staves}"))


def line_up(parts: list[Element]) -> None:
    """Give every part as many bars as the longest. Where the numbers show which a part lacks, they go there."""
    longest = max(parts, key=len)
    numbers = [bar.get("number", "") for bar in longest]
    for part in [part for part in parts if len(part) < len(longest)]:
        own = {bar.get("number", ""): bar for bar in part}
        if len(own) == len(part) and list(own) == [number for number in numbers if number in own]:
            part[:] = [own.get(number, Element("measure", number=number)) for number in numbers]
        else:
            part.extend([Element("measure", number=number) for number in numbers[len(part) :]])


def number_by_position(parts: list[Element]) -> list[str]:
    """Verovio matches the parts' bars by their numbers, which need not differ. Returns those to print, by position."""
    numbers = [""]
    for bar in parts[0]:
        number = bar.get("text", bar.get("number", ""))[:12]
        numbers.append("" if bar.get("implicit") == "yes" or number.startswith("X") else number)
    for part in parts:
        for position, bar in enumerate(part, 1):
            bar.attrib = {"number": f"{position}", "id": f"bar-{position}"}
    return numbers


def spoken(numbers: list[str]) -> list[str]:
    """A bar without a number is named after the one before, and an upbeat after the first."""
    return list(accumulate(numbers, lambda before, number: number or before, initial="1"))[1:]


def take_multiple_rests(parts: list[Element]) -> set[int]:
    """Returns the bars that join the one before. Verovio would skip them in every part, even one that plays."""
    joined: set[int] = set()
    for part in parts:
        for position, bar in enumerate(part, 1):
            for style in bar.iterfind("attributes/measure-style"):
                count = min(whole(style.findtext("multiple-rest")), len(part))
                joined.update(range(position + 1, position + count))
                remove_where(style, lambda child: child.tag == "multiple-rest")
    return joined


def respell_bar_lines(part: Element) -> None:
    for line in part.iterfind("measure/barline"):
        style = line.find("bar-style")
        if style is not None and style.text == "heavy-light" and line.find("repeat") is None:
            style.text = "light-light"  # Verovio knows this line only as a repeat sign.
