"""From what a user names (files, folders, archives, standard input) to files that can be read more than once."""

import os
import re
import stat
import sys
import weakref
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import BinaryIO

from pclprint import limits
from pclprint.errors import InputError, LimitError
from pclprint.formats.textfile import TextFile

StrPath = str | os.PathLike[str]

Tree = dict[tuple[str, ...], TextFile]
"""The files below a folder, by the names that lead to them."""

# Left for `re` to compile at its first use, which a job of single files never comes to.
_CLUTTER = r"""(?isx)
    [.~].* | \#.*\# | .*~ | .*\.(swp|swx|bak|lock) | .*___jb_(tmp|old)___ | .*\.error\.txt
    # What file managers and file servers keep beside files.
    | (eh)?thumbs\.db | desktop\.ini | icon\r | __macosx | .*zone\.identifier(.\$data)?
    | .*[:\uf022\uf03a](afp_\w+|com\.(apple|dropbox)\..*|smartscreen|encryptable|oecustomproperty)(.\$data)?
    # Wastebaskets, snapshots and system folders.
    | [\#@$]?recycle([\ ._]?bin|r|d)? | trash(box|es|-\d+)? | network\ trash\ folder | temporary\ items
    | [\#@](recently-)?snapshots? | @(eadir|tmp|transcode|__thumb|sharebin|synoresource)
    | system\ volume\ information | thevolumesettingsfolder | thefindbycontentfolder | dfsrprivate
    | lost\+found | found\.\d{3} | \$(extend|sysreset|winreagent)"""


def opened(path: StrPath, name: str) -> TextFile | Tree:
    """A file, or all that is in a folder. `name` is for messages."""
    if os.fspath(path) == "-":
        return copied(sys.stdin.buffer, "standard input" if name == "-" else name)
    try:
        mode = Path(path).stat().st_mode
        if stat.S_ISDIR(mode):
            return _tree(Path(path), name)
        if stat.S_ISREG(mode):
            return TextFile(Path(path), name)
        with Path(path).open("rb") as pipe:
            return copied(pipe, name)
    except OSError as error:
        raise InputError(f"cannot be read: {error.strerror}", name) from None


def job_name(paths: Sequence[StrPath]) -> str:
    """What a job of these files is called: the name of the first."""
    return "standard input" if not paths or os.fspath(paths[0]) == "-" else Path(paths[0]).absolute().name


def is_clutter(name: str) -> bool:
    """Whether a name is hidden, or one that editors, file managers and file servers use for their own ends."""
    return re.fullmatch(_CLUTTER, name) is not None


def numeric_order(name: str) -> list[tuple[int, str]]:
    """A sort key that puts `2` before `10`."""
    return [(int(digits or -1), text.casefold()) for digits, text in re.findall(r"(\d*)(\D*)", name, re.ASCII)]


def copied(stream: BinaryIO, name: str, room: int = limits.FILE_BYTES) -> TextFile:
    """A temporary copy, which lasts as long as the object returned."""
    import tempfile

    handle, path = tempfile.mkstemp(prefix="pclprint-")
    file = TextFile(path, name)
    weakref.finalize(file, file.path.unlink, missing_ok=True)
    with os.fdopen(handle, "wb") as copy:
        while chunk := stream.read(1 << 20):
            copy.write(chunk)
            if copy.tell() > room:
                raise LimitError(f"larger than the limit of {limits.FILE_BYTES >> 20} MB", name)
    return file


def _tree(path: Path, name: str) -> Tree:
    tree: Tree = {}
    for count, place in enumerate(_places(path, ()), 1):
        entry, shown = path.joinpath(*place), "/".join((name.rstrip("/"), *place))
        if count > limits.FOLDER_FILES:
            raise LimitError(f"the folder holds more than the limit of {limits.FOLDER_FILES} files", name)
        if len(place) > limits.FOLDER_DEPTH:
            raise LimitError(f"folders lie deeper than the limit of {limits.FOLDER_DEPTH}", shown)
        if entry.is_file():
            tree[place] = TextFile(entry, shown)
        elif not entry.is_dir():
            raise InputError("a folder of pages or parts may hold only plain files and folders", shown)
    if not tree:
        raise InputError("the folder is empty", name)
    return tree


def _places(folder: Path, place: tuple[str, ...]) -> Iterator[tuple[str, ...]]:
    for entry in folder.iterdir():
        if not is_clutter(entry.name):
            yield (*place, entry.name)
            if entry.is_dir():
                yield from _places(entry, (*place, entry.name))
