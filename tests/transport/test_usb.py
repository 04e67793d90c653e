"""USB, through the real pyusb and a simulated backend."""

import errno
import subprocess
import sys

import pytest

from pclprint.errors import DeviceError
from pclprint.transport import Result, deliver, query_status
from pclprint.transport.device import Search
from pclprint.transport.links.usb import UDEV_RULE, discover
from pclprint.transport.stream import completion, session
from pclprint.transport.stream import device as stream_device
from tests.transport.harness import job_is_whole, pictures, printed, until
from tests.transport.usb_device import IPP, ONE_WAY, STORAGE, TWO_WAY, Bus, Device, WakingBus, failure

pytestmark = pytest.mark.usefixtures("quick")


def usb_printers(bus):
    return discover(Search(usb_backend=bus))


@pytest.fixture
def send(job):
    sent = job(1)

    def send(*devices, uri="usb://"):
        outcome = deliver(sent, uri, usb_backend=Bus(*devices))
        assert not any(device.handles or device.claimed for device in devices)
        arrived = sum(device.printer.received.count(sent.path.read_bytes()) for device in devices)
        assert arrived == outcome.delivered
        return outcome

    return send


@pytest.mark.parametrize(
    ("device", "calls"),
    [
        ({}, "detach, claim 0, alternate 1, release 0, attach"),
        ({"alternates": {0: 1}}, "detach, claim 0, release 0, attach"),
        ({"interfaces": [[TWO_WAY, ONE_WAY]], "driver": False}, "claim 0, release 0"),
        ({"interfaces": [[TWO_WAY, IPP]], "alternates": {0: 1}, "driver": False}, "claim 0, alternate 0, release 0"),
        ({"interfaces": [[STORAGE], [IPP, ONE_WAY]], "driver": False}, "claim 1, alternate 1, release 1"),
        ({"interfaces": [[TWO_WAY]], "configuration": 0, "driver": False}, "configure, claim 0, release 0"),
        ({"interfaces": [[TWO_WAY]], "ids": (0x067B, 0x2305)}, "detach, claim 0, release 0, reset"),
        ({"interfaces": [[TWO_WAY]], "ids": (0x04E8, 0x1234), "driver": False}, "claim 0, release 0, reset"),
        ({"interfaces": [[TWO_WAY]], "ids": (0x0924, 0x1234)}, "detach, claim 0, release 0"),
        ({"interfaces": [[TWO_WAY]], "ids": (0x1A86, 0x7584)}, "detach, claim 0, release 0"),
        ({"interfaces": [[TWO_WAY]], "device_id": None, "empty_reads": True}, "detach, claim 0, release 0, attach"),
    ],
)
def test_only_what_differs_is_set_and_the_driver_is_given_back(send, device, calls):
    device = Device(**device)
    assert send(device).result is Result.SENT
    assert ", ".join(device.calls) == calls


@pytest.mark.parametrize("device", [{"interfaces": [[ONE_WAY]]}, {"ids": (0x067B, 0x2305)}])
def test_a_one_way_printer_is_asked_nothing(send, device):
    send(device := Device(**device))
    assert b"INFO" not in device.printer.received and job_is_whole(device.printer.received)


def test_time_outs_lose_nothing(connect, job):
    """python-escpos/python-escpos#17: a time-out aborted a long job."""
    printer, sent = connect("usb", buffer=1024), job(6, shapes=4, sides="two-sided-long-edge")
    printer.fail("jam", 1)
    delivery = printer.start(sent)
    until(lambda: printer.device.timeouts >= 5)
    printer.clear()
    assert delivery.outcome().result is Result.CONFIRMED
    assert printed(printer) == pictures(sent)


@pytest.mark.parametrize("product", [0x0C17, 0x1D17])
def test_some_laserjets_are_held_for_a_second_after_the_last_byte(send, product):
    """apple/cups#4549: the last page came late or damaged."""
    send(device := Device(ids=(0x03F0, product), interfaces=[[ONE_WAY]]))
    assert device.released_at - device.written_at >= 1


@pytest.mark.parametrize(
    ("fault", "condition"), [("paper-out", "media-empty"), ("offline", "offline"), ("jam", "other")]
)
def test_the_port_status_speaks_for_a_mute_printer(connect, job, fault, condition):
    printer = connect("usb", mute=True)
    printer.fail(fault)
    found = printer.status()
    assert (found.model, found.state, found.conditions) == ("HP LaserJet 2200", "stopped", (condition,))
    delivery = printer.start(job(12))
    until(lambda: delivery.conditions == [condition])


