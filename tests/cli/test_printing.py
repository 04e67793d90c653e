"""`print`, `status`, `devices` and `emulate`, as real processes."""

import json
import os
import signal
import socket
import subprocess
from contextlib import contextmanager, suppress

import pytest

from tests.spool.support import pages_of, piece, recognise, tray
from tests.support import PCLPRINT, run
from tests.transport.harness import refusing_port


@pytest.fixture
def tune(tmp_path):
    path = tmp_path / "tune.mpg"
    path.write_bytes(piece(1, 8))
    return path


@contextmanager
def running(*arguments, **keywords):
    with subprocess.Popen([*PCLPRINT, *map(str, arguments)], text=True, **keywords) as process:
        try:
            yield process
        finally:
            process.kill()


def test_the_default_device_is_a_folder_of_pages(tune, tmp_path):
    result = run("print", tune, "--pages", "2-3", cwd=tmp_path)
    assert (result.returncode, result.stdout) == (0, "")
    assert result.stderr.startswith("tune.mpg: printed 2 pages in ")
    assert [recognise(path) for path in sorted(tmp_path.glob("printed/*/*.png"))] == [(1, 2), (1, 3)]


def test_a_failure_says_how_to_print_the_rest(tune, pcl_printer):
    pcl_printer.fail("cancel-key", 4)
    result = run("print", tune, "-d", pcl_printer.uri)
    assert result.returncode == 1
    assert "failed after page 3" in result.stderr and "add --skip 3" in result.stderr
    assert run("print", tune, "-d", pcl_printer.uri, "--skip", 3).returncode == 0
    assert tray(pcl_printer) == pages_of(1, 8)


def test_a_printer_that_is_off_is_an_error(tune):
    with refusing_port() as port:
        result = run("print", tune, "-d", f"socket://127.0.0.1:{port}")
    assert result.returncode == 1 and "not started" in result.stderr and "Traceback" not in result.stderr


def test_ctrl_c_leaves_the_printer_ready(tune, pcl_printer):
    pcl_printer.fail("paper-out", 2)
    with running("print", tune, "-d", pcl_printer.uri, stderr=subprocess.PIPE) as process:
        assert "out of paper" in process.stderr.readline()
        process.send_signal(signal.SIGINT)
        assert "cancelled after page 1" in process.stderr.read()
        assert process.wait() == 1
    pcl_printer.clear()
    pcl_printer.wait_until_idle()
    assert run("print", tune, "--pages", "8", "-d", pcl_printer.uri).returncode == 0
    assert [job.problems for job in pcl_printer.jobs] == [[], []]
    assert tray(pcl_printer)[-1] == (1, 8)


def test_a_terminal_shows_progress_by_page(tune, make_pcl_printer):
    printer, shown = make_pcl_printer(page_seconds=0.05), b""
    screen, terminal = os.openpty()
    with running("print", tune, "-d", printer.uri, stderr=terminal), suppress(OSError), os.fdopen(screen, "rb") as file:
        os.close(terminal)
        while data := file.read1():
            shown += data
    assert b"page 8 of 8 printed" in shown


def test_status_names_the_model_and_the_trouble(pcl_printer):
    pcl_printer.fail("jam")
    text = run("status", "-d", pcl_printer.uri).stdout
    assert "model:  pclprint emulator" in text and "paper jam" in text and "PCL:    yes" in text
    found = json.loads(run("status", "-d", pcl_printer.uri, "--json").stdout)
    assert (found["state"], found["conditions"], found["speaks_pcl"]) == ("stopped", ["media-jam"], True)


def test_devices_always_offers_the_virtual_printer():
    result = run("devices", "--no-network")
    assert (result.returncode, result.stdout.splitlines()[-1].split()[0]) == (0, "virtual:printed")


@pytest.mark.parametrize("port", [["--listen", "127.0.0.1:0"], ["--pty"]], ids=["tcp", "pty"])
def test_emulate_prints_through_a_fault(port, tune, tmp_path):
    options = ["--out", tmp_path / "out", *port, "--jam-at", 3]
    with running("emulate", *options, stdout=subprocess.PIPE) as emulator:
        with running("print", tune, "-d", emulator.stdout.readline().strip(), stderr=subprocess.PIPE) as process:
            assert "paper jam" in process.stderr.readline()
            emulator.send_signal(signal.SIGUSR1)
            assert process.wait() == 0
        emulator.terminate()
        assert emulator.wait() == 0
    assert [recognise(path) for path in sorted(tmp_path.glob("out/*/*.png"))] == pages_of(1, 8)


def test_emulate_needs_one_kind_of_port(tmp_path):
    assert run("emulate", "--out", tmp_path).returncode == 2


def test_emulate_records_every_job(tmp_path):
    options = ["--out", tmp_path / "out", "--listen", "127.0.0.1:0", "--record", tmp_path / "jobs"]
    with running("emulate", *options, stdout=subprocess.PIPE) as emulator:
        with socket.create_connection(("127.0.0.1", emulator.stdout.readline().rpartition(":")[2].strip())) as client:
            client.sendall(raw := b"\x1bE\x1b&l77A\x1bE")
            client.shutdown(socket.SHUT_WR)
            assert client.recv(1) == b""
        emulator.terminate()
        assert emulator.wait() == 0
    entry = json.loads((tmp_path / "jobs/jobs.jsonl").read_text())
    assert (entry["pages"], [fault["code"] for fault in entry["faults"]]) == ([], ["bad-value"])
    assert (tmp_path / "jobs/0001.pcl").read_bytes() == raw
