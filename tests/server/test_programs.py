"""The daemon with CUPS's own clients."""

import re

import pytest

from tests.server.harness import MIDI, dots, expected_pages, wait_for
from tests.server.processes import cups_program


def printed(printer):
    return [dots(page.read_bytes()) for page in printer.pages]


@pytest.fixture
def cups(live):
    return lambda name, *arguments, **keywords: cups_program(live.host, name, "-h", live.host, *arguments, **keywords)


def test_lp_prints_and_lpstat_follows(cups, live, printer, study):
    assert "request id is desk-1" in cups("lp", "-H", "hold", "-n", 2, "-P", "2-", "-o", "media=A4", study)
    status = cups("lpstat", "-t")
    for line in ("system default destination: desk", "printer desk is idle", "hall accepting requests", "\ndesk-1 "):
        assert line in status
    cups("lp", "-i", "desk-1", "-H", "resume")
    assert live.wait_for_state(1, "completed")["name"] == "study.mpg"
    assert printed(printer) == expected_pages(study, (2480, 3507))[1:] * 2
    assert (cups("lpstat", "-o"), cups("lpstat", "-W", "completed", "-o").split()[0]) == ("", "desk-1")


def test_a_printer_is_paused_and_a_job_cancelled(cups, live, study):
    cups("cupsdisable", "hall")
    assert re.search(r"printer hall disabled .*\n\s*paused", cups("lpstat", "-p", "hall"))
    cups("lp", "-d", "hall", study)
    cups("lp", "-d", "hall", study, study)
    cups("cancel", "hall-1")
    cups("cupsenable", "hall")
    live.wait_for_state(2, "completed")
    assert [(job["printer"], job["state"], job["pages_done"]) for job in live.jobs()] == [
        ("hall", "canceled", 0),
        ("hall", "completed", 6),
    ]


def test_lpstat_shows_why_the_printer_has_stopped(cups, live, printer, study):
    printer.fail("paper-out", at=2)
    cups("lp", study)
    wait_for(lambda: re.search(r"Alerts: media-(empty|needed)", cups("lpstat", "-l", "-p", "desk")))
    printer.clear()
    live.wait_for_state(1, "completed")
    assert printed(printer) == expected_pages(study)


def test_lp_passes_on_a_refusal(cups, live, study, tmp_path):
    (tmp_path / "scan.mpg").write_bytes(MIDI)
    assert "scan.mpg: this is a MIDI" in cups("lp", tmp_path / "scan.mpg", check=False)
    assert "notesize must be" in cups("lp", "-o", "notesize=99", study, check=False)
    assert [job["state"] for job in live.jobs()] == ["aborted"]
