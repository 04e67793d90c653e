"""usb: a printer-class device, through pyusb."""

import errno
import re
import time
from array import array
from contextlib import suppress
from dataclasses import dataclass
from typing import Any
from urllib.parse import unquote

import usb.core
import usb.util

from pclprint.errors import DeviceError
from pclprint.transport.device import Context, DeviceBusy, Found, LinkLost, Search
from pclprint.transport.device_id import cups_names
from pclprint.transport.links import usb_bus as bus
from pclprint.transport.links.usb_bus import USB_ERRORS, UsbPrinter, cause_of, number_of
from pclprint.transport.quirks import quirks_of
from pclprint.transport.stream.channel import Channel, port_conditions
from pclprint.transport.stream.device import StreamDevice
from pclprint.transport.uri import number, options_of

UDEV_RULE = 'SUBSYSTEM=="usb", ENV{ID_USB_INTERFACES}=="*:0701??:*", GROUP="lp", MODE="0660"'

MOST_STALLS = 8
"""In a row, from a printer that gives no reason."""
_BURST, _SMALLEST_PACKET, _PACKET_SIZE_BITS = 8192, 64, 0x7FF
_WRITE_MS, _READ_MS, _STATUS_MS = 100, 5, 100
_STATUS_SECONDS = 1.0
_RESET_DELAY = 1.0
_NO_SERIAL = ("0.0", "?")
"""What CUPS writes for a printer that has none."""
_LEAVING = (errno.ENODEV, errno.EIO, errno.ENOENT, errno.EPROTO, errno.ESHUTDOWN)
"""How a call fails while a device is leaving the bus."""


def parse(scheme: str, rest: str) -> "UsbDevice":
    place, _, query = rest.partition("?")
    if place and not place.startswith("//"):
        raise ValueError("write usb:// for the only printer, or a URI from `pclprint devices`")
    make, _, model = place[2:].partition("/")
    options = options_of(query, ("serial", "interface", "port"), ignored=("location",), separators="&")
    interface = number("interface", options["interface"], range(256)) if "interface" in options else None
    if not re.fullmatch(r"([0-9]+[-:][0-9.]+)?", port := options.get("port", "")):
        raise ValueError(f"port must be as `pclprint devices` gives it, such as 1-2.3, not {port!r}")
    return UsbDevice(unquote(make), unquote(model), options.get("serial", ""), interface, port)


def discover(search: Search) -> list[Found]:
    found = []
    for printer in bus.find_printers(search.usb_backend):
        if printer.denied:  # its real name cannot be read, so the URI would not last
            remedy = "no permission; `pclprint status -d usb://` has the remedy"
            found.append(Found("usb://", f"{printer.title} ({remedy})"))
        else:
            found.append(Found(printer.uri, printer.title + " (no PCL)" * (printer.identity.speaks_pcl is False)))
    return found


