"""The network links against Debian's servers, dot for dot, and the daemon when such a link breaks."""

import json
import os
import re
import subprocess
import sys
from itertools import count

import pytest

import pclprint
from pclprint.transport import Result, deliver, memory, query_status
from tests.spool import support
from tests.spool.conftest import site  # noqa: F401 (a fixture)
from tests.spool.support import do_as_the_reason_says, pages_of, piece, tray
from tests.support import ROOT, program
from tests.transport import debian
from tests.transport.harness import pictures, printed, until
from tests.transport.servers import COMPLETED, PENDING, PROCESSING, IppServer, LpdServer

EXAMPLE = ROOT / "examples/greensleeves.mpg"
NUMBERS = count()


@pytest.fixture(scope="module")
def cups():
    with debian.cupsd() as scheduler, debian.CupsLpd(scheduler) as scheduler.lpd:
        yield scheduler


@pytest.fixture
def queue(cups, pcl_printer):
    """A raw queue in front of the emulator. `uri(scheme)` reaches it, by way of another port if one is given."""
    name = pcl_printer.queue = f"raw{next(NUMBERS)}"
    cups.add_queue(name, pcl_printer.uri, "-o", "printer-is-shared=true")
    pcl_printer.port = lambda scheme: cups.lpd.port if scheme == "lpd" else cups.port
    pcl_printer.by = lambda scheme, port=None: (
        f"{scheme}://127.0.0.1:{port or pcl_printer.port(scheme)}/{'' if scheme == 'lpd' else 'printers/'}{name}"
    )
    return pcl_printer


@pytest.mark.parametrize(
    ("scheme", "result"), [("lpd", Result.SENT), ("ipp", Result.CONFIRMED), ("ipps", Result.CONFIRMED)]
)
def test_cups_gets_every_dot(queue, job, scheme, result):
    sent = job(3, shapes=20)
    assert query_status(queue.by(scheme)).answers
    outcome = deliver(sent, queue.by(scheme))
    assert outcome.result is result, outcome
    assert [printed(it) for it in queue.wait_for_jobs()] == [pictures(sent)]


@pytest.mark.parametrize("scheme", ["lpd", "ipp"])
def test_a_queue_that_is_not_there(queue, job, scheme):
    assert deliver(job(1), queue.by(scheme) + "x").result is Result.NOT_STARTED


def test_a_stopped_queue_is_named_and_a_cancel_takes_the_job_off_it(cups, queue, job, start):
    cups.run("cupsdisable", "-r", "new drum", queue.queue)
    status = query_status(queue.by("ipp"))
    assert (status.state, status.conditions, status.detail) == ("stopped", ("offline",), "new drum")
    delivery = start(job(1), queue.by("ipp"))
    until(lambda: (1,) in delivery.events)
    assert delivery.cancelled().cancelled
    until(lambda: not cups.run("lpstat", "-o", queue.queue))


def test_a_certificate_that_has_changed_is_not_trusted_until_it_is_named(cups, queue, job):
    memory.remember(f"ipps://127.0.0.1:{cups.port}", memory.Habits(certificate="0" * 64))
    outcome = deliver(job(1), queue.by("ipps"))
    assert outcome.result is Result.NOT_STARTED
    assert query_status(queue.by("ipps") + "?" + re.search(r"fingerprint=\w+", outcome.reason)[0]).answers
    assert query_status(queue.by("ipps")).answers


def test_ippeveprinter_is_found_by_its_name_and_gets_every_byte(tmp_path):
    alone = [program("unshare"), "--net", "--mount"]
    if subprocess.run([*alone, "true"], capture_output=True).returncode:
        (pytest.fail if os.environ.get("CI") else pytest.skip)("Avahi needs root, in namespaces of its own")
    for name in ("dbus-daemon", "avahi-daemon", "ippeveprinter"):
        program(name)
    command = [*alone, sys.executable, "-m", "tests.transport.announced", tmp_path, EXAMPLE]
    said = json.loads(subprocess.check_output(command, cwd=ROOT, timeout=240))
    done = "greensleeves.mpg: printed 1 page\n"
    assert said == {f"dnssd://Hall%20No.%202.{kind}._tcp.local/": done for kind in ("_ipp", "_ipps")}
    assert [path.read_bytes() for path in (tmp_path / "spool").glob("*.pcl")] == [pclprint.to_pcl(EXAMPLE)] * 2


@pytest.mark.parametrize("scheme", ["lpd", "ipp", "ipps"])
def test_wherever_the_link_to_cups_breaks_no_page_is_printed_twice(site, queue, stack, scheme):  # noqa: F811
    pages = [piece(mark, 3, lines=300) for mark in range(1, 5)]
    (source := site.home / "size.mpg").write_bytes(pages[0])
    size = len(pclprint.to_pcl(source))
    relay = stack.enter_context(debian.Relay(queue.port(scheme), resets=scheme == "ipps"))
    site.configure(queue.by(scheme, relay.port))
    site.start()
    for number, (data, at) in enumerate(zip(pages, (3, size // 3, size * 2 // 3, size), strict=True), 1):
        relay.breaks.append(at)
        job = site.wait(site.submit("tune", data), "completed", "pending-held")
        assert not relay.breaks
        if job.state == "pending-held":  # CUPS prints no half of a job
            assert scheme == "lpd", job.reason
            do_as_the_reason_says(site, job, 0)
        queue.wait_for_pages(3 * number)
    site.finished(4)
    assert tray(queue, lines=300) == [page for mark in range(1, 5) for page in pages_of(mark, 3)]


@pytest.mark.parametrize(
    ("server", "habits"),
    [
        (LpdServer, {"breaks": ["data"]}),
        (IppServer, {"breaks": ["answer"]}),
        (IppServer, {"breaks": [100], "streams": True}),
        (IppServer, {"breaks": ["answer"], "creates_jobs": False}),
    ],
    ids=["lpd", "ipp answer", "ipp streaming", "Print-Job"],
)
def test_a_job_that_the_server_may_have_printed_is_held(site, stack, server, habits):  # noqa: F811
    printer = stack.enter_context(server(**habits))
    site.configure(printer.uri)
    site.submit("tune", piece(1, 2))
    assert "Pages 1 to 2 may or may not" in site.start().wait(1, "pending-held").reason
    assert len(printer.jobs) == 1


@pytest.mark.parametrize(("end", "state"), [("kill", PROCESSING), ("stop", PENDING)])
def test_after_a_restart_the_server_is_asked_what_became_of_the_job(site, stack, end, state):  # noqa: F811
    printer = stack.enter_context(IppServer(final_state=state))
    site.configure(printer.uri)
    site.submit("tune", piece(1, 2))
    site.start()
    support.until(lambda: '"accepted": true' in (site.queue.store.database.run("SELECT attempt FROM jobs")[0][0] or ""))
    getattr(site, end)()
    site.start()
    support.until(lambda: "waiting for the server" in site.queue.job(1).reason)
    assert printer.jobs[0].state == state
    printer.jobs[0].state = COMPLETED
    (job,) = site.finished(1)
    assert (job.state, job.pages_done, len(printer.jobs)) == ("completed", 2, 1)
