"""Port 9100, mostly against printers that are not the emulator, since real ones vary."""

import math
import re
import socket
import threading
import time

import pytest

from pclprint.errors import DeviceError
from pclprint.transport import Result, Starting, deliver, memory, network, query_status
from pclprint.transport.stream import completion, sender, session
from tests.transport.harness import job_is_whole, only_read, pictures, printed, read, refusing_port, reset, until


def answer_greeting(connection, received, code=10001):
    read(connection, received, lambda received: b" DONE\r\n" in received)
    first, last = re.findall(rb"@PJL ECHO .*\n", received)
    connection.sendall(first + b"\f@PJL INFO STATUS\r\nCODE=%d\r\nONLINE=TRUE\r\n\f" % code + last + b"\f")


def talker(*reports, code=10001, then=only_read):
    """Answers the greeting, takes the job, and then sends these reports."""

    def behave(connection, received):
        answer_greeting(connection, received, code)
        read(connection, received, job_is_whole)
        connection.sendall(b"".join(b"@PJL USTATUS %s\r\n\f" % it.replace(" / ", "\r\n").encode() for it in reports))
        then(connection, received)

    return behave


def echo(connection, received):
    while data := connection.recv(4096):
        received += data
        connection.sendall(data)
    connection.close()


def babble(connection, received):
    while data := connection.recv(4096):
        received += data
        connection.sendall(b"\xff\0@PJL USTATUS JOB\r\nEND\r\nPAGES=1\r\n\f" * 200)
    connection.close()


def one_way(connection, received):
    connection.shutdown(socket.SHUT_WR)
    only_read(connection, received)


def close_at_the_end_of_the_job(connection, received):
    read(connection, received, job_is_whole)
    connection.close()


@pytest.mark.parametrize("behave", [only_read, echo, babble, one_way, close_at_the_end_of_the_job])
def test_a_simple_port_gets_the_whole_job(port, job, quick, behave):
    """Closing on unread replies would reset the connection and lose the tail."""
    printer, sent = port(behave, buffer=4096), job(3, shapes=20)
    assert str(deliver(sent, printer.uri)) == "sent 3 pages, not confirmed"
    received = printer.all_received()
    assert received.count(sent.path.read_bytes()) == 1 and job_is_whole(received)


def test_without_pjl_a_one_way_port_gets_only_pcl(port, job):
    printer, sent = port(one_way), job(2, profile="laserjet3")
    assert deliver(sent, printer.uri).result is Result.SENT
    assert printer.all_received() in (sent.path.read_bytes(), b"\x1bE" + sent.path.read_bytes())


def test_a_port_that_never_hangs_up_is_waited_for_once(port, job, quick, monkeypatch):
    printer = port(read)
    monkeypatch.setattr(completion, "RECHECK_SECONDS", 0.1)
    for seconds in (0.2, 1000):
        monkeypatch.setattr(completion, "SILENT_SECONDS", seconds)
        outcome = deliver(job(1), printer.uri)
        assert (outcome.result, len(outcome.problems)) == (Result.SENT, seconds < 1)
    assert job_is_whole(printer.all_received(2))


def test_a_port_that_usually_hangs_up_is_given_time_to(port, job, quick, start, monkeypatch):
    printer = port(only_read)
    deliver(job(1), printer.uri)
    for name in ("CLOSE_SECONDS", "SILENT_SECONDS", "BUSY_SECONDS"):
        monkeypatch.setattr(completion, name, 0)
    printer.behave = read
    delivery = start(job(1), printer.uri)
    printer.all_received(2)
    assert delivery.processor_share(0.3) < 0.1 and not delivery.done
    assert delivery.cancelled().result is Result.FAILED
    assert memory.recall(printer.uri).closes is None, "or a printer that has changed would keep every job waiting"


def close_after_the_greeting(connection, received):
    read(connection, received, lambda received: b" DONE\r\n" in received)
    connection.close()


@pytest.mark.parametrize("behave", [lambda it, _: it.close(), lambda it, _: reset(it), close_after_the_greeting])
def test_a_port_that_turns_us_away_is_busy(port, job, behave, monkeypatch):
    monkeypatch.setattr(session, "ANSWER_SECONDS", 20)
    events = []
    outcome = deliver(job(1), port(behave).uri, on_event=events.append)
    assert (outcome.result, outcome.busy, outcome.resume_at(), events) == (Result.NOT_STARTED, True, 0, [])


def test_a_mute_port_that_drops_idle_connections_gets_the_job_next_time(port, job, monkeypatch):
    def impatient(connection, received):
        read(connection, received, lambda received: b" DONE\r\n" in received)
        time.sleep(1)
        connection.close()

    monkeypatch.setattr(session, "ANSWER_SECONDS", 1000)
    printer = port(impatient)
    assert deliver(job(1), printer.uri).result is Result.NOT_STARTED
    printer.behave = only_read
    assert deliver(job(1), printer.uri).result is Result.SENT


