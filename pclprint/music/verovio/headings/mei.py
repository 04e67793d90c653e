"""The heading of an MEI file: its page heads and feet, the text among its music, and its <meiHead>.

The trees have no namespaces.
"""

import re
from collections.abc import Iterator
from xml.etree.ElementTree import Element

from pclprint.fonts import smufl
from pclprint.music.verovio.headings.model import (
    ROLE_PLACES,
    SIDES,
    Credit,
    Heading,
    Place,
    lines_of,
    merged,
    numbered,
    of_work,
    stanzas_of,
    stated,
    with_people,
)

_STATEMENTS = ("fileDesc/titleStmt", "workList/work", "workDesc/work/titleStmt")
_PAGE_PARTS = {"pgHead": Place.CENTER, "pgFoot": Place.FOOT, "pgHead2": Place.LATER_PAGE, "pgFoot2": Place.LATER_PAGE}
_LINES = frozenset({"l", "li", "head", "tr", "castItem", "titlePart", "addrLine"})
_STANZAS = frozenset({"p", "lg", "div", "list", "table", "titlePage", "castList", "sp"})
_NAMES = frozenset({"name", "persName", "corpName", "date"})
_CONTAINERS = frozenset({"table", "tr", "div", "list"})
_NOT_PRINTED = frozenset({"annot", "del", "sic", "orig", "expan", "rdg", "figDesc", "svg", "score", "parts"})
_HAS_NO_TEXT = frozenset({"measure", "staff", "scoreDef", "staffDef", "facsimile", "performance", "parts"})
_CATALOGUE_TITLES = ("uniform", "alternative", "abbreviated", "desc")
_OF_THE_FILE = re.compile(r"(?:[:,;] *)?\ban? (?:electronic|digital) (?:transcription|edition)\.?$", re.I)
_SIZES = {"small": 9, "normal": 11, "large": 14, "x-large": 18, "xx-large": 24}


def mei_heading(root: Element) -> Heading:
    """Of the work and its first movement. Text before all the music is printed after that movement."""
    head = next(root.iter("meiHead"), Element("meiHead"))
    music = next(root.iter("music"), root)
    movements = [mdiv for mdiv in music.iter("mdiv") if mdiv.find("mdiv") is None]
    first = movements[0] if movements else music
    statements = [found for path in _STATEMENTS for found in head.findall(path)[:1]]
    titles = next(filter(None, map(_titles, statements)), [])
    work = of_work(titles, _name(first) if len(movements) > 1 or first.find("head") is not None else "")
    people: dict[str, list[str]] = {}
    for statement in statements:
        people = _people(statement) | people
    work = with_people(work, [(role, name) for role, names in people.items() for name in names])
    matter = [_text(part) for part in music if part.tag in ("front", "back")]
    after = _stanzas(first) + tuple(stanza for text in matter for stanza in stanzas_of(text))
    return merged(_credits(first), work._replace(notices=_rights(head), after=after, left_out=_pictures(first)))


def mei_movement_heading(mdiv: Element) -> Heading:
    """Of a later movement. What its own page head prints in the centre serves if it has no name."""
    page = merged(_credits(mdiv), Heading(after=_stanzas(mdiv), left_out=_pictures(mdiv)))
    name, *subtitles = stated([_name(mdiv), page.title, *page.subtitles]) or ("",)
    return page._replace(title="", movement=name, subtitles=tuple(subtitles))


def _name(mdiv: Element) -> str:
    number, head = mdiv.get("n", ""), mdiv.find("head")
    name = " ".join((mdiv.get("label", "") if head is None else _text(head)).split())
    if not re.fullmatch(r"\d+|[IVX]+", number):
        return name
    return numbered(number, name) or f"{number}."


def _titles(statement: Element) -> list[str]:
    titles = [title for title in statement.findall("title") if title.get("type") not in _CATALOGUE_TITLES]
    texts = [line for title in titles or statement.findall("title") for line in lines_of(_text(title))]
    return list(stated(_OF_THE_FILE.sub("", text) for text in texts))


def _people(statement: Element) -> dict[str, list[str]]:
    people: dict[str, list[str]] = {}
    for element in [*statement, *statement.iterfind("respStmt/*")]:
        role = element.tag if element.tag in ROLE_PLACES else element.get("role", "").lower()
        if role in ROLE_PLACES and (name := " ".join(_text(element).split())):
            people.setdefault("composer" if role == "creator" else role, []).append(name)
    return people


