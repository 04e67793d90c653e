"""General print suggestions: the settings that hold from one place in a part to the next."""

from collections.abc import Container
from enum import IntFlag
from typing import NamedTuple

from pclprint.fonts.letters import TEXT_FONTS
from pclprint.music.ifile.records import Comment, LinearRecord, LineControl, ShortName
from pclprint.music.musedata.model import Suggestion
from pclprint.music.typeset.suggestions import Suggestions


class Attach(IntFlag):
    """Code `a`: where articulations go."""

    STACCATO_AT_HEAD = 1
    TENUTO_AT_HEAD = 2
    SPICCATO_AT_HEAD = 4
    OTHERS_AT_HEAD = 8
    STACCATO_ABOVE = 16
    CLEAR_OF_STAFF = 32
    SPICCATO_ABOVE = 64
    OTHERS_ABOVE = 128


# Bits of code `k`.
NO_OVERSTRIKE, REPEAT_KEY, HIDE_KEY, EDITORIAL_SLURS, LARGE_CLEFS = 1, 2, 8, 16, 32

# Bits of code `r`.
RESTS_ON_MIDDLE_LINE, SILENT_RESTS, SEPARATE_RESTS, OLD_RESTS = 1, 2, 4, 8

# Values of code `j`.
STEMS_UP, STEMS_DOWN, STEMS_BY_PITCH = 1, 2, 3

# Values of code `t`.
TUPLETS_AT_HEADS, TUPLETS_AT_STEMS, TUPLETS_ABOVE, TUPLETS_BELOW = 1, 2, 3, 4


class Settings(NamedTuple):
    articulations: int = 0
    hide_rests: int = 0
    tempo_height: int = 6
    """In scale steps above the top line."""
    direction_font: int = 0
    tempo_font: int = 38
    stems: int = 0
    flags: int = 0
    rests: int = 0
    grand_staff: int = 0
    """In tenths of a staff space, like `text_depth`."""
    tuplets: int = 0
    text_depth: int = 0
    instruments: int = 1
    """This comes from a `$` record, not a suggestion."""


_FIELDS: dict[str, tuple[str, Container[int]]] = {
    "a": ("articulations", range(256)),
    "c": ("hide_rests", range(2)),
    "d": ("tempo_height", range(-40, 41)),
    "f": ("direction_font", TEXT_FONTS),
    "F": ("tempo_font", TEXT_FONTS),
    "j": ("stems", range(4)),
    "k": ("flags", range(64)),
    "r": ("rests", range(16)),
    "s": ("grand_staff", range(50, 301)),
    "t": ("tuplets", range(5)),
    "v": ("text_depth", range(1, 601)),
}
_FOR_LAYOUT: dict[str, tuple[str, Container[int]]] = {
    "h": ("spacing", range(1, 1000)),
    "p": ("spacing", range(1, 1000)),
    "m": ("multirests", range(2)),
    "n": ("number", range(10_000)),
    "q": ("shortest", range(257)),
    "x": ("hide-rests", range(2)),
}


def layout_hint(name: str, value: int | None = None) -> Comment:
    """What a linear file has no record for."""
    return Comment(f"@ LAYOUT: {name}" if value is None else f"@ LAYOUT: {name} {value}")


def apply_general(
    settings: Settings, suggestion: Suggestion, suggestions: Suggestions, *, alone: bool
) -> tuple[Settings, list[LinearRecord]]:
    """The new settings, and the tags that are the layout's business. A part that is `alone` is never left out."""
    tags: list[LinearRecord] = []
    for code, number in suggestion.codes if suggestions.selected(suggestion) else ():
        if number is None:
            continue
        if code in _FIELDS and number in _FIELDS[code][1]:
            settings = settings._replace(**{_FIELDS[code][0]: number})
        elif code in _FOR_LAYOUT and number in _FOR_LAYOUT[code][1]:
            tags += [] if alone and code == "x" else [layout_hint(_FOR_LAYOUT[code][0], number)]
        elif code == "y" and number in range(3):
            tags += [] if alone else [LineControl(number)]
        elif code == "z" and (not number or number in TEXT_FONTS):
            name = suggestion.name.removeprefix("(g)").replace("_", " ").strip()
            tags += [] if alone else [ShortName(number, name)]
        elif (code, number) != ("g", 0):
            continue
        suggestions.use(suggestion, code)
    return settings, tags
