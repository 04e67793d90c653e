"""How real printers differ. A job that is reported as sent or printed must have been read whole, by each of them."""

import json

import pytest

from pclprint.transport import Condition, Result, deliver, memory, query_status
from pclprint.transport.counting import Sides, Tally
from pclprint.transport.stream import completion, sender, session
from tests.transport.harness import until
from tests.transport.printers import RawPrinter

DUPLEX = {"sides": "two-sided-long-edge"}
SHORT_WAITS = ("REPORT_SECONDS", "IDLE_SECONDS", "CLOSE_SECONDS", "RECHECK_SECONDS", "PAGE_SECONDS")


@pytest.fixture
def printer(stack):
    return lambda job, **habits: stack.enter_context(RawPrinter(job, **habits))


@pytest.fixture
def impatient(monkeypatch):
    """Every wait that has nothing to do with the job's safety is over before a printer of these tests wakes."""
    monkeypatch.setattr(session, "ANSWER_SECONDS", 0.05)
    for name in SHORT_WAITS:
        monkeypatch.setattr(completion, name, 0.05)


@pytest.fixture
def patient(monkeypatch):
    """The machine may be busy."""
    monkeypatch.setattr(session, "ANSWER_SECONDS", 20)
    monkeypatch.setattr(sender, "FIRST_REPORT_SECONDS", 20)


def test_a_printer_that_sleeps_for_13_seconds(printer, job):
    """With the product's own waits."""
    sleeper = printer(sent := job(3), asleep=13)
    assert (str(deliver(sent, sleeper.uri)), sleeper.out, sleeper.jobs_read) == ("printed 3 pages", [1, 2, 3], 1)


@pytest.mark.parametrize(
    "habits", [{}, {"mute": True}, {"reports": False}, {"reports": False, "stays_open": True}], ids=str
)
@pytest.mark.parametrize("answers", [None, False, True])
def test_whatever_we_remember_a_sleeping_printer_reads_the_whole_job(printer, job, impatient, habits, answers):
    sleeper = printer(sent := job(2), asleep=0.3, **habits)
    memory.remember(sleeper.uri, memory.Habits(answers, reports_jobs=answers, reports_pages=answers))
    assert (deliver(sent, sleeper.uri).delivered, sleeper.out, sleeper.jobs_read) == (True, [1, 2], 1)


def test_a_printer_that_answers_and_then_warms_up(printer, job, impatient, patient):
    sleeper = printer(sent := job(2), dozes=0.6, reports=False, stays_open=True)
    assert (deliver(sent, sleeper.uri).result, sleeper.jobs_read) == (Result.SENT, 1)


def test_a_printer_taken_for_one_that_gives_no_sign_loses_nothing_and_is_soon_known_again(
    printer, job, impatient, monkeypatch
):
    sleeper = printer(sent := job(2), asleep=0.5)
    memory.remember(sleeper.uri, memory.Habits(answers=False, closes=False))
    assert deliver(sent, sleeper.uri).result is Result.SENT
    until(lambda: sleeper.served)
    assert (sleeper.out, sleeper.jobs_read) == ([1, 2], 1)
    sleeper.asleep = 0
    monkeypatch.setattr(completion, "RECHECK_SECONDS", 20)
    assert [deliver(sent, sleeper.uri).result for _ in range(2)] == [Result.SENT, Result.CONFIRMED]


def test_what_the_first_release_remembered_of_a_sleeping_printer_is_not_believed(tmp_path):
    memory.remember("printer", memory.Habits(answers=True))
    (record,) = (tmp_path / "cache/printers").iterdir()
    habits = {"answers": False, "reports_jobs": None, "reports_pages": None, "hangs_up": False, "owed": 12}
    record.write_text(json.dumps({"version": 1, "device": "printer", "habits": habits}))
    assert memory.recall("printer") == memory.Habits(missing_bytes=12)


def test_a_job_that_is_cancelled_while_the_printer_sleeps_was_not_sent(printer, job, impatient, start):
    sleeper = printer(sent := job(1), asleep=2)
    delivery = start(sent, sleeper.uri)
    until(lambda: (1,) in delivery.events)
    assert not delivery.cancelled().delivered


