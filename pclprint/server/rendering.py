"""What the process that makes previews does: convert a job, and put its PCL through the virtual printer."""

import errno
import json
import os
import resource
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from itertools import chain, islice, repeat, starmap
from pathlib import Path
from typing import TextIO, TypeVar

from pclprint.errors import Problem, ignore
from pclprint.formats import table
from pclprint.formats.grouping import open_documents
from pclprint.job.convert import condensed, encode, file_chunks, for_printer
from pclprint.job.preview import Picture, printed_pages, write_pdf
from pclprint.job.side import BLANK_SIDE, Side
from pclprint.job.sides import sides
from pclprint.options import JobOptions
from pclprint.server.settings import MEGABYTE
from pclprint.sheet import Bookmark, Sheet, Word
from pclprint.spool.errors import SpoolError
from pclprint.spool.records import Source
from pclprint.spool.sandbox import convert, reading
from pclprint.virtual.output import png_bytes

Result = TypeVar("Result")

FILE_MEGABYTES = 128
PCL = "job.pcl"
PDF = "job.pdf"
THUMBNAIL = "thumbnail.png"

_SIDES = "sides.jsonl"
"""For each side, what PCL does not carry: which way up it is read, its words and its bookmarks."""
_THUMBNAIL_WIDTH = 192
_PAGES_AT_ONCE = 8
_PAGES_KEPT = 64
_NICENESS = 10


def page_file(number: int) -> str:
    return f"page-{number}.png"


def at_low_priority(function: Callable[..., Result], *arguments: object) -> Result:
    """Give way to the jobs that are printing, and write no huge file."""
    os.setpriority(os.PRIO_PROCESS, 0, max(os.getpriority(os.PRIO_PROCESS, 0), _NICENESS))
    _, hard = resource.getrlimit(resource.RLIMIT_FSIZE)
    if hard == resource.RLIM_INFINITY or hard > FILE_MEGABYTES * MEGABYTE:
        resource.setrlimit(resource.RLIMIT_FSIZE, (FILE_MEGABYTES * MEGABYTE, hard))
    try:
        return function(*arguments)
    except OSError as error:
        if error.errno == errno.EFBIG:
            raise SpoolError(f"the preview would pass {FILE_MEGABYTES} MB; choose fewer pages") from None
        raise


def make_pcl(folder: Path, sources: list[Source], options: JobOptions, allow_pcl: bool) -> tuple[int, tuple[str, ...]]:
    """Returns the number of pages, and the warnings. A blank back is a page here, as it is in a converted PDF."""
    problems: list[Problem] = []
    warn = condensed(problems.append)
    with reading(sources, folder / PCL):
        documents = open_documents([it.path for it in sources], options, warn, [it.name for it in sources])
        if allow_pcl and all(document.format is table.PCL for document in documents):
            _, warnings = convert(sources, options, folder / PCL, "preview", 0, allow_pcl)
            return sum(1 for _ in _pictures(folder, options)), warnings
        options = for_printer(options, warn)
        with (folder / PCL).open("wb") as pcl, (folder / _SIDES).open("w") as notes:
            pcl.writelines(encode(_noted(sides(documents, options, warn), notes), options, warn))
    return sum(1 for _ in _noted_sides(folder)), tuple(map(str, problems))


def make_pages(folder: Path, options: JobOptions, number: int) -> None:
    """The printer must start from the first page, for the fonts, so it makes this page's neighbours too."""
    if len(kept := list(folder.glob("page-*.png"))) >= _PAGES_KEPT:
        for path in kept:
            path.unlink()
    skipped = (number - 1) // _PAGES_AT_ONCE * _PAGES_AT_ONCE
    pictures = islice(_pictures(folder, options), skipped, skipped + _PAGES_AT_ONCE)
    for place, (page, side) in enumerate(pictures, skipped + 1):
        _draft(folder).write_bytes(png_bytes(page, side.turns))
        _draft(folder).replace(folder / page_file(place))


def make_thumbnail(folder: Path, options: JobOptions) -> None:
    for page, side in islice(_pictures(folder, options), 1):
        image = page.image.convert("L").reduce(max(page.width // _THUMBNAIL_WIDTH, 1))
        image = image.rotate(-90 * side.turns, expand=True)
        # Averaged down this far, staff lines would fade to nothing.
        image.point([grey * grey // 255 for grey in range(256)]).save(_draft(folder), "PNG")
        _draft(folder).replace(folder / THUMBNAIL)


def make_pdf(folder: Path, options: JobOptions, title: str) -> None:
    with _draft(folder).open("wb") as file:
        write_pdf(_pictures(folder, options), file, title)
    _draft(folder).replace(folder / PDF)


def _noted(given: Iterable[Side], notes: TextIO) -> Iterator[Side]:
    for side in given:
        print(json.dumps([side.turns, list(side.sheet.words), list(side.sheet.bookmarks)]), file=notes)
        yield side._replace(skipped=False)


def _noted_sides(folder: Path) -> Iterator[Side]:
    """Ready-made PCL has none."""
    with suppress(FileNotFoundError), (folder / _SIDES).open() as notes:
        for turns, words, bookmarks in map(json.loads, notes):
            sheet = Sheet([], [], words=[*starmap(Word, words)], bookmarks=[*starmap(Bookmark, bookmarks)])
            yield BLANK_SIDE._replace(sheet=sheet, turns=turns)


def _pictures(folder: Path, options: JobOptions) -> Iterator[Picture]:
    pages = printed_pages(file_chunks(folder / PCL), options, "preview", ignore)
    return map(Picture, pages, chain(_noted_sides(folder), repeat(BLANK_SIDE)))


def _draft(folder: Path) -> Path:
    """Other threads serve the files of this folder, so each appears only when it is whole."""
    return folder / "draft"
