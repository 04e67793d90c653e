"""A pyusb backend with printer-class devices on it, which behaves as libusb does on Linux."""

import errno
import math
import os
import time
from array import array
from dataclasses import dataclass, field
from types import SimpleNamespace

import usb.backend
from usb.core import USBError, USBTimeoutError

from pclprint.virtual.emulator import Emulator

PACKET = 64
PAPER_OUT, SELECTED, NO_ERROR = 0x20, 0x10, 0x08
STORAGE, ONE_WAY, TWO_WAY, IPP = (8, 6, 80), (7, 1, 1), (7, 1, 2), (7, 1, 4)


def failure(number):
    return (USBTimeoutError if number == errno.ETIMEDOUT else USBError)(os.strerror(number), errno=number)


class Descriptor(SimpleNamespace):
    """Fields that do not matter are nought."""

    def __getattr__(self, name):
        return 0


class UsbEmulator(Emulator):
    """The emulator, with a USB cable in place of its port. A broken link stays unplugged until `plugged` is set."""

    def __init__(self, out, buffer=None, **keywords):
        super().__init__(out, **keywords)
        self.plugged, self._size = True, buffer or 16384
        self._open_port = lambda: SimpleNamespace(
            overrun=False,
            uri="usb://",
            serve=lambda: math.inf,
            keep_name=lambda: None,
            interest=lambda: (0, 0),
            break_link=self._unplug,
            close=lambda: None,
        )

    def _unplug(self):
        self.plugged = False
        self._printer.input_ended = True

    def take(self, data, seconds):
        printer = self._printer

        def room():
            return 0 if printer.input_ended else (self._size - len(printer.received)) // PACKET * PACKET

        with self._changed:
            self._changed.wait_for(lambda: room() > 0 or not self.plugged, seconds)
            data = data[: max(0, room()) * self.plugged]
            printer.received += data
            self._wake()
        return len(data)

    def give(self, size, seconds):
        replies = self._printer.replies
        with self._changed:
            self._changed.wait_for(lambda: replies or not self.plugged, seconds)
            data = bytes(replies[:size])
            del replies[:size]
        return data


class Sink:
    """A printer that takes everything and says nothing."""

    plugged, stopped = True, None

    def __init__(self):
        self.received = bytearray()

    def take(self, data, seconds):
        self.received += data
        return len(data)

    def give(self, size, seconds):
        time.sleep(seconds)
        return b""


@dataclass
class Device:
    printer: object = field(default_factory=Sink)
    interfaces: tuple = ((ONE_WAY, TWO_WAY, IPP),)
    """For each interface, the class, subclass and protocol of each alternate setting."""
    ids: tuple = (0x03F0, 0x2B17)
    device_id: str | None = "MFG:Hewlett-Packard;CMD:PJL,PCL,PCLXL;MDL:HP LaserJet 2200;"
    byte_order: str = "big"
    serial: str = "CN 01"
    configuration: int = 1
    alternates: dict = field(default_factory=dict)
    driver: bool = True
    """The kernel's usblp holds the interface."""
    held: bool = False
    """Another program does."""
    denied: bool = False
    empty_reads: bool = False
    """It answers "nothing" at once, where others let the read time out."""
    faults: dict = field(default_factory=dict)
    """Error numbers, by how many bytes have gone before them. A stall lasts until the halt is cleared."""
    halted: bool = False
    stays_halted: bool = False
    taken: int = 0
    id_ms: int = 0
    """How long it takes over its device ID."""
    ports: tuple = (1,)
    claimed: set = field(default_factory=set)
    handles: int = 0
    calls: list = field(default_factory=list)
    timeouts: int = 0
    written_at: float = 0
    released_at: float = 0

    def endpoints(self, interface, alternate):
        """Numbered differently in each setting, with an interrupt endpoint first, to catch any guess."""
        base = 1 + 3 * alternate + 6 * interface
        both = [(0x80 | base, 3), (base + 1, 2), (0x80 | base + 2, 2)]
        return both[:2] if self.interfaces[interface][alternate] == ONE_WAY else both

    def check(self):
        if not self.printer.plugged:
            raise failure(errno.ENODEV)

    def check_endpoint(self, address, interface):
        self.check()
        alternate = self.alternates.get(interface, 0)
        assert interface in self.claimed
        assert self.interfaces[interface][alternate] in (ONE_WAY, TWO_WAY)
        assert (address, 2) in self.endpoints(interface, alternate)


