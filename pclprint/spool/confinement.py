"""What the systemd unit's sandbox must allow for a configuration, and whether the running daemon has that."""

import logging
import os
import re
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple
from urllib.parse import unquote

from pclprint.errors import OptionError, printable
from pclprint.spool.config import OWN_VIRTUAL, Config

DROP_IN = "etc/systemd/system/pclprint.service.d/paths.conf"
HOMES = ("/home", "/root", "/run/user")

_UNITS_SPOOL = Path("/var/spool/pclprint")
_TEMPORARY = ("/tmp", "/var/tmp")
_LOCAL_DEVICE = re.compile(r"(file|serial|parallel|virtual):(?://(?:localhost)?(?=/))?(/.*)", re.IGNORECASE | re.DOTALL)

log = logging.getLogger(__name__)


class Need(NamedTuple):
    """A folder to write in, or a device."""

    path: Path
    key: str
    """Where the configuration names it."""

    @property
    def is_device(self) -> bool:
        return self.path.is_relative_to("/dev")

    def settings(self) -> list[str]:
        """The lines of a unit that allow it."""
        if not str(self.path).isprintable() or re.search(r"""["'\\]""", str(self.path)):
            raise OptionError(f"{self.key}: systemd cannot allow a path with quotes or a backslash: {str(self.path)!r}")
        path = str(self.path).replace("%", "%%")
        if self.is_device:
            return [f'DeviceAllow="{path}" rw']
        if any(map(self.path.is_relative_to, HOMES)):
            return ["ProtectHome=tmpfs", f'BindPaths="-{path}"', f'ReadWritePaths="-{path}"']
        shares_temporary = any(map(self.path.is_relative_to, _TEMPORARY))
        return ["PrivateTmp=no"] * shares_temporary + [f'ReadWritePaths="-{path}"']


def needs(config: Config) -> Iterator[Need]:
    yield Need(config.spool.absolute(), "spool")
    for printer in config.printers:
        if printer.device not in OWN_VIRTUAL and (found := _LOCAL_DEVICE.fullmatch(printer.device)):
            scheme = found[1].lower()
            path = Path(unquote(found[2] if scheme == "virtual" else found[2].partition("?")[0]))
            need = Need(path, f"printers.{printer.name}.device")
            yield need._replace(path=path.parent) if scheme == "file" and not need.is_device else need


def drop_in(config: Config) -> str:
    """The part of the unit that follows from this configuration."""
    wanted = [need for need in needs(config) if not need.path.is_relative_to(_UNITS_SPOOL)]
    lines = dict.fromkeys(line for need in wanted for line in need.settings())
    return "\n".join(["# Written by `pclprint install-systemd`, from the configuration.", "[Service]", *lines, ""])


def check_confinement(config: Config) -> None:
    """Under systemd, refuse a path at which jobs would vanish, and say what to add for one that cannot be used."""
    if "INVOCATION_ID" not in os.environ:
        return
    try:
        mounts = Path("/proc/self/mountinfo").read_text(errors="replace")
    except OSError:
        return
    for need in needs(config):
        if _is_hidden(need.path, mounts):
            raise OptionError(_advice(need, "is not the real one inside the service's sandbox"))
        nearest = next(path for path in (need.path, *need.path.parents) if os.path.exists(path))  # noqa: PTH110 (never raises)
        if need.is_device and nearest == need.path and not os.access(need.path, os.W_OK):
            log.error("%s", _advice(need, "is closed to the service, by its sandbox or for want of the device's group"))
        elif not need.is_device and os.statvfs(nearest).f_flag & os.ST_RDONLY:
            log.error("%s", _advice(need, "is read-only inside the service's sandbox"))


def _is_hidden(path: Path, mounts: str) -> bool:
    """Whether the last mount on the way to a path is a private or an empty one that systemd put there."""
    hidden, depth = False, 0
    for line in mounts.splitlines():
        root, place = (re.sub(r"\\(\d{3})", lambda it: chr(int(it[1], 8)), field) for field in line.split()[3:5])
        if path.is_relative_to(place) and len(Path(place).parts) >= depth:
            hidden, depth = "/systemd-private-" in root or "/inaccessible/" in root, len(Path(place).parts)
    return hidden


def _advice(need: Need, fault: str) -> str:
    remedy = "run `sudo pclprint install-systemd` again, or add this with `systemctl edit pclprint`, and restart"
    return printable(f"{need.key}: {need.path} {fault}; {remedy}: [Service] {' '.join(need.settings())}")
