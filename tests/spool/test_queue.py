import io
import threading
from concurrent.futures import ThreadPoolExecutor

import pytest

from pclprint.errors import LimitError, OptionError
from pclprint.options import JobOptions
from pclprint.spool.config import Config, PrinterConfig
from pclprint.spool.errors import NoSuchJobError, NoSuchPrinterError, QueueFullError, StateError
from pclprint.spool.queue import Queue
from pclprint.spool.states import FINISHED, Event, State, after

TWO_PRINTERS = (
    PrinterConfig("a4", options=JobOptions(media="a4", offset_x=7)),
    PrinterConfig("plain", options=JobOptions()),
)


def submit(queue, data=b"music", **keywords):
    return queue.submit(io.BytesIO(data), **{"name": "tune.mpg"} | keywords)


def stored(queue):
    folders = queue.store.folders
    return [*folders.documents.iterdir(), *folders.work.iterdir()]


def test_a_submitted_job_is_there_for_another_opener(queue):
    job = submit(queue, user="ann", origin="192.0.2.1", held=True, allow_pcl=True)
    with Queue(queue.store.folders.root) as other:
        assert other.jobs() == [job]
        assert [(path.read_bytes(), name) for path, name in other.sources(1)] == [(b"music", "tune.mpg")]
    assert (job.id, job.state, job.user, job.origin, job.size) == (1, "pending-held", "ann", "192.0.2.1", 5)


def test_options_go_over_the_printers_defaults(tmp_path):
    with Queue(Config(spool=tmp_path, printers=TWO_PRINTERS)) as queue:
        assert submit(queue, options={"copies": 2}).options == JobOptions(copies=2, media="a4", offset_x=7)
        assert submit(queue, printer="plain").options == JobOptions()
        assert submit(queue, options=JobOptions(copies=3)).options == JobOptions(copies=3)
        assert [job.id for job in queue.jobs(printer="a4", newest_first=True)] == [3, 1]
        assert [(it.name, it.is_default, it.queued) for it in queue.printers()] == [
            ("a4", True, 2),
            ("plain", False, 1),
        ]


@pytest.mark.parametrize(
    ("keywords", "error", "words"),
    [
        ({"options": {"copies": 0}}, OptionError, "copies"),
        ({"options": {"colour": 1}}, OptionError, "colour"),
        ({"options": {"profile": "../x"}}, OptionError, "no printer profile"),
        ({"printer": "attic"}, NoSuchPrinterError, "the printers are default"),
        ({"max_bytes": 4}, LimitError, "limit of 4 bytes"),
        ({"max_jobs": 0}, QueueFullError, "full"),
    ],
)
def test_a_refused_job_leaves_nothing(queue, keywords, error, words):
    with pytest.raises(error, match=words):
        submit(queue, **keywords)
    assert queue.jobs() == stored(queue) == []


def test_an_upload_cut_short_leaves_nothing(queue):
    class Cut(io.BytesIO):
        def read(self, size):
            if data := super().read(size):
                return data
            raise ConnectionResetError

    with pytest.raises(ConnectionResetError):
        queue.submit(Cut(b"half"), name="tune")
    assert queue.jobs() == stored(queue) == []


@pytest.mark.parametrize(
    "name", ["../../out", "/etc/x", "", "..", "a\0b\n", "é" * 400, "\udcff", "x'); DROP TABLE jobs"]
)
def test_any_name_stays_text(queue, name):
    job = submit(queue, name=name, user=name)
    assert job.name == job.user == name[:255].replace("\udcff", "\ufffd")
    assert [source.path for source in queue.sources(job.id)] == stored(queue)


