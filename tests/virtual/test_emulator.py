"""The emulator as other people's programs meet it: a socket, PJL, the fixtures and CUPS's backend."""

import random
import socket
import subprocess
import sys
from pathlib import Path

import pytest

import pclprint
from pclprint.transport.stream.conversation import Conversation
from tests.support import ROOT, damaged, program
from tests.transport.harness import pictures, printed
from tests.virtual.jobs import UEL, pcl

EXAMPLE = ROOT / "examples/greensleeves.mpg"
PAGE = "~*p100x200Y~*c10a4b0P\f"
TALK = pcl(
    UEL,
    "@PJL ECHO hello\r\n@PJL INFO ID\r\n@PJL USTATUS JOB=ON\r\n@PJL USTATUS PAGE=ON\r\n",
    f'@PJL JOB NAME="two"\r\n@PJL ENTER LANGUAGE=PCL\r\n{PAGE}{PAGE}',
    UEL,
    '@PJL EOJ NAME="two"\r\n',
    UEL,
)


def replies_to(job, printer):
    with socket.create_connection(printer.address, timeout=60) as connection:
        connection.sendall(job)
        connection.shutdown(socket.SHUT_WR)
        return b"".join(iter(lambda: connection.recv(4096), b""))


def test_pjl_is_answered_and_pages_are_reported(pcl_printer):
    replies = [reply.decode().split("\r\n")[:-1] for reply in replies_to(TALK, pcl_printer).split(b"\f")[:-1]]
    assert replies[:5] == [
        ["@PJL ECHO hello"],
        ["@PJL INFO ID", '"pclprint emulator"'],
        ["@PJL USTATUS JOB", "START", 'NAME="two"'],
        ["@PJL USTATUS PAGE", "1"],
        ["@PJL USTATUS PAGE", "2"],
    ]
    assert replies[5][:4] == ["@PJL USTATUS JOB", "END", 'NAME="two"', "PAGES=2"]
    (job,) = pcl_printer.wait_for_jobs()
    assert sorted(path.name for path in job.folder.iterdir()) == ["page-001.png", "page-002.png", "two.pdf"]


def test_a_mute_printer_still_prints(make_pcl_printer):
    printer = make_pcl_printer(mute=True)
    assert replies_to(TALK, printer) == b""
    assert len(printer.wait_for_pages(2)) == 2


def test_a_fault_in_the_pcl_is_on_the_jobs_record(pcl_printer):
    replies_to(pcl("~*p-5X~*c9a9b0P", PAGE), pcl_printer)
    (job,) = pcl_printer.wait_for_jobs()
    assert ["clamped" in problem for problem in job.problems] == [True]


def test_a_wait_that_runs_out_says_what_the_printer_is_doing(pcl_printer):
    pcl_printer.fail("jam")
    with pytest.raises(TimeoutError, match="fault: jam"):
        pcl_printer.wait_for_pages(1, timeout=0.01)
    with pytest.raises(pclprint.OptionError, match="paper-out"):
        pcl_printer.fail("fire")


def test_the_printer_outlives_damaged_jobs(pcl_printer):
    rng = random.Random(1)
    for _ in range(25):
        replies_to(damaged(TALK, rng), pcl_printer)
    assert pclprint.print_files(EXAMPLE, pcl_printer.uri).confirmed


def test_damaged_replies_confirm_no_page_that_was_not_sent(pcl_printer):
    rng, talk = random.Random(1), Conversation()
    greeting = replies_to(talk.greeting(for_job=False), pcl_printer)
    reports = replies_to(TALK, pcl_printer)
    talk.feed(greeting)
    talk.header("two", duplex=False)
    talk.pages_written = 1
    for _ in range(2000):
        talk.feed(damaged(greeting + reports, rng))
    assert talk.reported == 1


def test_the_socket_backend_of_cups_can_print(pcl_printer, tmp_path):
    program("cupsd")
    job = tmp_path / "job.pcl"
    job.write_bytes(pclprint.to_pcl(EXAMPLE))
    backend = next(Path("/usr").glob("lib*/cups/backend*/socket"))
    environment = {"DEVICE_URI": f"{pcl_printer.uri}/?snmp=false"}
    subprocess.run([backend, "1", "user", "title", "1", "", job], env=environment, check=True, timeout=60)
    assert [printed(it) for it in pcl_printer.wait_for_jobs()] == [pictures(job.read_bytes())]


def test_the_fixtures_reach_another_project(tmp_path):
    (tmp_path / "test_theirs.py").write_text(
        "import pclprint\n"
        "def test_it(pcl_printer):\n"
        f"    pclprint.print_files({str(EXAMPLE)!r}, pcl_printer.uri)\n"
        "    assert len(pcl_printer.pages) == 1\n"
    )
    result = subprocess.run([sys.executable, "-m", "pytest", "-q"], cwd=tmp_path, capture_output=True, text=True)
    assert "1 passed" in result.stdout, result.stdout
