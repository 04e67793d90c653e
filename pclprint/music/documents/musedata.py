"""MuseData stage-2 files."""

import re
from collections.abc import Sequence
from functools import cached_property

from pclprint.errors import InputError, Problem, Warn, ignore
from pclprint.formats.textfile import TextFile
from pclprint.music import turns
from pclprint.music.documents.works import WorkDocument
from pclprint.music.ifile.records import DEFAULT_NOTESIZE, LinearPart
from pclprint.music.ifile.score import LinearScore
from pclprint.music.layout.hints import with_heading_hints
from pclprint.music.layout.margins import is_small
from pclprint.music.musedata import Part, Work, read_work
from pclprint.music.musedata.model import Attributes, Direction
from pclprint.music.scores import Heading, Member, Source
from pclprint.music.typeset import titles, typeset
from pclprint.music.typeset.agreement import check_parts
from pclprint.options import JobOptions
from pclprint.options.values import interval

PART_NOTESIZE, SMALL_PAGE_PART_NOTESIZE = 21, 18
"""21 is a staff of 7 mm, as orchestral parts have."""
SOLO_NOTESIZE, SMALL_PAGE_SOLO_NOTESIZE = 18, 16
"""For a grand staff, and for a work that has only one part."""

_PART_OF_GROUP = re.compile(r"([^:]+): *part +(\d+) +of +\d+", re.IGNORECASE)
_NUMBERS = re.compile(r"WK#: *(\S*) +MV#: *(\S*)")


class MuseDataSource(Source):
    def __init__(self, file: TextFile, warn: Warn) -> None:
        super().__init__(file, warn)
        self._holding = False
        self._held: list[Problem] = []
        """The faults of the top part, while it has been read only for the marks that others need."""

    @cached_property
    def _work(self) -> Work:
        return read_work(self.files, lambda it: self._held.append(it) if self._holding else self._tell(it))

    def forget(self) -> None:
        vars(self).pop("_work", None)

    def heading(self, options: JobOptions) -> Heading:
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
        if self._work.choose(options.group, key)[0] is self._chosen(options)[0]:
            for problem in self._held:
                self._tell(problem)
        work = self._work.transposed(interval(options.transpose))
        return typeset(work, notesize, group=options.group, part=key, warn=warn)

    def with_heading(self, score: LinearScore, heading: Heading) -> LinearScore:
        return with_heading_hints(score, heading.work_number, heading.movement_number)

    def top_part(self, options: JobOptions, key: str, notesize: int) -> LinearPart | None:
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
        check_parts(self._work.choose(options.group, key), self._tell)

    def _chosen(self, options: JobOptions) -> Sequence[Part]:
        return self._work.members(options.group)


def _common_marks(part: Part) -> set[tuple[int, str]]:
    """The bar and the words of each that may concern everyone."""
    marks = set()
    for place, bar in enumerate(part.music.bars):
        for event in bar.events:
            if type(event) is Attributes and event.directive:
                marks.add((place, event.directive))
            elif type(event) is Direction and ({*event.kinds} & {*"AR"} or turns.concerns_everyone(event.text)):
                marks.add((place, event.text))
    return marks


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
