"""The events waiting to be collected, and the bounds that keep a hostile job from running away."""

from collections import deque

from pclprint import limits
from pclprint.errors import LimitError
from pclprint.virtual.canvas import Canvas
from pclprint.virtual.events import Event, Fault, PrintedPage
from pclprint.virtual.paper import ORIENTATIONS, Setup

MOST_FAULTS = 100

# One byte can print a character as tall as the page. So work is counted, in rows of dots drawn, and
# a job has a sum to start with and earns more as it is read. Music spends under 10 a byte.
_STARTING_WORK = 10_000_000
_WORK_PER_BYTE = 100
_MOST_WAITING_PAGES = 64


class Journal:
    def __init__(self) -> None:
        self.events: deque[Event] = deque()
        self.offset = 0
        """Of the byte or command being obeyed."""
        self.page = 1
        self._said: set[str] = set()
        self.renew_limits()

    def renew_limits(self) -> None:
        self._faults = 0
        self._last_page = self.page + limits.PAGES - 1
        self._work = self.offset * _WORK_PER_BYTE - _STARTING_WORK
        self._said.clear()

    def report(self, message: str) -> None:
        """The same fault is reported once a page."""
        if self._faults <= MOST_FAULTS and message not in self._said:
            self._said.add(message)
            self._faults += 1
            if self._faults > MOST_FAULTS:
                message = f"there are more than {MOST_FAULTS} faults; the rest are not listed"
            self.events.append(Fault(message, self.offset, self.page))

    def spend(self, work: int) -> None:
        self._work += work
        if self._work > self.offset * _WORK_PER_BYTE:
            raise LimitError(f"page {self.page} of the PCL job is too complex: it draws far more than any real page")

    def add_page(self, canvas: Canvas, setup: Setup) -> None:
        if self.page + setup.copies - 1 > self._last_page:
            raise LimitError(f"the PCL job has more than {limits.PAGES} pages; split it")
        if len({id(event.dots) for event in self.events if isinstance(event, PrintedPage)}) >= _MOST_WAITING_PAGES:
            raise LimitError(f"one command of the PCL job prints more than {_MOST_WAITING_PAGES} pages")
        page = PrintedPage(
            number=self.page,
            width=setup.paper.width,
            height=setup.paper.height,
            dots=canvas.packed(setup.orientation),
            paper=setup.paper.name,
            orientation=ORIENTATIONS[setup.orientation],
            sides=setup.sides,
            tray=setup.tray,
            copies=setup.copies,
        )
        self.events.extend(page._replace(number=self.page + copy) for copy in range(setup.copies))
        self.page += setup.copies
        self._said.clear()