@pytest.mark.parametrize(
    ("code", "condition"),
    [
        (15031, Condition("output-area-full", True)),
        (41202, Condition("media-empty", True, "load Letter in tray 2")),
        (41104, Condition("media-empty", True, "load A4 in the manual feed")),
        (40010, Condition("toner-empty", True)),
        (62001, Condition("other", True, "it is offline, with status code 62001")),
    ],
)
def test_a_printer_that_is_offline_is_waited_for(printer, job, patient, start, monkeypatch, code, condition):
    stopped = printer(sent := job(2), stop=(2, code))
    delivery = start(sent, stopped.uri)
    until(lambda: condition in delivery.events)
    with monkeypatch.context() as patch:
        for name in (*SHORT_WAITS, "BUSY_SECONDS", "SILENT_SECONDS"):
            patch.setattr(completion, name, 0.01)
        assert delivery.processor_share(0.3) < 0.5 and not delivery.done
    stopped.mended.set()
    assert (str(delivery.outcome()), stopped.out) == ("printed 2 pages", [1, 2])


@pytest.mark.parametrize(
    ("code", "conditions"), [(10401, ()), (10403, ()), (10200, ("toner-low",)), (10209, ("toner-low",))]
)
def test_other_ways_of_being_idle(printer, job, patient, code, conditions):
    status = query_status(printer(job(1), idle_code=code).uri)
    assert (status.state, status.conditions, status.counter) == ("idle", conditions, 5000)


@pytest.mark.parametrize("code", [10001, 10023])
def test_an_end_that_echoes_the_name_of_job(printer, job, patient, code):
    echoer = printer(sent := job(2, **DUPLEX), echoes_job_name=True, idle_code=code, counts_sheets=True)
    assert str(deliver(sent, echoer.uri)) == "printed 2 pages"


JOBS = {
    "duplex": (6, DUPLEX),
    "odd duplex": (5, DUPLEX),
    "blank pages": (6, {"blank": (2, 6)}),
    "set": (10, {"skipped": (4, 8), **DUPLEX}),
    "booklet": (8, {"blank": (1, 2, 6), **DUPLEX}),
}
COUNTING = [
    {},
    {"counts_sheets": True},
    {"skips_blanks": True},
    {"counts_skipped_backs": True},
    {"counts_sheets": True, "skips_blanks": True},
]


@pytest.fixture
def prompt_reports(patient, monkeypatch):
    monkeypatch.setattr(sender, "SHEET_REPORT_SECONDS", 0.2)
    monkeypatch.setattr(sender, "TRICKLE_SECONDS", 0.5)


@pytest.mark.parametrize("counting", COUNTING, ids=str)
@pytest.mark.parametrize("kind", JOBS)
def test_however_it_counts_a_job_is_complete_and_is_resumed_rightly_or_not_at_all(
    printer, job, prompt_reports, kind, counting
):
    pages, options = JOBS[kind]
    counter = printer(sent := job(pages, **options), **counting, drop_before=5)

    def resumed_at():
        counter.drop_before, counter.out = 5, []
        outcome = deliver(sent, counter.uri)
        assert (outcome.result, counter.out) == (Result.FAILED, [1, 2, 3, 4]) and outcome.confirmed <= 4
        return outcome.resume_at(query_status(counter.uri).counter)

    assert resumed_at() in (4, None)
    assert str(deliver(sent, counter.uri)) == f"printed {pages} pages"
    assert resumed_at() == 4, "a whole job has shown how it counts"


def test_a_job_that_ends_short_is_still_a_failure():
    tally = Tally(Sides(8, duplex=True, blank=(8,)))
    assert [count for count in range(10) if tally.could_be_all(count)] == [4, 7, 8, 9]
    assert not tally.heard(2, sides_sent=2).could_be_all(4), "it has been seen to count sides"


@pytest.mark.parametrize("counts_sheets", [False, True])
def test_a_way_of_counting_that_is_remembered_wrongly_costs_no_sheet(printer, job, prompt_reports, counts_sheets):
    counter = printer(sent := job(12, **DUPLEX), counts_sheets=not counts_sheets)
    assert deliver(sent, counter.uri).result is Result.CONFIRMED
    counter.counts_sheets, counter.drop_before = counts_sheets, 7
    outcome = deliver(sent, counter.uri)
    assert outcome.result is Result.FAILED and outcome.resume_at(query_status(counter.uri).counter) in (6, None)
