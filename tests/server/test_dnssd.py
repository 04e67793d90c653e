"""Nothing is announced on a real network: the responder is a fake, or has a network namespace to itself."""

import json
import subprocess
import sys
from types import SimpleNamespace

import pytest
from ifaddr import IP

from pclprint.ipp.codes import GroupTag, Operation
from pclprint.server import dnssd
from pclprint.server.settings import Address, Settings, read_settings
from tests.server.harness import DEADLINE, Client, listening, wait_for
from tests.support import ROOT, program


class Responders:
    """Stands in for `Zeroconf`, and knows what all the open ones advertise."""

    def __init__(self):
        self.open = []

    def __call__(self, interfaces, ip_version):
        responder = SimpleNamespace(interfaces=interfaces, services=[], close=lambda: self.open.remove(responder))
        responder.register_service = lambda info, **_: responder.services.append(info)
        self.open.append(responder)
        return responder

    def services(self, kind):
        return [info for responder in self.open for info in responder.services if info.type == kind]


@pytest.fixture
def responders(monkeypatch):
    monkeypatch.setattr(dnssd, "Zeroconf", responders := Responders())
    return responders


def test_the_records_say_what_each_printer_says(queue, responders):
    kinds = [subtype + kind for subtype in ("", *dnssd.SUBTYPES) for kind in (dnssd.PLAIN, dnssd.SECURE)]
    with listening(queue, {"dnssd": True}, http="127.0.0.1:0") as bound:
        wait_for(lambda: all(len(responders.services(kind)) == 2 for kind in kinds))
        assert {tuple(responder.interfaces) for responder in responders.open} == {("127.0.0.1",)}
        for name, info in zip(("desk", "hall"), responders.services(dnssd.SECURE), strict=True):
            text, client = info.decoded_properties, Client(*bound)
            (printer,) = client.ipp(Operation.GET_PRINTER_ATTRIBUTES, path=f"/{text['rp']}").all(GroupTag.PRINTER)
            assert (info.parsed_addresses(), info.port) == (["127.0.0.1"], bound.http.port)
            assert [printer[it][0] for it in ("printer-name", "printer-uuid", "printer-make-and-model")] == [
                *(name, f"urn:uuid:{text['UUID']}", text["ty"])
            ]
            assert (text["URF"].split(","), text["Duplex"]) == (printer["urf-supported"], "T")
            offered = set(text["pdl"].split(","))
            assert {"application/pdf", "image/pwg-raster", "image/urf", "image/jpeg"} <= offered
            assert offered <= set(printer["document-format-supported"])
            assert client.request("GET", "/", headers={"Host": f"{info.server}:{info.port}"}).status == 200
    assert responders.open == []


def test_nothing_is_advertised_unless_asked(responders, client):
    assert responders.open == []


def test_printing_goes_on_if_the_advertisement_fails(serve, monkeypatch, caplog):
    def refuse(**_):
        raise OSError("no multicast")

    monkeypatch.setattr(dnssd, "Zeroconf", refuse)
    assert serve(dnssd=True).get("/api/jobs").status == 200
    wait_for(lambda: "not advertised by DNS-SD: no multicast" in caplog.text)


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
    info = dnssd.advertisements(printer, "0" * 36, 631, ["127.0.0.1"], Settings())[0].service()
    assert info.name.startswith("No  1 é")
    assert len(info.name.split(".")[0].encode()) <= 63
    assert all(len(key + b"=" + value) <= 255 for key, value in info.properties.items())


def test_a_real_browser_follows_an_address_that_comes_late_and_changes(tmp_path):
    alone = [program("unshare"), "--user", "--map-root-user", "--net"]
    if subprocess.run([*alone, "true"], capture_output=True).returncode:
        pytest.skip("user namespaces are off")
    script = '"$1" link set lo up && exec "$2" -m tests.server.browse "$1" "$3"'
    command = [*alone, "sh", "-c", script, "sh", program("ip"), sys.executable, tmp_path]
    seen = json.loads(subprocess.check_output(command, cwd=ROOT, timeout=6 * DEADLINE))
    assert seen["answers"] == [["192.0.2.5", "default"], ["192.0.2.6", "default"]]
    assert seen["found"].startswith("default @ ")
