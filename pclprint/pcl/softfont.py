"""The binary layouts of a bitmap soft font."""

from functools import lru_cache
from struct import Struct
from typing import NamedTuple

from pclprint.options.paper import DOTS_PER_INCH
from pclprint.pcl import commands
from pclprint.sheet import Shape

CODES = tuple(code for code in range(256) if code not in (0, *range(7, 16), 27, 32))
"""What a type 2 font prints. The space is left out too, since some emulations never look it up in the font."""

HEADER_BYTES = 68
"""At most."""
BLOCK_BYTES = 32_767
DESCRIPTOR_BYTES = 16
DOWNLOAD_BYTES = 29
"""What a character's download takes besides its dots."""
PAYBACK = 2
"""A download that only saves bytes must have saved twice its own: it also takes a code, and good codes are scarce."""

_HEADER = Struct(
    ">"
    "HBB"  # size, format, font type
    "2xHHH"  # baseline, cell width, cell height
    "BBH"  # orientation, spacing, symbol set
    "HHH"  # pitch, height and x-height, in quarter dots
    "26x"  # style, typeface and underlining: a font that is chosen by its number needs none
    "16s"  # name
)
_DESCRIPTOR = Struct(
    ">"
    "BxBB"  # format, size, class
    "2x"  # upright
    "hhHH"  # left offset, top offset, width, height
    "h"  # advance, in quarter dots
)
_RESOLUTIONS = Struct(">HH")
_BITMAP, _RESOLUTION_SPECIFIED = 0, 20
_EIGHT_BIT = 2
_PROPORTIONAL = 1
_PC_8 = 341  # symbol set 10U, in which the control codes are characters
_PLAIN, _RUN_LENGTH = 1, 2
_LONGEST_RUN = 255
_LARGEST_REMEMBERED = 16_000


class Cell(NamedTuple):
    """The box that holds every character of a font; `baseline` rows of it are above the cursor's."""

    width: int
    height: int
    baseline: int
    resolution: int = DOTS_PER_INCH

    @property
    def overhang(self) -> int:
        """How far a character may reach left of the cursor: at least from the logical page to the printable area."""
        return max(self.resolution // 12, self.width // 4)

    @property
    def indent(self) -> int:
        """How far to either side of its ink the cursor may be."""
        return self.resolution // 6

    @property
    def rise(self) -> int:
        """How far above or below its ink the cursor may be."""
        return self.resolution // 3


def font_header(cell: Cell, name: str = "pclprint") -> bytes:
    metrics = 4 * 30, 4 * cell.height, 2 * cell.baseline
    more = b"" if cell.resolution == DOTS_PER_INCH else _RESOLUTIONS.pack(cell.resolution, cell.resolution)
    header = _HEADER.pack(
        *(_HEADER.size + len(more), _RESOLUTION_SPECIFIED if more else _BITMAP, _EIGHT_BIT),
        *(cell.baseline, cell.width, cell.height),
        *(0, _PROPORTIONAL, _PC_8),
        *metrics,
        name.encode("ascii").ljust(16),
    )
    return commands.FONT_HEADER % len(header + more) + header + more


def character(code: int, shape: Shape, advance: int = 0, *, compress: bool) -> bytes:
    """The download of one character, which must fit a single block. A blank shape is sent as one white dot."""
    definition = _definition if memory(shape) > _LARGEST_REMEMBERED else _remembered_definition
    return commands.CHARACTER_CODE % code + definition(shape, advance, compress)


def _definition(shape: Shape, advance: int, compress: bool) -> bytes:
    width, rows = (shape.width, shape.rows) if shape.width else (1, (0,))
    stride = (width + 7) // 8
    kind, data = _RUN_LENGTH, _run_lengths(width, rows) if compress else b""
    if not 0 < len(data) < stride * len(rows):
        padding = 8 * stride - width
        kind, data = _PLAIN, b"".join([(row << padding).to_bytes(stride) for row in rows])
    descriptor = _DESCRIPTOR.pack(4, 14, kind, shape.left, -shape.top, width, len(rows), 4 * advance)
    return commands.CHARACTER % (DESCRIPTOR_BYTES + len(data)) + descriptor + data


_remembered_definition = lru_cache(maxsize=1024)(_definition)
"""A daemon sends the same glyphs with every job."""


def font_file(name: str, shapes: dict[int, Shape]) -> bytes:
    """A font as other programs expect it in a file: no ID, plain bitmaps, each character advancing past its ink."""
    inked = shapes.values()
    left, top = min(0, *(it.left for it in inked)), min(0, *(it.top for it in inked))
    right, bottom = max(1, *(it.left + it.width for it in inked)), max(1, *(it.top + it.height for it in inked))
    characters = [
        character(code, it, max(it.left + it.width, 0), compress=False) for code, it in sorted(shapes.items())
    ]
    return font_header(Cell(right - left, bottom - top, -top), name) + b"".join(characters)


def memory(shape: Shape) -> int:
    """What a character takes of a profile's font memory."""
    return DESCRIPTOR_BYTES + max((shape.width + 7) // 8 * shape.height, 1)


def estimate(shape: Shape) -> int:
    """About how many bytes a shape's dots take in a download, found without encoding them."""
    compressed = sum([estimate(part) for _, _, part in shape.parts]) if shape.parts else 5 * len(set(shape.rows))
    return min((shape.width + 7) // 8 * shape.height, compressed)


def _run_lengths(width: int, rows: tuple[int, ...]) -> bytes:
    """For each row: how often it repeats, then its runs, white and black in turn."""
    data: list[int] = []
    above, repeats = -1, 0
    for row in rows:
        if row == above and data[repeats] < _LONGEST_RUN:
            data[repeats] += 1
            continue
        above, repeats, rest = row, len(data), width
        data.append(0)
        while rest:
            after = row.bit_length()
            run = rest - after
            if run > _LONGEST_RUN:
                data += (_LONGEST_RUN, 0) * ((run - 1) // _LONGEST_RUN)
                run = (run - 1) % _LONGEST_RUN + 1
            data.append(run)
            row ^= (1 << after) - 1  # turn the next run, whatever its colour, into leading zeros
            rest = after
    return bytes(data)
