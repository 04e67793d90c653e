"""Read the headers and characters of bitmap soft fonts. One invalid field makes a printer discard the whole."""

from dataclasses import dataclass, field
from struct import Struct

from pclprint.options.paper import DOTS_PER_INCH
from pclprint.virtual.bitmap import Bitmap
from pclprint.virtual.paper import INCH

HEADER_MEMORY = 64
CHARACTER_MEMORY = 16
_LARGEST_DISTANCE = 16384

# Size, format, type, baseline, cell width, cell height, orientation, spacing, pitch, and pitch in 1,024ths of a dot.
_HEADER = Struct(">HBB2xHHHBB2xH22xB23x")
_RESOLUTION = Struct(">HH")
# Format, continuation, size, class, orientation, left, top, width, height, advance.
_DESCRIPTOR = Struct(">BBBBBxhhHHh")

_PRINTABLE = {
    0: frozenset(range(32, 128)),
    1: frozenset(range(32, 128)) | frozenset(range(160, 256)),
    2: frozenset(range(256)) - {0, *range(7, 16), 27},
}


class MalformedError(Exception):
    """The text says what is wrong with a header or a character."""


class Character:
    __slots__ = ("_bitmap", "_drawn", "_orientation", "_resolution", "advance", "memory")

    def __init__(self, bitmap: Bitmap, font: "Font", advance: int, memory: int) -> None:
        self._bitmap, self._orientation, self._resolution = bitmap, font.orientation, font.resolution
        self._drawn: dict[tuple[int, int], Bitmap] = {}
        self.advance = advance
        """In centipoints."""
        self.memory = memory

    def bitmap(self, resolution: int, turns: int) -> Bitmap:
        """As it lies on the paper, about the cursor."""
        if (resolution, turns) not in self._drawn:
            bitmap = self._bitmap.turned(turns - self._orientation)
            if bitmap.rows and resolution != self._resolution:
                bitmap = bitmap.enlarged(2) if resolution > self._resolution else bitmap.halved()
            self._drawn[resolution, turns] = bitmap
        return self._drawn[resolution, turns]


@dataclass(slots=True)
class Font:
    kind: int
    baseline: int
    cell_width: int
    cell_height: int
    orientation: int
    proportional: bool
    pitch: int
    """In centipoints."""
    resolution: int
    characters: dict[int, Character] = field(default_factory=dict)
    permanent: bool = False
    memory: int = HEADER_MEMORY

    def prints(self, code: int) -> bool:
        """Whether the code may have a character. In a font of type 2, transparent data reaches even control codes."""
        return code in _PRINTABLE[self.kind] or (self.kind == 2 and 0 <= code < 256)


def read_header(data: bytes, pcl_level: int) -> Font:
    _require(len(data) >= _HEADER.size, f"its header has {len(data)} bytes, not {_HEADER.size}")
    size, form, kind, baseline, width, height, orientation, spacing, pitch, fine_pitch = _HEADER.unpack_from(data)
    _require(form == 0 or (form == 20 and pcl_level >= 5), f"header format {form} is not supported")
    least = _HEADER.size + (_RESOLUTION.size if form == 20 else 0)
    _require(least <= size <= len(data), f"its header of {len(data)} bytes gives its size as {size}")
    across, down = _RESOLUTION.unpack_from(data, _HEADER.size) if form == 20 else (DOTS_PER_INCH, DOTS_PER_INCH)
    _require(across == down and across in (300, 600), f"its resolution is {across} x {down}, not 300 or 600 dpi")
    _require(kind in _PRINTABLE, f"font type {kind} is not 0, 1 or 2")
    _require(orientation < (4 if pcl_level >= 5 else 2), f"orientation {orientation} is not supported")
    _require(spacing < 2, f"spacing {spacing} is neither fixed nor proportional")
    _require(width > 0 and height > 0, "its cell is empty")
    _require(baseline < height, f"its baseline, {baseline}, is not inside its cell of height {height}")
    pitch = (256 * pitch + fine_pitch) * INCH // (1024 * across)
    return Font(kind, baseline, width, height, orientation, bool(spacing), pitch, across)


def is_continuation(data: bytes) -> bool:
    return len(data) >= 2 and data[1] != 0


class Download:
    """A character on its way in. Its bitmap may come in several blocks."""

    def __init__(self, data: bytes, font: Font, pcl_level: int) -> None:
        _require(len(data) >= _DESCRIPTOR.size, f"its descriptor has {len(data)} bytes, not {_DESCRIPTOR.size}")
        form, _, size, kind, orientation, left, top, width, height, advance = _DESCRIPTOR.unpack_from(data)
        _require(form == 4, f"character format {form} is not supported")
        _require(size == 14, f"its descriptor size is {size}, not 14")
        _require(kind in (1, 2), f"class {kind} is not a bitmap")
        _require(kind == 1 or pcl_level >= 5, "PCL 4 has no class 2 (compressed) characters")
        _require(orientation == font.orientation, "its orientation is not its font's")
        _require(0 < min(width, height) <= max(width, height) <= _LARGEST_DISTANCE, f"it is {width} x {height} dots")
        _require(max(abs(left), abs(top)) <= _LARGEST_DISTANCE, f"its offset ({left}, {top}) is out of range")
        _require(advance >= 0 or pcl_level >= 5, "PCL 4 has no negative advances")
        across, down = (height, width) if orientation % 2 else (width, height)
        _require(
            across <= font.cell_width and down <= font.cell_height,
            f"at {across} x {down} dots it is larger than its font's cell of {font.cell_width} x {font.cell_height}",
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

    def character(self) -> Character:
        rows = self._expanded_rows() if self._compressed else self._plain_rows()
        bitmap = Bitmap(self._left, self._top, self._width, rows if any(rows) else ())
        return Character(bitmap, self._font, self._advance, self.memory)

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


def _require(condition: bool, fault: str) -> None:
    if not condition:
        raise MalformedError(fault)
