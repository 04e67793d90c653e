"""Breaking a text into lines, measured with the fonts that print it."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from pclprint.fonts.shaping import shaped

_IDEOGRAPHS = "\u3041-\u30fa\u3400-\u9fff\uf900-\ufaff"
# After a blank, a hyphen in a word or a slash in an address, and before an ideograph or kana that follows another.
_BREAK = re.compile(rf"(?<= )|(?<=\w\w[-/])(?=\w\w)|(?<=[{_IDEOGRAPHS}\u3001\u3002\uff0c])(?=[{_IDEOGRAPHS}])")
_EVENING_STEPS = 6


class _Piece(NamedTuple):
    """What stands between two places to break."""

    text: str
    width: float
    blank: float
    """The width of the blank after it, if there is one."""


def wrapped(text: str, face: str, width: float, *, even: bool = False) -> list[str]:
    """Lines of at most `width` ems. If they are to be `even`, the last is not left much shorter than the others."""
    lines = []
    for paragraph in text.split("\n"):
        pieces = list(_pieces(re.sub("[ \t\r]+", " ", paragraph).strip(), face, width))
        best = list(_filled(pieces, width))
        if even and len(best) > 1:
            least, most = max(piece.width for piece in pieces), width
            for _ in range(_EVENING_STEPS if least < most else 0):
                middle = (least + most) / 2
                if len(tried := list(_filled(pieces, middle))) == len(best):
                    best, most = tried, middle
                else:
                    least = middle
        lines += best
    return lines


def _pieces(paragraph: str, face: str, widest: float) -> Iterator[_Piece]:
    """A word that is too wide for any line may break anywhere."""
    blank = shaped(" ", face).width
    for word in _BREAK.split(paragraph):
        for text in word if shaped(word.rstrip(" "), face).width > widest else [word]:
            yield _Piece(text, shaped(text.rstrip(" "), face).width, blank * text.endswith(" "))


def _filled(pieces: list[_Piece], widest: float) -> Iterator[str]:
    line, used = "", 0.0
    for text, width, blank in pieces:
        if line and width and used + width > widest:
            yield line.rstrip(" ")
            line, used = "", 0
        line, used = line + text, used + width + blank
    if line:
        yield line.rstrip(" ")
