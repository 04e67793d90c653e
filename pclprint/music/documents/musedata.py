"""MuseData stage-2 files."""

import re
from functools import cached_property

from pclprint.formats.textfile import TextFile
from pclprint.music.documents.works import WorkDocument
from pclprint.music.scores import MuseDataSource

_PART_OF_GROUP = re.compile(r"([^:]+): *part +(\d+) +of +\d+", re.IGNORECASE)
_NUMBERS = re.compile(r"WK#: *(\S*) +MV#: *(\S*)")


class MuseDataDocument(WorkDocument):
    obeys = frozenset({"notesize", "group", "part", "transpose"})
    source_type = MuseDataSource

    def add_file(self, file: TextFile, *, same_folder: bool) -> bool:
        """A second claim to a place, such as the first of the score, starts a new movement.

        So does another work or movement number, unless the file fills a gap among the parts so far.
        """
        (places, numbers), (taken, known) = _claims(file), self._claimed
        if places & taken or (numbers and known and not numbers & known and not _fills_gap(places, taken)):
            return False
        taken |= places
        known |= numbers
        return super().add_file(file, same_folder=same_folder)

    @cached_property
    def _claimed(self) -> tuple[set[tuple[str, int]], set[tuple[str, ...]]]:
        return _claims(self.files[0])


def _claims(file: TextFile) -> tuple[set[tuple[str, int]], set[tuple[str, ...]]]:
    """The places in groups that a file's parts claim, and their work and movement numbers."""
    lines = [line for line in file.lines() if "art " in line or "WK#" in line]
    places = {(claim[1].lower(), int(claim[2][:9])) for claim in map(_PART_OF_GROUP.match, lines) if claim}
    return places, {found.groups() for found in map(_NUMBERS.search, lines) if found}


def _fills_gap(places: set[tuple[str, int]], taken: set[tuple[str, int]]) -> bool:
    groups = {group for group, _ in taken}
    return any((group, number - 1) in taken or group not in groups for group, number in places) and bool(taken)
