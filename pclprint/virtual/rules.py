"""Filled rectangles."""

from math import ceil

from pclprint.profiles import Profile
from pclprint.virtual.engine import Engine
from pclprint.virtual.paper import DECIPOINT, DOT, first_dot
from pclprint.virtual.scanner import Command, Commands


class Rules:
    def __init__(self, engine: Engine, profile: Profile) -> None:
        self._engine = engine
        self._fills = {0: True, 1: False} if profile.pcl_level >= 5 else {0: True}

    def commands(self) -> Commands:
        return dict.fromkeys(("*cA", "*cB", "*cH", "*cV"), self._set_size) | {"*cP": self._fill}

    def _set_size(self, command: Command) -> None:
        settings = self._engine.settings
        in_units = command.name in ("*cA", "*cB")
        size = int(command.value) * settings.unit if in_units else int(command.value * DECIPOINT)
        if size < 0:
            self._engine.report(f"{command} gives a rule a negative size")
        elif command.name in ("*cA", "*cH"):
            settings.rule_width = size
        else:
            settings.rule_height = size

    def _fill(self, command: Command) -> None:
        engine, settings = self._engine, self._engine.settings
        black = engine.choose(command, self._fills)
        if black is None:
            return
        width = min(settings.rule_width, engine.width - engine.x)
        height = min(settings.rule_height, engine.height - engine.y)
        if (width, height) != (settings.rule_width, settings.rule_height):
            engine.report("a rule is cut off at the edge of the logical page")
        if width and height:
            x, y = first_dot(engine.left + engine.x), first_dot(engine.top + engine.y)
            across, down = ceil(width / DOT), ceil(height / DOT)
            engine.mark(down + (0 if black else engine.canvas.settle())).fill(x, y, across, down, black=black)