def test_empty_reads_do_not_spin(connect, job):
    printer = connect("usb")
    printer.device.empty_reads = True
    printer.fail("paper-out")
    delivery = printer.start(job(1))
    until(lambda: printer.jobs)
    assert delivery.processor_share() < 0.05 and not delivery.done


@pytest.fixture
def never_returns(monkeypatch):
    monkeypatch.setattr(stream_device, "RETURN_SECONDS", 0)


def test_unplugging_a_stalled_printer_ends_the_job(connect, job):
    """michaelrsweet/pappl#163: it hung."""
    printer = connect("usb")
    printer.fail("paper-out", 2)
    delivery = printer.start(job(3))
    until(lambda: "media-empty" in delivery.conditions and (1,) in delivery.events and printer._printer._job is None)
    printer.plugged = False
    said = str(delivery.outcome())
    assert said.startswith("failed after page 1") and "HP LaserJet 2200 was unplugged or switched off" in said
    assert not printer.device.handles
    assert str(printer.print(job(1))) == "not started: no USB printer is attached: plug it in and switch it on"


@pytest.mark.parametrize("number", [errno.EPIPE, errno.EINTR])
@pytest.mark.parametrize("after", [0, 100, 3000])
def test_a_stalled_or_interrupted_write_goes_on_from_the_very_byte(send, number, after):
    """The part of a transfer that went before the fault is not reported, and must not be sent twice."""
    assert send(device := Device(faults={after: number, after + 700: number})).result is Result.SENT
    assert not device.faults and job_is_whole(device.printer.received)


def test_a_printer_that_stalls_for_good_fails_the_job(job):
    sent = job(3)
    device = Device(interfaces=[[ONE_WAY]], faults={sent.page_ends[0] + 1000: errno.EPIPE}, stays_halted=True)
    outcome = deliver(sent, "usb://", usb_backend=Bus(device))
    assert (outcome.result, outcome.arrived, outcome.sent, outcome.torn) == (Result.FAILED, 1, 1, True)
    assert "stopped taking data" in outcome.reason


def test_a_slow_device_id_is_given_five_seconds(send):
    assert send(Device(id_ms=4500), uri="usb://HP/LaserJet%202200").delivered


@pytest.mark.parametrize("interfaces", [[[ONE_WAY]], [[TWO_WAY]]])
@pytest.mark.parametrize("call", ["open_device", "ctrl_transfer", "claim_interface", "bulk_write"])
def test_a_printer_that_leaves_the_bus_as_it_wakes(job, call, interfaces):
    sent, asleep, awake = job(2), Device(interfaces=interfaces), Device(interfaces=interfaces)
    outcome = deliver(sent, "usb://HP/LaserJet%202200", usb_backend=WakingBus(asleep, awake, call))
    assert (outcome.result, outcome.problems, asleep.printer.received) == (Result.SENT, (), b"")
    assert awake.printer.received.count(sent.path.read_bytes()) == 1 and not awake.handles


@pytest.mark.parametrize("error", [failure(errno.EIO), NotImplementedError(), ValueError()], ids=repr)
@pytest.mark.parametrize("call", [name for name in vars(Bus) if not name.startswith("_") and name != "bulk_write"])
def test_no_exception_of_pyusb_escapes(job, call, error, never_returns, monkeypatch):
    def fail(*arguments):
        raise error

    monkeypatch.setattr(session, "ANSWER_SECONDS", 0)
    monkeypatch.setattr(completion, "BRIEF_SECONDS", 0)
    sent, bus = job(1), Bus(device := Device(configuration=call != "set_configuration"))
    setattr(bus, call, fail)
    outcome = deliver(sent, "usb://", usb_backend=bus)
    assert outcome.delivered == (sent.path.read_bytes() in device.printer.received)
    assert outcome.delivered or outcome.reason
    delattr(bus, call)  # for pyusb's own finalizers


