"""Raster graphics: rows of dots, in compression modes 0 to 3."""

from pclprint.media import DOTS_PER_INCH
from pclprint.profiles import Profile
from pclprint.virtual.engine import Engine
from pclprint.virtual.paper import DOT
from pclprint.virtual.scanner import Command, Commands

KEEP_RASTER_OPEN = frozenset({"*bW", "*bM", "*bY", "*rA", "*rF", "*rS", "*rT", "*tR"})
"""Any other command, and any text, ends a raster."""

_RESOLUTIONS = {resolution: resolution for resolution in (75, 100, 150, 300)}
_LONGEST_ROW = 2048
"""Bytes; three times the longest paper. What a row has beyond this is not unpacked."""


class Raster:
    def __init__(self, engine: Engine, profile: Profile) -> None:
        self._engine = engine
        self._profile = profile
        self.open = False
        self._left = 0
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
        self._left = 0

    def end(self) -> None:
        engine = self._engine
        if self.open and engine.settings.raster_height is not None:
            self._move_down(max(engine.settings.raster_height - self._rows, 0))
        self.open = False

    def _end_and_forget(self, command: Command) -> None:
        self.end()
        self._left = self._engine.settings.raster_mode = 0

    def _set_format(self, command: Command) -> None:
        engine, settings = self._engine, self._engine.settings
        if self.open:
            engine.report(f"{command} is ignored inside a raster")
        elif command.name == "*tR":
            settings.raster_resolution = engine.choose(command, _RESOLUTIONS) or settings.raster_resolution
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
            self._engine.report(f"the {self._profile.name} profile has no raster mode {mode}")
        if mode in _DECODERS:
            self._engine.settings.raster_mode = mode

    def _start(self, command: Command) -> None:
        if self.open:
            self._engine.report(f"{command} is ignored inside a raster")
        elif (at_cursor := self._engine.choose(command, {0: False, 1: True})) is not None:
            self._left = self._engine.x if at_cursor else 0
            self._begin()

    def _begin(self) -> None:
        engine = self._engine
        if not self.open:
            self.open, self._seed, self._rows = True, b"", 0
            engine.move_x(min(self._left, engine.width))
            if engine.setup.orientation % 2 and not engine.settings.raster_follows_page:
                engine.report("a raster that runs across a landscape page is not supported; send ESC*r0F")

    def _skip(self, command: Command) -> None:
        self._begin()
        self._seed = b""
        self._move_down(abs(int(command.value)))

    def _move_down(self, rows: int) -> None:
        engine = self._engine
        self._rows += rows
        engine.y = min(engine.y + rows * DOT * DOTS_PER_INCH // engine.settings.raster_resolution, engine.height)

    def _transfer(self, command: Command) -> None:
        self._begin()
        engine = self._engine
        self._seed, whole = _DECODERS[engine.settings.raster_mode](command.data, self._seed)
        if not whole:
            engine.report(f"a raster row is malformed for mode {engine.settings.raster_mode}")
        self._draw(self._seed)
        self._move_down(1)

    def _draw(self, data: bytes) -> None:
        engine, settings = self._engine, self._engine.settings
        scale = DOTS_PER_INCH // settings.raster_resolution
        canvas = engine.mark(scale + len(data) * (scale - 1))
        row, width = int.from_bytes(data), 8 * len(data)
        if not row or (settings.raster_height is not None and self._rows >= settings.raster_height):
            return
        if settings.raster_width is not None and width > settings.raster_width:
            row, width = row >> (width - settings.raster_width), settings.raster_width
        if scale > 1:
            row, width = int(f"{row:b}".replace("0", "0" * scale).replace("1", "1" * scale), 2), width * scale
        beyond = max(width - (engine.width - engine.x) // DOT, 0)
        height = min(scale, (engine.height - engine.y + DOT - 1) // DOT)
        if row & ((1 << beyond) - 1) or (row and height < scale):
            engine.report("a raster is cut off at the edge of the logical page")
        x, y = (engine.left + engine.x + DOT // 2) // DOT, (engine.top + engine.y + DOT // 2) // DOT
        canvas.stamp(x, y, width - beyond, [row >> beyond] * height)


# Each decoder takes a row's data and the row before, and gives the row and whether its data was well formed.


def _unencoded(data: bytes, seed: bytes) -> tuple[bytes, bool]:
    return data[:_LONGEST_ROW], not any(data[_LONGEST_ROW:])


def _run_length(data: bytes, seed: bytes) -> tuple[bytes, bool]:
    row = bytearray()
    for index in range(1, len(data), 2):
        if len(row) > _LONGEST_ROW:
            return bytes(row), False
        row += data[index : index + 1] * (data[index - 1] + 1)
    return bytes(row), len(data) % 2 == 0


def _packed_bits(data: bytes, seed: bytes) -> tuple[bytes, bool]:
    row, index = bytearray(), 0
    while index < len(data) and len(row) <= _LONGEST_ROW:
        control = data[index]
        index += 1
        if control < 128:
            row += data[index : index + control + 1]
            index += control + 1
        elif control > 128:
            row += data[index : index + 1] * (257 - control)
            index += 1
    return bytes(row), index == len(data)


def _delta_row(data: bytes, seed: bytes) -> tuple[bytes, bool]:
    row, index, position = bytearray(seed), 0, 0
    while index < len(data):
        count, skip = (data[index] >> 5) + 1, data[index] & 31
        index += 1
        position += skip
        more = skip == 31
        while more and index < len(data):
            position += data[index]
            more = data[index] == 255
            index += 1
        if position > _LONGEST_ROW:
            return bytes(row), False
        changed = data[index : index + count]
        if position > len(row):
            row += bytes(position - len(row))
        row[position : position + len(changed)] = changed
        index += count
        position += count
    return bytes(row), index == len(data)


_DECODERS = {0: _unencoded, 1: _run_length, 2: _packed_bits, 3: _delta_row}
