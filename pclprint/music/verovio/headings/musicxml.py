"""The heading of a MusicXML file: its <credit>s, and its <work> and <identification>."""

import re
from xml.etree.ElementTree import Element

from pclprint.fonts import smufl
from pclprint.music.verovio.headings.model import (
    ROLE_PLACES,
    SIDES,
    Credit,
    Heading,
    Place,
    merged,
    of_work,
    says,
    stated,
    with_people,
)

_PLACES = ROLE_PLACES | {"title": Place.TITLE, "subtitle": Place.CENTER, "rights": Place.FOOT, "part name": Place.LEFT}

# Shares of the page's height, from its foot.
_FOOT, _HEAD = 0.15, 0.62
_USUAL_PAGE = 1200, 1600
"""Its width and height in tenths of a staff space, for a file that gives none."""
_MOST_FOOT_LINES = 3
_TITLE_POINTS = 18


def musicxml_heading(root: Element) -> Heading:
    def field(path: str) -> str:
        return root.findtext(path, "").strip()

    work = of_work([field("work/work-title")], field("movement-title"), field("movement-number"))
    number = " ".join(field("work/work-number").split())
    if not number.isdecimal() and not says(f"{work.title} {work.movement}", number):
        work = work._replace(subtitles=(*work.subtitles, number))
    creators = root.iterfind("identification/creator")
    work = with_people(work, [(it.get("type", "composer").lower(), it.text or "") for it in creators])
    work = work._replace(
        notices=stated(it.text or "" for it in root.iterfind("identification/rights")),
        left_out=("a picture among the credits",) * (root.find("credit/credit-image") is not None),
    )
    return merged(_credits(root), work)


def _number(text: str | None, default: float) -> float:
    found = re.fullmatch(r"-?[0-9]{1,9}\.?[0-9]*", (text or "").strip())
    return float(found[0]) if found else default


def _credits(root: Element) -> list[Credit]:
    """Page by page. Those above the music run from the top down, and those after it in columns."""
    width = _number(root.findtext("defaults/page-layout/page-width"), 0) or _USUAL_PAGE[0]
    highest = max([_number(it.get("default-y"), 0) for it in root.iterfind("credit/credit-words")], default=0)
    height = _number(root.findtext("defaults/page-layout/page-height"), 0) or highest or _USUAL_PAGE[1]
    found = []
    for credit in root.iterfind("credit"):
        pieces = [it for it in credit if it.tag in ("credit-words", "credit-symbol")]
        kind, page = credit.findtext("credit-type", "").strip().lower(), _number(credit.get("page"), 1)
        if not pieces or kind == "page number":
            continue
        first, text = pieces[0], _text(pieces)
        x, y = _number(first.get("default-x"), 0) / width, _number(first.get("default-y"), height) / height
        size = max(_number(it.get("font-size"), 0) for it in pieces)
        side = SIDES.get(first.get("halign") or first.get("justify", ""), Place.LEFT)
        if side is Place.LEFT and "default-x" in first.attrib:
            side = Place.RIGHT if x > 0.6 else Place.CENTER if x > 0.25 or size >= _TITLE_POINTS else side
        place = _PLACES.get(kind, side)
        if page > 1 and place is not Place.FOOT:
            place = Place.LATER_PAGE
        elif kind not in _PLACES and size < _TITLE_POINTS and y < _HEAD:
            place = Place.FOOT if y < _FOOT and text.strip().count("\n") < _MOST_FOOT_LINES else Place.AFTER
        column = round(3 * x) if place in (Place.AFTER, Place.LATER_PAGE) else 0
        found.append(((page, column, -y), Credit(text, place, size)))
    return [credit for _, credit in sorted(found, key=lambda pair: pair[0])]


def _text(pieces: list[Element]) -> str:
    """A piece at a height of its own starts a line."""
    text, height = "", pieces[0].get("default-y")
    for piece in pieces:
        if piece.get("default-y", height) != height:
            text, height = text.rstrip(" \n") + "\n", piece.get("default-y")
        if piece.tag == "credit-symbol":
            text += chr(smufl.code_named("Bravura", (piece.text or "").strip()) or 0xFFFD)
        else:
            text += piece.text or ""
    return text
