"""Commands that choose the paper, how it lies, its side, its tray and the number of copies."""

from pclprint.virtual.engine import Engine
from pclprint.virtual.events import FaultCode
from pclprint.virtual.paper import CUSTOM, CUSTOM_SIDE, DECIPOINT, ORIENTATIONS, PAPERS, SIDES, Paper, Setup, tray_name
from pclprint.virtual.pjl import checked_copies
from pclprint.virtual.scanner import Command, Commands


class Media:
    def __init__(self, engine: Engine) -> None:
        self._engine = engine

    def commands(self) -> Commands:
        engine = self._engine
        return {
            "&lA": self._set_paper,
            "&fI": lambda command: self._set_custom_side(command, 0),
            "&fJ": lambda command: self._set_custom_side(command, 1),
            "&lP": self._check_page_length,
            "&lM": self._flush,
            "&rF": self._flush,
            "&lO": self._set_orientation,
            "&lS": self._set_sides,
            "&aG": self._select_side,
            "&lH": self._set_tray,
            "&lX": self._set_copies,
            "&lU": lambda command: engine.register(engine.setup._replace(left_offset=int(command.value * DECIPOINT))),
            "&lZ": lambda command: engine.register(engine.setup._replace(top_offset=int(command.value * DECIPOINT))),
        }

    def _set_paper(self, command: Command) -> None:
        engine = self._engine
        engine.flush()
        if int(command.value) == CUSTOM:
            # Without a size, it is whatever the tray holds.
            width, height = engine.custom_size
            self._load(Paper("custom", width or engine.setup.paper.width, height or engine.setup.paper.height))
        elif paper := engine.choose(command, {0: engine.setup.paper, **PAPERS}):
            self._load(paper)

    def _load(self, paper: Paper) -> None:
        engine = self._engine
        same = paper.name == engine.setup.paper.name
        engine.load(engine.setup._replace(paper=paper), keep_vmi=True, back=engine.back and same)

    def _check_page_length(self, command: Command) -> None:
        """It is a way to choose the paper that only some printers still obey."""
        engine = self._engine
        if (int(command.value) - 1) * engine.settings.vmi > max(engine.height, engine.setup.paper.height):
            engine.report(
                FaultCode.UNSUPPORTED, f"{command} asks for longer paper, which is not supported; use ESC&l#A"
            )

    def _flush(self, command: Command) -> None:
        if int(command.value) == 1 or command.name == "&lM":
            self._engine.flush()

    def _set_custom_side(self, command: Command, side: int) -> None:
        if (length := int(command.value) * DECIPOINT) in CUSTOM_SIDE:
            self._engine.custom_size[side] = length
        else:
            self._engine.report(FaultCode.BAD_VALUE, f"{command} is not the size of any paper, and is ignored")

    def _set_orientation(self, command: Command) -> None:
        engine = self._engine
        if engine.choose(command, ORIENTATIONS) and int(command.value) != engine.setup.orientation:
            engine.flush()
            setup = engine.setup._replace(orientation=int(command.value))
            if setup.paper.name == "custom" and all(engine.custom_size):
                setup = setup._replace(paper=Paper("custom", engine.custom_size[0], engine.custom_size[1]))
            engine.load(setup, back=engine.back)

    def _set_sides(self, command: Command) -> None:
        if sides := self._engine.choose(command, SIDES):
            self._engine.flush()
            self._start_side(self._engine.setup._replace(sides=sides), back=False)

    def _select_side(self, command: Command) -> None:
        engine = self._engine
        if side := engine.choose(command, {0: "next", 1: "front", 2: "back"}):
            engine.flush()
            back = engine.back if side == "next" else side == "back"
            self._start_side(engine.setup, back=back and engine.setup.sides != SIDES[0])

    def _set_tray(self, command: Command) -> None:
        """Printers number their trays in many ways, and one that lacks a tray takes its paper from another."""
        engine = self._engine
        tray = tray_name(int(command.value)) if command.value >= 1 else engine.setup.tray
        engine.flush()
        self._start_side(engine.setup._replace(tray=tray), back=engine.back and tray == engine.setup.tray)

    def _start_side(self, setup: Setup, *, back: bool) -> None:
        engine = self._engine
        engine.back = back
        engine.register(setup)
        engine.x = engine.settings.left_margin
        engine.clamped.clear()
        engine.home()

    def _set_copies(self, command: Command) -> None:
        if command.value >= 1:
            self._engine.setup = self._engine.setup._replace(copies=checked_copies(int(command.value)))
