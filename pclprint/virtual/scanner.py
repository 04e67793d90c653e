"""Split a byte stream, arriving in pieces of any size, into text, PCL commands and PJL lines."""

import re
from collections.abc import Callable, Iterable, Iterator
from typing import Any, NamedTuple

# Names of the tokens that are not commands.
TEXT = "text"
PJL = "pjl"
EXIT = "exit"
MALFORMED = "malformed"
FOREIGN = "foreign"
"""The start of a job in another language, which its data names. The rest of that job gives no tokens."""

LARGEST_VALUE = 32767
"""A printer takes any larger value for this one, unless it counts bytes of data."""
MOST_DATA = 1024 * 1024
_LONGEST_NUMBER = 32
_LONGEST_PJL_LINE = 1024
_ESCAPE = 27
_EXIT_SEQUENCE = b"\x1b%-12345X"

_NUMBER = rb" {0,8}([-+]?)([0-9]{0,%d}(?:\.[0-9]{0,%d})?)" % (_LONGEST_NUMBER, _LONGEST_NUMBER)
_PARAMETER = re.compile(_NUMBER + rb"([@-^`-~]?)")
_OPENING = re.compile(rb"\x1b(?:([!-/][`-~]?)|([0-~]))")
_SHORT_SEQUENCE = re.compile(rb"\x1b[!-/][-+.0-9`-~]{0,24}[@-^]")
_ENTER_LANGUAGE = re.compile(rb"@PJL[ \t]+(?i:ENTER[ \t]+LANGUAGE[ \t]*=[ \t]*(\w+))")
_RASTER_ROW = re.compile(rb"\x1b\*b([0-9]{1,4})W")
_REMEMBERED_SEQUENCES = 20_000
_LANGUAGE_NAMES = {b"PCLXL": b"PCL XL", b"POSTSCRIPT": b"PostScript", b"HPGL2": b"HP-GL/2"}
_SIGNATURES = {b") HP-PCL XL": b"PCL XL", b"( HP-PCL XL": b"PCL XL", b"%!": b"PostScript", b"%PDF-": b"PDF"}
"""How a printer knows a job's language if PJL does not name it."""


class Command(NamedTuple):
    """`ESC*p+5X` is named `*pX`, and `ESC E` is named `E`. Each part of a combined sequence is a command."""

    name: str
    value: float = 0
    signed: bool = False
    data: bytes = b""

    def __str__(self) -> str:
        if len(self.name) == 1:
            return f"ESC {self.name}"
        value = "" if self.name == "&d@" else f"{self.value:{'+' if self.signed else ''}.9g}"
        return f"ESC{self.name[:-1]}{value}{self.name[-1]}"


_new_tuple = tuple.__new__
"""It makes a Command in half the time."""

Token = tuple[int, Command]
"""A command, and its offset in the stream."""

Commands = dict[str, Callable[[Command], Iterator[Any] | None]]
"""What a part of the printer obeys, by name. A command that may print many pages gives its events as it goes."""

_Step = tuple[int, tuple[Token, ...]] | None
"""How far a state read and what it found, with offsets from where it began. None if it needs more bytes."""


