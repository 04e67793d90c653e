"""Small tools for the XML trees of MusicXML and MEI."""

import re
from collections.abc import Callable, Iterable
from xml.etree.ElementTree import Element

ID = "{http://www.w3.org/XML/1998/namespace}id"

_SPECIAL = re.compile('[&<>"]').search
_NUMBER = re.compile(r"\s*([+-]?(?:[0-9]{1,9}\.?[0-9]{0,20}|\.[0-9]{1,20}))")


def number(text: str | None, default: float = 0) -> float:
    """The number that a text starts with."""
    found = _NUMBER.match(text or "")
    return float(found[1]) if found else default


def whole(text: str | None, default: int = 0) -> int:
    return int(text) if text and len(text) < 10 and text.isdecimal() else int(number(text, default))


def words_in(element: Element | None) -> str:
    """Its text on one line."""
    if element is None:
        return ""
    return " ".join("".join(_texts(element)).split())


def _texts(element: Element) -> Iterable[str]:
    yield " " if element.tag == "lb" else element.text or ""
    for child in element:
        if child.tag != "annot":
            yield from _texts(child)
        yield child.tail or ""


def made(tag: str, text: str = "", *children: Element, **attributes: str) -> Element:
    """An underscore in an attribute's name stands for a hyphen."""
    element = Element(tag, {name.replace("_", "-"): value for name, value in attributes.items()})
    element.text = text or None
    element.extend(children)
    return element


def written(root: Element) -> str:
    """As XML. It is several times as fast as the library's `tostring`, since no tag has a namespace."""
    parts: list[str] = []
    add = parts.append

    def write(element: Element) -> None:
        add(f"<{element.tag}")
        for name, value in element.items():
            if name[0] != "{" or name == ID:
                add(f' {"xml:id" if name == ID else name}="{_escaped(value) if _SPECIAL(value) else value}"')
        text = element.text or ""
        add(f">{_escaped(text) if _SPECIAL(text) else text}")
        for child in element:
            write(child)
            if child.tail:
                add(_escaped(child.tail))
        add(f"</{element.tag}>")

    write(root)
    return "".join(parts)


def _escaped(text: str) -> str:
    return text.replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;").replace('"', "&quot;")


def remove_where(parent: Element, unwanted: Callable[[Element], object]) -> None:
    parent[:] = [child for child in parent if not unwanted(child)]


def drop(element: Element, *attributes: str) -> None:
    for name in attributes:
        element.attrib.pop(name, None)


def unwrap(parent: Element, child: Element, content: Element | None) -> None:
    """Put what is inside `content` in the place of a child. The text round it stays."""
    at = list(parent).index(child)
    inside = [] if content is None else list(content)
    parent[at : at + 1] = inside
    for index, text in (at, None if content is None else content.text), (at + len(inside), child.tail):
        if text and index:
            parent[index - 1].tail = (parent[index - 1].tail or "") + text
        elif text:
            parent.text = (parent.text or "") + text
