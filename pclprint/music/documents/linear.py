"""Linear i-files."""

from pclprint.formats.textfile import TextFile
from pclprint.music.documents.records import ScoreDocument
from pclprint.music.ifile.score import LinearScore


class LinearDocument(ScoreDocument):
    obeys = frozenset({"notesize", "part"})

    def add_file(self, file: TextFile, *, same_folder: bool) -> bool:
        self.files.append(file)
        return True

    def score(self) -> LinearScore:
        from pclprint.music.scores import linear_score

        self.check_size()
        return linear_score(self.files, self.options, self.warn)
