"""ipp://, against a printer written from the RFCs."""

import base64
import random
import socket
import ssl
import subprocess

import pytest

from pclprint.errors import DeviceError
from pclprint.transport import Accepted, Fate, Result, deliver, query_fate, query_status
from pclprint.transport.links.ipp import delivery as ipp
from tests.support import damaged, program
from tests.transport import servers
from tests.transport.harness import job_is_whole, read, until
from tests.transport.servers import ABORTED, CANCELED, COMPLETED, PENDING, PROCESSING, STOPPED, IppServer

BOTH_WAYS = pytest.mark.parametrize("creates_jobs", [True, False], ids=["Create-Job", "Print-Job"])


@pytest.fixture
def server(stack, monkeypatch):
    monkeypatch.setattr(ipp, "LONGEST_POLL", ipp.SHORTEST_POLL)
    monkeypatch.setattr(ipp, "CANCEL_SECONDS", 20)
    return lambda **habits: stack.enter_context(IppServer(**habits))


@BOTH_WAYS
@pytest.mark.parametrize("version", [1, 2])
def test_the_jobs_state_is_the_confirmation(server, job, start, creates_jobs, version):
    printer = server(creates_jobs=creates_jobs, newest_version=version, final_state=PROCESSING, impressions=1)
    delivery = start(sent := job(3, shapes=20, name="Dvořák"), printer.uri)
    until(lambda: (1,) in delivery.events)
    assert not delivery.done
    (got,) = printer.jobs
    got.state = COMPLETED
    assert str(delivery.outcome()) == "printed 3 pages"
    assert (got.name, got.format) == ("Dvořák", "application/vnd.hp-PCL")
    assert got.data.count(sent.path.read_bytes()) == 1 and job_is_whole(got.data)


@pytest.mark.parametrize(
    ("formats", "device_id", "prints"),
    [
        (("application/octet-stream",), "", True),
        (("application/octet-stream", "image/urf"), "CMD:PJL,PCL,URF;", True),
        (("application/octet-stream", "image/urf"), "", False),
        (("application/pdf",), "", False),
        (("application/vnd.hp-PCL", "image/urf"), "CMD:PCL3GUI,PJL,URF;", False),
    ],
)
def test_pcl_goes_only_where_it_may_be_understood(server, job, formats, device_id, prints):
    printer = server(formats=formats, device_id=device_id)
    assert (deliver(job(1), printer.uri).delivered, len(printer.jobs)) == (prints, prints)
    assert deliver(job(1), printer.uri + "?pcl=yes").delivered


def test_a_stopped_printer_is_named_and_waited_for(server, job, start):
    printer = server(final_state=STOPPED, reasons=("media-needed-error", "toner-low-report", "other-report"))
    status = query_status(printer.uri)
    assert (status.state, status.conditions, status.speaks_pcl) == ("stopped", ("media-empty", "toner-low"), True)
    delivery = start(job(1), printer.uri)
    until(lambda: "media-empty" in delivery.conditions)
    printer.jobs[0].state = COMPLETED
    assert delivery.outcome().result is Result.CONFIRMED


@pytest.mark.parametrize(("state", "word"), [(ABORTED, "aborted"), (CANCELED, "cancelled")])
def test_a_job_that_the_printer_ends_is_for_a_person_to_decide_on(server, job, state, word):
    outcome = deliver(job(4), server(final_state=state, impressions=2).uri)
    assert (outcome.result, outcome.confirmed, outcome.refused) == (Result.FAILED, 2, True) and word in outcome.reason


def test_a_job_that_is_forgotten_at_once_was_sent(server, job):
    assert deliver(job(1), server(forgets=True).uri).result is Result.SENT


def test_a_job_that_is_forgotten_after_an_outage_is_in_doubt(server, job, start):
    printer = server(final_state=PROCESSING)
    delivery = start(job(1), printer.uri)
    until(lambda: any(isinstance(event, Accepted) for event in delivery.events))
    printer.away = True
    until(lambda: delivery.conditions == ["connecting-to-device"])
    printer.forgets, printer.away = True, False
    assert (delivery.outcome().result, delivery.outcome().resume_at()) == (Result.FAILED, None)


@BOTH_WAYS
def test_busy_means_try_again_and_too_large_does_not(server, job, creates_jobs):
    printer = server(creates_jobs=creates_jobs, refusals=[0x507, 0x408])
    busy, large = deliver(job(1), printer.uri), deliver(job(1), printer.uri)
    assert (busy.result, busy.busy, large.result, large.refused) == (Result.NOT_STARTED, True, Result.FAILED, True)


def test_a_refusal_that_may_have_come_half_way_is_no_reason_to_send_again(server, job):
    outcome = deliver(job(2), server(creates_jobs=False, refusals=[0x505]).uri)
    assert (outcome.result, outcome.refused, outcome.resume_at()) == (Result.FAILED, True, None)


