"""The emulator as other people's programs meet it: a socket, PJL, the fixtures and CUPS's backend."""

import random
import socket
import subprocess
import sys
from contextlib import suppress
from pathlib import Path

import pytest
from PIL import Image

import pclprint
from pclprint.transport.stream.conversation import Conversation
from tests.support import ROOT, damaged, program
from tests.transport.harness import pictures, printed
from tests.transport.servers import attribute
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


@pytest.mark.parametrize(
    ("raw", "pages", "codes"),
    [
        (TALK, 2, []),
        (pcl(PAGE), 1, []),
        (pcl("~E~E"), 0, []),
        (pcl("~E~&l77A~E"), 0, ["bad-value"]),
        (pcl(UEL, "@PJL ENTER LANGUAGE=POSTSCRIPT\r\n%!PS\nshowpage\n", UEL), 0, ["other-language"]),
        (pcl(UEL, '@PJL JOB NAME="none"\r\n@PJL EOJ\r\n', UEL, "@PJL RESET\r\n", UEL), 0, []),
        (pcl("~E~(s900W", "cut off"), 0, ["unfinished"]),
    ],
    ids=range(7),
)
def test_every_job_is_listed_with_its_faults_and_its_bytes(pcl_printer, raw, pages, codes):
    replies_to(pcl(UEL, "@PJL INFO STATUS\r\n", UEL), pcl_printer)  # a question is no job
    replies_to(raw, pcl_printer)
    (job,) = pcl_printer.wait_for_jobs()
    assert (job.raw, len(job.pages), [fault.code for fault in job.faults]) == (raw, pages, codes)
    assert job.problems == [str(fault) for fault in job.faults]


def test_jobs_on_one_connection_each_have_their_own_bytes(pcl_printer):
    jobs = [TALK, pcl(UEL, "@PJL ENTER LANGUAGE=PCL\r\n", "~*p1X" * 3000, PAGE, UEL), TALK]
    replies_to(b"".join(jobs), pcl_printer)
    assert [job.raw for job in pcl_printer.wait_for_jobs(3)] == jobs


def test_it_prints_at_600_dpi(make_pcl_printer):
    printer, options = make_pcl_printer(resolution=600), pclprint.JobOptions(resolution=600)
    pclprint.print_files(EXAMPLE, printer.uri, options=options)
    (expected,) = pclprint.render(pclprint.to_pcl(EXAMPLE, options=options), resolution=600)
    with Image.open(printer.pages[0]) as page:
        assert (page.size, page.tobytes(), printer.jobs[0].problems) == ((5100, 6600), expected.tobytes(), [])
    with pytest.raises(pclprint.OptionError, match="300 or 600"):
        make_pcl_printer(resolution=1200)


def test_asleep_it_loses_the_job_of_a_sender_that_closes_too_soon(make_pcl_printer):
    printer = make_pcl_printer(sleep_seconds=0.3)
    with socket.create_connection(printer.address) as connection:
        connection.sendall(TALK.replace(b"=PCL\r\n", b"=PCL\r\n" + b"\x1b*p1X" * 1000))
    (job,) = printer.wait_for_jobs()
    assert (job.cut_short, job.pages) == (True, [])
    assert b"PAGES=2" in replies_to(TALK, printer)


def test_it_can_count_and_name_as_other_printers_do(make_pcl_printer):
    printer = make_pcl_printer(counts_sheets=True, skips_blank_pages=True, echoes_job_name=True, idle_code=10403)
    job = TALK.replace(b"=PCL\r\n", pcl("=PCL\r\n~&l1S\f\f")).replace(b'EOJ NAME="two"', b'EOJ NAME="other"')
    replies = replies_to(pcl(UEL, "@PJL INFO STATUS\r\n") + job, printer)
    assert b"CODE=10403" in replies and replies.endswith(b'END\r\nNAME="two"\r\nPAGES=1\r\n\f')
    assert len(printer.pages) == 2


def test_it_can_leave_a_connection_open(make_pcl_printer):
    printer = make_pcl_printer(stays_open=True, mute=True)
    with socket.create_connection(printer.address, timeout=0.3) as connection:
        connection.sendall(TALK)
        connection.shutdown(socket.SHUT_WR)
        printer.wait_for_jobs()
        with pytest.raises(TimeoutError):
            connection.recv(1)


def test_its_panel_moves_the_ink_of_a_careless_job_and_not_ours(make_pcl_printer):
    plain, odd = make_pcl_printer(), make_pcl_printer(line_termination=3, wrap=True, left_margin=10, wide_a4=True)
    for printer in (plain, odd):
        replies_to(pcl("~E~*p900x300Y\n~*c10a4b0P\f"), printer)
        pclprint.print_files(EXAMPLE, printer.uri, options=pclprint.JobOptions(media="a4"))
    assert [one == other for one, other in zip(printed(plain), printed(odd), strict=True)] == [False, True]


def test_a_fault_that_is_allowed_is_no_problem(make_pcl_printer):
    printer = make_pcl_printer(allow="bad-value")
    replies_to(pcl("~E~&l77A~E"), printer)
    (job,) = printer.wait_for_jobs()
    assert (job.problems, [fault.code for fault in job.faults]) == ([], ["bad-value"])


@pytest.mark.parametrize("protocol", ["lpd", "ipp"])
def test_as_a_print_server_it_takes_jobs_from_cups_and_from_us(make_pcl_printer, tmp_path, protocol):
    program("cupsd")
    printer, job = make_pcl_printer(protocol=protocol), tmp_path / "job.pcl"
    job.write_bytes(pclprint.to_pcl(EXAMPLE))
    backend = next(Path("/usr").glob(f"lib*/cups/backend*/{protocol}"))
    environment = {"DEVICE_URI": f"{printer.uri}?snmp=false", "FINAL_CONTENT_TYPE": "application/vnd.hp-PCL"}
    subprocess.run([backend, "1", "user", "title", "1", "", job], env=environment, check=True, timeout=60)
    printer.fail("jam", 2, clear_after=0.2)
    assert pclprint.print_files(EXAMPLE, printer.uri).confirmed is (protocol == "ipp")
    printer.wait_until_idle()
    assert [(it.raw, len(it.pages)) for it in printer.jobs] == [(job.read_bytes(), 1)] * 2


@pytest.mark.parametrize(("fault", "said"), [("drop", "aborted"), ("cancel-key", "cancelled")])
def test_by_ipp_it_tells_how_a_job_ended(make_pcl_printer, fault, said):
    printer = make_pcl_printer(protocol="ipp")
    printer.fail(fault, 2)
    with pytest.raises(pclprint.DeviceError, match=f"failed after page 1.* {said} at the printer"):
        pclprint.print_files(EXAMPLE, printer.uri, options=pclprint.JobOptions(copies=3))


@pytest.mark.parametrize("protocol", ["lpd", "ipp"])
def test_the_print_server_outlives_damaged_requests(make_pcl_printer, protocol):
    printer, rng = make_pcl_printer(protocol=protocol), random.Random(1)
    body = b"\2\0\0\x09\0\0\0\1\1" + attribute(0x21, "job-id", 1) + attribute(0x49, "document-format", "x") + b"\3"
    head = b"POST / HTTP/1.1\r\nHost: x\r\nContent-Length: %d\r\n\r\n" % len(body)
    for _ in range(150):
        with suppress(OSError):
            replies_to(damaged(head + body if protocol == "ipp" else b"\2lp\n\0032 dfA\n\x1bE\0", rng), printer)
    pclprint.print_files(EXAMPLE, printer.uri)
    printer.wait_until_idle()
    assert len(printer.jobs[-1].pages) == 1
