"""Which line under the staff each verse of a song takes."""

import re
from xml.etree.ElementTree import Element


def verse_lines(notes: list[dict[Element, str]]) -> dict[Element, int]:
    """Each note has its syllables with the names of their verses, such as `2` or `part1verse2`. Lines start at 1."""

    def order(verse: tuple[str, int]) -> tuple[int, str, int]:
        digits = re.findall(r"[0-9]{1,6}", verse[0])
        return int(digits[-1]) if digits else 0, *verse

    verses: dict[Element, tuple[str, int]] = {}
    for note in notes:
        names = list(note.values())
        verses |= {syllable: (names[at], names[:at].count(names[at])) for at, syllable in enumerate(note)}
    lines = {verse: line for line, verse in enumerate(sorted(set(verses.values()), key=order), 1)}
    return {syllable: lines[verse] for syllable, verse in verses.items()}
