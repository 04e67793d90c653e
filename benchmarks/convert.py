"""Time, bytes and memory of whole conversions, in turn with muse2ps and Ghostscript where they are on PATH.

python benchmarks/convert.py PAGES.mpg [--source SCORE.md2] [--runs N]
"""

import argparse
import os
import re
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import NamedTuple

PCLPRINT = [sys.executable, "-m", "pclprint", "convert"]
PROFILES = ("pcl5", "laserjet3", "laserjet2", "raster")
GHOSTSCRIPT = ["gs", "-q", "-r300", "-sPAPERSIZE=letter"]


class Step(NamedTuple):
    command: list[str]
    reads: str = os.devnull
    writes: str = os.devnull


class Cost(NamedTuple):
    seconds: float
    megabytes: float


def measure(steps: list[Step]) -> Cost:
    """Wall time of the processes one after another, start-up included, and the peak memory of the largest."""
    start, peak = time.perf_counter(), 0
    for command, reads, writes in steps:
        with Path(reads).open("rb") as stdin, Path(writes).open("wb") as stdout:
            process = subprocess.Popen(command, stdin=stdin, stdout=stdout, stderr=subprocess.DEVNULL)
            _, status, usage = os.wait4(process.pid, 0)
        process.returncode = status
        if status:
            sys.exit(f"failed: {' '.join(command)}")
        peak = max(peak, usage.ru_maxrss)
    return Cost(time.perf_counter() - start, peak / 1024)


def in_turn(runs: int, *rivals: list[Step]) -> list[Cost]:
    """The median cost of each rival, after one round that is not counted."""
    rounds = [[measure(steps) for steps in rivals] for _ in range(runs + 1)][1:]
    return [Cost(*map(statistics.median, zip(*costs, strict=True))) for costs in zip(*rounds, strict=True)]


def ours(source: str, output: str, *options: str) -> list[Step]:
    return [Step([*PCLPRINT, source, "-o", output, *options])]


def race(label: str, runs: int, steps: list[Step], peer_steps: list[Step]) -> None:
    peers = [step.command[0] for step in peer_steps]
    if not all(map(shutil.which, peers)):
        print(f"{label}: {in_turn(runs, steps)[0].seconds:.2f} s")
        return
    mine, theirs = (cost.seconds for cost in in_turn(runs, steps, peer_steps))
    if b"%%Page " not in Path(peer_steps[0].writes).read_bytes():
        sys.exit(f"{label}: muse2ps printed no page, so its time means nothing")
    print(f"{label}: {mine:.2f} s; {' + '.join(peers)} {theirs:.2f} s; {theirs / mine:.1f} times as fast")


def first_page(source: str) -> tuple[float, float]:
    """Seconds until the first byte of a job, which is sent with its whole first page, and until the last."""
    start = time.perf_counter()
    with subprocess.Popen([*PCLPRINT, source, "-o", "-"], stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as process:
        process.stdout.read(1)
        first = time.perf_counter() - start
        process.stdout.read()
    return first, time.perf_counter() - start


def times(runs: int) -> None:
    muse2ps = Step(["muse2ps", "=p"], "whole.mpg", "whole.ps")
    race("whole file to PCL", runs, ours("whole.mpg", "job.pcl"), [muse2ps])
    race("one page to PCL", runs, ours("one.mpg", "job.pcl"), [Step(["muse2ps", "=p"], "one.mpg", "one.ps")])
    to_png = Step([*GHOSTSCRIPT, "-sDEVICE=pngmono", "-o", "gs-%03d.png", "whole.ps"])
    race("whole file to PNG", runs, ours("whole.mpg", "page-%03d.png"), [muse2ps, to_png])
    for label, source in ("whole file", "whole.mpg"), ("one page", "one.mpg"):
        seconds = []
        for _ in range(runs):
            shutil.rmtree(os.environ["PCLPRINT_CACHE"])
            seconds.append(measure(ours(source, "job.pcl")).seconds)
        print(f"{label} to PCL, first run (empty glyph cache): {statistics.median(seconds):.2f} s")


def sizes(pages: int) -> None:
    for profile in PROFILES:
        measure(ours("whole.mpg", "job.pcl", "--profile", profile))
        print(f"profile {profile}: {Path('job.pcl').stat().st_size / pages / 1000:.1f} kB a page")
    if shutil.which("gs") and Path("whole.ps").exists():
        measure([Step([*GHOSTSCRIPT, "-sDEVICE=ljet4", "-o", "gs.pcl", "whole.ps"])])
        print(f"Ghostscript's ljet4: {Path('gs.pcl').stat().st_size / pages / 1000:.1f} kB a page")


def scaling(runs: int) -> None:
    short, long = in_turn(runs, ours("whole.mpg", "job.pcl"), ours("tenfold.mpg", "job.pcl"))
    print(
        f"ten times as long: {long.seconds / short.seconds:.1f} times the time, "
        f"{long.megabytes / short.megabytes:.2f} times the memory ({short.megabytes:.0f} and {long.megabytes:.0f} MB)"
    )
    print("ten times as long: first page after {:.2f} s, last after {:.2f} s".format(*first_page("tenfold.mpg")))


def write_inputs(page_file: Path) -> int:
    """Returns the number of pages. muse2ps drops a last page unless `/eof` follows it."""
    pages = [page + b"P\n" for page in re.split(rb"(?m)^P\s*\n", page_file.read_bytes()) if b"\nS " in page]
    for name, chosen in ("whole", pages), ("one", pages[:1]), ("tenfold", pages * 10):
        with Path(f"{name}.mpg").open("wb") as file:
            file.writelines([*chosen, b"/eof\n"])
    return len(pages)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("pages", type=Path, help="a page file")
    parser.add_argument("--source", type=Path, help="a MuseData file")
    parser.add_argument("--runs", type=int, default=5)
    arguments = parser.parse_args()
    page_file, source = arguments.pages.resolve(), arguments.source and arguments.source.resolve()
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        os.environ["PCLPRINT_CACHE"] = f"{folder}/cache"
        pages = write_inputs(page_file)
        print(f"{page_file.name}: {pages} pages; medians of {arguments.runs} runs")
        scaling(arguments.runs)  # first, since a child's peak memory counts what this process held when it was forked
        times(arguments.runs)
        sizes(pages)
        if source:
            Path("source").write_bytes(source.read_bytes() + b"\n//\n")
            peer = [Step(["muse2ps"], "source", "source.ps")]
            race(f"{source.name} to PCL", arguments.runs, ours("source", "job.pcl"), peer)


if __name__ == "__main__":
    main()
