"""Files to documents, and each kind of document to its Sheets.

The code for a format is imported when a document of it turns up, so that no job pays for another's start-up.
"""

import re
from collections.abc import Iterator, Sequence

from pclprint import limits
from pclprint.detect import Kind, detect
from pclprint.errors import InputError, LimitError, Problem, Warn
from pclprint.ifile.reader import read_pages
from pclprint.ifile.records import DEFAULT_NOTESIZE, Page
from pclprint.ifile.score import LinearScore
from pclprint.inputs import StrPath, gather
from pclprint.media import MEDIA
from pclprint.options import JobOptions
from pclprint.sheet import Sheet
from pclprint.textfile import TextFile

_ENGRAVED = {Kind.HUMDRUM: "Humdrum", Kind.MUSICXML: "MusicXML", Kind.MXL: "MusicXML", Kind.MEI: "MEI"}
_CODE_PAGES = {"cp1252": "Windows-1252", "cp437": "DOS code page 437"}
_PART_OF_GROUP = re.compile(r"([^:]+): *part +(\d+) +of +\d+", re.IGNORECASE)


class Document:
    """One piece of music: a file, a folder of its pages, or the files of its parts."""

    def __init__(self, kind: Kind, files: list[TextFile], options: JobOptions, warn: Warn) -> None:
        self.kind = kind
        self.files = files
        self.name = files[0].name
        self._options = options
        self._warn = warn

    def sheets(self) -> Iterator[Sheet]:
        if self.kind in _ENGRAVED:
            from pclprint.engrave import engrave

            yield from engrave(self.files[0], self.kind.value, self._options, self._warn)
            self._warn_of_encoding()
        else:
            from pclprint.draw import draw_pages

            yield from draw_pages(self.pages(), self._warn, self._options.notesize or DEFAULT_NOTESIZE)

    def pages(self) -> Iterator[Page]:
        if self.kind is Kind.PAGES:
            for file in self.files:
                yield from read_pages(file, self._warn)
        else:
            from pclprint.layout import lay_out

            yield from lay_out(self.score(), MEDIA[self._options.media], self._warn)
        self._warn_of_encoding()

    def score(self) -> LinearScore:
        if self.kind is Kind.PCL:
            raise InputError("this is a finished PCL job, not music; `convert` turns it into PNG or PDF", self.name)
        if self.kind in _ENGRAVED:
            message = (
                f"{_ENGRAVED[self.kind]} cannot be written as a page file or an i-file; ask for .pdf, .png or .pcl"
            )
            raise InputError(message, self.name)
        if self.kind is Kind.PAGES:
            raise InputError("this is a page file; only MuseData can be written as linear i-files", self.name)
        if sum(file.path.stat().st_size for file in self.files) > limits.SOURCE_BYTES:
            raise LimitError(f"the parts together pass the limit of {limits.SOURCE_BYTES >> 20} MB", self.name)
        from pclprint import scores

        read = scores.source_score if self.kind is Kind.MUSEDATA else scores.linear_score
        return read(self.files, self._options, self._warn)

    def _warn_of_encoding(self) -> None:
        for file in self.files:
            if file.unsure_code_page:
                used = _CODE_PAGES[file.unsure_code_page]
                self._warn(Problem(f"read as {used}, which is a guess; if accents are wrong, save as UTF-8", file.name))


def open_documents(
    paths: Sequence[StrPath], options: JobOptions, warn: Warn, names: Sequence[str] | None = None
) -> list[Document]:
    """The documents in these files and folders, in order."""
    if not paths:
        raise InputError("no file was given")
    return group_documents(gather(paths, names), options, warn)


def group_documents(gathered: list[list[TextFile]], options: JobOptions, warn: Warn) -> list[Document]:
    """A folder's page files are one document, and so are neighbouring files that are parts of one score."""
    documents: list[Document] = []
    parts_taken: set[tuple[str, str]] = set()
    was_folder = False
    for path_files in gathered:
        is_folder = len(path_files) > 1
        for index, file in enumerate(path_files):
            kind = detect(file.path, file.name)
            parts = _parts_in(file) if kind is Kind.MUSEDATA else set()
            neighbours = index > 0 or not (is_folder or was_folder)
            joins = {Kind.PAGES: index > 0, Kind.LINEAR: True, Kind.MUSEDATA: not parts & parts_taken}.get(kind)
            if documents and documents[-1].kind is kind and neighbours and joins:
                documents[-1].files.append(file)
                parts_taken |= parts
            else:
                documents.append(Document(kind, [file], options, warn))
                parts_taken = parts
        was_folder = is_folder
    return documents


def _parts_in(file: TextFile) -> set[tuple[str, str]]:
    """The places that a MuseData file's parts claim, such as the first of the score. A second claim is a new work."""
    claims = (_PART_OF_GROUP.match(line) for line in file.lines() if "art " in line)
    return {(claim[1].lower(), claim[2]) for claim in claims if claim}
