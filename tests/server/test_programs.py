"""The daemon with CUPS's own clients."""

import re
import time
from datetime import UTC, datetime

import pytest

from tests.server.harness import MIDI, dots, expected_pages, wait_for
from tests.server.processes import cups_program, daemon, reload, write_config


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


@pytest.fixture
def at():
    """CUPS's programs, aimed at any server."""
    return lambda client: lambda name, *rest, **keywords: cups_program(client.host, name, *rest, **keywords)


def states(client):
    return [job["state"] for job in client.jobs()]


def test_jobs_are_cancelled_by_user_by_printer_and_all_at_once(at, client, study):
    cups = at(client)
    for user, printer in [
        ("viola", "desk"),
        ("oboe", "desk"),
        ("viola", "desk"),
        *[("horn", "hall")] * 2,
        ("tuba", "desk"),
    ]:
        cups("lp", "-U", user, "-d", printer, study)
    for command, left in [
        (["cancel", "-u", "viola"], [2, 4, 5, 6]),
        (["lprm", "-P", "hall"], [2, 5, 6]),
        (["lprm", "6"], [2, 5]),
        (["cancel", "-a", "hall"], [2]),
        (["cancel", "-a"], []),
    ]:
        cups(*command)
        assert [job["id"] for job in client.jobs() if job["state"] == "pending"] == left, command


@pytest.mark.parametrize("password", [{}, {"password": "crème"}])
def test_people_cancel_their_own_jobs_and_nobody_elses(at, serve, study, password):
    cups = at(client := serve(trust_loopback=False, **password))
    for user in ("viola", "viola", "viola", "oboe"):
        cups("lp", "-U", user, study)
    for command in (["cancel", "1"], ["lprm", "1"], ["lprm"], ["cancel", "-a"], ["cupsdisable", "desk"]):
        cups(command[0], "-U", "oboe", *command[1:], check=False)
    assert states(client) == ["pending"] * 4
    cups("cancel", "-U", "viola", "1")
    cups("lprm", "-U", "viola", "2")
    assert states(client) == ["canceled", "canceled", "pending", "pending"]
    cups("cancel", "-u", "viola")
    assert states(client) == ["canceled", "canceled", "canceled", "pending"]


def test_lpmove_moves_a_job_or_all_of_a_printers(at, client, queue, study):
    cups = at(client)
    for options in ([], ["-o", "media=Legal"], []):
        cups("lp", *options, study)
    cups("lpmove", "desk-1", "hall")
    assert [job.printer for job in queue.jobs()] == ["hall", "desk", "desk"]
    cups("lpmove", "desk", "hall")
    assert [(job.printer, job.options.media) for job in queue.jobs()] == [("hall", it) for it in ("a4", "legal", "a4")]
    cups("lpmove", "1", "attic", check=False)


def test_a_printer_rejects_jobs_or_is_disabled_with_a_reason(at, client, study):
    cups = at(client)
    cups("cupsreject", "-r", "Moving house", "desk")
    assert re.search(r"desk not accepting requests .*\n\s*Moving house", cups("lpstat", "-a", "desk"))
    assert "not accepting jobs: Moving house" in cups("lp", study, check=False)
    assert "Moving house" in client.raw(study.read_bytes())
    assert (client.upload({"a": study.read_bytes()}).status, client.jobs()) == (503, [])
    cups("cupsaccept", "desk")
    cups("cupsdisable", "-r", "Changing the toner", "desk")
    cups("lp", study)
    assert re.search(r"desk disabled .*\n\s*Changing the toner", cups("lpstat", "-p", "desk"))
    cups("cupsenable", "desk")
    assert client.get("/api/printers").json[0]["message"] == ""


def test_priority_a_hold_until_a_time_and_a_restart(cups, live, printer, study):
    cups("cupsdisable", "desk")
    for page, priority in ((1, 10), (2, 50), (3, 90)):
        cups("lp", "-P", page, "-q", priority, study)
    cups("lp", "-i", 2, "-q", 99)
    cups("lp", "-P", 2, "-q", 100, "-H", f"{datetime.fromtimestamp(time.time() + 3600, UTC):%H:%M}", study)
    cups("cupsenable", "desk")
    live.wait_for_state(1, "completed")
    assert 3400 < datetime.fromisoformat(live.jobs()[3]["hold_until"]).timestamp() - time.time() <= 3600
    live.post(f"/api/jobs/4/hold?until={datetime.fromtimestamp(time.time() + 1, UTC):%Y-%m-%dT%H:%M:%SZ}")
    cups("lp", "-i", 3, "-H", "restart")
    for number in (4, 5):
        live.wait_for_state(number, "completed")
    first, second, third = expected_pages(study)
    assert (printed(printer)[:3], sorted(printed(printer)[3:])) == ([second, third, first], sorted([second, third]))


def test_jobs_of_a_renamed_printer_say_so_and_can_be_moved(at, printer, study, tmp_path):
    with daemon(tmp_path / "site", {"old": {"device": printer.uri}}) as client:
        cups = at(client)
        cups("cupsdisable", "old")
        for page in (1, 2):
            cups("lp", "-P", page, study)
        write_config(client.folder, {"new": {"device": printer.uri}})
        reload(client)
        assert "printer old is no longer in the configuration" in cups("lpstat", "-l", "-o")
        assert "no longer in the configuration" in cups("lp", "-i", 1, "-H", "resume", check=False)
        assert [job["stranded"] for job in client.get("/api/jobs?printer=old").json] == [True, True]
        cups("lpmove", 1, "new")
        client.post("/api/printers/old/move?printer=new")
        client.wait_for_state(2, "completed")
    assert printed(printer) == expected_pages(study)[:2]
