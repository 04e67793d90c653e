"""What Verovio is given to engrave, and the bounds on it."""

import re
import unicodedata
from collections.abc import Sequence
from typing import NamedTuple

from pclprint.errors import LimitError

MOST_STAVES = 200
"""Also the most Humdrum spines side by side."""

MOST_NOTES = 250_000
"""Notes and rests in one file. Verovio holds a whole score in memory."""

_UNPRINTABLE = re.compile("[\0-\x08\x0b-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")


class Source(NamedTuple):
    """One piece, checked and mended."""

    text: str
    format: str
    """Verovio's name for it."""
    staves: int
    lines: Sequence[int] = ()
    """For each line of the text, the line of the user's file that it came from. Empty if that is not known."""
    title: str = ""
    """A line of the heading that must be enlarged."""
    notice: str = ""


def check_size(name: str, *, staves: int = 0, notes: int = 0, line: int = 0) -> None:
    if staves > MOST_STAVES:
        raise LimitError(f"more than the limit of {MOST_STAVES} staves or spines", name, line)
    if notes > MOST_NOTES:
        raise LimitError(f"more than the limit of {MOST_NOTES:,} notes; print each movement by itself", name, line)


def cleaned(text: str) -> str:
    """Without what XML cannot hold, which Verovio would copy into its SVG, and with accents joined to their letters."""
    return unicodedata.normalize("NFC", _UNPRINTABLE.sub("", text))
