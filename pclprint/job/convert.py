"""A job's sides to PCL: as a stream, or as a file that waits for the printer."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import chain, islice
from pathlib import Path

from pclprint import limits
from pclprint.errors import Code, InputError, LimitError, OptionError, Problem, Warn, ignore
from pclprint.formats.document import Document
from pclprint.formats.grouping import open_documents
from pclprint.formats.inputs import StrPath
from pclprint.formats.table import PCL
from pclprint.job.side import Side
from pclprint.job.sides import Progress, quiet, sides
from pclprint.options import OPTIONS, JobOptions
from pclprint.pcl import pjl
from pclprint.pcl.encoder import Encoder
from pclprint.pcl.prepared import PreparedJob
from pclprint.profiles import load_profile

_MOST_WARNINGS = 100
_CHUNK = 64 * 1024

# A finished job states its own paper, and the machine's default would otherwise be taken for the user's wish.
_FOR_FINISHED_JOBS = ("copies", "profile", "format", "media")


def for_printer(options: JobOptions, warn: Warn) -> JobOptions:
    """The options as the profile's printer can carry them out. What it cannot do at all is an error."""
    profile = load_profile(options.profile)
    if not profile.has("resolution", options.resolution):
        most = max(profile.resolutions)
        raise OptionError(f"a {profile.name} printer cannot print at {options.resolution} dpi, only at {most}")
    if not profile.has("tray", options.tray):
        message = f"the profile {profile.name} has trays 1 to {len(profile.trays)}, not {options.tray}"
        raise OptionError(f"{message}; a profile of your own can list more in `trays`")
    if options.duplex and not profile.duplex:
        message = "the printer has no duplex unit: it prints the fronts, then waits for them in the manual feed"
        warn(Problem(Code.PRINTER, message))
        return replace(options, manual_duplex=True)
    return options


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
    progress: Progress = quiet,
) -> PreparedJob:
    """Convert a whole job into `target`, leaving out its first `skip` sides."""
    warn = condensed(warn)
    documents = open_documents(paths, options, warn, names)
    if allow_pcl and all(document.format is PCL for document in documents):
        _write(target, _ready_made(documents, options, skip))
        return PreparedJob(target, name, (), load_profile(options.profile).pjl, ready_made=True)
    return prepare_documents(documents, options, target, name, warn, skip, progress)


def prepare_documents(
    documents: list[Document],
    options: JobOptions,
    target: Path,
    name: str,
    warn: Warn,
    skip: int = 0,
    progress: Progress = quiet,
) -> PreparedJob:
    options = for_printer(options, warn)
    blank: list[int] = []

    def noted() -> Iterator[Side]:
        for number, side in enumerate(islice(sides(documents, options, warn, progress, early=True), skip, None), 1):
            if not (side.sheet.stamps or side.sheet.rules):
                blank.append(number)
            yield side

    ends = _write(target, encode(noted(), options, warn))
    has_pjl = load_profile(options.profile).pjl
    settings = pjl.settings(options)
    return PreparedJob(target, name, tuple(ends[:-1]), has_pjl, options.duplex, False, settings, tuple(blank))


def pcl_chunks(paths: Sequence[StrPath], options: JobOptions, *, name: str, warn: Warn) -> Iterator[bytes]:
    """A whole job with its PJL, each page as soon as it is drawn."""
    warn = condensed(warn)
    return streamed(open_documents(paths, options, warn), options, name, warn)


def streamed(documents: list[Document], options: JobOptions, name: str, warn: Warn) -> Iterator[bytes]:
    options = for_printer(options, warn)
    return framed(encode(sides(documents, options, warn), options, warn), options, name)


def framed(chunks: Iterator[bytes], options: JobOptions, name: str) -> Iterator[bytes]:
    """Add PJL if the printer has it. Nothing is yielded before the first page is ready."""
    if load_profile(options.profile).pjl:
        yield pjl.job_header(name, settings=pjl.settings(options)) + next(chunks)
        yield from chunks
        yield pjl.job_footer(name)
    else:
        yield from chunks


def encode(sides: Iterable[Side], options: JobOptions, warn: Warn) -> Iterator[bytes]:
    """Bare PCL: a chunk for each side, empty for a skipped one, and a last one that ends the job."""
    encoder = Encoder(options, load_profile(options.profile))
    start = encoder.start()
    for side, back_is_skipped in _with_backs(iter(sides), options):
        if side.skipped:
            yield b""
            continue
        page = encoder.page(side.sheet, by_hand=side.by_hand, ends_sheet=back_is_skipped)
        if page.cropped:
            message = f"page {side.number}: ink outside the printable area of {options.media} paper is left out"
            warn(Problem(Code.OFF_PAGE, message, side.source))
        yield start + page.data
        start = b""
    yield start + encoder.end()


def condensed(warn: Warn) -> Warn:
    """Pass each problem on once, however many copies meet it, and leave long lists to `check`."""
    seen: set[Problem] = set()

    def warn_once(problem: Problem) -> None:
        if problem.code is Code.SUGGESTION_IGNORED:
            message = "some print suggestions are not applied; `pclprint check` lists them"
            problem = Problem(problem.code, message, problem.source)
        if problem not in seen and len(seen) <= _MOST_WARNINGS:
            seen.add(problem)
            rest = Problem(Code.MORE, "there are more warnings; `pclprint check` lists them", problem.source)
            warn(problem if len(seen) <= _MOST_WARNINGS else rest)

    return warn_once


def file_chunks(path: Path) -> Iterator[bytes]:
    with path.open("rb") as file:
        while chunk := file.read(_CHUNK):
            yield chunk


def warn_of_unused(document: Document, used: Sequence[str], subject: str) -> None:
    """Say which of the options that were given cannot act on `subject`."""
    options = document.options
    unused = [
        f"--{it.flag}" for name, it in OPTIONS.items() if name not in used and getattr(options, name) != it.default
    ]
    if unused:
        message = f"{', '.join(unused)} cannot change {subject}, and {'are' if unused[1:] else 'is'} ignored"
        document.warn(Problem(Code.OPTION_IGNORED, message, document.name))


def _with_backs(sides: Iterator[Side], options: JobOptions) -> Iterator[tuple[Side, bool]]:
    """Each side, and whether the one behind it is skipped."""
    for side in sides:
        back = next(sides, None) if options.duplex else None
        yield side, back is not None and back.skipped
        if back is not None:
            yield back, False


def _ready_made(documents: list[Document], options: JobOptions, skip: int) -> Iterator[bytes]:
    if options.pages or skip:
        raise InputError("pages cannot be chosen from a finished PCL job", documents[0].name)
    if options.copies * sum(it.files[0].path.stat().st_size for it in documents) > limits.FILE_BYTES:
        raise LimitError(f"its copies together pass the limit of {limits.FILE_BYTES >> 20} MB", documents[0].name)
    warn_of_unused(documents[0], _FOR_FINISHED_JOBS, "a finished PCL job")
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
