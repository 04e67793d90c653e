"""Names, titles and directions broken into lines."""

import re

from pclprint.music.layout.escapes import escaped
from pclprint.music.lettering import text_width

_LINE_BREAK = re.compile(r"\s*/{1,2}\s*|\\n")


def wrapped(text: str, font: int, notesize: int, width: int) -> list[str]:
    """Markup broken at blanks into lines no wider than `width`. A word that is wider by itself is broken too."""
    lines = [""]
    for word in escaped(text).split():
        joined = f"{lines[-1]} {word}" if lines[-1] else word
        if text_width(joined, font, notesize) <= width:
            lines[-1] = joined
            continue
        lines += [""] if lines[-1] else []
        for character in re.findall(r"![0-9]{1,2}\|?|\\[A-Za-z0].|\\.|.", word):
            if lines[-1] and text_width(lines[-1] + character, font, notesize) > width:
                lines.append("")
            lines[-1] += character
    return [line for line in lines if line]


def name_lines(name: str, font: int, notesize: int, width: int, *, short: bool = False) -> list[str]:
    """A full name breaks at `//`, and a short one at `/`."""
    pieces = _LINE_BREAK.split(name.removeprefix("(g)").replace("_", " ")) if short else name.split("//")
    return [line for piece in pieces for line in wrapped(piece, font, notesize, width)]