class Scanner:
    """Each state is a method that looks at the buffer from a position."""

    def __init__(self, *, pjl: bool) -> None:
        self._pjl = pjl
        self._buffer = b""
        self._position = 0
        self._dropped = 0
        self._state: Callable[[int], _Step] = self._at_start
        self._last = False
        self._prefix = ""
        self._sequences: dict[bytes, _Step] = {}

    @property
    def offset(self) -> int:
        return self._dropped + self._position

    @property
    def cut_off(self) -> bool:
        """Whether the stream, if it ended here, would end inside a command."""
        if self._state == self._in_other_language:
            return False
        return self._position < len(self._buffer) or self._state == self._in_sequence

    def add(self, data: bytes) -> None:
        self._dropped += self._position
        self._buffer = self._buffer[self._position :] + data
        self._position = 0

    def discard(self) -> None:
        """Forget an unfinished command."""
        self._position = len(self._buffer)
        self._state = self._at_start

    def read(self, chunks: Iterable[bytes]) -> Iterator[Token]:
        """The tokens of a whole stream."""
        for chunk in chunks:
            self.add(chunk)
            yield from self.tokens()
        yield from self.tokens(last=True)

    def tokens(self, *, last: bool = False) -> Iterator[Token]:
        """All that are complete. `last` says that no more bytes will come."""
        self._last = last
        in_pcl, raster_row = self._in_pcl, _RASTER_ROW.match
        while (start := self._position) < len(buffer := self._buffer):
            offset = self._dropped + start
            if self._state == in_pcl and (row := raster_row(buffer, start)):
                while row:
                    size, data = int(row[1]), row.end()
                    if (start := data + size) > len(buffer):
                        return
                    self._position = start
                    yield offset, _new_tuple(Command, ("*bW", size, False, buffer[data:start]))
                    offset, row = self._dropped + start, raster_row(buffer, start)
            elif step := self._state(start):
                self._position = start + step[0]
                for at, command in step[1]:
                    yield offset + at, command
            else:
                return

    def _at_start(self, start: int) -> _Step:
        for signature, language in _SIGNATURES.items():
            head = self._buffer[start : start + len(signature)]
            if head == signature:
                self._state = self._in_other_language
                return 0, ((0, Command(FOREIGN, data=language)),)
            if signature.startswith(head) and not self._last:
                return None
        self._state = self._in_pcl
        return 0, ()

    def _in_pcl(self, start: int) -> _Step:
        buffer = self._buffer
        if buffer[start] != _ESCAPE:
            end = buffer.find(_ESCAPE, start)
            text = buffer[start:end] if end >= 0 else buffer[start:]
            return len(text), ((0, Command(TEXT, 0, False, text)),)
        # Most of a job is a few thousand short sequences, over and over.
        if (short := _SHORT_SEQUENCE.match(buffer, start)) and (step := self._remembered(short[0])):
            return step
        opening = _OPENING.match(buffer, start)
        if opening is None:
            return None if start + 1 == len(buffer) else (1, _malformed("ESC is not followed by a command"))
        if opening[2]:
            return 2, ((0, Command(opening[2].decode())),)
        if opening.end() == len(buffer):
            return None
        self._prefix = opening[1].decode()
        return self._parameter(start, opening.end())

    def _remembered(self, sequence: bytes) -> _Step:
        if sequence not in self._sequences:
            if len(self._sequences) >= _REMEMBERED_SEQUENCES:
                self._sequences.clear()
            self._sequences[sequence] = _plain_sequence(sequence)
        return self._sequences[sequence]

    def _in_sequence(self, start: int) -> _Step:
        return self._parameter(start, start)

    def _parameter(self, start: int, position: int) -> _Step:
        found = _PARAMETER.match(self._buffer, position)
        end = found.end() if found else position
        if not found or not found[3]:
            if end == len(self._buffer):
                return None
            self._state = self._in_pcl
            return end - start, _malformed(f"the sequence ESC{self._prefix} is broken off by byte {self._buffer[end]}")
        command = _command(self._prefix, found)
        if _carries_data(command.name) and command.value > MOST_DATA:
            self._state = self._in_pcl
            return end - start, _malformed(f"{command} has more than the {MOST_DATA} bytes that a command may carry")
        if _carries_data(command.name) and command.value > 0:
            data_start, end = end, end + int(command.value)
            if end > len(self._buffer):
                return None
            command = Command(command.name, command.value, command.signed, self._buffer[data_start:end])
        self._state = self._in_sequence if found[3] >= b"`" else self._in_pcl
        if command.name == "%X" and command.value == -12345 and self._pjl:
            self._state = self._in_pjl
            command = Command(EXIT)
        return end - start, ((0, command),)

    def _in_pjl(self, start: int) -> _Step:
        head = self._buffer[start : start + 4]
        if head != b"@PJL":
            if b"@PJL".startswith(head):
                return None
            # Anything else goes to the printer's default language.
            self._state = self._at_start
            return 0, ()
        window = self._buffer[start : start + _LONGEST_PJL_LINE]
        line, ended, _ = window.partition(b"\n")
        if (escape := line.find(_ESCAPE)) >= 0:
            return escape, _malformed("a PJL line is not closed by a line feed")
        if not ended:
            if len(window) < _LONGEST_PJL_LINE:
                return None
            self._state = self._in_other_language
            return len(window), _malformed(f"a PJL line is over {_LONGEST_PJL_LINE} bytes long; the job is dropped")
        tokens: tuple[Token, ...] = ((0, Command(PJL, data=line.rstrip(b"\r"))),)
        if language := _ENTER_LANGUAGE.match(line):
            if language[1].upper() == b"PCL":
                self._state = self._in_pcl
            else:
                self._state = self._in_other_language
                tokens += ((0, Command(FOREIGN, data=_LANGUAGE_NAMES.get(language[1].upper(), language[1]))),)
        return len(line) + 1, tokens

    def _in_other_language(self, start: int) -> _Step:
        found = self._buffer.find(_EXIT_SEQUENCE, start)
        if found >= 0:
            self._state = self._in_pcl
            return found - start, ()
        passed = len(self._buffer) - start - len(_EXIT_SEQUENCE)
        return (passed, ()) if passed > 0 else None


def _plain_sequence(sequence: bytes) -> _Step:
    """The commands of a whole sequence, or None if it is one that needs care."""
    prefix = sequence[1 : 3 if sequence[2] >= ord("`") else 2].decode()
    position = 1 + len(prefix)
    tokens: list[Token] = []
    while position < len(sequence):
        found = _PARAMETER.match(sequence, position)
        if not found or not found[3]:
            return None
        command = _command(prefix, found)
        if _carries_data(command.name) or prefix == "%":
            return None
        tokens.append((position if tokens else 0, command))
        position = found.end()
    return position, tuple(tokens)


def _command(prefix: str, parameter: re.Match[bytes]) -> Command:
    sign, digits, letter = parameter.groups()
    value = float(b"0" + digits) if b"." in digits else int(digits or 0)
    name = prefix + chr(letter[0] & ~0x20)
    if value > LARGEST_VALUE and not _carries_data(name):
        value = LARGEST_VALUE
    return Command(name, -value if sign == b"-" else value, bool(sign))


def _carries_data(name: str) -> bool:
    return (name[-1] == "W" and name not in ("&kW", "(W", ")W")) or name in ("&pX", "*bV")


def _malformed(message: str) -> tuple[Token, ...]:
    return ((0, Command(MALFORMED, data=message.encode())),)
