"""Pieces whose every page can be recognised in print, and a real daemon to print them."""

import io
import json
import os
import re
import signal
import socket
import subprocess
import tempfile
import time
from functools import cache
from pathlib import Path

from PIL import Image

from pclprint.errors import ignore
from pclprint.formats.grouping import open_documents
from pclprint.options import JobOptions
from pclprint.spool.queue import Queue
from tests.support import PCLPRINT, paint, run

STEP = 80
SPOILT = "spoilt"
QUICK = {"settle_seconds": 0.3, "scan_seconds": 0.2, "retry_seconds": 0.25}


def page(mark, number, lines=1):
    """A page whose ink begins at a place that tells its piece and its number."""
    left, top = STEP * mark, STEP * number
    records = [f"X 46 {left + line % 20 * 40} {top + line // 20 * 8} Here\n" for line in range(lines)]
    return "".join(["X 14\n", *records, "P\n"])


def piece(mark, pages=1, lines=1):
    return "".join(page(mark, number, lines) for number in range(1, pages + 1)).encode()


def pages_of(mark, pages=1):
    return [(mark, number) for number in range(1, pages + 1)]


def _ink(image):
    """Where a page's ink begins, in steps, and the ink itself."""
    dots = image.tobytes("raw", "1;I")
    ink = dots.lstrip(b"\0")
    row, byte = divmod(len(dots) - len(ink), (image.width + 7) // 8)
    return byte * 8 / STEP, row / STEP, ink.rstrip(b"\0")


@cache
def _model(lines):
    with tempfile.NamedTemporaryFile() as file:
        Path(file.name).write_text(page(1, 1, lines))
        return _ink(paint(next(open_documents([file.name], JobOptions(), ignore)[0].sheets())))


def recognise(path, lines=1):
    """The mark and number of a printed page, or SPOILT unless every dot of it is there."""
    with Image.open(path) as image:
        x, y, ink = _ink(image)
    first_x, first_y, whole = _model(lines)
    return (round(x - first_x) + 1, round(y - first_y) + 1) if ink == whole else SPOILT


def tray(printer, lines=1):
    """All that an emulator has printed."""
    printer.wait_until_idle()
    return [recognise(path, lines) for path in printer.pages]


def do_as_the_reason_says(site, job, out):
    """Be the person who looks in the tray. What the reason leaves out of doubt must be so."""
    assert "may or may not have come out" in job.reason
    first = int(re.search(r"print from page (\d+)", job.reason)[1])
    last = int(re.search(r"(\d+) may or may not", job.reason)[1])
    assert first - 1 == job.pages_done <= out <= last
    if out == job.pages:
        site.queue.cancel(job.id)
    else:
        site.queue.release(job.id, out + 1)


def until(condition, seconds=60, *, pause=0.01):
    deadline = time.monotonic() + seconds
    while not (value := condition()):
        assert time.monotonic() < deadline, "waited in vain"
        time.sleep(pause)
    return value


def unused_port():
    with socket.create_server(("127.0.0.1", 0)) as server:
        return server.getsockname()[1]


def children(pid):
    tasks = Path(f"/proc/{pid}/task")
    found = []
    for stat in Path("/proc").glob("[0-9]*/stat"):
        try:
            if stat.read_text().rpartition(")")[2].split()[1] == tasks.parent.name:
                found.append(int(stat.parent.name))
        except OSError:
            continue
    return found


def is_running(pid):
    try:
        return Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()[0] != "Z"
    except OSError:
        return False


class Site:
    """A spool, its configuration, and `pclprint serve` on them as a process of its own."""

    def __init__(self, home):
        self.home = home
        self.spool = home / "spool"
        self.incoming = self.spool / "incoming"
        self.config = home / "pclprint.toml"
        self.process = None
        self.configure()
        self._queue = None

    def configure(self, device=None, *, tables="", **settings):
        lines = [f"{key} = {json.dumps(value)}" for key, value in ({"spool": "spool"} | QUICK | settings).items()]
        if device:
            lines += ["[printers.default]", f"device = {json.dumps(device)}"]
        self.config.write_text("\n".join([*lines, tables]))

    @property
    def queue(self):
        self._queue = self._queue or Queue(self.spool)
        return self._queue

    @property
    def log(self):
        return (self.home / "log").read_text()

    def start(self, *arguments, wait=True, program=PCLPRINT, **keywords):
        with (self.home / "log").open("a") as log:
            readies = self.log.count("ready\n")
            command = [*program, "serve", *(arguments or ("--config", self.config))]
            self.process = subprocess.Popen(command, stderr=log, **keywords)
        if wait:
            until(lambda: self.log.count("ready\n") > readies or self.process.poll() is not None)
            assert self.process.poll() is None, self.log
        return self

    def kill(self):
        self.process.kill()
        self.process.wait()

    def stop(self, number=signal.SIGTERM):
        self.process.send_signal(number)
        return self.process.wait(60)

    def close(self):
        if self.process:
            self.kill()
            print(self.log)
        if self._queue:
            self._queue.close()

    def command(self, *arguments):
        """Run a queue command that should succeed, and return its output."""
        result = run(*arguments, "--config", self.config)
        assert result.returncode == 0, result.stderr
        return result.stdout

    def drop(self, name, data, folder=None):
        """Move a whole file in."""
        draft = self.home / "draft"
        draft.write_bytes(data)
        folder = folder or self.incoming
        folder.mkdir(parents=True, exist_ok=True)
        draft.rename(folder / name)

    def submit(self, name, data, **keywords):
        return self.queue.submit(io.BytesIO(data), name=name, **keywords).id

    def wait(self, job_id, *states):
        def reached():
            return next((job for job in self.queue.jobs() if job.id == job_id and job.state in states), None)

        return until(reached)

    def finished(self, count):
        """Wait until there are that many jobs, all finished, and their inputs are put away."""

        def done():
            jobs = self.queue.jobs()
            busy = os.listdir(self.queue.store.folders.documents)  # noqa: PTH208
            return len(jobs) >= count and all(job.is_finished for job in jobs) and not busy and jobs

        jobs = until(done, 120)
        assert len(jobs) == count
        return jobs

    def names(self, folder):
        return sorted(path.name for path in (self.spool / folder).iterdir())

    def printed(self, folder="printed"):
        """The virtual printer's pages, by the names of their jobs."""
        return [recognise(path) for path in sorted((self.spool / folder).glob("*/page-*.png"))]
