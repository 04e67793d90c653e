"""What kind of printer to emulate, what can go wrong with it, and the record it keeps of each job."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

from pclprint.errors import OptionError
from pclprint.virtual import fault_codes
from pclprint.virtual.emulator.pjl import READY, Panel
from pclprint.virtual.events import Fault

STOPS = {
    "paper-out": Panel(41002, "LOAD PAPER", online=False),
    "jam": Panel(42000, "PAPER JAM", online=False),
    "door-open": Panel(40021, "CLOSE DOOR", online=False),
    "offline": Panel(40079, "OFFLINE", online=False),
    "bin-full": Panel(15031, "OUTPUT BIN FULL", online=False),
    "toner-out": Panel(40010, "REPLACE TONER", online=False),
    "unknown-stop": Panel(62001, "SEE MANUAL", online=False),
}
"""Faults that stop the printer until they are cleared. Nothing is lost."""

DROP, CUT, CANCEL_KEY = "drop", "cut", "cancel-key"
FAULTS = (*STOPS, DROP, CUT, CANCEL_KEY)


BOUNDS = {
    "resolution": range(300, 601, 300),
    "idle_code": range(10000, 100000),
    "line_termination": range(4),
    "left_margin": range(71),
}


class Trouble(NamedTuple):
    kind: str
    page: int
    clear_after: float | None = None


@dataclass(kw_only=True)
class Behaviour:
    """These may be changed while the emulator runs. The panel and `resolution` change with the next connection."""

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
    allow: str | Iterable[str] = ()
    """Codes of faults that are not to count among a job's problems."""
    resolution: int = 300
    sleep_seconds: float = 0.0
    """Accept each connection, and read nothing for this long."""
    stays_open: bool = False
    """Do not close a connection when the client closes its half."""
    idle_code: int = READY.code
    echoes_job_name: bool = False
    """END gives the name that came with JOB, not with EOJ."""
    counts_sheets: bool = False
    """A two-sided sheet counts as one page."""
    skips_blank_pages: bool = False
    ignores_xoff: bool = False
    """The serial adapter passes XOFF on, but does not stop."""
    line_termination: int = 0
    """This and the next three are the panel's settings, to which a reset returns."""
    wrap: bool = False
    left_margin: int = 0
    wide_a4: bool = False

    def __post_init__(self) -> None:
        self.allow = fault_codes(self.allow)
        for name, allowed in BOUNDS.items():
            if getattr(self, name) not in allowed:
                choices = f"from {allowed[0]} to {allowed[-1]}" if allowed.step == 1 else " or ".join(map(str, allowed))
                raise OptionError(f"{name} must be {choices}, not {getattr(self, name)!r}")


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
    faults: list[Fault] = field(default_factory=list)
    """The same with their codes, and those that are allowed. A limit that was passed is only among the problems."""
    raw: bytes = field(default=b"", repr=False)
    """Its bytes as they came, PJL and all."""
    counted: int = field(default=0, repr=False)
    """Its pages, as the printer counts them."""

    @property
    def folder(self) -> Path | None:
        return self.pages[0].parent if self.pages else None
