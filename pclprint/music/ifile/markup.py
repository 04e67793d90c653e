r"""The markup inside the text of i-file records: font changes, accents, spacing escapes and tags.

| `!33|`, `!33`, `!1`    | change font; any other `!` is itself                        |
| `\e7`                  | an accent, by its digit                                     |
| `\05`, `\0+`, `\0&`    | a raised digit; an undertie; a half note, and other signs   |
| `\+`, `\\`             | a space; a backslash                                        |
| `\!` to `\(`           | add 1 to 9 dots, in the order of the keys of a US keyboard  |
| `\-`, `\=`             | take back 1 or 2 dots                                       |
| `\<tag|text\>`         | tagged text, of which only the text prints; also `\[`, `\]` |

Nothing is an error: what is not markup prints as it stands.
"""

import re
import unicodedata
from collections.abc import Iterator
from typing import NamedTuple


class Run(NamedTuple):
    """Characters to print, composed as far as Unicode can."""

    text: str


class FontChange(NamedTuple):
    font: int


class Gap(NamedTuple):
    """A move along the line."""

    dots: int


_ACCENTS = dict(zip("12345789", "\u0303\u0327\u0308\u030a\u030c\u0301\u0300\u0302", strict=True))
_NOT_BY_RULE = {"s2": "ß", "o2": "ø", "O2": "Ø", "l2": "ł", "L2": "Ł"}
_AFTER_ZERO = {
    **dict(zip("0123456789", "⁰¹²³⁴⁵⁶⁷⁸⁹", strict=True)),
    **dict(zip("+,./", "‿♯♭♮", strict=True)),
    **dict(zip("!\"#$'-?@Ynty", "¡\u201c©£\u2018\u2013¿§Æ\u0131ßæ", strict=True)),
    ":": "ffi",
    ";": "ffl",
    "<": "ff",
    "=": "fi",
    ">": "fl",
    "%": "\U0001d15d",
    "&": "\U0001d157\U0001d165",
    "(": "\U0001d158\U0001d165",  # whole, half and quarter notes
    ")": "\U0001d16e",
    "*": "\U0001d16d",  # a flag and a dot
}
_GAPS = {key: dots for dots, key in enumerate("!@#$%^&*(", 1)} | {"-": -1, "=": -2}
_ITSELF = {"+": " ", "\\": "\\"}

_MARKUP = r"!(?P<font>[0-9]{1,2})\|?|\\(?P<escape>[A-Za-z][1-57-9]|0[!-@Ynty]|[-=+\\!@#$%^&*(])"
_TAG = r"|\\[<\[][^|]*\||\\[<>\[\]]"
_BEFORE_NOTE = re.compile(r"\\\\|((?:\\0[)*]){1,2})(\\0[%&(])")
"""A flag or a dot is written before its note. Unicode has them after."""
_NO_WIDTH = r"\!\-"


def parse(text: str, *, tagged: bool = False) -> Iterator[Run | FontChange | Gap]:
    """What a text is made of. Tags count only where it is `tagged`, as in a `Y` record."""
    plain, start = "", 0
    text = _BEFORE_NOTE.sub(lambda found: found[2] + found[1] if found[1] else found[0], text)
    for match in re.finditer(_MARKUP + _TAG if tagged else _MARKUP, text):
        plain += text[start : match.start()]
        start = match.end()
        font, code = match["font"], match["escape"]
        if font or code in _GAPS:
            if plain:
                yield Run(unicodedata.normalize("NFC", plain))
            plain = ""
            yield FontChange(int(font)) if font else Gap(_GAPS[code])
        elif code:
            plain += _character(code)
    if plain := plain + text[start:]:
        yield Run(unicodedata.normalize("NFC", plain))


def _character(code: str) -> str:
    if code in _ITSELF:
        return _ITSELF[code]
    if code[0] == "0":
        return _AFTER_ZERO[code[1]]
    return _NOT_BY_RULE.get(code) or code[0] + _ACCENTS[code[1]]


def without_highlighting(text: str) -> str:
    """CCARH's editor colours a stretch of a file between codes such as `&dA` and `&d@`."""
    return re.sub(r"\x1b?&d[A-Z@]", "", text) if "&d" in text else text


def escape(plain: str) -> str:
    """Markup that prints this text as it stands, on one line."""
    text = re.sub(r"[\t-\r\x1c-\x1e\x85\u2028\u2029]", " ", plain).replace("\\", "\\\\")
    # There is no escape for "!", so two gaps that cancel keep it from a digit.
    return re.sub(r"!(?=[0-9])", lambda _: "!" + _NO_WIDTH, text)


def plain_name(name: str) -> str:
    """A name without its markup, on one line."""
    text = "".join(piece.text for piece in parse(name) if isinstance(piece, Run))
    return " ".join(text.replace("//", " ").split())
