"""A real daemon: starting, stopping, its printers, and the commands that control it."""

import json
import os
import re
import shutil
import signal
from datetime import datetime, timedelta

import pytest

from tests.spool.support import children, is_running, pages_of, piece, tray, until, unused_port
from tests.support import run

KERN = b"**kern\n*clefG2\n*M4/4\n=1\n4c\n4d\n4e\n4f\n==\n*-\n"


def test_with_no_configuration_the_defaults_work(site):
    site.start("-d", "virtual:", cwd=site.home).drop("tune.mpg", piece(1, 2))
    site.finished(1)
    (job,) = json.loads(run("jobs", "--all", "--json", cwd=site.home).stdout)
    assert {key: job[key] for key in ("id", "name", "state", "pages", "pages_done", "printer")} == {
        "id": 1,
        "name": "tune.mpg",
        "state": "completed",
        "pages": 2,
        "pages_done": 2,
        "printer": "default",
    }
    assert job["created"] <= job["started"] <= job["finished"]
    assert (site.printed(), site.names("incoming"), site.names("done")) == (pages_of(1, 2), [], ["tune.mpg"])
    assert site.stop() == 0
    events = [re.sub(r"^\S+ \S+ ", "", line).split()[3] for line in site.log.splitlines() if " job 1 " in line]
    assert events == ["accepted", "started", "completed:"]


def test_a_second_daemon_is_refused_and_disturbs_nothing(site):
    site.start()
    (site.spool / "state/work/upload").touch()
    (site.home / "alias").symlink_to(site.spool)
    second = run("serve", "--spool", site.home / "alias")
    assert (second.returncode, f"another daemon (process {site.process.pid})" in second.stderr) == (1, True)
    assert site.names("state/work") == ["upload"]
    site.drop("tune", piece(1))
    site.finished(1)


def test_a_daemon_whose_spool_is_removed_stops_and_says_so(site):
    site.start()
    shutil.rmtree(site.spool / "state")
    assert (site.process.wait(60), "was removed or replaced" in site.log) == (1, True)


@pytest.mark.parametrize("number", [signal.SIGTERM, signal.SIGINT])
def test_a_signal_stops_it_cleanly(site, number):
    workers = children(site.start().process.pid)
    assert (site.stop(number), site.log.endswith(" stopped\n"), "Traceback" in site.log) == (0, True, False)
    assert workers
    assert not any(map(is_running, workers))


def test_sigterm_in_mid_job_costs_no_page(site, make_printer):
    printer = make_printer(page_seconds=1)
    site.submit("tune", piece(1, 20))
    site.start()
    printer.wait_for_pages(1)
    assert site.stop() == 0
    assert site.queue.job(1).state == "processing-stopped"
    printer.behaviour.page_seconds = 0
    site.start().finished(1)
    assert tray(printer) == pages_of(1, 20)


def test_a_conversion_that_hangs_or_dies_stops_only_its_own_job(site):
    site.configure(convert_seconds=3)
    (worker,) = children(site.start().process.pid)
    os.kill(worker, signal.SIGSTOP)
    site.drop("hangs", piece(1))
    assert "took over 3 s" in site.wait(1, "aborted").reason
    assert site.stop() == 0
    site.configure()
    (worker,) = children(site.start().process.pid)
    os.kill(worker, signal.SIGSTOP)
    site.drop("dies once", piece(2))
    site.wait(2, "processing")
    os.kill(worker, signal.SIGKILL)
    site.finished(2)
    assert (site.printed(), site.names("failed")) == ([(2, 1)], ["hangs", "hangs.error.txt"])


def test_the_worker_can_engrave(site):
    site.start().drop("scale.krn", KERN)
    (job,) = site.finished(1)
    assert (job.state, job.pages_done) == ("completed", 1), job.reason


def test_pause_survives_a_restart(site):
    site.start()
    assert site.command("pause") == "printer default paused\n"
    site.kill()
    site.start().drop("tune", piece(1))
    site.wait(1, "pending")
    assert site.stop() == 0
    listing = run("jobs", "--spool", site.spool)
    assert re.search(r"(?m)^1 +pending +- +default .* tune$", listing.stdout)
    assert ("is paused" in listing.stderr, site.printed()) == (True, [])
    site.start().command("resume", "default")
    site.finished(1)
    assert site.command("reprint", 1) == "job 2 (tune) queued, a reprint of job 1\n"
    site.finished(2)
    assert (site.printed(), site.command("jobs", "--json")) == ([(1, 1), (1, 1)], "[]\n")


def test_commands_say_what_is_wrong(site):
    site.submit("tune", piece(1))
    for arguments, words in (
        (["cancel", 7, 1], "there is no job 7"),
        (["release", 1], "cannot release job 1: it is canceled"),
        (["pause", "attic"], "the printers are default"),
    ):
        result = run(*arguments, "--spool", site.spool)
        assert (result.returncode, words in result.stderr) == (1, True)
    assert "there is no spool at" in run("jobs", "--spool", site.home / "absent").stderr
    site.configure(keep_days="long")
    result = run("serve", "--config", site.config)
    assert (result.returncode, "keep_days must be a number" in result.stderr) == (2, True)


