"""The daemon at rest, its delay for one file, and its memory while a flood of files prints. For Linux.

python benchmarks/spool.py [PAGES.mpg] [--files N] [--idle SECONDS]
python benchmarks/spool.py [PAGES.mpg] --against FOLDER [--files N] [--rounds N]

With --against, it compares the rate of one-page jobs with that of the pclprint in FOLDER, such as a checkout of an
earlier release; libraries that only it needs may be on PYTHONPATH.
The two take turns, and each one's best round counts. Keep TMPDIR on a real disk: syncs are a cost.

The printer is a loopback port that takes every byte and counts the jobs, so that the figures are the daemon's.
Memory is the resident size of the daemon and its workers together.
"""

import argparse
import http.client
import os
import re
import shutil
import socket
import statistics
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path
from typing import NamedTuple

ROOT = Path(__file__).absolute().parent.parent
EXAMPLE = ROOT / "examples/greensleeves.mpg"
IDLE_SHARE, IDLE_MEGABYTES, DELAY_SECONDS, GROWTH, SPEED_UP = 0.01, 60, 0.5, 1.1, 2
WARMING_JOBS = 5
PJL = re.compile(rb"@PJL ([ -~]*)\r?\n")
PATIENCE_SECONDS = 120
# After its last job the daemon replaces the used worker, to give back its memory.
WINDING_DOWN_SECONDS = 10


class Sink:
    """A printer that takes no time. If it `answers`, it speaks as much PJL as confirms a job of one page."""

    def __init__(self, *, answers: bool = False) -> None:
        self.answers = answers
        self.server = socket.create_server(("127.0.0.1", 0))
        self.starts: list[float] = []
        self.jobs = 0
        threading.Thread(target=self._serve, daemon=True).start()

    def _serve(self) -> None:
        while True:
            with self.server.accept()[0] as connection:
                connection.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
                data, heard = b"", 0
                while chunk := connection.recv(1 << 16):
                    data += chunk
                    if len(self.starts) == self.jobs and b"@PJL JOB" in data:
                        self.starts.append(time.perf_counter())
                    for command in PJL.finditer(data, heard) if self.answers else ():
                        connection.sendall(self._answer(command[1].decode()).encode())
                        heard = command.end()
            self.jobs += b"@PJL EOJ" in data

    def _answer(self, command: str) -> str:
        name = "".join(re.findall(r'NAME *= *(".*?")', command))
        replies = {
            "ECHO": [command],
            "INFO STATUS": ["INFO STATUS\r\nCODE=10001\r\nONLINE=TRUE"],
            "INFO PAGECOUNT": [f"INFO PAGECOUNT\r\nPAGECOUNT={self.jobs}"],
            "JOB": [f"USTATUS JOB\r\nSTART\r\nNAME={name}"],
            "EOJ": ["USTATUS PAGE\r\n1", f"USTATUS JOB\r\nEND\r\nNAME={name}\r\nPAGES=1"],
        }
        return "".join(f"@PJL {it}\r\n\f" for start in replies if command.startswith(start) for it in replies[start])

    def wait_for(self, jobs: int) -> None:
        deadline = time.monotonic() + PATIENCE_SECONDS
        while self.jobs < jobs:
            if time.monotonic() > deadline:
                sys.exit(f"only {self.jobs} of {jobs} jobs have printed")
            time.sleep(0.01)


def usage(pid: int) -> tuple[float, float]:
    """CPU seconds and megabytes of a process and all below it."""
    fields = Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()
    seconds = sum(map(int, fields[11:15])) / os.sysconf("SC_CLK_TCK")
    megabytes = int(fields[21]) * os.sysconf("SC_PAGESIZE") / 2**20
    below = [
        usage(int(child))
        for children in Path(f"/proc/{pid}/task").glob("*/children")
        for child in children.read_text().split()
    ]
    return seconds + sum(it[0] for it in below), megabytes + sum(it[1] for it in below)


def drop(file: Path, spool: Path, count: int) -> float:
    """Move copies in, and return when the first was."""
    copies = [Path(shutil.copy(file, spool.parent / f"{number:05}.mpg")) for number in range(count)]
    start = time.perf_counter()
    for copy in copies:
        copy.rename(spool / "incoming" / copy.name)
    return start


def rest(pid: int, seconds: float, label: str) -> bool:
    before, _ = usage(pid)
    time.sleep(seconds)
    after, megabytes = usage(pid)
    share = (after - before) / seconds
    print(f"idle {label}: {share:.2%} of a core, {megabytes:.0f} MB")
    return share < IDLE_SHARE and megabytes < IDLE_MEGABYTES


def delay(file: Path, spool: Path, sink: Sink) -> bool:
    delays = []
    for done in range(6):
        start = drop(file, spool, 1)
        sink.wait_for(done + 1)
        delays.append(sink.starts[done] - start)
        time.sleep(0.5)
    usual = statistics.median(delays[1:])
    print(f"from moving a file in to its first byte: {usual:.2f} s ({delays[0]:.2f} s to a mute printer, at first)")
    return usual < DELAY_SECONDS


