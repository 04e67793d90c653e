"""What marks are filled with: black, white, shading, cross-hatch or a downloaded pattern, and their transparency."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cache
from struct import Struct
from typing import Any

from pclprint.errors import LimitError
from pclprint.virtual.bitmap import Bitmap, unpack
from pclprint.virtual.canvas import Brush
from pclprint.virtual.engine import Engine
from pclprint.virtual.events import FaultCode
from pclprint.virtual.paper import nearest_dot
from pclprint.virtual.scanner import Command, Commands

MOST_PATTERNS = 1024
MOST_PATTERN_BYTES = 4 * 1024 * 1024
"""Of all patterns together."""
LONGEST_PATTERN_SIDE = 4096

BLACK, WHITE, SHADING, HATCH, USER, CURRENT = range(6)

# Format, continuation, bits to a dot, height and width; then, in format 20, the resolution across and down.
_HEADER = Struct(">BBBxHH")
_RESOLUTION = Struct(">HH")
_TILE = 16

_Spot = tuple[tuple[int, int, int, int], ...]
_SHADES: dict[int, tuple[bool, int, _Spot]] = {
    2: (True, 8, ((0, 0, 1, 1),)),
    10: (True, 4, ((0, 0, 1, 1),)),
    20: (True, 4, ((0, 0, 2, 2),)),
    35: (True, 4, ((-1, 0, 3, 2), (0, -1, 1, 4))),
    55: (True, 4, ((-1, 0, 3, 3), (-2, 1, 5, 1), (0, -1, 1, 5), (4, 1, 1, 1))),
    80: (False, 4, ((3, 0, 3, 3), (2, 3, 1, 1), (6, 3, 1, 1))),
    99: (False, 4, ((3, 1, 3, 1), (4, 0, 1, 3))),
}
"""Shading is rows of spots eight dots apart, every other row moved along by four. By the highest percentage that gives
it: whether the spots are black on white, the distance between rows, and a spot's boxes (left, top, width, height)."""

_HATCHES: dict[int, Callable[[int, int], bool]] = {
    1: lambda x, y: y in (7, 8),
    2: lambda x, y: x in (7, 8),
    3: lambda x, y: (x + y + 2) % _TILE < 3,
    4: lambda x, y: (x - y + 1) % _TILE < 3,
    5: lambda x, y: _HATCHES[1](x, y) or _HATCHES[2](x, y),
    6: lambda x, y: _HATCHES[3](x, y) or _HATCHES[4](x, y),
}


@dataclass
class _Pattern:
    tile: Bitmap
    resolution: int = 300
    permanent: bool = False
    size: int = 0
    _drawn: dict[tuple[int, int], Bitmap] = field(default_factory=dict)

    def on_paper(self, resolution: int, turns: int) -> Bitmap:
        if (resolution, turns) not in self._drawn:
            tile = self.tile
            if resolution > self.resolution:
                tile = tile.enlarged(2)
            elif resolution < self.resolution:
                tile = Bitmap(0, 0, 2 * tile.width, [row << tile.width | row for row in tile.rows] * 2).halved()
            self._drawn[resolution, turns] = tile.turned(turns)
        return self._drawn[resolution, turns]


