"""What is concluded about a job of ten pages that broke off."""

import pytest

from pclprint.spool.attempt import COUNTER_TRUST_SECONDS, Attempt
from pclprint.spool.recovery import inquire
from pclprint.spool.states import Event
from pclprint.transport import Fate

KILLED = Attempt("socket://printer", 0, 10, False, 1000, 0, sent=10, confirmed=2, arrived=6)
DROPPED = KILLED._replace(sent=6, torn=False, hung_up=False)
LATE = COUNTER_TRUST_SECONDS + 1
REQUEUE, DOUBT, COMPLETE = Event.REQUEUE, Event.DOUBT, Event.COMPLETE


@pytest.mark.parametrize(
    ("attempt", "counted", "now", "event", "done", "words"),
    [
        pytest.param(KILLED, 2, 0, REQUEUE, 2, "from page 3", id="nothing more came out"),
        pytest.param(KILLED, 2, LATE, REQUEUE, 2, "from page 3", id="nor by the next morning"),
        pytest.param(KILLED, 6, 0, REQUEUE, 6, "pages 3 to 6 came out unreported", id="all that arrived came out"),
        pytest.param(KILLED, 6, LATE, DOUBT, 2, "Pages 3 to 10 may", id="or someone else's pages did"),
        pytest.param(KILLED, 5, 0, DOUBT, 4, "Page 5 may", id="the port lost some, and may have cut a page"),
        pytest.param(KILLED, 7, 0, DOUBT, 6, "Page 7 may", id="one more, whole or torn"),
        pytest.param(KILLED, 40, 0, DOUBT, 6, "Pages 7 to 10 may", id="more than the job has"),
        pytest.param(KILLED, 1, 0, DOUBT, 2, "Pages 3 to 10 may", id="the counter went back"),
        pytest.param(KILLED, None, 0, DOUBT, 2, "Pages 3 to 10 may", id="no counter"),
        pytest.param(KILLED._replace(confirmed=10), None, 0, COMPLETE, 10, "", id="all confirmed"),
        pytest.param(KILLED._replace(skip=20), 2, 0, REQUEUE, 22, "from page 23", id="a second interruption"),
        pytest.param(KILLED._replace(pages=0), 2, 0, DOUBT, 0, "print it all", id="ready-made PCL"),
        pytest.param(KILLED._replace(duplex=True), 7, 0, DOUBT, 6, "Pages 7 to 10", id="duplex"),
        pytest.param(KILLED._replace(duplex=True), 4, 0, DOUBT, 2, "Pages 3 to 10", id="perhaps counting sheets"),
        pytest.param(DROPPED, 4, 0, REQUEUE, 4, "pages 3 to 4 came out unreported", id="reports lost with the link"),
        pytest.param(DROPPED._replace(torn=True), 7, 0, REQUEUE, 6, "a spoilt sheet", id="a torn page"),
        pytest.param(DROPPED._replace(refused=True), 2, 0, DOUBT, 2, "from page 3", id="canceled at the printer"),
        pytest.param(KILLED.found(3), None, 0, REQUEUE, 3, "from page 4", id="virtual"),
        pytest.param(KILLED.found(1), None, 0, DOUBT, 1, "Page 2 may", id="virtual, and a page is gone"),
    ],
)
def test_verdict(attempt, counted, now, event, done, words):
    verdict = Attempt.load(attempt.dump()).verdict(None if counted is None else 1000 + counted, now)
    assert (verdict.event, verdict.pages_done) == (event, done)
    assert words in f"{verdict.reason} {verdict.warning}"


def test_another_devices_counter_is_not_asked_for():
    assert inquire(KILLED, "virtual:", None, None).event is DOUBT


@pytest.mark.parametrize(
    ("fate", "event", "done"), [("printed", COMPLETE, 10), ("not-printed", REQUEUE, 0), ("unknown", DOUBT, 2)]
)
def test_a_servers_word(fate, event, done):
    assert KILLED.verdict_by_fate(Fate(fate))[:2] == (event, done)


def test_a_spoilt_sheet_holds_a_job_of_two_passes():
    """Going on would put each later back on the wrong front."""
    attempt = DROPPED._replace(torn=True, two_pass=True)
    assert (attempt.verdict(1006)[:2], attempt.verdict(1007)[:2]) == ((REQUEUE, 6), (DOUBT, 6))


def test_a_stored_attempt_with_every_field_opens():
    stored = (
        '{"device": "ipp://office", "skip": 2, "pages": 8, "duplex": true, "counter": 1000, "seen": 0, "sent": 8, '
        '"torn": true, "confirmed": 4, "arrived": 8, "refused": false, "hung_up": false, "folder": "", "reason": "", '
        '"tally": [[8, true, [4], [4]], ["sent-sides"], 3], "ticket": "7 urn:uuid:1", "accepted": true, '
        '"two_pass": false}'
    )
    attempt = Attempt.load(stored)
    assert (attempt.dump(), attempt.verdict(1005)[:2]) == (stored, (REQUEUE, 8))