def flood(file: Path, spool: Path, sink: Sink, pid: int, count: int) -> bool:
    earlier, sizes = sink.jobs, []
    start = drop(file, spool, count)
    for tenth in range(1, 11):
        sink.wait_for(earlier + count * tenth // 10)
        sizes.append(usage(pid)[1])
    print(f"{count} files in {time.perf_counter() - start:.0f} s; MB by tenths:", *(f"{size:.0f}" for size in sizes))
    time.sleep(WINDING_DOWN_SECONDS)
    return sink.jobs == earlier + count and max(sizes) < GROWTH * sizes[0]


class Served(NamedTuple):
    pid: int
    spool: Path
    sink: Sink
    log: Path


@contextmanager
def serving(code: Path, *arguments: str, answers: bool = False) -> Iterator[Served]:
    """The daemon of the pclprint in that folder, with a new spool and an empty cache."""
    sink = Sink(answers=answers)
    with tempfile.TemporaryDirectory() as folder, (log := Path(folder, "log")).open("wb") as output:
        spool, device = Path(folder, "spool"), f"socket://127.0.0.1:{sink.server.getsockname()[1]}"
        path = os.pathsep.join(filter(None, (str(code), os.environ.get("PYTHONPATH"))))
        environment = os.environ | {"PCLPRINT_CACHE": f"{folder}/cache", "PYTHONPATH": path, "PAPERSIZE": "letter"}
        command = [sys.executable, "-m", "pclprint", "serve", "--spool", spool, "-d", device, *arguments]
        with subprocess.Popen(command, stderr=output, env=environment, cwd=folder) as daemon:
            try:
                while " ready\n" not in log.read_text():
                    if daemon.poll() is not None:
                        sys.exit(log.read_text())
                    time.sleep(0.1)
                yield Served(daemon.pid, spool, sink, log)
            finally:
                daemon.terminate()


def post(file: Path, served: Served, count: int) -> float:
    """Upload copies, one after another, and return when the first was begun."""
    port = int(re.findall(r"http://127.0.0.1:(\d+)", served.log.read_text())[0])
    data, start = file.read_bytes(), time.perf_counter()
    with closing(http.client.HTTPConnection("127.0.0.1", port)) as connection:
        for number in range(count):
            connection.request("POST", f"/api/jobs?name={number:05}.mpg", data)
            connection.getresponse().read()
    return start


def rate(code: Path, file: Path, count: int, *, uploads: bool, answers: bool) -> tuple[float, float]:
    """Jobs a second, until the printer has the last, and the CPU milliseconds that each took."""
    with serving(code, *["--http", "127.0.0.1:0"] * uploads, answers=answers) as served:
        for jobs in (WARMING_JOBS, count):
            before, earlier = usage(served.pid)[0], served.sink.jobs
            start = post(file, served, jobs) if uploads else drop(file, served.spool, jobs)
            served.sink.wait_for(earlier + jobs)
        return count / (time.perf_counter() - start), (usage(served.pid)[0] - before) / count * 1000


def compare(other: Path, file: Path, count: int, rounds: int) -> dict[str, bool]:
    met = {}
    for way, uploads, answers, jobs in (
        ("hot folder to a mute printer", False, False, max(count // 10, 1)),
        ("hot folder to a printer that answers", False, True, count),
        ("uploads to a printer that answers", True, True, count),
    ):
        results = [
            [rate(code, file, jobs, uploads=uploads, answers=answers) for code in (ROOT, other)] for _ in range(rounds)
        ]
        (ours, our_cost), (theirs, their_cost) = (max(column) for column in zip(*results, strict=True))
        print(f"{way}: {ours:.1f} jobs a second against {theirs:.1f}, {ours / theirs:.2f} times;", end=" ")
        print(f"{our_cost:.1f} ms of CPU a job against {their_cost:.1f}")
        met[f"rate by {way}"] = ours >= SPEED_UP * theirs
    return met


def survey(file: Path, count: int, idle_seconds: float) -> dict[str, bool]:
    with serving(ROOT) as (pid, spool, sink, _):
        time.sleep(3)
        return {
            "idle at first": rest(pid, idle_seconds, "at first"),
            "delay": delay(file, spool, sink),
            "flood": flood(file, spool, sink, pid, count),
            "idle afterwards": rest(pid, idle_seconds, "afterwards"),
        }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("file", type=Path, nargs="?", default=EXAMPLE)
    parser.add_argument("--files", type=int, help="1000, or 300 with --against")
    parser.add_argument("--idle", type=float, default=20, metavar="SECONDS")
    parser.add_argument("--against", type=Path, metavar="FOLDER")
    parser.add_argument("--rounds", type=int, default=3)
    arguments = parser.parse_args()
    if arguments.against:
        met = compare(arguments.against.absolute(), arguments.file, arguments.files or 300, arguments.rounds)
    else:
        met = survey(arguments.file, arguments.files or 1000, arguments.idle)
    if not all(met.values()):
        sys.exit(f"short of a target: {', '.join(name for name in met if not met[name])}")


if __name__ == "__main__":
    main()