class Patterns:
    def __init__(self, engine: Engine) -> None:
        self._engine = engine
        self._patterns: dict[int, _Pattern] = {}
        self._bytes = 0

    def commands(self) -> Commands:
        return {
            "*cG": self._set_id,
            "*cW": self._download,
            "*cQ": self._control,
            "*pR": self._set_reference,
            "*vT": self._select,
            "*vN": lambda command: self._change(command, range(2), opaque_source=int(command.value) == 1),
            "*vO": lambda command: self._change(command, range(2), opaque_pattern=int(command.value) == 1),
            "*lO": lambda command: self._change(command, range(256), operation=int(command.value)),
        }

    def reset(self) -> None:
        self._delete_all(permanent_too=False)

    def brush(self, kind: int = CURRENT) -> Brush | None:
        """For a pattern that the printer does not have, it is black if that is the current one, and else None."""
        engine, settings = self._engine, self._engine.settings
        ink = settings.ink
        current = kind == CURRENT
        kind, number = (ink.kind, ink.pattern_id) if current else (kind, settings.pattern_id)
        brush = Brush(None, ink.opaque_source, ink.opaque_pattern, ink.operation)
        if kind == BLACK or (kind == SHADING and number >= 100):
            return brush
        if kind == WHITE or (kind == SHADING and not number):
            return brush._replace(tile=Bitmap(0, 0, 1, [0]), opaque_pattern=True)
        if kind == USER:
            pattern = self._patterns.get(number)
        else:
            pattern = _shading(number) if kind == SHADING else _hatch(number) if number in _HATCHES else None
        if pattern is None:
            name = "pattern" if kind == USER else "cross-hatch"
            engine.report(FaultCode.MISSING_PATTERN, f"{name} {number} is used, but the printer does not have it")
            return brush if current else None
        turns = engine.turns if settings.pattern_turns else engine.setup.orientation
        tile = pattern.on_paper(engine.resolution, turns)
        x, y = settings.pattern_reference or engine.corner_on_paper()
        x, y = nearest_dot(x, y, engine.dot, -engine.setup.orientation)
        return brush._replace(tile=Bitmap(x + tile.left, y + tile.top, tile.width, tile.rows))

    def is_white(self, kind: int) -> bool:
        return (self._engine.settings.ink.kind if kind == CURRENT else kind) == WHITE

    def _change(self, command: Command, values: range, **change: Any) -> None:
        if int(command.value) in values:
            self._engine.settings.ink = self._engine.settings.ink.changed(**change)

    def _set_id(self, command: Command) -> None:
        if command.value >= 0:
            self._engine.settings.pattern_id = int(command.value)

    def _select(self, command: Command) -> None:
        self._change(command, range(CURRENT), kind=int(command.value), pattern_id=self._engine.settings.pattern_id)

    def _set_reference(self, command: Command) -> None:
        if int(command.value) in (0, 1):
            self._engine.settings.pattern_turns = not int(command.value)
            self._engine.settings.pattern_reference = self._engine.cursor_on_paper()

    def _download(self, command: Command) -> None:
        engine, data, number = self._engine, command.data, self._engine.settings.pattern_id
        form, _, bits, height, width = _HEADER.unpack_from(data.ljust(_HEADER.size))
        start = _HEADER.size + _RESOLUTION.size * (form == 20)
        resolution = _RESOLUTION.unpack_from(data.ljust(start), _HEADER.size) if form == 20 else (300, 300)
        size = (width + 7) // 8 * height
        if form not in (0, 1, 20) or bits != 1 or resolution not in ((300, 300), (600, 600)) or len(data) < start:
            engine.report(FaultCode.MALFORMED, f"pattern {number} is discarded: it is not 1-bit, at 300 or 600 dpi")
            return
        if max(width, height) > LONGEST_PATTERN_SIDE:
            raise LimitError(f"a pattern of the PCL job is over {LONGEST_PATTERN_SIDE} dots on a side")
        if not 0 < size <= len(data) - start:
            engine.report(FaultCode.MALFORMED, f"pattern {number} is discarded: it lacks its {width} x {height} dots")
            return
        self._delete(number)
        if len(self._patterns) >= MOST_PATTERNS or self._bytes + size > MOST_PATTERN_BYTES:
            raise LimitError(
                f"the PCL job holds over {MOST_PATTERNS} patterns, or {MOST_PATTERN_BYTES >> 20} MB of them"
            )
        tile = Bitmap(0, 0, width, unpack(data[start : start + size], width))
        self._patterns[number] = _Pattern(tile, resolution[0], size=size)
        self._bytes += size
        if resolution[0] > 300:
            engine.need_fine_dots()

    def _control(self, command: Command) -> None:
        number = self._engine.settings.pattern_id
        match int(command.value):
            case 0 | 1 as which:
                self._delete_all(permanent_too=which == 0)
            case 2:
                self._delete(number)
            case 4 | 5 as which if number in self._patterns:
                self._patterns[number].permanent = which == 5

    def _delete_all(self, *, permanent_too: bool) -> None:
        self._engine.journal.spend(len(self._patterns))
        for number in [number for number, it in self._patterns.items() if permanent_too or not it.permanent]:
            self._delete(number)

    def _delete(self, number: int) -> None:
        if pattern := self._patterns.pop(number, None):
            self._bytes -= pattern.size
            settings = self._engine.settings
            if (settings.ink.kind, settings.ink.pattern_id) == (USER, number):
                settings.ink = settings.ink.changed(kind=BLACK)


def _tile(inked: Callable[[int, int], bool]) -> _Pattern:
    rows = [sum(inked(x, y) << _TILE - 1 - x for x in range(_TILE)) for y in range(_TILE)]
    return _Pattern(Bitmap(0, 0, _TILE, rows))


@cache
def _hatch(number: int) -> _Pattern:
    return _tile(_HATCHES[number])


@cache
def _shading(percent: int) -> _Pattern:
    black, rise, spot = _SHADES[min(most for most in _SHADES if most >= percent)]
    dots = {
        ((x + 4 * row) % 8, (y + rise * row) % _TILE)
        for row in range(_TILE // rise)
        for left, top, width, height in spot
        for x in range(left, left + width)
        for y in range(top, top + height)
    }
    return _tile(lambda x, y: ((x % 8, y) in dots) == black)
