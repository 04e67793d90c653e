"""What the formats that end in page records have in common."""

from __future__ import annotations

from collections.abc import Generator, Iterator
from typing import TYPE_CHECKING, ClassVar

from pclprint.errors import Warn
from pclprint.formats.document import Document
from pclprint.music.ifile.records import Page
from pclprint.sheet import Sheet

if TYPE_CHECKING:
    from pclprint.music.draw import Draft, Placement


class RecordDocument(Document):
    """Music that can be written as a page file."""

    helper_from: ClassVar[int] = 80_000
    """The bytes of its files that make about five pages, from which another core is worth starting."""

    def pages(self) -> Iterator[Page]:
        raise NotImplementedError

    def pages_to_draw(self) -> Iterator[Page]:
        return self.pages()

    def sheets(self) -> Iterator[Sheet]:
        from pclprint.music.draw import draft_pages

        options, placement = self.options, self.placement()

        def drafts(warn: Warn) -> Generator[Draft, None, None]:
            pages = self.variant(options, warn).pages_to_draw()
            return draft_pages(pages, warn, options.notesize or 0, placement, options.resolution)

        if sum([file.path.stat().st_size for file in self.files]) < self.helper_from:
            return (draft.finished() for draft in drafts(self.warn))
        from pclprint.music.documents.ahead import drawn_ahead

        return (draft.finished() for draft in drawn_ahead(drafts, self.warn))

    def placement(self) -> Placement:
        from pclprint.music.draw import Placement

        return Placement(self.options.scale)
