"""`pclprint devices` and dnssd://. DNS-SD is used on the loopback interface only."""

import os
from types import SimpleNamespace

import pytest
from zeroconf import ServiceInfo, Zeroconf

from pclprint.transport import Result, deliver, parse_uri, query_status
from pclprint.transport.device import Found, Search
from pclprint.transport.links import dnssd, file, parallel, serial
from tests.transport.harness import until
from tests.transport.printers import RawPrinter
from tests.transport.servers import IppServer, LpdServer

RAW = "_pdl-datastream._tcp"


@pytest.fixture
def announce(stack, monkeypatch):
    """Gives each name a tag, since other tests may be announcing too. Returns the name and how to withdraw it."""
    monkeypatch.setenv("PCLPRINT_INTERFACES", "127.0.0.1")
    tag = os.urandom(4).hex()

    def announce(name, kind, port, **properties):
        details = {"parsed_addresses": ["127.0.0.1"], "server": f"{tag}.local.", "properties": properties}
        info = ServiceInfo(f"{kind}.local.", f"{name} {tag}.{kind}.local.", port, **details)
        network = stack.enter_context(Zeroconf(interfaces=["127.0.0.1"]))
        network.register_service(info, cooperating_responders=True)
        return f"dnssd://{name}%20{tag}.{kind}.local/", network.close

    announce.tag = tag
    return announce


def test_network_printers(announce):
    tag = announce.tag
    inkjet, _ = announce("Inkjet", "_ipp._tcp", 631, pdl="image/urf")
    laser, _ = announce("LaserJet", RAW, 9100, pdl="application/vnd.hp-PCL")
    expected = [
        Found(inkjet, f"Inkjet {tag} ({tag}.local) (no PCL)"),
        Found("socket://127.0.0.1:9100", f"LaserJet {tag} ({tag}.local)"),
        Found(laser, f"LaserJet {tag} ({tag}.local)"),
    ]
    search = Search(seconds=1.5, interfaces=["127.0.0.1"])
    until(lambda: [it for it in dnssd.discover(search) if tag in it.description] == expected)


def test_a_name_is_looked_up_afresh_for_each_job(announce, job, stack, monkeypatch):
    sent = job(1)
    for _ in range(2):
        printer = stack.enter_context(RawPrinter(sent))
        uri, withdraw = announce("Hall", RAW, printer.port)
        assert (deliver(sent, uri).result, printer.out) == (Result.CONFIRMED, [1])
        withdraw()
    monkeypatch.setattr(dnssd, "LOOK_UP_SECONDS", 0.2)
    assert f'answers to the name "Hall {announce.tag}"' in deliver(sent, uri).reason


def test_the_announcement_gives_the_link_and_the_queue(announce, job, stack):
    sent, lpd, ipp = job(1), stack.enter_context(LpdServer()), stack.enter_context(IppServer())
    assert deliver(sent, announce("Old", "_printer._tcp", lpd.port, rp="raw")[0]).result is Result.SENT
    assert query_status(announce("New", "_ipp._tcp", ipp.port, rp="ipp/print")[0]).model == "Office Laser"
    assert sent.path.read_bytes() in lpd.jobs[0].data


def test_serial_ports(monkeypatch):
    port = SimpleNamespace(device="/dev/ttyUSB0", name="ttyUSB0", description="FT232\x1b")
    monkeypatch.setattr("serial.tools.list_ports.comports", lambda: [port])
    (found,) = serial.discover(Search())
    assert parse_uri(found.uri).port == "/dev/ttyUSB0" and found.description == "serial port: FT232\\x1b"


def test_the_kernels_printer_ports(tmp_path, monkeypatch):
    monkeypatch.setattr(file, "DEVICES", tmp_path)
    (tmp_path / "usb").mkdir()
    for name in ("usb/lp0", "lp1", "loop0"):
        (tmp_path / name).touch()
    found = file.discover(Search()) + parallel.discover(Search())
    assert [it.uri for it in found] == [f"file:{tmp_path}/usb/lp0", f"parallel:{tmp_path}/lp1"]
