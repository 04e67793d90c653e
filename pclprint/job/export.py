"""Documents to files: PCL, i-files, and the PDF and PNG that the virtual printer makes of the PCL."""

from __future__ import annotations

import os
import re
from collections.abc import Iterable, Iterator
from contextlib import ExitStack, contextmanager
from itertools import chain
from pathlib import Path
from typing import TYPE_CHECKING

from pclprint.errors import Code, InputError, OptionError, Problem, Warn
from pclprint.formats.document import Document
from pclprint.formats.table import PCL
from pclprint.job import convert as jobs
from pclprint.music.documents.records import RecordDocument, ScoreDocument
from pclprint.music.ifile.records import DEFAULT_NOTESIZE, Comment, Header, NoteSize, Page
from pclprint.options import JobOptions

if TYPE_CHECKING:
    from pclprint.virtual import PrintedPage

ENDINGS = (".pcl", ".pdf", ".png", ".mpg")

_PAGE_NUMBER = re.compile(r"%(0\d)?d")


def output_ending(output: Path) -> str:
    if output.suffix.lower() not in ENDINGS:
        raise OptionError(f"{str(output)!r} must end in .pcl, .pdf, .mpg or .png (as in page-%03d.png)")
    return output.suffix.lower()


def export(documents: list[Document], output: Path, options: JobOptions, warn: Warn) -> list[Path]:
    """Write what `output`'s ending asks for, and return the files written."""
    sources = [file.path for document in documents for file in document.files]
    if output.exists() and any(output.samefile(source) for source in sources):
        raise OptionError(f"{str(output)!r} is also an input; choose another name for the output")
    if output_ending(output) == ".mpg":
        from pclprint.music.ifile.writer import page_lines

        pages = chain.from_iterable(_with_notesizes(_page_records(document), options) for document in documents)
        return [_write_lines(output, page_lines(jobs.chosen(pages, options, documents[0].name, warn)))]
    if all(document.format is PCL for document in documents) and output_ending(output) != ".pcl":
        printed = chain.from_iterable(
            printed_pages(jobs.file_chunks(it.files[0].path), options, it.name, warn) for it in documents
        )
        return _write_pictures(jobs.chosen(printed, options, documents[0].name, warn), output, documents[0].name)
    return export_sheets(jobs.sides(documents, options, warn), output, options, documents[0].name, warn)


def export_sheets(
    sheets: Iterable[jobs.NumberedSheet], output: Path, options: JobOptions, name: str, warn: Warn
) -> list[Path]:
    chunks = jobs.encode(sheets, options, warn)
    if output_ending(output) == ".pcl":
        return [write_file(output, jobs.framed(chunks, options, Path(name).name))]
    return _write_pictures(printed_pages(chunks, options, name, warn), output, name)


def export_linear(documents: list[Document], folder: Path) -> list[Path]:
    """A linear i-file for each part, named `01`, `02`, ..."""
    from pclprint.music.ifile.writer import linear_lines

    if len(documents) > 1:
        raise InputError("linear i-files are written for one work at a time, and this is a second", documents[1].name)
    if not isinstance(document := documents[0], ScoreDocument):
        raise InputError(f"only MuseData can be written as linear i-files, not {document.format.title}", document.name)
    parts = document.score().parts
    return [_write_lines(folder / f"{number:02}", linear_lines(part)) for number, part in enumerate(parts, 1)]


def printed_pages(chunks: Iterable[bytes], options: JobOptions, name: str, warn: Warn) -> Iterator[PrintedPage]:
    """What the virtual printer makes of a job. Its complaints become warnings."""
    from pclprint.profiles import load_profile
    from pclprint.virtual import Fault, PrintedPage
    from pclprint.virtual.interpreter import Interpreter

    interpreter = Interpreter(load_profile(options.profile))
    for chunk in chain(chunks, [None]):
        for event in interpreter.finish() if chunk is None else interpreter.feed(chunk):
            if isinstance(event, PrintedPage):
                yield event
            elif isinstance(event, Fault):
                warn(Problem(Code.PCL_FAULT, str(event), name))


def write_file(path: Path, chunks: Iterable[bytes]) -> Path:
    with _replacing(path) as partial, partial.open("wb") as file:
        file.writelines(chunks)
    return path


def _write_lines(path: Path, lines: Iterable[str]) -> Path:
    return write_file(path, (f"{line}\n".encode(errors="replace") for line in lines))


def _write_pictures(pages: Iterable[PrintedPage], output: Path, source: str) -> list[Path]:
    from pclprint.virtual.output import PdfWriter, write_png

    if output_ending(output) == ".pdf":
        with _replacing(output) as partial, partial.open("wb") as file, PdfWriter(file) as pdf:
            for page in pages:
                pdf.add_page(page)
        return [output]
    paths = []
    with ExitStack() as all_pages:
        for number, page in enumerate(pages, 1):
            if number > 1 and not _PAGE_NUMBER.search(output.name):
                raise OptionError(f"{source!r} has several pages: number them, as in page-%03d.png, or use --pages")
            paths.append(_numbered(output, number))
            write_png(page, all_pages.enter_context(_replacing(paths[-1])))
    return paths


def _numbered(pattern: Path, number: int) -> Path:
    return pattern.with_name(_PAGE_NUMBER.sub(lambda found: found[0] % number, pattern.name))


def _page_records(document: Document) -> Iterator[Page]:
    if not isinstance(document, RecordDocument):
        message = f"{document.format.title} cannot be written as a page file or an i-file; ask for .pdf, .png or .pcl"
        raise InputError(message, document.name)
    return document.pages()


def _with_notesizes(pages: Iterable[Page], options: JobOptions) -> Iterator[Page]:
    """A notesize holds across pages. Stating it on each lets pages be chosen and files be joined."""
    size = NoteSize(options.notesize or DEFAULT_NOTESIZE)
    for page in pages:
        records = list(page.records)
        start = next((at for at, it in enumerate(records) if not isinstance(it, Header | Comment)), len(records))
        if not any(isinstance(record, NoteSize) for record in records[start : start + 1]):
            records.insert(start, size)
        size = next(record for record in reversed(records) if isinstance(record, NoteSize))
        yield Page(records)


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
