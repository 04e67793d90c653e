"""What every format hands on to be engraved, and the bounds on it."""

import re
import unicodedata
from collections.abc import Callable, Container, Iterable, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from pclprint.errors import LimitError
from pclprint.music.verovio.contents import Item
from pclprint.music.verovio.headings import Heading
from pclprint.music.verovio.movement.model import Movement

MOST_STAVES = 200
"""Also the most Humdrum spines side by side."""

MOST_NOTES = 250_000
"""Notes and rests in one file."""

_UNPRINTABLE = re.compile("[\0-\x08\x0b-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")


class Player(NamedTuple):
    """A part of one source."""

    name: str
    staves: tuple[int, ...]


class Excerpt(NamedTuple):
    """What Verovio imports at one time."""

    text: str
    positions: Sequence[int] = ()
    """Of each line, where the text is not the whole source."""
    kept: range | None = None
    """The positions of the bars that are wanted. The others only give them their context."""


class Identity(NamedTuple):
    """What a file says that it is. Movements of one work agree in `work` and differ in `movement`."""

    work: tuple[str, ...] = ()
    movement: tuple[str, ...] = ()

    def follows(self, earlier: Sequence["Identity"]) -> bool:
        """A movement that is there already starts a second copy of the work."""
        return any(self.work) and any(self.movement) and self.work == earlier[0].work and self not in earlier


class Omission(NamedTuple):
    """Something in the source that is known in advance not to print."""

    what: str
    position: int
    bar: str
    staff: int


@dataclass
class Source:
    """One piece, checked and mended."""

    name: str
    """Its file's."""
    format: str
    """Verovio's name for it."""
    excerpts: Callable[[], Iterable[Excerpt]]
    players: list[Player]
    contents: list[Item]
    headings: dict[int, Heading]
    """By the position at which each movement starts. The first is at 0."""
    identity: Identity = field(default_factory=Identity)
    continues: bool = False
    """It is a later movement of the source before it."""
    shares_page: bool = False
    """It is a piece by itself, but may start under the one before, as tunes do."""
    rests_to_join: Container[int] = ()
    """The positions of bars that the score itself joins to a multi-bar rest."""
    omissions: list[Omission] = field(default_factory=list)
    lines: Sequence[int] = ()
    """For each position, the line of the user's file. Empty if that is not known."""
    correct: Callable[[Movement], None] = lambda _: None
    """Puts right what Verovio's importer for this format gets wrong."""

    def line_at(self, position: int) -> int:
        return self.lines[position] if 0 <= position < len(self.lines) else 0

    def staff_names(self) -> list[str]:
        """For each staff from the first, its part's name. A lone part needs none."""
        names = {
            staff: player.name or f"part {number}" * (len(self.players) > 1)
            for number, player in enumerate(self.players, 1)
            for staff in player.staves
        }
        return [names.get(staff, "") for staff in range(1, max(names, default=0) + 1)]


def check_size(name: str, *, staves: int = 0, notes: int = 0, line: int = 0) -> None:
    if staves > MOST_STAVES:
        raise LimitError(f"more than the limit of {MOST_STAVES} staves or spines", name, line)
    if notes > MOST_NOTES:
        raise LimitError(f"more than the limit of {MOST_NOTES:,} notes; print each movement by itself", name, line)


def cleaned(text: str) -> str:
    """Without what XML cannot hold, which Verovio would copy into its SVG, and with accents joined to their letters."""
    return unicodedata.normalize("NFC", _UNPRINTABLE.sub("", text))


def place(part: str, bar: str) -> str:
    """The start of a warning, such as "Viola, bar 12: "."""
    where = ", ".join(filter(None, (part, bar and f"bar {bar}")))
    return where and f"{where}: "
