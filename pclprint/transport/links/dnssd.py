"""dnssd: a network printer known by the name that it announces. Its address is looked up afresh for each job."""

import os
import re
import time
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from importlib import import_module
from typing import Any, NamedTuple, TypeVar
from urllib.parse import quote, unquote

from pclprint.errors import DeviceError, printable
from pclprint.pcl.prepared import PreparedJob
from pclprint.transport.device import Context, Device, DeviceBusy, Found, Search
from pclprint.transport.network import in_background
from pclprint.transport.outcome import Fate, Outcome, Status
from pclprint.transport.uri import Endpoint, options_of

LOOK_UP_SECONDS = 10.0
_DETAILS_SECONDS = 1.5
_LONGEST_NAME = 63
_PCL_TYPES = ("application/vnd.hp-pcl", "application/octet-stream")

SERVICES = {"_pdl-datastream._tcp": "socket", "_printer._tcp": "lpd", "_ipp._tcp": "ipp", "_ipps._tcp": "ipps"}
"""The kinds of service, each with the scheme of its link."""

T = TypeVar("T")


def parse(scheme: str, rest: str) -> "DnssdDevice":
    place, _, query = rest.partition("?")
    form = rf"//(.+)\.({'|'.join(map(re.escape, SERVICES))})(\.local\.?)?(/|/cups)?"
    if not (found := re.fullmatch(form, place, re.IGNORECASE)):
        raise ValueError(
            f"write dnssd://NAME.TYPE.local/ as `pclprint devices` does, TYPE being one of {', '.join(SERVICES)}"
        )
    # CUPS leaves DNS's own escapes in a name, under the URI's.
    name = re.sub(r"\\(\d{3}|.)", lambda it: chr(int(it[1])) if it[1][1:] else it[1], unquote(found[1]))
    if len(name.encode(errors="replace")) > _LONGEST_NAME or not name.isprintable():
        raise ValueError(f"a printer's name has at most {_LONGEST_NAME} bytes, and no control characters")
    options = options_of(query, ("fingerprint",), ignored=("uuid",))
    return DnssdDevice(name, found[2].lower(), options.get("fingerprint", ""))


class _Service(NamedTuple):
    addresses: list[str]
    port: int
    host: str
    properties: Mapping[str, str]


@dataclass(frozen=True)
class DnssdDevice(Device):
    name: str
    kind: str
    fingerprint: str = ""

    @property
    def uri(self) -> str:
        return f"dnssd://{quote(self.name, safe='')}.{self.kind}.local/"

    def deliver(self, job: PreparedJob, context: Context) -> Outcome:
        return self._at_any_address(context, lambda device: device.deliver(job, context))

    def status(self, context: Context, *, pjl: bool) -> Status:
        return self._at_any_address(context, lambda device: device.status(context, pjl=pjl))

    def fate(self, ticket: str, context: Context, *, accepted: bool) -> Fate:
        return self._at_any_address(context, lambda device: device.fate(ticket, context, accepted=accepted))

    def _at_any_address(self, context: Context, use: Callable[[Device], T]) -> T:
        """A device raises only while nothing of a job can come out, so the next address may be tried."""
        service, errors = self._look_up(context), []
        for address in service.addresses:
            try:
                return use(self._device_at(Endpoint(address, service.port), service.properties.get("rp", "")))
            except DeviceError as error:
                errors.append(error)
        raise next((error for error in errors if isinstance(error, DeviceBusy)), errors[0])

    def _look_up(self, context: Context) -> _Service:
        results: list[_Service | DeviceError | None] = []

        def look_up() -> None:
            try:
                with _responder(os.environ.get("PCLPRINT_INTERFACES", "").split()) as network:
                    # A name with a dot cannot be asked for by itself, but comes with the answers to a browse.
                    _browse(network, [self.kind], lambda **event: None)
                    results.append(_details(network, self.name, self.kind, LOOK_UP_SECONDS))
            except DeviceError as error:
                results.append(error)

        in_background(look_up, context.cancel)
        if results and isinstance(results[0], _Service):
            return results[0]
        missing = (
            f'no printer on this network answers to the name "{self.name}": switch it on, or see `pclprint devices`'
        )
        raise next((it for it in results if isinstance(it, DeviceError)), DeviceError(missing))

    def _device_at(self, endpoint: Endpoint, resource: str) -> Device:
        scheme = SERVICES[self.kind]
        rest = endpoint.uri("").removeprefix(":")
        if scheme != "socket":
            usual = "lp" if scheme == "lpd" else "ipp/print"
            rest += "/" + quote(resource.lstrip("/") or usual)
        if self.fingerprint:
            rest += f"?fingerprint={quote(self.fingerprint)}"
        try:
            device = import_module(f"{__package__}.{scheme.removesuffix('s')}").parse(scheme, rest)
        except ValueError as error:
            raise DeviceError(f'"{self.name}" is announced as {printable(scheme + ":" + rest)}: {error}') from None
        if scheme == "ipps":  # its address may change, and go to another printer
            device = replace(device, target=device.target._replace(name=self.uri))
        found: Device = replace(device, assume_pcl=self.assume_pcl)
        return found


