"""Advertise each printer by DNS-SD (Bonjour), so that print dialogs find it, and keep the records true."""

import logging
import socket
import threading
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from ipaddress import ip_network
from typing import NamedTuple

import ifaddr
from zeroconf import Error as ZeroconfError
from zeroconf import IPVersion, ServiceInfo, Zeroconf

from pclprint.cups.choices import is_duplex
from pclprint.cups.mime import printed_types
from pclprint.errors import PclprintError
from pclprint.profiles import load_profile
from pclprint.server.access import parse_ip
from pclprint.server.ipp.attributes import printer_path
from pclprint.server.ipp.printer_attributes import MAKE, MAKE_AND_MODEL, MODEL, apple_raster_features
from pclprint.server.receiver import Receiver
from pclprint.server.settings import Address, Settings, advertised_host, cut
from pclprint.spool.config import PrinterConfig

log = logging.getLogger(__name__)

PLAIN, SECURE = "_ipp._tcp.local.", "_ipps._tcp.local."
SUBTYPES = ("_print._sub.", "_universal._sub.")
"""IPP Everywhere's clients browse for the first, and Apple's for the second."""

CHECK_SECONDS = 2
"""How often the machine's addresses and the printers are compared with what is advertised."""

_LABEL_BYTES = 58  # of DNS's 63, leaving room for the number that settles a clash of names
_TEXT_BYTES = 240


class Advertisement(NamedTuple):
    label: str
    type: str
    port: int
    addresses: tuple[str, ...]
    text: dict[str, str]

    def service(self, subtype: str = "", name: str = "") -> ServiceInfo:
        return ServiceInfo(
            subtype + self.type,
            name or f"{self.label}.{self.type}",
            port=self.port,
            server=f"{advertised_host()}.",
            parsed_addresses=list(self.addresses),
            properties=self.text,
        )


def reachable_addresses(bound: Address, settings: Settings) -> list[str]:
    """Where we listen and someone is allowed in. No other network hears of us."""
    listening = parse_ip(bound.host)
    if listening is None or not listening.is_unspecified:
        return [bound.host]
    found = []
    for own in (own for adapter in ifaddr.get_adapters() for own in adapter.ips):
        address = parse_ip(own.ip if isinstance(own.ip, str) else own.ip[0])
        if address and address.version <= listening.version and not address.is_loopback:
            attached = ip_network((address, own.network_prefix), strict=False)
            if any(network.version == address.version and network.overlaps(attached) for network in settings.allow):
                found.append(str(address))
    return found


def advertisements(
    printer: PrinterConfig, uuid: str, port: int, addresses: list[str], settings: Settings
) -> list[Advertisement]:
    title = f"{printer.description or printer.name} @ {socket.gethostname().partition('.')[0]}"
    label = cut("".join(char if char.isprintable() and char != "." else " " for char in title), _LABEL_BYTES)
    profile = load_profile(printer.options.profile)
    text = {
        "txtvers": "1",
        "qtotal": "1",
        "rp": printer_path(printer.name),
        "ty": MAKE_AND_MODEL,
        "product": f"({MODEL})",
        "usb_MFG": MAKE,
        "usb_MDL": MODEL,
        "note": cut(printer.location, _TEXT_BYTES),
        "pdl": cut(",".join(printed_types()) + ",", _TEXT_BYTES).rpartition(",")[0],
        "URF": ",".join(apple_raster_features(printer.options, profile)),
        "UUID": uuid,
        "kind": "document",
        "Color": "F",
        "Duplex": "T" if is_duplex(printer.options, profile) else "F",
        **({"TLS": "1.2"} if settings.tls else {}),
    }
    schemes = {PLAIN: "http"} | ({SECURE: "https"} if settings.tls else {})
    return [
        Advertisement(label, kind, port, tuple(addresses), text | {"adminurl": f"{it}://{advertised_host()}:{port}/"})
        for kind, it in schemes.items()
    ]


class Advertiser:
    """Printing goes on without the advertisements if they cannot be made, and they are tried again."""

    def __init__(self, receiver: Receiver, bound: Callable[[], Address | None]) -> None:
        self._receiver = receiver
        self._bound = bound
        self._closed = threading.Event()
        self._thread = threading.Thread(target=self._run, name="dnssd", daemon=True)
        self._thread.start()

    def close(self) -> None:
        self._closed.set()
        self._thread.join(10)

    def _run(self) -> None:
        advertised: list[Advertisement] = []
        trouble = ""
        with ExitStack() as responders:
            while True:
                try:
                    if (wanted := self._wanted()) != advertised:
                        responders.close()
                        advertised = []
                        _register(wanted, responders)
                        advertised = wanted
                    if not wanted:
                        raise PclprintError("this machine has no address in the networks of server.allow yet")
                    trouble = ""
                except (OSError, RuntimeError, ZeroconfError, PclprintError) as error:
                    if trouble != (trouble := str(error) or repr(error)):
                        log.warning("not advertised by DNS-SD: %s", trouble)
                if self._closed.wait(CHECK_SECONDS):
                    return

    def _wanted(self) -> list[Advertisement]:
        bound, settings, roster = self._bound(), self._receiver.settings, self._receiver.queue.roster
        if bound is None or not (addresses := reachable_addresses(bound, settings)):
            return []
        return [
            advertisement
            for printer in roster.configured
            for advertisement in advertisements(
                printer, str(roster.uuid(printer.name)), bound.port, addresses, settings
            )
        ]


def _register(wanted: list[Advertisement], responders: ExitStack) -> None:
    if not wanted:
        return
    addresses = list(wanted[0].addresses)
    version = IPVersion.All if any(":" in address for address in addresses) else IPVersion.V4Only
    # A responder holds a name under one type only, so each subtype has a responder of its own.
    of_type = {}
    for subtype in ("", *SUBTYPES):
        of_type[subtype] = Zeroconf(interfaces=addresses, ip_version=version)
        responders.callback(of_type[subtype].close)

    def register(kind: str) -> None:
        for advertisement in (it for it in wanted if it.type == kind):
            of_type[""].register_service(service := advertisement.service(), allow_name_change=True)
            for subtype in SUBTYPES:
                of_type[subtype].register_service(
                    advertisement.service(subtype, service.name), cooperating_responders=True
                )
            log.info("advertised by DNS-SD as %s at %s", service.name, ", ".join(addresses))

    with ThreadPoolExecutor() as pool:  # claiming a name takes over a second
        list(pool.map(register, (PLAIN, SECURE)))
