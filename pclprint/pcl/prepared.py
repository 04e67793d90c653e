"""A job that has been converted and waits on disk: what the converter hands to the transport."""

from pathlib import Path
from typing import NamedTuple


class PreparedJob(NamedTuple):
    path: Path
    """Bare PCL, from reset to reset. The sender adds the PJL, because it is the one who reads the answers."""
    name: str
    """The user's text, not yet cleaned for PJL or for a path."""
    page_ends: tuple[int, ...]
    """For each side that will come out, copies included, the offset just after the command that ejects it.

    A blank back that is skipped counts as a side, so that sides always pair up. It has its front's offset.
    """
    pjl: bool = True
    """Whether the printer understands PJL."""
    duplex: bool = False
    ready_made: bool = False
    """The file is someone else's PCL: it may bring its own PJL, and `page_ends` is empty."""
    settings: tuple[str, ...] = ("SET RESOLUTION=300",)
    """The PJL commands that the PCL relies on, for `pjl.job_header`."""
    blank_sides: tuple[int, ...] = ()
    """The sides without ink, counted from 1. Some printers count these, and others do not."""
