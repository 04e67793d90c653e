"""The Document of the formats that Verovio engraves."""

from collections.abc import Iterator

from pclprint.formats.document import Document
from pclprint.sheet import Sheet


class VerovioDocument(Document):
    obeys = frozenset({"notesize"})

    def sheets(self) -> Iterator[Sheet]:
        from pclprint.music.verovio import engrave

        yield from engrave(self.files[0], self.format.name, self.options, self.warn)
        self.warn_of_encoding()
