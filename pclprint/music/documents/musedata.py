"""MuseData stage-2 files."""

import re
from functools import cached_property

from pclprint.formats.textfile import TextFile
from pclprint.music.documents.records import ScoreDocument
from pclprint.music.ifile.score import LinearScore

_PART_OF_GROUP = re.compile(r"([^:]+): *part +(\d+) +of +\d+", re.IGNORECASE)


class MuseDataDocument(ScoreDocument):
    obeys = frozenset({"notesize", "group", "part"})

    def add_file(self, file: TextFile, *, same_folder: bool) -> bool:
        """A second claim to a place, such as the first of the score, starts a new movement."""
        places = _places_in(file)
        if places & self._places:
            return False
        self._places |= places
        self.files.append(file)
        return True

    def score(self) -> LinearScore:
        from pclprint.music.scores import source_score

        self.check_size()
        return source_score(self.files, self.options, self.warn)

    @cached_property
    def _places(self) -> set[tuple[str, str]]:
        return _places_in(self.files[0])


def _places_in(file: TextFile) -> set[tuple[str, str]]:
    claims = (_PART_OF_GROUP.match(line) for line in file.lines() if "art " in line)
    return {(claim[1].lower(), claim[2]) for claim in claims if claim}
