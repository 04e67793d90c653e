"""The printer-class devices on the USB bus, and what they call themselves."""

import errno
from collections.abc import Iterator
from contextlib import suppress
from typing import Any, NamedTuple
from urllib.parse import quote

import usb.core
import usb.util

from pclprint.errors import DeviceError, printable
from pclprint.transport.device_id import DeviceId, cups_names, read_device_id
from pclprint.transport.uri import UsbAddress

PRINTER_CLASS = (7, 1)
ONE_WAY, TWO_WAY = 1, 2
CLASS_REQUEST = 0xA1
GET_DEVICE_ID, GET_PORT_STATUS = 0, 1
_LONGEST_ID, _ID_MS = 1024, 1000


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
    device, names, denied = printer.device, DeviceId(), False
    try:
        names = ask_device_id(printer)
    except usb.core.USBError as error:
        denied = error.errno in (errno.EACCES, errno.EPERM)
    make, model = cups_names(
        names.make or _string(device, device.iManufacturer) or f"{device.idVendor:04x}",
        names.model or _string(device, device.iProduct) or f"{device.idProduct:04x}",
    )
    serial = names.serial or _string(device, device.iSerialNumber)
    return printer._replace(names=DeviceId(make, model, serial, names.languages), denied=denied)


def ask_device_id(printer: UsbPrinter) -> DeviceId:
    """`Device.ctrl_transfer` would claim the interface named by wIndex's low byte, which here is the alternate."""
    device, data = printer.device, usb.util.create_buffer(_LONGEST_ID)
    index = printer.interface.bInterfaceNumber << 8 | printer.interface.bAlternateSetting
    request = (CLASS_REQUEST, GET_DEVICE_ID, printer.configuration.index, index)
    length = device.backend.ctrl_transfer(handle_of(device), *request, data, _ID_MS)
    return read_device_id(bytes(data[:length]))


def handle_of(device: Any) -> Any:
    """What pyusb's backend takes in place of the device. pyusb has no public name for it."""
    return device._ctx.managed_open()


def _string(device: Any, index: int) -> str:
    try:
        return printable((usb.util.get_string(device, index) or "").strip(" \0"))
    except (usb.core.USBError, ValueError, IndexError):
        return ""
