"""Workers in this process, where a test can hold up a conversion."""

import io
import threading
import time
from contextlib import ExitStack

import pytest

from pclprint.options import JobOptions
from pclprint.spool import converter
from pclprint.spool.config import Config, PrinterConfig
from pclprint.spool.daemon import Daemon
from pclprint.spool.preparer import Preparer
from pclprint.spool.queue import Queue
from pclprint.spool.states import Event
from tests.spool.support import pages_of, piece, recognise, until

PRINTERS = tuple(PrinterConfig(name, options=JobOptions()) for name in ("east", "west"))


def submit(queue, mark, pages=1, **fields):
    return queue.submit(io.BytesIO(piece(mark, pages)), name=f"{mark}", **fields)


def test_a_job_that_is_moved_in_mid_conversion_prints_once(tmp_path, monkeypatch):
    began, go, prepare = threading.Event(), threading.Event(), Preparer.prepare

    def slowly(self, job, *rest):
        if job.printer == "east":
            began.set()
            go.wait(60)
        return prepare(self, job, *rest)

    monkeypatch.setattr(Preparer, "prepare", slowly)
    with Daemon(Config(spool=tmp_path, printers=PRINTERS)) as daemon:
        queue = daemon.queue
        submit(queue, 1, 2)
        assert began.wait(60)
        queue.move(1, "west")
        time.sleep(0.3)
        meanwhile = queue.job(1).state
        go.set()
        until(lambda: queue.job(1).is_finished)
    pages = sorted(tmp_path.glob("printed/*/*/*.png"))
    assert (meanwhile, [(it.parts[-3], recognise(it)) for it in pages]) == (
        "pending",
        [("west", it) for it in pages_of(1, 2)],
    )


@pytest.fixture
def preparing(tmp_path):
    """A queue, a function that prepares one of its jobs, and the names of those that were converted."""
    with Queue(Config(spool=tmp_path, printers=PRINTERS)) as queue, ExitStack() as stack:
        converted, convert = [], queue.converter.prepare
        queue.converter.prepare = lambda *given, **more: converted.append(more["name"]) or convert(*given, **more)
        preparer = Preparer(queue, lambda most: queue.store.next_jobs(["east", "west"], most))
        stack.callback(preparer.close)

        def prepare(job_id):
            job = queue.store.apply(job_id, Event.START) if queue.job(job_id).state == "pending" else queue.job(job_id)
            return preparer.prepare(job, tmp_path / f"{job_id}.pcl", threading.Event()).job

        yield queue, prepare, converted


def test_the_next_job_is_converted_ahead_and_only_once(preparing, tmp_path):
    queue, prepare, converted = preparing
    for mark in (1, 2):
        submit(queue, mark, mark)
    prepare(1)
    until(lambda: converted == ["1", "2"])
    second = prepare(2)
    assert (second.path, len(second.page_ends), converted) == (tmp_path / "2.pcl", 2, ["1", "2"])
    assert second.path.stat().st_size > second.page_ends[-1]
    assert not list(queue.store.folders.work.iterdir())


def test_what_was_made_ahead_is_thrown_away_if_the_job_has_changed(preparing):
    queue, prepare, converted = preparing
    submit(queue, 1)
    submit(queue, 2, 3)
    prepare(1)
    until(lambda: converted == ["1", "2"])
    queue.store.update(2, pages_done=2)
    assert (len(prepare(2).page_ends), converted) == (1, ["1", "2", "2"])
    assert not list(queue.store.folders.work.iterdir())


def test_in_a_flood_two_jobs_are_converted_at_a_time_and_each_gets_its_own_pages(preparing, monkeypatch):
    queue, prepare, converted = preparing
    monkeypatch.setattr("pclprint.spool.preparer._SHORT_SECONDS", 60)
    monkeypatch.setattr("pclprint.spool.preparer.MOST_READY", 2)
    go, convert = threading.Event(), queue.converter.prepare
    queue.converter.prepare = lambda *given, **more: (more["name"] != "2" or go.wait(60)) and convert(*given, **more)
    for mark in range(1, 6):
        submit(queue, mark, mark)
    prepare(1)
    threading.Timer(0.5, go.set).start()
    prepare(2)
    until(lambda: len(converted) == 4)
    queue.cancel(3)
    assert [len(prepare(number).page_ends) for number in (4, 5)] == [4, 5]
    assert (sorted(converted), list(queue.store.folders.work.iterdir())) == (list("12345"), [])


def test_a_long_conversion_shows_its_progress(preparing, monkeypatch):
    queue, prepare, _ = preparing
    shown, show = [], queue.store.show_progress
    monkeypatch.setattr(converter, "PROGRESS_SECONDS", 0)
    queue.store.show_progress = lambda *given: show(*given) or shown.append(queue.job(1))
    submit(queue, 1, 2)
    prepare(1)
    assert list(dict.fromkeys(job.as_json()["progress"] for job in shown if job.progress)) == [
        "1: reading",
        "1: page 1",
        "1: page 2",
    ]
    assert ({job.keyword for job in shown if job.progress}, queue.job(1).progress) == ({"job-transforming"}, "")
