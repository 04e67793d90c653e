"""When each element of a MusicXML part happens."""

from collections.abc import Iterator
from typing import NamedTuple
from xml.etree.ElementTree import Element

from pclprint.music.verovio.trees import number

_PLACES = 6


class Moment(NamedTuple):
    position: int
    time: float
    """In whole notes from the bar line."""


def moments(part: Element) -> Iterator[tuple[Moment, Element]]:
    """Each child of each bar, in the file's order. Voices follow each other there, so time may go back."""
    divisions = 1.0
    for position, bar in enumerate(part, 1):
        time = start = 0.0
        for child in list(bar):
            if child.tag == "attributes":
                divisions = max(number(child.findtext("divisions")), 0) or divisions
            if child.find("chord") is None:
                start = time
                if child.tag in ("note", "forward", "backup"):
                    length = number(child.findtext("duration")) / divisions / 4
                    time = max(time - length, 0) if child.tag == "backup" else time + length
            yield Moment(position, round(start, _PLACES)), child