def test_a_job_made_first_waits_for_its_last_document(queue):
    job = queue.create(name="suite")
    assert queue.add_document(job.id, io.BytesIO(b"one"), name="first", last=False).keyword == "job-incoming"
    queue.add_document(job.id, io.BytesIO(b"two"), last=False)
    assert queue.store.next_jobs(["default"], 1) == []
    assert [queue.add_document(job.id, io.BytesIO(b""))] == queue.store.next_jobs(["default"], 1)
    assert [(path.read_bytes(), name) for path, name in queue.sources(job.id)] == [(b"one", "first"), (b"two", "suite")]
    with pytest.raises(StateError, match="last document has been sent"):
        queue.add_document(job.id, io.BytesIO(b"three"))


def test_the_size_limit_covers_all_of_a_jobs_documents(queue):
    job = queue.create(name="suite")
    queue.add_document(job.id, io.BytesIO(b"one"), last=False, max_bytes=5)
    with pytest.raises(LimitError):
        queue.add_document(job.id, io.BytesIO(b"two"), max_bytes=5)


def test_a_job_closed_without_a_document_is_aborted(queue):
    assert queue.add_document(queue.create(name="void").id, io.BytesIO()).state is State.ABORTED


def test_a_job_canceled_during_an_upload_keeps_none_of_it(queue):
    job = queue.create(name="suite")

    class Canceling(io.BytesIO):
        def read(self, size):
            if not self.tell():
                queue.cancel(job.id)
            return super().read(size)

    with pytest.raises(StateError, match="it is canceled"):
        queue.add_document(job.id, Canceling(b"late"))
    assert stored(queue) == []


def test_controls_follow_the_table(queue):
    job = submit(queue, options={"copies": 2})
    with pytest.raises(StateError, match="cannot release job 1: it is pending"):
        queue.release(job.id)
    with pytest.raises(StateError, match="only a finished job"):
        queue.reprint(job.id)
    assert [act(job.id).state for act in (queue.hold, queue.hold, queue.release, queue.cancel)] == [
        *("pending-held", "pending-held", "pending", "canceled")
    ]
    for act in (queue.hold, queue.release, queue.cancel):
        with pytest.raises(StateError, match="it is canceled"):
            act(job.id)
    again = queue.reprint(job.id)
    assert (again.id, again.state, again.options.copies, queue.count_unfinished()) == (2, "pending", 2, 1)
    assert queue.sources(2)[0].path.read_bytes() == b"music"


def test_nothing_leads_out_of_a_finished_state():
    assert {after(state, event) for state in FINISHED for event in Event} == {None}


@pytest.mark.parametrize("job_id", [0, -1, 7, 2**70])
def test_an_unknown_id_is_named(queue, job_id):
    for act in (queue.job, queue.cancel, queue.hold, queue.release, queue.reprint, queue.sources):
        with pytest.raises(NoSuchJobError, match=f"no job {job_id}"):
            act(job_id)


def test_reprint_says_when_the_input_has_been_removed(queue):
    queue.cancel(submit(queue).id)
    queue.sources(1)[0].path.unlink()
    with pytest.raises(StateError, match="has been removed"):
        queue.reprint(1)
    assert len(queue.jobs()) == 1


def test_pause_is_for_one_printer_or_for_all(tmp_path):
    with Queue(Config(spool=tmp_path, printers=TWO_PRINTERS)) as queue:
        queue.pause("plain")
        assert [(it.state, it.reasons) for it in queue.printers()] == [("idle", ()), ("stopped", ("paused",))]
        assert [it.paused for it in queue.pause()] == [True, True]
        assert [it.paused for it in queue.resume()] == [False, False]


def test_threads_and_connections_at_once_get_distinct_jobs_within_the_limit(tmp_path):
    start = threading.Barrier(8)

    def client(number):
        start.wait()
        with Queue(tmp_path / "new") as own:
            for _ in range(5):
                try:
                    yield submit(own, b"%d" % number, max_jobs=30).id
                except QueueFullError:
                    continue

    with ThreadPoolExecutor(8) as pool:
        ids = [job_id for some in pool.map(lambda number: list(client(number)), range(8)) for job_id in some]
    assert sorted(ids) == list(range(1, 31))
    with Queue(tmp_path / "new") as queue:
        assert len(stored(queue)) == 30
