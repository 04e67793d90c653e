"""A real daemon, and a printer that runs out of paper, drops the link, or is not there."""

import json
import re
import time

import pytest

from pclprint.virtual.emulator import Emulator
from tests.spool.support import do_as_the_reason_says, pages_of, piece, tray, until, unused_port
from tests.support import run

LINKS = pytest.mark.parametrize("pty", [False, True], ids=["socket", "serial"])
DUPLEX = {"sides": "two-sided-long-edge"}


@LINKS
def test_paper_out_stops_a_job_until_there_is_paper(site, make_printer, pty):
    printer = make_printer(pty=pty)
    printer.fail("paper-out", 3)
    site.submit("first", piece(1, 7))
    site.submit("second", piece(2))
    site.start()
    stopped = site.wait(1, "processing-stopped")
    assert ("paper" in stopped.reason, site.queue.printer().reasons) == (True, ("media-empty",))
    assert site.queue.job(2).state == "pending"
    printer.clear()
    assert [(job.state, job.pages_done) for job in site.finished(2)] == [("completed", 7), ("completed", 1)]
    assert tray(printer) == pages_of(1, 7) + pages_of(2)
    assert until(lambda: site.queue.printer().reasons == ())


@pytest.mark.parametrize(
    ("at", "options", "pty"),
    [
        (1, {}, False),
        (4, {}, False),
        (8, {}, False),
        (4, DUPLEX, False),
        (4, {}, True),
    ],
)
def test_a_dropped_link_ends_with_every_page_printed_once(site, make_printer, at, options, pty):
    printer = make_printer(pty=pty, page_seconds=0.03)
    printer.fail("drop", at)
    site.configure(printer.uri)  # a terminal that is to be unplugged gets a lasting name
    site.submit("first", piece(1, 8), options=options)
    site.submit("second", piece(2))
    site.start()
    assert [(job.state, job.pages_done) for job in site.finished(2)] == [("completed", 8), ("completed", 1)]
    assert tray(printer) == pages_of(1, 8) + pages_of(2)


@pytest.mark.parametrize("at", [2, 6])
def test_pages_that_come_out_after_the_link_is_gone_are_not_sent_again(site, make_printer, at):
    printer = make_printer(page_seconds=0.1)
    printer.fail("cut", at)
    site.submit("tune", piece(1, 6))
    job = site.start().wait(1, "completed", "pending-held")
    if job.state == "pending-held":  # the cut came between a page and its acknowledgement
        do_as_the_reason_says(site, job, len(tray(printer)))
    site.finished(1)
    assert tray(printer) == pages_of(1, 6)


@pytest.mark.parametrize("fault", ["drop", "cut"])
def test_a_printer_without_a_counter_is_sent_no_page_again_unasked(site, make_printer, fault):
    printer = make_printer(counter=False, page_seconds=0.05)
    printer.fail(fault, 3)
    site.submit("tune", piece(1, 5))
    held = site.start().wait(1, "pending-held")
    do_as_the_reason_says(site, held, len(tray(printer)))
    site.finished(1)
    assert tray(printer) == pages_of(1, 5)


def test_copies_go_on_in_the_middle_of_a_copy(site, make_printer):
    printer = make_printer()
    printer.fail("drop", 5)
    site.submit("parts", piece(1, 3), options={"copies": 3})
    site.start().finished(1)
    assert tray(printer) == pages_of(1, 3) * 3


def test_where_the_pages_cannot_be_known_the_job_is_held_and_later_jobs_go_on(site, make_printer):
    printer = make_printer(counter=False)
    printer.fail("paper-out", 3)
    site.submit("first", piece(1, 12))
    site.submit("second", piece(2))
    site.start()
    until(lambda: site.queue.job(1).pages_done == 2)
    site.kill()
    held = site.start().wait(1, "pending-held")
    assert "may or may not have come out whole. Release the job to print from page 3" in held.reason
    printer.clear()
    site.wait(2, "completed")
    *out, second = tray(printer)
    assert (out, second) == (pages_of(1, len(out)), (2, 1))
    assert site.command("release", 1) == "job 1 (first) released, from page 3\n"
    site.finished(2)
    assert tray(printer) == [*out, second, *pages_of(1, 12)[2:]]


def test_a_person_can_say_where_a_held_job_goes_on(site, make_printer):
    printer = make_printer()
    printer.fail("cancel-key", 2)
    site.submit("tune", piece(1, 5))
    assert "at the printer" in site.start().wait(1, "pending-held").reason
    refusal = run("release", 1, "--from-page", 6, "--config", site.config)
    assert (refusal.returncode, "pages 1 to 5" in refusal.stderr) == (1, True)
    assert site.queue.job(1).state == "pending-held"
    site.command("release", 1, "--from-page", 4)
    site.finished(1)
    assert tray(printer) == [(1, 1), (1, 4), (1, 5)]


