import socket
import struct

import pytest

from pclprint.pcl import pjl
from tests.server.harness import MIDI, PCL, Client, listening, page_file, read_to_end, wait_for

FRAMED = pjl.job_header("Suite") + PCL + pjl.job_footer("Suite")


def is_uploading(queue):
    return any(queue.store.folders.work.iterdir())


def test_one_connection_is_one_job(client, queue):
    documents = [page_file(count) for count in (1, 3000, 2)]
    assert [client.raw(data) for data in documents] == [f"pclprint: job {n} accepted\n" for n in (1, 2, 3)]
    assert [queue.sources(job.id)[0].path.read_bytes() for job in queue.jobs()] == documents


def test_a_probe_of_the_port_is_no_job(client, queue):
    assert (client.raw(b""), queue.jobs()) == ("", [])


@pytest.mark.parametrize(("data", "cause"), [(MIDI, "MIDI"), (FRAMED, "server.allow_pcl")])
def test_a_refused_document_is_explained_to_the_sender_and_in_the_queue(client, queue, data, cause):
    assert cause in client.raw(data)
    assert (queue.job(1).state, cause in queue.job(1).reason) == ("aborted", True)


@pytest.mark.parametrize("data", [FRAMED, PCL, PCL[:-2], PCL + b"\r\n\0"])
def test_allowed_pcl_is_taken_unchanged(serve, queue, data):
    assert "accepted" in serve(allow_pcl=True).raw(data)
    assert (queue.sources(1)[0].path.read_bytes(), queue.job(1).allow_pcl) == (data, True)
    assert queue.job(1).name == ("Suite" if data is FRAMED else "raw job from 127.0.0.1")


@pytest.mark.parametrize("data", [PCL[:-5], PCL + PCL[:9], pjl.job_header("x"), pjl.job_header("x") + PCL[:-3]])
def test_pcl_cut_short_does_not_print(serve, queue, data):
    assert "cut short" in serve(allow_pcl=True).raw(data)
    assert queue.count_unfinished() == 0


@pytest.mark.parametrize("target", ["/", "/" + "x" * 5000])
def test_a_web_page_cannot_print_through_a_browser(client, queue, target):
    request = f"POST {target} HTTP/1.1\r\nHost: localhost\r\n\r\n".encode() + page_file()
    assert ("raw port" in client.raw(request), queue.jobs()) == (True, [])


def test_a_broken_connection_is_no_job(client, queue):
    with client.connect(raw=True) as connection:
        connection.sendall(page_file())
        wait_for(lambda: is_uploading(queue))
        connection.setsockopt(socket.SOL_SOCKET, socket.SO_LINGER, struct.pack("ii", 1, 0))
    wait_for(lambda: not is_uploading(queue))
    assert queue.jobs() == []


def test_a_sender_who_falls_silent_is_told_how_to_end_a_job(serve, queue):
    with serve(idle_seconds=1).connect(raw=True) as connection:
        connection.sendall(page_file())
        assert ("nc -N" in read_to_end(connection), queue.jobs()) == (True, [])


def test_stopping_does_not_take_an_open_upload_for_a_whole_one(queue):
    with listening(queue, {}, http="127.0.0.1:0", raw="127.0.0.1:0") as bound:
        connection = Client(*bound).connect(raw=True)
        connection.sendall(page_file())
        wait_for(lambda: is_uploading(queue))
    with connection:
        assert ("stopping" in read_to_end(connection), queue.jobs()) == (True, [])


def test_limits(serve, queue):
    client = serve(max_job_megabytes=1, max_connections=1)
    assert "server.max_job_megabytes" in client.raw(page_file().ljust(16 * 2**20))
    with client.connect(raw=True):
        assert "server.max_connections" in client.raw(page_file())
    assert queue.jobs() == []
    wait_for(lambda: "accepted" in client.raw(page_file()))
