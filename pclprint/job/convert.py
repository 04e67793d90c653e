"""Documents and options to a print job: which pages, how often, and their PCL."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import chain, islice
from pathlib import Path
from typing import TypeVar

from pclprint import limits
from pclprint.errors import Code, InputError, LimitError, Problem, Warn, ignore
from pclprint.formats.document import Document
from pclprint.formats.grouping import open_documents
from pclprint.formats.inputs import StrPath
from pclprint.formats.table import PCL
from pclprint.options import JobOptions
from pclprint.pcl import pjl
from pclprint.pcl.encoder import Encoder
from pclprint.pcl.prepared import PreparedJob
from pclprint.profiles import load_profile
from pclprint.sheet import Sheet

T = TypeVar("T")

NumberedSheet = tuple[str, int, Sheet]
"""The name of a document, the number of one of its pages, and that page."""

_KEPT_FOR_COPIES = 40  # pages; a longer document is drawn again for each copy, to keep memory flat
_MOST_WARNINGS = 100
_CHUNK = 64 * 1024


def prepare(
    paths: Sequence[StrPath],
    options: JobOptions,
    target: Path,
    *,
    name: str,
    warn: Warn = ignore,
    skip: int = 0,
    allow_pcl: bool = False,
    names: Sequence[str] | None = None,
) -> PreparedJob:
    """Convert a whole job into `target`, leaving out its first `skip` sides."""
    profile = load_profile(options.profile)
    warn = condensed(warn)
    documents = open_documents(paths, options, warn, names)
    if allow_pcl and all(document.format is PCL for document in documents):
        _write(target, _ready_made(documents, options, skip))
        return PreparedJob(target, name, (), profile.pjl, ready_made=True)
    return prepare_sheets(islice(sides(documents, options, warn), skip, None), options, target, name, warn)


def prepare_sheets(
    sheets: Iterable[NumberedSheet], options: JobOptions, target: Path, name: str, warn: Warn
) -> PreparedJob:
    ends = _write(target, encode(sheets, options, warn))
    return PreparedJob(target, name, tuple(ends[:-1]), load_profile(options.profile).pjl, options.duplex)


def pcl_chunks(
    paths: Sequence[StrPath], options: JobOptions, *, name: str, warn: Warn, names: Sequence[str] | None = None
) -> Iterator[bytes]:
    """A whole job with its PJL, each page as soon as it is drawn."""
    warn = condensed(warn)
    documents = open_documents(paths, options, warn, names)
    return framed(encode(sides(documents, options, warn), options, warn), options, name)


def framed(chunks: Iterator[bytes], options: JobOptions, name: str) -> Iterator[bytes]:
    """Add PJL if the printer has it. Nothing is yielded before the first page is ready."""
    if load_profile(options.profile).pjl:
        yield pjl.job_header(name) + next(chunks)
        yield from chunks
        yield pjl.job_footer(name)
    else:
        yield from chunks


def encode(sheets: Iterable[NumberedSheet], options: JobOptions, warn: Warn) -> Iterator[bytes]:
    """Bare PCL: a chunk for each side, and a last one that ends the job."""
    encoder = Encoder(options, load_profile(options.profile))
    start = encoder.start()
    for source, number, sheet in sheets:
        page = encoder.page(sheet)
        if page.cropped:
            warn(
                Problem(
                    Code.OFF_PAGE,
                    f"page {number}: ink outside the printable area of {options.media} paper is left out",
                    source,
                )
            )
        yield start + page.data
        start = b""
    yield start + encoder.end()


def sides(documents: list[Document], options: JobOptions, warn: Warn) -> Iterator[NumberedSheet]:
    """Every side that will be printed, in order."""
    return sides_of(lambda: ((it.name, it.sheets()) for it in documents), options, documents[0].name, warn)


def sides_of(
    draw: Callable[[], Iterable[tuple[str, Iterable[Sheet]]]], options: JobOptions, source: str, warn: Warn
) -> Iterator[NumberedSheet]:
    """`draw` gives each document's name and Sheets, and may be called again for another copy."""

    def one_copy() -> Iterator[NumberedSheet]:
        numbered = ((name, number, sheet) for name, sheets in draw() for number, sheet in enumerate(sheets, 1))
        return chosen(numbered, options, source, warn)

    return collated(one_copy, options)


def collated(one_copy: Callable[[], Iterable[NumberedSheet]], options: JobOptions) -> Iterator[NumberedSheet]:
    """Copies are sent one after another, since few printers can collate, and so that each side can be counted."""
    kept: list[NumberedSheet] = []
    count = 0
    for count, side in enumerate(one_copy(), 1):
        if count * options.copies > limits.SIDES:
            raise LimitError(f"pages times copies pass the limit of {limits.SIDES}; print fewer at a time", side[0])
        if options.copies > 1 and count <= _KEPT_FOR_COPIES:
            kept.append(side)
        yield side
    for _ in range(options.copies - 1):
        if options.duplex and count % 2:
            yield "", 0, Sheet([], [])  # each copy starts on a sheet of its own
        yield from kept if count == len(kept) else one_copy()


def chosen(pages: Iterable[T], options: JobOptions, source: str, warn: Warn) -> Iterator[T]:
    """The pages that `options.pages` asks for. All are gone through, so that a fault in any of them is found."""
    ranges = options.page_ranges()
    number = taken = 0
    for number, page in enumerate(pages, 1):
        if number > limits.PAGES:
            raise LimitError(f"more than the limit of {limits.PAGES} pages", source)
        if any(number in wanted for wanted in ranges):
            taken += 1
            yield page
    if not taken:
        cause = f"pages {options.pages} were asked for, but the last is {number}" if number else "it has no pages"
        raise InputError(f"nothing to print: {cause}", source)
    if any(wanted.start > number for wanted in ranges):
        warn(Problem(Code.OPTION_IGNORED, f"pages {options.pages} were asked for, but the last is {number}", source))


def condensed(warn: Warn) -> Warn:
    """Pass each problem on once, however many copies meet it, and leave long lists to `check`."""
    seen: set[Problem] = set()

    def warn_once(problem: Problem) -> None:
        if problem.code is Code.SUGGESTION_IGNORED:
            problem = Problem(
                problem.code, "some print suggestions are not applied; `pclprint check` lists them", problem.source
            )
        if problem not in seen and len(seen) <= _MOST_WARNINGS:
            seen.add(problem)
            rest = Problem(Code.MORE, "there are more warnings; `pclprint check` lists them", problem.source)
            warn(problem if len(seen) <= _MOST_WARNINGS else rest)

    return warn_once


def file_chunks(path: Path) -> Iterator[bytes]:
    with path.open("rb") as file:
        while chunk := file.read(_CHUNK):
            yield chunk


def _ready_made(documents: list[Document], options: JobOptions, skip: int) -> Iterator[bytes]:
    if options.pages or skip:
        raise InputError("pages cannot be chosen from a finished PCL job", documents[0].name)
    if options.copies * sum(it.files[0].path.stat().st_size for it in documents) > limits.FILE_BYTES:
        raise LimitError(f"its copies together pass the limit of {limits.FILE_BYTES >> 20} MB", documents[0].name)
    for document in chain.from_iterable([documents] * options.copies):
        yield from file_chunks(document.files[0].path)


def _write(target: Path, chunks: Iterator[bytes]) -> list[int]:
    """Returns the offset after each chunk. Half a job is never left behind."""
    ends = []
    try:
        with target.open("wb") as file:
            for chunk in chunks:
                file.write(chunk)
                ends.append(file.tell())
    except BaseException:
        target.unlink(missing_ok=True)
        raise
    return ends
