"""A movement laid out in systems, each an SVG of its own.

A long movement is laid out a stretch at a time, since Verovio holds all that it is given in memory. The next stretch
starts with the last system that no slur or other span leads into, so the joins cannot be seen.
"""

import re
from bisect import bisect_left
from collections.abc import Iterator, Mapping, Sequence
from itertools import accumulate, pairwise
from typing import NamedTuple
from xml.etree.ElementTree import Element, ParseError, fromstring

from pclprint.errors import InputError, Problem
from pclprint.music.verovio.measuring import TextMeasures
from pclprint.music.verovio.movement.model import UNMEASURED, Movement, as_mei, end_id
from pclprint.music.verovio.page import UNITS_PER_SPACE, Frame, verovio_options
from pclprint.music.verovio.process import Verovio, VerovioFailed
from pclprint.music.verovio.remarks import refusal, remarks
from pclprint.music.verovio.source import Source
from pclprint.music.verovio.trees import ID, remove_where

STRETCH = 8000
"""In MEI elements: about ten pages."""

_UNSETTLED = 2
"""The last systems of a stretch, whose breaks might change with the bars that follow."""
_VIEW = re.compile(rb'class="definition-scale"[^>]* viewBox="0 0 [\d.]+ ([\d.]+)"')
_BAR = re.compile(rb'<g id="bar-\d+-(\d+)" class="measure')
_STAFF_LINE = re.compile(rb'class="staff[ "][^>]*>((?:<path d="M-?\d+ -?\d+ L-?\d+ -?\d+"[^>]*/>)+)')
_LINE = re.compile(rb'"M(-?\d+) (-?\d+) L(-?\d+)')
# Verovio writes out a control character that the source gave by number, and XML forbids that.
_FORBIDDEN = re.compile(rb"&#0*(?:[0-8]|1[124-9]|2\d|3[01]);|\xef\xbf[\xbe\xbf]")


class System(NamedTuple):
    """Its measures are Verovio's, in dots."""

    svg: bytes
    frame: Frame
    bars: range
    """Their indexes. Empty for music without bars."""
    above: float
    staves: float
    """From the top line to the bottom line."""
    below: float
    remarks: Sequence[Problem] = ()
    """What Verovio said of its layout. They count only if the system is printed."""

    def tree(self, name: str) -> Element:
        try:
            return fromstring(_FORBIDDEN.sub(b"", self.svg))
        except ParseError as error:
            raise InputError(
                f"Verovio drew a damaged page ({error}); look for odd characters or markup", name
            ) from None

    def widths(self) -> list[float]:
        """Of its bars, in dots."""
        bars = [_LINE.findall(it[1]) if (it := _STAFF_LINE.search(bar)) else [] for bar in _BAR.split(self.svg)[2::2]]
        return [(int(it[-1][2]) - int(it[0][0])) * self.frame.notesize / UNITS_PER_SPACE if it else 0 for it in bars]


def _measured(svg: bytes, frame: Frame) -> System:
    indexes = [int(index) for index in _BAR.findall(svg)]
    height = float(found[1]) if (found := _VIEW.search(svg)) else 0
    lines = [int(line[1]) for staff in _STAFF_LINE.findall(svg) for line in _LINE.findall(staff)] or [0]
    dots = [it * frame.notesize / UNITS_PER_SPACE for it in (min(lines), max(lines) - min(lines), height - max(lines))]
    return System(svg, frame, range(indexes[0], indexes[-1] + 1) if indexes else range(0), dots[0], dots[1], dots[2])


class Layouts:
    """Lays one movement out, as often as it is asked."""

    def __init__(self, movement: Movement, source: Source, verovio: Verovio, measures: TextMeasures) -> None:
        self.movement = movement
        self._source = source
        self._verovio = verovio
        self._measures = measures
        self._sizes = list(accumulate((len(list(bar.measure.iter())) for bar in movement.bars), initial=0))
        self.has_bars = bool(movement.bars) and all(bar.measure.tag != UNMEASURED for bar in movement.bars)
        self.is_short = self._sizes[-1] < 1.5 * STRETCH or not self.has_bars
        self._spanned: set[int] = set()
        """The bars that something leads into."""
        if not self.is_short:
            self._spanned = {
                at for start, _, end in movement.ends() for at in range(start + 1, min(end + 1, len(self._sizes)))
            }
            pairs = enumerate(pairwise(movement.bars), 1)
            self._spanned |= {at for at, (one, other) in pairs if one.ending is not None and one.ending is other.ending}

    def can_start_at(self, index: int) -> bool:
        return index not in self._spanned

    def systems(
        self, frame: Frame, breaks: Sequence[int] = (), *, start: int = 0, justified: bool = True
    ) -> Iterator[System]:
        """`breaks` are the bars that start lines, from 0. Without any, Verovio chooses them."""
        options = verovio_options(frame) | {"breaks": "line" if breaks else "auto", "noJustification": not justified}
        # To keep a last bar from a line of its own, Verovio squeezes the line before, and its words would run together.
        options["breaksNoWidow"] = justified and all(
            bar.measure.find(".//syl") is None for bar in self.movement.bars[-8:]
        )
        if len(breaks) == 1:  # Verovio complains if it is told to keep to breaks and finds none.
            options["breaks"] = "auto"
        count, size = len(self.movement.bars), STRETCH
        while start < count:
            is_last = self.is_short or self._sizes[-1] - self._sizes[start] < 1.5 * size
            stop = count if is_last else bisect_left(self._sizes, self._sizes[start] + size)
            systems = self._stretch(range(start, stop), frame, breaks, options | {"condenseFirstPage": start > 0})
            if stop == count:
                yield from systems
                return
            laid = list(systems)
            ends = [at for at, it in enumerate(laid[: 1 - _UNSETTLED]) if at and it.bars.start not in self._spanned]
            if ends:
                yield from laid[: ends[-1]]
                start, size = laid[ends[-1]].bars.start, STRETCH
            else:
                size *= 2

    def _stretch(
        self, span: range, frame: Frame, breaks: Sequence[int], options: Mapping[str, object]
    ) -> Iterator[System]:
        try:
            count = self._lay_out(span, frame, breaks, options)
            said = self._remarks()
            for index, svg in enumerate(self._verovio.systems(count)):
                yield _measured(svg, frame)._replace(remarks=said + (self._remarks() if index == count - 1 else []))
                said = []
        except VerovioFailed as failure:
            bar = self.movement.bars[self._culprit(span, frame, options)]
            place = f"bar {bar.number}" * bool(bar.number)
            raise refusal(failure, self._source, bars=place, line=self._source.line_at(bar.position)) from None

    def _remarks(self) -> list[Problem]:
        return remarks(self._verovio.log(), self._source, movement=self.movement)

    def _lay_out(self, span: range, frame: Frame, breaks: Sequence[int], options: Mapping[str, object]) -> int:
        score = self.movement.score(span, set(breaks))
        if len(span) < len(self.movement.bars):
            names = {element.get(ID) for element in score.iter()} | {""}
            for measure in score.iter("measure"):
                remove_where(measure, lambda event: end_id(event) not in names)
        resources = self._measures.prepare(score, frame)
        return self._verovio.lay_out(as_mei(score), options, resources)

    def _culprit(self, span: range, frame: Frame, options: Mapping[str, object]) -> int:
        """The first bar with which Verovio fails."""

        def fails(last: int) -> bool:
            try:
                list(self._verovio.systems(self._lay_out(range(span.start, last + 1), frame, (), options)))
            except VerovioFailed:
                return True
            return False

        return span[bisect_left(span[:-1], True, key=fails)]
