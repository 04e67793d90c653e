"""Finding printers: on USB, on serial ports, and by DNS-SD."""

import time
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple

from pclprint.errors import DeviceError, printable
from pclprint.transport.outcome import Status
from pclprint.transport.uri import RAW_PORT, SocketAddress

RAW_SERVICE = "_pdl-datastream._tcp.local."
_PCL_TYPES = ("application/vnd.hp-pcl", "application/octet-stream")


class Found(NamedTuple):
    uri: str
    description: str


def usb_printers(backend: Any = None) -> list[Found]:
    from pclprint.transport.usb_bus import find_printers

    found = []
    for printer in find_printers(backend):
        note = " (no PCL)" if Status(languages=printer.names.languages).speaks_pcl is False else ""
        if printer.denied:  # its real name cannot be read, so the URI would not last
            found.append(
                Found("usb://", f"{printer.title} (no permission; `pclprint status -d usb://` has the remedy)")
            )
        else:
            found.append(Found(printer.uri, printer.title + note))
    return found


def printer_nodes(root: Path = Path("/dev")) -> list[Found]:
    """The kernel's own printer ports, which need no libusb."""
    kinds = {"usb/lp[0-9]*": "USB printer, through the kernel's driver", "lp[0-9]*": "parallel port"}
    return [Found(f"file:{path}", kind) for pattern, kind in kinds.items() for path in sorted(root.glob(pattern))]


def serial_ports() -> list[Found]:
    """Ports, not printers: nothing is sent to find out what is on the other end."""
    from serial.tools.list_ports import comports

    return [
        Found(
            f"serial:{port.device}?baud=9600+flow=soft",
            "serial port" if port.description in ("n/a", port.name) else f"serial port: {printable(port.description)}",
        )
        for port in sorted(comports(), key=lambda port: port.device)
    ]


def network_printers(seconds: float, interfaces: Sequence[str] = ()) -> list[Found]:
    """Browse for raw ports on the interfaces with these addresses, or on all."""
    from zeroconf import DNSQuestionType, InterfaceChoice, ServiceBrowser, Zeroconf

    names: set[str] = set()
    try:
        with Zeroconf(interfaces=list(interfaces) or InterfaceChoice.All) as network:
            # Ask for multicast answers: a unicast one reaches only one of the programs on this machine's mDNS port.
            handlers = [lambda name, **event: names.add(name)]
            ServiceBrowser(network, RAW_SERVICE, handlers=handlers, question_type=DNSQuestionType.QM)
            time.sleep(seconds)
            services = [_details(network, name) for name in sorted(names.copy())]
    except (OSError, RuntimeError, ValueError) as error:
        raise DeviceError(f"cannot look for network printers: {error}") from None
    return [found for found in services if found]


def _details(network: Any, name: str) -> Found | None:
    from zeroconf import DNSQuestionType, Error

    try:
        service = network.get_service_info(RAW_SERVICE, name, timeout=1500, question_type=DNSQuestionType.QM)
    except Error:  # a name that breaks DNS-SD's rules
        return None
    if service is None or not (addresses := service.parsed_scoped_addresses()):
        return None
    title = name.removesuffix(f".{RAW_SERVICE}")
    # An address always works. The .local name lasts longer, but only where the system can resolve it.
    uri = SocketAddress(addresses[0], service.port or RAW_PORT).uri
    host = f" ({service.server.rstrip('.')})" if service.server else ""
    return Found(uri, printable(f"{title}{host}{_language_note(service.decoded_properties)}"))


def _language_note(properties: Mapping[str, str | None]) -> str:
    types = [kind.strip().lower() for kind in (properties.get("pdl") or "").split(",") if kind.strip()]
    return " (no PCL)" if types and not any(kind in _PCL_TYPES for kind in types) else ""