def test_an_administrators_commands(site):
    site.configure(tables='[printers.desk]\ndevice = "virtual:"\n[printers.hall]\ndevice = "virtual:"\nmedia = "a4"')
    site.start().command("pause", "--reason", "Changing the toner")
    for mark, user in enumerate(("viola", "oboe", "oboe", "oboe", "horn"), 1):
        site.submit(f"{mark}", piece(mark), user=user)
    assert site.command("cancel", "--user", "viola") == "job 1 (1) canceled\n"
    site.command("priority", 3, 90)
    site.command("hold", 4, "--until", "2000-01-01T00:00")
    site.command("hold", 5, "--until", f"{datetime.now() + timedelta(days=2):%Y-%m-%dT%H:%M}")
    assert site.command("move", "desk", "hall").count("moved to hall") == 4
    listing = run("jobs", "--config", site.config)
    assert re.fullmatch(r"ID.*\n3 .*priority 90.*\n2 .*\n4 .*\n5 .*held until .*\n", listing.stdout)
    assert "paused (Changing the toner)" in listing.stderr
    site.command("resume")
    site.wait(4, "completed")
    assert site.command("cancel", "--all") == "job 5 (5) canceled\n"
    assert [job.id for job in sorted(site.queue.jobs(["completed"]), key=lambda job: job.started)] == [3, 2, 4]
    assert site.queue.job(2).options.media == "a4"


def test_where_no_paper_is_named_the_machines_is_used(site):
    site.configure(tables='[printers.desk]\ndevice = "virtual:"\n[printers.hall]\ndevice = "virtual:"\nmedia = "legal"')
    site.start(env=os.environ | {"PAPERSIZE": "a4"}).drop("a", piece(1))
    site.wait(1, "completed")
    site.drop("b", piece(1), site.incoming / "hall")
    assert [job.options.media for job in site.finished(2)] == ["a4", "legal"]


def test_each_printer_has_its_folder_options_and_worker(site):
    tables = f"""
        [printers.absent]
        device = "socket://127.0.0.1:{unused_port()}"
        [printers.shifted]
        device = "virtual:shifted"
        offset_x = 80
        copies = 2
        [printers.old]
        device = "file:old.pcl"
        profile = "laserjet2"
    """
    site.configure(tables=tables, default_printer="shifted")
    site.start().drop("waits", piece(1), site.incoming / "absent")
    site.wait(1, "processing-stopped")
    site.drop("a", piece(2))
    site.drop("b", piece(4), site.incoming / "shifted")
    site.drop("c", piece(6), site.incoming / "old")
    for job_id in (2, 3, 4):
        site.wait(job_id, "completed")
    assert site.printed("../shifted") == [(3, 1), (3, 1), (5, 1), (5, 1)]
    assert (site.home / "old.pcl").read_bytes().startswith(b"\x1bE")

    assert site.stop() == 0
    site.drop("late", piece(1), site.incoming / "absent")
    site.configure(tables=tables[tables.index("[printers.shifted]") :])
    site.start().drop("d", piece(1))
    assert site.wait(5, "completed").name == "d"
    assert "no longer in the configuration" in site.wait(1, "pending-held").reason
    assert site.names("incoming/absent") == ["late"]
    assert "absent cannot be used as a hot folder" in site.log


def test_a_printer_that_rejects_jobs_leaves_its_files_waiting(site):
    site.configure(tables='[printers.desk]\ndevice = "virtual:"\n[printers.hall]\ndevice = "virtual:"')
    site.start().command("reject", "desk", "--reason", "No toner")
    site.drop("waits", piece(1))
    site.drop("passes", piece(2), site.incoming / "hall")
    assert [job.name for job in site.finished(1)] == ["passes"]
    assert "waits" in site.names("incoming")
    site.command("accept")
    assert site.finished(2)[1].name == "waits"


def test_a_lone_printer_may_have_a_folder_too(site):
    for mark in (1, 2):
        site.drop(f"{mark}", piece(mark), site.incoming / "default")
    assert [job.name for job in site.start().finished(2)] == ["1", "2"]


def test_finished_jobs_expire_and_held_ones_do_not(site):
    site.configure(keep_days=0)
    site.submit("held", piece(1), held=True)
    site.submit("good", piece(2))
    site.submit("bad", b"")
    site.start()
    until(lambda: [job.name for job in site.queue.jobs()] == ["held"])
    assert (site.names("done"), site.names("failed"), site.printed()) == ([], [], [(2, 1)])


def test_a_job_whose_sender_goes_away_is_aborted(site):
    site.configure(abandon_seconds=0.1)
    site.queue.create(name="suite")
    assert "did not finish" in site.start().wait(1, "aborted").reason


def test_in_the_journal_a_line_has_a_priority_and_no_time(site):
    site.submit("bad", b"")
    (site.home / "log").touch()
    status = (site.home / "log").stat()
    site.start(env=os.environ | {"JOURNAL_STREAM": f"{status.st_dev}:{status.st_ino}"}).finished(1)
    assert site.stop() == 0
    assert re.findall(r"(?m)^<(\d)>job 1 \(bad\) (\w+)", site.log) == [
        ("6", "accepted"),
        ("6", "started"),
        ("3", "failed"),
    ]
