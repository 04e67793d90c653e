import socket
import struct
from contextlib import suppress

import pytest

from pclprint.ipp.codes import Operation, Status
from pclprint.server import access, settings
from tests.server.harness import ipp_request, page_file, read_to_end, wait_for

MEGABYTE = settings.MEGABYTE


def head(path="/api/jobs", **headers):
    lines = [f"POST {path} HTTP/1.1", "Host: localhost", *[f"{k.replace('_', '-')}: {v}" for k, v in headers.items()]]
    return "\r\n".join([*lines, "", ""]).encode()


def padded(size):
    return page_file().ljust(size, b"\n")


def test_the_size_limit_is_exact(serve):
    client = serve(max_job_megabytes=1)
    assert client.upload({"a": padded(MEGABYTE)}).status == 201
    for files in ({"a": padded(MEGABYTE + 1)}, {"a": padded(MEGABYTE - 100), "b": page_file()}):
        refused = client.upload(files)
        assert (refused.status, "1 MB" in refused.json["error"]) == (413, True)


def test_an_announced_excess_is_refused_before_it_is_sent(serve):
    with serve(max_job_megabytes=1).connect() as connection:
        connection.sendall(head(Content_Length=10**10, Expect="100-continue"))
        assert read_to_end(connection).startswith("HTTP/1.1 413")


@pytest.mark.parametrize("chunked", [False, True])
def test_a_sender_who_keeps_writing_still_hears_why(serve, queue, chunked):
    data = padded(16 * MEGABYTE)
    refused = serve(max_job_megabytes=1).post("/api/jobs", iter([data]) if chunked else data)
    assert (refused.status, "server.max_job_megabytes" in refused.json["error"], queue.jobs()) == (413, True, [])


@pytest.mark.parametrize("reset", [False, True])
@pytest.mark.parametrize("chunked", [False, True])
def test_an_upload_cut_short_makes_no_job(client, queue, chunked, reset):
    body = ipp_request(Operation.PRINT_JOB, document=page_file())
    framing = {"Transfer_Encoding": "chunked"} if chunked else {"Content_Length": len(body) + 1}
    with client.connect() as connection:
        connection.sendall(head("/ipp/print", Content_Type="application/ipp", **framing))
        connection.sendall(b"%x\r\n%s\r\n" % (len(body), body) if chunked else body)
        if reset:
            connection.setsockopt(socket.SOL_SOCKET, socket.SO_LINGER, struct.pack("ii", 1, 0))
        else:
            connection.shutdown(socket.SHUT_WR)
            assert read_to_end(connection) == ""
    assert client.upload({"next": page_file()}).json["id"] == 1
    assert len(queue.jobs()) == 1


def test_a_form_cut_short_within_a_whole_request_makes_no_job(client, queue):
    part = b'--x\r\nContent-Disposition: form-data; name="file"; filename="a"\r\n\r\n' + page_file()
    answer = client.post("/api/jobs", part + b"\r\n" + part, **{"Content-Type": "multipart/form-data; boundary=x"})
    assert (answer.status, queue.jobs()) == (400, [])


def test_idle_connections_are_ended(serve, queue):
    client = serve(idle_seconds=1)
    with client.connect() as silent, client.connect() as stalled:
        stalled.sendall(head(Content_Length=10**5) + page_file())
        assert read_to_end(silent) == ""
        answer = read_to_end(stalled)
    assert (answer.split()[1], "server.idle_seconds" in answer, queue.jobs()) == ("408", True, [])


@pytest.mark.parametrize("raw", [False, True])
def test_a_trickle_cannot_hold_a_connection(serve, raw):
    def answered():
        connection.send(b"@")
        with suppress(BlockingIOError):
            return connection.recv(1000)

    with serve(idle_seconds=1).connect(raw=raw) as connection:
        connection.setblocking(False)
        assert b"server.idle_seconds" in wait_for(answered)


def test_a_connection_too_many_is_told_so_at_once(serve):
    client = serve(max_connections=2)
    with client.connect(), client.connect():
        refused = client.get("/api/jobs")
        assert (refused.status, "server.max_connections" in refused.json["error"]) == (503, True)
    wait_for(lambda: client.get("/api/jobs").status == 200)


def test_a_full_queue_refuses_by_every_way_in(serve, queue):
    client = serve(max_queued_jobs=1)
    for expected in (1, 2):
        assert client.upload({"a": page_file()}).json["id"] == expected
        if expected == 1:
            queue.cancel(1)
    assert client.upload({"a": page_file()}).status == 503
    assert client.post("/api/jobs/1/reprint").status == 503
    assert client.ipp(Operation.PRINT_JOB, document=page_file()).status == Status.BUSY
    assert client.ipp(Operation.CREATE_JOB).status == Status.BUSY
    assert "server.max_queued_jobs" in client.raw(page_file())
    assert len(queue.jobs()) == 2


def test_a_stranger_is_turned_away_before_sending_anything(client, monkeypatch):
    monkeypatch.setattr(access, "is_loopback", lambda text: False)
    for raw in (False, True):
        with client.connect(raw=raw) as connection:
            assert "server.allow" in read_to_end(connection)


def test_a_job_that_cannot_be_stored_is_not_acknowledged(client, queue):
    queue.store.folders.documents.rmdir()
    assert client.upload({"a": page_file()}).status == 507
    assert client.ipp(Operation.PRINT_JOB, document=page_file()).status == Status.TEMPORARY_ERROR
    assert "could not be stored" in client.raw(page_file())
    assert queue.jobs() == []
