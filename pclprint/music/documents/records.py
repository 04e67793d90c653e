"""What the formats that end in page records have in common."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

from pclprint import limits
from pclprint.errors import LimitError
from pclprint.formats.document import Document
from pclprint.music.ifile.records import DEFAULT_NOTESIZE, Page
from pclprint.music.ifile.score import LinearScore
from pclprint.sheet import Sheet

if TYPE_CHECKING:
    from pclprint.music.draw import Placement


class RecordDocument(Document):
    """Music that can be written as a page file."""

    def pages(self) -> Iterator[Page]:
        raise NotImplementedError

    def sheets(self) -> Iterator[Sheet]:
        from pclprint.music.draw import draw_pages

        notesize = self.options.notesize or DEFAULT_NOTESIZE
        return draw_pages(self.pages(), self.warn, notesize, self.placement(), self.options.resolution)

    def placement(self) -> Placement:
        from pclprint.music.draw import Placement

        return Placement(self.options.scale)


class ScoreDocument(RecordDocument):
    """Music whose lines and pages are still to be chosen. It can be written as linear i-files."""

    def score(self) -> LinearScore:
        raise NotImplementedError

    def pages(self) -> Iterator[Page]:
        from pclprint.music.layout import lay_out

        yield from lay_out(self.score(), self.options.page, self.warn)
        self.warn_of_encoding()

    def check_size(self) -> None:
        if sum(file.path.stat().st_size for file in self.files) > limits.SOURCE_BYTES:
            raise LimitError(f"the parts together pass the limit of {limits.SOURCE_BYTES >> 20} MB", self.name)
