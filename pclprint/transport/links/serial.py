"""serial: a printer on an RS-232 port.

pyserial opens and sets up the port. Its `write` spins while the line is stopped and its `flush` can block for ever,
so the bytes go through the descriptor. XON and XOFF are obeyed here and not by the kernel, whose drivers for some USB
adapters swallow them and go on sending.
"""

import errno
import fcntl
import os
import selectors
import termios
import time
import tty
from contextlib import ExitStack, suppress
from dataclasses import dataclass

import serial

from pclprint.errors import DeviceError, printable
from pclprint.transport.device import Context, Found, LinkLost, Search
from pclprint.transport.links.nodes import node_error, node_key
from pclprint.transport.memory import is_locked
from pclprint.transport.network import READ_SIZE, ready_for
from pclprint.transport.stream.channel import Channel
from pclprint.transport.stream.device import StreamDevice
from pclprint.transport.uri import choice, number, options_of, path_of

QUEUE_SECONDS = 0.1
"""How much of the line's time is queued in the kernel. Any more would delay a cancel."""
DSR_BURST, XOFF_BURST = 16, 64
"""The most bytes queued where we pace the line ourselves. They go even if the printer says stop."""
_ADAPTER_BUFFER = 256
"""Bytes that an adapter may hold when the kernel has none left."""
_BITS_PER_BYTE = 10
_FLOWS = {"none": "none", "soft": "soft", "hard": "hard", "dtrdsr": "dtrdsr", "rtscts": "hard", "xonxoff": "soft"}


def parse(scheme: str, rest: str) -> "SerialDevice":
    place, _, query = rest.partition("?")
    options = options_of(query, ("baud", "bits", "parity", "stop", "flow"), ignored=("size",))
    if not place.strip("/"):
        raise ValueError("name the port, as in serial:/dev/ttyS0?baud=9600")
    return SerialDevice(
        str(path_of(place)),
        baud=number("baud", options.get("baud", "9600"), range(50, 4_000_001)),
        bits=int(choice(options, "bits", ("7", "8"), "8")),
        parity=choice(options, "parity", ("none", "even", "odd", "mark", "space"), "none"),
        stop=int(choice(options, "stop", ("1", "2"), "1")),
        flow=_FLOWS[choice(options, "flow", _FLOWS, "soft")],
    )


def discover(search: Search) -> list[Found]:
    """Ports, not printers: nothing is sent to find out what is on the other end."""
    from serial.tools.list_ports import comports

    return [
        Found(
            f"serial:{port.device}?baud=9600+flow=soft",
            "serial port" if port.description in ("n/a", port.name) else f"serial port: {printable(port.description)}",
        )
        for port in sorted(comports(), key=lambda port: port.device)
    ]


@dataclass(frozen=True)
class SerialDevice(StreamDevice):
    port: str
    baud: int
    bits: int
    parity: str
    stop: int
    flow: str

    def open(self, context: Context) -> Channel:
        return SerialChannel(self)


