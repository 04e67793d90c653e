"""One movement, from its linear parts to systems.

A long one is read twice, so that it is never all in memory: first for what must be known of the whole, and then some
bars at a time.
"""

import os
from collections import Counter
from collections.abc import Iterable, Iterator
from contextlib import suppress
from functools import partial

from pclprint.errors import Code, InputError, Problem, Warn, ignore
from pclprint.music.ifile import records as r
from pclprint.music.ifile.packed import Packed, Packer
from pclprint.music.ifile.score import LinearScore
from pclprint.music.layout.bars import align
from pclprint.music.layout.brackets import control_string
from pclprint.music.layout.breaking import Room, break_lines
from pclprint.music.layout.common import add_common_marks
from pclprint.music.layout.labels import Labels
from pclprint.music.layout.lines import LineMaker
from pclprint.music.layout.margins import MusicArea
from pclprint.music.layout.model import Bar, Measure, Part, Settings
from pclprint.music.layout.pages import Block, heights_of
from pclprint.music.layout.parts import part_of, read_measures
from pclprint.music.layout.rests import expand_rests, merge_rests
from pclprint.music.layout.spacing import common_shortest, shortest_across
from pclprint.music.layout.systems import Draft, SetSystem, SystemMaker
from pclprint.music.layout.timing import opening_tempo

LONG_MOVEMENT = 32_000
"""Records. A quartet's movement has up to 15,000."""
FEW_BARS = 600
"""A symphony's movement has more records, but is not long unless it has more bars: its lines are broken as a whole."""
WORTH_SHARING = 4000
"""Items, from which setting them takes much longer than starting a helper."""
MEASURES_AT_A_TIME = 1000
UNDECIDED_LINES = 8
"""So many wait for the next bars, which may change their breaks."""


class _Survey:
    """What must be known of all the bars before any is spaced."""

    def __init__(self, bars: Iterable[Bar], parts: int, *, clear: bool) -> None:
        self.tempo = ""
        self.durations: Counter[float] = Counter()
        self.settings: list[set[Settings]] = [set() for _ in range(parts)]
        self.sung = [False] * parts
        for place, bar in enumerate(bars):
            self.tempo = self.tempo if place else opening_tempo(bar)
            self.durations.update(shortest_across(bar))
            for index, measure in enumerate(bar.measures):
                self.settings[index].add(measure.settings)
                self.sung[index] |= measure.sung
            if clear:
                bar.clear()


class Engraving:
    """Making one reads the bars. `blocks` then uses them up."""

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
        self.parts = parts = [part_of(it, place) for place, it in enumerate(score.parts, 1)]
        self._is_long = sum([len(part.records) for part in score.parts]) > LONG_MOVEMENT and (
            sum(type(it) is r.Object and it.kind == "B" for it in score.parts[0].records) > FEW_BARS
        )
        bars: Iterable[Bar] = _bars(score, parts, top, warn)
        bars = bars if self._is_long else list(bars)
        survey = _Survey(bars, len(parts), clear=self._is_long)
        self.tempo = survey.tempo
        control = control_string(parts, survey.sung, score.control, warn)
        labels = Labels(parts, survey.settings, control, area.width, warn, indented=indented)
        bars = _bars(score, parts, top, ignore) if self._is_long else bars
        self.lines = LineMaker(parts, bars, labels, area.width, common_shortest(survey.durations))
        self._packer = Packer()
        self._systems = SystemMaker(parts, control, labels, area)

    def blocks(self, runs: list[range] | None = None) -> list[Block]:
        """A system for each run of bars. Without any, the lines are broken as evenly as can be."""
        systems: list[SetSystem] = []
        for some in filter(None, [runs] if runs else self._even_runs()):
            systems += self._set([self._systems.draft(self.lines.line(run, self.justify_last)) for run in some])
            self.lines.release(some[-1].stop)
        heights = heights_of(systems, self.distances, self.notesize)
        return [Block(system, it, self.notesize, self.source) for system, it in zip(systems, heights, strict=True)]

    def _even_runs(self) -> Iterator[list[range]]:
        lines, start = self.lines, 0
        while not lines.has_all:
            lines.take(max(MEASURES_AT_A_TIME // len(self.parts), 2 * UNDECIDED_LINES) if self._is_long else None)
            room = Room(lines.room.from_start[start:], lines.room.at_end[start:])
            runs = break_lines(lines.bars[start:], room, self.justify_last)
            runs = [
                range(start + it.start, start + it.stop) for it in (runs if lines.has_all else runs[:-UNDECIDED_LINES])
            ]
            start = runs[-1].stop if runs else start
            yield runs

    def _set(self, drafts: list[Draft]) -> list[SetSystem]:
        """On all cores, where that pays."""
        caller = os.getpid()

        def task(draft: Draft, _: Warn) -> list[SetSystem]:
            system = self._systems.system(draft)
            if os.getpid() != caller:
                return [_packed(system, Packer())]
            return [_packed(system, self._packer) if self._is_long else system]

        if len(self.parts) == 1 or sum([len(it.items) for draft in drafts for it in draft.staves]) < WORTH_SHARING:
            return [system for draft in drafts for system in task(draft, ignore)]
        from pclprint.cores import SharedTasks

        with SharedTasks([partial(task, draft) for draft in drafts]) as tasks:
            return [system for index in range(len(drafts)) for system in tasks.results(index, ignore)]


def _bars(score: LinearScore, parts: list[Part], top: r.LinearPart | None, warn: Warn) -> Iterator[Bar]:
    measures = [_measures(linear, part, warn) for linear, part in zip(score.parts, parts, strict=True)]
    if top:
        own = list(measures[0])
        with suppress(InputError):  # a fault in a part that is not printed stops nothing
            add_common_marks(own, list(_measures(top, part_of(top, 1), ignore)), parts[0].notesize)
        measures = [iter(own)]
    return align(parts, measures if len(parts) > 1 else [merge_rests(measures[0])])


def _measures(linear: r.LinearPart, part: Part, warn: Warn) -> Iterator[Measure]:
    return expand_rests(read_measures(linear, part, warn), part)


def _packed(system: SetSystem, packer: Packer) -> SetSystem:
    for staff in system.staves:
        staff.records = Packed(staff.records, packer)
    return system
