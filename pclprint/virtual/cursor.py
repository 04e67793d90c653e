"""Commands that move the cursor, and that set margins, spacing and units.

A value out of range is ignored, as the standard says.
"""

from math import floor

from pclprint.virtual.engine import Engine
from pclprint.virtual.paper import DECIPOINT, DOT, INCH
from pclprint.virtual.scanner import Command, Commands

_SWITCH = {0: False, 1: True}
_STACK_DEPTH = 20
_UNIT_COUNTS = [count for count in range(96, INCH + 1) if INCH % count == 0]
_DIRECTIONS = {0: 0, 90: 1, 180: 2, 270: 3}
_LINE_SPACINGS = {count: INCH // count for count in (1, 2, 3, 4, 6, 8, 12, 16, 24, 48)} | {0: INCH // 12}


class Cursor:
    def __init__(self, engine: Engine) -> None:
        self._engine = engine
        self._stack: list[tuple[int, int]] = []

    def commands(self) -> Commands:
        engine = self._engine
        return {
            "*pX": lambda command: self._across(command, floor(command.value) * engine.settings.unit),
            "*pY": lambda command: self._down(command, floor(command.value) * engine.settings.unit),
            "&aH": lambda command: self._across(command, round(command.value * DECIPOINT)),
            "&aV": lambda command: self._down(command, round(command.value * DECIPOINT)),
            "&aC": lambda command: self._across(command, round(command.value * engine.settings.hmi)),
            "&aR": self._to_row,
            "=": lambda command: engine.feed(engine.settings.vmi // 2),
            "&fS": self._push_or_pop,
            "&uD": self._set_unit,
            "&aP": self._set_direction,
            "&kH": self._set_hmi,
            "&lC": lambda command: self._set_vmi(round(command.value * INCH / 48)),
            "&lD": lambda command: self._set_vmi(_LINE_SPACINGS.get(int(command.value))),
            "&aL": self._set_left_margin,
            "&aM": self._set_right_margin,
            "9": self._clear_margins,
            "&lE": self._set_top_margin,
            "&lF": self._set_text_length,
            "&lL": self._set_perforation_skip,
            "&sC": self._set_wrap,
            "&kG": self._set_line_termination,
        }

    def reset(self) -> None:
        self._stack.clear()

    def _across(self, command: Command, distance: int) -> None:
        engine = self._engine
        engine.move_x(engine.x + distance if command.signed else distance, relative=command.signed)

    def _down(self, command: Command, distance: int) -> None:
        engine = self._engine
        engine.move_y(distance + (engine.y if command.signed else engine.settings.top_margin), relative=command.signed)

    def _to_row(self, command: Command) -> None:
        engine = self._engine
        vmi = engine.settings.vmi
        distance = round(command.value * vmi)
        if not command.signed:
            self._down(command, distance + 3 * vmi // 4)
        elif (beyond := engine.y + distance - engine.height) > 0:
            # Alone among moves, one down by rows runs on to the next page.
            engine.eject()
            engine.move_y((beyond - 1) // vmi * vmi + 3 * vmi // 4)
        else:
            self._down(command, distance)

    def _push_or_pop(self, command: Command) -> None:
        engine = self._engine
        if int(command.value) == 0 and len(self._stack) < _STACK_DEPTH:
            self._stack.append(engine.cursor_on_paper())
        elif int(command.value) == 1 and self._stack:
            engine.place(*self._stack.pop())
            engine.floating = False
            engine.clamped.clear()

    def _set_unit(self, command: Command) -> None:
        """A number that does not divide the inch gives the nearest that does."""
        count = min(_UNIT_COUNTS, key=lambda count: abs(count - command.value) / count)
        self._engine.settings.unit = INCH // count
        if INCH // count < DOT:
            self._engine.need_fine_dots()

    def _set_direction(self, command: Command) -> None:
        """The cursor and the margins stay where they are on the paper."""
        engine, settings = self._engine, self._engine.settings
        if (direction := _DIRECTIONS.get(int(command.value))) is None:
            return
        cursor, width, height = engine.cursor_on_paper(), engine.width, engine.height
        for _ in range((direction - settings.direction) % 4):
            left, right, top = settings.left_margin, settings.right_margin, settings.top_margin
            settings.left_margin = min(max(height - top - settings.text_length, 0), height - top)
            settings.right_margin, settings.top_margin, settings.text_length = height - top, left, right - left
            width, height = height, width
        settings.direction = direction
        engine.register(engine.setup)
        engine.place(*cursor)

    def _set_hmi(self, command: Command) -> None:
        self._engine.settings.hmi = round(abs(command.value) * INCH / 120)

    def _set_vmi(self, vmi: int | None) -> None:
        engine = self._engine
        if vmi is not None and 0 <= vmi <= engine.height:
            at_home = (engine.x, engine.y) == (engine.settings.left_margin, engine.first_line)
            engine.settings.vmi = vmi
            if engine.floating or at_home:
                engine.home()

    def _set_left_margin(self, command: Command) -> None:
        engine = self._engine
        margin = int(command.value) * engine.settings.hmi
        if 0 <= margin <= engine.settings.right_margin - 1:
            engine.settings.left_margin = margin
            engine.x = max(engine.x, margin)

    def _set_right_margin(self, command: Command) -> None:
        engine = self._engine
        margin = min((int(command.value) + 1) * engine.settings.hmi, engine.width)
        if engine.settings.left_margin + 1 <= margin <= engine.width:
            engine.settings.right_margin = margin
            engine.x = min(engine.x, margin)

    def _clear_margins(self, command: Command) -> None:
        self._engine.settings.left_margin = 0
        self._engine.settings.right_margin = self._engine.width

    def _set_top_margin(self, command: Command) -> None:
        engine = self._engine
        margin = int(command.value) * engine.settings.vmi
        if engine.settings.vmi and 0 <= margin <= engine.height:
            engine.set_top_margin(margin)
            if engine.floating:
                engine.home()

    def _set_text_length(self, command: Command) -> None:
        engine, settings = self._engine, self._engine.settings
        length = int(command.value) * settings.vmi
        if not length:
            engine.set_top_margin(settings.top_margin)
        elif 0 <= length <= engine.height - settings.top_margin:
            settings.text_length = length

    def _set_perforation_skip(self, command: Command) -> None:
        if (skip := _SWITCH.get(int(command.value))) is not None:
            self._engine.settings.perforation_skip = skip

    def _set_wrap(self, command: Command) -> None:
        if (off := _SWITCH.get(int(command.value))) is not None:
            self._engine.settings.wrap = not off

    def _set_line_termination(self, command: Command) -> None:
        if 0 <= int(command.value) <= 3:
            self._engine.settings.line_termination = int(command.value)
