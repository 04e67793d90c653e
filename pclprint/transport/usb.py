"""usb: a printer-class device, through pyusb."""

import errno
import time
from array import array
from contextlib import suppress
from typing import Any

import usb.core
import usb.util

from pclprint.errors import DeviceError
from pclprint.transport.link import DeviceBusy, Identity, Link, LinkLost
from pclprint.transport.uri import UsbAddress
from pclprint.transport.usb_bus import (
    CLASS_REQUEST,
    GET_PORT_STATUS,
    TWO_WAY,
    UsbPrinter,
    ask_device_id,
    bulk_endpoint,
    find_printers,
    handle_of,
)
from pclprint.transport.usb_quirks import QUIRKS, Quirks

UDEV_RULE = 'SUBSYSTEM=="usb", ENV{ID_USB_INTERFACES}=="*:0701??:*", GROUP="lp", MODE="0660"'

_PAPER_OUT, _SELECTED, _NO_ERROR = 0x20, 0x10, 0x08
_TRANSFER = 8192
_WRITE_MS, _READ_MS, _STATUS_MS = 100, 5, 100
_STATUS_SECONDS = 1.0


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
        self._out = bulk_endpoint(printer.interface, usb.util.ENDPOINT_OUT)
        self._in = bulk_endpoint(printer.interface, usb.util.ENDPOINT_IN)
        self._inbox = usb.util.create_buffer(_TRANSFER)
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
                languages = ask_device_id(printer).languages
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
                written = self._write(data[:_TRANSFER])
            elif self.two_way:
                reply = self._read(_READ_MS if data else max(_READ_MS, int(timeout * 1000)))
        except usb.core.USBTimeoutError:
            pass
        except usb.core.USBError as error:
            if writing or error.errno == errno.ENODEV:
                what = "was unplugged or switched off" if error.errno == errno.ENODEV else "stopped taking data"
                raise LinkLost(
                    f"the USB printer {self._title} {what} ({error.strerror}): check its cable and power",
                    in_doubt=len(data[:_TRANSFER]) if writing else 0,
                ) from None
        if not written and not reply and (writing or not data):
            time.sleep(max(0.0, started + timeout - time.monotonic()))  # many printers answer "nothing" at once
        return written, reply

    def _write(self, data: bytes) -> int:
        """A time-out part-way gives a short count.

        This goes to pyusb's backend because `Device.write` looks for the endpoint in alternate setting 0 unless it
        has itself chosen another.
        """
        place = (handle_of(self._device), self._out.bEndpointAddress, self._number)
        return int(self._device.backend.bulk_write(*place, array("B", data), _WRITE_MS))

    def _read(self, milliseconds: int) -> bytes:
        place = (handle_of(self._device), self._in.bEndpointAddress, self._number)
        length = self._device.backend.bulk_read(*place, self._inbox, milliseconds)
        return bytes(self._inbox[:length])

    def conditions(self) -> frozenset[str]:
        if time.monotonic() >= self._status_due:
            self._status_due = time.monotonic() + _STATUS_SECONDS
            with suppress(usb.core.USBError, IndexError):
                reply = self._device.ctrl_transfer(CLASS_REQUEST, GET_PORT_STATUS, 0, self._number, 1, _STATUS_MS)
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
