"""The `[server]` table of the configuration, checked."""

import re
import socket
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from ipaddress import IPv4Network, IPv6Network, ip_network
from pathlib import Path
from typing import Any, NamedTuple

from pclprint import limits
from pclprint.errors import OptionError
from pclprint.formats.textfile import decode

MEGABYTE = 1024 * 1024
SLOWEST_UPLOAD = 1024
"""Bytes a second. Without a floor, a byte now and then would hold a connection for ever."""

_LABEL_BYTES = 63
_ADDRESS = re.compile(r"(?:(?:\[([0-9A-Fa-f:.]+(?:%[\w.-]+)?)\]|([\w.-]*)):)?(\d{1,5})", re.ASCII)
_HOST_NAME = re.compile(r"[\w-]+(\.[\w-]+)*\.?", re.ASCII)


class Address(NamedTuple):
    host: str
    port: int

    def __str__(self) -> str:
        return f"[{self.host}]:{self.port}" if ":" in self.host else f"{self.host}:{self.port}"


@dataclass(frozen=True, kw_only=True)
class Settings:
    http: Address | None = None
    raw: Address | None = None
    allow: tuple[IPv4Network | IPv6Network, ...] = ()
    hosts: tuple[str, ...] = ()
    password: str = field(default="", repr=False)
    trust_loopback: bool = True
    allow_pcl: bool = False
    dnssd: bool = False
    tls: bool = True
    require_tls: bool = False
    certificate: Path | None = None
    private_key: Path | None = None
    max_job_megabytes: int = 64
    max_connections: int = 100
    max_queued_jobs: int = 1000
    idle_seconds: int = 60

    @property
    def max_job_bytes(self) -> int:
        return self.max_job_megabytes * MEGABYTE

    def upload_seconds(self, received: int) -> float:
        """How many seconds an upload may have taken when this many of its bytes have come."""
        return self.idle_seconds + received / SLOWEST_UPLOAD


def cut(text: str, most_bytes: int) -> str:
    return text.encode()[:most_bytes].decode(errors="ignore")


def advertised_host() -> str:
    """A name of our own for DNS-SD, since the machine's belongs to the system's responder."""
    return cut(f"pclprint-{socket.gethostname().partition('.')[0]}", _LABEL_BYTES) + ".local"


def read_settings(table: Mapping[str, object], *, http: str | None = None, raw: str | None = None) -> Settings:
    """`http` and `raw` are the command line's, and override the table's."""
    chosen: dict[str, Any] = {}
    for key, value in table.items():
        if key not in _READERS:
            raise OptionError(f"unknown key {'server.' + key!r}; the keys of [server] are {', '.join(_READERS)}")
        chosen[key] = _READERS[key](f"server.{key}", value)
    if "password_file" in chosen:
        if "password" in chosen:
            raise OptionError("set server.password or server.password_file, not both")
        chosen["password"] = chosen.pop("password_file")
    for key, flag in (("http", http), ("raw", raw)):
        if flag is not None:
            chosen[key] = _address(f"--{key}", flag)
    settings = Settings(**chosen)
    if settings.dnssd and settings.http is None:
        raise OptionError("server.dnssd advertises the IPP port: set server.http or --http too")
    if settings.private_key and not settings.certificate:
        raise OptionError("server.private_key needs server.certificate")
    if not settings.tls and (settings.require_tls or settings.certificate):
        raise OptionError("server.tls cannot be false beside server.require_tls or server.certificate")
    return settings


def _address(key: str, value: object) -> Address:
    found = _ADDRESS.fullmatch(str(value)) if type(value) in (str, int) else None
    if not found or int(found[3]) > 65535:
        raise OptionError(f"{key} must be HOST:PORT, such as 127.0.0.1:8631 or [::1]:8631, not {value!r}")
    return Address(found[1] or found[2] or "127.0.0.1", int(found[3]))


def _texts(key: str, value: object, example: str) -> list[str]:
    if not isinstance(value, list) or not all(isinstance(item, str) for item in value):
        raise OptionError(f'{key} must be a list such as ["{example}"], not {value!r}')
    return value


def _networks(key: str, value: object) -> tuple[IPv4Network | IPv6Network, ...]:
    try:
        return tuple(ip_network(text, strict=False) for text in _texts(key, value, "192.168.1.0/24"))
    except ValueError as error:
        raise OptionError(f"{key}: {error}") from None


def _host_names(key: str, value: object) -> tuple[str, ...]:
    names = _texts(key, value, "print.example.org")
    for name in names:
        if not _HOST_NAME.fullmatch(name):
            raise OptionError(f"{key} takes host names without a scheme or a port, not {name!r}")
    return tuple(names)


def _password(key: str, value: object) -> str:
    if not isinstance(value, str) or not value:
        raise OptionError(f"{key} must hold a password, as text that is not empty")
    return value


def _file(key: str, value: object) -> Path:
    if not isinstance(value, str) or not Path(value).is_absolute() or "\0" in value:
        raise OptionError(f"{key} must be the full path of a file, not {value!r}")
    return Path(value)


def _password_file(key: str, value: object) -> str:
    try:
        return _password(key, decode(_file(key, value).read_bytes()).strip())
    except OSError as error:
        raise OptionError(f"{key}: cannot read {value}: {error.strerror}") from None


def _switch(key: str, value: object) -> bool:
    if not isinstance(value, bool):
        raise OptionError(f"{key} must be true or false, not {value!r}")
    return value


def _number_up_to(highest: int) -> Callable[[str, object], int]:
    def read(key: str, value: object) -> int:
        if type(value) is not int or not 1 <= value <= highest:
            raise OptionError(f"{key} must be a whole number from 1 to {highest}, not {value!r}")
        return value

    return read


_READERS: dict[str, Callable[[str, object], object]] = {
    "http": _address,
    "raw": _address,
    "allow": _networks,
    "hosts": _host_names,
    "password": _password,
    "password_file": _password_file,
    "trust_loopback": _switch,
    "allow_pcl": _switch,
    "dnssd": _switch,
    "tls": _switch,
    "require_tls": _switch,
    "certificate": _file,
    "private_key": _file,
    "max_job_megabytes": _number_up_to(limits.FILE_BYTES // MEGABYTE),
    "max_connections": _number_up_to(1000),
    "max_queued_jobs": _number_up_to(100_000),
    "idle_seconds": _number_up_to(3600),
}
