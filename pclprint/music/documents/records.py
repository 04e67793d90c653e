"""What the formats that end in page records have in common."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

from pclprint.formats.document import Document
from pclprint.music.ifile.records import DEFAULT_NOTESIZE, Page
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