class Bus(usb.backend.IBackend):
    """A device is its own handle."""

    def __init__(self, *devices):
        super().__init__()
        self.devices = devices

    def enumerate_devices(self):
        return [device for device in self.devices if device.printer.plugged]

    def get_device_descriptor(self, dev):
        names = {"iManufacturer": 1, "iProduct": 2, "iSerialNumber": 3 if dev.serial else 0}
        return Descriptor(
            idVendor=dev.ids[0], idProduct=dev.ids[1], bNumConfigurations=1, bus=1, port_numbers=dev.ports, **names
        )

    def get_configuration_descriptor(self, dev, config):
        return [Descriptor(bNumInterfaces=len(dev.interfaces), bConfigurationValue=1)][config]

    def get_interface_descriptor(self, dev, intf, alt, config):
        kind = ("bInterfaceClass", "bInterfaceSubClass", "bInterfaceProtocol")
        fields = dict(zip(kind, dev.interfaces[intf][alt], strict=True))
        return Descriptor(
            bInterfaceNumber=intf, bAlternateSetting=alt, bNumEndpoints=len(dev.endpoints(intf, alt)), **fields
        )

    def get_endpoint_descriptor(self, dev, ep, intf, alt, config):
        address, kind = dev.endpoints(intf, alt)[ep]
        return Descriptor(bEndpointAddress=address, bmAttributes=kind, wMaxPacketSize=PACKET)

    def open_device(self, dev):
        dev.check()
        if dev.denied:
            raise failure(errno.EACCES)
        dev.handles += 1
        return dev

    def close_device(self, dev):
        dev.handles -= 1

    def get_configuration(self, dev):
        return dev.configuration

    def set_configuration(self, dev, value):
        dev.calls.append("configure")
        dev.configuration = value

    def set_interface_altsetting(self, dev, intf, alt):
        dev.calls.append(f"alternate {alt}")
        dev.alternates[intf] = alt

    def claim_interface(self, dev, intf):
        dev.check()
        if intf >= len(dev.interfaces) or not dev.configuration:
            raise failure(errno.ENOENT)
        if dev.driver or dev.held:
            raise failure(errno.EBUSY)
        dev.calls.append(f"claim {intf}")
        dev.claimed.add(intf)

    def release_interface(self, dev, intf):
        dev.calls.append(f"release {intf}")
        dev.claimed.remove(intf)
        dev.released_at = time.monotonic()
        dev.check()

    def is_kernel_driver_active(self, dev, intf):
        return dev.driver

    def detach_kernel_driver(self, dev, intf):
        dev.calls.append("detach")
        dev.driver = False

    def attach_kernel_driver(self, dev, intf):
        dev.check()
        dev.calls.append("attach")
        dev.driver = True

    def bulk_write(self, dev, ep, intf, data, timeout):
        dev.check_endpoint(ep, intf)
        assert timeout > 0, "libusb would wait for ever"
        if dev.halted:
            raise failure(errno.EPIPE)
        if due := [at for at in dev.faults if at < dev.taken + len(data)]:
            dev.taken += dev.printer.take(data.tobytes()[: max(0, due[0] - dev.taken) // PACKET * PACKET], 0)
            dev.halted = dev.faults[due[0]] == errno.EPIPE
            raise failure(dev.faults.pop(due[0]))
        count = dev.printer.take(data.tobytes(), timeout / 1000)
        if not count:
            dev.check()
            dev.timeouts += 1
            raise failure(errno.ETIMEDOUT)
        dev.taken += count
        dev.written_at = time.monotonic()
        return count

    def clear_halt(self, dev, ep):
        dev.halted = dev.stays_halted

    def reset_device(self, dev):
        dev.calls.append("reset")

    def bulk_read(self, dev, ep, intf, buff, timeout):
        dev.check_endpoint(ep, intf)
        assert timeout > 0, "libusb would wait for ever"
        data = dev.printer.give(len(buff), 0 if dev.empty_reads else timeout / 1000)
        if not data and not dev.empty_reads:
            dev.check()
            raise failure(errno.ETIMEDOUT)
        return _fill(buff, data)

    def ctrl_transfer(self, dev, request_type, request, value, index, data, timeout):
        dev.check()
        match request_type, request:
            case 0x80, 6:
                text = ["\u0409", "Acme", "Laser One", dev.serial][value & 0xFF].encode("utf-16-le")
                return _fill(data, bytes([len(text) + 2, 3]) + text)
            case 0x81, 10:
                return _fill(data, bytes([dev.alternates.get(index, 0)]))
            case 0xA1, 0 if dev.id_ms > timeout:
                raise failure(errno.ETIMEDOUT)
            case 0xA1, 0 if dev.device_id and value == 0 and dev.interfaces[index >> 8][index & 0xFF][0] == 7:
                return _fill(data, (len(dev.device_id) + 2).to_bytes(2, dev.byte_order) + dev.device_id.encode())
            case 0xA1, 1 if index in dev.claimed:
                bits = {None: SELECTED | NO_ERROR, "paper-out": SELECTED | PAPER_OUT, "offline": NO_ERROR}
                return _fill(data, bytes([bits.get(dev.printer.stopped, SELECTED)]))
        raise failure(errno.EPIPE)


class WakingBus(Bus):
    """At the first `call` the printer leaves the bus. It is missing once, and then back as another device."""

    def __init__(self, asleep, awake, call):
        super().__init__(asleep)
        self._awake, usual = awake, getattr(self, call)

        def wake(dev, *arguments):
            asleep.printer.plugged = False
            return usual(dev, *arguments)

        setattr(self, call, wake)

    def enumerate_devices(self):
        if not (present := super().enumerate_devices()):
            self.devices = (self._awake,)
        return present


def _fill(buffer, data):
    data = data[: len(buffer)]
    buffer[: len(data)] = array("B", data)
    return len(data)