class SerialChannel(Channel):
    def __init__(self, device: SerialDevice) -> None:
        self._device = device
        with ExitStack() as undo:
            self._port = _open(device, undo)
            try:
                self._set_input_flags(off=termios.IXANY | termios.IXOFF)
                self._has_dsr()
            except (OSError, termios.error):
                hint = ": it has no DSR line, so use flow=soft" if device.flow == "dtrdsr" else ""
                raise DeviceError(f"cannot set up {device.port}{hint}") from None
            self._undo = undo.pop_all()
        self.eight_bits = device.bits == 8
        self.key = node_key(self._port.fileno(), device.port)
        self._bytes_per_second = device.baud / _BITS_PER_BYTE
        usual = max(DSR_BURST, int(self._bytes_per_second * QUEUE_SECONDS))
        self._queue = {"dtrdsr": DSR_BURST, "soft": min(usual, XOFF_BURST)}.get(device.flow, usual)
        self._has_written = self._paused = False

    def _set_input_flags(self, *, off: int) -> None:
        """IXANY would let a status reply restart a stopped line. IXOFF would put our XOFF in the middle of a font."""
        settings = termios.tcgetattr(self._port.fileno())
        settings[tty.IFLAG] &= ~off
        settings[tty.CC][termios.VSTART], settings[tty.CC][termios.VSTOP] = serial.XON, serial.XOFF
        termios.tcsetattr(self._port.fileno(), termios.TCSANOW, settings)

    def _has_dsr(self) -> bool:
        """Linux does not watch it for us."""
        return self._device.flow != "dtrdsr" or self._port.dsr

    def exchange(self, data: bytes, timeout: float) -> tuple[int, bytes]:
        try:
            return self._exchange(data, timeout)
        except BlockingIOError:
            time.sleep(timeout)
            return 0, b""
        except (OSError, termios.error, EOFError):
            raise LinkLost(f"{self._device.port} went away: check its cable and adapter") from None

    def _exchange(self, data: bytes, timeout: float) -> tuple[int, bytes]:
        descriptor, queued = self._port.fileno(), self._port.out_waiting
        may_send = not self._paused and self._has_dsr()
        room = self._queue - queued if may_send and queued <= self._queue // 2 else 0
        if queued and may_send:
            timeout = max(timeout, min(queued / 2 / self._bytes_per_second, QUEUE_SECONDS))
        ready = ready_for(descriptor, selectors.EVENT_READ | selectors.EVENT_WRITE * bool(data[:room]), timeout)
        if ready & selectors.EVENT_READ:  # first, so that nothing is written past an XOFF that has come
            if not (reply := os.read(descriptor, READ_SIZE)):
                raise EOFError
            return 0, self._obey_flow(reply)
        if not ready:
            return 0, b""
        if not self._has_written:  # until now the kernel kept any XOFF from before we came
            self._set_input_flags(off=termios.IXON)
            self._has_written = True
        return os.write(descriptor, data[:room]), b""

    def _obey_flow(self, reply: bytes) -> bytes:
        stop, start = reply.rfind(serial.XOFF), reply.rfind(serial.XON)
        if self._device.flow == "soft" and stop != start:
            self._paused = stop > start
            termios.tcflow(self._port.fileno(), termios.TCOOFF if self._paused else termios.TCOON)
        return reply.translate(None, serial.XON + serial.XOFF)

    def unsent(self) -> int:
        try:
            return self._port.out_waiting
        except OSError:
            return 0

    def close(self, *, hurry: bool = False) -> None:
        with suppress(OSError, termios.error):
            if self.unsent():
                self._port.reset_output_buffer()  # or closing a stopped line would block for 30 seconds
            if self._paused:
                termios.tcflow(self._port.fileno(), termios.TCOON)
        if self._has_written:  # the old speed must not come back under the last bytes
            time.sleep(min(_ADAPTER_BUFFER / self._bytes_per_second, 0.3 if hurry else 2))
        with suppress(OSError):
            self._undo.close()


def _open(device: SerialDevice, undo: ExitStack) -> serial.Serial:
    """`undo` gets all that leaves the port as it was found."""
    try:
        # pyserial changes the settings as it opens a port, so they are read, and the port is locked, before that.
        descriptor = os.open(device.port, os.O_RDWR | os.O_NONBLOCK | os.O_NOCTTY)
        undo.callback(os.close, descriptor)
        if not os.isatty(descriptor):
            raise OSError(errno.ENOTTY, "")
        if is_locked(descriptor):
            raise OSError(errno.EBUSY, "")
        undo.callback(_restore, descriptor, termios.tcgetattr(descriptor))
        port = serial.Serial(
            device.port,
            device.baud,
            bytesize=device.bits,
            parity=device.parity[0].upper(),
            stopbits=device.stop,
            xonxoff=device.flow == "soft",
            rtscts=device.flow == "hard",
        )
        undo.callback(port.close)
        fcntl.ioctl(descriptor, termios.TIOCEXCL)  # a lock binds only those who ask for it; this refuses all but root
    except OSError as error:
        if error.errno in (None, errno.ENOTTY, errno.EISDIR):
            raise DeviceError(f"{device.port} is not a serial port; `pclprint devices` lists them") from None
        raise node_error(device.port, error.errno, "dialout") from None
    except (ValueError, termios.error):
        raise DeviceError(
            f"{device.port} cannot be set to baud={device.baud}, bits={device.bits}, parity={device.parity}"
        ) from None
    return port


def _restore(descriptor: int, settings: list) -> None:  # type: ignore[type-arg]
    with suppress(termios.error):
        termios.tcsetattr(descriptor, termios.TCSANOW, settings)
    with suppress(OSError):
        fcntl.ioctl(descriptor, termios.TIOCNXCL)
