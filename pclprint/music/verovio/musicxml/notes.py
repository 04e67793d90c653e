"""Notes and their lyrics, respelled as Verovio reads them."""

import re
from xml.etree.ElementTree import Element

from pclprint.music.verovio.musicxml.listing import is_shown
from pclprint.music.verovio.trees import remove_where


def mend_notes(part: Element) -> None:
    notes = part.findall("measure/note")
    for note in notes:
        if note.find("lyric") is not None:
            hidden = note.get("print-lyric") == "no"
            remove_where(note, lambda child: child.tag == "lyric" and (hidden or not is_shown(child)))  # noqa: B023
    _number_verses([lyrics for note in notes if (lyrics := note.findall("lyric"))])


def _number_verses(notes: list[list[Element]]) -> None:
    """A verse may have any name, such as `part1verse2`, but Verovio puts all that are no number on one line."""

    def order(verse: tuple[str, int]) -> tuple[int, str, int]:
        digits = re.findall(r"[0-9]{1,6}", verse[0])
        return int(digits[-1]) if digits else 0, *verse

    verses: dict[Element, tuple[str, int]] = {}
    for lyrics in notes:
        names = [lyric.get("number") or lyric.get("name") or "1" for lyric in lyrics]
        verses |= {lyric: (names[at], names[:at].count(names[at])) for at, lyric in enumerate(lyrics)}
    lines = {verse: line for line, verse in enumerate(sorted(set(verses.values()), key=order), 1)}
    for lyric, verse in verses.items():
        lyric.set("number", f"{lines[verse]}")
