"""Tasks shared with other cores."""

import os
import threading
import time
from functools import partial

import pytest

from pclprint import cores
from pclprint.cores import SharedTasks
from pclprint.errors import Code, InputError, Problem


@pytest.fixture(autouse=True)
def two_cores(monkeypatch):
    """Whatever the machine has, and whatever threads other tests have left."""
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: {0, 1})
    monkeypatch.setattr(threading, "active_count", lambda: 1)


def counting(number, warn):
    warn(Problem(Code.SLIP, f"before {number}"))
    yield number, os.getpid()
    warn(Problem(Code.SLIP, f"after {number}"))


def after_the_helper(mark, warn):
    deadline = time.monotonic() + 60
    while not mark.exists() and time.monotonic() < deadline:
        time.sleep(0.01)
    return []


def marking(mark, task, warn):
    mark.touch()
    return task(warn)


def run(tmp_path, *tasks):
    """The helper is sure to begin the last task."""
    mark, seen = tmp_path / "begun", []
    tasks = [partial(after_the_helper, mark), *tasks[:-1], partial(marking, mark, tasks[-1])]
    with SharedTasks(tasks) as shared:
        for index in range(len(tasks)):
            for item in shared.results(index, lambda problem: seen.append(problem.message)):
                seen.append(item)
    return seen


def test_items_and_warnings_come_in_order_from_another_process(tmp_path):
    seen = run(tmp_path, *[partial(counting, number) for number in range(3)])
    assert [it if isinstance(it, str) else it[0] for it in seen] == [
        it for number in range(3) for it in (f"before {number}", number, f"after {number}")
    ]
    helper = seen[-2][1]
    assert helper != os.getpid()
    with pytest.raises(ProcessLookupError):
        os.kill(helper, 0)


def test_an_error_is_raised_in_the_caller(tmp_path):
    def failing(warn):
        yield 1
        raise InputError("bad", "file", 3)

    with pytest.raises(InputError, match="file:3: bad"):
        run(tmp_path, failing)
    assert cores.spare_cores() == 1


def test_the_task_of_a_helper_that_dies_is_done_again(tmp_path):
    caller = os.getpid()

    def dying(warn):
        yield 1
        if os.getpid() != caller:
            os._exit(1)
        yield 2

    assert run(tmp_path, dying) == [1, 2]


def test_a_task_does_not_share_its_own_tasks(tmp_path):
    assert run(tmp_path, lambda warn: [cores.spare_cores()], lambda warn: [cores.spare_cores()]) == [0, 0]


def refuse():
    raise BlockingIOError


@pytest.mark.parametrize(("module", "name", "value"), [(threading, "active_count", lambda: 2), (os, "fork", refuse)])
def test_the_caller_does_it_all_where_it_cannot_fork(monkeypatch, module, name, value):
    monkeypatch.setattr(module, name, value)
    with SharedTasks([partial(counting, 0), partial(counting, 1)]) as shared:
        assert list(shared.results(1, lambda problem: None)) == [(1, os.getpid())]
