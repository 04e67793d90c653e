"""The PJL that frames a job."""

import unicodedata
from collections.abc import Sequence

from pclprint.options import JobOptions

UEL = b"\x1b%-12345X"
"""Universal exit: leaves any printer language for PJL."""

NAME_LENGTH = 80


def clean_name(text: str) -> str:
    """A job name that every printer takes. Other bytes abort jobs on some, and a quote could start a command."""
    letters = (char for char in unicodedata.normalize("NFKD", text) if not unicodedata.combining(char))
    name = "".join(char if " " <= char <= "~" and char != '"' else "_" for char in letters)
    return name.strip()[:NAME_LENGTH].strip() or "untitled"


def settings(options: JobOptions) -> tuple[str, ...]:
    """What a panel could decide and PCL cannot. A printer left at 600 dpi needs four times the memory for a page."""
    wide = ("SET WIDEA4=NO",) if options.paper.name == "a4" else ()
    return f"SET RESOLUTION={options.resolution}", *wide


def job_header(name: str, *commands: str, settings: Sequence[str] = ("SET RESOLUTION=300",)) -> bytes:
    """All that comes before the PCL. Each command is our own text, such as `USTATUS PAGE=ON`, and follows `JOB`."""
    return UEL + _lines("", f'JOB NAME="{clean_name(name)}"', *commands, *settings, "ENTER LANGUAGE=PCL")


def job_footer(name: str, *commands: str) -> bytes:
    return UEL + _lines("", *commands, f'EOJ NAME="{clean_name(name)}"') + UEL


def _lines(*commands: str) -> bytes:
    return "".join(f"@PJL {command}".rstrip() + "\r\n" for command in commands).encode("ascii")
