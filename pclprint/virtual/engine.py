"""The sheet in the printer: its setup, the cursor on it, and pushing it out."""

from collections.abc import Callable, Mapping
from typing import TypeVar

from pclprint.virtual.canvas import Canvas
from pclprint.virtual.journal import Journal
from pclprint.virtual.paper import DECIPOINT, DOT, INCH, ORIENTATIONS, PAPERS, SIDES, TRAYS, Settings, Setup
from pclprint.virtual.scanner import Command, Commands

_Choice = TypeVar("_Choice")
_DEFAULT_MARGIN = INCH // 2


class Engine:
    """The cursor (x, y) is in centipoints from the top left corner of the logical page."""

    def __init__(self, journal: Journal) -> None:
        self.journal = journal
        self.report = journal.report
        self.before_eject: list[Callable[[], None]] = []
        self.x = self.y = 0
        self.floating = True
        """Until it is moved or prints, the cursor follows changes to the top margin and line spacing."""
        self._back = False
        self.reset(Setup())

    def commands(self) -> Commands:
        return {
            "&lA": self._set_paper,
            "&lO": self._set_orientation,
            "&lS": self._set_sides,
            "&aG": self._select_side,
            "&lH": self._set_tray,
            "&lX": self._set_copies,
            "&lU": lambda command: self._register(self.setup._replace(left_offset=int(command.value * DECIPOINT))),
            "&lZ": lambda command: self._register(self.setup._replace(top_offset=int(command.value * DECIPOINT))),
        }

    def reset(self, setup: Setup) -> None:
        self.settings = Settings()
        self._load(setup)

    def _load(self, setup: Setup) -> None:
        self._back = False
        self._register(setup)
        width, height = setup.size
        self.canvas = Canvas(width, height)
        self.width, self.height = (width - 2 * setup.inset) * DOT, height * DOT
        self.settings.left_margin, self.settings.right_margin = 0, self.width
        self.set_top_margin(_DEFAULT_MARGIN)
        self.x = 0
        self.home()
        self.floating = True

    def set_top_margin(self, margin: int) -> None:
        self.settings.top_margin = margin
        self.settings.text_length = self.height - margin - _DEFAULT_MARGIN

    def _register(self, setup: Setup) -> None:
        self.setup = setup
        self.left, self.top = setup.origin(back=self._back)

    def home(self) -> None:
        """Go to the first line's baseline."""
        self.y = min(self.settings.top_margin + 3 * self.settings.vmi // 4, self.height)

    def move_x(self, x: int) -> None:
        self.floating = False
        if 0 <= x <= self.width:
            self.x = x
        else:
            self.x = 0 if x < 0 else self.width
            self.report(f"the cursor is clamped at the {'left' if x < 0 else 'right'} of the logical page")

    def move_y(self, y: int) -> None:
        self.floating = False
        if 0 <= y <= self.height:
            self.y = y
        else:
            self.y = 0 if y < 0 else self.height
            self.report(f"the cursor is clamped at the {'top' if y < 0 else 'bottom'} of the logical page")

    def feed(self, distance: int) -> None:
        """Move down as a line feed does, to a new page if this one is full."""
        settings = self.settings
        bottom = settings.top_margin + settings.text_length if settings.perforation_skip else self.height
        y = self.y + distance
        if y <= bottom:
            self.y = y
        else:
            self.eject()
            if not settings.perforation_skip:
                self.y = min(3 * settings.vmi // 4, self.height)
        self.floating = False

    def dot(self, shift: int = 0) -> tuple[int, int]:
        """The dot nearest to the cursor, moved along by `shift`. A tie goes to the paper's right or bottom."""
        x, y = self.left + self.x + shift, self.top + self.y
        if turns := self.setup.orientation:
            x, y = x - (turns < 3), y - (turns > 1)
        return (x + DOT // 2) // DOT, (y + DOT // 2) // DOT

    def mark(self, rows: int) -> Canvas:
        """The canvas, to draw this many rows of dots on."""
        self.journal.spend(rows)
        self.floating = False
        self.canvas.marked = True
        return self.canvas

    def flush(self) -> None:
        if self.canvas.marked:
            self.eject()

    def eject(self) -> None:
        for hook in self.before_eject:
            hook()
        canvas, setup = self.canvas, self.setup
        canvas.settle()
        if place := canvas.unprintable_ink():
            self.report(f"there is ink {place}, where a printer cannot print")
        self.journal.add_page(canvas, setup)
        self.canvas = Canvas(canvas.width, canvas.height)
        self._back = setup.sides != SIDES[0] and not self._back
        self._register(setup)
        self.home()

    def choose(self, command: Command, choices: Mapping[int, _Choice]) -> _Choice | None:
        """What the command's value stands for. A value that stands for nothing is reported."""
        choice = choices.get(int(command.value))
        if choice is None:
            self.report(f"{command} has a value that is not supported")
        return choice

    def _set_paper(self, command: Command) -> None:
        if paper := self.choose(command, PAPERS):
            self.flush()
            self._load(self.setup._replace(paper=paper))

    def _set_orientation(self, command: Command) -> None:
        if self.choose(command, ORIENTATIONS) and int(command.value) != self.setup.orientation:
            self.flush()
            self.settings.vmi = Settings().vmi
            self._load(self.setup._replace(orientation=int(command.value)))

    def _set_sides(self, command: Command) -> None:
        if sides := self.choose(command, SIDES):
            self._start_side(self.setup._replace(sides=sides), back=False)

    def _select_side(self, command: Command) -> None:
        if side := self.choose(command, {0: "next", 1: "front", 2: "back"}):
            self.flush()
            self._start_side(self.setup, back=self._back if side == "next" else side == "back")

    def _set_tray(self, command: Command) -> None:
        if tray := self.choose(command, {0: self.setup.tray, **TRAYS}):
            self.flush()
            self._start_side(self.setup._replace(tray=tray), back=self._back and tray == self.setup.tray)

    def _start_side(self, setup: Setup, *, back: bool) -> None:
        self.flush()
        self._back = back
        self._register(setup)
        self.x = self.settings.left_margin
        self.home()

    def _set_copies(self, command: Command) -> None:
        if command.value < 1:
            self.report(f"{command} asks for no copies")
        else:
            self.setup = self.setup._replace(copies=int(command.value))
