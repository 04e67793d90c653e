"""Filled rectangles."""

from math import ceil

from pclprint.profiles import Profile
from pclprint.virtual.engine import Engine
from pclprint.virtual.events import FaultCode
from pclprint.virtual.paper import DECIPOINT, nearest_dot
from pclprint.virtual.patterns import BLACK, CURRENT, HATCH, SHADING, Patterns
from pclprint.virtual.scanner import Command, Commands


class Rules:
    def __init__(self, engine: Engine, patterns: Patterns, profile: Profile) -> None:
        self._engine = engine
        self._patterns = patterns
        fills = range(CURRENT + 1) if profile.pcl_level >= 5 else (BLACK, SHADING, HATCH)
        self._fills = {fill: fill for fill in fills}

    def commands(self) -> Commands:
        sizes: Commands = dict.fromkeys(("*cA", "*cB", "*cH", "*cV"), self._set_size)
        return sizes | {"*cP": self._fill, "*lR": self._set_placement}

    def _set_size(self, command: Command) -> None:
        settings = self._engine.settings
        in_units = command.name in ("*cA", "*cB")
        size = int(command.value) * settings.unit if in_units else int(command.value * DECIPOINT)
        if size < 0:
            self._engine.report(FaultCode.BAD_VALUE, f"{command} gives a rule a negative size")
        elif command.name in ("*cA", "*cH"):
            settings.rule_width = size
        else:
            settings.rule_height = size

    def _set_placement(self, command: Command) -> None:
        if int(command.value) in (0, 1):
            self._engine.settings.rule_shrinks = int(command.value)

    def _fill(self, command: Command) -> None:
        engine, settings = self._engine, self._engine.settings
        if (kind := engine.choose(command, self._fills)) is None:
            return
        width = min(settings.rule_width, engine.width - engine.x)
        height = min(settings.rule_height, engine.height - engine.y)
        cut_off = (width, height) != (settings.rule_width, settings.rule_height)
        if cut_off and settings.rule_width and settings.rule_height and not self._patterns.is_white(kind):
            engine.report(FaultCode.CLIPPED, "a rule is cut off at the edge of the logical page")
        if width > 0 and height > 0:
            dot = engine.dot
            across, down = (max(ceil(side / dot) - settings.rule_shrinks, 1) for side in (width, height))
            corner = nearest_dot(engine.left + engine.x, engine.top + engine.y, dot, settings.direction)
            engine.fill((*corner, across, down), self._patterns.brush(kind))
