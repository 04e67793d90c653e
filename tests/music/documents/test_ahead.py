"""A large page file is drawn on another core, with the same results as if it were not."""

import os
import signal
import threading

import pytest

from pclprint import InputError, JobOptions
from pclprint.formats.grouping import open_documents
from pclprint.job.convert import pcl_chunks
from pclprint.music.documents import ahead, pages, records
from pclprint.music.draw import page as drawing
from tests.samples import saved
from tests.support import ROOT

PAGES = [(ROOT / f"tests/golden/scores/{name}.mpg").read_text().removesuffix("P\n") for name in ("curves", "spans")]
ODD = 'X 14\n@ MVT: N Finale\nS 0 200 300 600 56 1 "(.)"\nL 0 0 0 0 0 * 0 14 0\nJ N 7 120 14 999 1 0 0\nE *\n'
TEXT = "P\n".join([ODD, *PAGES, ODD, "X 0 9 9 blank\n", *PAGES, ODD, ""])


@pytest.fixture
def forks(monkeypatch):
    """The helpers started. Any file is large, whatever the machine has and whatever threads other tests have left."""
    started, fork = [], os.fork
    monkeypatch.setattr(os, "fork", lambda: started.append(fork()) or started[-1])
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: {0, 1})
    monkeypatch.setattr(threading, "active_count", lambda: 1)
    for kind in pages.PageDocument, records.RecordDocument:
        monkeypatch.setattr(kind, "helper_from", 0)
    return started


def outcome(path, **keywords):
    events = []
    try:
        for chunk in pcl_chunks([path], JobOptions(**keywords), name="job", warn=events.append):
            events.append(chunk)
    except InputError as error:
        events.append(error.problem)
    return events


def alone(monkeypatch, work):
    with monkeypatch.context() as patch:
        patch.setattr(os, "sched_getaffinity", lambda _: {0})
        return work()


@pytest.mark.parametrize("keywords", [{}, {"resolution": 600}, {"fit": True, "media": "a5"}], ids=str)
@pytest.mark.parametrize("ending", ["", ODD.replace("120 14", "120 x")], ids=["sound", "refused"])
def test_bytes_warnings_and_errors_are_the_same(forks, monkeypatch, tmp_path, ending, keywords):
    monkeypatch.setattr(ahead, "_MOST_SHAPES", 150)
    path = saved(tmp_path / "long.mpg", TEXT + ending)
    assert outcome(path, **keywords) == alone(monkeypatch, lambda: outcome(path, **keywords))
    assert forks or (ending and "fit" in keywords)


def test_a_work_of_several_movements_is_the_same(forks, monkeypatch):
    (work,) = {path.parent for path in (ROOT / "examples").glob("*/*.md2")}
    assert outcome(work, notesize=21) == alone(monkeypatch, lambda: outcome(work, notesize=21))
    assert forks


def test_the_helper_makes_all_sheets_but_the_first(forks, monkeypatch, tmp_path):
    (document,) = open_documents([saved(tmp_path / "long.mpg", TEXT)], JobOptions(), [].append)
    wanted, caller, draw = alone(monkeypatch, lambda: list(document.sheets())), os.getpid(), drawing._PageDrawing.draw
    drawers = []
    monkeypatch.setattr(drawing._PageDrawing, "draw", lambda *args: (drawers.append(os.getpid()), draw(*args)))
    assert list(document.sheets()) == wanted
    assert drawers == [caller]
    assert wanted[0].bookmarks


def test_the_caller_goes_on_where_a_helper_dies(forks, monkeypatch, tmp_path):
    path, caller, draw, drawn = saved(tmp_path / "long.mpg", TEXT), os.getpid(), drawing._PageDrawing.draw, []

    def dying(*arguments):
        drawn.append(draw(*arguments))
        if os.getpid() != caller and len(drawn) == 4:
            os.kill(os.getpid(), signal.SIGKILL)

    wanted = alone(monkeypatch, lambda: outcome(path))
    monkeypatch.setattr(drawing._PageDrawing, "draw", dying)
    assert outcome(path) == wanted
    assert len(drawn) > 4


def test_no_helper_outlives_a_reader_who_stops(forks, tmp_path):
    (document,) = open_documents([saved(tmp_path / "long.mpg", TEXT * 20)], JobOptions(), [].append)
    sheets = document.sheets()
    next(sheets)
    del sheets
    with pytest.raises(ChildProcessError):
        os.waitpid(forks[0], os.WNOHANG)


def test_pages_are_made_without_room_for_a_process(forks, monkeypatch, tmp_path):
    def refuse():
        raise BlockingIOError

    path = saved(tmp_path / "long.mpg", TEXT)
    wanted = outcome(path)
    monkeypatch.setattr(os, "fork", refuse)
    assert outcome(path) == wanted