def discover(search: Search) -> list[Found]:
    if not search.network:
        return []
    names: set[tuple[str, str]] = set()

    def note(name: str, service_type: str, **event: object) -> None:
        names.add((name[: -len(service_type) - 1], service_type.removesuffix(".local.")))

    found: list[Found] = []
    with _responder(search.interfaces) as network:
        _browse(network, SERVICES, note)
        time.sleep(search.seconds)
        for name, kind in sorted(names.copy()):
            if kind in SERVICES and (service := _details(network, name, kind, _DETAILS_SECONDS)):
                found += _listed(name, kind, service)
    return found


def _browse(network: Any, kinds: Iterable[str], on_change: Callable[..., None]) -> None:
    from zeroconf import DNSQuestionType, ServiceBrowser

    # Ask for multicast answers: a unicast one reaches only one of the programs on this machine's mDNS port.
    ServiceBrowser(network, [f"{kind}.local." for kind in kinds], [on_change], question_type=DNSQuestionType.QM)


def _listed(name: str, kind: str, service: _Service) -> Iterator[Found]:
    types = [it.strip().lower() for it in service.properties.get("pdl", "").split(",") if it.strip()]
    note = " (no PCL)" if types and not any(it in _PCL_TYPES for it in types) else ""
    description = printable(f"{name} ({service.host}){note}" if service.host else name + note)
    if SERVICES[kind] == "socket":  # an address needs no multicast, which a service's machine may not have
        yield Found(Endpoint(service.addresses[0], service.port).uri("socket"), description)
    yield Found(DnssdDevice(name, kind).uri, description)


@contextmanager
def _responder(interfaces: Sequence[str]) -> Iterator[Any]:
    """On the interfaces with these addresses, or on all."""
    from zeroconf import InterfaceChoice, Zeroconf

    try:
        with Zeroconf(interfaces=list(interfaces) or InterfaceChoice.All) as network:
            yield network
    except (OSError, RuntimeError, ValueError) as error:
        raise DeviceError(f"cannot look for network printers: {error}") from None


def _details(network: Any, name: str, kind: str, seconds: float) -> _Service | None:
    from zeroconf import DNSQuestionType, Error

    try:
        info = network.get_service_info(
            f"{kind}.local.", f"{name}.{kind}.local.", timeout=int(seconds * 1000), question_type=DNSQuestionType.QM
        )
    except Error:  # a name that breaks DNS-SD's rules
        return None
    if info is None or not info.port or not (addresses := info.parsed_scoped_addresses()):
        return None
    properties = {key.lower(): value or "" for key, value in info.decoded_properties.items()}
    return _Service(addresses, info.port, (info.server or "").rstrip("."), properties)
