"""Linear i-files."""

from itertools import islice

from pclprint.formats.textfile import TextFile
from pclprint.music.documents.works import WorkDocument
from pclprint.music.layout.hints import hint_in
from pclprint.music.scores import LinearSource

HEAD_LINES = 20


class LinearDocument(WorkDocument):
    obeys = frozenset({"notesize", "part"})
    source_type = LinearSource

    def add_file(self, file: TextFile, *, same_folder: bool) -> bool:
        """A file that names another work or movement than the first did starts a new movement."""
        known, own = _piece(self.files[0]), _piece(file)
        return not (known and own and known != own) and super().add_file(file, same_folder=same_folder)


def _piece(file: TextFile) -> dict[str, str]:
    hints = map(hint_in, islice(file.lines(), HEAD_LINES))
    return {name: text for name, text in hints if name in ("title", "subtitle", "work", "movement")}
