"""Files that reach a real daemon's hot folder in every way."""

import os
import shutil
import signal
import socket
import tempfile
import time
from pathlib import Path

import pytest
from PIL import Image

from tests.spool.support import page, pages_of, piece, until
from tests.support import corpus_files

NEVER = 3600


def pass_by(site, name="marker"):
    """Have a file that is written in place print. Whatever was complete before it was written has been taken too."""
    (site.incoming / name).write_bytes(piece(9))
    until(lambda: name in site.names("done"))


def test_a_file_moved_in_waits_neither_for_a_scan_nor_to_settle(site):
    site.configure(settle_seconds=NEVER, scan_seconds=NEVER)
    site.start().drop("outside", piece(1))
    site.finished(1)
    (site.incoming / ".draft").write_bytes(piece(2))
    (site.incoming / ".draft").rename(site.incoming / "renamed")
    assert [job.name for job in site.finished(2)] == ["outside", "renamed"]
    assert site.printed() == [(1, 1), (2, 1)]


def test_a_slow_copy_is_taken_only_when_it_is_closed(site):
    site.start()
    with (site.incoming / "slow").open("w") as file:
        for number in (1, 2):  # at each pause it is a whole, shorter piece
            file.write(page(1, number))
            file.flush()
            pass_by(site, f"z{number}")
            assert "slow" in site.names("incoming")
        file.write(page(1, 3))
    assert site.finished(3)[2].pages == 3
    assert site.printed() == [*pages_of(1, 3), (9, 1), (9, 1)]


def test_a_copy_that_is_closed_and_reopened_is_one_job(site):
    site.configure(settle_seconds=2)
    site.start()
    (site.incoming / "shared").touch()
    for number in (1, 2, 3):
        time.sleep(0.3)
        with (site.incoming / "shared").open("a") as file:
            file.write(page(1, number))
    site.finished(1)
    assert site.printed() == pages_of(1, 3)


def test_an_editors_save_is_one_job(site):
    site.configure(settle_seconds=NEVER)
    site.start()
    (site.incoming / ".tune.swp").write_text("swap")
    (site.incoming / "tune").write_bytes(piece(1))
    (site.incoming / "tune.tmp").write_bytes(piece(2))
    (site.incoming / "tune").rename(site.incoming / "tune~")
    (site.incoming / "tune.tmp").rename(site.incoming / "tune")
    site.finished(1)
    assert (site.printed(), site.names("incoming")) == ([(2, 1)], [".tune.swp", "tune~"])


def test_temporary_names_are_left_alone_and_keep_nothing_else_waiting(site):
    left = [".hidden", "a.mpg.part", "b.crdownload", "download", "download.part", "Thumbs.db"]
    for name in left:
        site.drop(name, b"" if name == "download" else piece(1))
    site.drop("a.mpg", piece(2))
    site.drop("#1 hit", piece(3))
    site.start().finished(2)
    pass_by(site)
    assert (site.names("incoming"), site.names("done")) == (sorted(left), ["#1 hit", "a.mpg", "marker"])


def test_files_that_came_while_the_daemon_was_down_print_in_name_order(site):
    for name in ("no10", "Z", "no2", "a"):
        site.drop(name, piece(1))
    assert [job.name for job in site.start().finished(4)] == ["a", "no2", "no10", "Z"]


def test_files_moved_in_together_print_in_name_order(site, make_printer):
    printer, names = make_printer(), [f"no{number}" for number in range(1, 13)]
    for name in names:
        (site.home / name).write_bytes(piece(1))
    site.start().process.send_signal(signal.SIGSTOP)  # so that they are together however slow this test is
    for name in reversed(names):
        (site.home / name).rename(site.incoming / name)
    site.process.send_signal(signal.SIGCONT)
    site.finished(12)
    assert [job.name for job in printer.jobs] == names


