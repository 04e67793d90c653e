"""The sheet in the printer: its setup, the cursor on it, and pushing it out."""

from collections.abc import Callable, Mapping
from typing import TypeVar

from pclprint.virtual.bitmap import Bitmap, turn_box
from pclprint.virtual.canvas import Brush, Canvas
from pclprint.virtual.events import FaultCode, PrintedPage
from pclprint.virtual.journal import Journal
from pclprint.virtual.paper import DOT, INCH, ORIENTATIONS, PAPERS, SIDES, TRAYS, WIDE_A4, Paper, Setup, first_dot
from pclprint.virtual.scanner import Command
from pclprint.virtual.settings import PanelSettings, Settings
from pclprint.virtual.words import Transcript

_Choice = TypeVar("_Choice")
Box = tuple[int, int, int, int]
"""Left, top, width and height."""

DEFAULT_MARGIN = INCH // 2
FINE = 600
_UNPRINTABLE_EDGE = INCH // 6
_PAINTING_WORK = 8
"""For a row, against adding ink to it."""
_WORD_WORK = 50


class Engine:
    """The cursor (x, y) is in centipoints from the top left corner of the logical page.

    The logical page measures `width` by `height`. Its corner is at (`left`, `top`) on the paper turned clockwise by
    `turns` quarters, which makes text upright.
    """

    def __init__(self, journal: Journal, panel: PanelSettings, resolution: int | None) -> None:
        self.journal = journal
        self.report = journal.report
        self.before_eject: list[Callable[[], None]] = []
        self.transcript = Transcript()
        self.x = self.y = 0
        self.floating = True
        """Until it is moved or prints, the cursor follows changes to the top margin and line spacing."""
        self.clamped: dict[str, tuple[str, int]] = {}
        """For an axis on which the cursor is not where the job put it: at which edge it stopped, and at which byte."""
        self.draw_underline: Callable[[int, int], None] = lambda start, end: None
        self.back = False
        self._fixed_resolution = resolution
        self.canvas = Canvas(0, 0)
        self.reset(panel)

    def reset(self, panel: PanelSettings) -> None:
        self.panel = panel
        self._set_resolution(self._fixed_resolution or (FINE if panel.resolution >= FINE else 300))
        self.settings = Settings()
        self.custom_size = [panel.custom_width, panel.custom_height]
        paper = panel.paper if panel.paper.width else PanelSettings().paper
        if all(self.custom_size):
            paper = Paper("custom", panel.custom_width, panel.custom_height)
        sides = SIDES[1 + panel.short_edge if panel.duplex else 0]
        self.load(
            Setup(paper, int(panel.landscape), sides, TRAYS[2] if panel.manual_feed else panel.tray, panel.copies)
        )
        self.default_settings()
        self.x = self.settings.left_margin = min(int(panel.left_margin * INCH / panel.pitch), self.width - DOT)

    def default_settings(self) -> None:
        self.settings = Settings(wrap=self.panel.wrap, line_termination=self.panel.line_termination)
        self._start_page()

    def restore(self, settings: Settings) -> None:
        """The cursor stays where it is on the paper."""
        cursor, self.settings = self.cursor_on_paper(), settings
        self.register(self.setup)
        self.place(*cursor)
        settings.right_margin = min(settings.right_margin, self.width)
        settings.left_margin = min(settings.left_margin, self.width - DOT)

    def _set_resolution(self, resolution: int) -> None:
        self.resolution, self.dot = resolution, INCH // resolution

    def need_fine_dots(self) -> None:
        """The job has something of 600 dpi. If it may choose the resolution, that holds until the next reset."""
        if self._fixed_resolution is None and self.resolution < FINE:
            self._set_resolution(FINE)
            self.canvas = self.canvas.doubled() if self.canvas.marked else self._blank_canvas()
            self.register(self.setup)

    def _blank_canvas(self) -> Canvas:
        return Canvas(first_dot(self.setup.paper.width, self.dot), first_dot(self.setup.paper.height, self.dot))

    def load(self, setup: Setup, *, keep_vmi: bool = False, back: bool = False) -> None:
        """Start a side afresh, with the margins that suit it."""
        self.back, self.settings.direction = back, 0
        self.overlay: int | None = None
        """The ID of the macro that is run on every page."""
        self.setup = setup._replace(paper=WIDE_A4) if self.panel.wide_a4 and setup.paper == PAPERS[26] else setup
        self.canvas = self._blank_canvas()
        self._start_page(keep_vmi=keep_vmi)

    def _start_page(self, *, keep_vmi: bool = False) -> None:
        self.register(self.setup)
        settings, lines = self.settings, self.panel.form_lines
        settings.left_margin, settings.right_margin = 0, self.width
        self.set_top_margin(DEFAULT_MARGIN)
        if not keep_vmi:
            settings.vmi = max(settings.text_length, 0) // lines if lines else Settings().vmi
        self.x = 0
        self.clamped.clear()
        self.home()
        self.floating = True

    def register(self, setup: Setup) -> None:
        """Find the logical page. Registration follows the paper, and on a back side the binding."""
        self.setup, dot, paper = setup, self.dot, setup.paper
        right, down = first_dot(setup.left_offset, dot) * dot, -first_dot(-setup.top_offset, dot) * dot
        if self.back and setup.sides == SIDES[1]:
            right = -right
        elif self.back and setup.sides == SIDES[2]:
            down = -down
        across, along = (0, paper.landscape_inset) if setup.orientation % 2 else (paper.portrait_inset, 0)
        if self.panel.edge_to_edge:
            across = along = 0
        width, height = self.canvas.width * dot, self.canvas.height * dot
        self.turns = (setup.orientation + self.settings.direction) % 4
        on_paper = (across + right, along + down, width - 2 * across, height - 2 * along)
        self._logical_page = on_paper
        self.left, self.top, self.width, self.height = _turned(on_paper, width, height, -self.turns)

    def on_paper(self, box: Box, turns: int, unit: int = 1) -> Box:
        """Where a box lies that is given on the turned paper. `unit` is how many of its measures make a dot."""
        width, height = self.canvas.width * unit, self.canvas.height * unit
        return _turned(box, *((height, width) if turns % 2 else (width, height)), turns)

    def off_paper(self, box: Box, turns: int, unit: int = 1) -> Box:
        """The reverse of `on_paper`."""
        return _turned(box, self.canvas.width * unit, self.canvas.height * unit, -turns)

    def cursor_on_paper(self, right: int = 0) -> tuple[int, int]:
        """In centipoints."""
        point = (self.left + self.x + right, self.top + self.y)
        return self.on_paper((*point, 0, 0), self.turns, self.dot)[:2] if self.turns else point

    def corner_on_paper(self) -> tuple[int, int]:
        """The logical page's top left corner, whatever the print direction."""
        turns = self.setup.orientation
        left, top, _, _ = self.off_paper(self._logical_page, turns, self.dot)
        return self.on_paper((left, top, 0, 0), turns, self.dot)[:2]

    def place(self, x: int, y: int) -> None:
        """Put the cursor at a point of the paper, or as near to it as the logical page allows."""
        x, y, _, _ = self.off_paper((x, y, 0, 0), self.turns, self.dot)
        self.x, self.y = min(max(x - self.left, 0), self.width), min(max(y - self.top, 0), self.height)

    def cursor_dot(self, right: int = 0) -> tuple[int, int]:
        """The nearest on the paper. A tie goes to its right or bottom."""
        (x, y), dot = self.cursor_on_paper(right), self.dot
        return (x + dot // 2) // dot, (y + dot // 2) // dot

    def set_top_margin(self, margin: int) -> None:
        self.settings.top_margin = margin
        self.settings.text_length = self.height - margin - DEFAULT_MARGIN

    @property
    def first_line(self) -> int:
        return min(self.settings.top_margin + 3 * self.settings.vmi // 4, self.height)

    def home(self) -> None:
        self.y = self.first_line
        self.clamped.pop("y", None)

    def advance(self, distance: int) -> None:
        """Move along as a character does."""
        if self.settings.underline is None and 0 <= self.x + distance <= self.width:
            self.x += distance
            self.floating = False
        else:
            self.move_x(min(self.x + distance, self.width), relative=True)

    def move_x(self, x: int, *, relative: bool = False) -> None:
        self.floating = False
        if self.settings.underline is not None and x > self.x:
            self.draw_underline(self.x, min(x, self.width))
        if 0 <= x <= self.width:
            self.x = x
            if self.clamped and not relative:
                self.clamped.pop("x", None)
        else:
            self.x = 0 if x < 0 else self.width
            self.clamped["x"] = (f"the {'left' if x < 0 else 'right'} of the logical page", self.journal.offset)

    def move_y(self, y: int, *, relative: bool = False) -> None:
        self.floating = False
        if 0 <= y <= self.height:
            self.y = y
            if self.clamped and not relative:
                self.clamped.pop("y", None)
        else:
            self.y = 0 if y < 0 else self.height
            self.clamped["y"] = (f"the {'top' if y < 0 else 'bottom'} of the logical page", self.journal.offset)

    @property
    def last_line(self) -> int:
        """How far down a line feed may go."""
        settings = self.settings
        return settings.top_margin + settings.text_length if settings.perforation_skip else self.height

    def feed(self, distance: int) -> None:
        """Move down as a line feed does, to a new page if this one is full."""
        if self.y + distance <= self.last_line:
            self.y += distance
        else:
            self.eject()
            if not self.settings.perforation_skip:
                self.y = min(3 * self.settings.vmi // 4, self.height)
        self.floating = False

    def mark(self, rows: int) -> Canvas:
        """The canvas, to draw this many rows of dots on. Only now does it matter if the cursor was clamped."""
        self.journal.spend(rows)
        if self.clamped and rows:
            for edge, offset in self.clamped.values():
                self.report(FaultCode.CURSOR_CLAMPED, f"the cursor is clamped at {edge}, and prints there", offset)
            self.clamped.clear()
        self.floating = False
        self.canvas.marked = True
        return self.canvas

    def fill(self, box: Box, brush: Brush | None) -> None:
        """The box is in dots on the turned paper."""
        x, y, width, height = self.on_paper(box, self.turns) if self.turns else box
        if brush and brush.tile is None and not brush.operation & 0b11:
            self.mark(height).fill(x, y, width, height)
        else:
            self.paint(x, y, Bitmap(0, 0, width, [(1 << width) - 1] * height), brush)

    def paint(self, x: int, y: int, bitmap: Bitmap, brush: Brush | None) -> None:
        """Draw from a dot of the paper. Without a brush nothing is drawn."""
        if brush and brush.only_inks:
            self.mark(len(bitmap.rows)).add(x, y, bitmap)
        elif brush:
            self.mark(_PAINTING_WORK * len(bitmap.rows)).paint(x, y, bitmap, brush)

    def transcribe(self, character: str, advance: int, size: float) -> None:
        line = self.turns, self.y
        if not self.transcript.extend(character, self.x, line, advance):
            self.journal.spend(_WORD_WORK)
            upright = self.off_paper((*self.cursor_on_paper(), 0, 0), self.setup.orientation, self.dot)
            self.transcript.start(character, self.x, line, advance, size, upright[:2])

    def flush(self) -> None:
        if self.canvas.marked:
            self.eject()

    def eject(self) -> None:
        for hook in self.before_eject:
            hook()
        canvas, setup = self.canvas, self.setup
        canvas.settle()
        edge = 0 if self.panel.edge_to_edge else _UNPRINTABLE_EDGE // self.dot
        if edges := canvas.unprintable_edges(edge):
            place = f"within {edge} dots of the paper's edge ({', '.join(edges)})"
            self.report(FaultCode.UNPRINTABLE, f"there is ink {place}, where a printer cannot print")
        page = PrintedPage(
            number=0,
            width=canvas.width,
            height=canvas.height,
            dots=canvas.packed(),
            paper=setup.paper.name,
            orientation=ORIENTATIONS[setup.orientation],
            sides=setup.sides,
            tray=setup.tray,
            copies=setup.copies,
            resolution=self.resolution,
            back=self.back,
            words=self.transcript.take(self.dot),
            marks=canvas.marks,
        )
        self.journal.quantity = self.panel.quantity
        self.journal.add_page(page)
        self.canvas = Canvas(canvas.width, canvas.height)
        self.back = setup.sides != SIDES[0] and not self.back
        self.register(setup)
        self.home()
        self.floating = True

    def choose(self, command: Command, choices: Mapping[int, _Choice]) -> _Choice | None:
        """What the command's value stands for. A value that stands for nothing is reported."""
        choice = choices.get(int(command.value))
        if choice is None:
            self.report(FaultCode.BAD_VALUE, f"{command} has a value that is not supported, and is ignored")
        return choice


def _turned(box: Box, width: int, height: int, turns: int) -> Box:
    """Where a box on a page of this size is, once the page has been turned anticlockwise."""
    if not turns % 4:
        return box
    page_left, page_top, _, _ = turn_box(0, 0, width, height, turns)
    left, top, width, height = turn_box(*box, turns)
    return left - page_left, top - page_top, width, height
