"""The heading of a MusicXML or MEI file. Left to itself, Verovio mostly drops the composer and any copyright notice.

`head` is the file's tree without its music.
"""

import re
from typing import NamedTuple
from xml.etree.ElementTree import Element
from xml.sax.saxutils import escape

_SIDES = {"title": "center", "subtitle": "center", "composer": "right", "arranger": "right", "lyricist": "left"}
_SIDES |= {"poet": "left"}
_HEAD_OF_PAGE = 100_000
"""A height that puts a credit in the heading, whatever page the file was laid out for."""
_FOOT_OF_PAGE = 400
"""In tenths of a staff space: a credit below this is a notice."""
_MOST_LINES = 6


class Heading(NamedTuple):
    """Lines of text. The first in the centre is the title."""

    center: list[str]
    left: list[str]
    right: list[str]
    notice: list[str]

    def placed(self) -> list[tuple[str, str, str]]:
        """Each line above the music, with its horizontal and vertical alignment."""
        cells = (self.center, "center", "top"), (self.left, "left", "bottom"), (self.right, "right", "bottom")
        return [(escape(line), side, level) for lines, side, level in cells for line in lines[:_MOST_LINES]]


def _texts(head: Element, *paths: str) -> list[str]:
    texts = (" ".join("".join(found.itertext()).split()) for path in paths for found in head.iterfind(path))
    return list(dict.fromkeys(filter(None, texts)))


def _number(element: Element, attribute: str, default: float) -> float:
    found = re.fullmatch(r"-?[0-9]+\.?[0-9]*", element.get(attribute, ""))
    return float(found[0]) if found else default


def musicxml_heading(head: Element) -> Heading:
    """The first page's credits, and for a place that they leave empty, what the file says of the work."""
    cells: dict[str, list[str]] = {name: [] for name in Heading._fields}
    credits = [(it, it.findall("credit-words")) for it in head.iterfind("credit") if it.get("page", "1") == "1"]
    credits = [(credit, words) for credit, words in credits if words]
    credits.sort(key=lambda it: (it[0].findtext("credit-type") != "title", -_number(it[1][0], "font-size", 0)))
    for credit, words in credits:
        kind, first = credit.findtext("credit-type", ""), words[0]
        side = _SIDES.get(kind) or first.get("halign") or first.get("justify", "left")
        if kind == "rights" or _number(first, "default-y", _HEAD_OF_PAGE) < _FOOT_OF_PAGE:
            side = "notice"
        text = "".join(("\n" if "default-y" in it.attrib else "") + (it.text or "") for it in words)
        if kind != "page number":
            cells.get(side, cells["left"]).extend(filter(None, (" ".join(it.split()) for it in text.splitlines())))
    shown = {line for lines in cells.values() for line in lines}
    creators = "identification/creator[@type='{}']".format
    for side, paths in (
        ("center", ["work/work-title", "movement-title"]),
        ("left", [creators("lyricist"), creators("poet")]),
        ("right", [creators("composer"), creators("arranger")]),
        ("notice", ["identification/rights"]),
    ):
        cells[side] = cells[side] or [line for line in _texts(head, *paths) if line not in shown]
    return Heading(**cells)


def with_credits(text: str, heading: Heading) -> str:
    """MusicXML with this heading in place of its own credits."""
    credits = "".join(
        f'<credit page="1"><credit-words default-y="{_HEAD_OF_PAGE}" justify="{side}" valign="{level}">{line}'
        "</credit-words></credit>"
        for line, side, level in heading.placed()
    )
    pattern = r"(?s)<!--.*?-->|<!\[CDATA\[.*?\]\]>|(</?credit)(?=[\s/>])|(<part-list[\s/>])"
    return re.sub(pattern, lambda it: f"{it[1]}-replaced" if it[1] else credits * bool(it[2]) + it[0], text)


def mei_heading(head: Element) -> Heading:
    def people(*roles: str) -> list[str]:
        for statement in "meiHead/fileDesc/titleStmt", "meiHead/workList/work", "meiHead/workDesc/work/titleStmt":
            paths = [f"{statement}/{it}" for role in roles for it in (role, f"respStmt/*[@role='{role}']")]
            if names := _texts(head, *paths):
                return names
        return []

    for title in head.iter("title"):
        for part in title.iterfind("titlePart"):
            part.text = f" {part.text or ''}"
    titles = _texts(head, "meiHead/fileDesc/titleStmt/title") or _texts(head, "meiHead/workList/work/title")
    return Heading(titles[:2], people("lyricist", "librettist"), people("composer", "creator", "arranger"), [])


def with_page_head(text: str, heading: Heading) -> str:
    """MEI with this heading, unless it has one of its own."""
    text = re.sub(r"(?s)(<!\[CDATA\[.*?\]\]>)|<!--.*?-->", lambda it: it[1] or "", text)
    music = re.search(r"<music[\s>]", text)
    start = re.compile(r"<scoreDef(?:\s[^<>]*)?(?<!/)>").search(text, music.start()) if music else None
    if not start or "<pgHead" in text or not heading.placed():
        return text
    lines = "".join(f'<rend halign="{side}" valign="{level}">{line}</rend>' for line, side, level in heading.placed())
    return f'{text[: start.end()]}<pgHead func="first">{lines}</pgHead>{text[start.end() :]}'
