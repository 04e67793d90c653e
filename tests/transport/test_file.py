"""file: as a file, a pipe and a device node."""

import errno
import fcntl
import os
import select
import struct
from pathlib import Path

import pytest

from pclprint.transport import Result, Starting, deliver, query_status
from pclprint.transport.links import nodes
from pclprint.transport.outcome import PagesConfirmed
from tests.transport.harness import pictures, printed, until


def test_a_file_collects_jobs(job, tmp_path):
    target, events, sent = tmp_path / "é jobs", [], [job(2), job(1)]
    assert [deliver(it, f"file:{target}", on_event=events.append).confirmed for it in sent] == [2, 1]
    assert pictures(target.read_bytes()) == pictures(sent[0]) + pictures(sent[1])
    assert target.read_bytes().count(b'@PJL JOB NAME="job"') == 2 and b"INFO" not in target.read_bytes()
    assert events == [Starting(), PagesConfirmed(2), Starting(), PagesConfirmed(1)]


def test_a_cancelled_job_leaves_the_file_as_it_was(job, tmp_path):
    class AfterTheFirstChunk:
        def is_set(self):
            return target.stat().st_size > 1000

    target = tmp_path / "jobs"
    target.write_bytes(b"earlier")
    outcome = deliver(job(2, shapes=20), f"file:{target}", cancel=AfterTheFirstChunk())
    assert str(outcome) == "cancelled before it started" and target.read_bytes() == b"earlier"


def test_places_that_cannot_be_written(job, tmp_path):
    assert "No such file or directory" in deliver(job(1), f"file:{tmp_path}/missing/job").reason
    assert "Is a directory" in deliver(job(1), f"file:{tmp_path}").reason


def test_an_unplugged_printer_is_not_made_into_a_file(job):
    path = "/dev/pclprint-no-such-folder/lp0"
    assert str(deliver(job(1), f"file:{path}")).startswith(f"not started: {path} is not there: plug the printer in")


def test_a_pipe(job, tmp_path, start):
    os.mkfifo(pipe := tmp_path / "pipe")
    sent = job(2, shapes=20, profile="laserjet3")
    assert deliver(sent, f"file:{pipe}").busy
    with os.fdopen(os.open(pipe, os.O_RDONLY | os.O_NONBLOCK), "rb") as reader:
        delivery = start(sent, f"file:{pipe}")
        until(lambda: delivery.events)
        os.set_blocking(reader.fileno(), True)
        assert reader.read() == sent.path.read_bytes()
    assert delivery.outcome().result is Result.SENT


@pytest.fixture
def node(connect):
    """The emulator's pseudo-terminal stands in for a printer's character device."""
    printer = connect("serial")
    printer.path = printer.uri.removeprefix("serial:").partition("?")[0]
    printer.number = Path(printer.path).stat().st_rdev
    return printer


def test_a_parallel_port_waits_for_paper(node, job, start, monkeypatch):
    monkeypatch.setitem(nodes._DRIVER_CONDITIONS, os.major(node.number), nodes._DRIVER_CONDITIONS[6])
    sent, real, paper = job(2), os.write, []

    def driver(descriptor, data):
        if os.fstat(descriptor).st_rdev == node.number and not paper:
            raise OSError(errno.ENOSPC, "No space left on device")
        return real(descriptor, data)

    monkeypatch.setattr(os, "write", driver)
    delivery = start(sent, f"parallel:{node.path}")
    until(lambda: delivery.conditions == ["media-empty"])
    assert deliver(sent, f"file:{node.path}").busy
    paper.append(500)
    assert delivery.outcome().result is Result.SENT
    node.wait_for_jobs()
    assert printed(node) == pictures(sent)


def test_the_kernels_usb_port_is_two_way_and_has_a_device_id(node, job, tmp_path, monkeypatch):
    monkeypatch.setattr(nodes, "_USB_MAJOR", os.major(node.number))
    monkeypatch.setattr(nodes, "_SYSFS", tmp_path)
    assert str(deliver(job(2), f"file:{node.path}")) == "printed 2 pages"
    (folder := tmp_path / f"{os.major(node.number)}:{os.minor(node.number)}/device").mkdir(parents=True)
    (folder / "ieee1284_id").write_text("MFG:Hewlett-Packard;MDL:HP LaserJet 1018;CMD:ACL;")
    assert "HP LaserJet 1018 does not speak PCL" in deliver(job(1), f"file:{node.path}").reason
    assert query_status(f"file:{node.path}").speaks_pcl is False


def test_a_failed_read_from_usblp_is_tried_again(node, job, monkeypatch):
    monkeypatch.setattr(nodes, "_USB_MAJOR", os.major(node.number))
    faults, real = [errno.EIO], os.read

    def driver(descriptor, size):
        if os.fstat(descriptor).st_rdev == node.number and faults:
            raise OSError(faults.pop(), "Input/output error")
        return real(descriptor, size)

    monkeypatch.setattr(os, "read", driver)
    assert (str(deliver(job(2), f"file:{node.path}")), faults) == ("printed 2 pages", [])


def test_paper_out_is_read_from_the_status_lines_since_no_write_reports_it(node, job, start, monkeypatch):
    monkeypatch.setitem(nodes._DRIVER_CONDITIONS, os.major(node.number), {})
    real = fcntl.ioctl
    monkeypatch.setattr(fcntl, "ioctl", lambda *call: struct.pack("i", 0x30) if call[1] == 0x060B else real(*call))
    assert query_status(f"parallel:{node.path}").conditions == ("media-empty",)


def test_a_parallel_port_that_is_missing_is_not_made(job, tmp_path):
    assert "is not there" in deliver(job(1), f"parallel:{tmp_path}/lp0").reason
    assert not (tmp_path / "lp0").exists()


def test_a_job_that_is_left_in_a_pipe_was_not_sent(job, tmp_path, start):
    os.mkfifo(pipe := tmp_path / "pipe")
    reader = os.open(pipe, os.O_RDONLY | os.O_NONBLOCK)
    delivery = start(job(1), f"file:{pipe}")
    until(lambda: select.select([reader], [], [], 0)[0] and delivery.events)
    assert delivery.processor_share(0.2) < 0.2 and not delivery.done
    os.close(reader)
    assert delivery.outcome().result is Result.FAILED
