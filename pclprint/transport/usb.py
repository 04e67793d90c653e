"""usb: a printer-class device, through pyusb."""

import errno
import time
from collections.abc import Iterator
from contextlib import suppress
from typing import Any, NamedTuple
from urllib.parse import quote

import usb.core
import usb.util

from pclprint.errors import DeviceError, printable
from pclprint.transport.device_id import DeviceId, cups_names, read_device_id
from pclprint.transport.link import DeviceBusy, Identity, Link, LinkLost
from pclprint.transport.uri import UsbAddress
from pclprint.transport.usb_quirks import QUIRKS, Quirks

PRINTER_CLASS = (7, 1)
ONE_WAY, TWO_WAY = 1, 2
UDEV_RULE = 'SUBSYSTEM=="usb", ENV{ID_USB_INTERFACES}=="*:0701??:*", GROUP="lp", MODE="0660"'

_CLASS_REQUEST = 0xA1
_GET_DEVICE_ID, _GET_PORT_STATUS = 0, 1
_PAPER_OUT, _SELECTED, _NO_ERROR = 0x20, 0x10, 0x08
_TRANSFER = 8192
_WRITE_MS, _READ_MS, _STATUS_MS = 100, 5, 100
_STATUS_SECONDS = 1.0


class UsbPrinter(NamedTuple):
    device: Any
    configuration: Any
    interface: Any
    """The best alternate setting."""
    names: DeviceId = DeviceId()
    denied: bool = False

    @property
    def uri(self) -> str:
        options = [f"serial={quote(self.names.serial, safe='')}"] if self.names.serial else []
        if number := self.interface.bInterfaceNumber:
            options.append(f"interface={number}")
        query = "?" + "&".join(options) if options else ""
        return f"usb://{quote(self.names.make, safe='')}/{quote(self.names.model, safe='')}{query}"

    @property
    def title(self) -> str:
        return f"{self.names.make} {self.names.model}"

    def matches(self, address: UsbAddress) -> bool:
        make, model = cups_names(address.make, address.model)
        return (
            make.lower() in ("", self.names.make.lower())
            and model.lower() in ("", self.names.model.lower())
            and address.serial in ("", self.names.serial)
            and address.interface in (None, self.interface.bInterfaceNumber)
        )


def find_printers(backend: Any = None) -> list[UsbPrinter]:
    """`backend` is a pyusb backend; by default pyusb finds libusb."""
    try:
        devices = list(usb.core.find(find_all=True, backend=backend))
    except usb.core.NoBackendError:
        raise DeviceError(
            "USB printing needs libusb: install it (`sudo apt install libusb-1.0-0`), or use file:/dev/usb/lp0"
        ) from None
    except usb.core.USBError as error:
        raise DeviceError(f"cannot list USB devices ({error.strerror})") from None
    printers = []
    for device in devices:
        with suppress(usb.core.USBError):  # unplugged meanwhile
            if best := max(_settings(device), key=lambda found: found.interface.bInterfaceProtocol, default=None):
                printers.append(_identify(best))
        usb.util.dispose_resources(device)
    return printers


def _settings(device: Any) -> Iterator[UsbPrinter]:
    for configuration in device:
        for interface in configuration:
            kind = (interface.bInterfaceClass, interface.bInterfaceSubClass)
            raw = interface.bInterfaceProtocol in (ONE_WAY, TWO_WAY)
            if kind == PRINTER_CLASS and raw and _endpoint(interface, usb.util.ENDPOINT_OUT) is not None:
                yield UsbPrinter(device, configuration, interface)


def _endpoint(interface: Any, direction: int) -> Any:
    for endpoint in interface:
        bulk = usb.util.endpoint_type(endpoint.bmAttributes) == usb.util.ENDPOINT_TYPE_BULK
        if bulk and usb.util.endpoint_direction(endpoint.bEndpointAddress) == direction:
            return endpoint
    return None


def _identify(printer: UsbPrinter) -> UsbPrinter:
    """Ask without claiming the interface, so that looking for printers disturbs nobody's job."""
    device, names, denied = printer.device, DeviceId(), False
    try:
        names = _device_id(printer)
    except usb.core.USBError as error:
        denied = error.errno in (errno.EACCES, errno.EPERM)
    make, model = cups_names(
        names.make or _string(device, device.iManufacturer) or f"{device.idVendor:04x}",
        names.model or _string(device, device.iProduct) or f"{device.idProduct:04x}",
    )
    serial = names.serial or _string(device, device.iSerialNumber)
    return printer._replace(names=DeviceId(make, model, serial, names.languages), denied=denied)


def _device_id(printer: UsbPrinter) -> DeviceId:
    index = printer.interface.bInterfaceNumber << 8 | printer.interface.bAlternateSetting
    data = printer.device.ctrl_transfer(_CLASS_REQUEST, _GET_DEVICE_ID, printer.configuration.index, index, 1024)
    return read_device_id(bytes(data))


def _string(device: Any, index: int) -> str:
    try:
        return printable((usb.util.get_string(device, index) or "").strip(" \0"))
    except (usb.core.USBError, ValueError, IndexError):
        return ""


def _choose(address: UsbAddress, printers: list[UsbPrinter]) -> UsbPrinter:
    matching = [printer for printer in printers if printer.matches(address)]
    if len(matching) == 1:
        return matching[0]
    if matching:
        raise DeviceError(f"several USB printers match; choose one of {', '.join(p.uri for p in matching)}")
    if denied := [printer for printer in printers if printer.denied]:
        raise _no_permission(denied[0])  # its name cannot be read, so it may be the one
    if printers:
        raise DeviceError(f"that USB printer is not attached; there is {', '.join(p.uri for p in printers)}")
    raise DeviceError("no USB printer is attached: plug it in and switch it on")


