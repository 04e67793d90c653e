"""Pieces whose every page can be recognised in print, and a real daemon to print them."""

import json
import os
import signal
import socket
import subprocess
import time
from pathlib import Path

from PIL import Image, ImageOps

from pclprint.spool.queue import Queue
from tests.support import PCLPRINT

STEP = 80
QUICK = {"settle_seconds": 0.3, "scan_seconds": 0.2, "retry_seconds": 0.25}


def page(mark, number):
    """A page whose ink begins at a place that tells its piece and its number."""
    return f"X 14\nX 46 {STEP * mark} {STEP * number} Here\nP\n"


def piece(mark, pages=1):
    return "".join(page(mark, number) for number in range(1, pages + 1)).encode()


def pages_of(mark, pages=1):
    return [(mark, number) for number in range(1, pages + 1)]


def recognise(path):
    """The mark and number of a printed page, or None if it is blank."""
    with Image.open(path) as image:
        box = ImageOps.invert(image.convert("L")).getbbox()
    return box and (round((box[0] - 50) / STEP), round((box[3] - 150) / STEP))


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

    def start(self, *arguments, wait=True, launcher=(), **keywords):
        with (self.home / "log").open("a") as log:
            readies = self.log.count(" ready\n")
            command = [*launcher, *PCLPRINT, "serve", *(arguments or ("--config", self.config))]
            self.process = subprocess.Popen(command, stderr=log, **keywords)
        if wait:
            until(lambda: self.log.count(" ready\n") > readies or self.process.poll() is not None)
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

    def drop(self, name, data, folder=None):
        """Move a whole file in."""
        draft = self.home / "draft"
        draft.write_bytes(data)
        folder = folder or self.incoming
        folder.mkdir(parents=True, exist_ok=True)
        draft.rename(folder / name)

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

        jobs = until(done, 200)
        assert len(jobs) == count
        return jobs

    def names(self, folder):
        return sorted(path.name for path in (self.spool / folder).iterdir())

    def printed(self, folder="printed"):
        """The virtual printer's pages, in the order in which they came out."""
        return [recognise(path) for path in sorted((self.spool / folder).glob("*/*.png"))]
