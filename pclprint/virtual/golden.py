"""Golden pages: stored pictures that a test's pages are compared with."""

import os
import re
import zlib
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from PIL import Image, ImageChops

from pclprint.virtual import render
from pclprint.virtual.events import PrintedPage

_Page = Image.Image | PrintedPage | str | os.PathLike[str]
_LONGEST_NAME = 120
_SAME, _MISSING, _EXTRA = (190, 190, 190), (220, 0, 0), (0, 70, 255)


class GoldenPages:
    def __init__(self, folder: Path, name: str, differences: Path, *, update: bool) -> None:
        self._folder, self._name, self._differences, self._update = folder, name, differences, update
        self._unnamed = 0

    def __call__(
        self,
        pages: bytes | _Page | Iterable[_Page],
        name: str | None = None,
        *,
        tolerance: float = 0,
        folder: str | os.PathLike[str] | None = None,
        **printer: Any,
    ) -> None:
        """`pages` is a PCL job, or images or their paths. They are stored as `NAME-1.png`, `NAME-2.png`, ...

        `tolerance` is how many dots of a page may differ; under 1, it is a share of the stored page's ink.
        Other keywords, such as `allow` and `resolution`, go to `render` with a job.
        """
        __tracebackhide__ = True
        if isinstance(pages, bytes | bytearray):
            pages = render(bytes(pages), **printer)
        elif printer:
            raise TypeError(f"{', '.join(printer)} cannot change pages that are already printed")
        images = [_image(page) for page in ([pages] if isinstance(pages, _ONE_PAGE) else pages)]
        if not images:
            raise AssertionError("there are no pages to compare")
        if name is None:
            self._unnamed += 1
            name = self._name + f"+{self._unnamed}" * (self._unnamed > 1)
        home, stem = Path(folder or self._folder), _file_stem(name)
        paths = [home / f"{stem}-{number}.png" for number in range(1, len(images) + 1)]
        surplus: list[Path] = []
        while (path := home / f"{stem}-{len(paths) + len(surplus) + 1}.png").exists():
            surplus.append(path)
        faults = {path: self._compare(image, path, tolerance) for image, path in zip(images, paths, strict=True)}
        if self._update:
            home.mkdir(parents=True, exist_ok=True)
            for image, path in zip(images, paths, strict=True):
                if faults[path]:
                    image.save(path, optimize=True, dpi=image.info.get("dpi", (300, 300)))
            for path in surplus:
                path.unlink()
            return
        faults |= dict.fromkeys(surplus, "this page was not printed")
        if lines := [f"{path}: {fault}" for path, fault in faults.items() if fault]:
            raise AssertionError("\n".join([*lines, "If the pages are right, run pytest with --update-golden."]))

    def _compare(self, image: Image.Image, path: Path, tolerance: float) -> str:
        """What is wrong, if anything."""
        picture = self._differences / f"{path.stem}-difference.png"
        try:
            golden = _image(path)
        except OSError as error:
            image.save(printed := self._differences / path.name)
            cause = "no such page is stored" if isinstance(error, FileNotFoundError) else f"it cannot be read ({error})"
            return f"{cause}; what was printed is in {printed}"
        sizes = ""
        if image.size != golden.size:
            sizes = "the page is {} x {} dots, not {} x {}; ".format(*image.size, *golden.size)
            size = max(image.width, golden.width), max(image.height, golden.height)
            image, golden = _extended(image, size), _extended(golden, size)
        changed = ImageChops.logical_xor(image, golden)
        box = changed.getbbox()
        if not box and not sizes:
            return ""
        count = changed.width * changed.height - changed.histogram()[0]
        allowed = int(tolerance if tolerance >= 1 else tolerance * golden.histogram()[0])
        if count <= allowed and not sizes:
            return ""
        difference = Image.new("RGB", image.size, _SAME)
        difference.paste("white", mask=golden)
        difference.paste(_MISSING, mask=ImageChops.logical_and(changed, image))
        difference.paste(_EXTRA, mask=ImageChops.logical_and(changed, golden))
        difference.save(picture, compress_level=1)
        return f"{sizes}{count} dots differ ({allowed} may), within {box}; see {picture} (red is missing, blue is new)"


_ONE_PAGE = (Image.Image, PrintedPage, str, os.PathLike)


def _image(page: _Page) -> Image.Image:
    if isinstance(page, PrintedPage):
        return page.image
    if isinstance(page, Image.Image):
        return page.convert("1", dither=Image.Dither.NONE)
    with Image.open(page) as stored:
        return _image(stored)


def _extended(image: Image.Image, size: tuple[int, int]) -> Image.Image:
    paper = Image.new("1", size, 255)
    paper.paste(image)
    return paper


def _file_stem(name: str) -> str:
    """Names that differ only in what a file's name cannot hold are told apart by a checksum."""
    plain = re.sub(r"\[(.*)\]", r"-\1", name)
    stem = re.sub(r"[^\w.+-]+", "-", plain, flags=re.ASCII).lstrip(".")[:_LONGEST_NAME]
    return stem if stem == plain else f"{stem}-{zlib.crc32(name.encode(errors='replace')):08x}"
