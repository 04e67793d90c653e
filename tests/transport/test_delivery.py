"""What holds on every link: the emulator on a TCP port, on a pseudo-terminal and behind a simulated USB device."""

import threading

import pytest

from pclprint.job import convert as jobs
from pclprint.options import JobOptions
from pclprint.transport import Condition, PagesConfirmed, Result, Starting, Status, deliver
from pclprint.transport.stream import completion, session
from tests.support import corpus_path
from tests.transport.harness import pictures, printed, until

STOPS = {
    "paper-out": "media-empty",
    "jam": "media-jam",
    "door-open": "door-open",
    "offline": "offline",
    "bin-full": "output-area-full",
    "toner-out": "toner-empty",
    "unknown-stop": "other",
}


@pytest.fixture(scope="module")
def quartet(tmp_path_factory):
    """The job without its first `skip` pages, and the pictures of all of them."""
    source, folder = corpus_path("pages/beethoven-op018n2.mpg"), tmp_path_factory.mktemp("quartet")
    made = {}

    def prepare(skip=0):
        if skip not in made:
            made[skip] = jobs.prepare([source], JobOptions(), folder / f"{skip}.pcl", name="quartet", skip=skip)
        return made[skip]

    pages = pictures(prepare())
    assert len(set(pages)) == 26
    return prepare, pages


def wait_out_each_stop(printer, delivery):
    for fault, condition in STOPS.items():
        until(lambda: printer.stopped == fault and condition in delivery.conditions)  # noqa: B023
        printer.clear()


def settle(printer):
    """Plug the printer in again, and read its counter once it has printed what it had."""
    printer.wait_until_idle()
    printer.plugged = True
    return printer.status().counter


def test_the_quartet_arrives_through_every_stop(connect, link, quartet):
    prepare, pages = quartet
    printer = connect(link, page_seconds=0.01, buffer=8192)
    for fault, page in zip(STOPS, (1, 5, 9, 13, 17, 21, 26), strict=True):
        printer.fail(fault, page)
    delivery = printer.start(prepare())
    wait_out_each_stop(printer, delivery)
    assert str(delivery.outcome()) == "printed 26 pages"
    assert printed(printer) == pages
    assert not printer.jobs[0].problems and not printer.overrun


def test_the_quartet_arrives_at_a_mute_printer_that_runs_out_of_paper(connect, link, quartet):
    prepare, pages = quartet
    printer = connect(link, mute=True, buffer=8192)
    printer.fail("paper-out", 3, clear_after=0.3)
    assert str(printer.print(prepare())) == "sent 26 pages, not confirmed"
    printer.wait_for_jobs()
    assert printed(printer) == pages


def test_the_quartet_comes_out_once_across_a_dropped_link(connect, link, quartet):
    prepare, pages = quartet
    printer = connect(link)
    printer.fail("drop", 21)
    outcome = printer.print(prepare())
    assert outcome.result is Result.FAILED
    assert outcome.resume_at(settle(printer)) == 20
    assert printer.print(prepare(20)).result is Result.CONFIRMED
    assert printed(printer) == pages


def test_events_come_in_order(connect, link, job):
    printer = connect(link)
    printer.fail("jam", 2)
    delivery = printer.start(job(3))
    until(lambda: delivery.conditions)
    printer.clear()
    outcome = delivery.outcome()
    assert (outcome.result, outcome.confirmed, outcome.counter) == (Result.CONFIRMED, 3, 1000)
    assert delivery.events[0] == Starting(1000)
    assert [it for it in delivery.events if isinstance(it, PagesConfirmed)][-1] == (3,)
    assert [it for it in delivery.events if isinstance(it, Condition)][-1].active is False


@pytest.mark.parametrize("sides", ["one-sided", "two-sided-long-edge"])
def test_after_a_cut_no_whole_page_is_lost_or_repeated(connect, link, job, sides):
    printer, sent = connect(link, page_seconds=0.03), job(14, sides=sides)
    printer.fail("cut", 3)
    outcome = printer.print(sent)
    assert outcome.result is Result.FAILED and outcome.confirmed <= 2
    assert "may also come out" in str(outcome) and "check" in outcome.reason
    assert outcome.resume_at() is None
    done = outcome.resume_at(settle(printer))
    whole = sum(one == other for one, other in zip(printed(printer), pictures(sent), strict=False))
    assert outcome.arrived <= whole <= outcome.sent
    assert done in (None, whole - whole % 2 if sent.duplex else whole)


def test_the_cancel_key_fails_the_job_and_leaves_the_printer_ready(connect, link, job):
    printer, following = connect(link), job(1)
    printer.fail("cancel-key", 3)
    outcome = printer.print(job(12))
    assert str(outcome) == "failed after page 2: the job was cancelled at the printer"
    assert outcome.refused and not outcome.cancelled
    assert printer.print(following).result is Result.CONFIRMED
    assert printed(printer)[2:] == pictures(following)


def test_a_duplex_job_of_odd_length_is_confirmed(connect, link, job):
    printer, sent = connect(link), job(11, sides="two-sided-long-edge")
    assert printer.print(sent).result is Result.CONFIRMED
    assert printed(printer) == pictures(sent)


def test_a_job_waits_while_the_printer_is_out_of_paper(connect, link, job, monkeypatch):
    """apple/cups#5441: the job vanished. Here the printer holds all of it, and outlasts every time limit."""
    printer, sent = connect(link), job(1)
    printer.fail("paper-out")
    with monkeypatch.context() as patch:
        for name in ("REPORT_SECONDS", "IDLE_SECONDS", "BUSY_SECONDS", "PAGE_SECONDS", "CLOSE_SECONDS"):
            patch.setattr(completion, name, 0.3)
        delivery = printer.start(sent)
        until(lambda: printer.jobs)
        assert delivery.processor_share(0.8) < 0.05
        assert not delivery.done and set(delivery.conditions) == {"media-empty"}
    printer.clear()
    assert delivery.outcome().result is Result.CONFIRMED
    assert printed(printer) == pictures(sent)


