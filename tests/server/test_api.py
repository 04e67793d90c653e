import logging
from urllib.parse import quote

import pytest

from pclprint.options import JobOptions
from tests.server.harness import MIDI, page_file


def test_a_form_is_one_job_of_its_files(client, queue):
    files = {"pages/01": page_file(1), "02": page_file(2)}
    answer = client.upload(files, printer="hall", copies=2, pages="", hold="true", user="library")
    assert (answer.status, answer.json) == (201, queue.job(1).as_json())
    job = queue.job(1)
    assert (job.name, job.user, job.state, job.receiving) == ("01 and 1 more", "library", "pending-held", False)
    assert job.options == JobOptions(copies=2, media="a4")
    assert [(source.name, source.path.read_bytes()) for source in queue.sources(1)] == [
        ("01", page_file(1)),
        ("02", page_file(2)),
    ]


def test_a_bare_body_is_a_job_even_when_curl_calls_it_a_form(client, queue):
    client.post("/api/jobs?name=Air&notesize=18", page_file(), **{"Content-Type": "application/x-www-form-urlencoded"})
    assert (queue.job(1).name, queue.job(1).options.notesize) == ("Air", 18)
    assert queue.sources(1)[0].path.read_bytes() == page_file()


@pytest.mark.parametrize(
    ("files", "fields", "status", "cause"),
    [
        ({}, {"copies": 1}, 400, "no whole file"),
        ({"a": page_file(), "b.pdf": MIDI}, {}, 415, "b.pdf: this is a MIDI"),
        ({"a": page_file()}, {"copies": "many"}, 400, "copies must be"),
        ({"a": page_file()}, {"copy": 2}, 400, "no job option 'copy'"),
        ({"a": page_file()}, {"hold": "perhaps"}, 400, "hold must be"),
        ({"a": page_file()}, {"printer": "attic"}, 404, "no printer 'attic'"),
        ({str(number): b"" for number in range(1200)}, {}, 413, "1000 files"),
    ],
)
def test_a_bad_submission_is_explained_and_leaves_nothing(client, queue, files, fields, status, cause):
    answer = client.upload(files, **fields)
    assert (answer.status, cause in answer.json["error"]) == (status, True), answer.json
    assert (queue.jobs(), list(queue.store.folders.work.iterdir())) == ([], [])


def test_managing_a_job(client):
    client.upload({"a": page_file()})
    assert client.post("/api/jobs/1/reprint").status == 409
    states = [client.post(f"/api/jobs/1/{action}").json["state"] for action in ("hold", "release", "cancel", "reprint")]
    assert states == ["pending-held", "pending", "canceled", "pending"]
    for query, ids in [
        ("", [2, 1]),
        ("which=finished", [1]),
        ("which=unfinished", [2]),
        ("limit=1", [2]),
        ("printer=hall", []),
    ]:
        assert [job["id"] for job in client.get(f"/api/jobs?{query}").json] == ids


@pytest.mark.parametrize(
    ("path", "status"),
    [
        ("/api/jobs/1", 404),
        ("/api/jobs/" + "9" * 30, 404),
        ("/api/jobs/" + "9" * 5000, 404),
        ("/api/jobs/1/cancel", 405),
        ("/api/jobs?limit=-1", 400),
        ("/api/jobs?which=mine", 400),
        ("/api/previews/none/pdf", 404),
        ("/static/../app.py", 404),
    ],
    ids=lambda value: str(value)[:40],
)
def test_every_error_is_json(client, path, status):
    answer = client.get(path)
    assert (answer.status, list(answer.json)) == (status, ["error"])


def test_printers(client):
    client.post("/api/printers/hall/pause")
    desk, hall = client.get("/api/printers").json
    assert (desk["default"], desk["state"], desk["uri"]) == (True, "idle", f"ipp://{client.host}/ipp/print/desk")
    assert (hall["description"], hall["state"], hall["reasons"]) == ("Concert hall", "stopped", ["paused"])


def test_the_page_may_load_nothing_from_elsewhere(client):
    policy = client.get("/").headers["Content-Security-Policy"]
    assert "default-src 'none'" in policy
    assert "frame-ancestors 'none'" in policy
    assert not any(word in policy for word in ("unsafe", "http", "*"))


def test_a_name_stays_text_in_headers_paths_and_the_log(client, queue, caplog):
    name = '../../é"\r\nSet-Cookie: x=1.mpg'
    assert client.post(f"/api/jobs?name={quote(name)}", page_file()).json["name"] == name
    assert queue.sources(1)[0].path.parent == queue.store.folders.documents
    download = client.get("/api/jobs/1/pdf")
    assert (download.status, download.headers["Set-Cookie"]) == (200, None)
    assert "/" not in download.headers.get_filename()
    with caplog.at_level(logging.WARNING):
        client.post(f"/api/jobs?name={quote(name)}", MIDI)
    assert ["\n" in line for line in caplog.messages if "Set-Cookie" in line] == [False]
