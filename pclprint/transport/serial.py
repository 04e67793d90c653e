"""serial: a printer on an RS-232 port.

pyserial opens and sets up the port. Its `write` spins while the line is stopped and its `flush` can block for ever,
so the bytes go through the descriptor.
"""

import errno
import termios
from contextlib import suppress

import serial

from pclprint.errors import DeviceError
from pclprint.transport.link import Link, LinkLost, exchange_on, node_error, node_key
from pclprint.transport.uri import SerialAddress

QUEUE_SECONDS = 0.1
"""How much of the line's time is queued in the kernel. Any more would delay a cancel."""
DSR_BURST = 16
"""Bytes written between looks at DSR, which Linux does not watch for us."""
_BITS_PER_BYTE = 10


class SerialLink(Link):
    def __init__(self, address: SerialAddress) -> None:
        self._address = address
        self._port = _open(address)
        try:
            self._set_up_line()
        except (OSError, termios.error):
            self._port.close()
            hint = ": it has no DSR line, so use flow=soft" if address.flow == "dtrdsr" else ""
            raise DeviceError(f"cannot set up {address.port}{hint}") from None
        self.eight_bits = address.bits == 8
        self.key = node_key(self._port.fileno(), address.port)
        self._bytes_per_second = address.baud / _BITS_PER_BYTE
        paced_by_dsr = address.flow == "dtrdsr"
        self._queue = DSR_BURST if paced_by_dsr else max(DSR_BURST, int(self._bytes_per_second * QUEUE_SECONDS))

    def _set_up_line(self) -> None:
        settings = termios.tcgetattr(self._port.fileno())
        # IXANY would let a status reply restart a stopped line. IXOFF would put our XOFF in the middle of a font.
        settings[0] &= ~(termios.IXANY | termios.IXOFF)
        settings[6][termios.VSTART], settings[6][termios.VSTOP] = serial.XON, serial.XOFF
        termios.tcsetattr(self._port.fileno(), termios.TCSANOW, settings)
        self._clear_to_send()

    def _clear_to_send(self) -> bool:
        return self._address.flow != "dtrdsr" or self._port.dsr

    def exchange(self, data: bytes, timeout: float) -> tuple[int, bytes]:
        try:
            queued = self._port.out_waiting
            room = self._queue - queued if queued <= self._queue // 2 and self._clear_to_send() else 0
            if queued:
                timeout = max(timeout, min(queued / 2 / self._bytes_per_second, QUEUE_SECONDS))
            written, reply = exchange_on(self._port.fileno(), data[:room], timeout)
        except OSError:
            reply = None
        if reply is None:
            raise LinkLost(f"{self._address.port} went away: check its cable and adapter")
        return written, reply

    def unsent(self) -> int:
        try:
            return self._port.out_waiting
        except OSError:
            return 0

    def close(self, *, hurry: bool = False) -> None:
        with suppress(OSError, termios.error):
            if self.unsent():
                self._port.reset_output_buffer()  # or closing a stopped line would block for 30 seconds
        with suppress(OSError):
            self._port.close()


def _open(address: SerialAddress) -> serial.Serial:
    try:
        return serial.Serial(
            address.port,
            address.baud,
            bytesize=address.bits,
            parity=address.parity[0].upper(),
            stopbits=address.stop,
            xonxoff=address.flow == "soft",
            rtscts=address.flow == "hard",
            exclusive=True,
        )
    except OSError as error:
        if error.errno in (None, errno.ENOTTY, errno.EISDIR):
            raise DeviceError(f"{address.port} is not a serial port; `pclprint devices` lists them") from None
        raise node_error(address.port, error.errno, "dialout") from None
    except (ValueError, termios.error):
        raise DeviceError(
            f"{address.port} cannot be set to baud={address.baud}, bits={address.bits}, parity={address.parity}"
        ) from None
