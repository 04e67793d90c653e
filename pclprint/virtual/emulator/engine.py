"""The paper path: formatted pages wait here, come out in order, and are reported only then."""

import math
from collections import deque
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

from pclprint.errors import printable
from pclprint.virtual.emulator.pjl import PROCESSING, READY, Panel
from pclprint.virtual.emulator.setup import CANCEL_KEY, STOPS, Behaviour, EmulatedJob, Trouble
from pclprint.virtual.events import PrintedPage
from pclprint.virtual.output import JobFolder

PAGES_HELD = 4
PAGES_IN_EARLIER_LIFE = 1000
"""The counter does not start at nought, or a client that forgot to subtract would seem right."""


class Side(NamedTuple):
    job: EmulatedJob
    page: PrintedPage


class JobEnd(NamedTuple):
    job: EmulatedJob
    name: str | None
    """As given with EOJ. None if the job ended without one, which is not reported."""
    last: bool = True
    """False for the end of a job nested in another."""


class Engine:
    def __init__(self, out: Path, behaviour: Behaviour, report: Callable[..., None], log: Callable[[str], None]):
        self._out, self._behaviour, self._report, self._log = out, behaviour, report, log
        self._queue: deque[Side | JobEnd] = deque()
        self._folder: JobFolder | None = None
        self._sheet_due: float | None = None
        self._clear_due = math.inf
        self._flushed: EmulatedJob | None = None
        self.printed = self.counted = 0
        self.sheet_is_complete = False
        """The last side in the queue is to have no back."""
        self.troubles: list[Trouble] = []
        self.stop: str | None = None
        self.link_fault: str | None = None
        """Set when the link is to be broken, for whoever holds it."""

    @property
    def full(self) -> bool:
        return sum(isinstance(item, Side) for item in self._queue) >= PAGES_HELD

    @property
    def busy(self) -> bool:
        return bool(self._queue)

    @property
    def panel(self) -> Panel:
        if self.stop:
            return STOPS[self.stop]
        return PROCESSING if any(isinstance(item, Side) for item in self._queue) else self._ready

    @property
    def _ready(self) -> Panel:
        return READY._replace(code=self._behaviour.idle_code)

    def add(self, item: Side | JobEnd) -> None:
        if isinstance(item, JobEnd) or item.job is not self._flushed:
            self._queue.append(item)
            self.sheet_is_complete = False

    def lose_all(self) -> None:
        for item in self._queue:
            item.job.cut_short = True
        self._queue = deque(item._replace(name=None) for item in self._queue if isinstance(item, JobEnd))
        self._sheet_due = None

    def halt(self, trouble: Trouble, now: float) -> None:
        self.stop = trouble.kind
        self._sheet_due = None
        self._clear_due = math.inf if trouble.clear_after is None else now + trouble.clear_after
        self._log(f"stopped: {trouble.kind}")
        self._report("DEVICE", *self.panel.lines())

    def clear(self) -> None:
        if self.stop:
            self.stop, self._clear_due = None, math.inf
            self._log("ready again")
            self._report("DEVICE", *self._ready.lines())

    def run(self, now: float) -> float:
        """Do the next thing that is due. Returns the seconds until there may be another."""
        if now >= self._clear_due:
            self.clear()
        if self._queue and isinstance(end := self._queue[0], JobEnd):
            self._queue.popleft()
            self._end(end)
            return 0
        if self.stop:
            return self._clear_due - now
        if not (sheet := self._next_sheet()):
            return math.inf
        if self._sheet_due is None:
            self._sheet_due = now + self._behaviour.page_seconds * len(sheet)
        if now < self._sheet_due:
            return self._sheet_due - now
        self._sheet_due = None
        if trouble := next((it for it in self.troubles if it.page <= self.printed + len(sheet)), None):
            self.troubles.remove(trouble)
            self._suffer(trouble, sheet[0].job, now)
        else:
            for _ in sheet:
                self._queue.popleft()
            self._deliver(sheet)
        return 0

    def _next_sheet(self) -> list[Side]:
        """A duplex sheet waits for its back, or for word that there is none."""
        if not self._queue or not isinstance(front := self._queue[0], Side):
            return []
        if front.page.sides == "one-sided" or front.page.back:
            return [front]
        if len(self._queue) < 2:
            return [front] if self.sheet_is_complete else []
        return [front, back] if isinstance(back := self._queue[1], Side) and back.page.back else [front]

    def _suffer(self, trouble: Trouble, job: EmulatedJob, now: float) -> None:
        if trouble.kind in STOPS:
            self.halt(trouble, now)
            return
        self._log(f"{trouble.kind} at page {trouble.page}")
        if trouble.kind == CANCEL_KEY:
            job.cut_short, self._flushed = True, job
            self._queue = deque(item for item in self._queue if isinstance(item, JobEnd) or item.job is not job)
            self._report("JOB", "CANCELED", f'NAME="{job.name}"', f"PAGES={job.counted}", "RESULT=USER_CANCELED")
        else:
            self.link_fault = trouble.kind

    def _deliver(self, sheet: list[Side]) -> None:
        job = sheet[0].job
        pages = [side.page for side in sheet if not (self._behaviour.skips_blank_pages and _is_blank(side.page))]
        for page in pages:
            self._folder = self._folder or JobFolder(self._out, job.name)
            job.pages.append(self._folder.add_page(page))
            self.printed += 1
        for _ in pages[: 1 if self._behaviour.counts_sheets else None]:
            self.counted += 1
            job.counted += 1
            self._report("PAGE", str(job.counted))

    def _end(self, end: JobEnd) -> None:
        job = end.job
        if end.last:
            self.close_folder()
            job.finished = True
            where = f" in {job.folder}" if job.folder else ""
            pages = f"{len(job.pages)} page{'s' * (len(job.pages) != 1)}"
            problems = f", {len(job.problems)} problem{'s' * (len(job.problems) != 1)}" * bool(job.problems)
            self._log(printable(f"job {job.name!r}{' cut short' * job.cut_short}: {pages}{where}{problems}"))
        if end.name is not None and job is not self._flushed:
            name = job.name if self._behaviour.echoes_job_name and end.last else end.name
            self._report("JOB", "END", f'NAME="{name}"', f"PAGES={job.counted}")

    def close_folder(self) -> None:
        folder, self._folder = self._folder, None
        if folder:
            folder.close()


def _is_blank(page: PrintedPage) -> bool:
    return page.image.getextrema()[0] != 0
