"""The table of links, from which parsing, messages, help and `pclprint devices` follow."""

import re
from collections.abc import Callable, Iterator
from dataclasses import replace
from importlib import import_module
from types import ModuleType
from typing import NamedTuple
from urllib.parse import unquote

from pclprint import limits
from pclprint.errors import DeviceError, OptionError
from pclprint.transport.device import Device, Found, Search


class Scheme(NamedTuple):
    module: str
    """It has `parse(scheme, rest) -> Device`, and may have `discover(Search) -> list[Found]`.

    It is imported, with its library, only when it is used.
    """
    form: str
    summary: str


_LINKS = "pclprint.transport.links"

SCHEMES = {
    "usb": Scheme(f"{_LINKS}.usb", "usb://[MAKE/MODEL][?serial=S]", "a USB printer"),
    "parallel": Scheme(f"{_LINKS}.parallel", "parallel:/dev/lp0", "a parallel port"),
    "serial": Scheme(f"{_LINKS}.serial", "serial:/dev/ttyS0?baud=9600", "a serial port"),
    "socket": Scheme(f"{_LINKS}.socket", "socket://HOST[:PORT]", "a network printer's raw port"),
    "lpd": Scheme(f"{_LINKS}.lpd", "lpd://HOST[:PORT]/QUEUE", "a print server's LPD queue"),
    "ipp": Scheme(f"{_LINKS}.ipp", "ipp://HOST[:PORT]/PATH", "an IPP printer or queue"),
    "ipps": Scheme(f"{_LINKS}.ipp", "ipps://HOST[:PORT]/PATH", "the same, over TLS"),
    "dnssd": Scheme(f"{_LINKS}.dnssd", "dnssd://NAME._TYPE._tcp.local/", "a network printer, found by its name"),
    "file": Scheme(f"{_LINKS}.file", "file:PATH", "a file, a pipe or a device node"),
    "virtual": Scheme(f"{_LINKS}.virtual", "virtual:DIR", "a folder of PNG pages and a PDF for each job"),
}

_PCL_OPTION = re.compile(r"\?pcl=yes$|(?<=\?)pcl=yes[&+]|[&+]pcl=yes(?=$|[&+])", re.IGNORECASE)
_PASSWORD = re.compile(r"(?<=://)([^/:@]*):[^/]*@")


def parse_uri(uri: str) -> Device:
    """Touches no device. Raises `OptionError`, saying what is wrong."""
    if len(uri) > limits.URI_CHARACTERS:
        raise OptionError(f"a device URI may have at most {limits.URI_CHARACTERS} characters")
    scheme, colon, rest = uri.partition(":")
    scheme = scheme.lower()
    try:
        if not colon or scheme not in SCHEMES:
            *forms, last = (it.form for it in SCHEMES.values())
            hint = f" (for a file or a device node, write file:{uri})" if uri.startswith(("/", ".")) else ""
            raise ValueError(f"a device is {', '.join(forms)} or {last}{hint}")
        if "\0" in unquote(rest):
            raise ValueError("it holds a NUL character")
        rest, assumed = _PCL_OPTION.subn("", rest) if "?" in rest else (rest, 0)
        device: Device = _module(scheme).parse(scheme, rest)
    except (ValueError, DeviceError) as error:
        shown = _PASSWORD.sub(r"\1:...@", uri)
        raise OptionError(f"device {shown!r}: {error}") from None
    return replace(device, assume_pcl=True) if assumed else device


def discover(search: Search, complain: Callable[[DeviceError], object]) -> Iterator[Found]:
    """What every link can find. One that cannot look does not keep the others from it."""
    for scheme in {it.module: name for name, it in SCHEMES.items()}.values():
        try:
            if look := getattr(_module(scheme), "discover", None):
                yield from look(search)
        except DeviceError as error:
            complain(error)


def _module(scheme: str) -> ModuleType:
    try:
        return import_module(SCHEMES[scheme].module)
    except ImportError as error:
        raise DeviceError(f"{scheme}: cannot be used on this system, which has no module {error.name}") from None
