"""Read the headers and characters of bitmap soft fonts. One invalid field makes a printer discard the whole."""

from functools import partial
from struct import Struct
from typing import NamedTuple

from pclprint.virtual.bitmap import Bitmap
from pclprint.virtual.events import FaultCode
from pclprint.virtual.fonts.model import POINT, Character, Font, Traits
from pclprint.virtual.fonts.symbols import set_id, symbol_set
from pclprint.virtual.paper import INCH

HEADER_MEMORY = 64
CHARACTER_MEMORY = 16
_LARGEST_DISTANCE = 16384
_MOST_COLUMNS_TO_THE_EM = 3

_HEADER = Struct(">HBBBxHHHBBHHH3xBbBB3xb9xBB6x16s")
_RESOLUTION = Struct(">HH")
# Format, continuation, size, class, orientation, left, top, width, height, advance.
_DESCRIPTOR = Struct(">BBBBBxhhHHh")

_SCALABLE = {10: "Intellifont", 11: "Intellifont", 15: "TrueType", 16: "TrueType or a large font"}
_PRINTABLE = {
    0: frozenset(range(32, 128)),
    1: frozenset(range(32, 128)) | frozenset(range(160, 256)),
    2: frozenset(range(256)) - {0, *range(7, 16), 27},
}


class MalformedError(Exception):
    """The text says what is wrong with a header or a character."""

    def __init__(self, message: str, code: FaultCode = FaultCode.BAD_FONT) -> None:
        super().__init__(message)
        self.code = code


class _Header(NamedTuple):
    size: int
    form: int
    kind: int
    style_high: int
    baseline: int
    cell_width: int
    cell_height: int
    orientation: int
    spacing: int
    symbol_set: int
    pitch: int
    """In quarter dots, like `height`. Each has a finer part in 1,024ths of a dot."""
    height: int
    style_low: int
    weight: int
    typeface_low: int
    typeface_high: int
    underline: int
    fine_pitch: int
    fine_height: int
    name: bytes


class SoftFont(Font):
    def __init__(self, header: _Header, resolution: int) -> None:
        column = (256 * header.pitch + header.fine_pitch) * INCH // (1024 * resolution)
        size = (256 * header.height + header.fine_height) * INCH / (1024 * resolution)
        traits = Traits(
            set_id(header.symbol_set),
            bool(header.spacing),
            INCH / column if column and not header.spacing else Traits().pitch,
            size / POINT,
            256 * header.style_high + header.style_low,
            header.weight,
            256 * header.typeface_high + header.typeface_low,
        )
        underline = -header.underline * INCH // resolution
        size = size or header.cell_height * INCH / resolution
        super().__init__(traits, column=column, size=size, underline=underline)
        self.header = header
        self.resolution = resolution
        self.memory = HEADER_MEMORY
        self._stated_size, self._advances, self._count = size, 0, 0

    def add(self, code: int, character: Character) -> None:
        """TeX's drivers state any height at all, so one that does not suit the characters' widths is replaced."""
        self.characters[code] = character
        self._advances, self._count = self._advances + int(character.advance), self._count + 1
        usual = self._advances / self._count if self.proportional else self.column
        plausible = usual <= 0 or usual <= self._stated_size <= _MOST_COLUMNS_TO_THE_EM * usual
        self.size = self._stated_size if plausible else 2 * usual

    def has_all_codes(self) -> bool:
        return self.header.kind == 2

    def prints(self, code: int) -> bool:
        """Whether the code may have a character. In a font of type 2, transparent data reaches even control codes."""
        return code in _PRINTABLE[self.header.kind] or (self.header.kind == 2 and 0 <= code < 256)

    def text_of(self, code: int) -> str:
        """A set that is not known is taken to hold ASCII. pclprint's own fonts hold shapes, and no text."""
        if self.header.name.startswith(b"pclprint"):
            return ""
        symbols = symbol_set(self.traits.symbol_set) or symbol_set("0U")
        return symbols.characters.get(code, "\ufffd").strip() if symbols else ""


def read_header(data: bytes, pcl_level: int) -> SoftFont:
    _require(len(data) >= _HEADER.size, f"its header has {len(data)} bytes, not {_HEADER.size}")
    header = _Header(*_HEADER.unpack_from(data))
    size, form, kind, _, baseline, width, height, orientation, spacing = header[:9]
    if form in _SCALABLE and pcl_level >= 5:
        raise MalformedError(
            f"header format {form} is {_SCALABLE[form]}, which is not supported", FaultCode.UNSUPPORTED
        )
    _require(form == 0 or (form == 20 and pcl_level >= 5), f"header format {form} is not supported")
    least = _HEADER.size + (_RESOLUTION.size if form == 20 else 0)
    _require(least <= size <= len(data), f"its header of {len(data)} bytes gives its size as {size}")
    across, down = _RESOLUTION.unpack_from(data, _HEADER.size) if form == 20 else (300, 300)
    _require(across == down and across in (300, 600), f"its resolution is {across} x {down}, not 300 or 600 dpi")
    _require(kind in _PRINTABLE, f"font type {kind} is not 0, 1 or 2")
    _require(orientation < (4 if pcl_level >= 5 else 2), f"orientation {orientation} is not supported")
    _require(spacing < 2, f"spacing {spacing} is neither fixed nor proportional")
    _require(width > 0 and height > 0, "its cell is empty")
    _require(baseline < height, f"its baseline, {baseline}, is not inside its cell of height {height}")
    return SoftFont(header, across)


