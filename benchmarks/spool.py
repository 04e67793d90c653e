"""The daemon at rest, its delay for one file, and its memory while a flood of files prints. For Linux.

python benchmarks/spool.py [PAGES.mpg] [--files N] [--idle SECONDS]

The printer is a loopback port that takes every byte and counts the jobs, so that the figures are the daemon's.
Memory is the resident size of the daemon and its workers together.
"""

import argparse
import os
import shutil
import socket
import statistics
import subprocess
import sys
import tempfile
import threading
import time
from pathlib import Path

EXAMPLE = Path(__file__).parent.parent / "examples/greensleeves.mpg"
IDLE_SHARE, IDLE_MEGABYTES, DELAY_SECONDS, GROWTH = 0.01, 60, 0.5, 1.1
PATIENCE_SECONDS = 120
# After its last job the daemon replaces the used worker, to give back its memory.
WINDING_DOWN_SECONDS = 10


class Sink:
    def __init__(self) -> None:
        self.server = socket.create_server(("127.0.0.1", 0))
        self.starts: list[float] = []
        self.jobs = 0
        threading.Thread(target=self._serve, daemon=True).start()

    def _serve(self) -> None:
        while True:
            with self.server.accept()[0] as connection:
                data = b""
                while chunk := connection.recv(1 << 16):
                    data += chunk
                    if len(self.starts) == self.jobs and b"@PJL JOB" in data:
                        self.starts.append(time.perf_counter())
            self.jobs += b"@PJL EOJ" in data

    def wait_for(self, jobs: int) -> None:
        deadline = time.monotonic() + PATIENCE_SECONDS
        while self.jobs < jobs:
            if time.monotonic() > deadline:
                sys.exit(f"only {self.jobs} of {jobs} jobs have printed")
            time.sleep(0.02)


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


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("file", type=Path, nargs="?", default=EXAMPLE)
    parser.add_argument("--files", type=int, default=1000)
    parser.add_argument("--idle", type=float, default=20, metavar="SECONDS")
    arguments, sink = parser.parse_args(), Sink()
    with tempfile.TemporaryDirectory() as folder:
        spool, device = Path(folder, "spool"), f"socket://127.0.0.1:{sink.server.getsockname()[1]}"
        os.environ["PCLPRINT_CACHE"] = f"{folder}/cache"
        command = [sys.executable, "-m", "pclprint", "serve", "--spool", spool, "-d", device]
        with subprocess.Popen(command, stderr=subprocess.DEVNULL) as daemon:
            try:
                time.sleep(3)
                met = {
                    "idle at first": rest(daemon.pid, arguments.idle, "at first"),
                    "delay": delay(arguments.file, spool, sink),
                    "flood": flood(arguments.file, spool, sink, daemon.pid, arguments.files),
                    "idle afterwards": rest(daemon.pid, arguments.idle, "afterwards"),
                }
            finally:
                daemon.terminate()
    if not all(met.values()):
        sys.exit(f"short of a target: {', '.join(name for name in met if not met[name])}")


if __name__ == "__main__":
    main()
