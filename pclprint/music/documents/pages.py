"""MPG page files."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

from pclprint.formats.textfile import TextFile
from pclprint.music.documents.records import RecordDocument
from pclprint.music.ifile.reader import read_pages
from pclprint.music.ifile.records import DEFAULT_NOTESIZE, Page

if TYPE_CHECKING:
    from pclprint.music.draw import Placement


class PageDocument(RecordDocument):
    obeys = frozenset({"notesize", "fit"})
    long_from = 200_000

    def add_file(self, file: TextFile, *, same_folder: bool) -> bool:
        """A folder's page files are one document. Those named one by one stay apart."""
        if same_folder:
            self.files.append(file)
        return same_folder

    def pages(self) -> Iterator[Page]:
        for file in self.files:
            yield from read_pages(file, self.warn)
        self.warn_of_encoding()

    def placement(self) -> Placement:
        """Fitted if that is asked for, or if the pages share a side and would not fit their part of it."""
        options = self.options
        if options.fit or options.booklet or options.number_up > 1:
            from pclprint.music.draw.fit import fitted, measure

            pages = (page for file in self.files for page in read_pages(file))
            extent = measure(pages, options.notesize or DEFAULT_NOTESIZE)
            if extent and (options.fit or not extent.is_printable_on(options.page)):
                return fitted(extent, options)
        return super().placement()
