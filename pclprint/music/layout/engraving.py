"""A score set as systems for one paper, and then as pages."""

from collections.abc import Iterator

from pclprint import limits
from pclprint.errors import Code, InputError, LimitError, Problem, Warn
from pclprint.music.ifile import records as r
from pclprint.music.ifile.score import LinearScore
from pclprint.music.layout import pages
from pclprint.music.layout.bars import align
from pclprint.music.layout.brackets import control_string
from pclprint.music.layout.heading import Heading
from pclprint.music.layout.labels import Labels
from pclprint.music.layout.lines import LineMaker
from pclprint.music.layout.margins import music_area
from pclprint.music.layout.parts import read_part
from pclprint.music.layout.rests import expand_rests, merge_rests
from pclprint.music.layout.systems import SystemMaker
from pclprint.options.paper import Media

REMEDY = "use a smaller --notesize or larger paper"


class Engraving:
    def __init__(self, score: LinearScore, media: Media) -> None:
        if not score.parts:
            raise InputError("there is no part to lay out")
        self.media = media
        self.problems: list[Problem] = []
        self._source = score.parts[0].source
        self._area = area = music_area(media)
        self._notesize = size = max([part.header.notesize or r.DEFAULT_NOTESIZE for part in score.parts])
        parts = [read_part(it, place, self.problems.append) for place, it in enumerate(score.parts, 1)]
        for part in parts:
            expand_rests(part)
        if len(parts) == 1:
            merge_rests(parts[0])
        bars = align(parts)
        control = control_string(parts, score.control, self.problems.append)
        labels = Labels(parts, bars, control, area.width)
        lines = LineMaker(parts, bars, labels, area.width).lines(score.justify_last)
        maker = SystemMaker(parts, control, labels, area)
        self._systems = [maker.system(line) for line in lines]
        self._needs = pages.heights_of(self._systems, score.spacings if len(score.spacings) == len(parts) else (), size)
        self._heading = Heading(score, area, size)

    def _room(self, system: int) -> int:
        return self._area.height - self._heading.height * (not system)

    @property
    def fullness(self) -> float:
        """The tallest system, as a share of its page."""
        return max([need.height / self._room(index) for index, need in enumerate(self._needs)])

    def pages(self, warn: Warn) -> Iterator[r.Page]:
        for problem in self.problems:
            warn(problem)
        runs = pages.break_pages(self._systems, self._needs, self._area.height, self._heading.height)
        if len(runs) > limits.PAGES:
            raise LimitError(f"more than the limit of {limits.PAGES} pages", self._source)
        self._check_heights(warn)
        for number, run in enumerate(runs, 1):
            needs, room = self._needs[run.start : run.stop], self._room(run.start)
            gaps = iter(pages.gaps_on_page(needs, room, self._notesize, last=number == len(runs)))
            records = self._heading.records(number)
            y = float(self._area.top + self._area.height - room)
            for system in self._systems[run.start : run.stop]:
                tops = []
                for staff in system.staves:
                    y += next(gaps)
                    tops.append(round(y))
                    y += staff.height
                records += pages.system_records(system, tops, self._notesize)
            yield r.Page(records, self._source)

    def _check_heights(self, warn: Warn) -> None:
        crowded = []
        for index, (system, need) in enumerate(zip(self._systems, self._needs, strict=True)):
            gaps = len(need.bare) * pages.NARROWEST_GAP * self._notesize
            if need.above + need.solid + gaps + need.below > self._room(index):
                where = f"the system at bar {system.first_bar or 1} is taller than {self.media.name} paper"
                raise LimitError(f"{where} at notesize {self._notesize}; {REMEDY}", self._source)
            if need.height > self._room(index):
                crowded.append(system.first_bar or 1)
        if crowded:
            message = f"{len(crowded)} of the systems, the first at bar {crowded[0]}, are so tall that staves may touch"
            warn(Problem(Code.CROWDED, f"{message}; {REMEDY}", self._source))
