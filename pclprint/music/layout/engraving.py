"""One movement, from its linear parts to systems."""

from collections.abc import Iterable
from contextlib import suppress

from pclprint.errors import Code, InputError, Problem, ignore
from pclprint.music.ifile import records as r
from pclprint.music.ifile.score import LinearScore
from pclprint.music.layout.bars import align
from pclprint.music.layout.brackets import control_string
from pclprint.music.layout.breaking import break_lines
from pclprint.music.layout.common import add_common_marks
from pclprint.music.layout.labels import Labels
from pclprint.music.layout.lines import LineMaker
from pclprint.music.layout.margins import MusicArea
from pclprint.music.layout.pages import Block, heights_of
from pclprint.music.layout.parts import read_part
from pclprint.music.layout.rests import expand_rests, merge_rests
from pclprint.music.layout.systems import SystemMaker
from pclprint.music.layout.timing import opening_tempo


class Engraving:
    """Making one reads and spaces the bars. `blocks` then uses them up."""

    def __init__(
        self, score: LinearScore, area: MusicArea, *, indented: bool = False, top: r.LinearPart | None = None
    ) -> None:
        """For a part that stands alone: `indented` sets in its first system, and `top` is its score's top part."""
        if not score.parts:
            raise InputError("there is no part to lay out")
        self.problems: list[Problem] = []
        warn = self.problems.append
        self.source = score.parts[0].source
        self.notesize = max([part.header.notesize or r.DEFAULT_NOTESIZE for part in score.parts])
        self.justify_last = score.justify_last
        self.distances = score.spacings if len(score.spacings) == len(score.parts) else ()
        if score.spacings and not self.distances:
            message = f"{len(score.spacings)} staff distances are given for {len(score.parts)} parts; they are not used"
            warn(Problem(Code.SUGGESTION_IGNORED, message, self.source))
        parts = [read_part(it, place, warn) for place, it in enumerate(score.parts, 1)]
        for part in parts:
            expand_rests(part)
        if top:
            with suppress(InputError):  # a fault in a part that is not printed stops nothing
                expand_rests(first := read_part(top, 1, ignore))
                add_common_marks(parts[0], first)
        if len(parts) == 1:
            merge_rests(parts[0])
        bars = align(parts)
        self.tempo = opening_tempo(bars[0])
        self.first_part = parts[0]
        control = control_string(parts, score.control, warn)
        labels = Labels(parts, bars, control, area.width, warn, indented=indented)
        self.lines = LineMaker(parts, bars, labels, area.width)
        self._systems = SystemMaker(parts, control, labels, area)
        for part in parts:
            part.measures = []

    def blocks(self, runs: Iterable[range] | None = None) -> list[Block]:
        """A system for each run of bars. Without any, the lines are broken as evenly as can be."""
        if runs is None:
            runs = break_lines(self.lines.bars, self.lines.room, self.justify_last)
        systems = [self._systems.system(line) for line in self.lines.lines(runs, self.justify_last)]
        heights = heights_of(systems, self.distances, self.notesize)
        return [Block(system, it, self.notesize, self.source) for system, it in zip(systems, heights, strict=True)]
