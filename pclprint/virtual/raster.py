"""Raster graphics: rows of dots, gathered until the raster ends and then drawn as one bitmap."""

from pclprint.profiles import Profile
from pclprint.virtual.bitmap import Bitmap
from pclprint.virtual.compression import ADAPTIVE, DECODERS, adaptive_rows
from pclprint.virtual.engine import FINE, Engine
from pclprint.virtual.events import FaultCode
from pclprint.virtual.paper import DOT, INCH, first_dot, nearest_dot
from pclprint.virtual.patterns import Patterns
from pclprint.virtual.scanner import Command, Commands

_RESOLUTIONS = {4: (75, 100, 150, 300), 5: (75, 100, 150, 200, 300, 600)}
"""By PCL level."""
_SIDEWAYS_MARGIN = 50 * DOT
_LATER_MODES = (ADAPTIVE, 9)
"""A PCL 5 printer that has delta rows is taken to have these too."""
_ONE_BLACK_PLANE = b"\2\1"
"""How `ESC*g#W` starts on a DeskJet that is to print in black alone."""


class Raster:
    """Rows follow one another down the page. On a landscape page they may instead lie as the paper does: sideways."""

    def __init__(self, engine: Engine, patterns: Patterns, profile: Profile) -> None:
        self._engine = engine
        self._patterns = patterns
        self._profile = profile
        self._modes = {*profile.raster_modes, *(_LATER_MODES * (profile.pcl_level >= 5 and 3 in profile.raster_modes))}
        self.open = False
        self._margin: int | None = None
        self._sideways = False
        self._seed = b""
        self._rows: list[bytes] = []
        self._count = self._room = self._offset = 0
        """How many rows have come, how many fit on the page, and at which byte the first was."""
        self._lost = False

    def commands(self) -> Commands:
        return {
            "*rA": self._start,
            "*rB": lambda command: self.end(),
            "*rC": self._end_and_forget,
            "*bM": self._set_mode,
            "*bW": self._transfer,
            "*bV": self._transfer_plane,
            "*bY": self._skip,
        } | dict.fromkeys(("*tR", "*rF", "*rS", "*rT", "*rU", "*vW", "*gW"), self._set_format)

    def reset(self) -> None:
        self._margin = None

    def _end_and_forget(self, command: Command) -> None:
        self.end()
        settings = self._engine.settings
        self._margin, settings.raster_mode, settings.raster_mode_asked = None, 0, 0

    def _set_format(self, command: Command) -> None:
        settings, value = self._engine.settings, abs(int(command.value))
        match "" if self.open else command.name:
            case "*tR":
                self._set_resolution(value)
            case "*rF" if value in (0, 3):
                settings.raster_follows_page = not value
            case "*rS":
                settings.raster_width = value
            case "*rT":
                settings.raster_height = value
            case "*rU":
                settings.raster_colour = value > 1
            case "*vW" if command.data:
                settings.raster_colour = True
            case "*gW" if command.data:
                across, down, levels = (int.from_bytes(command.data[at : at + 2]) for at in (2, 4, 6))
                settings.raster_colour = not (command.data[:2] == _ONE_BLACK_PLANE and across == down and levels == 2)
                if not settings.raster_colour:
                    self._set_resolution(across)

    def _set_resolution(self, asked: int) -> None:
        """One between two of the printer's gives the higher."""
        known, settings = _RESOLUTIONS[self._profile.pcl_level], self._engine.settings
        settings.raster_resolution = next((it for it in known if it >= asked), known[-1])
        settings.raster_resolution_asked = asked

    def _set_mode(self, command: Command) -> None:
        settings = self._engine.settings
        settings.raster_mode_asked = mode = int(command.value)
        if mode in DECODERS or mode == ADAPTIVE:
            settings.raster_mode = mode

    def _start(self, command: Command) -> None:
        if not self.open:
            if int(command.value) in (2, 3) and self._engine.settings.raster_colour:
                self._engine.report(FaultCode.UNSUPPORTED, f"{command} scales a raster, which is not supported")
            self._margin = None
            self._begin(at_cursor=int(command.value) in (1, 3))

    def _begin(self, *, at_cursor: bool = False) -> None:
        engine, settings = self._engine, self._engine.settings
        if settings.raster_resolution >= FINE:
            engine.need_fine_dots()
        self.open, self._seed, self._rows, self._count, self._lost = True, b"", [], 0, False
        self._offset = engine.journal.offset
        self._sideways = bool(engine.turns % 2) and not settings.raster_follows_page
        if at_cursor:
            self._margin = engine.y if self._sideways else engine.x
        elif self._margin is None:
            engine.clamped.pop("y" if self._sideways else "x", None)
        if self._sideways:
            engine.y = min(_SIDEWAYS_MARGIN if self._margin is None else self._margin, engine.height)
        else:
            engine.x = min(self._margin or 0, engine.width)
        engine.floating = False
        self._room = -(-self._extent()[1] * settings.raster_resolution // INCH)

    def _extent(self) -> tuple[int, int]:
        """How far it is from the raster's corner to the paper's edges: along a row, and across the rows.

        Drivers shift the logical page and count on a raster running past its edge.
        """
        engine = self._engine
        _, _, width, height = engine.off_paper((0, 0, engine.canvas.width, engine.canvas.height), engine.turns)
        x, y = engine.left + engine.x, engine.top + engine.y
        along, below = max(width * engine.dot - x, 0), max(height * engine.dot - y, 0)
        return (below, max(x + engine.dot, 0)) if self._sideways else (along, below)

    def _skip(self, command: Command) -> None:
        if self.open and (rows := abs(int(command.value))):
            self._seed = b""
            self._add(b"", rows)

    def _transfer_plane(self, command: Command) -> None:
        if command.data.strip(b"\0"):
            self._engine.report(FaultCode.UNSUPPORTED, "a raster of several planes (colour) is not supported")

    def _transfer(self, command: Command) -> None:
        if not self.open:
            self._begin()
        engine, data = self._engine, command.data
        settings = engine.settings
        engine.canvas.marked = True
        if settings.raster_mode_asked not in self._modes and data:
            code = (
                FaultCode.BEYOND_PROFILE
                if settings.raster_mode_asked == settings.raster_mode
                else FaultCode.UNSUPPORTED
            )
            engine.report(code, f"the {self._profile.name} profile has no raster mode {settings.raster_mode_asked}")
        if settings.raster_mode == ADAPTIVE:
            sound, self._seed = True, b""
            for row, count, whole in adaptive_rows(data):
                self._add(row, count)
                sound &= whole
        else:
            self._seed, sound = DECODERS[settings.raster_mode](data, self._seed)
            if self._count < self._room:
                self._rows.append(self._seed)
                self._count += 1
            else:
                self._add(self._seed, 1)
        if not sound:
            engine.report(FaultCode.MALFORMED, f"a raster row is malformed for mode {settings.raster_mode}")

    def _add(self, row: bytes, count: int) -> None:
        fitting, height = max(min(count, self._room - self._count), 0), self._engine.settings.raster_height
        self._rows += [row] * fitting
        if fitting < count and (height is None or self._count + fitting < height) and row.strip(b"\0"):
            self._lost = True
        self._count += count

    def end(self) -> None:
        if not self.open:
            return
        self.open = False
        engine, settings = self._engine, self._engine.settings
        if settings.raster_height is not None:
            del self._rows[settings.raster_height :]
        engine.journal.spend(len(self._rows) // 8)
        self._draw()
        self._rows = []
        distance = (settings.raster_height or self._count) * INCH // settings.raster_resolution
        if self._sideways:
            engine.x = max(engine.x - distance, 0)
        else:
            engine.y = min(engine.y + distance, engine.height)

    def _draw(self) -> None:
        engine, settings = self._engine, self._engine.settings
        pitch, dot = INCH // settings.raster_resolution, engine.dot
        along, below = self._extent()
        source = self._source(along // pitch)
        if self._lost:
            engine.report(FaultCode.CLIPPED, "a raster is cut off at the edge of the paper", self._offset)
        inked = any(source.rows)
        if not source.width or not (inked or settings.ink.opaque_source) or not (brush := self._patterns.brush()):
            return
        if inked:
            self._check_format()
        x, y, turns = engine.left + engine.x, engine.top + engine.y, engine.turns
        if self._sideways:
            x, y, turns = y, (engine.canvas.height - 1) * dot - x, turns - 1
        engine.mark(len(source.rows) * max(pitch // dot, 1) * (1 + source.width // 256 * bool(turns or pitch != dot)))
        if pitch < dot:
            source = Bitmap(*nearest_dot(x, y, pitch, turns), source.width, source.rows).halved()
        else:
            source = source.enlarged(pitch // dot) if pitch % dot == 0 else source.enlarged(2 * pitch // dot).sampled()
            rows = source.rows[: first_dot(y + below, dot) - first_dot(y, dot)]
            source = Bitmap(*nearest_dot(x, y, dot, turns), source.width, rows)
        if source.rows and source.width:
            engine.paint(*engine.on_paper((0, 0, 0, 0), turns)[:2], source.turned(turns), brush)

    def _source(self, room: int) -> Bitmap:
        """The rows, cut to the raster's width and to the room on the page."""
        settings = self._engine.settings
        width = room if settings.ink.opaque_source else 8 * max(map(len, self._rows), default=0)
        if settings.raster_width is not None:
            width = min(width, settings.raster_width)
        kept = min(width, room)
        size = (kept + 7) // 8
        spare, numbers, number, before = 8 * size - kept, [], 0, b""
        for row in self._rows:
            if row is not before:
                number, before = int.from_bytes(row[:size].ljust(size, b"\0")), row
                number = number >> spare if spare else number
            numbers.append(number)
        if width > room:
            skipped, size = room // 8, (width + 7) // 8 - room // 8
            ends = {row[skipped : skipped + size] for row in self._rows}
            beyond = (1 << width - room) - 1 << -width % 8
            self._lost |= any(int.from_bytes(end.ljust(size, b"\0")) & beyond for end in ends)
        return Bitmap(0, 0, kept, numbers)

    def _check_format(self) -> None:
        engine, settings = self._engine, self._engine.settings
        if settings.raster_colour:
            engine.report(FaultCode.UNSUPPORTED, "a raster in colour or grey is not supported", self._offset)
        if settings.raster_resolution_asked > settings.raster_resolution:
            message = f"the {self._profile.name} profile has no raster of {settings.raster_resolution_asked} dpi"
            engine.report(FaultCode.BEYOND_PROFILE, message, self._offset)