def test_a_file_whose_events_were_lost_is_found(site):
    """The kernel's queue of events overflows while the daemon is frozen."""
    room = int(Path("/proc/sys/fs/inotify/max_queued_events").read_text())
    if room > 100_000:
        pytest.skip("this machine queues too many events")
    site.start().process.send_signal(signal.SIGSTOP)
    with (site.incoming / ".a").open("wb", 0) as one, (site.incoming / ".b").open("wb", 0) as other:
        for file in [one, other] * (room // 2 + 100):  # in turn, since the kernel merges like events
            file.write(b".")
    site.drop("moved", piece(1))
    (site.incoming / "written").write_bytes(piece(2))
    site.process.send_signal(signal.SIGCONT)
    site.finished(2)
    assert site.printed() == [(1, 1), (2, 1)]


def test_the_hot_folder_is_made_and_watched_again_when_it_is_removed(site):
    site.configure(settle_seconds=NEVER)
    site.start().incoming.rmdir()
    until(site.incoming.is_dir)

    def taken():  # the folder is made a moment before it is watched
        site.drop("tune", piece(1))
        time.sleep(0.5)
        return site.queue.jobs()

    until(taken)


def test_the_same_name_twice_is_two_jobs(site):
    site.start()
    for mark in (1, 2):
        site.drop("tune.mpg", piece(mark))
        site.finished(mark)
    assert [(site.spool / "done" / name).read_bytes() for name in ("tune.mpg", "tune-2.mpg")] == [piece(1), piece(2)]
    assert sorted(site.printed()) == [(1, 1), (2, 1)]


def test_a_folder_of_pages_is_one_job_in_numeric_order(site):
    site.start()
    (site.home / "moved").mkdir()
    for number in range(1, 12):
        (site.home / "moved" / f"{number}").write_text(page(1, number))
    for clutter in (".DS_Store", "2~", "2.bak"):
        (site.home / "moved" / clutter).write_text(page(2, 2))
    (site.home / "moved").rename(site.incoming / "moved")
    assert [job.name for job in site.finished(1)] == ["moved"]
    assert site.printed() == pages_of(1, 11)
    assert len(site.names("done/moved")) == 14


def test_a_folder_that_is_being_filled_waits_for_its_last_page(site):
    site.start()
    (site.incoming / "copied").mkdir()
    pass_by(site, "z1")
    with (site.incoming / "copied/10").open("w") as last:
        (site.incoming / "copied/9").write_text(page(1, 1))
        pass_by(site, "z2")
        last.write(page(1, 2))
    site.finished(3)
    assert site.printed() == [*pages_of(1, 2), (9, 1), (9, 1)]


def test_links_and_special_files_are_refused(site, monkeypatch):
    (site.home / "private").write_bytes(piece(1))
    site.start()
    (site.incoming / "link").symlink_to(site.home / "private")
    (site.incoming / "dangling").symlink_to("nowhere")
    (site.incoming / "folder-link").symlink_to(site.home)
    os.mkfifo(site.incoming / "pipe")
    monkeypatch.chdir(site.incoming)
    with socket.socket(socket.AF_UNIX) as special:
        special.bind("socket")
    (site.home / "pages").mkdir()
    (site.home / "pages/1").write_bytes(piece(1))
    (site.home / "pages/2").symlink_to(site.home / "private")
    (site.home / "pages").rename(site.incoming / "pages")
    jobs = {job.name: job for job in site.finished(6)}
    assert all("links are refused" in jobs[name].reason for name in ("link", "dangling", "folder-link", "pages"))
    assert all("special file" in jobs[name].reason for name in ("pipe", "socket"))
    assert (site.printed(), len(site.names("failed")), (site.home / "private").read_bytes()) == ([], 12, piece(1))


def test_a_bad_file_fails_untouched_and_prints_no_page(site):
    bad = {"late.mpg": piece(1, 3) + b"S 0 oops\n", "empty": b"", "score.pdf": b"%PDF-1.4\n", "job.pcl": b"\x1bEtext\f"}
    for name, data in bad.items():
        site.drop(name, data)
    site.drop("z", piece(2))
    site.start().finished(5)
    failed = site.spool / "failed"
    assert {name: (failed / name).read_bytes() for name in bad} == bad
    for name, words in (("late.mpg", ":10: "), ("empty", "empty"), ("score.pdf", "PDF"), ("job.pcl", "PCL")):
        note = (failed / f"{name}.error.txt").read_text()
        assert note.startswith(name)
        assert words in note.removeprefix(name)
    assert site.printed() == [(2, 1)]


def test_any_name_prints_and_stays_on_its_line_of_the_log(site):
    names = ["Fauré  no. 1.MPG", "two\nlines", os.fsdecode(b"latin-\xe9"), "-d", "%s {0}", "é" * 127]
    for name in names:
        site.drop(name, piece(1))
    assert {job.state for job in site.start().finished(6)} == {"completed"}
    assert site.stop() == 0
    assert len(site.names("done")) == len(site.printed()) == 6
    assert all(line[:2] == "20" for line in site.log.splitlines())


def test_a_hot_folder_on_another_disk(site):
    """It is reached through a link, as a mounted share may be."""
    site.spool.mkdir()
    if not os.access("/dev/shm", os.W_OK) or Path("/dev/shm").stat().st_dev == site.spool.stat().st_dev:
        pytest.skip("there is no second disk")
    site.configure(settle_seconds=NEVER)
    with tempfile.TemporaryDirectory(dir="/dev/shm") as share:
        site.incoming.symlink_to(share)
        site.start()
        (site.incoming / ".pages").mkdir()
        (site.incoming / ".pages/1").write_bytes(piece(1))
        (site.incoming / ".tune").write_bytes(piece(2))
        for name in ("pages", "tune"):
            (site.incoming / f".{name}").rename(site.incoming / name)
        site.finished(2)
        assert (site.names("incoming"), site.names("done")) == ([], ["pages", "tune"])
    assert site.printed() == [(1, 1), (2, 1)]


@pytest.mark.parametrize("folder", corpus_files("pages"))
def test_every_real_page_file_comes_out_with_all_its_pages(site, folder):
    files = sorted(folder.glob("*.mpg"))
    site.start()
    for file in files:
        shutil.copy(file, site.incoming)
    jobs = {job.name: job for job in site.finished(len(files))}
    for file in files:
        job, pages = jobs[file.name], len(list(file.with_suffix("").glob("*.png")))
        assert (job.state, job.pages_done) == ("completed", pages), job.reason
        assert not [warning for warning in job.warnings if "virtual printer" in warning]
        printed = sorted((site.spool / "printed" / file.name).glob("*.png"))
        assert len({path.read_bytes() for path in printed}) == pages > 0
        assert min(map(share_of_ink, printed)) > 0.002


def share_of_ink(path):
    with Image.open(path) as image:
        return image.histogram()[0] / (image.width * image.height)