@dataclass(frozen=True)
class UsbDevice(StreamDevice):
    """An empty field matches any printer."""

    make: str = ""
    model: str = ""
    serial: str = ""
    interface: int | None = None
    port: str = ""

    def open(self, context: Context) -> Channel:
        printers = bus.find_printers(context.usb_backend, self.interface)
        if not any(map(self._matches, printers)) and any(it.fault == errno.ETIMEDOUT for it in printers):
            printers = bus.find_printers(context.usb_backend, self.interface)  # our question may have woken it
        return UsbChannel(self._choose(printers))

    def _matches(self, printer: UsbPrinter) -> bool:
        make, model = (name.lower() for name in cups_names(self.make, self.model))
        names = printer.names
        named = make in ("", names.make.lower()) and model in ("", names.model.lower())
        nameless = (make, model) == ("unknown", "printer") and not names.languages  # CUPS's name for such a one
        numbered = self.serial in ("", *_NO_SERIAL, *printer.serials)
        return (named or nameless) and numbered and self.port in ("", printer.port)

    def _choose(self, printers: list[UsbPrinter]) -> UsbPrinter:
        matching = [printer for printer in printers if self._matches(printer)]
        if self.serial in _NO_SERIAL:
            matching = [it for it in matching if not it.serials or self.serial in it.serials] or matching
        usable = [printer for printer in matching if self.interface in (None, printer.interface.bInterfaceNumber)]
        if len(usable) == 1:
            return usable[0]
        if usable:
            raise DeviceError(f"several USB printers match; choose one of {', '.join(it.uri for it in usable)}")
        if matching:
            raise DeviceError(
                f"interface {self.interface} of {matching[0].title} is no printer's; try {matching[0].uri}"
            )
        if denied := [printer for printer in printers if printer.denied]:
            raise _no_permission(denied[0])  # its name cannot be read, so it may be the one
        if printers:
            message = f"that USB printer is not attached; there is {', '.join(it.uri for it in printers)}"
            raise LinkLost(message, may_return=any(printer.fault == errno.ENODEV for printer in printers))
        raise DeviceError("no USB printer is attached: plug it in and switch it on")


def _no_permission(printer: UsbPrinter) -> DeviceError:
    return DeviceError(
        f"no permission to use the USB printer {printer.title}: put the udev rule `{UDEV_RULE}` in "
        "/etc/udev/rules.d/70-pclprint.rules, join the group lp (`sudo usermod -aG lp $USER`), "
        "log in again and replug the printer"
    )


