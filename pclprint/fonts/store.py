"""A cache on disk of what is slow to make, so that a warm run needs no outline font and no library to read one.

A file holds a line for each entry: a checksum, a key, and integers in hexadecimal. The checksum also covers all that
went into the entry (recipe, code, fonts, FreeType), so a stale line and a damaged one are ignored alike. Lines are
appended whole, which needs no lock between processes. Whatever fails here costs only time.
"""

import os
import stat
import sys
from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import cache, lru_cache
from pathlib import Path
from zlib import crc32

from pclprint.fonts import data
from pclprint.sheet import Shape, bitmap

FILE_BYTES = 4 * 1024 * 1024
"""Several times the largest file that can be sound."""

# Someone may have left a link or a pipe under a file's name.
_CAUTIOUS = getattr(os, "O_NOFOLLOW", 0) | getattr(os, "O_NONBLOCK", 0) | getattr(os, "O_BINARY", 0)


def cache_folder() -> Path | None:
    """The user's cache folder. Importing platformdirs to find it would take longer than all the rest of a warm run."""
    if chosen := os.environ.get("PCLPRINT_CACHE"):
        return Path(chosen)
    base = Path(os.environ.get("XDG_CACHE_HOME", ""))
    if base.is_absolute():
        return base / "pclprint"
    with suppress(RuntimeError, OSError):
        if (home := Path.home()).is_dir():
            return home / ("Library/Caches" if sys.platform == "darwin" else ".cache") / "pclprint"
    return None


@cache
def fingerprint() -> int:
    """A checksum of contents, not of dates, so that two installations of one version share their cache."""
    checksum = 0
    for path in (
        *sorted(Path(__file__).parent.glob("*.py")),
        *sorted(data.recipe_folder().glob("*.csv")),
        *sorted(data.recipe_folder().glob("*.toml")),
        data.verovio_folder() / "Bravura.css",
        data.verovio_folder() / "Liberation.css",
        data.package_folder("PIL") / "_version.py",
    ):
        with suppress(OSError):
            checksum = crc32(path.read_bytes(), checksum)
    return checksum


def flattened(shape: Shape) -> list[int]:
    return [shape.left, shape.top, shape.width, *shape.rows]


def restored(numbers: Sequence[int]) -> Shape:
    left, top, width, *rows = numbers
    return bitmap(left, top, width, rows)


@lru_cache(maxsize=128)
def store_named(name: str, scale: float = 1) -> "Store":
    return Store(name if scale == 1 else f"{name}-x{scale:.6g}")


class Store:
    """One file of the cache."""

    def __init__(self, name: str) -> None:
        folder = cache_folder()
        self._path = folder / "glyphs" / f"{name}.cache" if folder else None
        self._seed = crc32(name.encode(), fingerprint())
        self._entries: dict[bytes, bytes] = {}
        if self._path:
            with suppress(OSError):
                self._load(self._path)

    def numbers(self, key: str, make: Callable[[], Sequence[int]]) -> Sequence[int]:
        """What is stored under a key without blanks, or else what `make` returns, which is then stored."""
        name = key.encode()
        if name in self._entries:
            with suppress(ValueError):
                return [int(number, 16) for number in self._entries[name].split()]
        numbers = make()
        value = self._entries[name] = " ".join([f"{number:x}" for number in numbers]).encode()
        if self._path:
            with suppress(OSError):
                self._append(self._path, name + b" " + value)
        return numbers

    def _line(self, entry: bytes) -> bytes:
        return b"%08x %s" % (crc32(entry, self._seed), entry)

    def _load(self, path: Path) -> None:
        with os.fdopen(os.open(path, os.O_RDONLY | _CAUTIOUS), "rb") as file:
            status = os.fstat(file.fileno())
            if not stat.S_ISREG(status.st_mode):
                self._path = None
                return
            lines = file.read(FILE_BYTES).splitlines()
        sound = [line for line in lines if line == self._line(line[9:])]
        for line in sound:
            key, _, value = line[9:].partition(b" ")
            self._entries[key] = value
        if len(sound) < len(lines) or status.st_size > FILE_BYTES:
            # Starting afresh keeps the file from growing with each new version. If that fails, add nothing to it.
            self._path = None
            path.unlink(missing_ok=True)
            self._entries.clear()
            self._path = path

    def _append(self, path: Path, entry: bytes) -> None:
        if len(self._entries) == 1:
            path.parent.mkdir(parents=True, exist_ok=True)
        with os.fdopen(os.open(path, os.O_WRONLY | os.O_APPEND | os.O_CREAT | _CAUTIOUS, 0o644), "wb", 0) as file:
            file.write(self._line(entry) + b"\n")
