"""Filled rectangles."""

from math import ceil

from pclprint.profiles import Profile
from pclprint.virtual.bitmap import Bitmap
from pclprint.virtual.canvas import Brush
from pclprint.virtual.engine import Engine
from pclprint.virtual.events import FaultCode
from pclprint.virtual.paper import DECIPOINT, first_dot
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
            self._engine.report(FaultCode.BAD_VALUE, f"{command} gives a rule a negative size")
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
            engine.report(FaultCode.CLIPPED, "a rule is cut off at the edge of the logical page")
        if width and height:
            dot = engine.dot
            box = (
                first_dot(engine.left + engine.x, dot),
                first_dot(engine.top + engine.y, dot),
                ceil(width / dot),
                ceil(height / dot),
            )
            x, y, across, down = engine.on_paper(box, engine.turns)
            if black:
                engine.mark(down).fill(x, y, across, down)
            else:
                engine.mark(4 * down).paint(
                    x, y, Bitmap(0, 0, across, [(1 << across) - 1] * down), Brush(Bitmap(0, 0, 1, [0]), False, True)
                )
