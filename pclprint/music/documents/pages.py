"""MPG page files."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

from pclprint.errors import Warn
from pclprint.formats.textfile import TextFile
from pclprint.music.documents.records import RecordDocument
from pclprint.music.ifile.reader import read_pages
from pclprint.music.ifile.records import DEFAULT_NOTESIZE, Page
from pclprint.sheet import Sheet

if TYPE_CHECKING:
    from pclprint.music.draw import Placement

_WORTH_A_HELPER = 200_000
"""Bytes: about four pages of a quartet."""


class PageDocument(RecordDocument):
    obeys = frozenset({"notesize", "fit"})

    def add_file(self, file: TextFile, *, same_folder: bool) -> bool:
        """A folder's page files are one document. Those named one by one stay apart."""
        if same_folder:
            self.files.append(file)
        return same_folder

    def pages(self) -> Iterator[Page]:
        for file in self.files:
            yield from read_pages(file, self.warn)
        self.warn_of_encoding()

    def sheets(self) -> Iterator[Sheet]:
        if sum(file.path.stat().st_size for file in self.files) < _WORTH_A_HELPER:
            return super().sheets()
        from pclprint.music.documents.ahead import drawn_ahead
        from pclprint.music.draw import Draft, draft_pages

        options, placement = self.options, self.placement()

        def drafts(warn: Warn) -> Iterator[Draft]:
            pages = self.variant(options, warn).pages()
            return draft_pages(pages, warn, options.notesize or DEFAULT_NOTESIZE, placement, options.resolution)

        return (draft.finished() for draft in drawn_ahead(drafts, self.warn))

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
