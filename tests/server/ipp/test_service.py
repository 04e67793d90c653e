import random
from contextlib import closing
from io import BytesIO

import pytest

from pclprint.ipp.codec import Span, Value, values
from pclprint.ipp.codes import GroupTag, Operation, Status, Tag
from pclprint.options import JobOptions
from pclprint.server.access import Caller
from pclprint.server.ipp.service import Service
from pclprint.server.receiver import Receiver
from pclprint.server.settings import Settings
from tests.server.harness import MIDI, PCL, ipp_answer, ipp_request, page_file

A3 = {"x-dimension": values(Tag.INTEGER, 29700), "y-dimension": values(Tag.INTEGER, 42000)}


def media_col(**members):
    return values(Tag.BEGIN_COLLECTION, {name.replace("_", "-"): items for name, items in members.items()})


def print_job(client, job=None, attributes=None, **keywords):
    return client.ipp(Operation.PRINT_JOB, attributes, job, keywords.pop("document", page_file()), **keywords)


def send(client, job_id, document, *, last):
    return client.ipp(Operation.SEND_DOCUMENT, {"job-id": job_id, "last-document": last}, document=document)


def test_an_acknowledged_job_is_stored_whole_whatever_its_stated_format(client, queue):
    document = page_file(2000)  # longer than what is read with the attributes
    attributes = {"job-name": "Étude", "requesting-user-name": "library", "document-format": "video/mpeg"}
    answer = print_job(client, attributes=attributes, document=document)
    job = queue.job(answer["job-id"])
    assert (answer.status, answer["job-uri"]) == (Status.OK, f"ipp://{client.host}/jobs/1")
    assert (job.name, job.user, job.origin, job.printer, job.state) == (
        "Étude",
        "library",
        "127.0.0.1",
        "desk",
        "pending",
    )
    assert queue.sources(job.id)[0].path.read_bytes() == document


@pytest.mark.parametrize(
    ("job", "options"),
    [
        ({"copies": 3, "sides": "two-sided-short-edge"}, {"copies": 3, "sides": "two-sided-short-edge"}),
        ({"page-ranges": values(Tag.RANGE, Span(1, 3), Span(7, 2**31 - 1))}, {"pages": "1-3,7-"}),
        ({"media": "iso_a4_210x297mm"}, {"media": "a4"}),
        ({"media": "na_ledger_11x17in", "media-source": "bottom"}, {"media": "ledger", "tray": "lower"}),
        (
            {"media-col": media_col(media_size=values(Tag.BEGIN_COLLECTION, A3), media_source=[Value(0x44, "manual")])},
            {"media": "a3", "tray": "manual"},
        ),
        ({"notesize": "18", "part": "Viola", "number-up": 1}, {"notesize": 18, "part": "Viola"}),
    ],
)
def test_options_go_by_their_ipp_names(client, queue, job, options):
    assert print_job(client, job, {"ipp-attribute-fidelity": True}).status == Status.OK
    assert queue.job(1).options == JobOptions(**options)


@pytest.mark.parametrize("job", [{"media": "Foolscap"}, {"number-up": 3}, {"staple": "yes"}, {"media-col": 4}])
def test_what_we_lack_is_reported_and_refused_only_for_fidelity(client, queue, job):
    strict = print_job(client, job, {"ipp-attribute-fidelity": True})
    assert (strict.status, queue.jobs()) == (Status.ATTRIBUTES_NOT_SUPPORTED, [])
    lenient = print_job(client, job)
    assert (lenient.status, queue.job(1).options) == (Status.OK_IGNORED, JobOptions())
    assert [warning.split()[0] for warning in queue.job(1).warnings] == list(job)
    assert list(lenient.all(GroupTag.UNSUPPORTED)[0]) == list(job)


@pytest.mark.parametrize(
    "job", [{"copies": 1000}, {"copies": 0}, {"page-ranges": values(Tag.RANGE, Span(5, 2))}, {"profile": "../x"}]
)
def test_a_value_that_would_print_the_wrong_pages_is_always_refused(client, queue, job):
    assert (print_job(client, job).status, queue.jobs()) == (Status.ATTRIBUTES_NOT_SUPPORTED, [])


def test_each_printer_has_its_path_and_its_defaults(client, queue):
    print_job(client, path="/ipp/print/hall")
    assert (queue.job(1).printer, queue.job(1).options.media) == ("hall", "a4")
    assert client.ipp(Operation.GET_PRINTER_ATTRIBUTES, path="/ipp/print/hall")["media-default"] == "iso_a4_210x297mm"
    assert client.ipp(Operation.GET_JOBS).all(GroupTag.JOB) == []
    assert client.ipp(Operation.GET_JOBS, path="/ipp/print/hall")["job-id"] == 1
    assert print_job(client, path="/ipp/print/attic").status == Status.NOT_FOUND


@pytest.mark.parametrize(("document", "cause"), [(MIDI, "MIDI"), (b"", "empty"), (PCL, "server.allow_pcl")])
def test_what_cannot_print_is_refused_by_its_content(client, queue, document, cause):
    answer = print_job(client, document=document)
    assert (answer.status, queue.jobs()) == (Status.FORMAT_NOT_SUPPORTED, [])
    assert cause in answer["status-message"]
    assert not list(queue.store.folders.work.iterdir())


def test_pcl_is_offered_only_if_allowed(serve):
    for allowed in (False, True):
        (printer,) = serve(allow_pcl=allowed).ipp(Operation.GET_PRINTER_ATTRIBUTES).all(GroupTag.PRINTER)
        assert ("application/vnd.hp-PCL" in printer["document-format-supported"]) is allowed


