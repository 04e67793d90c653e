"""What is known of particular printers: `quirks.toml`, and the user's files of the same form."""

import os
import re
import tomllib
from collections.abc import Iterator
from fnmatch import fnmatchcase
from functools import lru_cache
from pathlib import Path
from typing import Any, NamedTuple

from pclprint import limits
from pclprint.errors import DeviceError, printable
from pclprint.formats.textfile import decode

_USB_ID = re.compile(r"(?:0x)?([0-9a-f]{4})(?::(?:0x)?([0-9a-f]{4}))?", re.IGNORECASE)
_MATCHING_KEYS = ("usb", "model")
_LONGEST_DELAY = 60


class Quirks(NamedTuple):
    release_delay: float = 0.0
    """Seconds to keep the USB interface after the last byte."""
    one_way: bool = False
    reattach: bool = True
    """Whether the kernel's driver may be given the interface back."""
    soft_reset: bool = False
    """Reset it after each job."""
    inkjet: bool = False
    """A bare `PCL` among its languages is not PCL 5."""
    speaks_pcl: bool | None = None
    """Overrules what its languages suggest."""


def quirk_files() -> list[Path]:
    """Later files overrule earlier ones."""
    config = Path(os.environ.get("XDG_CONFIG_HOME") or os.path.expanduser("~/.config"))  # noqa: PTH111 (never raises)
    usual = [Path(__file__).with_suffix(".toml"), Path("/etc/pclprint/quirks.toml"), config / "pclprint/quirks.toml"]
    chosen = [Path(name) for name in os.environ.get("PCLPRINT_QUIRKS", "").split(os.pathsep) if name]
    return [path for path in usual if os.path.exists(path)] + chosen  # noqa: PTH110 (never raises)


def quirks_of(model: str, usb: tuple[int, int] | None = None) -> Quirks:
    """`usb` is the vendor and product number. Every entry that matches applies, in order.

    The files are read each time, so that a daemon needs no restart. A faulty one raises `DeviceError`.
    """
    found: dict[str, Any] = {}
    for entry in _entries():
        if _matches(entry, model, usb):
            found |= {key: value for key, value in entry.items() if key in Quirks._fields}
    return Quirks(**found)


def _matches(entry: dict[str, Any], model: str, usb: tuple[int, int] | None) -> bool:
    def has_id(text: str) -> bool:
        numbers = tuple(int(part, 16) for part in text.split(":"))
        return usb is not None and usb[: len(numbers)] == numbers

    tests = {"usb": has_id, "model": lambda pattern: fnmatchcase(model.lower(), pattern.lower())}
    return all(any(map(test, _listed(entry[key]))) for key, test in tests.items() if key in entry)


def _listed(value: Any) -> list[Any]:
    return value if isinstance(value, list) else [value]


def _entries() -> Iterator[dict[str, Any]]:
    for path in quirk_files():
        try:
            yield from _read(path)
        except (OSError, ValueError, RecursionError) as error:
            cause = getattr(error, "strerror", None) or error
            raise DeviceError(printable(f"the quirks in {path} cannot be used: {cause}")) from None


def _read(path: Path) -> list[dict[str, Any]]:
    with path.open("rb") as file:
        return _parse(file.read(min(os.fstat(file.fileno()).st_size, limits.QUIRKS_BYTES) + 1))


@lru_cache(maxsize=8)
def _parse(data: bytes) -> list[dict[str, Any]]:
    if len(data) > limits.QUIRKS_BYTES:
        raise ValueError(f"the file is over the limit of {limits.QUIRKS_BYTES >> 20} MB")
    tables = tomllib.loads(decode(data))
    entries: list[dict[str, Any]] = tables.pop("quirk", [])
    if tables or not isinstance(entries, list) or not all(isinstance(entry, dict) for entry in entries):
        raise ValueError("each entry must start with [[quirk]]")
    for place, entry in enumerate(entries, 1):
        if not any(key in entry for key in _MATCHING_KEYS):
            raise ValueError(f"entry {place} needs `usb` or `model`, to say which printers it is for")
        for key, value in entry.items():
            if fault := _fault(key, value):
                raise ValueError(f"in entry {place}, {key} {fault}")
    return entries


def _fault(key: str, value: Any) -> str:
    if key == "usb":
        valid = all(isinstance(item, str) and _USB_ID.fullmatch(item) for item in _listed(value))
        return "" if valid else 'must be "VENDOR" or "VENDOR:PRODUCT" as lsusb shows them, or a list of those'
    if key in ("model", "note"):
        return "" if all(isinstance(item, str) for item in _listed(value)) else "must be text"
    if key == "release_delay":
        valid = type(value) in (int, float) and 0 <= value <= _LONGEST_DELAY
        return "" if valid else f"must be a number of seconds from 0 to {_LONGEST_DELAY}"
    if key in Quirks._fields:
        return "" if isinstance(value, bool) else "must be true or false"
    return f"is no key; the keys are {', '.join((*_MATCHING_KEYS, 'note', *Quirks._fields))}"