def is_continuation(data: bytes) -> bool:
    return len(data) >= 2 and data[1] != 0


class Download:
    """A character on its way in. Its bitmap may come in several blocks."""

    def __init__(self, data: bytes, font: SoftFont, pcl_level: int) -> None:
        _require(len(data) >= _DESCRIPTOR.size, f"its descriptor has {len(data)} bytes, not {_DESCRIPTOR.size}")
        form, _, size, kind, orientation, left, top, width, height, advance = _DESCRIPTOR.unpack_from(data)
        _require(form == 4, f"character format {form} is not supported")
        _require(size == 14, f"its descriptor size is {size}, not 14")
        _require(kind in (1, 2), f"class {kind} is not a bitmap")
        _require(kind == 1 or pcl_level >= 5, "PCL 4 has no class 2 (compressed) characters")
        _require(orientation == font.header.orientation, "its orientation is not its font's")
        _require(0 < min(width, height) <= max(width, height) <= _LARGEST_DISTANCE, f"it is {width} x {height} dots")
        _require(max(abs(left), abs(top)) <= _LARGEST_DISTANCE, f"its offset ({left}, {top}) is out of range")
        _require(advance >= 0 or pcl_level >= 5, "PCL 4 has no negative advances")
        cell = font.header.cell_width, font.header.cell_height
        across, down = (height, width) if orientation % 2 else (width, height)
        _require(
            across <= cell[0] and down <= cell[1],
            f"at {across} x {down} dots it is larger than its font's cell of {cell[0]} x {cell[1]}",
        )
        self._font = font
        self._compressed = kind == 2
        self._left, self._top, self._width, self._height = left, -top, width, height
        self._advance = advance * INCH // (4 * font.resolution)
        self._stride = (width + 7) // 8
        self._data = bytearray(data[_DESCRIPTOR.size :])
        self.memory: int = CHARACTER_MEMORY + self._stride * height
        self.rows: int = height

    def extend(self, data: bytes) -> None:
        _require(data[0] == 4, f"a continuation has character format {data[0]}")
        self._data += data[2:]

    @property
    def complete(self) -> bool:
        """Printers differ on a class 2 character in several blocks, so it must come in one."""
        return bool(self._compressed or len(self._data) >= self._stride * self._height)

    def character(self, code: int) -> Character:
        font, rows = self._font, self._expanded_rows() if self._compressed else self._plain_rows()
        bitmap = Bitmap(self._left, self._top, self._width, rows if any(rows) else ())
        draw = partial(_on_paper, bitmap, font.resolution, font.header.orientation)
        return Character(draw, self._advance, font.text_of(code), self.memory)

    def _plain_rows(self) -> list[int]:
        data, stride, padding = self._data, self._stride, -self._width % 8
        _require(len(data) == stride * self._height, f"its bitmap has {len(data)} bytes, not {stride * self._height}")
        return [int.from_bytes(data[start : start + stride]) >> padding for start in range(0, len(data), stride)]

    def _expanded_rows(self) -> list[int]:
        """Each row is a count of repeats, then runs of white and black by turns that add up to the width."""
        rows: list[int] = []
        data = iter(self._data)
        for repeats in data:
            row, remaining, black = 0, self._width, False
            for run in data:
                remaining -= run
                if remaining < 0:
                    raise MalformedError(f"the runs of row {len(rows)} are longer than its width")
                if black:
                    row |= ((1 << run) - 1) << remaining
                if not remaining:
                    break
                black = not black
            else:
                raise MalformedError(f"its data ends inside row {len(rows)}")
            rows += [row] * (repeats + 1)
            if len(rows) > self._height:
                raise MalformedError(f"its data has more than its {self._height} rows")
        _require(len(rows) == self._height, f"its data has {len(rows)} rows, not {self._height}")
        return rows


def _on_paper(bitmap: Bitmap, own_resolution: int, own_turns: int, resolution: int, turns: int) -> Bitmap:
    """A character is downloaded as it lies on the paper in its font's orientation."""
    bitmap = bitmap.turned(turns - own_turns)
    if not bitmap.rows or resolution == own_resolution:
        return bitmap
    return bitmap.enlarged(2) if resolution > own_resolution else bitmap.halved()


def _require(condition: bool, fault: str) -> None:
    if not condition:
        raise MalformedError(fault)
