"""lpd://, against a server written from the RFC."""

import threading

import pytest

from pclprint.transport import Result, deliver, query_status
from pclprint.transport.links import lpd
from tests.transport.harness import job_is_whole, until
from tests.transport.servers import LpdServer


@pytest.fixture
def server(stack):
    return lambda **habits: stack.enter_context(LpdServer(**habits))


@pytest.mark.parametrize(
    ("options", "order"), [("", ["control", "data"]), ("?order=data,control", ["data", "control"])]
)
def test_a_job_arrives_raw_under_a_harmless_name(server, job, options, order):
    queue, sent = server(), job(2, shapes=20, name="Fauré\nfother")
    assert str(deliver(sent, queue.uri.replace("//", "//ann@") + options)) == "sent 2 pages, not confirmed"
    (got,) = queue.jobs
    assert (got.order, got.data.count(sent.path.read_bytes()), job_is_whole(got.data)) == (order, 1, True)
    lines = got.control.decode().splitlines()
    assert ("".join(line[0] for line in lines), lines[1:3]) == ("HPJlUN", ["Pann", "JFaure_fother"])


@pytest.mark.parametrize("step", ["queue", "control header", "control", "data header"])
@pytest.mark.parametrize("how", ["breaks", "refuses"])
def test_trouble_before_the_data_starts_nothing(server, job, step, how):
    events = []
    outcome = deliver(job(1), server(**{how: [step] if how == "breaks" else step}).uri, on_event=events.append)
    assert (outcome.result, outcome.busy, events) == (Result.NOT_STARTED, how == "breaks", [])


@pytest.mark.parametrize("habits", [{"breaks": [8000]}, {"breaks": ["data"]}, {"refuses": "data"}], ids=str)
def test_after_that_any_page_that_was_written_may_come_out(server, job, habits):
    outcome = deliver(job(3), server(**habits).uri)
    assert (outcome.result, outcome.confirmed, outcome.resume_at()) == (Result.FAILED, 0, None)


def test_a_server_that_is_slow_to_acknowledge_the_job_is_waited_for(port, job, start, monkeypatch):
    def behave(connection, received):
        connection.sendall(bytes(4))
        go.wait()
        connection.sendall(b"\0")
        while not received.endswith(b"X\0"):
            received += connection.recv(65536)
        connection.close()

    monkeypatch.setattr("pclprint.transport.conditions.STALL_SECONDS", 0.1)
    go = threading.Event()
    delivery = start(job(1), port(behave).uri.replace("socket", "lpd") + "/raw")
    until(lambda: delivery.conditions == ["timed-out"])
    assert not delivery.done
    go.set()
    assert delivery.outcome().result is Result.SENT


def test_a_port_that_is_not_lpds(port, job, monkeypatch):
    monkeypatch.setattr(lpd, "ANSWER_SECONDS", 0.1)
    outcome = deliver(job(1), port(lambda *_: None).uri.replace("socket", "lpd") + "/raw")
    assert outcome.result is Result.NOT_STARTED and "not LPD's" in outcome.reason


def test_status_passes_on_what_the_queue_says(server):
    status = query_status(server().uri)
    assert (status.answers, status.state, status.detail) == (True, "unknown", "raw is ready\\x1b; no entries")
