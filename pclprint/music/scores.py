"""One movement's source, MuseData or linear i-files, as linear scores at any notesize."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple

from pclprint import limits
from pclprint.errors import InputError, Problem, Warn, ignore
from pclprint.formats.textfile import TextFile
from pclprint.music import turns
from pclprint.music.ifile.records import DEFAULT_NOTESIZE, LinearPart
from pclprint.music.ifile.score import LinearScore
from pclprint.music.layout.hints import heading_hints, hinted_score, with_heading_hints
from pclprint.music.layout.margins import is_small
from pclprint.options import JobOptions
from pclprint.options.values import interval

if TYPE_CHECKING:
    from pclprint.music.musedata import Part, Work

PART_NOTESIZE, SMALL_PAGE_PART_NOTESIZE = 21, 18
"""21 is a staff of 7 mm, as orchestral parts have."""
SOLO_NOTESIZE, SMALL_PAGE_SOLO_NOTESIZE = 18, 16
"""For a grand staff, and for a work that has only one part."""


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


class MuseDataSource(Source):
    def __init__(self, file: TextFile, warn: Warn) -> None:
        super().__init__(file, warn)
        self._holding = False
        self._held: list[Problem] = []
        """The faults of the top part, while it has been read only for the marks that others need."""

    @cached_property
    def _work(self) -> Work:
        from pclprint.music.musedata import read_work

        return read_work(self.files, lambda it: self._held.append(it) if self._holding else self._tell(it))

    def forget(self) -> None:
        vars(self).pop("_work", None)

    def heading(self, options: JobOptions) -> Heading:
        from pclprint.music.typeset import titles

        work = self._work
        part = self._chosen(options)[0]
        printed = titles(work, options.notesize or work.notesize or DEFAULT_NOTESIZE, part)
        number = part.work_number or ",".join(filter(None, map(work.references.get, ("OPS", "ONM"))))
        place = part.movement_number or work.references.get("OMV", "")
        own = (work.filled(text, ignore) for text in (part.work_title, part.movement_title))
        return Heading(*printed, number, place, *own)

    def members(self, options: JobOptions) -> list[Member]:
        group = options.group.strip().lower()
        numbers = ((part.places.get(group, (0, 0))[0] or at, part) for at, part in enumerate(self._chosen(options), 1))
        return [Member(str(number), part.name) for number, part in numbers]

    def spare_members(self, options: JobOptions) -> list[Member]:
        chosen = self._chosen(options)
        return [Member(part.label, part.name) for part in self._work.parts if part not in chosen and part.name.strip()]

    def staves(self, options: JobOptions, key: str) -> int:
        return self._work.choose(options.group, key)[0].staves

    def notesize(self, options: JobOptions, key: str) -> int:
        work, small = self._work, is_small(options.page)
        solo = SMALL_PAGE_SOLO_NOTESIZE if small else SOLO_NOTESIZE
        if key and len(work.parts) > 1:
            return solo if self.staves(options, key) > 1 else SMALL_PAGE_PART_NOTESIZE if small else PART_NOTESIZE
        return work.notesize or (solo if len(self._chosen(options)) == 1 else DEFAULT_NOTESIZE)

    def score(self, options: JobOptions, key: str, notesize: int, warn: Warn) -> LinearScore:
        from pclprint.music.typeset import typeset

        if self._work.choose(options.group, key)[0] is self._chosen(options)[0]:
            for problem in self._held:
                self._tell(problem)
        work = self._work.transposed(interval(options.transpose))
        return typeset(work, notesize, group=options.group, part=key, warn=warn)

    def with_heading(self, score: LinearScore, heading: Heading) -> LinearScore:
        return with_heading_hints(score, heading.work_number, heading.movement_number)

    def top_part(self, options: JobOptions, key: str, notesize: int) -> LinearPart | None:
        from pclprint.music.typeset import typeset

        (part,), top = self._work.choose(options.group, key), self._chosen(options)[0]
        own = _common_marks(part)
        self._holding = True
        try:
            if _common_marks(top) <= own:
                return None
            return typeset(self._work, notesize, group=options.group, part=self.members(options)[0].key).parts[0]
        except InputError:  # a fault in a part that is not printed stops nothing
            return None
        finally:
            self._holding = False

    def check(self, options: JobOptions, key: str) -> None:
        from pclprint.music.typeset.agreement import check_parts

        check_parts(self._work.choose(options.group, key), self._tell)

    def _chosen(self, options: JobOptions) -> Sequence[Part]:
        return self._work.members(options.group)


def _common_marks(part: Part) -> set[tuple[int, str]]:
    """The bar and the words of each that may concern everyone."""
    from pclprint.music.musedata.model import Attributes, Direction

    marks = set()
    for place, bar in enumerate(part.music.bars):
        for event in bar.events:
            if type(event) is Attributes and event.directive:
                marks.add((place, event.directive))
            elif type(event) is Direction and ({*event.kinds} & {*"AR"} or turns.concerns_everyone(event.text)):
                marks.add((place, event.text))
    return marks


class LinearSource(Source):
    @cached_property
    def _parts(self) -> list[LinearPart]:
        from pclprint.music.ifile.reader import read_linear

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
        from pclprint.music.layout.rescale import rescaled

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
        from pclprint.music.layout.rescale import evident_notesize

        chosen = []
        for part in [self._parts[int(key) - 1]] if key else self._parts:
            notesize = part.header.notesize or evident_notesize(part) or options.notesize or DEFAULT_NOTESIZE
            chosen.append(part._replace(header=part.header._replace(notesize=notesize)))
        return chosen
