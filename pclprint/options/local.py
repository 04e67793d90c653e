"""The paper that this machine is set up for: libpaper's setting, or else the one usual in the locale's country."""

import os
import re
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

from pclprint.errors import OptionError
from pclprint.options.job import OPTIONS

SYSTEM_FILE = Path("/etc/papersize")

# The territories for which the Unicode CLDR gives US Letter.
_LETTER_COUNTRIES = {"BZ", "CA", "CL", "CO", "CR", "GT", "MX", "NI", "PA", "PH", "PR", "SV", "US", "VE"}


def local_media() -> str:
    """A value for the `media` option."""
    for name in _settings():
        with suppress(OptionError):
            return str(OPTIONS["media"].parse(name))
    locale = next(filter(None, map(os.environ.get, ("LC_ALL", "LC_PAPER", "LANG"))), "")
    country = re.match(r"[a-z]{2,3}_([A-Z]{2})", locale)
    return "a4" if country and country[1] not in _LETTER_COUNTRIES else "letter"


def _settings() -> Iterator[str]:
    yield os.environ.get("PAPERSIZE", "")
    config = os.environ.get("XDG_CONFIG_HOME") or os.path.expanduser("~/.config")  # noqa: PTH111 (never raises)
    for path in (Path(config, "papersize"), Path(os.environ.get("PAPERCONF") or SYSTEM_FILE)):
        with suppress(OSError):
            yield from re.findall(r"(?m)^\s*([^#\s]+)", path.read_text("latin-1"))[:1]