@pytest.mark.parametrize("end", [socket.socket.close, reset])
@pytest.mark.parametrize("shapes", [1, 20])
def test_a_port_that_closes_early_fails_the_job(port, job, quick, end, shapes):
    def behave(connection, received):
        read(connection, received, lambda received: len(received) > 1000)
        end(connection)

    printer, sent = port(behave), job(4, shapes=shapes)
    outcome = deliver(sent, printer.uri)
    assert (outcome.result, outcome.confirmed) == (Result.FAILED, 0)
    assert printer.uri.removeprefix("socket://") in outcome.reason


def test_a_reset_at_the_last_byte_is_a_doubt_and_no_reason_to_reprint(port, job, quick):
    """apple/cups#816: the job was reprinted without end."""

    def behave(connection, received):
        read(connection, received, job_is_whole)
        reset(connection)

    printer = port(behave)
    outcome = deliver(job(2), printer.uri)
    assert (outcome.result, outcome.sent, outcome.resume_at()) == (Result.FAILED, 2, None)
    assert len(printer.received) == 1


def test_a_reset_after_the_last_page_report_is_no_failure(port, job):
    printer = port(talker("PAGE / 1", "PAGE / 2", then=lambda connection, _: reset(connection)))
    memory.remember(printer.uri, memory.Habits(answers=True))
    assert str(deliver(job(2), printer.uri)) == "printed 2 pages"


def test_reports_are_collected_before_the_half_close(connect, job):
    """apple/cups#2325: status was lost because the printer closed on the half-close."""
    assert str(connect("socket", hasty=True, page_seconds=0.1).print(job(3))) == "printed 3 pages"


@pytest.mark.parametrize(
    ("reports", "said"),
    [
        (['JOB / END / NAME="job" / PAGES=2'], "printed 2 pages"),
        (["JOB / END"], "printed 2 pages"),
        (["PAGE / 1", "PAGE / 2"], "printed 2 pages"),
        (["DEVICE / CODE=40000 / ONLINE=FALSE", "JOB / END / PAGES=2"], "printed 2 pages"),
        (["PAGE / 1", "JOB / END / PAGES=1"], "failed after page 1: the job ended short at the printer; see its panel"),
        (["PAGE / 1"], "failed after page 1 (page 2 may also come out): the printer stopped reporting; check its"),
        (["JOB / START"], "sent 2 pages, not confirmed"),
        ([], "sent 2 pages, not confirmed"),
    ],
)
def test_printers_that_report_in_other_ways(port, job, monkeypatch, reports, said):
    monkeypatch.setattr(session, "ANSWER_SECONDS", 20)
    if "END" not in "".join(reports):
        for name in ("REPORT_SECONDS", "IDLE_SECONDS"):
            monkeypatch.setattr(completion, name, 1)
    assert str(deliver(job(2), port(talker(*reports, code=40000)).uri)).startswith(said)


def test_a_printer_that_answers_but_never_reports_is_waited_for_once(port, job, monkeypatch):
    monkeypatch.setattr(session, "ANSWER_SECONDS", 20)
    printer = port(talker())
    for seconds in (0.1, 1000):
        monkeypatch.setattr(completion, "REPORT_SECONDS", seconds)
        monkeypatch.setattr(sender, "FIRST_REPORT_SECONDS", seconds)
        assert deliver(job(6), printer.uri).result is Result.SENT


def test_a_page_spoilt_for_lack_of_memory_is_a_warning(port, job):
    printer = port(talker("JOB / START", "DEVICE / CODE=30016", "JOB / END / PAGES=1"))
    (problem,) = deliver(job(1), printer.uri).problems
    assert "out of memory" in problem.message


def test_a_lost_ready_is_found_by_asking(port, job, monkeypatch):
    def when_asked(connection, received):
        read(connection, received, lambda received: received.count(b"INFO STATUS") == 2)
        connection.sendall(b"@PJL INFO STATUS\r\nCODE=10001\r\n\f")
        only_read(connection, received)

    for name in ("POLL_SECONDS", "REPORT_SECONDS"):
        monkeypatch.setattr(completion, name, 0.3)
    monkeypatch.setattr(session, "ANSWER_SECONDS", 20)
    monkeypatch.setattr(completion, "BUSY_SECONDS", math.inf)  # the first question must not wait for this
    assert deliver(job(1), port(talker(code=41002, then=when_asked)).uri).result is Result.SENT


