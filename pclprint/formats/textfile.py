"""Text as people save it. Every text format is read through here, whatever its encoding and line ends."""

import codecs
import io
from collections.abc import Iterator
from functools import cached_property
from itertools import chain
from pathlib import Path
from typing import BinaryIO

from pclprint import limits
from pclprint.errors import LimitError
from pclprint.formats.codepage import Guess, guess_code_page

_CHUNK = 64 * 1024
_TRAILING = " \t\x1a\0"
_BYTES = "latin-1"  # stands for "not decoded yet": it maps each byte to itself


class TextFile:
    """A file, and the name that messages should call it by."""

    def __init__(self, path: Path | str, name: str | None = None) -> None:
        self.path = Path(path)
        self.name = str(path) if name is None else name
        self.unsure_code_page = ""
        """After reading: the code page that was used, if the other was about as likely."""

    def lines(self) -> Iterator[str]:
        """Every line, empty ones included, without its ending, trailing blanks or Ctrl-Z."""
        return chain.from_iterable(self._batches())

    def text(self) -> str:
        """The whole file, with `\\n` ending its lines, which may be of any length."""
        if self.path.stat().st_size > limits.SOURCE_BYTES:
            raise LimitError(f"larger than the limit of {limits.SOURCE_BYTES >> 20} MB", self.name)
        return decode(self.path.read_bytes())

    def _batches(self) -> Iterator[list[str]]:
        with self.path.open("rb") as file:
            wide = wide_codec(file.read(_CHUNK))
            file.seek(0)
            for lines in self._split(file, wide or _BYTES):
                if not all(map(str.isascii, lines)):
                    lines = [(line if wide else self._decode(line)).lstrip("\ufeff") for line in lines]
                yield [line.rstrip(_TRAILING) for line in lines]

    def _split(self, file: BinaryIO, codec: str) -> Iterator[list[str]]:
        text = io.TextIOWrapper(file, codec, errors="replace")
        rest, count = "", 0
        while chunk := text.read(_CHUNK):
            lines = (rest + chunk).split("\n")
            if max(map(len, lines)) > limits.LINE_CHARACTERS:
                index = next(index for index, line in enumerate(lines) if len(line) > limits.LINE_CHARACTERS)
                yield lines[:index]
                message = f"this line is longer than the limit of {limits.LINE_CHARACTERS} characters"
                raise LimitError(message, self.name, count + index + 1)
            rest = lines.pop()
            count += len(lines)
            yield lines
        if rest.rstrip(_TRAILING):
            yield [rest]

    def _decode(self, line: str) -> str:
        data = line.encode(_BYTES)
        if _is_utf8(data):
            return data.decode()
        if not self._code_page.sure:
            self.unsure_code_page = self._code_page.codec
        return data.decode(self._code_page.codec, "replace")

    @cached_property
    def _code_page(self) -> Guess:
        with self.path.open("rb") as file:
            lines = (line.encode(_BYTES) for line in chain.from_iterable(self._split(file, _BYTES)))
            return guess_code_page(line for line in lines if not _is_utf8(line))


def decode(data: bytes) -> str:
    """The text of a whole file, with `\\n` ending its lines and no byte-order mark or closing Ctrl-Z."""
    if wide := wide_codec(data[:_CHUNK]):
        text = data.decode(wide, "replace").replace("\r\n", "\n").replace("\r", "\n")
    else:
        lines = data.replace(b"\r\n", b"\n").replace(b"\r", b"\n").split(b"\n")
        codec = guess_code_page(line for line in lines if not _is_utf8(line)).codec
        text = "\n".join(line.decode("utf-8" if _is_utf8(line) else codec, "replace") for line in lines)
    before, ctrl_z, after = text.partition("\x1a")
    return (before if ctrl_z and not after.strip(_TRAILING + "\n") else text).lstrip("\ufeff")


def wide_codec(head: bytes) -> str:
    """The UTF-16 or UTF-32 that these first bytes are in, or "". Without a mark, the zero bytes of ASCII tell."""
    if head.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        return "utf-32-le" if head[0] else "utf-32-be"
    for codec, mark, zeros, others in (
        ("utf-16-le", codecs.BOM_UTF16_LE, head[1::2], head[::2]),
        ("utf-16-be", codecs.BOM_UTF16_BE, head[::2], head[1::2]),
    ):
        if head.startswith(mark) or (2 * zeros.count(0) > len(zeros) > 20 * others.count(0)):
            return codec
    return ""


def _is_utf8(line: bytes) -> bool:
    """Judged line by line, because published files mix a UTF-8 heading with a body in a code page."""
    try:
        line.decode()
    except UnicodeDecodeError:
        return False
    return True
