"""A printer's side of PJL: reading commands and wording replies. No I/O."""

import re
from typing import NamedTuple

_COMMAND = re.compile(r"@PJL[ \t]+([A-Za-z]+)[ \t]*(.*)", re.DOTALL)
_NAME = re.compile(r'\bNAME[ \t]*=[ \t]*"([^"]*)"', re.IGNORECASE)
_SWITCH = re.compile(r"(DEVICE|JOB|PAGE)[ \t]*=[ \t]*(\w+)", re.IGNORECASE)


class Panel(NamedTuple):
    code: int
    display: str
    online: bool = True

    def lines(self) -> tuple[str, ...]:
        return f"CODE={self.code}", f'DISPLAY="{self.display}"', f"ONLINE={str(self.online).upper()}"


READY = Panel(10001, "READY")
PROCESSING = Panel(10023, "PROCESSING JOB")


class Command(NamedTuple):
    verb: str
    rest: str

    @property
    def name(self) -> str:
        found = _NAME.search(self.rest)
        return found[1] if found else ""

    @property
    def switch(self) -> tuple[str, bool]:
        """Which unsolicited reports a USTATUS command means, and whether it turns them on."""
        found = _SWITCH.match(self.rest)
        return (found[1].upper(), found[2].upper() != "OFF") if found else ("", False)


def read_command(line: str) -> Command:
    found = _COMMAND.match(line)
    return Command(found[1].upper(), found[2].rstrip()) if found else Command("", "")


def reply(heading: str, *lines: str) -> bytes:
    return "".join(f"{line}\r\n" for line in (f"@PJL {heading}", *lines)).encode("latin-1", "replace") + b"\f"


def info(subject: str, *, panel: Panel, model: str, languages: tuple[str, ...], counter: int | None) -> bytes:
    """A printer answers a question it does not know with a question mark."""
    answers = {
        "ID": (f'"{model}"',),
        "STATUS": panel.lines(),
        "CONFIG": (f"LANGUAGES [{len(languages)} ENUMERATED]", *(f"\t{name}" for name in languages), "MEMORY=2097152"),
    }
    if counter is not None:
        answers["PAGECOUNT"] = (f"PAGECOUNT={counter}",)
    return reply(f"INFO {subject.upper()}", *answers.get(subject.upper(), ('"?"',)))
