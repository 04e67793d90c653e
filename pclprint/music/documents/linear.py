"""Linear i-files."""

from pclprint.music.documents.works import WorkDocument
from pclprint.music.scores import LinearSource


class LinearDocument(WorkDocument):
    obeys = frozenset({"notesize", "part"})
    source_type = LinearSource
