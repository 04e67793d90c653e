"""Verovio's process: whatever it does is an error for one job, and it never outlives that job."""

import os
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest

from pclprint.errors import InputError, LimitError, ignore
from pclprint.music.verovio.page import frames_for
from pclprint.music.verovio.process import svg_pages
from pclprint.music.verovio.source import Source
from pclprint.options.paper import MEDIA
from tests.music.verovio.support import kern, long_piece, saved
from tests.support import PCLPRINT

FRAMES = frames_for(MEDIA["letter"], 20, 2)

needs_proc = pytest.mark.skipif(sys.platform != "linux", reason="looks at /proc")


def rendered(text, **keywords):
    return svg_pages(Source(text, "humdrum", 2), FRAMES, "tune", ignore, **keywords)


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
    with pytest.raises(InputError, match="tune: Verovio crashed"):
        list(rendered(kern("**kern,**kern;4c,4d;4c;*-,*-")))
    assert len(list(rendered(kern("**kern;4c;*-")))) == 1
    assert capfd.readouterr() == ("", "")


def test_the_time_limit():
    with pytest.raises(LimitError, match=r"limit of 0\.2 s"):
        list(rendered(long_piece(3000), seconds=0.2))


@needs_proc
def test_the_process_ends_when_no_more_pages_are_wanted():
    before = children(os.getpid())
    pages = rendered(long_piece(100))
    next(pages)
    (child,) = children(os.getpid()) - before
    pages.close()
    assert status(child)[0] == "gone"


@needs_proc
def test_the_process_dies_with_its_parent_in_mid_work(tmp_path):
    path = saved(tmp_path, long_piece(3000, staves=1))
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