def _rights(head: Element) -> tuple[str, ...]:
    """Of the terms on which the file is published, those that claim a copyright or name a licence."""
    terms = [line for it in head.iterfind("fileDesc/pubStmt/availability") for line in lines_of(_text(it))]
    return stated(
        line for line in terms if re.search(r"©|^copyright|copyright \W*(?:\d|by)|licen[cs]e|\bCC[ 0-]", line, re.I)
    )


def _pictures(movement: Element) -> tuple[str, ...]:
    holders = [it for it in _outside_the_music(movement) if it.tag == "div"]
    holders += [it for tag in _PAGE_PARTS for it in movement.iter(tag)]
    return ("a picture in the text round the music",) * any(it.find(".//fig") is not None for it in holders)


def _outside_the_music(parent: Element) -> Iterator[Element]:
    for child in parent:
        yield child
        if child.tag not in _HAS_NO_TEXT and child.tag != "div":
            yield from _outside_the_music(child)


def _stanzas(movement: Element) -> tuple[str, ...]:
    divisions = [it for it in _outside_the_music(movement) if it.tag == "div"]
    return tuple(stanza for division in divisions for stanza in stanzas_of(_text(division)))


def _credits(movement: Element) -> Iterator[Credit]:
    for tag, usual in _PAGE_PARTS.items():
        for index, part in enumerate(movement.iter(tag)):
            yield from _cells(part, Place.LATER_PAGE if index and usual is not Place.FOOT else usual)


def _cells(parent: Element, usual: Place) -> Iterator[Credit]:
    """Each child is a credit, unless they stand in a run of text."""
    is_run = (parent.text or "").strip() or any((child.tail or "").strip() for child in parent)
    for cell in [parent] if is_run else parent:
        sides = {it.get("halign") for it in cell if it.get("halign")}
        if cell is not parent and (cell.tag in _CONTAINERS or len(sides) > 1):
            yield from _cells(cell, usual)
            continue
        inside = list(cell.iter())
        places = [SIDES.get(it.get("halign", "")) for it in inside]
        places += [ROLE_PLACES.get(it.get("role") or it.get("label") or it.tag) for it in inside]
        place = next(filter(None, places), usual) if usual is Place.CENTER else usual
        size = max(_size(it.get("fontsize", "")) for it in inside)
        yield Credit(_text(cell), place, size or 0.1 * (cell.tag == "title"))


def _size(text: str) -> float:
    found = re.match(r"\d{1,4}(?:\.\d+)?", text)
    return float(found[0]) * (_SIZES["normal"] / 100 if "%" in text else 1) if found else _SIZES.get(text, 0)


def _text(element: Element) -> str:
    """With a line break where the markup has one, and an empty line between stanzas."""
    text = re.sub(r"(?<=[\w.:,])\0", " ", _marked(element, element)).replace("\0", "")
    return re.sub(r"\s*\f\s*", "\n\n", re.sub(r"[ \v]*\v[ \v]*", "\n", text))


def _marked(element: Element, parent: Element) -> str:
    """Here a vertical tab ends a line, a form feed ends a stanza, and a null starts a name, which may need a blank."""
    tag = element.tag
    has_alternative = parent.tag in ("choice", "subst") or (parent.tag == "app" and parent[0] is not element)
    is_alternative = tag in ("sic", "orig", "expan", "rdg")
    if (tag in _NOT_PRINTED and (has_alternative or not is_alternative)) or element.get("label") == "page":
        return ""
    is_line = tag in _LINES or tag == "lb" or "halign" in element.attrib or "valign" in element.attrib
    edge = "\f" if tag in _STANZAS else "\v" if is_line else " " if tag == "td" else ""
    number = element.get("label") or element.get("n", "") if tag == "lg" or element.get("type") == "verse" else ""
    inside = re.sub(r"\s+", " ", element.text or "")
    if tag == "symbol":
        inside = _symbol(element)
    for child in element:
        inside += _marked(child, element) + re.sub(r"\s+", " ", child.tail or "")
    if tag in _NAMES and parent.tag not in _NAMES:
        inside = f"\0{inside.strip()}"
    if re.fullmatch(r"\d{1,3}\.?", number) and not inside.lstrip()[:1].isdecimal():
        inside = f"{number.rstrip('.')}. {inside.lstrip()}"
    return edge + inside + edge


def _symbol(symbol: Element) -> str:
    number = re.fullmatch(r"(?:U\+|#x)([0-9A-Fa-f]{4})", symbol.get("glyph.num", ""))
    return chr(int(number[1], 16) if number else smufl.code_named("Bravura", symbol.get("glyph.name", "")) or 0xFFFD)
