"""Beams for a piece that has none."""

import re
from collections import defaultdict
from fractions import Fraction
from itertools import groupby, pairwise
from typing import NamedTuple

from pclprint.music.verovio.humdrum.kern import Moment, duration, step, timed
from pclprint.music.verovio.humdrum.model import Piece, Record, Spine, Track

_METER = re.compile(r"\*M([1-9]\d{0,2})/([1-9]\d{0,2})\b")
_QUARTER, _EIGHTH = Fraction(1, 4), Fraction(1, 8)
_UNBEAMED = Fraction(1, 7)
"""The shortest value that is written as a quarter note, in a septuplet."""


class _Meter(NamedTuple):
    beats: int = 1
    unit: int = 4

    def beat(self, time: Fraction) -> int:
        """Which beamed group a time after the bar line is in."""
        if self.unit < 8:
            compound = self.beats in (6, 9, 12) and self.unit == 4
            return time // (3 * _QUARTER if compound else _QUARTER)
        units = time * self.unit
        if self.beats % 3 == 0:
            return units // 3
        if self.beats % 2 and self.beats > 3:  # In twos, and a three at the end.
            return min(units // 2, self.beats // 2 - 1)
        return time // _QUARTER


class _Note(NamedTuple):
    record: Record
    column: int
    group: tuple[int, int] | None
    """The bar and beat, or None if this cannot be under a beam."""
    half_bar: tuple[int, int] | None
    """The same for a plain eighth in a meter where four of them share a beam."""


def _bars(piece: Piece) -> list[list[tuple[Record, Moment]]]:
    bars: list[list[tuple[Record, Moment]]] = [[]]
    for record, moment in zip(piece.records, timed(piece.records), strict=True):
        if record.is_barline:
            bars.append([])
        bars[-1].append((record, moment))
    return bars


def add_beams(piece: Piece) -> None:
    """Beam by the beat; without a meter, by the quarter note. A piece with any beam of its own is left alone."""
    if any("L" in token for record in piece.records if record.is_data for _, _, token in record.kern()):
        return
    for notes in _voices(piece).values():
        groups = [list(run) for group, run in groupby(notes, key=lambda note: note.group) if group]
        for first, second in pairwise(groups):
            four = first + second
            if len(first) == len(second) == 2 and four[0].half_bar and len({note.half_bar for note in four}) == 1:
                second[:0] = first
                first.clear()
        for group in groups:
            tokens = "".join(note.record.tokens[note.column] for note in group)
            if len(group) > 1 and not ("/" in tokens and "\\" in tokens):
                for note, mark in (group[0], "L"), (group[-1], "J"):
                    first_note, space, others = note.record.tokens[note.column].partition(" ")
                    note.record.tokens[note.column] = first_note + mark + space + others


def _voices(piece: Piece) -> dict[Spine, list[_Note]]:
    voices: defaultdict[Spine, list[_Note]] = defaultdict(list)
    meters: defaultdict[Track, _Meter] = defaultdict(_Meter)
    bars = _bars(piece)
    was_short = True
    for number, bar in enumerate(filter(None, bars)):
        start, end = bar[0][1].start, bar[-1][1].start + bar[-1][1].length
        is_short = was_short and start == end
        for record, moment in bar:
            for column, spine, token in record.kern():
                if found := _METER.match(token):
                    meters[spine.track] = _Meter(int(found[1]), int(found[2]))
                if not record.is_data or not (length := duration(token)):
                    continue
                meter = meters[spine.track]
                # An upbeat, or the rest of a bar that a repeat sign divides, is counted back from its end.
                lacking = max(Fraction(meter.beats, meter.unit) - (end - start), Fraction(0))
                is_short = lacking > 0
                time = moment.start - start + (lacking if was_short and len(bars) > 1 else 0)
                beamed = duration(token, dotted=False) < _UNBEAMED and step(token) is not None and "yy" not in token
                in_fours = length == _EIGHTH and meter in ((4, 4), (2, 2), (3, 2), (4, 2))
                group = (number, meter.beat(time)) if beamed else None
                voices[spine].append(_Note(record, column, group, (number, int(2 * time)) if in_fours else None))
        was_short = is_short
    return voices
