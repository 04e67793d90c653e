"""What soft and resident fonts have in common."""

from collections.abc import Callable
from typing import NamedTuple

from pclprint.virtual.bitmap import Bitmap
from pclprint.virtual.paper import INCH

POINT = INCH // 72
_CONTROL_RANGES = frozenset({*range(32), *range(128, 160)})


class Traits(NamedTuple):
    """In the order of their weight when a font is chosen."""

    symbol_set: str = "10U"
    proportional: bool = False
    pitch: float = 10
    """Characters to the inch."""
    height: float = 12
    """In points."""
    style: int = 0
    weight: int = 0
    typeface: int = 4099


class Character:
    __slots__ = ("_draw", "advance", "bitmaps", "memory", "text")

    def __init__(self, draw: Callable[[int, int], Bitmap], advance: float, text: str, memory: int = 0) -> None:
        self._draw = draw
        self.advance = advance
        """In centipoints."""
        self.text = text
        self.memory = memory
        self.bitmaps: dict[tuple[int, int], Bitmap] = {}

    def bitmap(self, resolution: int, turns: int) -> Bitmap:
        """As it lies on the paper, about the cursor. One without ink has no rows."""
        if (resolution, turns) not in self.bitmaps:
            self.bitmaps[resolution, turns] = self._draw(resolution, turns)
        return self.bitmaps[resolution, turns]


class Font:
    """Distances are in centipoints."""

    number: int | None = None
    """A soft font's ID."""

    def __init__(self, traits: Traits, *, column: float, size: float, underline: int) -> None:
        self.traits = traits
        self.proportional = traits.proportional
        self.column = column
        """The width of a space, and of every character if the pitch is fixed."""
        self.size = size
        self.underline = underline
        """How far below the baseline a floating underline lies."""
        self.characters: dict[int, Character] = {}

    def rounded(self, advance: float, unit: int) -> int:
        """The cursor moves by whole PCL units."""
        return int(advance / unit + 0.5) * unit

    def find(self, code: int) -> Character | None:
        """A character that is not yet in `characters`."""
        return None

    def has_all_codes(self) -> bool:
        return False

    def ignores(self, code: int) -> bool:
        """Whether the code, if it has no character, does not even move the cursor."""
        return code in _CONTROL_RANGES and not self.has_all_codes()

    def is_blank(self, code: int) -> bool:
        """Whether the code is meant to leave a gap."""
        return False
