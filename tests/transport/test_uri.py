import random
from contextlib import suppress
from pathlib import Path

import pytest

from pclprint.errors import OptionError
from pclprint.transport import parse_uri
from pclprint.transport.links.dnssd import DnssdDevice
from pclprint.transport.links.file import FileDevice
from pclprint.transport.links.ipp import IppDevice
from pclprint.transport.links.ipp.client import Target
from pclprint.transport.links.lpd import LpdDevice
from pclprint.transport.links.parallel import ParallelDevice
from pclprint.transport.links.serial import SerialDevice
from pclprint.transport.links.socket import SocketDevice
from pclprint.transport.links.usb import UsbDevice
from pclprint.transport.links.virtual import VirtualDevice
from pclprint.transport.uri import Endpoint
from tests.support import damaged

GOOD = {
    "socket://laserjet": SocketDevice(Endpoint("laserjet", 9100)),
    "SOCKET://192.0.2.7:9101/?waiteof=false&snmp=false": SocketDevice(Endpoint("192.0.2.7", 9101)),
    "socket://[::1]:9102?pcl=yes": SocketDevice(Endpoint("::1", 9102), assume_pcl=True),
    "socket://[fe80::1%25eth0]": SocketDevice(Endpoint("fe80::1%eth0", 9100)),
    "socket://[v1.fe80::1+eth0]": SocketDevice(Endpoint("fe80::1%eth0", 9100)),
    "usb://": UsbDevice(),
    "usb://HP/LaserJet%201320?serial=A+B&interface=1": UsbDevice("HP", "LaserJet 1320", "A+B", 1),
    "usb://?pcl=yes&port=1-2.3": UsbDevice(port="1-2.3", assume_pcl=True),
    "serial:/dev/ttyS0": SerialDevice("/dev/ttyS0", 9600, 8, "none", 1, "soft"),
    "serial:/dev/ttyS1?baud=300+bits=7+parity=EVEN+stop=2+flow=dtrdsr": SerialDevice(
        "/dev/ttyS1", 300, 7, "even", 2, "dtrdsr"
    ),
    "parallel:/dev/lp0": ParallelDevice(Path("/dev/lp0")),
    "lpd://server/raw": LpdDevice(Endpoint("server", 515), "raw"),
    "lpd://ann@server:5515/L1?order=data,control+reserve=yes+timeout=60": LpdDevice(
        Endpoint("server", 5515), "L1", "ann", True, range(721, 732)
    ),
    "ipp://office": IppDevice(Target(Endpoint("office", 631), "/ipp/print", False, "")),
    "ipps://office:443/printers/Café?waitjob=false": IppDevice(
        Target(Endpoint("office", 443), "/printers/Caf%C3%A9", True, "")
    ),
    "dnssd://HP%20LaserJet%20(A1)._pdl-datastream._tcp.local/?uuid=1": DnssdDevice(
        "HP LaserJet (A1)", "_pdl-datastream._tcp"
    ),
    "dnssd://Hall%5C032%40%20host._ipps._tcp.local./cups": DnssdDevice("Hall @ host", "_ipps._tcp"),
    "file:/dev/usb/lp0": FileDevice(Path("/dev/usb/lp0")),
    "file:///tmp/a%20b": FileDevice(Path("/tmp/a b")),
    "file:100%20.pcl": FileDevice(Path("100%20.pcl")),
    "virtual:": VirtualDevice(Path("printed")),
}


@pytest.mark.parametrize("uri", GOOD)
def test_uris(uri):
    device = parse_uri(uri)
    assert device == GOOD[uri]
    assert not isinstance(device, SocketDevice) or parse_uri(device.endpoint.uri("socket")).endpoint == device.endpoint


def test_a_password_is_refused_and_not_repeated():
    with pytest.raises(OptionError, match="netrc") as refusal:
        parse_uri("ipps://ann:secret@office/ipp/print")
    assert "secret" not in str(refusal.value)


@pytest.mark.parametrize(
    ("uri", "remedy"),
    [
        ("smb://laserjet", "a device is usb://.*lpd://"),
        ("lpd://server", "name the queue"),
        ("lpd://server/a%0Ab", "name the queue"),
        ("ipps://office?fingerprint=12", "64 hexadecimal digits"),
        ("dnssd://Hall", "TYPE being one of"),
        ("parallel:", "name the port"),
        pytest.param("file:" + "a" * 9000, "at most 8192", id="long"),
        ("/dev/usb/lp0", "write file:/dev/usb/lp0"),
        ("socket://::1", "in brackets"),
        ("socket://laserjet:70000", "from 1 to 65535"),
        ("socket:laserjet", "write socket://HOST"),
        ("serial:", "name the port"),
        ("serial:/dev/ttyS0?flow=xon", "none, soft, hard, dtrdsr"),
        ("serial:/dev/ttyS0?baud=fast", "baud must be a number"),
        ("serial:/dev/ttyS0?speed=9600", "unknown option 'speed=9600'"),
        ("usb:/dev/usb/lp0", "write usb://"),
        ("file:", "name the file"),
        ("file://a%00", "NUL"),
    ],
)
def test_a_wrong_uri_gets_the_remedy(uri, remedy):
    with pytest.raises(OptionError, match=remedy):
        parse_uri(uri)


def test_damaged_uris_raise_only_our_error():
    rng, read = random.Random(1), 0
    for uri in [*GOOD] * 200:
        with suppress(OptionError):
            parse_uri(damaged(uri.encode(), rng).decode(errors="surrogateescape"))
            read += 1
    assert 0 < read < len(GOOD) * 200
