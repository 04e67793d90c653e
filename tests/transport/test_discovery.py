"""DNS-SD is used on the loopback interface only."""

import os
from types import SimpleNamespace

from zeroconf import ServiceInfo, Zeroconf

from pclprint.transport import discovery, parse_uri
from pclprint.transport.discovery import RAW_SERVICE, Found
from tests.transport.harness import until


def test_network_printers():
    tag = os.urandom(4).hex()

    def service(name, port, languages):
        details = {"parsed_addresses": ["127.0.0.1"], "server": f"{tag}.local.", "properties": {"pdl": languages}}
        return ServiceInfo(RAW_SERVICE, f"{name} {tag}.{RAW_SERVICE}", port, **details)

    expected = [
        Found("socket://127.0.0.1:9101", f"Inkjet {tag} ({tag}.local) (no PCL)"),
        Found("socket://127.0.0.1:9100", f"LaserJet {tag} ({tag}.local)"),
    ]
    with Zeroconf(interfaces=["127.0.0.1"]) as network:
        for each in (service("LaserJet", 9100, "application/vnd.hp-PCL"), service("Inkjet", 9101, "image/urf")):
            network.register_service(each, cooperating_responders=True)
        until(lambda: [it for it in discovery.network_printers(2, ["127.0.0.1"]) if tag in it.description] == expected)


def test_serial_ports(monkeypatch):
    port = SimpleNamespace(device="/dev/ttyUSB0", name="ttyUSB0", description="FT232\x1b")
    monkeypatch.setattr("serial.tools.list_ports.comports", lambda: [port])
    (found,) = discovery.serial_ports()
    assert parse_uri(found.uri).port == "/dev/ttyUSB0" and found.description == "serial port: FT232\\x1b"


def test_the_kernels_printer_ports(tmp_path):
    (tmp_path / "usb").mkdir()
    for name in ("usb/lp0", "lp1", "loop0"):
        (tmp_path / name).touch()
    assert [it.uri for it in discovery.printer_nodes(tmp_path)] == [f"file:{tmp_path}/usb/lp0", f"file:{tmp_path}/lp1"]