def test_a_job_queued_behind_someone_elses_connection_is_confirmed(connect, job, monkeypatch):
    printer, sent = connect("socket"), job(1)
    printer.status()
    monkeypatch.setattr(session, "ANSWER_SECONDS", 0.1)
    monkeypatch.setattr(completion, "CLOSE_SECONDS", 0)
    with socket.create_connection(printer.address):
        delivery = printer.start(sent)
        until(lambda: Starting() in delivery.events)
        assert delivery.processor_share(0.3) < 0.1 and not delivery.done
    assert delivery.outcome().result is Result.CONFIRMED
    assert printed(printer) == pictures(sent)


def test_a_job_that_a_talking_printer_never_took_up_is_in_doubt(port, job, monkeypatch):
    monkeypatch.setattr(session, "ANSWER_SECONDS", 20)
    for name in ("REPORT_SECONDS", "BUSY_SECONDS"):
        monkeypatch.setattr(completion, name, 0.2)
    printer = port(answer_greeting)
    outcome = deliver(job(1), printer.uri)
    assert (outcome.result, outcome.resume_at()) == (Result.FAILED, None)


def test_two_senders_never_overlap(port, job, quick, start):
    go = threading.Event()
    printer = port(lambda connection, received: (go.wait(), only_read(connection, received)), buffer=4096)
    first = start(job(3, shapes=10), printer.uri)
    until(lambda: printer.received)
    second, third = start(job(1), printer.uri), start(job(1), printer.uri)
    until(lambda: second.conditions == third.conditions == ["connecting-to-device"])
    assert str(third.cancelled()) == "cancelled before it started"
    assert query_status(printer.uri).state == "processing"
    assert len(printer.received) == 1
    go.set()
    assert first.outcome().delivered and second.outcome().delivered
    assert len(printer.received) == 2


def test_a_printer_that_stops_reading_is_named_and_waited_for(port, job, quick, start, monkeypatch):
    monkeypatch.setattr("pclprint.transport.conditions.STALL_SECONDS", 0.2)
    go, sent = threading.Event(), job(2, shapes=10)
    printer = port(lambda connection, received: (go.wait(), only_read(connection, received)), buffer=4096)
    delivery = start(sent, printer.uri)
    until(lambda: delivery.conditions == ["timed-out"])
    go.set()
    assert delivery.outcome().result is Result.SENT
    assert sent.path.read_bytes() in printer.all_received()


def test_a_refused_connection_means_busy(job):
    with refusing_port() as number:
        outcome = deliver(job(1), f"socket://127.0.0.1:{number}")
        with pytest.raises(DeviceError, match="refused"):
            query_status(f"socket://127.0.0.1:{number}")
    assert outcome.busy and str(outcome).startswith(f"not started: 127.0.0.1:{number} refused the connection")


def test_a_host_that_does_not_answer(job, start, stack, monkeypatch):
    """A listener whose backlog is full ignores new connections."""
    listener = stack.enter_context(socket.create_server(("127.0.0.1", 0), backlog=0))
    stack.enter_context(socket.create_connection(listener.getsockname()))
    uri = f"socket://127.0.0.1:{listener.getsockname()[1]}"
    monkeypatch.setattr(network, "CONNECT_SECONDS", 1000)
    delivery = start(job(1), uri)
    assert delivery.processor_share(0.3) < 0.1
    assert str(delivery.cancelled()) == "cancelled before it started"
    monkeypatch.setattr(network, "CONNECT_SECONDS", 0.1)
    assert "check that the printer is on" in deliver(job(1), uri).reason


def test_an_unknown_host(job, start, monkeypatch):
    """The resolver is replaced, so that no question leaves the machine."""
    asked, answer = threading.Event(), threading.Event()

    def resolver(*arguments, **keywords):
        if not keywords.get("flags"):  # reading a numeric address asks nobody
            asked.set()
            answer.wait()
        raise socket.gaierror(socket.EAI_NONAME, "Name or service not known")

    monkeypatch.setattr(socket, "getaddrinfo", resolver)
    delivery = start(job(1), "socket://laserjet.invalid")
    asked.wait()
    assert str(delivery.cancelled()) == "cancelled before it started"
    answer.set()
    outcome = deliver(job(1), "socket://laserjet.invalid")
    assert str(outcome).startswith("not started: the host laserjet.invalid is unknown: check the spelling")
    assert not outcome.busy


def test_a_name(connect, job):
    assert deliver(job(1), f"socket://localhost:{connect('socket').address[1]}").result is Result.CONFIRMED


def test_ipv6(connect, job):
    try:
        printer = connect("socket", host="::1")
    except DeviceError:
        pytest.skip("loopback has no IPv6")
    assert printer.uri.startswith("socket://[::1]:")
    assert printer.print(job(1)).result is Result.CONFIRMED
