"""Verovio's process: whatever it does is an error for one job, and it never outlives that job."""

import os
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest

from pclprint.errors import LimitError, ignore
from pclprint.formats.grouping import open_documents
from pclprint.music.verovio.process import Verovio, VerovioFailed
from pclprint.options import JobOptions
from tests.music.verovio.support import kern, long_piece, saved
from tests.support import PCLPRINT

needs_proc = pytest.mark.skipif(sys.platform != "linux", reason="looks at /proc")


def status(pid):
    """The state, parent and user time of a process."""
    try:
        fields = Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()
    except OSError:
        return "gone", 0, 0
    return fields[0], int(fields[1]), int(fields[11]) / os.sysconf("SC_CLK_TCK")


def children(parent):
    return {int(path.name) for path in Path("/proc").glob("[0-9]*") if status(path.name)[1] == parent}


def until(condition):
    deadline = time.monotonic() + 120
    while not (result := condition()):
        assert time.monotonic() < deadline
        time.sleep(0.05)
    return result


def test_an_abort_is_an_error_and_its_chatter_goes_nowhere(capfd):
    with Verovio("tune") as verovio:
        with pytest.raises(VerovioFailed) as caught:
            verovio.imported(kern("**kern,**kern;4c,4d;4c;*-,*-"), "humdrum")
        assert caught.value.crash
        assert "<note " in verovio.imported(kern("**kern;4c;*-"), "humdrum")
    assert capfd.readouterr() == ("", "")


def test_the_time_limit():
    with pytest.raises(LimitError, match=r"limit of 0\.2 s"), Verovio("tune", seconds=0.2) as verovio:
        verovio.imported(long_piece(3000), "humdrum")


@needs_proc
def test_the_process_ends_when_no_more_pages_are_wanted(tmp_path):
    before = children(os.getpid())
    pages = open_documents([saved(tmp_path, long_piece(100))], JobOptions(), ignore)[0].sheets()
    next(pages)
    (child,) = children(os.getpid()) - before
    pages.close()
    assert status(child)[0] == "gone"


@needs_proc
def test_the_process_dies_with_its_parent_in_mid_work(tmp_path):
    path = saved(tmp_path, long_piece(3000, staves=1) + "!!!filter: autostem\n")
    with subprocess.Popen([*PCLPRINT, "convert", path, "-o", tmp_path / "out.pcl"]) as parent:
        try:
            (child,) = until(lambda: children(parent.pid))
            until(lambda: status(child)[2] > 0.2)
        finally:
            parent.kill()
    try:
        # Left to itself it would also end, but only on finding no reader for its first page, seconds of work later.
        used = status(child)[2]
        until(lambda: status(child)[0] in ("gone", "Z") or status(child)[2] > used + 0.5)
        assert status(child)[0] in ("gone", "Z")
    finally:
        if status(child)[0] not in ("gone", "Z"):
            os.kill(child, signal.SIGKILL)
