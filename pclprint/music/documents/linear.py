"""Linear i-files."""

from functools import cached_property
from itertools import islice

from pclprint import limits
from pclprint.errors import Warn, ignore
from pclprint.formats.textfile import TextFile
from pclprint.music.documents.works import WorkDocument
from pclprint.music.ifile.reader import read_linear
from pclprint.music.ifile.records import DEFAULT_NOTESIZE, LinearPart
from pclprint.music.ifile.score import LinearScore
from pclprint.music.layout.hints import heading_hints, hint_in, hinted_score
from pclprint.music.layout.rescale import evident_notesize, rescaled
from pclprint.music.scores import Heading, Member, Source
from pclprint.options import JobOptions

HEAD_LINES = 20


class LinearSource(Source):
    @cached_property
    def _parts(self) -> list[LinearPart]:
        return [part for file in self.files for part in read_linear(file, self._tell)]

    @cached_property
    def _hints(self) -> dict[str, str]:
        return heading_hints(self._parts)

    def forget(self) -> None:
        vars(self).pop("_parts", None)

    def heading(self, options: JobOptions) -> Heading:
        names = "title", "subtitle", "composer", "work", "movement", "title", "subtitle"
        return Heading(*[self._hints.get(name, "") for name in names])

    def members(self, options: JobOptions) -> list[Member]:
        return [Member(str(number), part.header.name) for number, part in enumerate(self._parts, 1)]

    def staves(self, options: JobOptions, key: str) -> int:
        return 2 if self._parts[int(key) - 1].header.lower else 1

    def notesize(self, options: JobOptions, key: str) -> int:
        return max([part.header.notesize for part in self._chosen(options, key)])

    def score(self, options: JobOptions, key: str, notesize: int, warn: Warn) -> LinearScore:
        parts, largest = self._chosen(options, key), self.notesize(options, key)
        sizes = [max(part.header.notesize * notesize // largest, limits.NOTESIZES[0]) for part in parts]
        score = hinted_score(list(map(rescaled, parts, sizes)), self._hints)
        if key:
            return score._replace(control="", spacings=())
        return score._replace(spacings=tuple([spacing * notesize // largest for spacing in score.spacings]))

    def top_part(self, options: JobOptions, key: str, notesize: int) -> LinearPart | None:
        return None if key == "1" else self.score(options, "1", notesize, ignore).parts[0]

    def check(self, options: JobOptions, key: str) -> None:
        self.members(options)

    def _chosen(self, options: JobOptions, key: str) -> list[LinearPart]:
        """Each with its notesize stated."""
        chosen = []
        for part in [self._parts[int(key) - 1]] if key else self._parts:
            notesize = part.header.notesize or evident_notesize(part) or options.notesize or DEFAULT_NOTESIZE
            chosen.append(part._replace(header=part.header._replace(notesize=notesize)))
        return chosen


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
