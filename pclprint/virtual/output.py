"""Printed pages as files: 1-bit PNG, PDF, and a folder of both for each job."""

from __future__ import annotations

import re
import struct
import zlib
from functools import lru_cache
from itertools import count
from pathlib import Path
from typing import TYPE_CHECKING, BinaryIO, Self

from pclprint.options.paper import DOTS_PER_INCH
from pclprint.virtual.events import PrintedPage
from pclprint.virtual.paper import ORIENTATIONS

if TYPE_CHECKING:
    from os import PathLike

    from PIL.Image import Image

_DEFLATE_LEVEL = 3
"""The default, 6, takes three times as long to save a tenth."""

_DOTS_PER_METRE = round(DOTS_PER_INCH / 0.0254)
_POINTS_PER_INCH = 72
_LONGEST_NAME = 60
_UPRIGHT = {name: 90 * turns for turns, name in ORIENTATIONS.items()}


def _as_page(page: PrintedPage | Image) -> PrintedPage:
    if isinstance(page, PrintedPage):
        return page
    return PrintedPage(1, page.width, page.height, (page if page.mode == "1" else page.convert("1")).tobytes())


@lru_cache(maxsize=1)
def _deflate(dots: bytes, height: int) -> bytes:
    """Rows in PNG's form, each after a filter byte. PDF reads that too, so a page going to both is deflated once."""
    stride = len(dots) // height
    rows = [dots[start : start + stride] for start in range(0, len(dots), stride)]
    return zlib.compress(b"\0".join([b"", *rows]), _DEFLATE_LEVEL)


def png_bytes(page: PrintedPage | Image) -> bytes:
    page = _as_page(page)
    chunks = (
        b"IHDR" + struct.pack(">IIB4x", page.width, page.height, 1),
        b"pHYs" + struct.pack(">IIB", _DOTS_PER_METRE, _DOTS_PER_METRE, 1),
        b"IDAT" + _deflate(page.dots, page.height),
        b"IEND",
    )
    framed = [(len(chunk) - 4).to_bytes(4) + chunk + zlib.crc32(chunk).to_bytes(4) for chunk in chunks]
    return b"".join([b"\x89PNG\r\n\x1a\n", *framed])


def write_png(page: PrintedPage | Image, path: str | PathLike[str]) -> None:
    Path(path).write_bytes(png_bytes(page))


class PdfWriter:
    """Writes each page as it comes, losslessly, to a file that need not be seekable. `close` leaves the file open."""

    _CATALOG, _PAGE_TREE = 1, 2

    def __init__(self, file: BinaryIO) -> None:
        self._file = file
        self._size = 0
        self._offsets = {self._CATALOG: 0, self._PAGE_TREE: 0}
        self._pages: list[int] = []
        self._closed = False
        self._write(b"%PDF-1.4\n%\xe2\xe3\xcf\xd3\n")

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def add_page(self, page: PrintedPage | Image) -> None:
        page = _as_page(page)
        width, height = (f"{dots * _POINTS_PER_INCH / DOTS_PER_INCH:.2f}" for dots in (page.width, page.height))
        image = self._add_stream(
            f"/Type /XObject /Subtype /Image /Width {page.width} /Height {page.height} /ColorSpace /DeviceGray "
            f"/BitsPerComponent 1 /Filter /FlateDecode "
            f"/DecodeParms << /Predictor 15 /BitsPerComponent 1 /Columns {page.width} >>",
            _deflate(page.dots, page.height),
        )
        contents = self._add_stream("", f"{width} 0 0 {height} 0 0 cm /Dots Do".encode())
        entries = (
            f"/Type /Page /Parent {self._PAGE_TREE} 0 R /MediaBox [0 0 {width} {height}] "
            f"/Rotate {_UPRIGHT[page.orientation]} "
            f"/Resources << /XObject << /Dots {image} 0 R >> >> /Contents {contents} 0 R"
        )
        self._pages.append(self._add_object(entries))

    def close(self) -> None:
        if self._closed:
            return
        self._closed = True
        kids = " ".join(f"{number} 0 R" for number in self._pages)
        self._add_object(f"/Type /Pages /Kids [{kids}] /Count {len(self._pages)}", number=self._PAGE_TREE)
        # Music shrunk to fit a printer's margins no longer has its notesize.
        self._add_object(
            f"/Type /Catalog /Pages {self._PAGE_TREE} 0 R /ViewerPreferences << /PrintScaling /None >>",
            number=self._CATALOG,
        )
        size = len(self._offsets) + 1
        table = "".join(f"{offset:010} 00000 n \n" for offset in self._offsets.values())
        trailer = f"trailer\n<< /Size {size} /Root {self._CATALOG} 0 R >>\nstartxref\n{self._size}\n%%EOF\n"
        self._write(f"xref\n0 {size}\n0000000000 65535 f \n{table}{trailer}".encode())

    def _add_stream(self, entries: str, data: bytes) -> int:
        return self._add_object(f"{entries} /Length {len(data)}", b"\nstream\n" + data + b"\nendstream")

    def _add_object(self, entries: str, stream: bytes = b"", *, number: int = 0) -> int:
        number = number or len(self._offsets) + 1
        self._offsets[number] = self._size
        self._write(f"{number} 0 obj\n<< {entries} >>".encode() + stream + b"\nendobj\n")
        return number

    def _write(self, data: bytes) -> None:
        self._file.write(data)
        self._size += len(data)


class JobFolder:
    """A new folder under `root`, named after the job, with `page-001.png`... and a PDF of the same name.

    Each file appears whole or not at all, the PDF last. A job without pages has no PDF.
    """

    def __init__(self, root: str | PathLike[str], name: str) -> None:
        stem = _safe_name(name)
        self.path = _new_folder(Path(root), stem)
        self.pdf = self.path / f"{stem}.pdf"
        self.pages = 0
        self._open: tuple[BinaryIO, PdfWriter] | None = None

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def add_page(self, page: PrintedPage | Image) -> Path:
        page = _as_page(page)
        if self._open is None:
            file = _partial(self.pdf).open("wb")
            self._open = file, PdfWriter(file)
        path = self.path / f"page-{self.pages + 1:03}.png"
        write_png(page, _partial(path))
        _partial(path).replace(path)
        self._open[1].add_page(page)
        self.pages += 1
        return path

    def close(self) -> None:
        if self._open:
            (file, writer), self._open = self._open, None
            with file:
                writer.close()
            _partial(self.pdf).replace(self.pdf)


def _partial(path: Path) -> Path:
    return path.with_name(f".{path.name}.part")


def _safe_name(name: str) -> str:
    """Letters, digits, dots and dashes: never a path, a hidden file or something that looks like an option."""
    return re.sub(r"[^\w.-]+", "-", name).lstrip(".-")[:_LONGEST_NAME].rstrip(".-") or "job"


def _new_folder(root: Path, stem: str) -> Path:
    root.mkdir(parents=True, exist_ok=True)
    numbers = count(2)
    path = root / stem
    while True:
        try:
            path.mkdir()
        except FileExistsError:
            path = root / f"{stem}-{next(numbers)}"
        else:
            return path
