"""Raster graphics: rows of dots, in compression modes 0 to 3."""

from pclprint.profiles import Profile
from pclprint.virtual.bitmap import Bitmap
from pclprint.virtual.compression import DECODERS
from pclprint.virtual.engine import Engine
from pclprint.virtual.events import FaultCode
from pclprint.virtual.paper import DOT, INCH, first_dot
from pclprint.virtual.scanner import Command, Commands

KEEP_RASTER_OPEN = frozenset({"*bW", "*bM", "*bY", "*rA", "*rF", "*rS", "*rT", "*tR"})
"""Any other command, and any text, ends a raster."""

_RESOLUTIONS = {4: (75, 100, 150, 300), 5: (75, 100, 150, 200, 300, 600)}
"""By PCL level."""

_SIDEWAYS_MARGIN = 50 * DOT


class Raster:
    """Rows follow one another down the page. On a landscape page they may instead lie as the paper does: sideways."""

    def __init__(self, engine: Engine, profile: Profile) -> None:
        self._engine = engine
        self._profile = profile
        self.open = False
        self._margin: int | None = None
        self._sideways = False
        self._seed = b""
        self._rows = 0

    def commands(self) -> Commands:
        return {
            "*rA": self._start,
            "*rB": lambda command: self.end(),
            "*rC": self._end_and_forget,
            "*bM": self._set_mode,
            "*bW": self._transfer,
            "*bY": self._skip,
        } | dict.fromkeys(("*tR", "*rF", "*rS", "*rT"), self._set_format)

    def reset(self) -> None:
        self._margin = None

    def end(self) -> None:
        engine = self._engine
        if self.open and engine.settings.raster_height is not None:
            self._move_down(max(engine.settings.raster_height - self._rows, 0))
        self.open = False

    def _end_and_forget(self, command: Command) -> None:
        self.end()
        self._margin, self._engine.settings.raster_mode = None, 0

    def _set_format(self, command: Command) -> None:
        engine, settings = self._engine, self._engine.settings
        if self.open:
            engine.report(FaultCode.BAD_VALUE, f"{command} is ignored inside a raster")
        elif command.name == "*tR":
            resolutions = {resolution: resolution for resolution in _RESOLUTIONS[self._profile.pcl_level]}
            settings.raster_resolution = engine.choose(command, resolutions) or settings.raster_resolution
        elif command.name == "*rF":
            if (follows := engine.choose(command, {0: True, 3: False})) is not None:
                settings.raster_follows_page = follows
        elif command.name == "*rS":
            settings.raster_width = abs(int(command.value))
        else:
            settings.raster_height = abs(int(command.value))

    def _set_mode(self, command: Command) -> None:
        mode = int(command.value)
        if mode not in self._profile.raster_modes:
            self._engine.report(FaultCode.BEYOND_PROFILE, f"the {self._profile.name} profile has no raster mode {mode}")
        if mode in DECODERS:
            self._engine.settings.raster_mode = mode

    def _start(self, command: Command) -> None:
        if self.open:
            self._engine.report(FaultCode.BAD_VALUE, f"{command} is ignored inside a raster")
        elif (at_cursor := self._engine.choose(command, {0: False, 1: True})) is not None:
            self._margin = None
            self._begin(at_cursor=at_cursor)

    def _begin(self, *, at_cursor: bool = False) -> None:
        engine = self._engine
        if self.open:
            return
        if engine.settings.raster_resolution > 300:
            engine.need_fine_dots()
        self.open, self._seed, self._rows = True, b"", 0
        self._sideways = bool(engine.setup.orientation % 2) and not engine.settings.raster_follows_page
        if at_cursor:
            self._margin = engine.y if self._sideways else engine.x
        if self._sideways:
            engine.move_y(min(_SIDEWAYS_MARGIN if self._margin is None else self._margin, engine.height))
        else:
            engine.move_x(min(self._margin or 0, engine.width))

    def _skip(self, command: Command) -> None:
        if not self.open:
            self._engine.report(FaultCode.BAD_VALUE, f"{command} is ignored outside a raster")
        elif rows := abs(int(command.value)):
            self._seed = b""
            self._move_down(rows)

    def _move_down(self, rows: int) -> None:
        engine = self._engine
        self._rows += rows
        distance = rows * INCH // engine.settings.raster_resolution
        if self._sideways:
            engine.x = max(engine.x - distance, 0)
        else:
            engine.y = min(engine.y + distance, engine.height)

    def _transfer(self, command: Command) -> None:
        self._begin()
        engine = self._engine
        self._seed, whole = DECODERS[engine.settings.raster_mode](command.data, self._seed)
        if not whole:
            engine.report(FaultCode.MALFORMED, f"a raster row is malformed for mode {engine.settings.raster_mode}")
        self._draw(self._seed)
        self._move_down(1)

    def _draw(self, data: bytes) -> None:
        engine, settings = self._engine, self._engine.settings
        engine.mark(0)
        row, width = int.from_bytes(data), 8 * len(data)
        if not row or (settings.raster_height is not None and self._rows >= settings.raster_height):
            return
        pitch, dot = INCH // settings.raster_resolution, engine.dot
        canvas = engine.mark(1 if pitch == dot else 1 + len(data) * pitch // dot)
        if settings.raster_width is not None and width > settings.raster_width:
            row, width = row >> (width - settings.raster_width), settings.raster_width
        if row and pitch != dot:
            row, width = _resampled(row, width, pitch, dot)
        x, y, turns = engine.left + engine.x, engine.top + engine.y, engine.turns
        along, below = engine.width - engine.x, engine.height - engine.y
        if self._sideways:
            x, y, along, below, turns = y, (canvas.height - 1) * dot - x, below, engine.x + dot, turns - 1
        beyond = max(width - along // dot, 0)
        if row & ((1 << beyond) - 1) or (row and below < pitch):
            engine.report(FaultCode.CLIPPED, "a raster is cut off at the edge of the logical page")
        top, bottom = first_dot(y, dot), first_dot(y + min(pitch, below), dot)
        rows = [row >> beyond] * max(bottom - top, pitch < dot)
        x, y, _, _ = engine.on_paper((first_dot(x, dot), top, 0, 0), turns)
        canvas.add(x, y, Bitmap(0, 0, width - beyond, rows).turned(turns))


def _resampled(row: int, width: int, pitch: int, dot: int) -> tuple[int, int]:
    """Each dot takes what lies under its centre."""
    halves = 2 * pitch // dot
    dots = f"{row | row >> 1 if pitch < dot else row:0{width}b}".replace("0", "0" * halves).replace("1", "1" * halves)[
        1::2
    ]
    return int(dots or "0", 2), len(dots)