def test_a_job_that_always_breaks_off_is_not_tried_for_ever(site, make_printer):
    printer = make_printer()
    for _ in range(10):
        printer.fail("drop", 2)
    site.submit("tune", piece(1, 2))
    assert "3 times in a row" in site.start().wait(1, "pending-held").reason
    assert tray(printer) == [(1, 1)]


def test_a_printer_that_never_answers_is_said_not_to_have_confirmed(site, make_printer):
    printer = make_printer(mute=True)
    site.submit("tune", piece(1, 2))
    (job,) = site.start().finished(1)
    assert (job.state, job.reason, tray(printer)) == ("completed", "sent, not confirmed", pages_of(1, 2))


def test_jobs_wait_for_an_absent_printer_and_can_be_controlled_meanwhile(site):
    port = unused_port()
    site.configure(f"socket://127.0.0.1:{port}")
    for mark in (1, 2, 3, 4):
        site.submit(f"{mark}", piece(mark))
    assert "refused" in site.start().wait(1, "processing-stopped").reason
    site.command("cancel", 1)
    site.wait(2, "processing-stopped")
    site.command("hold", 2)
    site.wait(3, "processing-stopped")
    assert site.stop() == 0
    site.start().wait(3, "processing-stopped")
    waiting = until(lambda: site.log.count("job 3 (3) waiting") == 2 and site.queue.job(3))
    time.sleep(0.8)  # several tries, which must neither write nor log
    assert (site.queue.job(3), site.log.count("job 3 (3) waiting")) == (waiting, 2)
    with Emulator(site.home / "tray", port=port) as printer:
        site.wait(4, "completed")
        site.command("release", 2)
        site.finished(4)
        assert tray(printer) == [(3, 1), (4, 1), (2, 1)]


@pytest.mark.parametrize("end", ["stop", "kill"])
def test_a_restart_while_the_printer_is_out_of_paper(site, make_printer, end):
    printer = make_printer()
    printer.fail("paper-out", 3)
    site.submit("tune", piece(1, 12))
    site.start().wait(1, "processing-stopped")
    until(lambda: json.loads(site.queue.store.database.run("SELECT attempt FROM jobs")[0][0])["arrived"] >= 6)
    getattr(site, end)()  # all that the transport sends ahead has arrived, and that is on record
    assert site.process.returncode == (0 if end == "stop" else -9)
    site.start()
    until(lambda: re.search("sending it; (waiting|the printer has)", site.queue.job(1).reason))
    printer.clear()
    (job,) = site.finished(1)
    assert tray(printer) == pages_of(1, 12)
    assert "came out unreported" in job.warnings[0]


def test_cancel_ends_a_job_in_the_middle_and_the_next_is_whole(site, make_printer):
    printer = make_printer()
    printer.fail("jam", 2)
    site.submit("long", piece(1, 12))
    site.submit("next", piece(2))
    site.start().wait(1, "processing-stopped")
    assert "already has part of it" in run("hold", 1, "--config", site.config).stderr
    site.command("cancel", 1)
    site.wait(2, "processing", "processing-stopped")
    printer.clear()
    assert [job.state for job in site.finished(2)] == ["canceled", "completed"]
    *first, last = tray(printer)
    assert (first, last) == (pages_of(1, len(first)), (2, 1))
    assert len(first) < 12


def test_the_printer_is_told_the_files_name_cleaned(site, make_printer):
    printer = make_printer()
    site.start().drop('Fauré "Pavane"\n@PJL RESET.mpg', piece(1))
    site.finished(1)
    (name,) = [job.name for job in printer.jobs]
    assert name.startswith("Faure ")
    assert (name.endswith(".mpg"), name.isascii(), name.isprintable(), '"' in name) == (True, True, True, False)


def test_jobs_reach_a_printer_that_is_asleep_at_each_of_them(site, make_printer):
    printer = make_printer(sleep_seconds=2.5)
    site.submit("first", piece(1, 2))
    site.submit("second", piece(2))
    assert [(job.state, job.reason) for job in site.start().finished(2)] == [("completed", "")] * 2
    assert tray(printer) == pages_of(1, 2) + pages_of(2)


def test_both_passes_of_a_job_go_on_at_the_right_sheet(site, make_printer):
    printer = make_printer()
    for at in (2, 5):
        printer.fail("drop", at)
    site.submit("tune", piece(1, 6), options=DUPLEX | {"manual_duplex": True})
    site.start().finished(1)
    assert tray(printer) == [(1, number) for number in (1, 3, 5, 6, 4, 2)]
    assert [b"\x1b&l2H" in job.raw for job in printer.jobs] == [True] * 3, "the backs are still fed by hand"
