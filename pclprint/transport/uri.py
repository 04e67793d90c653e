"""Device URIs, in CUPS's syntax, read into addresses. Nothing here touches a device."""

import re
from collections.abc import Callable, Collection
from pathlib import Path
from typing import NamedTuple
from urllib.parse import unquote, urlsplit

from pclprint.errors import OptionError

RAW_PORT = 9100
FORMS = "socket://HOST[:PORT], usb://[MAKE/MODEL][?serial=S], serial:/dev/ttyS0?baud=9600, file:PATH or virtual:DIR"

_SERIAL_CHOICES = {
    "bits": ("7", "8"),
    "parity": ("none", "even", "odd", "mark", "space"),
    "stop": ("1", "2"),
    "flow": ("none", "soft", "hard", "dtrdsr"),
}


class SocketAddress(NamedTuple):
    host: str
    port: int = RAW_PORT

    def __str__(self) -> str:
        return f"[{self.host}]:{self.port}" if ":" in self.host else f"{self.host}:{self.port}"

    @property
    def uri(self) -> str:
        return f"socket://{self}".replace("%", "%25")


class UsbAddress(NamedTuple):
    """An empty field matches any printer."""

    make: str = ""
    model: str = ""
    serial: str = ""
    interface: int | None = None


class SerialAddress(NamedTuple):
    port: str
    baud: int = 9600
    bits: int = 8
    parity: str = "none"
    stop: int = 1
    flow: str = "soft"


class FileAddress(NamedTuple):
    path: Path


class VirtualAddress(NamedTuple):
    folder: Path


Address = SocketAddress | UsbAddress | SerialAddress | FileAddress | VirtualAddress


def parse_uri(uri: str) -> Address:
    """Raises `OptionError`, saying what is wrong."""
    scheme, colon, rest = uri.partition(":")
    try:
        if not colon or scheme.lower() not in _SCHEMES:
            hint = f" (for a file or a device node, write file:{uri})" if uri.startswith(("/", ".")) else ""
            raise ValueError(f"a device is {FORMS}{hint}")
        if "\0" in unquote(rest):
            raise ValueError("it holds a NUL character")
        return _SCHEMES[scheme.lower()](rest)
    except ValueError as error:
        raise OptionError(f"device {uri!r}: {error}") from None


def _socket(rest: str) -> SocketAddress:
    form = "write socket://HOST[:PORT], with an IPv6 address in brackets and a port from 1 to 65535"
    # CUPS spells fe80::1%eth0 as [v1.fe80::1+eth0].
    rest = re.sub(r"\[v1\.([^]]*)]", lambda found: f"[{found[1].replace('+', '%25')}]", rest)
    try:
        parts = urlsplit(rest)
        host, port = parts.hostname, parts.port
    except ValueError:
        raise ValueError(form) from None
    if not host or port == 0 or parts.path.strip("/") or parts.username is not None or not host.isprintable():
        raise ValueError(form)
    _options(parts.query, ("contimeout", "snmp", "waiteof"))  # CUPS's own, accepted so that its URIs can be pasted
    return SocketAddress(host.replace("%25", "%"), port or RAW_PORT)


def _usb(rest: str) -> UsbAddress:
    place, _, query = rest.partition("?")
    if place and not place.startswith("//"):
        raise ValueError("write usb:// for the only printer, or a URI from `pclprint devices`")
    make, _, model = place[2:].partition("/")
    options = _options(query, ("serial", "interface"), separators="&")
    interface = _number("interface", options["interface"], range(256)) if "interface" in options else None
    return UsbAddress(unquote(make), unquote(model), options.get("serial", ""), interface)


def _serial(rest: str) -> SerialAddress:
    place, _, query = rest.partition("?")
    options = {key: value.lower() for key, value in _options(query, ("baud", *_SERIAL_CHOICES)).items()}
    for key, choices in _SERIAL_CHOICES.items():
        if options.get(key, choices[0]) not in choices:
            raise ValueError(f"{key} must be one of {', '.join(choices)}, not {options[key]!r}")
    if not place.strip("/"):
        raise ValueError("name the port, as in serial:/dev/ttyS0?baud=9600")
    usual = SerialAddress(str(_path(place)))
    return usual._replace(
        baud=_number("baud", options.get("baud", str(usual.baud)), range(50, 4_000_001)),
        bits=int(options.get("bits", usual.bits)),
        parity=options.get("parity", usual.parity),
        stop=int(options.get("stop", usual.stop)),
        flow=options.get("flow", usual.flow),
    )


def _file(rest: str) -> FileAddress:
    if rest in ("", "//"):
        raise ValueError("name the file, as in file:job.pcl or file:/dev/usb/lp0")
    return FileAddress(_path(rest))


def _virtual(rest: str) -> VirtualAddress:
    return VirtualAddress(_path(rest if rest not in ("", "//") else "printed"))


def _path(text: str) -> Path:
    """After `//` comes a URI's path, with its percent escapes. Anything else is a path as it stands."""
    if text.startswith("//"):
        return Path(unquote(re.sub(r"^//(localhost(?=/))?", "", text), errors="surrogateescape"))
    try:
        return Path(text).expanduser()  # no shell expands the tilde in file:~/job.pcl
    except RuntimeError:
        return Path(text)


def _options(query: str, known: Collection[str], separators: str = "+&") -> dict[str, str]:
    options = {}
    for item in filter(None, re.split(f"[{separators}]", query)):
        key, _, value = item.partition("=")
        if key.lower() not in known:
            raise ValueError(f"unknown option {key!r}; the options are {', '.join(known)}")
        options[key.lower()] = unquote(value)
    return options


def _number(name: str, text: str, allowed: range) -> int:
    if not re.fullmatch(r"[0-9]{1,9}", text) or int(text) not in allowed:
        raise ValueError(f"{name} must be a number from {allowed[0]} to {allowed[-1]}, not {text!r}")
    return int(text)


_SCHEMES: dict[str, Callable[[str], Address]] = {
    "socket": _socket,
    "usb": _usb,
    "serial": _serial,
    "file": _file,
    "virtual": _virtual,
}
