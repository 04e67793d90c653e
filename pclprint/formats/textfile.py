"""Text as people save it. Every text format is read through here, whatever its encoding and line ends."""

import codecs
import re
from collections.abc import Callable, Iterator
from functools import cached_property
from itertools import chain, filterfalse
from pathlib import Path

from pclprint import limits
from pclprint.errors import LimitError
from pclprint.formats.codepage import Guess, guess_code_page

_CHUNK = 64 * 1024
TRAILING = " \t\x1a\0"
_BYTE_ORDER_MARK = re.compile("^\ufeff+", re.MULTILINE)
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
        return chain.from_iterable([line.rstrip(TRAILING) for line in block.split("\n")] for block in self.blocks())

    def blocks(self) -> Iterator[str]:
        """The text, many whole lines at a time, with `\\n` between them. What trails each line is still there."""
        with self.path.open("rb") as file:
            wide = wide_codec(file.read(_CHUNK))
        for block in self._read(wide or _BYTES):
            if not block.isascii():
                block = block if wide else _recoded(block, self._decode)
                block = _BYTE_ORDER_MARK.sub("", block) if "\ufeff" in block else block
            yield block

    def text(self) -> str:
        """The whole file, with `\\n` ending its lines, which may be of any length."""
        if self.path.stat().st_size > limits.SOURCE_BYTES:
            raise LimitError(f"larger than the limit of {limits.SOURCE_BYTES >> 20} MB", self.name)
        return decode(self.path.read_bytes())

    def _read(self, codec: str) -> Iterator[str]:
        rest, count = "", 0
        with self.path.open(encoding=codec, errors="replace") as file:
            while chunk := file.read(_CHUNK):
                text = rest + chunk
                if (start := _overlong_line(text)) is not None:
                    if start:
                        yield text[: start - 1]
                    message = f"this line is longer than the limit of {limits.LINE_CHARACTERS} characters"
                    raise LimitError(message, self.name, count + text.count("\n", 0, start) + 1)
                block, ending, rest = text.rpartition("\n")
                count += text.count("\n")
                if ending:
                    yield block
        if rest.rstrip(TRAILING):
            yield rest

    def _decode(self, line: str) -> str:
        data = line.encode(_BYTES)
        if _is_utf8(data):
            return data.decode()
        if not self._code_page.sure:
            self.unsure_code_page = self._code_page.codec
        return data.decode(self._code_page.codec, "replace")

    @cached_property
    def _code_page(self) -> Guess:
        lines = (
            line.encode(_BYTES) for block in self._read(_BYTES) if not block.isascii() for line in _unusual_lines(block)
        )
        return guess_code_page(line for line in lines if not _is_utf8(line))


def _overlong_line(text: str) -> int | None:
    """Where the first line that passes the limit starts."""
    start = 0
    while start + limits.LINE_CHARACTERS < len(text):
        end = text.rfind("\n", start, start + limits.LINE_CHARACTERS + 1)
        if end < 0:
            return start
        start = end + 1
    return None


def decode(data: bytes) -> str:
    """The text of a whole file, with `\\n` ending its lines and no byte-order mark or closing Ctrl-Z."""
    if wide := wide_codec(data[:_CHUNK]):
        text = data.decode(wide, "replace").replace("\r\n", "\n").replace("\r", "\n")
    else:
        text = _narrow_text(data.replace(b"\r\n", b"\n").replace(b"\r", b"\n"))
    before, ctrl_z, after = text.partition("\x1a")
    return (before if ctrl_z and not after.strip(TRAILING + "\n") else text).lstrip("\ufeff")


def _narrow_text(data: bytes) -> str:
    if _is_utf8(data):
        return data.decode()
    text = data.decode(_BYTES)
    lines = {line: line.encode(_BYTES) for line in _unusual_lines(text)}
    codec = guess_code_page(line for line in lines.values() if not _is_utf8(line)).codec
    return _recoded(text, lambda line: lines[line].decode("utf-8" if _is_utf8(lines[line]) else codec, "replace"))


def _unusual_lines(text: str) -> Iterator[str]:
    """Those that are not ASCII, which are few."""
    return filterfalse(str.isascii, text.split("\n"))


def _recoded(text: str, decode: Callable[[str], str]) -> str:
    return "\n".join([line if line.isascii() else decode(line) for line in text.split("\n")])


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