@BOTH_WAYS
@pytest.mark.parametrize("streams", [False, True])
@pytest.mark.parametrize("fault", [8000, "answer"])
def test_a_broken_upload_is_not_started_only_if_the_printer_says_so(server, job, creates_jobs, streams, fault):
    printer = server(creates_jobs=creates_jobs, streams=streams, breaks=[fault])
    outcome = deliver(job(3), printer.uri)
    provably_unprinted = creates_jobs and not printer.jobs[0].began
    assert not outcome.delivered and outcome.resume_at() == (0 if provably_unprinted else None)


@pytest.mark.parametrize("will_return", [False, True])
def test_a_cancel_reaches_the_printer_unless_we_will_ask_after_the_job(server, job, start, will_return):
    printer = server(final_state=PENDING)
    delivery = start(job(1), printer.uri, will_return=lambda: will_return)
    ticket = until(lambda: next((it.ticket for it in delivery.events if isinstance(it, Accepted)), None))
    assert delivery.cancelled().result is (Result.FAILED if will_return else Result.NOT_STARTED)
    assert printer.jobs[0].state == (PENDING if will_return else CANCELED)
    delivery.cancel.clear()
    fate = query_fate(printer.uri, ticket, accepted=True, cancel=delivery.cancel)
    assert fate is (Fate.UNDER_WAY if will_return else Fate.UNKNOWN)


def test_a_wrong_path_and_a_wrong_scheme_get_their_remedies(server, port):
    with pytest.raises(DeviceError, match="check the path"):
        query_status(server().uri + "er")
    plain = port(lambda connection, received: connection.sendall(b"HTTP/1.1 400 Bad Request\r\n\r\n"))
    with pytest.raises(DeviceError, match="cannot start TLS"):
        query_status(plain.uri.replace("socket", "ipps"))


def test_an_endless_answer_is_refused(port):
    def behave(connection, received):
        connection.sendall(b"HTTP/1.1 200 OK\r\n\r\n" + bytes(2_000_000))

    with pytest.raises(DeviceError, match="over the limit"):
        query_status(port(behave).uri.replace("socket", "ipp"))


def test_damaged_answers_raise_only_our_error(port, job):
    body = b"\2\0\0\0\0\0\0\1\4" + IppServer()._printer() + b"\2"
    body += servers.attribute(0x21, "job-id", 1) + servers.attribute(0x23, "job-state", COMPLETED) + b"\3"
    answer, rng = b"HTTP/1.1 200 OK\r\nConnection: close\r\n\r\n" + body, random.Random(1)

    def behave(connection, received):
        connection.sendall(damaged(answer, rng) if rng.random() < 0.3 else answer)
        connection.shutdown(1)
        read(connection, received)
        connection.close()

    uri, sent = port(behave).uri.replace("socket", "ipp"), job(1)
    assert {deliver(sent, uri).result for _ in range(60)} >= {Result.CONFIRMED, Result.NOT_STARTED}


class GuardedServer(IppServer):
    """It demands TLS, on the same port, and then a password."""

    def serve(self, connection):
        if connection.recv(1, socket.MSG_PEEK) != b"\x16":
            self.in_clear += connection.recv(65536)
            connection.sendall(b"HTTP/1.1 426 Upgrade Required\r\nContent-Length: 0\r\n\r\n")
            read(connection, self.in_clear)
            return
        with self.tls.wrap_socket(connection.dup(), server_side=True) as secured:
            super().serve(secured)


def test_a_password_comes_from_netrc_and_goes_only_over_tls(stack, job, tmp_path, monkeypatch):
    key, certificate = tmp_path / "key.pem", tmp_path / "certificate.pem"
    request = [
        "req",
        "-x509",
        "-newkey",
        "ed25519",
        "-nodes",
        "-subj",
        "/CN=office",
        "-keyout",
        key,
        "-out",
        certificate,
    ]
    subprocess.run([program("openssl"), *request], check=True, capture_output=True)
    printer = GuardedServer(password=base64.b64encode(b"ann:secret"))
    printer.in_clear, printer.tls = bytearray(), ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    printer.tls.load_cert_chain(certificate, key)
    stack.enter_context(printer)
    monkeypatch.setenv("HOME", str(tmp_path))
    (netrc := tmp_path / ".netrc").touch(0o600)
    netrc.write_text("default login ann password secret")
    assert "wants a password" in deliver(job(1), printer.uri).reason
    netrc.write_text("machine 127.0.0.1 login ann password secret")
    assert (deliver(job(1), printer.uri).result, len(printer.jobs)) == (Result.CONFIRMED, 1)
    assert printer.in_clear and b"Authorization" not in printer.in_clear
