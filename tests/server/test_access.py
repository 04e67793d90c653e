"""Other machines are played by Flask's test client, which opens no socket."""

from contextlib import closing

import pytest

from pclprint.ipp.codes import Operation, Status
from pclprint.server.access import GUESS_SECONDS, GUESSES, Access
from pclprint.server.app import make_app
from pclprint.server.previews import Previews
from pclprint.server.receiver import Receiver
from pclprint.server.settings import read_settings
from tests.server.harness import ipp_answer, ipp_request, page_file

NEIGHBOUR, OTHER_NEIGHBOUR, STRANGER = "192.0.2.7", "192.0.2.8", "198.51.100.1"
MANAGING = [
    "jobs/1/hold",
    "jobs/1/release",
    "jobs/1/priority?priority=9",
    "jobs/1/move?printer=hall",
    "printers/hall/move?printer=desk",
    "jobs/1/cancel",
    "jobs/1/reprint",
    "printers/desk/pause",
    "printers/desk/resume",
    "printers/desk/reject",
    "printers/desk/accept",
]


class Site:
    def __init__(self, queue, **table):
        self.now = 0
        settings = read_settings({"allow": ["192.0.2.0/24", "2001:db8::/32"], "hosts": ["Print.example.org"]} | table)
        self.receiver = Receiver(queue, settings)
        access = Access(settings, clock=lambda: self.now)
        self.client = make_app(self.receiver, Previews(queue), access).test_client()

    def close(self):
        self.receiver.close()

    def ask(self, path, address="127.0.0.1", method="POST", **keywords):
        return self.client.open(path, method=method, environ_base={"REMOTE_ADDR": address}, **keywords)

    def ipp(self, address, *request, **keywords):
        answer = self.ask("/ipp/print", address, data=ipp_request(*request), content_type="application/ipp", **keywords)
        return ipp_answer(answer.data).status if answer.status_code == 200 else answer.status_code


@pytest.fixture
def site(queue):
    with closing(Site(queue, password="crème")) as site:
        yield site


@pytest.mark.parametrize(
    ("address", "status"),
    [
        *[(address, 200) for address in ("127.0.0.1", "::1", NEIGHBOUR, f"::ffff:{NEIGHBOUR}", "2001:db8::1%eth0")],
        *[(address, 403) for address in (STRANGER, f"::ffff:{STRANGER}", "fe80::1", "")],
    ],
)
def test_only_allowed_networks_are_heard(site, address, status):
    assert site.ask("/api/jobs", address, "GET").status_code == status


@pytest.mark.parametrize(
    ("host", "status"),
    [
        *[
            (host, 200)
            for host in ("localhost:8631", "192.0.2.1", "[::1]:80", "print.EXAMPLE.org.", "[v1.fe80::1+eth0]:631")
        ],
        *[
            (host, 403)
            for host in ("other.example", "localhost.other.example", "127.0.0.1.other.example", "1.2.3.4%<b>")
        ],
    ],
)
def test_only_our_own_names_are_answered(site, host, status):
    assert site.ask("/api/jobs", method="GET", headers={"Host": host}).status_code == status


@pytest.mark.parametrize(
    "headers",
    [
        {"Origin": "https://other.example"},
        {"Origin": "null"},
        {"Origin": "http://localhost:9999"},
        {"Origin": "http://localhost.other.example"},
        {"Referer": "http://other.example/localhost"},
        {"Sec-Fetch-Site": "cross-site", "Sec-Fetch-Mode": "navigate"},
        {"Sec-Fetch-Site": "same-site"},
    ],
)
def test_another_site_can_neither_submit_nor_cancel(site, queue, headers):
    assert site.ask("/api/jobs", data=page_file(), headers={"Origin": "http://localhost"}).status_code == 201
    assert site.ask("/api/jobs", data=page_file(), headers=headers).status_code == 403
    assert site.ask("/api/jobs/1/cancel", headers=headers).status_code == 403
    assert site.ipp("127.0.0.1", Operation.CANCEL_JOB, {"job-id": 1}, headers=headers) == 403
    assert [job.state for job in queue.jobs()] == ["pending"]


