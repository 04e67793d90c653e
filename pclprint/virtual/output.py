"""Printed pages as files: 1-bit PNG, PDF, and a folder of both for each job."""

from __future__ import annotations

import re
from itertools import count
from pathlib import Path
from typing import TYPE_CHECKING, BinaryIO, Self

from pclprint.errors import OptionError
from pclprint.virtual import png
from pclprint.virtual.events import PrintedPage
from pclprint.virtual.paper import ORIENTATIONS

if TYPE_CHECKING:
    from collections.abc import Iterable, Sequence
    from os import PathLike

    from PIL.Image import Image

    from pclprint.sheet import Bookmark, Word

PAGE_NUMBER = re.compile(r"%(0\d)?d")
_LONGEST_NAME = 60
_UPRIGHT = {name: turns for turns, name in ORIENTATIONS.items()}


def _as_page(page: PrintedPage | Image) -> PrintedPage:
    if isinstance(page, PrintedPage):
        return page
    dots = (page if page.mode == "1" else page.convert("1")).tobytes()
    return PrintedPage(1, page.width, page.height, dots, resolution=round(page.info.get("dpi", (0,))[0]) or 300)


def png_bytes(page: PrintedPage | Image, turns: int = 0) -> bytes:
    """`turns` is quarter turns clockwise."""
    page = _as_page(page)
    return png.encode(_as_page(page.image.rotate(-90 * turns, expand=True)) if turns % 4 else page)


def write_png(page: PrintedPage | Image, path: str | PathLike[str], turns: int = 0) -> None:
    Path(path).write_bytes(png_bytes(page, turns))


def write_pages(pages: Iterable[PrintedPage], output: Path, title: str) -> int:
    """One PDF, or a PNG for each page if the name is like `page-%03d.png`. Returns how many pages there were."""
    ending, number = output.suffix.lower(), 0
    if ending not in (".pdf", ".png"):
        raise OptionError(f"{str(output)!r} must end in .pdf or .png (as in page-%03d.png)")
    output.parent.mkdir(parents=True, exist_ok=True)
    if ending == ".png":
        for number, page in enumerate(pages, 1):
            if number > 1 and not PAGE_NUMBER.search(output.name):
                raise OptionError(f"{title!r} has several pages: number them, as in page-%03d.png")
            write_png(page, numbered(output, number))
        return number
    try:
        with _partial(output).open("wb") as file, PdfWriter(file, title) as pdf:
            for page in pages:
                pdf.add_page(page)
                number += 1
        if number:
            _partial(output).replace(output)
    finally:
        _partial(output).unlink(missing_ok=True)
    return number


def numbered(pattern: Path, number: int) -> Path:
    return pattern.with_name(PAGE_NUMBER.sub(lambda found: found[0] % number, pattern.name))


class PdfWriter:
    """Writes each page as it comes, losslessly, to a file that need not be seekable. `close` leaves the file open."""

    def __init__(self, file: BinaryIO, title: str = "") -> None:
        from pclprint.virtual.pdf.document import PdfDocument

        self._document = PdfDocument(file, title)
        self._closed = False

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def add_page(
        self,
        page: PrintedPage | Image,
        *,
        words: Sequence[Word] = (),
        bookmarks: Iterable[Bookmark] = (),
        turns: int = 0,
    ) -> None:
        """`turns` quarter turns clockwise make the page upright, and `words` are in its dots as it is then seen.

        Without them, the page's own orientation and text are used.
        """
        page = _as_page(page)
        if not turns % 4:
            words, turns = words or page.words, _UPRIGHT[page.orientation]
        self._document.add_page(page, words, bookmarks, turns % 4)

    def close(self) -> None:
        if not self._closed:
            self._closed = True
            self._document.close()


class JobFolder:
    """A new folder under `root`, named after the job, with `page-001.png`... and a PDF of the same name.

    Each file appears whole or not at all, the PDF last. A job without pages has no PDF.
    """

    def __init__(self, root: str | PathLike[str], name: str) -> None:
        stem = _safe_name(name)
        self.path = _new_folder(Path(root), stem)
        self.pdf = self.path / f"{stem}.pdf"
        self.pages = 0
        self._title = name
        self._open: tuple[BinaryIO, PdfWriter] | None = None

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def add_page(self, page: PrintedPage | Image) -> Path:
        page = _as_page(page)
        if self._open is None:
            file = _partial(self.pdf).open("wb")
            self._open = file, PdfWriter(file, self._title)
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