def _no_permission(printer: UsbPrinter) -> DeviceError:
    return DeviceError(
        f"no permission to use the USB printer {printer.title}: put the udev rule `{UDEV_RULE}` in "
        "/etc/udev/rules.d/70-pclprint.rules, join the group lp (`sudo usermod -aG lp $USER`), "
        "log in again and replug the printer"
    )


class UsbLink(Link):
    acknowledged = True

    def __init__(self, address: UsbAddress, backend: Any = None) -> None:
        printer = _choose(address, find_printers(backend))
        self._device, self._title = printer.device, printer.title
        self._number = printer.interface.bInterfaceNumber
        self._quirks = QUIRKS.get((printer.device.idVendor, printer.device.idProduct), Quirks())
        self._out = _endpoint(printer.interface, usb.util.ENDPOINT_OUT)
        self._in = _endpoint(printer.interface, usb.util.ENDPOINT_IN)
        self._detached = False
        self._read_next = False
        self._conditions: frozenset[str] = frozenset()
        self._status_due = 0.0
        self.key = printer.uri
        self.two_way = printer.interface.bInterfaceProtocol == TWO_WAY and not self._quirks.one_way
        self.two_way &= self._in is not None
        try:
            self._claim(printer)
        except usb.core.USBError as error:
            self.close(hurry=True)
            raise self._refusal(printer, error) from None
        languages = printer.names.languages
        if not languages:
            with suppress(usb.core.USBError):  # some answer only once the interface is claimed
                languages = _device_id(printer).languages
        self.identity = Identity(printer.title, languages)

    def _claim(self, printer: UsbPrinter) -> None:
        with suppress(NotImplementedError):  # only Linux has drivers to detach
            if self._device.is_kernel_driver_active(self._number):
                self._device.detach_kernel_driver(self._number)
                self._detached = True
        # Setting a configuration or an alternate that is already in force resets some printers.
        if self._active_configuration() != printer.configuration.bConfigurationValue:
            self._device.set_configuration(printer.configuration.bConfigurationValue)
        usb.util.claim_interface(self._device, self._number)
        alternates = sum(other.bInterfaceNumber == self._number for other in printer.configuration)
        if alternates > 1 and self._active_alternate() != printer.interface.bAlternateSetting:
            self._device.set_interface_altsetting(self._number, printer.interface.bAlternateSetting)

    def _active_configuration(self) -> int | None:
        try:
            return int(self._device.get_active_configuration().bConfigurationValue)
        except usb.core.USBError as error:
            if error.errno is not None:
                raise
            return None  # not configured yet

    def _active_alternate(self) -> int | None:
        standard_request, get_interface = 0x81, 10
        try:
            return int(self._device.ctrl_transfer(standard_request, get_interface, 0, self._number, 1)[0])
        except (usb.core.USBError, IndexError):
            return None

    def _refusal(self, printer: UsbPrinter, error: Any) -> DeviceError:
        if error.errno in (errno.EACCES, errno.EPERM):
            return _no_permission(printer)
        if error.errno == errno.EBUSY:
            return DeviceBusy(
                f"the USB printer {self._title} is busy: another program holds it. "
                "If that is ipp-usb, stop it (`sudo systemctl stop ipp-usb`)"
            )
        return DeviceError(f"cannot open the USB printer {self._title} ({error.strerror}): replug it")

    def exchange(self, data: bytes, timeout: float) -> tuple[int, bytes]:
        """Reads and writes take turns, so that a failure of one cannot lose the result of the other."""
        started = time.monotonic()
        writing = bool(data) and not self._read_next
        self._read_next = writing and self.two_way
        written, reply = 0, b""
        try:
            if writing:
                written = self._out.write(data[:_TRANSFER], _WRITE_MS)  # a time-out part-way gives a short count
            elif self.two_way:
                reply = bytes(self._in.read(_TRANSFER, _READ_MS if data else max(_READ_MS, int(timeout * 1000))))
        except usb.core.USBTimeoutError:
            pass
        except usb.core.USBError as error:
            if writing or error.errno == errno.ENODEV:
                raise LinkLost(
                    f"the USB printer {self._title} was unplugged or switched off ({error.strerror})",
                    in_doubt=len(data[:_TRANSFER]) if writing else 0,
                ) from None
        if not written and not reply and (writing or not data):
            time.sleep(max(0.0, started + timeout - time.monotonic()))  # many printers answer "nothing" at once
        return written, reply

    def conditions(self) -> frozenset[str]:
        if time.monotonic() >= self._status_due:
            self._status_due = time.monotonic() + _STATUS_SECONDS
            with suppress(usb.core.USBError, IndexError):
                reply = self._device.ctrl_transfer(_CLASS_REQUEST, _GET_PORT_STATUS, 0, self._number, 1, _STATUS_MS)
                self._conditions = _port_conditions(reply[0])
        return self._conditions

    def close(self, *, hurry: bool = False) -> None:
        if not hurry:
            time.sleep(self._quirks.release_delay)
        with suppress(usb.core.USBError):
            usb.util.release_interface(self._device, self._number)
        if self._detached and self._quirks.reattach:
            with suppress(usb.core.USBError):
                self._device.attach_kernel_driver(self._number)
        usb.util.dispose_resources(self._device)


def _port_conditions(bits: int) -> frozenset[str]:
    if bits & _PAPER_OUT:
        return frozenset({"media-empty"})
    if not bits & _SELECTED:
        return frozenset({"offline"})
    return frozenset() if bits & _NO_ERROR else frozenset({"other"})
