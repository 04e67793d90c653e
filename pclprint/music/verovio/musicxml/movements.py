"""Where a later movement starts in a MusicXML file, which has no element to say so."""

import itertools
from collections import Counter
from xml.etree.ElementTree import Element

from pclprint.music.verovio.headings import Heading
from pclprint.music.verovio.trees import number, whole, words_in

_LONGEST_HEADING = 100
_LEAST_POINTS = 13
_UPPER_PAGE = 800
"""In tenths of a staff space from the foot."""


def take_later_headings(root: Element, part: Element) -> dict[int, Heading]:
    """By position. After a final bar line, a movement starts if the numbers start again or the page has a heading.

    The credits that are such headings leave the tree.
    """
    texts = Counter(map(_text, root.iterfind("credit")))
    headings, page = {}, 1
    for position, (before, bar) in enumerate(itertools.pairwise(part), 2):
        turns = bar.find("print[@new-page='yes']") is not None
        page += turns
        ends = any(
            line.findtext("bar-style") == "light-heavy" and line.find("repeat") is None
            for line in before.iterfind("barline")
        )
        restarts = bar.get("number") in ("0", "1") and whole(before.get("number")) > 1
        credits = [it for it in root.iterfind("credit") if turns and whole(it.get("page")) == page]
        credits = [it for it in credits if _is_heading(it) and texts[_text(it)] == 1]
        is_titled = any(it.findtext("credit-type") == "title" for it in credits)
        if (ends and (restarts or credits)) or is_titled or (restarts and bar.find("attributes/time") is not None):
            headings[position] = Heading(movement=": ".join(map(_text, credits)))
            for credit in credits:
                root.remove(credit)
    return headings


def _text(credit: Element) -> str:
    return " ".join(filter(None, map(words_in, credit.iterfind("credit-words"))))


def _is_heading(credit: Element) -> bool:
    words, text = credit.find("credit-words"), _text(credit)
    if words is None or not text or text.isdecimal() or len(text) > _LONGEST_HEADING:
        return False
    if kind := credit.findtext("credit-type"):
        return kind in ("title", "subtitle")
    stands_out = (
        "center" in (words.get("justify"), words.get("halign")) or number(words.get("font-size")) >= _LEAST_POINTS
    )
    return stands_out and number(words.get("default-y"), _UPPER_PAGE) >= _UPPER_PAGE
