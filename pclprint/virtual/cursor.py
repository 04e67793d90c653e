"""Commands that move the cursor, and that set margins, spacing and units."""

from math import floor

from pclprint.virtual.engine import Engine
from pclprint.virtual.events import FaultCode
from pclprint.virtual.paper import DECIPOINT, DOT, INCH
from pclprint.virtual.scanner import Command, Commands

SWITCH = {0: False, 1: True}
_STACK_DEPTH = 20
_UNITS = {count: INCH // count for count in range(96, INCH + 1) if INCH % count == 0}
_LINE_SPACINGS = {count: INCH // count for count in (1, 2, 3, 4, 6, 8, 12, 16, 24, 48)}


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
            "&kH": self._set_hmi,
            "&lC": lambda command: self._set_vmi(command, round(command.value * INCH / 48)),
            "&lD": lambda command: self._set_vmi(command, engine.choose(command, _LINE_SPACINGS)),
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
            engine.move_y(beyond)
        else:
            self._down(command, distance)

    def _push_or_pop(self, command: Command) -> None:
        engine = self._engine
        pop = engine.choose(command, SWITCH)
        if pop is None:
            return
        if pop and self._stack:
            x, y = self._stack.pop()
            engine.move_x(x)
            engine.move_y(y)
        elif pop:
            engine.report(FaultCode.BAD_VALUE, "the cursor is popped from an empty stack")
        elif len(self._stack) < _STACK_DEPTH:
            self._stack.append((engine.x, engine.y))
        else:
            engine.report(FaultCode.BAD_VALUE, f"the cursor stack holds only {_STACK_DEPTH} positions")

    def _set_unit(self, command: Command) -> None:
        if unit := self._engine.choose(command, _UNITS):
            self._engine.settings.unit = unit
            if unit < DOT:
                self._engine.need_fine_dots()

    def _fits(self, command: Command, value: int, least: int, most: int) -> bool:
        if not least <= value <= most:
            self._engine.report(FaultCode.BAD_VALUE, f"{command} is out of range, and is ignored")
        return least <= value <= most

    def _set_hmi(self, command: Command) -> None:
        hmi = round(command.value * INCH / 120)
        if self._fits(command, hmi, 0, abs(hmi)):
            self._engine.settings.hmi = hmi

    def _set_vmi(self, command: Command, vmi: int | None) -> None:
        engine = self._engine
        if vmi is not None and self._fits(command, vmi, 0, engine.height):
            engine.settings.vmi = vmi
            if engine.floating:
                engine.home()

    def _set_left_margin(self, command: Command) -> None:
        engine = self._engine
        margin = int(command.value) * engine.settings.hmi
        if self._fits(command, margin, 0, engine.settings.right_margin - 1):
            engine.settings.left_margin = margin
            engine.x = max(engine.x, margin)

    def _set_right_margin(self, command: Command) -> None:
        engine = self._engine
        margin = min((int(command.value) + 1) * engine.settings.hmi, engine.width)
        if self._fits(command, margin, engine.settings.left_margin + 1, engine.width):
            engine.settings.right_margin = margin
            engine.x = min(engine.x, margin)

    def _clear_margins(self, command: Command) -> None:
        self._engine.settings.left_margin = 0
        self._engine.settings.right_margin = self._engine.width

    def _set_top_margin(self, command: Command) -> None:
        engine = self._engine
        margin = int(command.value) * engine.settings.vmi
        if not engine.settings.vmi:
            engine.report(FaultCode.BAD_VALUE, f"{command} is ignored while the line spacing is zero")
        elif self._fits(command, margin, 0, engine.height):
            engine.set_top_margin(margin)
            if engine.floating:
                engine.home()

    def _set_text_length(self, command: Command) -> None:
        engine, settings = self._engine, self._engine.settings
        length = int(command.value) * settings.vmi
        if not length:
            engine.set_top_margin(settings.top_margin)
        elif self._fits(command, length, 0, engine.height - settings.top_margin):
            settings.text_length = length

    def _set_perforation_skip(self, command: Command) -> None:
        if (skip := self._engine.choose(command, SWITCH)) is not None:
            self._engine.settings.perforation_skip = skip

    def _set_wrap(self, command: Command) -> None:
        if (off := self._engine.choose(command, SWITCH)) is not None:
            self._engine.settings.wrap = not off

    def _set_line_termination(self, command: Command) -> None:
        if self._fits(command, int(command.value), 0, 3):
            self._engine.settings.line_termination = int(command.value)
