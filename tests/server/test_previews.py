import os
import re
import time
from contextlib import ExitStack, closing
from io import BytesIO

import pytest
from PIL import Image

from pclprint.options import JobOptions
from pclprint.server import previews, rendering
from pclprint.server.isolation import IsolatedProcess
from pclprint.server.refusals import RefusalError
from pclprint.spool.errors import SpoolError
from tests.server.harness import PCL, dots, expected_pages, page_file


def preview(client, data, **fields):
    return client.upload({"study.mpg": data}, "/api/previews", **fields)


def test_a_preview_is_the_printed_dots_and_makes_no_job(client, queue, tmp_path):
    (tmp_path / "study").write_bytes(page_file(11))
    expected = expected_pages(tmp_path / "study", (2480, 3507))
    shown = preview(client, page_file(11), media="a4", pages="2-", copies=5).json
    assert (shown["pages"], queue.jobs()) == (10, [])
    for number in (9, 1, 8, 10):
        assert dots(client.get(f"{shown['url']}/pages/{number}.png").body) == expected[number]
    assert [client.get(f"{shown['url']}/pages/{number}.png").status for number in (0, 11)] == [404, 404]


def test_a_job_has_a_thumbnail_and_a_pdf(client):
    client.upload({"Étude no. 1.mpg": page_file(3)})
    thumbnail = Image.open(BytesIO(client.get("/api/jobs/1/thumbnail.png").body))
    assert 150 < thumbnail.width < 250
    assert thumbnail.getextrema()[0] < 128
    pdf = client.get("/api/jobs/1/pdf")
    assert (pdf.headers["Content-Type"], len(re.findall(rb"/Type /Page\b", pdf.body))) == ("application/pdf", 3)
    assert "%C3%89tude%20no.%201.pdf" in pdf.headers["Content-Disposition"]


def test_allowed_pcl_is_previewed(serve):
    client = serve(allow_pcl=True)
    shown = preview(client, PCL * 2).json
    assert shown["pages"] == 2
    assert Image.open(BytesIO(client.get(f"{shown['url']}/pages/2.png").body)).histogram()[0] == 100 * 100


def test_a_bad_file_gives_its_line(client, queue):
    damaged = page_file().replace(b"K 0 0 33", b"K zero 0 33")
    client.upload({"study.mpg": damaged})
    for answer in (preview(client, damaged), client.get("/api/jobs/1/thumbnail.png"), client.get("/api/jobs/1/pdf")):
        assert (answer.status, answer.json["error"].startswith("study.mpg:6:")) == (422, True)
    assert not list(queue.store.folders.work.glob("*/*/*"))


@pytest.mark.parametrize(("limit", "value"), [("MOST_KEPT", 1), ("KEPT_BYTES", 1)])
def test_old_previews_make_way(client, queue, monkeypatch, limit, value):
    monkeypatch.setattr(previews, limit, value)
    client.upload({"a": page_file()})
    assert client.get("/api/jobs/1/pdf").status == 200
    first, second = (preview(client, page_file()).json["url"] for _ in range(2))
    assert [client.get(f"{url}/pdf").status for url in (first, second, "/api/jobs/1")] == [404, 200, 200]
    assert len(list(queue.store.folders.work.glob("*/*"))) == 1


def test_only_a_few_requests_may_wait_for_a_preview(queue):
    job = queue.submit(BytesIO(page_file()), name="a", options=JobOptions())
    with closing(previews.Previews(queue)) as maker:
        with ExitStack() as waiting:
            for _ in range(previews.MOST_WAITING):
                waiting.enter_context(maker._waiting)
            with pytest.raises(RefusalError, match="too many previews"):
                maker.of_job(job)
        assert maker.of_job(job).pages == 1


def test_the_worker_is_stopped_at_its_limit_of_time(queue):
    with (
        closing(IsolatedProcess("waiting", 0.5, queue)) as worker,
        pytest.raises(RefusalError, match=r"waiting took over 0\.5 s"),
    ):
        worker.call(time.sleep, 600)


def test_the_worker_writes_no_huge_file(queue, tmp_path):
    (tmp_path / "huge").touch()
    with (
        closing(IsolatedProcess("writing", 60, queue)) as worker,
        pytest.raises(SpoolError, match="choose fewer pages"),
    ):
        worker.call(rendering.at_low_priority, os.truncate, tmp_path / "huge", (rendering.FILE_MEGABYTES + 1) * 2**20)
