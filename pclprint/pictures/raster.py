"""PWG raster (PWG 5102.4) and Apple raster. Their page headers differ, and their rows are packed alike."""

import mmap
from collections.abc import Iterator
from functools import partial
from struct import Struct
from typing import ClassVar, NamedTuple

from PIL import Image, ImageChops

from pclprint.errors import InputError
from pclprint.options.paper import DOTS_PER_INCH
from pclprint.pictures.document import Picture, PictureDocument, resized

_GREY, _BLACK, _RGB, _CMYK = "grey", "black", "RGB", "CMYK"
_PWG_SPACES = {0: _GREY, 1: _RGB, 3: _BLACK, 6: _CMYK, 18: _GREY, 19: _RGB, 20: _RGB}
_APPLE_SPACES = {0: _GREY, 1: _RGB, 3: _RGB, 4: _GREY, 5: _RGB, 6: _CMYK}

# Pillow's mode and raw mode, by colour space and bits to a dot.
_MODES = {
    **{(space, 1): ("1", "1") for space in (_GREY, _BLACK)},
    **{(space, 8): ("L", "L") for space in (_GREY, _BLACK)},
    **{(space, 16): ("L", "L;16B") for space in (_GREY, _BLACK)},
    (_RGB, 24): ("RGB", "RGB"),
    (_RGB, 48): ("RGB", "RGB;16B"),
    (_CMYK, 32): ("CMYK", "CMYK"),
    (_CMYK, 64): ("CMYK", "CMYK;16B"),
}
_REST_IS_BLANK = 128  # below it a count of repeats, and above it a count of different dots
_RESOLUTIONS = range(36, 4801)
_LONGEST_SIDE = 65_535
_STRIP_BYTES = 1 << 22


class _Header(NamedTuple):
    width: int
    height: int
    across: int
    """Dots to the inch."""
    down: int
    space: str | None
    bits: int


class _RasterDocument(PictureDocument):
    is_turned_already = True
    first_page: ClassVar[int]
    page_header: ClassVar[Struct]

    def header(self, fields: tuple[int, ...]) -> _Header:
        raise NotImplementedError

    def pictures(self) -> Iterator[Picture]:
        with self.files[0].path.open("rb") as file, mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ) as data:
            at, number = self.first_page, 0
            while at < len(data):
                number += 1
                try:
                    header = self._checked(self._header_at(data, at), number)
                    greys, at = _page(data, at + self.page_header.size, header)
                except IndexError:
                    raise InputError(
                        f"page {number} of this {self.format.title} is damaged or cut off", self.name
                    ) from None
                width, height = (
                    header.width * DOTS_PER_INCH / header.across,
                    header.height * DOTS_PER_INCH / header.down,
                )
                yield Picture(width, height, partial(resized, greys))

    def _header_at(self, data: mmap.mmap, at: int) -> _Header:
        if at + self.page_header.size > len(data):
            raise IndexError
        return self.header(self.page_header.unpack_from(data, at))

    def _checked(self, header: _Header, number: int) -> _Header:
        self.check_dots(header.width, header.height)
        sound = all(0 < it <= _LONGEST_SIDE for it in header[:2]) and all(it in _RESOLUTIONS for it in header[2:4])
        if not sound:
            raise InputError(f"page {number} of this {self.format.title} has an impossible size", self.name)
        if (header.space, header.bits) not in _MODES:
            raise InputError(f"page {number} has colours that we cannot read; send grey or RGB", self.name)
        return header


class PwgDocument(_RasterDocument):
    first_page = len("RaS2")
    page_header = Struct(">276x II 88x II 8x I 8x I 1392x")

    def header(self, fields: tuple[int, ...]) -> _Header:
        across, down, width, height, bits, space = fields
        return _Header(width, height, across, down, _PWG_SPACES.get(space), bits)


class AppleDocument(_RasterDocument):
    first_page = len("UNIRAST") + 5  # a zero, and a count of pages that senders may leave 0
    page_header = Struct(">BB 10x III 8x")

    def header(self, fields: tuple[int, ...]) -> _Header:
        bits, space, width, height, resolution = fields
        return _Header(width, height, resolution, resolution, _APPLE_SPACES.get(space), bits)


def _page(data: mmap.mmap, at: int, header: _Header) -> tuple[Image.Image, int]:
    """The page in greys, and where the next starts. Colour is converted a strip at a time, to spare memory."""
    mode, raw_mode = _MODES[header.space or "", header.bits]
    stride, unit = (header.width * header.bits + 7) // 8, max(header.bits // 8, 1)
    blank = b"\0" if header.space in (_BLACK, _CMYK) else b"\xff"
    greys = Image.new("L", (header.width, header.height))
    top = 0
    while top < header.height:
        strip = bytearray()
        while len(strip) < _STRIP_BYTES and top + len(strip) // stride < header.height:
            repeats = data[at] + 1
            row, at = _row(data, at + 1, stride, unit, blank)
            strip += row * repeats
        rows = len(strip) // stride
        greys.paste(Image.frombytes(mode, (header.width, rows), strip, "raw", raw_mode).convert("L"), (0, top))
        top += rows
    return ImageChops.invert(greys) if header.space == _BLACK else greys, at


def _row(data: mmap.mmap, at: int, stride: int, unit: int, blank: bytes) -> tuple[bytearray, int]:
    row = bytearray()
    while len(row) < stride:
        count = data[at]
        at += 1
        if count < _REST_IS_BLANK:
            row += data[at : at + unit] * (count + 1)
            at += unit
        elif count > _REST_IS_BLANK:
            row += data[at : (at := at + (257 - count) * unit)]
        else:
            row += blank * (stride - len(row))
    if at > len(data):
        raise IndexError
    return row[:stride], at
