"""PJL replies, from bytes to records. No I/O."""

import re
from typing import NamedTuple

from pclprint.errors import printable

LONGEST_REPLY = 65536
_NOISE = b"\x00\x11\x13"  # padding, and XON and XOFF where the line does not take them out
_HEADING = re.compile(r"@PJL[ \t]+([A-Za-z]+)[ \t]*(.*)")


class Reply(NamedTuple):
    command: str
    """ECHO, INFO or USTATUS."""
    subject: str
    """The rest of the first line, in capitals."""
    lines: tuple[str, ...] = ()

    def value(self, key: str) -> str:
        """What follows `KEY=`, without quotes."""
        for line in self.lines:
            name, equals, value = line.partition("=")
            if equals and name.strip().upper() == key:
                return unquoted(value)
        return ""

    def number(self, key: str) -> int | None:
        """The value of `key`, or a number alone on the first line, as some printers give it."""
        text = self.value(key) or (self.lines[0].strip() if self.lines else "")
        return int(text) if re.fullmatch(r"[0-9]{1,12}", text) else None

    def choices(self, key: str) -> tuple[str, ...]:
        """The indented lines under a heading such as `LANGUAGES [2 ENUMERATED]`."""
        found: list[str] | None = None
        for line in self.lines:
            if found is None:
                found = [] if line.upper().startswith(key) else None
            elif line[0] in " \t":
                found.append(unquoted(line))
            else:
                break
        return tuple(found or ())


def unquoted(text: str) -> str:
    return printable(text.strip().strip('"'))


class ReplyReader:
    def __init__(self) -> None:
        self._rest = b""

    def feed(self, data: bytes) -> list[Reply]:
        """Anything that is not a reply is dropped: adapters and old buffers produce all sorts."""
        *whole, rest = (self._rest + data.translate(None, _NOISE)).split(b"\f")
        self._rest = rest[-LONGEST_REPLY:]
        return [reply for text in whole if (reply := _reply(text.decode("latin-1")))]


def _reply(text: str) -> Reply | None:
    lines = [line for line in re.split(r"[\r\n]+", text) if line.strip()]
    # The last heading counts: what precedes it is the remains of a reply that was cut off.
    for index in reversed(range(len(lines))):
        if 'NAME="' not in lines[index].partition("@PJL")[0] and (heading := _HEADING.search(lines[index])):
            return Reply(heading[1].upper(), heading[2].strip().upper(), tuple(lines[index + 1 :]))
    return None
