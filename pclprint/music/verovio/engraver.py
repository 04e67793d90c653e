"""One movement, from its imported bars to drawn and audited systems."""

from bisect import bisect_left
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from pclprint.errors import Code, Problem, Warn
from pclprint.music.verovio import audit
from pclprint.music.verovio.contents import Item, Kind
from pclprint.music.verovio.drawing import SystemDrawer
from pclprint.music.verovio.movement.long_bars import divide_long_bars
from pclprint.music.verovio.movement.model import Bar, Movement, drawn_bar
from pclprint.music.verovio.movement.rests import join_rests
from pclprint.music.verovio.page import Frame
from pclprint.music.verovio.source import place
from pclprint.music.verovio.stacking import Band, system_band
from pclprint.music.verovio.systems import Layouts, System
from pclprint.music.verovio.work import Piece
from pclprint.options.values import Interval


class Request(NamedTuple):
    staves: tuple[int, ...]
    """Of one part; empty for the score."""
    interval: Interval


class Engraver:
    def __init__(self, piece: Piece, movement: Movement, request: Request, frame: Frame, warn: Warn) -> None:
        self._source = source = piece.source
        self._warn = warn
        self._names = dict(enumerate(source.staff_names(), 1))
        staves, interval = request
        items = [it for it in source.contents if it.position in piece.positions]
        for what, position, bar, staff in source.omissions:
            if position in piece.positions and (not staves or staff in staves):
                self._report(Code.NOT_DRAWN, f"{what} is not printed", staff, bar, position)
        if staves and movement.bars:
            from pclprint.music.verovio.movement.part import take_part

            movement = join_rests(take_part(movement, staves))
            items = [
                it if it.staff in staves else it._replace(staff=staves[0])
                for it in items
                if it.staff in staves or it.kind is Kind.MARK
            ]
        elif source.rests_to_join:
            movement = join_rests(movement, source.rests_to_join)
        if any(interval) and movement.bars:
            movement, items = self._transposed(movement, items, interval)
        self.movement = divide_long_bars(movement, frame.width / frame.notesize)
        self._items = sorted(items, key=lambda item: item.position)

    def _transposed(self, movement: Movement, items: list[Item], interval: Interval) -> tuple[Movement, list[Item]]:
        from pclprint.music.verovio.movement.transposing import is_pitched, transpose, transposed_key

        def complain(staff: int, bar: Bar, message: str) -> None:
            self._report(Code.OPTION_IGNORED, message, staff, bar.number, bar.position)

        pitched = [staff for staff in movement.staves() if is_pitched(movement, staff)]
        items = [
            it._replace(value=f"{transposed_key(int(it.value), interval)[0]}")
            if it.kind is Kind.KEY and it.value and it.staff in pitched
            else it
            for it in items
        ]
        return transpose(movement, interval, complain), items

    def _report(self, code: Code, message: str, staff: int, bar: str, position: int) -> None:
        source = self._source
        self._warn(
            Problem(code, place(self._names.get(staff, ""), bar) + message, source.name, source.line_at(position))
        )

    def bands(self, systems: Iterable[System], drawer: SystemDrawer, scale: float) -> Iterator[Band]:
        """The audit keeps a system behind, since a sign may be drawn on either side of a line's end."""
        tally, bars, done = audit.Tally(), self.movement.bars, 0
        for system in systems:
            svg = system.tree(self._source.name)
            tally.read(svg)
            block, faults = drawer.draw(svg, system.frame)
            for problem in system.remarks:
                self._warn(problem)
            for fault in faults:
                found = drawn_bar(fault.bar_id)
                self._report(
                    fault.code,
                    fault.message,
                    fault.staff,
                    bars[found[1]].number if found else "",
                    found[0] if found else 0,
                )
            if system.bars and system.bars.start > 1:
                stop = bisect_left(self._items, bars[system.bars.start - 1].position, key=lambda item: item.position)
                self._audit(tally, self._items[done:stop])
                done = max(stop, done)
            yield system_band(system, block, scale)
        self._audit(tally, self._items[done:])

    def _audit(self, tally: audit.Tally, items: list[Item]) -> None:
        for problem in audit.problems(tally.missing(items), self._source):
            self._warn(problem)


class Section(NamedTuple):
    """A movement, or the word "tacet" in its place, with what stands over and under it."""

    before: list[Band]
    after: list[Band]
    engraver: Engraver | None = None
    layouts: Layouts | None = None
