import random
from contextlib import suppress
from pathlib import Path

import pytest

from pclprint.errors import OptionError
from pclprint.transport.uri import FileAddress, SerialAddress, SocketAddress, UsbAddress, VirtualAddress, parse_uri
from tests.support import damaged

GOOD = {
    "socket://laserjet": SocketAddress("laserjet", 9100),
    "SOCKET://192.0.2.7:9101/?waiteof=false&snmp=false": SocketAddress("192.0.2.7", 9101),
    "socket://[::1]:9102": SocketAddress("::1", 9102),
    "socket://[fe80::1%25eth0]": SocketAddress("fe80::1%eth0"),
    "socket://[v1.fe80::1+eth0]": SocketAddress("fe80::1%eth0"),
    "usb://": UsbAddress(),
    "usb://HP/LaserJet%201320?serial=A+B&interface=1": UsbAddress("HP", "LaserJet 1320", "A+B", 1),
    "serial:/dev/ttyS0": SerialAddress("/dev/ttyS0", 9600, 8, "none", 1, "soft"),
    "serial:/dev/ttyS1?baud=300+bits=7+parity=EVEN+stop=2+flow=dtrdsr": SerialAddress(
        "/dev/ttyS1", 300, 7, "even", 2, "dtrdsr"
    ),
    "file:/dev/usb/lp0": FileAddress(Path("/dev/usb/lp0")),
    "file:///tmp/a%20b": FileAddress(Path("/tmp/a b")),
    "file:100%20.pcl": FileAddress(Path("100%20.pcl")),
    "virtual:": VirtualAddress(Path("printed")),
}


@pytest.mark.parametrize("uri", GOOD)
def test_uris(uri):
    address = parse_uri(uri)
    assert (type(address), address) == (type(GOOD[uri]), GOOD[uri])
    assert not isinstance(address, SocketAddress) or parse_uri(address.uri) == address


@pytest.mark.parametrize(
    ("uri", "remedy"),
    [
        ("ipp://laserjet", "a device is socket://"),
        ("/dev/usb/lp0", "write file:/dev/usb/lp0"),
        ("socket://::1", "in brackets"),
        ("socket://laserjet:70000", "from 1 to 65535"),
        ("socket:laserjet", "write socket://HOST"),
        ("serial:", "name the port"),
        ("serial:/dev/ttyS0?flow=xon", "none, soft, hard, dtrdsr"),
        ("serial:/dev/ttyS0?baud=fast", "baud must be a number"),
        ("serial:/dev/ttyS0?speed=9600", "unknown option 'speed'"),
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
