"""Advertise each printer by DNS-SD (Bonjour), so that print dialogs find it."""

import logging
import socket
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from ipaddress import ip_network

import ifaddr
from zeroconf import Error as ZeroconfError
from zeroconf import IPVersion, ServiceInfo, Zeroconf

from pclprint.errors import OptionError
from pclprint.server.access import parse_ip
from pclprint.server.ipp.describe import MAKE_AND_MODEL, document_formats, printer_path
from pclprint.server.settings import Address, Settings
from pclprint.spool.records import Printer

log = logging.getLogger(__name__)

SERVICE_TYPE = "_ipp._tcp.local."
_LABEL_BYTES = 58  # of DNS's 63, leaving room for the number that settles a clash of names
_TEXT_BYTES = 240


def host_name() -> str:
    """A name of our own, since the machine's belongs to the system's responder."""
    return _cut(f"pclprint-{socket.gethostname().partition('.')[0]}", _LABEL_BYTES) + ".local"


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


def service(printer: Printer, port: int, addresses: list[str], settings: Settings) -> ServiceInfo:
    title = f"{printer.description or printer.name} @ {socket.gethostname().partition('.')[0]}"
    label = _cut("".join(char if char.isprintable() and char != "." else " " for char in title), _LABEL_BYTES)
    return ServiceInfo(
        SERVICE_TYPE,
        f"{label}.{SERVICE_TYPE}",
        port=port,
        server=f"{host_name()}.",
        parsed_addresses=addresses,
        properties={
            "txtvers": "1",
            "qtotal": "1",
            "rp": printer_path(printer.name),
            "ty": MAKE_AND_MODEL,
            "note": _cut(printer.location, _TEXT_BYTES),
            "pdl": _cut(",".join(document_formats(settings)) + ",", _TEXT_BYTES).rpartition(",")[0],
            "adminurl": f"http://{host_name()}:{port}/",
            "Color": "F",
            "Duplex": "T",
        },
    )


def _cut(text: str, most_bytes: int) -> str:
    return text.encode()[:most_bytes].decode(errors="ignore")


@contextmanager
def advertising(printers: list[Printer], bound: Address, settings: Settings) -> Iterator[None]:
    """Printing goes on without the advertisement if it cannot be made."""
    addresses = reachable_addresses(bound, settings)
    try:
        if not addresses:
            raise OptionError("this machine has no address in the networks of server.allow")
        only_v4 = not any(":" in address for address in addresses)
        responder = Zeroconf(interfaces=addresses, ip_version=IPVersion.V4Only if only_v4 else IPVersion.All)
    except (OSError, RuntimeError, OptionError) as error:
        log.warning("not advertised by DNS-SD: %s", error)
        yield
        return
    services = [service(printer, bound.port, addresses, settings) for printer in printers]
    # Claiming a name takes over a second, which the daemon need not wait for.
    thread = threading.Thread(target=_register, args=(responder, services), name="dnssd", daemon=True)
    thread.start()
    try:
        yield
    finally:
        thread.join(5)
        responder.close()


def _register(responder: Zeroconf, services: list[ServiceInfo]) -> None:
    for info in services:
        try:
            responder.register_service(info, allow_name_change=True)
            log.info("advertised by DNS-SD as %s", info.get_name())
        except (OSError, ZeroconfError) as error:
            log.warning("%s is not advertised by DNS-SD: %r", info.get_name(), error)
