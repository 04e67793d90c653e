"""MPG page files."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from itertools import islice
from typing import TYPE_CHECKING

from pclprint import limits
from pclprint.errors import InputError, LimitError, ignore, refusal
from pclprint.formats.textfile import TextFile
from pclprint.music.codes import WORK_HEADER
from pclprint.music.documents.bookmarks import with_movement_names
from pclprint.music.documents.records import RecordDocument
from pclprint.music.ifile.markup import plain_name
from pclprint.music.ifile.reader import read_pages
from pclprint.music.ifile.records import Page

if TYPE_CHECKING:
    from pclprint.music.draw import Placement

_HEADER_LINES = 40


class PageDocument(RecordDocument):
    obeys = frozenset({"notesize", "fit"})
    helper_from = 200_000

    def add_file(self, file: TextFile, *, same_folder: bool) -> bool:
        """A folder's page files are one document. Those named one by one stay apart."""
        if same_folder:
            self.files.append(file)
        return same_folder

    def title(self) -> str:
        """The work that its header names."""
        with suppress(InputError):  # it is raised again when the pages are read
            for line in islice(self.files[0].lines(), _HEADER_LINES):
                if line.startswith(f"Z {WORK_HEADER} ") and (title := plain_name(line[4:])):
                    return title
        return super().title()

    def pages(self) -> Iterator[Page]:
        """The files after one with a fault are read too, so that all faults are found in one run."""
        faults: list[InputError] = []
        for file in self.files:
            try:
                for page in read_pages(file, self.warn, go_on=True):
                    yield page._replace(after_fault=True) if faults else page
            except InputError as error:
                faults.append(error)
                if isinstance(error, LimitError) or len(faults) >= limits.FAULTS:
                    break
        if faults:
            raise refusal(faults)
        self.warn_of_encoding()

    def pages_to_draw(self) -> Iterator[Page]:
        return with_movement_names(self.pages())

    def placement(self) -> Placement:
        """Fitted if that is asked for, or if the pages are turned or share a side, and would not fit their place."""
        options = self.options
        if options.fit or options.booklet or options.number_up > 1 or options.orientation == "landscape":
            from pclprint.music.draw.fit import fitted, measure

            extent = measure(self.variant(options, ignore).pages(), options.notesize or 0)
            if extent and (options.fit or not extent.is_printable_on(options.page)):
                return fitted(extent, options)
        return super().placement()
