"""The fonts that a LaserJet 4 has built in, with their widths."""

import csv
import unicodedata
from collections.abc import Callable
from functools import cache, cached_property, partial
from pathlib import Path
from typing import NamedTuple

from pclprint.virtual.bitmap import Bitmap
from pclprint.virtual.fonts.model import POINT, Character, Font, Traits
from pclprint.virtual.fonts.symbols import SymbolSet, symbol_set
from pclprint.virtual.paper import DOT, INCH

LEAST_HEIGHT = 0.25
"""In points. A soft font that states none may hand its traits on."""
_EM = 2048
"""The unit of `widths.csv`."""
_ERROR = 1e-6
"""Of floating point, which must not turn a half into less."""
_DOTS_PER_WORK = 32
_UNDERLINE_DEPTH = 0.2
"""Of the em."""
_BOLD, _ITALIC, _CONDENSED = 3, 1, 4


class Face(NamedTuple):
    name: str
    typeface: int
    stand_in: str
    style: int = 0
    weight: int = 0
    column: float = 0
    """Of the em, if the pitch is fixed."""
    symbol_set: str = ""
    """The only one that it has, if it is a font of pictures."""
    pitch: float = 0
    """With `height`, the one size of a font that is not scalable."""
    height: float = 0


def _family(name: str, typeface: int, stand_in: str, *, style: int = 0, column: float = 0) -> list[Face]:
    members = (("", 0, 0), (" Bold", 0, _BOLD), (" Italic", _ITALIC, 0), (" Bold Italic", _ITALIC, _BOLD))
    return [Face(name + suffix, typeface, stand_in, style + slant, weight, column) for suffix, slant, weight in members]


_COURIER = _family("Courier", 4099, "mono", column=0.6)
FACES = (
    _COURIER[0],
    *_family("CG Times", 4101, "serif"),
    *_family("CG Omega", 4113, "sans"),
    Face("Coronet", 4116, "serif", _ITALIC),
    Face("Clarendon Condensed", 4140, "serif", _CONDENSED, _BOLD),
    *_family("Univers", 4148, "sans"),
    *_family("Univers Condensed", 4148, "sans", style=_CONDENSED),
    *_family("Antique Olive", 4168, "sans")[:3],
    *_family("Garamond", 4197, "serif"),
    Face("Marigold", 4297, "serif"),
    Face("Albertus Medium", 4362, "sans", weight=1),
    Face("Albertus Extra Bold", 4362, "sans", weight=4),
    *_family("Arial", 16602, "sans"),
    *_family("Times New Roman", 16901, "serif"),
    Face("Symbol", 16686, "symbol", symbol_set="19M"),
    Face("Wingdings", 31402, "dingbats", symbol_set="579L"),
    *_COURIER[1:],
    *_family("Letter Gothic", 4102, "mono", column=0.5)[:3],
    Face("Line Printer", 0, "mono", column=0.51, pitch=16.67, height=8.5),
    Face("Zapf Dingbats", 45101, "dingbats", symbol_set="14L"),
)
"""In the printer's order, which settles a tie and gives PJL's FONTNUMBER."""
PICTURE_SETS = frozenset(face.symbol_set for face in FACES) - {""}


@cache
def _widths() -> dict[str, dict[str, str]]:
    """By character, then by face. An empty cell repeats the one before it."""
    lines = Path(__file__).with_name("widths.csv").read_text("utf-8").splitlines()
    (_, *names), *rows = csv.reader(line for line in lines if not line.startswith("#"))
    table = {}
    for code, *cells in rows:
        width = ""
        cells += [""] * (len(names) - len(cells))
        table[chr(int(code, 16))] = {name: (width := cell or width) for name, cell in zip(names, cells, strict=True)}
    return table


def width_of(character: str, face: Face) -> float:
    """Of the em. A letter with no row of its own is as wide as it is without its accents."""
    if face.column:
        return face.column
    table = _widths()
    row = table.get(character) or table.get(unicodedata.normalize("NFD", character)[0])
    row = row or table["N" if character.isupper() else "n"]
    return int(row[face.name]) / _EM


class ResidentFont(Font):
    """A face at one size, in one symbol set."""

    def __init__(self, face: Face, traits: Traits, spend: Callable[[int], None]) -> None:
        pitch = face.pitch or traits.pitch
        size = INCH / pitch / face.column if face.column else max(traits.height, LEAST_HEIGHT) * POINT
        super().__init__(
            traits._replace(pitch=pitch or Traits().pitch, height=traits.height or size / POINT),
            column=size * width_of(" ", face),
            size=size,
            underline=round(size * _UNDERLINE_DEPTH / DOT) * DOT,
        )
        self._face, self._spend = face, spend

    @cached_property
    def _symbols(self) -> SymbolSet:
        return symbol_set(self.traits.symbol_set) or SymbolSet({}, all_codes=False)

    def has_all_codes(self) -> bool:
        return self._symbols.all_codes

    def find(self, code: int) -> Character | None:
        if (text := self._symbols.characters.get(code)) is None or text == " ":
            return None
        shape = self._symbols.shapes.get(text, text)
        advance = self.size * width_of(shape, self._face)
        self.characters[code] = Character(partial(self._draw, shape, advance), advance, text)
        return self.characters[code]

    def rounded(self, advance: float, unit: int) -> int:
        """The em is rounded first, as GhostPCL does it."""
        return super().rounded(advance * super().rounded(self.size, unit) / self.size + _ERROR, unit)

    def is_blank(self, code: int) -> bool:
        return self._symbols.characters.get(code) == " "

    def _draw(self, text: str, advance: float, resolution: int, turns: int) -> Bitmap:
        from pclprint.virtual.fonts import standins

        if text.isspace():
            return Bitmap(0, 0, 0, ())
        face, em = self._face, self.size * resolution / INCH
        self._spend(int(standins.WORK + em * em) // _DOTS_PER_WORK)
        stand_in = standins.StandIn(face.stand_in, face.weight > 1, bool(face.style & _ITALIC))
        return standins.draw(stand_in, text, em, advance * resolution / INCH).turned(turns)
