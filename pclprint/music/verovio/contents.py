"""What a source holds, as the audit counts it. Each format lists its own, from its own syntax."""

from enum import Enum
from typing import NamedTuple


class Kind(Enum):
    """The values are the words of a warning."""

    NOTE = "note"
    REST = "rest"
    CLEF = "clef"
    KEY = "key signature"
    METRE = "time signature"
    SYLLABLE = "syllable"
    DIRECTION = "direction"
    DYNAMIC = "dynamic"
    MARK = "mark"
    """A tempo or rehearsal mark. It is for all players, so it need be printed only once, and each part must have it."""
    WEDGE = "wedge"
    OCTAVE_LINE = "octave line"
    CHORD_SYMBOL = "chord symbol"
    FIGURE = "figure"


class Item(NamedTuple):
    kind: Kind
    position: int
    bar: str
    """Its number, as a player would say it."""
    staff: int
    value: str = ""
    """A text's words; the id of a note, rest or wedge; a clef's letter; a key's sharps; a metre's digits.

    If it is empty, any of its kind will do.
    """


class Contents:
    """Takes a source's items in order. Set `position` and `bar` on the way."""

    def __init__(self) -> None:
        self.items: list[Item] = []
        self.position = 0
        self.bar = ""
        self._in_force: dict[tuple[int, Kind], object] = {}
        self._waiting: dict[int, dict[Kind, tuple[Item | None, object]]] = {}

    def add(self, kind: Kind, staff: int, value: str = "") -> None:
        self.items.append(Item(kind, self.position, self.bar, staff, value))
        if staff in self._waiting and (kind is Kind.NOTE or kind is Kind.REST):
            for sign, (item, meaning) in self._waiting.pop(staff).items():
                if item and self._in_force.get((staff, sign)) != meaning:
                    self.items.append(item._replace(bar=self.bar))
                self._in_force[staff, sign] = meaning

    def words(self, kind: Kind, staff: int, text: str) -> None:
        if text := " ".join(text.split()):
            self.add(kind, staff, text)

    def sign(self, kind: Kind, staff: int, value: str, meaning: object, *, shown: bool = True) -> None:
        """A clef, key or metre. It counts if its `meaning` is new, and it is in force for some note or rest."""
        item = Item(kind, self.position, self.bar, staff, value) if shown else None
        self._waiting.setdefault(staff, {})[kind] = item, meaning
