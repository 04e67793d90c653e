"""What a work needs of each movement's source, MuseData or linear i-files: its heading, its parts and its scores."""

from typing import NamedTuple

from pclprint.errors import Problem, Warn
from pclprint.formats.textfile import TextFile
from pclprint.music.ifile.records import LinearPart
from pclprint.music.ifile.score import LinearScore
from pclprint.music.layout.margins import is_small
from pclprint.options import JobOptions


class Heading(NamedTuple):
    """What a movement says of itself. The texts are in markup."""

    title: str = ""
    subtitle: str = ""
    composer: str = ""
    work_number: str = ""
    movement_number: str = ""
    work_title: str = ""
    movement_title: str = ""
    """These two as the header of a part has them, whatever is printed."""


class Member(NamedTuple):
    """A part of one movement."""

    key: str
    """What its source knows it by: as a rule, its number."""
    name: str
    """In markup."""


class Contents(NamedTuple):
    """What a work must know of all its movements before it sets the first."""

    heading: Heading
    members: list[Member]
    notesize: int
    """The one that suits its score."""


class Source:
    """A movement's files. They are read when first needed, and kept until `forget`."""

    def __init__(self, file: TextFile, warn: Warn) -> None:
        self.files = [file]
        self.warn = warn
        """Told of each fault in the files once, however often they are read."""
        self._told: set[Problem] = set()
        self._contents: dict[tuple[object, ...], Contents] = {}

    @property
    def size(self) -> int:
        return sum([file.path.stat().st_size for file in self.files])

    def contents(self, options: JobOptions) -> Contents:
        """They outlast `forget`."""
        if (key := (options.group, options.notesize, is_small(options.page))) not in self._contents:
            self._contents[key] = Contents(self.heading(options), self.members(options), self.notesize(options, ""))
        return self._contents[key]

    def heading(self, options: JobOptions) -> Heading:
        raise NotImplementedError

    def members(self, options: JobOptions) -> list[Member]:
        """From the top of the score down."""
        raise NotImplementedError

    def spare_members(self, options: JobOptions) -> list[Member]:
        """Parts that are not in the score, but can be asked for by name."""
        return []

    def staves(self, options: JobOptions, key: str) -> int:
        raise NotImplementedError

    def notesize(self, options: JobOptions, key: str) -> int:
        """The one that suits a member, or with no key the score."""
        raise NotImplementedError

    def score(self, options: JobOptions, key: str, notesize: int, warn: Warn) -> LinearScore:
        raise NotImplementedError

    def with_heading(self, score: LinearScore, heading: Heading) -> LinearScore:
        """One of its scores, to be written as linear files."""
        return score

    def top_part(self, options: JobOptions, key: str, notesize: int) -> LinearPart | None:
        """The score's, if it is not this member and may have marks for everyone that the member lacks."""
        raise NotImplementedError

    def check(self, options: JobOptions, key: str) -> None:
        """Raise the faults that reading finds."""
        raise NotImplementedError

    def forget(self) -> None:
        """Free what has been read."""
        raise NotImplementedError

    def _tell(self, problem: Problem) -> None:
        if problem not in self._told:
            self._told.add(problem)
            self.warn(problem)
