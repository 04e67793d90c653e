"""A real daemon on a small disk that is really full: a tmpfs, in a mount namespace that ends with the test."""

import os
import subprocess
import sys
from contextlib import suppress

import pytest

from tests.spool.support import pages_of, piece, tray, until
from tests.support import ROOT, mount_namespace

SMALL_DISK = "PCLPRINT_TEST_SMALL_DISK"


def test_a_full_disk_loses_nothing(tmp_path):
    unshare = mount_namespace(tmp_path)
    cases = [sys.executable, "-m", "pytest", __file__, "-o", "python_functions=case_", "-p", "no:cacheprovider"]
    command = [*unshare, *cases, f"--basetemp={tmp_path / 'cases'}"]
    result = subprocess.run(command, cwd=ROOT, env=os.environ | {SMALL_DISK: "1"}, capture_output=True, text=True)
    assert result.returncode == 0, result.stdout + result.stderr
    assert "4 passed" in result.stdout


class Disk:
    def __init__(self, root):
        self._filler = root / "filler"

    def fill(self, but=0):
        with self._filler.open("ab", 0) as file, suppress(OSError):
            while True:
                file.write(bytes(65536))
        os.truncate(self._filler, self._filler.stat().st_size - but)

    def free(self):
        self._filler.unlink()


@pytest.fixture
def disk(site):
    assert os.environ.get(SMALL_DISK), "this mounts only in a namespace of its own"
    site.spool.mkdir()
    subprocess.run(["mount", "-t", "tmpfs", "-o", "size=8m", "small", site.spool], check=True)
    return Disk(site.spool)


def whole_but_hidden(site, name, data):
    """Returns the function that moves it in, which needs no space."""
    (site.incoming / f".{name}").write_bytes(data)
    return lambda: (site.incoming / f".{name}").rename(site.incoming / name)


def case_a_file_waits_in_the_hot_folder_even_through_a_restart(site, disk):
    site.start()
    arrive = whole_but_hidden(site, "tune", piece(1, 2))
    disk.fill()
    arrive()
    until(lambda: "files are waiting in the hot folder" in site.log)
    assert (site.names("incoming"), site.process.poll()) == (["tune"], None)
    site.kill()
    site.start(wait=False)
    assert (site.process.wait(60), "disk is full; free some space" in site.log.splitlines()[-1]) == (1, True)
    disk.free()
    site.start().finished(1)
    assert site.printed() == pages_of(1, 2)


def case_a_job_that_cannot_be_converted_waits(site, disk, make_printer):
    printer = make_printer()
    site.start().queue.pause()
    site.submit("tune", piece(1, 2, lines=400), options={"profile": "raster", "copies": 8})
    site.submit("bad", b"S 0 oops\n")
    disk.fill(but=64 * 1024)
    site.queue.resume()
    until(lambda: "No space left" in site.log or "disk is full" in site.log)
    assert printer.pages == []
    disk.free()
    assert [job.state for job in site.finished(2)] == ["completed", "aborted"]
    assert (tray(printer, 400), site.names("failed")) == (pages_of(1, 2) * 8, ["bad", "bad.error.txt"])


def case_a_job_that_ends_while_nothing_can_be_recorded_prints_once(site, disk, make_printer):
    printer = make_printer()
    printer.fail("paper-out", 2)
    site.submit("first", piece(1, 8))
    site.submit("second", piece(2))
    site.start().wait(1, "processing-stopped")
    disk.fill()
    printer.clear()
    printer.wait_for_jobs(1)
    assert (site.queue.job(1).is_finished, site.process.poll()) == (False, None)
    disk.free()
    site.finished(2)
    assert tray(printer) == [*pages_of(1, 8), (2, 1)]


def case_the_virtual_printer_fills_the_disk(site, disk):
    site.start().queue.pause()
    site.submit("tune", piece(1, 30))
    disk.fill(but=400 * 1024)
    site.queue.resume()
    until(lambda: "No space left" in site.log or "disk is full" in site.log)
    assert not site.queue.job(1).is_finished
    disk.free()
    site.finished(1)
    assert sorted(site.printed()) == pages_of(1, 30)
    assert sum(pdf.read_bytes().count(b"/Type /Page ") for pdf in site.spool.glob("printed/*/*.pdf")) == 30