def test_a_job_of_several_documents_waits_for_its_last(client, queue):
    assert client.ipp(Operation.CREATE_JOB)["job-state-reasons"] == "job-incoming"
    assert send(client, 1, page_file(1), last=False)["job-state-reasons"] == "job-incoming"
    send(client, 1, page_file(2), last=False)
    assert send(client, 1, b"", last=True)["job-state-reasons"] == "none"
    assert [source.path.read_bytes() for source in queue.sources(1)] == [page_file(1), page_file(2)]
    assert send(client, 1, page_file(), last=True).status == Status.NOT_POSSIBLE


def test_one_bad_document_fails_the_whole_job(client, queue):
    client.ipp(Operation.CREATE_JOB)
    send(client, 1, page_file(), last=False)
    assert send(client, 1, MIDI, last=False).status == Status.FORMAT_NOT_SUPPORTED
    assert send(client, 1, b"", last=True).status == Status.NOT_POSSIBLE
    assert queue.job(1).state == "aborted"
    assert "MIDI" in client.ipp(Operation.GET_JOB_ATTRIBUTES, {"job-id": 1})["job-state-message"]


def test_the_size_limit_covers_a_jobs_documents_together(serve, queue):
    client = serve(max_job_megabytes=1)
    client.ipp(Operation.CREATE_JOB)
    half = page_file(1) + b"@ padding\n" * 60_000
    assert [send(client, 1, half, last=last).status for last in (False, True)] == [Status.OK, Status.TOO_LARGE]
    assert queue.job(1).state == "aborted"


def test_hold_release_and_cancel(client, queue):
    assert print_job(client, {"job-hold-until": "indefinite"})["job-state"] == 4
    for operation, status, state in [
        (Operation.RELEASE_JOB, Status.OK, "pending"),
        (Operation.RELEASE_JOB, Status.NOT_POSSIBLE, "pending"),
        (Operation.HOLD_JOB, Status.OK, "pending-held"),
        (Operation.CANCEL_JOB, Status.OK, "canceled"),
        (Operation.CANCEL_JOB, Status.NOT_POSSIBLE, "canceled"),
    ]:
        assert (client.ipp(operation, {"job-id": 1}).status, queue.job(1).state) == (status, state)
    assert client.ipp(Operation.CANCEL_JOB, {"job-id": 2}).status == Status.NOT_FOUND


def test_a_paused_printer_says_so(client):
    client.ipp(Operation.PAUSE_PRINTER)
    printer = client.ipp(Operation.GET_PRINTER_ATTRIBUTES)
    assert (printer["printer-state"], printer["printer-state-reasons"]) == (5, "paused")
    assert client.ipp(Operation.GET_PRINTER_ATTRIBUTES, path="/ipp/print/hall")["printer-state"] == 3


def test_a_name_comes_back_short_and_without_control_characters(client):
    print_job(client, attributes={"job-name": "a\nb" + "é" * 5000})
    name = client.ipp(Operation.GET_JOB_ATTRIBUTES, {"job-id": 1})["job-name"]
    assert name == "a\\nb" + "é" * 125


def test_what_is_not_ipp_gets_an_http_error(client):
    assert client.request("POST", "/ipp/print", b"\1\1", {"Content-Type": "application/ipp"}).status == 400
    assert client.request("POST", "/ipp/print", ipp_request(Operation.PAUSE_PRINTER), {}).status == 415
    assert client.ipp(0x3FFF).status == Status.OPERATION_NOT_SUPPORTED


def damaged_requests(chance, count):
    job = {
        "copies": 2,
        "page-ranges": values(Tag.RANGE, Span(1, 3)),
        "media-col": media_col(media_size=values(Tag.BEGIN_COLLECTION, A3), media_source=[Value(0x44, "main")]),
        "job-hold-until": "indefinite",
        "notesize": "14",
    }
    attributes = {
        "job-id": 1,
        "last-document": False,
        "job-name": "x",
        "limit": 2,
        "my-jobs": True,
        "which-jobs": "all",
    }
    strays = [
        Value(0x21, -1),
        Value(0x21, 2**31 - 1),
        Value(0x13),
        Value(0x45, "ipp://["),
        Value(0x34, {"media-size": []}),
    ]
    for _ in range(count):
        swapped = {chance.choice([*job, *attributes, "printer-uri", "job-uri"]): [chance.choice(strays)]}
        groups = chance.choice([(attributes | swapped, job), (attributes, job | swapped)])
        data = bytearray(ipp_request(chance.choice(list(Operation)), *groups, page_file()))
        for _ in range(chance.choice([0, 1, 1, 4])):
            at = chance.randrange(len(data))
            data[at : at + chance.choice([0, 1, 1, 1, 9])] = chance.randbytes(chance.choice([0, 1, 1]))
        yield bytes(data)


def test_every_damaged_request_gets_an_ipp_answer(queue):
    with closing(Receiver(queue, Settings())) as receiver:
        service, caller = Service(receiver), Caller("127.0.0.1", "localhost", False, "", lambda: None)
        answers = [service.answer(BytesIO(data), caller) for data in damaged_requests(random.Random(8011), 1000)]
    statuses = {ipp_answer(answer).status for answer in answers}
    assert {Status.OK, Status.BAD_REQUEST, Status.NOT_FOUND, Status.ATTRIBUTES_NOT_SUPPORTED} <= statuses <= set(Status)
