"""kill -9, at each step of a job's life and at random moments."""

import random
import re
import signal
import sys
import time
from itertools import count
from pathlib import Path

from pclprint.spool.states import State
from tests.spool.support import SPOILT, do_as_the_reason_says, pages_of, piece, recognise, tray, until

BAD = piece(1) + b"S 0 oops\n"


def start_doomed(site, step):
    site.start(program=[sys.executable, Path(__file__).with_name("doomed.py"), site.home / "trace", str(step)])


def arm(site):
    site.process.send_signal(signal.SIGUSR1)
    until(lambda: trace(site))


def trace(site):
    return (site.home / "trace").read_text().splitlines()


def is_at_rest(site, jobs):
    """That many jobs have finished and have been put away, or are held."""
    found = site.queue.jobs()
    unfiled = "SELECT 1 FROM documents JOIN jobs ON jobs.id = job WHERE finished AND NOT filed"
    settled = all(job.is_finished or job.state is State.HELD for job in found)
    return len(found) >= jobs and settled and not site.queue.store.database.run(unfiled)


def lives(site, data):
    """Drop a file, kill the daemon at step N, and let the next daemon finish, for N = 1, 2, ... Yield each job."""
    start_doomed(site, 1)
    for step in count(1):
        arm(site)
        site.drop(f"{step:02}", data)
        until(lambda: site.process.poll() or (is_at_rest(site, step) and not site.names("state/work")))  # noqa: B023
        outlived = site.process.poll() is None and len([it for it in trace(site) if it[:4] != "sync"]) <= step
        if not outlived:
            assert site.process.wait(60) == -signal.SIGKILL
            print(step, "killed before", trace(site)[-1])
            start_doomed(site, step + 1)
            until(lambda: is_at_rest(site, step))  # noqa: B023
        assert [job.name for job in site.queue.jobs()] == [f"{number:02}" for number in range(1, step + 1)]
        yield site.queue.job(step)
        until(lambda: not site.names("state/work"))
        assert site.names("incoming") == site.names("state/documents") == []
        if outlived:
            return


def test_a_kill_at_each_step_with_a_printer(site, make_printer):
    printer, earlier, held = make_printer(), 0, 0

    def new_pages():
        printer.wait_until_idle()
        return [recognise(path) for path in printer.pages[earlier:]]

    for job in lives(site, piece(1, 2)):
        if job.state is State.HELD:
            held += 1
            do_as_the_reason_says(site, job, len(new_pages()))
            until(lambda: site.queue.job(job.id).is_finished and is_at_rest(site, job.id))  # noqa: B023
        else:
            assert (job.state, job.pages_done) == (State.COMPLETED, 2)
        assert new_pages() == pages_of(1, 2)
        assert (site.spool / "done" / job.name).read_bytes() == piece(1, 2)
        earlier += 2
    assert job.id > 12
    assert held < job.id / 3  # only between a write and the record of it


def test_a_kill_at_each_step_with_the_virtual_printer(site):
    for job in lives(site, piece(1, 2)):
        assert (job.state, job.pages_done) == (State.COMPLETED, 2)
        folders = sorted((site.spool / "printed").glob(f"{job.name}*"))
        assert [recognise(page) for it in folders for page in sorted(it.glob("*.png"))] == pages_of(1, 2)
        assert sum(pdf.read_bytes().count(b"/Type /Page ") for it in folders for pdf in it.glob("*.pdf")) == 2
        assert not [path for it in folders for path in it.glob(".*")]
    assert job.id > 10


def test_a_kill_at_each_step_of_a_bad_file(site):
    for job in lives(site, BAD):
        assert job.state is State.ABORTED
        assert (site.spool / "failed" / job.name).read_bytes() == BAD
        assert f"{job.name}:4: " in (site.spool / "failed" / f"{job.name}.error.txt").read_text()
    assert len(site.names("failed")) == 2 * job.id > 12
    assert site.printed() == []


def test_what_a_job_rests_on_is_on_the_disk_before_the_job_is(site):
    """A power cut keeps what was synced, in any order, so the order of syncs and commits is all that protects."""
    start_doomed(site, 0)
    arm(site)
    site.drop("tune", piece(1))
    until(lambda: is_at_rest(site, 1))
    order = [
        r"commit INSERT INTO claims",
        r"rename \S*/incoming/tune",
        r"sync \S*/documents/\w+-tune",
        r"sync \S*/documents\n",
        r"commit INSERT INTO jobs",
        r"sync \S*/page-001.png",
        r"commit UPDATE jobs SET; UPDATE documents",
        r"rename \S*/documents/\w+-tune",
        r"sync \S*/done\n",
        r"commit UPDATE documents",
    ]
    assert re.search(".*".join(order), "\n".join(trace(site)), re.DOTALL)
    assert site.queue.store.database.run("PRAGMA synchronous")[0][0] == 2  # FULL


def test_kills_at_random_moments(site, make_printer, seed=1, pieces=8, lines=400, **keywords):
    printer, chance = make_printer(**{"page_seconds": 0.04} | keywords), random.Random(seed)

    def whole_pages(mark):
        return [page for page in tray(printer, lines) if page != SPOILT and page[0] == mark]

    for mark in range(1, pieces + 1):
        site.start()
        site.drop(f"{mark}", piece(mark, 6, lines))
        if mark % 2:  # however slow the machine, half of the kills fall in mid-job
            printer.wait_for_pages(len(printer.pages) + 1)
        time.sleep(chance.uniform(0, 0.25))
        site.kill()
    site.start()
    while until(lambda: is_at_rest(site, pieces)) and (held := site.queue.jobs([State.HELD])):
        do_as_the_reason_says(site, held[0], len(whole_pages(int(held[0].name))))
    out = tray(printer, lines)
    assert sorted(page for page in out if page != SPOILT) == [it for n in range(pieces) for it in pages_of(n + 1, 6)]
    assert sorted(job.name for job in site.finished(pieces)) == site.names("done")
