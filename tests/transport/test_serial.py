"""Serial lines, on bare pseudo-terminals."""

import errno
import fcntl
import os
import select
import termios
import time
import tty

import pytest
import serial

from pclprint.transport import Result, Starting, deliver, memory, query_status
from pclprint.transport.framing import LONGEST_DATA
from pclprint.transport.links.nodes import node_error, node_key
from pclprint.transport.links.serial import DSR_BURST
from tests.transport.harness import until

XON, XOFF = b"\x11", b"\x13"


class Terminal:
    """The printer's end of a cable."""

    def __init__(self):
        self.far, self.near = os.openpty()
        tty.setraw(self.near)
        self.path, self.received = os.ttyname(self.near), bytearray()

    def read(self, quiet=0.05):
        while select.select([self.far], [], [], quiet)[0]:
            self.received += os.read(self.far, 65536)
        return bytes(self.received)

    def stop(self):
        os.write(self.far, XOFF)
        until(lambda: (self.read(), not select.select([], [self.near], [], 0)[1])[1])

    def read_all(self, delivery):
        until(lambda: (self.read(), delivery.done)[1])
        return self.read()


def is_exclusive(terminal):
    tiocgexcl = 0x80045440
    return fcntl.ioctl(terminal.near, tiocgexcl, bytes(4)) != bytes(4)


@pytest.fixture
def terminal():
    terminal = Terminal()
    yield terminal
    os.close(terminal.near)
    os.close(terminal.far)


@pytest.fixture
def bare(job):
    """A job without PJL, larger than a pseudo-terminal holds."""
    return job(2, shapes=12, profile="laserjet3")


@pytest.mark.parametrize(
    ("options", "speed", "control_flags"),
    [
        ("", termios.B9600, 0),
        ("?baud=19200+flow=none+stop=2", termios.B19200, termios.CSTOPB),
        ("?baud=115200+flow=hard", termios.B115200, termios.CRTSCTS),
        ("?baud=115200+size=8+parity=none+flow=rtscts", termios.B115200, termios.CRTSCTS),
    ],
)
def test_the_line_is_set_up_and_carries_every_byte(terminal, bare, start, options, speed, control_flags):
    before = termios.tcgetattr(terminal.near)
    delivery = start(bare, f"serial:{terminal.path}{options}")
    until(lambda: select.select([terminal.far], [], [], 0)[0])
    settings = termios.tcgetattr(terminal.near)
    assert (is_exclusive(terminal), deliver(bare, f"serial:{terminal.path}?baud=300").busy) == (True, True)
    assert termios.tcgetattr(terminal.near) == settings
    assert terminal.read_all(delivery) == bare.path.read_bytes()
    assert delivery.outcome().result is Result.SENT
    assert (termios.tcgetattr(terminal.near), is_exclusive(terminal)) == (before, False)
    assert not settings[tty.IFLAG] & (termios.IXON | termios.IXOFF | termios.IXANY)
    assert settings[tty.CFLAG] & (termios.CSTOPB | termios.CRTSCTS) == control_flags
    assert settings[tty.OSPEED] == speed


def test_bits_and_parity_reach_the_port(terminal, monkeypatch):
    """A pseudo-terminal forgets them, so they are caught on their way."""
    seen, real = [], termios.tcsetattr
    monkeypatch.setattr(termios, "tcsetattr", lambda *call: (seen.append(call[2][tty.CFLAG]), real(*call)))
    query_status(f"serial:{terminal.path}?bits=7+parity=odd", pjl=False)
    wanted = termios.CS7 | termios.PARENB | termios.PARODD
    assert seen[0] & (wanted | termios.CSIZE) == wanted


def test_seven_bits_cannot_carry_fonts(terminal, bare):
    outcome = deliver(bare, f"serial:{terminal.path}?bits=7")
    assert outcome.result is Result.NOT_STARTED and "bits=8" in outcome.reason
    assert not terminal.read()


def test_status_bytes_do_not_restart_a_stopped_line(terminal, bare, start):
    """apple/cups#287: they defeated XOFF."""
    settings = termios.tcgetattr(terminal.near)
    settings[tty.IFLAG] |= termios.IXANY
    termios.tcsetattr(terminal.near, termios.TCSANOW, settings)
    delivery = start(bare, f"serial:{terminal.path}?baud=115200+flow=soft")
    until(lambda: Starting() in delivery.events)
    terminal.stop()
    before = terminal.read()
    os.write(terminal.far, b'@PJL USTATUS DEVICE\r\nCODE=41002\r\nDISPLAY="LOAD"\r\n\f')
    assert delivery.processor_share() < 0.05
    assert terminal.read() == before and not delivery.done
    os.write(terminal.far, XON)
    assert terminal.read_all(delivery) == bare.path.read_bytes()