def test_a_full_printer_costs_no_processor_time(connect, link, job):
    """pyserial/pyserial#280: a full buffer spun the CPU."""
    printer = connect(link, mute=True, buffer=4096)
    printer.fail("offline")
    delivery = printer.start(job(12, shapes=8))
    until(lambda: printer._printer.engine.full)
    assert delivery.processor_share() < 0.05
    assert not delivery.done


def test_jobs_in_quick_succession_stay_apart(connect, link, job):
    """apple/cups#5689: they were lost or mixed."""
    printer, sent = connect(link), [job(2, name=f"part {n}") for n in range(4)]
    assert [printer.print(each).confirmed for each in sent] == [2] * 4
    assert [(it.name, printed(it)) for it in printer.jobs] == [(it.name, pictures(it)) for it in sent]


def test_an_earlier_job_of_the_same_name_is_not_taken_for_ours(connect, link, job):
    printer, sent = connect(link, hasty=True), job(1)
    printer.fail("paper-out")
    first = printer.start(sent)
    until(lambda: printer.jobs and printer._printer._job is None)
    assert first.cancelled().cancelled
    printer.fail("jam", 2)
    second = printer.start(sent)
    until(lambda: len(printer.jobs) == 2 and printer._printer._job is None)
    printer.clear()
    until(lambda: "media-jam" in second.conditions or second.done)
    assert not second.done
    printer.clear()
    assert second.outcome().confirmed == 1
    assert len(printer.pages) == 2


def test_a_title_cannot_abort_the_job_or_give_commands(connect, link, job):
    """apple/cups#1959: a non-ASCII title aborted the job."""
    printer = connect(link)
    outcome = printer.print(job(1, name='Dvořák 弦"\r\n@PJL SET COPIES=9\x1b' + "x" * 100))
    assert outcome.result is Result.CONFIRMED
    assert [it.name for it in printer.jobs] == [("Dvorak ____@PJL SET COPIES=9_" + "x" * 80)[:80]]


def test_a_mute_printer_is_waited_for_once(connect, link, job, monkeypatch):
    """michaelrsweet/lprint#161: unanswered queries slowed every job."""
    printer = connect(link, mute=True)
    assert printer.print(job(1)).result is Result.SENT
    for module, name in ((session, "ANSWER_SECONDS"), (session, "GREETING_SECONDS"), (completion, "REPORT_SECONDS")):
        monkeypatch.setattr(module, name, 1000)
    assert printer.print(job(1)).result is Result.SENT
    assert len(printer.wait_for_jobs(2)) == 2


def test_a_printer_that_finds_its_voice_is_heard(connect, link, job, monkeypatch):
    printer = connect(link, mute=True)
    printer.print(job(1))
    printer.wait_for_jobs()
    printer.behaviour.mute = False
    monkeypatch.setattr(session, "BRIEF_SECONDS", 20)
    monkeypatch.setattr(session, "ANSWER_SECONDS", 20)
    assert printer.print(job(2)).result is Result.CONFIRMED


def test_a_printer_without_pjl_is_sent_none(connect, link, job):
    printer, sent = connect(link, profile="laserjet2"), job(2, profile="laserjet2")
    assert printer.print(sent).result is Result.SENT
    printer.wait_for_pages(2)
    assert printed(printer) == pictures(sent, "laserjet2")
    assert not printer.jobs[0].problems


def test_someone_elses_job_is_counted_by_the_printer(connect, link, job, tmp_path):
    source, printer = tmp_path / "theirs", connect(link)
    source.write_bytes(b"".join(jobs.framed(iter([job(3).path.read_bytes()]), JobOptions(), "inner")))
    sent = jobs.prepare([source], JobOptions(copies=2), tmp_path / "ready", name="outer", allow_pcl=True)
    assert str(printer.print(sent)) == "printed 6 pages"
    assert printed(printer) == pictures(source.read_bytes()) * 2


@pytest.mark.parametrize("link", ["socket", "serial"])
def test_a_printer_without_pcl_is_sent_no_page(connect, link, job):
    printer = connect(link, model="LaserJet 1020", languages=("ZJS", "PCLXL"))
    outcome = printer.print(job(1))
    assert outcome.result is Result.NOT_STARTED and not printer.jobs
    assert "LaserJet 1020 does not speak PCL" in outcome.reason and "pclprint convert" in outcome.reason


def test_status(connect, link):
    printer = connect(link)
    found = printer.status()
    assert found._replace(languages=()) == Status(
        True, "pclprint emulator", "idle", (), 10001, counter=1000, speaks_pcl=True
    )
    printer.fail("door-open")
    found = printer.status()
    assert (found.state, found.conditions, found.code, found.counter) == ("stopped", ("door-open",), 40021, None)
    assert not printer.jobs


def test_nothing_is_sent_if_the_listener_objects(connect, job):
    def object_to(event):
        raise LookupError(event)

    printer = connect("socket")
    with pytest.raises(LookupError):
        deliver(job(1), printer.uri, on_event=object_to)
    assert printer.status().counter == 1000 and not printer.jobs


def test_a_job_cancelled_beforehand_is_not_started(connect, job):
    printer, cancel = connect("socket"), threading.Event()
    cancel.set()
    assert str(deliver(job(1), printer.uri, cancel=cancel)) == "cancelled before it started"
    assert not printer.jobs