def test_another_site_may_link_to_us_but_not_embed_us(site):
    for mode, status in (("navigate", 200), ("no-cors", 403)):
        headers = {"Sec-Fetch-Site": "cross-site", "Sec-Fetch-Mode": mode}
        assert site.ask("/api/jobs", method="GET", headers=headers).status_code == status


def test_a_neighbour_prints_freely_but_manages_only_with_the_password(site):
    assert site.ask("/api/jobs", OTHER_NEIGHBOUR, data=page_file()).status_code == 201
    for path in MANAGING:
        refused = site.ask(f"/api/{path}", NEIGHBOUR)
        assert (refused.status_code, refused.www_authenticate.type) == (401, "basic")
        assert site.ask(f"/api/{path}", NEIGHBOUR, auth=("anyone", "crème")).status_code in (200, 201)


@pytest.mark.parametrize(
    "operation",
    [
        Operation.CANCEL_JOB,
        Operation.CANCEL_JOBS,
        Operation.PURGE_JOBS,
        Operation.CUPS_REJECT_JOBS,
        Operation.CUPS_ACCEPT_JOBS,
        Operation.HOLD_JOB,
        Operation.RELEASE_JOB,
        Operation.SET_JOB_ATTRIBUTES,
        Operation.PAUSE_PRINTER,
        Operation.RESUME_PRINTER,
    ],
)
def test_ipp_asks_for_the_password_too(site, operation):
    held = {"job-hold-until": "indefinite"}
    assert site.ipp(OTHER_NEIGHBOUR, Operation.PRINT_JOB, {}, held, page_file()) == Status.OK
    assert site.ipp(NEIGHBOUR, operation, {"job-id": 1}, held) == 401
    assert site.ipp(NEIGHBOUR, operation, {"job-id": 1}, held, auth=("", "creme")) == 401
    assert site.ipp(NEIGHBOUR, operation, {"job-id": 1}, held, auth=("", "crème")) == Status.OK


def test_an_open_job_is_its_senders_alone(site):
    site.ipp(NEIGHBOUR, Operation.CREATE_JOB)
    document = (Operation.SEND_DOCUMENT, {"job-id": 1, "last-document": False}, {}, page_file())
    for request in (document, (Operation.CANCEL_JOB, {"job-id": 1})):
        assert [site.ipp(address, *request) for address in (OTHER_NEIGHBOUR, NEIGHBOUR)] == [401, Status.OK]


def test_without_a_password_only_this_machine_manages(queue):
    with closing(Site(queue)) as site:
        refused = site.ask("/api/printers/desk/pause", NEIGHBOUR, auth=("", ""))
        assert (refused.status_code, "server.password" in refused.json["error"]) == (403, True)
        assert site.ipp(NEIGHBOUR, Operation.PAUSE_PRINTER) == Status.FORBIDDEN
        assert not queue.printer().paused
        assert site.ask("/api/printers/desk/pause").json["paused"]


def test_a_proxy_on_this_machine_does_not_make_its_clients_local(client):
    assert client.post("/api/printers/desk/pause", **{"X-Forwarded-For": NEIGHBOUR}).status == 403


def test_guessing_is_slowed_for_the_guesser_alone(site):
    def attempt(address, password):
        return site.ask("/api/printers/desk/pause", address, auth=("", password)).status_code

    assert [attempt(NEIGHBOUR, "wrong") for _ in range(GUESSES)] == [401] * GUESSES
    assert (attempt(NEIGHBOUR, "crème"), attempt(OTHER_NEIGHBOUR, "crème")) == (429, 200)
    site.now += GUESS_SECONDS
    assert attempt(NEIGHBOUR, "crème") == 200