def test_xoff_is_obeyed_where_the_kernel_does_not(terminal, bare, start, monkeypatch):
    """As with a CH340 adapter, nothing below the program stops the line."""
    monkeypatch.setattr(termios, "tcflow", lambda *call: None)
    delivery = start(bare, f"serial:{terminal.path}?baud=115200+flow=soft")
    until(lambda: select.select([terminal.far], [], [], 0)[0])
    os.write(terminal.far, XOFF)
    until(lambda: fcntl.ioctl(terminal.near, termios.FIONREAD, bytes(4)) == bytes(4))
    before = terminal.read(0.3)
    assert len(before) < bare.path.stat().st_size and not delivery.done
    assert select.select([], [terminal.near], [], 0)[1], "the kernel would have taken more"
    os.write(terminal.far, XON)
    assert terminal.read_all(delivery) == bare.path.read_bytes()


def test_dsr_paces_the_line(terminal, job, start, monkeypatch):
    """A pseudo-terminal has no DSR, so the test plays that wire."""
    looks, sent = [], job(1, profile="laserjet3")
    ready = 40
    monkeypatch.setattr(serial.Serial, "dsr", property(lambda port: (looks.append(1), len(looks) <= ready)[1]))
    delivery = start(sent, f"serial:{terminal.path}?flow=dtrdsr")
    until(lambda: len(looks) > ready + 8)
    assert 0 < len(terminal.read()) <= ready * DSR_BURST
    assert delivery.processor_share(0.3) < 0.05
    ready = 10**9
    assert terminal.read_all(delivery) == sent.path.read_bytes()


def test_a_port_without_dsr_says_so(terminal, bare):
    assert "no DSR line, so use flow=soft" in deliver(bare, f"serial:{terminal.path}?flow=dtrdsr").reason


def test_the_port_stays_open_until_the_kernel_has_sent_everything(terminal, job, start, monkeypatch):
    """Linux drops what is unsent 30 seconds after closing. A pseudo-terminal has no queue, so the test plays one."""
    sent, held = job(1, profile="laserjet3"), 1
    monkeypatch.setattr(serial.Serial, "out_waiting", property(lambda port: held))
    delivery = start(sent, f"serial:{terminal.path}")
    until(lambda: terminal.read() == sent.path.read_bytes())
    time.sleep(0.3)
    assert not delivery.done
    held = 0
    assert delivery.outcome().result is Result.SENT


def test_binary_data_left_owing_is_made_up_before_the_next_job(terminal, bare, job, start):
    uri, key = f"serial:{terminal.path}?baud=115200", node_key(terminal.near, terminal.path)
    delivery = start(bare, uri, grace=0)
    until(lambda: select.select([terminal.far], [], [], 0)[0])
    assert memory.recall(key).missing_bytes == LONGEST_DATA, "a process that is killed must leave word"
    terminal.stop()
    assert delivery.cancelled().cancelled
    owed, part = memory.recall(key).missing_bytes, terminal.read()
    assert 0 <= owed < 6000
    os.write(terminal.far, XON)
    following = job(1, profile="laserjet3")
    assert terminal.read_all(start(following, uri)) == part + bytes(owed) + b"\x1bE" + following.path.read_bytes()
    assert memory.recall(key).missing_bytes is None


def test_a_busy_port(terminal, bare):
    with serial.Serial(terminal.path, exclusive=True):
        outcome = deliver(bare, f"serial:{terminal.path}")
    assert outcome.busy and f"{terminal.path} is busy: another program has it open" in outcome.reason


def test_a_missing_port_and_a_file_that_is_no_port(bare, tmp_path):
    assert "is not there: plug the printer in" in deliver(bare, f"serial:{tmp_path}/ttyUSB0").reason
    for path in (bare.path, tmp_path):
        assert "is not a serial port" in deliver(bare, f"serial:{path}").reason


def test_without_permission_the_remedy_names_the_group(bare, terminal, monkeypatch):
    """Root is never refused, so the refusal is played."""
    real = os.open

    def refuse(path, *arguments, **keywords):
        if path == terminal.path:
            raise PermissionError(errno.EACCES, "Permission denied")
        return real(path, *arguments, **keywords)

    monkeypatch.setattr(os, "open", refuse)
    reason = deliver(bare, f"serial:{terminal.path}").reason
    assert reason.startswith(f"no permission to use {terminal.path}: join the group ") and "usermod -aG" in reason
    assert "usermod -aG dialout" in str(node_error("/no/such/ttyS0", errno.EACCES, "dialout"))
