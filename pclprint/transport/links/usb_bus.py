"""The printer-class devices on the USB bus, and what they call themselves."""

import errno
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from typing import Any, NamedTuple
from urllib.parse import quote

import usb.core
import usb.util

from pclprint.errors import DeviceError, printable
from pclprint.transport.device_id import DeviceId, cups_names, read_device_id
from pclprint.transport.languages import Identity

PRINTER_CLASS = (7, 1)
ONE_WAY, TWO_WAY = 1, 2
CLASS_IN, CLASS_OUT = 0xA1, 0x21
GET_DEVICE_ID, GET_PORT_STATUS, SOFT_RESET = 0, 1, 2
_LONGEST_ID, _ID_MS = 1024, 5000

USB_ERRORS = (usb.core.USBError, NotImplementedError, ValueError, IndexError)
"""pyusb raises the second for what libusb does not support, and the others for descriptors that make no sense."""


def number_of(error: Exception) -> int | None:
    return getattr(error, "errno", None)


def cause_of(error: Exception) -> str:
    return str(getattr(error, "strerror", None) or error or "not supported")


class UsbPrinter(NamedTuple):
    device: Any
    configuration: Any
    interface: Any
    """The best alternate setting."""
    names: DeviceId = DeviceId()
    serials: tuple[str, ...] = ()
    """The device ID's serial number and the USB descriptor's may differ, and CUPS uses either."""
    fault: int | None = None
    """Why it gave no device ID, as an error number."""
    has_twin: bool = False
    """Another has the same name and serial number, so that only its port tells it apart."""

    @property
    def uri(self) -> str:
        options = [f"serial={quote(self.names.serial, safe='')}"] if self.names.serial else []
        if number := self.interface.bInterfaceNumber:
            options.append(f"interface={number}")
        if self.has_twin:
            options.append(f"port={self.port}")
        query = "?" + "&".join(options) if options else ""
        return f"usb://{quote(self.names.make, safe='')}/{quote(self.names.model, safe='')}{query}"

    @property
    def port(self) -> str:
        """The bus and the sockets on the way, as Linux names them. Failing those, its present address."""
        device = self.device
        sockets = ".".join(map(str, device.port_numbers or ()))
        return f"{device.bus or 0}-{sockets}" if sockets else f"{device.bus or 0}:{device.address or 0}"

    @property
    def title(self) -> str:
        return f"{self.names.make} {self.names.model}"

    @property
    def identity(self) -> Identity:
        return Identity(self.title, self.names.languages, (self.device.idVendor, self.device.idProduct))

    @property
    def denied(self) -> bool:
        return self.fault in (errno.EACCES, errno.EPERM)


def find_printers(backend: Any = None, interface: int | None = None) -> list[UsbPrinter]:
    """`backend` is a pyusb backend; by default pyusb finds libusb. `interface` is used wherever it is a printer's."""
    try:
        devices = list(usb.core.find(find_all=True, backend=backend))
    except usb.core.NoBackendError:
        raise DeviceError(
            "USB printing needs libusb: install it (`sudo apt install libusb-1.0-0`), or use file:/dev/usb/lp0"
        ) from None
    except USB_ERRORS as error:
        raise DeviceError(f"cannot list USB devices ({cause_of(error)})") from None

    def merit(found: UsbPrinter) -> tuple[bool, int]:
        return found.interface.bInterfaceNumber == interface, found.interface.bInterfaceProtocol

    printers = []
    for device in devices:
        with suppress(*USB_ERRORS):  # unplugged meanwhile
            if best := max(_settings(device), key=merit, default=None):
                printers.append(_identify(best))
        with suppress(*USB_ERRORS):
            usb.util.dispose_resources(device)
    uris = Counter(printer.uri for printer in printers)
    return [printer._replace(has_twin=uris[printer.uri] > 1) for printer in printers]


def _settings(device: Any) -> Iterator[UsbPrinter]:
    for configuration in device:
        for interface in configuration:
            kind = (interface.bInterfaceClass, interface.bInterfaceSubClass)
            raw = interface.bInterfaceProtocol in (ONE_WAY, TWO_WAY)
            if kind == PRINTER_CLASS and raw and bulk_endpoint(interface, usb.util.ENDPOINT_OUT) is not None:
                yield UsbPrinter(device, configuration, interface)


def bulk_endpoint(interface: Any, direction: int) -> Any:
    for endpoint in interface:
        bulk = usb.util.endpoint_type(endpoint.bmAttributes) == usb.util.ENDPOINT_TYPE_BULK
        if bulk and usb.util.endpoint_direction(endpoint.bEndpointAddress) == direction:
            return endpoint
    return None


def _identify(printer: UsbPrinter) -> UsbPrinter:
    """Ask without claiming the interface, so that looking for printers disturbs nobody's job."""
    device, names, fault = printer.device, DeviceId(), None
    try:
        names = ask_device_id(printer)
    except USB_ERRORS as error:
        fault = number_of(error) or errno.EIO
    make, model = cups_names(
        names.make or _string(device, device.iManufacturer) or f"{device.idVendor:04x}",
        names.model or _string(device, device.iProduct) or f"{device.idProduct:04x}",
    )
    serials = tuple(filter(None, (names.serial, _string(device, device.iSerialNumber))))
    names = DeviceId(make, model, serials[0] if serials else "", names.languages)
    return printer._replace(names=names, serials=serials, fault=fault)


def ask_device_id(printer: UsbPrinter) -> DeviceId:
    data = usb.util.create_buffer(_LONGEST_ID)
    index = printer.interface.bInterfaceNumber << 8 | printer.interface.bAlternateSetting
    request = (CLASS_IN, GET_DEVICE_ID, printer.configuration.index, index)
    length = printer.device.backend.ctrl_transfer(handle_of(printer.device), *request, data, _ID_MS)
    return read_device_id(bytes(data[:length]))


def handle_of(device: Any) -> Any:
    """What pyusb's backend takes in place of the device. This is our one use of a private part of pyusb.

    It has no public name, and `Device`'s own methods do two things wrongly for a printer. `ctrl_transfer` claims the
    interface in wIndex's low byte, which in GET_DEVICE_ID is the alternate, and so fails while the kernel or another
    job holds the printer. `write` and `read` look for an endpoint in alternate 0 unless pyusb itself has chosen
    another, and choosing the one that is in force resets some printers. pyproject.toml bounds pyusb's version for this.
    """
    return device._ctx.managed_open()


def _string(device: Any, index: int) -> str:
    try:
        return printable((usb.util.get_string(device, index) or "").strip(" \0"))
    except USB_ERRORS:
        return ""
