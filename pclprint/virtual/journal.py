"""The events waiting to be collected, and the bounds that keep a hostile job from running away."""

import zlib
from collections import Counter, deque
from collections.abc import Iterator

from pclprint import limits
from pclprint.errors import LimitError
from pclprint.virtual.events import Event, Fault, FaultCode, PrintedPage

MOST_FAULTS = 100
"""Of one code, so that allowing a code hides no other."""
MOST_HELD_BYTES = 256 * 1024 * 1024
"""Of compressed pages that wait to be printed again as collated copies."""

# One byte can print a character as tall as the page. So work is counted, in rows of dots drawn, and
# a job has a sum to start with and earns more as it is read and for each page. Music spends under 20 a byte.
_STARTING_WORK = 10_000_000
_WORK_PER_BYTE = 100
_WORK_PER_PAGE = 200_000
_MOST_WAITING_PAGES = 64
EVERY_PAGE = range(1, 2**31)


class Journal:
    def __init__(self) -> None:
        self.events: deque[Event | Iterator[PrintedPage]] = deque()
        self.offset = 0
        """Of the byte or command being obeyed."""
        self.page = 1
        self.wanted = EVERY_PAGE
        """Which of the job's pages come out."""
        self.quantity = 1
        self._formatted = 0
        self._held: list[PrintedPage] = []
        self._held_bytes = 0
        self._said: set[str] = set()
        self.renew_limits()

    def renew_limits(self) -> None:
        self._faults: Counter[FaultCode] = Counter()
        self._pages_left = limits.PAGES
        self._work = self.offset * _WORK_PER_BYTE - _STARTING_WORK
        self._said.clear()

    def collect(self) -> Iterator[Event]:
        while self.events:
            if isinstance(event := self.events.popleft(), tuple):
                yield event
            else:
                yield from event

    def report(self, code: FaultCode, message: str, offset: int | None = None) -> None:
        """The same fault is reported once a page."""
        if self._faults[code] <= MOST_FAULTS and message not in self._said:
            self._said.add(message)
            self._faults[code] += 1
            if self._faults[code] > MOST_FAULTS:
                message = f"there are more than {MOST_FAULTS} faults of this kind; the rest are not listed"
            self.events.append(Fault(message, self.offset if offset is None else offset, self.page, code))

    def spend(self, work: int) -> None:
        self._work += work
        if self._work > self.offset * _WORK_PER_BYTE:
            raise LimitError(f"page {self.page} of the PCL job is too complex: it draws far more than any real page")

    def add_page(self, page: PrintedPage) -> None:
        self._formatted += 1
        self._work -= _WORK_PER_PAGE
        self._said.clear()
        wanted = self._formatted in self.wanted
        self._pages_left -= page.copies * self.quantity if wanted else 1
        if self._pages_left < 0:
            raise LimitError(f"the PCL job has more than {limits.PAGES} pages; split it")
        if not wanted:
            return
        if len({id(event.dots) for event in self.events if isinstance(event, PrintedPage)}) >= _MOST_WAITING_PAGES:
            raise LimitError(f"one command of the PCL job prints more than {_MOST_WAITING_PAGES} pages")
        self.events.extend(page._replace(number=self.page + copy) for copy in range(page.copies))
        self.page += page.copies
        if self.quantity > 1:
            self._held.append(page._replace(dots=zlib.compress(page.dots, 1)))
            self._held_bytes += len(self._held[-1].dots)
            if self._held_bytes > MOST_HELD_BYTES:
                raise LimitError(f"the PCL job's pages take over {MOST_HELD_BYTES >> 20} MB, too much to collate")

    def end_job(self) -> None:
        """Print the further collated copies."""
        if held := self._held * (self.quantity - 1):
            self.events.append(_again(held, self.page))
            self.page += sum(page.copies for page in held)
        self._held, self._held_bytes, self._formatted, self.wanted = [], 0, 0, EVERY_PAGE


def _again(held: list[PrintedPage], number: int) -> Iterator[PrintedPage]:
    for page in held:
        dots = zlib.decompress(page.dots)
        for _ in range(page.copies):
            yield page._replace(number=number, dots=dots)
            number += 1