class UsbChannel(Channel):
    acknowledged = True

    def __init__(self, printer: UsbPrinter) -> None:
        self._device, self._title = printer.device, printer.title
        self._number = printer.interface.bInterfaceNumber
        self.key, self.identity = printer.uri, printer.identity
        self._quirks = quirks_of(printer.title, self.identity.usb)
        self._inbox = usb.util.create_buffer(_BURST)
        self._detached = self._read_next = self._has_written = False
        self._stalls = 0
        self._failure: LinkLost | None = None
        self._conditions: frozenset[str] = frozenset()
        self._status_due = 0.0
        try:
            self._out = bus.bulk_endpoint(printer.interface, usb.util.ENDPOINT_OUT)
            self._in = bus.bulk_endpoint(printer.interface, usb.util.ENDPOINT_IN)
            self._claim(printer)
        except USB_ERRORS as error:
            self.close(hurry=True)
            raise self._refusal(printer, error) from None
        self._packet = self._out.wMaxPacketSize & _PACKET_SIZE_BITS or _SMALLEST_PACKET
        self.two_way = printer.interface.bInterfaceProtocol == bus.TWO_WAY and not self._quirks.one_way
        self.two_way &= self._in is not None
        if not self.identity.languages and printer.fault != errno.ETIMEDOUT:
            with suppress(*USB_ERRORS):  # some answer only once the interface is claimed
                self.identity = self.identity._replace(languages=bus.ask_device_id(printer).languages)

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
        except USB_ERRORS:
            return None

    def _refusal(self, printer: UsbPrinter, error: Exception) -> DeviceError:
        if number_of(error) in (errno.EACCES, errno.EPERM):
            return _no_permission(printer)
        if number_of(error) == errno.EBUSY:
            return DeviceBusy(
                f"the USB printer {self._title} is busy: another program holds it. "
                "If that is ipp-usb, stop it (`sudo systemctl stop ipp-usb`)"
            )
        message = f"cannot open the USB printer {self._title} ({cause_of(error)}): replug it"
        return LinkLost(message, may_return=number_of(error) in _LEAVING)

    def exchange(self, data: bytes, timeout: float) -> tuple[int, bytes]:
        """Reads and writes take turns, so that a failure of one cannot lose the result of the other."""
        if self._failure:
            raise self._failure
        started = time.monotonic()
        writing = bool(data) and not self._read_next
        self._read_next = writing and self.two_way
        written, reply = 0, b""
        if writing:
            written = self._write(data[:_BURST])
        elif self.two_way:
            reply = self._read(_READ_MS if data else max(_READ_MS, int(timeout * 1000)))
        if not written and not reply and (writing or not data):
            time.sleep(max(0.0, started + timeout - time.monotonic()))  # many printers answer "nothing" at once
        return written, reply

    def _write(self, data: bytes) -> int:
        """A packet at a time: pyusb does not tell how much of a failed write went, and a packet goes whole or not."""
        written, deadline = 0, time.monotonic() + _WRITE_MS / 1000
        while written < len(data) and time.monotonic() < deadline:
            packet = array("B", data[written : written + self._packet])
            try:
                count = int(self._device.backend.bulk_write(*self._place(self._out), packet, _WRITE_MS))
            except USB_ERRORS as error:
                if not self._recovers(error):
                    self._failure = self._lost(error, in_doubt=len(packet))  # raised once `written` has been counted
                break
            written += count
            self._stalls, self._has_written = 0, True
            if not count:
                break
        return written

    def _recovers(self, error: Exception) -> bool:
        if isinstance(error, usb.core.USBTimeoutError) or number_of(error) in (errno.ETIMEDOUT, errno.EINTR):
            return True
        if number_of(error) != errno.EPIPE:
            return False
        with suppress(*USB_ERRORS):
            self._device.clear_halt(self._out.bEndpointAddress)
        self._stalls += not self.conditions()
        return self._stalls <= MOST_STALLS

    def _read(self, milliseconds: int) -> bytes:
        try:
            length = self._device.backend.bulk_read(*self._place(self._in), self._inbox, milliseconds)
        except USB_ERRORS as error:
            if number_of(error) == errno.ENODEV:
                raise self._lost(error) from None
            if number_of(error) == errno.EPIPE:
                with suppress(*USB_ERRORS):
                    self._device.clear_halt(self._in.bEndpointAddress)
            return b""
        return bytes(self._inbox[:length])

    def _place(self, endpoint: Any) -> tuple[Any, int, int]:
        return bus.handle_of(self._device), endpoint.bEndpointAddress, self._number

    def _lost(self, error: Exception, in_doubt: int = 0) -> LinkLost:
        what = "was unplugged or switched off" if number_of(error) == errno.ENODEV else "stopped taking data"
        message = f"the USB printer {self._title} {what} ({cause_of(error)}): check its cable and power"
        return LinkLost(message, in_doubt=in_doubt, may_return=number_of(error) in _LEAVING)

    def conditions(self) -> frozenset[str]:
        if time.monotonic() >= self._status_due:
            self._status_due = time.monotonic() + _STATUS_SECONDS
            with suppress(*USB_ERRORS):
                reply = self._device.ctrl_transfer(bus.CLASS_IN, bus.GET_PORT_STATUS, 0, self._number, 1, _STATUS_MS)
                self._conditions = port_conditions(reply[0])
        return self._conditions

    def close(self, *, hurry: bool = False) -> None:
        resets = self._quirks.soft_reset and self._has_written
        if not hurry:
            time.sleep(max(self._quirks.release_delay, _RESET_DELAY * resets))
        if resets:
            self._reset()
        with suppress(*USB_ERRORS):
            usb.util.release_interface(self._device, self._number)
        if self._detached and self._quirks.reattach:
            with suppress(*USB_ERRORS):
                self._device.attach_kernel_driver(self._number)
        with suppress(*USB_ERRORS):
            usb.util.dispose_resources(self._device)

    def _reset(self) -> None:
        """What CUPS's quirk of this name does is to reset the port. The class's own request is the fallback."""
        try:
            self._device.reset()
        except USB_ERRORS:
            with suppress(*USB_ERRORS):
                self._device.ctrl_transfer(bus.CLASS_OUT, bus.SOFT_RESET, 0, self._number, None)
