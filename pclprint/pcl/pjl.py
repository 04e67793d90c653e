"""The PJL that frames a job."""

import unicodedata

UEL = b"\x1b%-12345X"
"""Universal exit: leaves any printer language for PJL."""

NAME_LENGTH = 80


def clean_name(text: str) -> str:
    """A job name that every printer takes. Other bytes abort jobs on some, and a quote could start a command."""
    letters = (char for char in unicodedata.normalize("NFKD", text) if not unicodedata.combining(char))
    name = "".join(char if " " <= char <= "~" and char != '"' else "_" for char in letters)
    return name.strip()[:NAME_LENGTH].strip() or "untitled"


def job_header(name: str, *commands: str) -> bytes:
    """All that comes before the PCL. Each command is our own text, such as `USTATUS PAGE=ON`, and follows `JOB`."""
    # The fonts are made for 300 dpi: a printer left at 600 would need four times the memory for the page.
    return UEL + _lines("", f'JOB NAME="{clean_name(name)}"', *commands, "SET RESOLUTION=300", "ENTER LANGUAGE=PCL")


def job_footer(name: str) -> bytes:
    return UEL + _lines("", f'EOJ NAME="{clean_name(name)}"') + UEL


def _lines(*commands: str) -> bytes:
    return "".join(f"@PJL {command}".rstrip() + "\r\n" for command in commands).encode("ascii")
