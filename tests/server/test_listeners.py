import errno
import logging
import socket
import subprocess
import sys
import threading
import time
from contextlib import closing
from http.client import HTTPConnection

import pytest

from pclprint.errors import OptionError, PclprintError
from pclprint.ipp.codes import Operation, Status
from pclprint.server import port
from pclprint.server.closing import QUIET_SECONDS
from pclprint.server.listeners import Listeners
from tests.server.harness import DEADLINE, Client, ipp_answer, ipp_request, listening, page_file, wait_for


@pytest.mark.parametrize("flag", ["http", "raw"])
@pytest.mark.parametrize("host", ["0.0.0.0", "[::]", "192.0.2.1"])
def test_listening_widely_needs_allowed_networks(queue, monkeypatch, flag, host):
    monkeypatch.setattr(socket, "create_server", lambda *_, **__: pytest.fail("a port was opened"))
    with pytest.raises(OptionError, match=r"server\.allow"), listening(queue, {}, **{flag: f"{host}:0"}):
        pass


def test_a_port_in_use_is_named(client, queue):
    message = f"cannot listen on {client.host}: Address already in use"
    with pytest.raises(PclprintError, match=message), listening(queue, {"raw": client.host}):
        pass


def test_the_addresses_are_logged_and_all_is_given_back(queue, caplog):
    threads = set(threading.enumerate())
    with caplog.at_level(logging.INFO), listening(queue, {"raw": "localhost:0"}, http="127.0.0.1:0") as bound:
        assert Client(*bound).upload({"a": page_file()}, "/api/previews").status == 201
    assert f"http://{bound.http}/" in caplog.text
    assert f"socket://{bound.raw}" in caplog.text
    assert not list(queue.store.folders.work.iterdir())
    wait_for(lambda: set(threading.enumerate()) <= threads)
    with listening(queue, {}, http=str(bound.http), raw=str(bound.raw)) as again:
        assert again == bound


def test_the_raw_port_alone_needs_no_web_framework():
    code = "import sys, pclprint.server.listeners, pclprint.server.raw; print({'flask', 'zeroconf'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True) == "set()\n"


def test_a_name_that_is_not_known_yet_is_tried_again(queue, monkeypatch, caplog):
    known, look_up = {}, socket.getaddrinfo

    def resolve(host, *arguments, **keywords):
        if host not in known:
            raise socket.gaierror(socket.EAI_AGAIN, "no name server")
        return look_up(known[host], *arguments, **keywords)

    monkeypatch.setattr(port, "RETRY_SECONDS", 0.05)
    monkeypatch.setattr(socket, "getaddrinfo", resolve)
    with Listeners(queue) as listeners:
        listeners.configure({"raw": "print.invalid:0"})
        wait_for(lambda: "no such host is known yet" in caplog.text)
        assert listeners.bound.raw is None
        known |= dict.fromkeys(("print.invalid", "127.0.0.1"), "127.0.0.1")
        address = wait_for(lambda: listeners.bound.raw)
        assert "accepted" in Client(address, address).raw(page_file())


def test_a_job_that_is_under_way_may_be_finished_while_the_server_stops(queue):
    """CUPS would take the job for printed if its connection broke between these two requests."""

    def ask(*request, **keywords):
        connection.request("POST", "/ipp/print", ipp_request(*request, **keywords), {"Content-Type": "application/ipp"})
        response = connection.getresponse()
        return ipp_answer(response.read()).status, response.will_close

    def is_refused():
        with socket.socket() as trial:
            return trial.connect_ex(address) == errno.ECONNREFUSED

    listeners = Listeners(queue, http="127.0.0.1:0")
    listeners.configure({})
    stopping, address = threading.Thread(target=listeners.close), tuple(listeners.bound.http)
    with closing(HTTPConnection(*address, timeout=DEADLINE)) as connection:
        assert ask(Operation.CREATE_JOB) == (Status.OK, False)
        stopping.start()
        wait_for(is_refused)
        time.sleep(QUIET_SECONDS + 0.2)
        assert ask(Operation.SEND_DOCUMENT, {"job-id": 1, "last-document": True}, document=page_file()) == (
            Status.OK,
            True,
        )
    stopping.join()
    assert (queue.job(1).documents, queue.job(1).receiving) == (1, False)
