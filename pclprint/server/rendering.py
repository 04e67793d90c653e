"""What the process that makes previews does: convert a job, and put its PCL through the virtual printer."""

import errno
import os
import resource
from collections.abc import Callable, Iterator
from itertools import islice
from pathlib import Path
from typing import TypeVar

from pclprint.errors import ignore
from pclprint.job.convert import file_chunks
from pclprint.job.preview import printed_pages
from pclprint.options import JobOptions
from pclprint.options.job import GRIDS
from pclprint.server.settings import MEGABYTE
from pclprint.spool.errors import SpoolError
from pclprint.spool.records import Source
from pclprint.spool.sandbox import convert
from pclprint.virtual import PrintedPage
from pclprint.virtual.output import PdfWriter, png_bytes

Result = TypeVar("Result")

FILE_MEGABYTES = 128
PCL = "job.pcl"
PDF = "job.pdf"
THUMBNAIL = "thumbnail.png"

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
    """Returns the number of pages, and the warnings."""
    job, warnings = convert(sources, options, folder / PCL, "preview", 0, allow_pcl)
    pages = sum(1 for _ in _printed(folder, options)) if job.ready_made else len(job.page_ends)
    return pages, warnings


def make_pages(folder: Path, options: JobOptions, number: int) -> None:
    """The printer must start from the first page, for the fonts, so it makes this page's neighbours too."""
    if len(kept := list(folder.glob("page-*.png"))) >= _PAGES_KEPT:
        for path in kept:
            path.unlink()
    skipped = (number - 1) // _PAGES_AT_ONCE * _PAGES_AT_ONCE
    pages = islice(_printed(folder, options), skipped, skipped + _PAGES_AT_ONCE)
    for place, page in enumerate(pages, skipped + 1):
        _draft(folder).write_bytes(png_bytes(page, _turns(options)))
        _draft(folder).replace(folder / page_file(place))


def make_thumbnail(folder: Path, options: JobOptions) -> None:
    for page in islice(_printed(folder, options), 1):
        image = page.image.convert("L").reduce(max(page.width // _THUMBNAIL_WIDTH, 1))
        image = image.rotate(-90 * _turns(options), expand=True)
        # Averaged down this far, staff lines would fade to nothing.
        image.point([grey * grey // 255 for grey in range(256)]).save(_draft(folder), "PNG")
        _draft(folder).replace(folder / THUMBNAIL)


def make_pdf(folder: Path, options: JobOptions) -> None:
    with _draft(folder).open("wb") as file, PdfWriter(file) as pdf:
        for page in _printed(folder, options):
            pdf.add_page(page, turns=_turns(options))
    _draft(folder).replace(folder / PDF)


def _turns(options: JobOptions) -> int:
    """Quarter turns clockwise that show a side as it is read."""
    is_landscape = options.orientation == "landscape"
    return int(not is_landscape if options.booklet else is_landscape != GRIDS[options.number_up].turns_paper)


def _printed(folder: Path, options: JobOptions) -> Iterator[PrintedPage]:
    return printed_pages(file_chunks(folder / PCL), options, "preview", ignore)


def _draft(folder: Path) -> Path:
    """Other threads serve the files of this folder, so each appears only when it is whole."""
    return folder / "draft"
