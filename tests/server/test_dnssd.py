"""Nothing is announced on a real network: the responder is a fake, or has a network namespace to itself."""

import json
import subprocess
import sys
from types import SimpleNamespace

import pytest
from ifaddr import IP

from pclprint.ipp.codes import Operation
from pclprint.server import dnssd
from pclprint.server.settings import Address, Settings, read_settings
from tests.server.harness import DEADLINE, Client, listening, wait_for
from tests.support import ROOT, program


class Responder:
    def __init__(self):
        self.services = []
        self.closed = False

    def __call__(self, interfaces, ip_version):
        self.interfaces = interfaces
        return self

    def register_service(self, info, allow_name_change):
        self.services.append(info)

    def close(self):
        self.closed = True


@pytest.fixture
def responder(monkeypatch):
    monkeypatch.setattr(dnssd, "Zeroconf", responder := Responder())
    return responder


def test_each_printer_is_advertised_where_it_answers(queue, responder):
    with listening(queue, {"dnssd": True}, http="127.0.0.1:0") as bound:
        wait_for(lambda: len(responder.services) == 2)
        for name, info in zip(("desk", "hall"), responder.services, strict=True):
            assert (info.type, info.parsed_addresses(), info.port) == (
                "_ipp._tcp.local.",
                ["127.0.0.1"],
                bound.http.port,
            )
            path = "/" + info.decoded_properties["rp"]
            assert Client(*bound).ipp(Operation.GET_PRINTER_ATTRIBUTES, path=path)["printer-name"] == name
            assert Client(*bound).request("GET", "/", headers={"Host": f"{info.server}:{info.port}"}).status == 200
    assert (responder.interfaces, responder.closed) == (["127.0.0.1"], True)


def test_nothing_is_advertised_unless_asked(responder, client):
    assert not hasattr(responder, "interfaces")


def test_printing_goes_on_if_the_advertisement_fails(serve, monkeypatch, caplog):
    def refuse(**_):
        raise OSError("no multicast")

    monkeypatch.setattr(dnssd, "Zeroconf", refuse)
    assert serve(dnssd=True).get("/api/jobs").status == 200
    assert "not advertised by DNS-SD: no multicast" in caplog.text


@pytest.mark.parametrize(("host", "expected"), [("0.0.0.0", ["192.0.2.5"]), ("::", ["192.0.2.5", "2001:db8::5"])])
def test_only_allowed_networks_hear_of_us(monkeypatch, host, expected):
    own = [
        IP("127.0.0.1", 8, ""),
        IP("192.0.2.5", 24, ""),
        IP("198.51.100.5", 24, ""),
        IP(("2001:db8::5", 0, 0), 64, ""),
    ]
    monkeypatch.setattr(dnssd.ifaddr, "get_adapters", lambda: [SimpleNamespace(ips=own)])
    settings = read_settings({"allow": ["192.0.2.64/26", "2001:db8::/32"]})
    assert dnssd.reachable_addresses(Address(host, 631), settings) == expected


def test_a_long_or_odd_description_still_fits_dns(queue):
    printer = queue.printer()._replace(description="No. 1\n" + "é" * 100, location="é" * 300)
    info = dnssd.service(printer, 631, ["127.0.0.1"], Settings(allow_pcl=True))
    assert info.name.startswith("No  1 é")
    assert len(info.name.split(".")[0].encode()) <= 63
    assert all(len(key + b"=" + value) <= 255 for key, value in info.properties.items())


def test_a_real_browser_finds_the_printer_and_sees_it_go(tmp_path):
    alone = [program("unshare"), "--user", "--map-root-user", "--net"]
    if subprocess.run([*alone, "true"], capture_output=True).returncode:
        pytest.skip("user namespaces are off")
    script = '"$1" link set lo up && exec "$2" -m tests.server.browse "$3"'
    command = [*alone, "sh", "-c", script, "sh", program("ip"), sys.executable, tmp_path]
    seen = json.loads(subprocess.check_output(command, cwd=ROOT, timeout=2 * DEADLINE))
    assert (seen["answered"], seen["withdrawn"]) == ("default", seen["found"])
    assert seen["found"].startswith("default @ ")
