"""Text in the format's own escapes. Other programs misprint a page file's UTF-8, or stop at it."""

import unicodedata
from functools import cache
from string import ascii_letters

from pclprint.music.ifile import markup
from pclprint.music.ifile import records as r


@cache
def _escapes() -> dict[int, str]:
    codes = [f"\\0{chr(key)}" for key in range(33, 127)]
    codes += [f"\\{letter}{accent}" for letter in ascii_letters for accent in range(1, 10)]
    table = {0x2019: "'", 0xA0: "\\+"}
    for code in codes:
        for piece in markup.parse(code):
            if isinstance(piece, markup.Run) and len(piece.text) == 1 and not piece.text.isascii():
                table[ord(piece.text)] = code
    return table


def escaped(text: str) -> str:
    """A character that has no escape stays as it is."""
    return text if text.isascii() else unicodedata.normalize("NFC", text).translate(_escapes())


def escaped_subs(subs: tuple[r.SubObject, ...]) -> tuple[r.SubObject, ...]:
    return tuple(
        [sub._replace(text=escaped(sub.text)) if isinstance(sub, r.Words | r.Syllable) else sub for sub in subs]
    )
