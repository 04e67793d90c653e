"""The spool's folders, and the file operations that must survive a power cut."""

import errno
import os
import shutil
import stat
from contextlib import suppress
from pathlib import Path

from pclprint.errors import printable

NAME_BYTES = 180
"""File systems allow 255. The rest is room for a token, a job's number and the ending of a failure note."""


class Folders:
    def __init__(self, root: Path) -> None:
        self.root = root.absolute()
        self.incoming = self.root / "incoming"
        self.done = self.root / "done"
        self.failed = self.root / "failed"
        self.state = self.root / "state"
        self.documents = self.state / "documents"
        """The inputs of unfinished jobs."""
        self.work = self.state / "work"
        """Uploads in progress and converted jobs. Nothing here outlives the daemon."""
        self.tls = self.state / "tls"
        """The certificate that the daemon made for itself."""
        self.database = self.state / "jobs.db"
        self.lock = self.state / "daemon.lock"

    def create(self) -> None:
        for folder in (self.root, self.incoming, self.done, self.failed, self.state, self.documents, self.work):
            if not folder.is_dir():
                folder.mkdir(parents=True, exist_ok=True)
                sync(folder.parent)

    def scratch(self, suffix: str = "") -> Path:
        """A path in `work` that nothing else will use."""
        return self.work / f"{os.urandom(8).hex()}{suffix}"


def file_name(name: str) -> str:
    """A user's name for a document, made safe as one visible part of a path."""
    name = printable(name).replace("/", "_").replace("\\", "_").lstrip(". ") or "document"
    if len(name.encode()) <= NAME_BYTES:
        return name
    suffix = Path(name).suffix[:8]
    return name.encode()[: NAME_BYTES - len(suffix.encode())].decode(errors="ignore") + suffix


def stored_name(name: str) -> str:
    """A new name in `documents`. It ends with the user's, so that a person can tell the files apart."""
    return f"{os.urandom(8).hex()}-{file_name(name)}"


def sync(path: Path) -> None:
    """Put a file's contents, or a folder's list of names, on the disk."""
    descriptor = os.open(path, os.O_RDONLY | os.O_NONBLOCK)
    try:
        os.fsync(descriptor)
    except OSError as error:
        if error.errno not in (errno.EINVAL, errno.ENOTSUP):  # network shares cannot sync a folder
            raise
    finally:
        os.close(descriptor)


def contents(path: Path) -> list[tuple[Path, os.stat_result]]:
    """`path` and whatever is below it, without following links."""
    found = [(path, path.lstat())]
    for entry, status in found:  # the list grows as folders are met
        if stat.S_ISDIR(status.st_mode):
            with suppress(PermissionError):  # conversion reports what cannot be read
                found.extend([(child, child.lstat()) for child in sorted(entry.iterdir())])
    return found


def sync_all(path: Path) -> int:
    """Put a file or a folder of files on the disk, and return its size."""
    size = 0
    for entry, status in contents(path):
        if stat.S_ISREG(status.st_mode) or stat.S_ISDIR(status.st_mode):
            with suppress(PermissionError):
                sync(entry)
            size += status.st_size if stat.S_ISREG(status.st_mode) else 0
    return size


def copy(source: Path, target: Path) -> None:
    """Copy a file or a folder. A link stays a link, and a special file is made anew as a pipe, never read."""
    for entry, status in contents(source):
        place = target / entry.relative_to(source)
        if stat.S_ISDIR(status.st_mode):
            os.scandir(entry).close()  # an unreadable folder must fail, not be copied as an empty one
            place.mkdir()
        elif stat.S_ISREG(status.st_mode) or stat.S_ISLNK(status.st_mode):
            shutil.copyfile(entry, place, follow_symlinks=False)
        else:
            os.mkfifo(place)


def remove(path: Path) -> None:
    """Remove a file, link or folder, if it is there."""
    if path.is_dir() and not path.is_symlink():
        shutil.rmtree(path)
    else:
        path.unlink(missing_ok=True)
