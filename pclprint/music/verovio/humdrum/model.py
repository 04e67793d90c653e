"""A Humdrum piece as records whose tokens know their spines."""

from dataclasses import dataclass
from typing import NamedTuple


@dataclass(eq=False)
class Track:
    """A spine of the heading or an added one, with all that splits from it. A **kern track is a staff."""

    kind: str

    @property
    def is_staff(self) -> bool:
        return self.kind in ("**kern", "**mens")


@dataclass(eq=False)
class Spine:
    """A column, wherever it moves, until it ends or joins the spine on its left."""

    track: Track
    parent: "Spine | None" = None

    @property
    def is_kern(self) -> bool:
        return self.track.kind == "**kern"


class Record(NamedTuple):
    line: int
    tokens: list[str]
    spines: tuple[Spine, ...] = ()
    """One for each token. A global comment has none."""

    @property
    def is_interpretation(self) -> bool:
        return self.tokens[0].startswith("*")

    @property
    def is_barline(self) -> bool:
        return self.tokens[0].startswith("=")

    @property
    def is_data(self) -> bool:
        return not self.tokens[0].startswith(("*", "!", "="))

    def kern(self) -> list[tuple[int, Spine, str]]:
        """The column, spine and token of each **kern spine."""
        return [(column, spine, self.tokens[column]) for column, spine in enumerate(self.spines) if spine.is_kern]


class Piece(NamedTuple):
    records: list[Record]
    tracks: list[Track]
    """From the left."""

    def staves(self) -> dict[Track, int]:
        """Each track's staff, from 1 at the top. Words and dynamics belong to the staff on their left."""
        count = sum(track.is_staff for track in self.tracks)
        numbers, staff = {}, count + 1
        for track in self.tracks if count else ():
            staff -= track.is_staff
            numbers[track] = min(staff, count)
        return numbers
