import threading

from pclprint.pcl.prepared import PreparedJob
from pclprint.profiles import load_profile
from pclprint.transport import PagesConfirmed, Result, Starting, deliver
from tests.transport.harness import pictures


def test_each_job_gets_a_folder_of_pages_and_a_pdf(job, tmp_path):
    sent, events = job(2, name="../a b"), []
    first, second = (deliver(sent, f"virtual:{tmp_path}/out", on_event=events.append) for _ in range(2))
    assert (first.folder, second.folder) == (tmp_path / "out/a-b", tmp_path / "out/a-b-2")
    assert sorted(path.name for path in first.folder.iterdir()) == ["a-b.pdf", "page-001.png", "page-002.png"]
    assert [path.read_bytes() for path in sorted(first.folder.glob("*.png"))] == pictures(sent)
    assert events[:3] == [Starting(folder=first.folder), PagesConfirmed(1), PagesConfirmed(2)]


def test_a_cancel_keeps_whole_sheets(job, tmp_path):
    cancel = threading.Event()
    outcome = deliver(
        job(6, sides="two-sided-long-edge"),
        f"virtual:{tmp_path}",
        cancel=cancel,
        on_event=lambda event: event == PagesConfirmed(3) and cancel.set(),
    )
    assert str(outcome) == "cancelled after page 4" and outcome.resume_at() == 4


def test_what_the_printer_would_get_wrong_is_a_problem(job, tmp_path):
    outcome = deliver(job(1), f"virtual:{tmp_path}", profile=load_profile("laserjet2"))
    assert any("has no PJL" in problem.message for problem in outcome.problems)


def test_a_job_without_pages_fails_and_leaves_nothing(tmp_path):
    (tmp_path / "job").write_bytes(b"\x1bE\x1bE")
    outcome = deliver(PreparedJob(tmp_path / "job", "blank", (), ready_made=True), f"virtual:{tmp_path}/out")
    assert outcome.result is Result.FAILED and not list((tmp_path / "out").iterdir())


def test_a_folder_that_cannot_be_made(job):
    sent = job(1)
    assert str(deliver(sent, f"virtual:{sent.path}")).startswith(f"not started: cannot make a folder in {sent.path}")
