"""Documents as the lines of a page file, or of linear i-files."""

from collections.abc import Callable, Iterable, Iterator
from itertools import chain

from pclprint.errors import InputError
from pclprint.formats.document import Document
from pclprint.music.documents.records import RecordDocument
from pclprint.music.documents.works import WorkDocument
from pclprint.music.ifile.records import DEFAULT_NOTESIZE, Comment, Header, NoteSize, Page
from pclprint.music.ifile.writer import linear_lines, page_lines


def page_file(documents: list[Document], choose: Callable[[Iterable[Page]], Iterable[Page]]) -> Iterator[str]:
    return page_lines(choose(chain.from_iterable(map(_pages, documents))))


def linear_files(documents: list[Document]) -> dict[str, Iterator[str]]:
    """One for each part, by its path. Each movement of several has a folder."""
    if len(documents) > 1:
        raise InputError("linear i-files are written for one work at a time, and this is a second", documents[1].name)
    if not isinstance(document := documents[0], WorkDocument):
        raise InputError(f"only MuseData can be written as linear i-files, not {document.format.title}", document.name)
    scores = list(document.scores())
    return {
        f"{movement:02}/" * (len(scores) > 1) + f"{number:02}": linear_lines(part)
        for movement, score in enumerate(scores, 1)
        for number, part in enumerate(score.parts, 1)
    }


def _pages(document: Document) -> Iterator[Page]:
    """A notesize holds across pages. Stating it on each lets pages be chosen and files be joined."""
    if not isinstance(document, RecordDocument):
        message = f"{document.format.title} cannot be written as a page file or an i-file; ask for .pdf, .png or .pcl"
        raise InputError(message, document.name)
    size = NoteSize(document.options.notesize or DEFAULT_NOTESIZE)
    for page in document.pages():
        records = list(page.records)
        start = next((at for at, it in enumerate(records) if not isinstance(it, Header | Comment)), len(records))
        if not any(isinstance(record, NoteSize) for record in records[start : start + 1]):
            records.insert(start, size)
        size = next(record for record in reversed(records) if isinstance(record, NoteSize))
        yield Page(records)
