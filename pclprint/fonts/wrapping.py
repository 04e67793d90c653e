"""Breaking a text into lines, measured with the fonts that print it."""

import re
from collections.abc import Iterator

from pclprint.fonts.shaping import shaped

_IDEOGRAPHS = "\u3041-\u30fa\u3400-\u9fff\uf900-\ufaff"
# After a blank, a hyphen in a word or a slash in an address, and before an ideograph or kana that follows another.
_BREAK = re.compile(rf"(?<= )|(?<=\w\w[-/])(?=\w\w)|(?<=[{_IDEOGRAPHS}\u3001\u3002\uff0c])(?=[{_IDEOGRAPHS}])")
_EVENING_STEPS = 6


def wrapped(text: str, face: str, width: float, *, even: bool = False) -> list[str]:
    """Lines of at most `width` ems. If they are to be `even`, the last is not left much shorter than the others."""
    lines = []
    for paragraph in text.split("\n"):
        pieces = _BREAK.split(re.sub("[ \t\r]+", " ", paragraph).strip())
        best = list(_filled(pieces, face, width))
        if even and len(best) > 1:
            least, most = max(shaped(piece.rstrip(" "), face).width for piece in pieces), width
            for _ in range(_EVENING_STEPS if least < most else 0):
                middle = (least + most) / 2
                if len(tried := list(_filled(pieces, face, middle))) == len(best):
                    best, most = tried, middle
                else:
                    least = middle
        lines += best
    return lines


def _filled(pieces: list[str], face: str, width: float) -> Iterator[str]:
    line, used = "", 0.0
    for piece in pieces:
        for part in list(piece) if shaped(piece.rstrip(" "), face).width > width else [piece]:
            needed = shaped(part.rstrip(" "), face).width
            if line and needed and used + needed > width:
                yield line.rstrip(" ")
                line, used = "", 0
            line, used = line + part, used + shaped(part, face).width
    if line:
        yield line.rstrip(" ")
