"""From each way in, through a real daemon, to the emulator's pages."""

import re
import threading
from concurrent.futures import ThreadPoolExecutor

from pclprint.ipp.codes import Operation, Status
from tests.server.harness import DEADLINE, dots, expected_pages, page_file, wait_for
from tests.server.scores import SCORES

CLIENTS, JOBS_EACH = 20, 10


def by_print_job(client, name, data):
    answer = client.ipp(Operation.PRINT_JOB, {"job-name": name}, document=data)
    assert answer.status == Status.OK
    return answer["job-id"]


def by_send_document(client, name, data):
    job_id = client.ipp(Operation.CREATE_JOB, {"job-name": name})["job-id"]
    answer = client.ipp(Operation.SEND_DOCUMENT, {"job-id": job_id, "last-document": True}, document=data)
    assert answer.status == Status.OK
    return job_id


def by_form(client, name, data):
    return client.upload({name: data}).json["id"]


def by_raw_port(client, name, data):
    return int(re.fullmatch(r"pclprint: job (\d+) accepted\n", client.raw(data))[1])


WAYS = (by_print_job, by_send_document, by_form, by_raw_port)


def test_every_format_prints_and_previews_by_every_way_in(live, printer, tmp_path):
    for name, (_, data) in SCORES.items():
        (tmp_path / name).write_bytes(data)
        expected, before = expected_pages(tmp_path / name), len(printer.pages)
        for job_id in [way(live, "untitled", data) for way in WAYS]:
            job = wait_for(lambda job_id=job_id: (it := live.get(f"/api/jobs/{job_id}").json)["finished"] and it)
            assert (job["state"], job["reason"]) == ("completed", ""), name
        assert [dots(page.read_bytes()) for page in printer.pages[before:]] == expected * len(WAYS), name
        preview = live.upload({"untitled": data}, "/api/previews").json
        assert dots(live.get(f"{preview['url']}/pages/1.png").body) == expected[0], name


def test_twenty_clients_with_ten_jobs_each_get_two_hundred_jobs_all_printed(live, printer, tmp_path):
    start = threading.Barrier(CLIENTS)

    def submit(client):
        start.wait(DEADLINE)
        names = [f"{client}-{number}" for number in range(JOBS_EACH)]
        return [(WAYS[client % len(WAYS)](live, name, page_file(title=name)), name) for name in names]

    with ThreadPoolExecutor(CLIENTS) as pool:
        names = dict(job for jobs in pool.map(submit, range(CLIENTS)) for job in jobs)
    assert sorted(names) == list(range(1, CLIENTS * JOBS_EACH + 1))
    for count in range(1, len(names) + 1):
        printer.wait_for_jobs(count)
    wait_for(lambda: not live.get("/api/jobs?which=unfinished").json)
    assert [(job["state"], job["pages_done"]) for job in live.jobs()] == [("completed", 1)] * len(names)

    (tmp_path / "all").write_bytes(b"".join(page_file(title=name) for name in names.values()))
    expected = sorted(map(hash, expected_pages(tmp_path / "all")))
    assert len(set(expected)) == len(names)
    assert sorted(hash(dots(page.read_bytes())) for page in printer.pages) == expected