def test_like_printers_without_serial_numbers_are_told_by_their_ports(send):
    def bus():
        return Device(serial="", ports=(2,)), Device(serial="", ports=(2, 3))

    uris = [found.uri for found in usb_printers(Bus(*bus()))]
    assert uris == ["usb://HP/LaserJet%202200?port=1-2", "usb://HP/LaserJet%202200?port=1-2.3"]
    for index, uri in enumerate(uris):
        assert send(*(devices := bus()), uri=uri).delivered and devices[index].printer.received


@pytest.mark.parametrize(
    ("uri", "device"),
    [
        ("usb://HP/LaserJet%202200?serial=0.0", {"serial": ""}),
        ("usb://HP/LaserJet%202200?serial=?", {"serial": ""}),
        ("usb://HP/LaserJet%202200?serial=CN%2001", {"device_id": "MFG:HP;MDL:LaserJet 2200;SN:other;"}),
        ("usb://Unknown/Printer?serial=?", {"serial": "", "device_id": None}),
    ],
)
def test_uris_from_cups(send, uri, device):
    assert send(Device(**device), Device(serial="B"), uri=uri).delivered


def test_the_interface_can_be_chosen(send):
    assert send(device := Device(interfaces=[[TWO_WAY], [ONE_WAY]]), uri="usb://?interface=1").delivered
    assert "claim 1" in device.calls
    assert "interface 2 of HP LaserJet 2200 is no printer's" in send(Device(), uri="usb://?interface=2").reason


def test_our_judgement_of_pcl_can_be_overruled(send):
    assert send(Device(device_id="MFG:HP;MDL:LaserJet 1022n;CMD:ACL;")).delivered
    assert "pcl=yes" in send(Device(device_id="MFG:HP;MDL:LaserJet 9;CMD:ACL;")).reason
    assert send(Device(device_id="MFG:HP;MDL:LaserJet 9;CMD:ACL;"), uri="usb://?pcl=yes").delivered


def test_choosing_among_printers(send):
    def bus():
        return Device(), Device(serial="B&2"), Device(device_id=None, serial=""), Device(interfaces=[[STORAGE], [IPP]])

    uris = [
        "usb://HP/LaserJet%202200?serial=CN%2001",
        "usb://HP/LaserJet%202200?serial=B%262",
        "usb://Acme/Laser%20One",
    ]
    devices = bus()
    assert [found.uri for found in usb_printers(Bus(*devices))] == uris
    assert not any(device.calls or device.handles for device in devices), "looking must disturb nobody's job"
    for index, uri in [*enumerate(uris), (1, "usb://?serial=B%262"), (0, uris[0].replace("HP", "Hewlett-Packard"))]:
        devices = bus()
        assert send(*devices, uri=uri).delivered and devices[index].printer.received
    assert send(*bus()).reason == f"several USB printers match; choose one of {', '.join(uris)}"
    assert send(Device(), uri="usb://Kyocera/FS").reason == f"that USB printer is not attached; there is {uris[0]}"


@pytest.mark.parametrize("byte_order", ["big", "little"])
def test_a_printer_without_pcl_is_sent_nothing(send, byte_order):
    device = Device(device_id="MFG:Hewlett-Packard;MDL:HP LaserJet 1020;CMD:ACL;", byte_order=byte_order)
    assert send(device).reason.startswith("HP LaserJet 1020 does not speak PCL 4 or 5, only ACL: make a PDF")
    assert query_status("usb://", usb_backend=Bus(device)).speaks_pcl is False
    assert usb_printers(Bus(device))[0].description == "HP LaserJet 1020 (no PCL)"
    assert not device.printer.received


@pytest.mark.parametrize("uri", ["usb://", "usb://HP/LaserJet%202200"])
def test_without_permission_the_remedy_is_the_udev_rule(send, uri):
    device = Device(denied=True)
    assert UDEV_RULE in send(device, uri=uri).reason
    assert "no permission" in usb_printers(Bus(device))[0].description
    with pytest.raises(DeviceError, match="udev"):
        query_status(uri, usb_backend=Bus(device))


def test_an_interface_that_another_program_holds(send):
    outcome = send(Device(held=True, driver=False))
    assert outcome.busy and "ipp-usb" in outcome.reason


def test_without_libusb():
    script = """
import ctypes.util
ctypes.util.find_library = lambda name: None
from pclprint.cli import main
main(["status", "-d", "usb://"])
"""
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, timeout=120)
    assert done.returncode == 1 and done.stderr.startswith("pclprint: USB printing needs libusb: install it")
