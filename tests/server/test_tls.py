"""TLS on the HTTP port, with a client that checks the certificate."""

import http.client
import ssl
from contextlib import closing

import pytest

from pclprint.errors import OptionError
from pclprint.ipp.codes import Operation
from pclprint.server import tls
from pclprint.server.settings import Settings
from tests.server.harness import DEADLINE, Client, ipp_answer, ipp_request, listening, page_file
from tests.server.processes import cups_program
from tests.server.test_access import NEIGHBOUR, Site


def secure(address, trusted, method="GET", path="/", body=None, headers=()):
    context = ssl.create_default_context(cafile=trusted)
    with closing(http.client.HTTPSConnection(*address, timeout=DEADLINE, context=context)) as connection:
        connection.request(method, path, body, dict(headers))
        return connection.getresponse().read()


def test_a_certificate_is_made_at_the_first_start_and_kept(queue):
    folder, first = queue.store.folders.tls, None
    for _ in range(2):
        with listening(queue, {}, http="127.0.0.1:0") as bound:
            assert b"<title>" in secure(bound.http, folder / tls.CERTIFICATE)
            assert Client(*bound).get("/").status == 200
        first = first or (folder / tls.CERTIFICATE).read_bytes()
    assert ((folder / tls.CERTIFICATE).read_bytes(), (folder / tls.PRIVATE_KEY).stat().st_mode & 0o77) == (first, 0)


def test_the_sites_own_certificate_serves_ipp(serve, queue, tmp_path):
    tls.tls_context(Settings(), site := tmp_path / "site", ["print.example.org"])
    client = serve(certificate=str(site / tls.CERTIFICATE), private_key=str(site / tls.PRIVATE_KEY))
    request = ipp_request(Operation.PRINT_JOB, document=page_file(3000))
    body = secure(
        client.address, site / tls.CERTIFICATE, "POST", "/ipp/print", request, {"Content-Type": "application/ipp"}
    )
    assert ipp_answer(body)["job-uri"] == f"ipps://{client.host}/jobs/1"
    assert (queue.sources(1)[0].path.read_bytes(), queue.store.folders.tls.exists()) == (page_file(3000), False)


@pytest.mark.parametrize(("content", "words"), [(None, "cannot read"), (b"text", "must be a certificate in PEM form")])
def test_a_wrong_certificate_is_named(serve, tmp_path, content, words):
    if content:
        (tmp_path / "site.pem").write_bytes(content)
    with pytest.raises(OptionError, match=rf"server\.certificate: .*{words}"):
        serve(certificate=str(tmp_path / "site.pem"))


@pytest.mark.parametrize("port", ["address", "raw_address"])
def test_where_there_is_no_tls_the_client_is_told_at_once(serve, queue, port):
    with pytest.raises(ssl.SSLError):  # and not a time-out
        secure(getattr(serve(tls=False), port), None)
    assert queue.jobs() == []


def test_cups_upgrades_a_connection(client, queue, study):
    cups_program(client.host, "lp", "-E", study)
    assert queue.job(1).name == study.name


def test_tls_can_be_required_of_other_machines(queue):
    with closing(Site(queue, require_tls=True)) as site:
        assert site.ask("/", NEIGHBOUR, "GET").location.startswith("https://")
        assert site.ask("/api/jobs", NEIGHBOUR, data=page_file()).status_code == 426
        assert site.ask("/api/jobs", NEIGHBOUR, data=page_file(), base_url="https://localhost").status_code == 201
        assert site.ask("/api/jobs", data=page_file()).status_code == 201
