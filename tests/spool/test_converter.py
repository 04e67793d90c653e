import json
import os
import signal
import subprocess
import sys
import threading
import time
from contextlib import closing

import pytest

from pclprint.errors import InputError, LimitError
from pclprint.options import JobOptions
from pclprint.spool.converter import Converter
from pclprint.spool.errors import CrashedConversionError, InterruptedConversionError
from pclprint.spool.records import Source
from tests.spool.support import children, is_running, piece, until


@pytest.fixture
def converter():
    with closing(Converter(seconds=60, megabytes=400)) as converter:
        yield converter


def sleeper(pid_file):
    """A command that leaves its process id in a file, and stays."""
    return ["sh", "-c", 'echo $$ > "$0.new"; mv "$0.new" "$0"; exec sleep 300', str(pid_file)]


def test_one_worker_serves_job_after_job(converter):
    assert converter.call(os.getpid) == converter.call(os.getpid) != os.getpid()


def test_a_job_comes_back_with_its_pages_and_warnings(converter, tmp_path):
    (tmp_path / "in").write_bytes(piece(1, 3))
    sources = [Source(tmp_path / "in", "tune")]
    job, warnings = converter.prepare(sources, JobOptions(pages="1-3,9"), tmp_path / "out", name="tune", skip=1)
    assert len(job.page_ends) == 2
    assert warnings == ("tune: pages 1-3,9 were asked for, but the last is 3",)


def test_a_files_fault_comes_back_as_itself(converter, tmp_path):
    (tmp_path / "in").write_bytes(piece(1) + b"S 0 oops\n")
    with pytest.raises(InputError) as caught:
        converter.prepare([Source(tmp_path / "in", "tune")], JobOptions(), tmp_path / "out", name="tune")
    assert (caught.value.source, caught.value.line) == ("tune", 4)
    assert not (tmp_path / "out").exists()


@pytest.mark.parametrize(
    ("call", "error", "words"),
    [
        ((bytearray, 500 * 2**20), LimitError, "over 400 MB"),
        ((os.abort,), CrashedConversionError, "Aborted"),
        ((os._exit, 3), CrashedConversionError, "exit status 3"),
        ((json.loads, "{"), CrashedConversionError, "JSONDecodeError.* at decoder.py"),
        ((threading.Lock,), CrashedConversionError, "pickle"),
    ],
)
def test_a_worker_that_fails_is_replaced(converter, call, error, words):
    before = converter.call(os.getpid)
    with pytest.raises(error, match=words):
        converter.call(*call)
    assert converter.call(os.getpid) != before
    assert not is_running(before)


def test_time_is_limited(converter):
    with pytest.raises(LimitError, match=r"over 0\.2 s"):
        converter.call(time.sleep, 300, seconds=0.2)


def test_a_worker_killed_while_idle_costs_no_job(converter):
    os.kill(pid := converter.call(os.getpid), signal.SIGKILL)
    os.waitid(os.P_PID, pid, os.WEXITED | os.WNOWAIT)
    assert converter.call(abs, -1) == 1


def test_a_worker_that_has_grown_is_replaced(converter):
    before = converter.call(os.getpid)
    converter.call(exec, "import sys; sys.kept = b'x' * 100_000_000")
    assert converter.call(os.getpid) != before


def test_an_idle_worker_gives_its_memory_back_once(converter, monkeypatch):
    used = converter.call(os.getpid)
    converter.rest()
    assert is_running(used)
    monkeypatch.setattr("pclprint.spool.converter.REST_SECONDS", 0)
    converter.rest()
    fresh = set(children(os.getpid()))
    converter.rest()
    assert not is_running(used)
    assert converter.call(os.getpid) in fresh


def test_a_child_of_the_worker_has_the_whole_limit_to_itself(converter):
    def child(megabytes):
        return converter.call(subprocess.call, [sys.executable, "-c", f"bytes({megabytes} << 20)"])

    assert (child(300), child(500)) == (0, 1)


def test_canceling_ends_the_workers_children_too(converter, tmp_path):
    cancel, pid_file = threading.Event(), tmp_path / "pid"
    threading.Thread(target=lambda: (until(pid_file.exists), cancel.set())).start()
    with pytest.raises(InterruptedConversionError):
        converter.call(subprocess.call, sleeper(pid_file), cancel=cancel)
    until(lambda: not is_running(int(pid_file.read_text())))


def test_a_busy_worker_and_its_children_die_with_the_daemon(tmp_path):
    pid_file = tmp_path / "pid"
    script = "import subprocess, sys; from pclprint.spool.converter import Converter as C;"
    script += "C(300, 400).call(subprocess.call, sys.argv[1:])"
    with subprocess.Popen([sys.executable, "-c", script, *sleeper(pid_file)]) as parent:
        until(pid_file.exists)
        parent.kill()
    until(lambda: not is_running(int(pid_file.read_text())))
