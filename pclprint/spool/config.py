"""The daemon's settings. `configfile` reads them from TOML."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path

from pclprint.options import JobOptions
from pclprint.options.local import local_media

DEFAULT_PRINTER = "default"

OWN_VIRTUAL = ("", "virtual:", "virtual://")
"""Devices that mean a virtual printer whose output is under the spool."""


@dataclass(frozen=True)
class PrinterConfig:
    name: str = DEFAULT_PRINTER
    device: str = ""
    options: JobOptions = field(default_factory=lambda: JobOptions(media=local_media()))
    description: str = ""
    location: str = ""
    pages_per_minute: int = 8
    """Only for IPP to state. It is a LaserJet 4's."""


@dataclass(frozen=True, kw_only=True)
class Config:
    spool: Path = Path("spool")
    printers: tuple[PrinterConfig, ...] = field(default_factory=lambda: (PrinterConfig(),))
    """The first is the default."""
    keep_days: float = 30
    """How long a finished job and its input are kept."""
    settle_seconds: float = 5
    """How long a file written in the hot folder must stay unchanged."""
    scan_seconds: float = 2
    """How often the hot folder is listed, to find what no event announced."""
    retry_seconds: float = 30
    """The longest wait between tries at a printer."""
    abandon_seconds: float = 300
    """How long a job waits for its next document."""
    convert_seconds: float = 600
    convert_megabytes: int = 2048
    """Address space, for the conversion worker and for each child of it."""
    allow_pcl: bool = False
    """Whether ready-made PCL in the hot folder is passed through."""
    server: Mapping[str, object] | None = None
    """The `[server]` table, unchecked."""
