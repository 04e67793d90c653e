"""What kind of printer to emulate, what can go wrong with it, and the record it keeps of each job."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

from pclprint.virtual.emulator.pjl import Panel

STOPS = {
    "paper-out": Panel(41002, "LOAD PAPER", online=False),
    "jam": Panel(42000, "PAPER JAM", online=False),
    "door-open": Panel(40021, "CLOSE DOOR", online=False),
    "offline": Panel(40079, "OFFLINE", online=False),
}
"""Faults that stop the printer until they are cleared. Nothing is lost."""

DROP, CUT, CANCEL_KEY = "drop", "cut", "cancel-key"
FAULTS = (*STOPS, DROP, CUT, CANCEL_KEY)


class Trouble(NamedTuple):
    kind: str
    page: int
    clear_after: float | None = None


@dataclass(kw_only=True)
class Behaviour:
    """These may be changed while the emulator runs."""

    page_seconds: float = 0.0
    """How long each page takes to come out."""
    mute: bool = False
    """Send no PJL replies."""
    hasty: bool = False
    """Close a connection as soon as the client closes its half, with pages and reports still to come."""
    counter: bool = True
    """Answer INFO PAGECOUNT."""
    model: str = "pclprint emulator"
    languages: tuple[str, ...] = ("PCL",)


@dataclass
class EmulatedJob:
    name: str
    """From PJL's JOB command; empty without one."""
    pages: list[Path] = field(default_factory=list)
    """A PNG for each side that has come out."""
    problems: list[str] = field(default_factory=list)
    """What a real printer would have dropped or misplaced."""
    finished: bool = False
    """No more will come out, and the PDF is written."""
    cut_short: bool = False
    """It was cancelled at the printer, lost, or ended without the EOJ that its JOB promised."""

    @property
    def folder(self) -> Path | None:
        return self.pages[0].parent if self.pages else None
