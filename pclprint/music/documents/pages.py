"""MPG page files."""

from collections.abc import Iterator

from pclprint.formats.textfile import TextFile
from pclprint.music.documents.records import RecordDocument
from pclprint.music.ifile.reader import read_pages
from pclprint.music.ifile.records import Page


class PageDocument(RecordDocument):
    obeys = frozenset({"notesize"})

    def add_file(self, file: TextFile, *, same_folder: bool) -> bool:
        """A folder's page files are one document. Those named one by one stay apart."""
        if same_folder:
            self.files.append(file)
        return same_folder

    def pages(self) -> Iterator[Page]:
        for file in self.files:
            yield from read_pages(file, self.warn)
        self.warn_of_encoding()
