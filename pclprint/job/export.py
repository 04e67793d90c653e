"""Documents to files: PCL, i-files, and the PDF and PNG that the virtual printer makes of the PCL."""

import os
import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from itertools import chain, count
from pathlib import Path

from pclprint.errors import OptionError, Warn
from pclprint.formats.document import Document
from pclprint.formats.grouping import open_documents
from pclprint.formats.inputs import StrPath
from pclprint.formats.table import PCL
from pclprint.job import convert as jobs
from pclprint.job.preview import Picture, pictures, printed_pages, write_pdf
from pclprint.job.sections import Section, sections_of
from pclprint.job.side import Side
from pclprint.job.sides import Progress, chosen, quiet, sides_of
from pclprint.options import OPTIONS, JobOptions

ENDINGS = (".pcl", ".pdf", ".png", ".mpg")

Replacing = Callable[[Path], Path]
"""Gives the file to write in a path's stead. All take their places together, once all has gone well."""

_PART_NAME = "%s"
_OF_CONTENT = [name for name, option in OPTIONS.items() if option.of_content and name != "fit"]
_FOR_PAGE_FILES = (*_OF_CONTENT, "pages", "media", "orientation", "set", "page_turns", "format")
_FOR_PICTURES_OF_PCL = ("pages", "profile", "resolution", "format")


def output_ending(output: Path) -> str:
    if output.suffix.lower() not in ENDINGS:
        raise OptionError(f"{str(output)!r} must end in .pcl, .pdf, .mpg or .png (as in page-%03d.png)")
    return output.suffix.lower()


def export_files(
    paths: Sequence[StrPath], output: Path, options: JobOptions, warn: Warn, progress: Progress = quiet
) -> list[Path]:
    output_ending(output)
    warn = jobs.condensed(warn)
    return export(open_documents(paths, options, warn), output, options, warn, progress)


def export(
    documents: list[Document], output: Path, options: JobOptions, warn: Warn, progress: Progress = quiet
) -> list[Path]:
    """Write what `output`'s ending asks for, and return the files written. On an error, nothing is."""
    sources = [file.path for document in documents for file in document.files]
    with ExitStack() as all_files:

        def replacing(path: Path) -> Path:
            if path.exists() and any(path.samefile(source) for source in sources):
                raise OptionError(f"{str(path)!r} is also an input; choose another name for the output")
            return all_files.enter_context(_replacing(path))

        if all(document.format is PCL for document in documents) and output_ending(output) in (".pdf", ".png"):
            return _write_pictures(_finished_pages(documents, options, warn), output, documents[0].name, replacing)
        options = jobs.for_printer(options, warn)
        paths = []
        for path, sections in _files_for(sections_of(documents, options), output, options):
            if output_ending(output) == ".mpg":
                paths.append(path)
                _write(replacing(path), _encoded(_page_lines(sections, options, warn)))
            else:
                first = sections[0].documents[0]
                title = f"{first.title()}: {sections[0].title}" if path != output else first.title()
                made = sides_of(sections, options, warn, progress, early=path.is_file() or not path.exists())
                paths += _write_sides(made, path, options, title, warn, replacing)
        return paths


def _files_for(sections: list[Section], output: Path, options: JobOptions) -> list[tuple[Path, list[Section]]]:
    """With `%s` in its name, the output is a file for the score and for each part, in one copy."""
    if not (options.set and _PART_NAME in output.name):
        return [(output, sections)]
    files: dict[Path, list[Section]] = {}
    for section in sections:
        name = "-".join(re.findall(r"[^\W_]+", section.title.casefold()))[:60] or "part"
        names = (output.name.replace(_PART_NAME, name if n == 1 else f"{name}-{n}") for n in count(1))
        files[next(it for it in map(output.with_name, names) if it not in files)] = [section._replace(copies=1)]
    return list(files.items())


def _write_sides(
    sides: Iterable[Side], output: Path, options: JobOptions, title: str, warn: Warn, replacing: Replacing
) -> list[Path]:
    if output_ending(output) == ".pcl":
        _write(replacing(output), jobs.framed(jobs.encode(sides, options, warn), options, title))
        return [output]
    return _write_pictures(pictures(sides, options, title, warn), output, title, replacing)


def _page_lines(sections: list[Section], options: JobOptions, warn: Warn) -> Iterator[str]:
    from pclprint.music.documents.writing import page_file

    first = sections[0].documents[0]
    jobs.warn_of_unused(first, _FOR_PAGE_FILES, "a page file")
    documents = [document for section in sections for document in section.documents * section.copies]
    return page_file(documents, lambda pages: chosen(pages, options, first.name, warn))


def _finished_pages(documents: list[Document], options: JobOptions, warn: Warn) -> Iterator[Picture]:
    jobs.warn_of_unused(documents[0], _FOR_PICTURES_OF_PCL, "a finished PCL job")
    printed = chain.from_iterable(
        printed_pages(jobs.file_chunks(it.files[0].path), options, it.name, warn) for it in documents
    )
    return (Picture(page) for page in chosen(printed, options, documents[0].name, warn))


def export_linear(documents: list[Document], folder: Path) -> list[Path]:
    """A linear i-file for each part, named `01`, `02`, ..."""
    from pclprint.music.documents.writing import linear_files

    return [write_file(folder / name, _encoded(lines)) for name, lines in linear_files(documents).items()]


def write_file(path: Path, chunks: Iterable[bytes]) -> Path:
    with _replacing(path) as partial:
        _write(partial, chunks)
    return path


def _write(path: Path, chunks: Iterable[bytes]) -> None:
    with path.open("wb") as file:
        file.writelines(chunks)


def _encoded(lines: Iterable[str]) -> Iterator[bytes]:
    return (f"{line}\n".encode(errors="replace") for line in lines)


def _write_pictures(pages: Iterable[Picture], output: Path, title: str, replacing: Replacing) -> list[Path]:
    from pclprint.virtual.output import PAGE_NUMBER, numbered, write_png

    if output_ending(output) == ".pdf":
        with replacing(output).open("wb") as file:
            write_pdf(pages, file, title)
        return [output]
    paths = []
    for number, picture in enumerate(pages, 1):
        if number > 1 and not PAGE_NUMBER.search(output.name):
            raise OptionError(f"{title!r} has several pages: number them, as in page-%03d.png, or use --pages")
        paths.append(numbered(output, number))
        write_png(picture.page, replacing(paths[-1]), picture.side.turns)
    return paths


@contextmanager
def _replacing(path: Path) -> Iterator[Path]:
    """A file to write that takes `path`'s place only if all goes well, so that a failure spoils nothing."""
    if path.exists() and not path.is_file():
        yield path  # a pipe or a device
        return
    path.parent.mkdir(parents=True, exist_ok=True)
    target = path.resolve()
    partial = target.with_name(f".{target.name[:100]}.{os.urandom(4).hex()}.part")
    try:
        yield partial
        partial.replace(target)
    except OSError as error:
        if error.filename in (None, str(partial)):
            error.filename = str(path)
        raise
    finally:
        partial.unlink(missing_ok=True)
