"""From what a user names (files, folders, standard input) to files that can be read more than once."""

import os
import re
import stat
import sys
import weakref
from collections.abc import Sequence
from pathlib import Path
from typing import BinaryIO

from pclprint import limits
from pclprint.errors import InputError, LimitError
from pclprint.formats.textfile import TextFile

StrPath = str | os.PathLike[str]

_CLUTTER = re.compile(
    r"""[.~].* | \#.*\# | .*~ | .*\.(swp|swx|bak|lock) | .*___jb_(tmp|old)___ | .*\.error\.txt
    | thumbs\.db | desktop\.ini | icon\r | lost\+found | @eadir""",
    re.VERBOSE | re.IGNORECASE | re.DOTALL,
)


def gather(paths: Sequence[StrPath], names: Sequence[str] | None = None) -> list[list[TextFile]]:
    """For each path, its files: itself, or those in its folder in numeric order. `names` are for messages."""
    names = names or [os.fspath(path) for path in paths]
    return [_files(Path(path), name) for path, name in zip(paths, names, strict=True)]


def job_name(paths: Sequence[StrPath]) -> str:
    """What a job of these files is called: the name of the first."""
    return "standard input" if not paths or os.fspath(paths[0]) == "-" else Path(paths[0]).absolute().name


def is_clutter(name: str) -> bool:
    """Whether a name is hidden, or one that editors and file managers use for their own ends."""
    return _CLUTTER.fullmatch(name) is not None


def numeric_order(name: str) -> list[tuple[int, str]]:
    """A sort key that puts `2` before `10`."""
    return [(int(digits or -1), text.casefold()) for digits, text in re.findall(r"(\d*)(\D*)", name, re.ASCII)]


def _files(path: Path, name: str) -> list[TextFile]:
    if str(path) == "-":
        return [_copied(sys.stdin.buffer, "standard input" if name == "-" else name)]
    try:
        mode = path.stat().st_mode
        if stat.S_ISDIR(mode):
            return _folder(path, name)
        if stat.S_ISREG(mode):
            return [TextFile(path, name)]
        with path.open("rb") as pipe:
            return [_copied(pipe, name)]
    except OSError as error:
        raise InputError(f"cannot be read: {error.strerror}", name) from None


def _folder(path: Path, name: str) -> list[TextFile]:
    entries = [entry.name for entry in path.iterdir() if not is_clutter(entry.name)]
    if not entries:
        raise InputError("the folder is empty", name)
    entries.sort(key=lambda entry: (numeric_order(entry), entry))
    files = [TextFile(path / entry, f"{name.rstrip('/')}/{entry}") for entry in entries]
    for file in files:
        if not file.path.is_file():
            raise InputError("a folder of pages or parts may hold only plain files", file.name)
    return files


def _copied(stream: BinaryIO, name: str) -> TextFile:
    """A temporary copy, which lasts as long as the object returned."""
    import tempfile

    handle, path = tempfile.mkstemp(prefix="pclprint-")
    file = TextFile(path, name)
    weakref.finalize(file, file.path.unlink, missing_ok=True)
    with os.fdopen(handle, "wb") as copy:
        while chunk := stream.read(1 << 20):
            copy.write(chunk)
            if copy.tell() > limits.FILE_BYTES:
                raise LimitError(f"larger than the limit of {limits.FILE_BYTES >> 20} MB", name)
    return file
