"""Time, bytes and memory of whole conversions, in turn with muse2ps and Ghostscript where they are on PATH.

python benchmarks/convert.py PAGES.mpg [--source SCORE.md2] [--runs N]
"""

import argparse
import compileall
import os
import re
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from importlib.util import find_spec
from pathlib import Path
from typing import NamedTuple

PCLPRINT = [sys.executable, "-m", "pclprint", "convert"]
PROFILES = ("pcl5", "laserjet3", "laserjet2", "raster")
GHOSTSCRIPT = ["gs", "-q", "-sPAPERSIZE=letter"]


class Step(NamedTuple):
    command: list[str]
    reads: str = os.devnull
    writes: str = os.devnull
    empty_cache: bool = False


class Cost(NamedTuple):
    seconds: float
    megabytes: float


def measure(steps: list[Step]) -> Cost:
    """Wall time of the processes one after another, start-up included, and the peak memory of the largest."""
    if steps[0].empty_cache:
        shutil.rmtree(os.environ["PCLPRINT_CACHE"], ignore_errors=True)
    start, peak = time.perf_counter(), 0
    for command, reads, writes, _ in steps:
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


def ours(source: str, output: str, *options: str, empty_cache: bool = False) -> list[Step]:
    return [Step([*PCLPRINT, source, "-o", output, *options], empty_cache=empty_cache)]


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
    for name, label in ("one", "one page"), ("whole", "whole file"):
        muse2ps = Step(["muse2ps", "=p"], f"{name}.mpg", f"{name}.ps")
        race(f"{label} to PCL, empty cache", runs, ours(f"{name}.mpg", "job.pcl", empty_cache=True), [muse2ps])
        race(f"{label} to PCL", runs, ours(f"{name}.mpg", "job.pcl"), [muse2ps])
    to_png = Step([*GHOSTSCRIPT, "-r300", "-sDEVICE=pngmono", "-o", "gs-%03d.png", "whole.ps"])
    race("whole file to PNG", runs, ours("whole.mpg", "page-%03d.png"), [muse2ps, to_png])


def sizes(pages: int) -> None:
    def size(label: str, steps: list[Step], output: str) -> None:
        measure(steps)
        print(f"{label}: {Path(output).stat().st_size / pages / 1000:.1f} kB a page")

    for profile in PROFILES:
        size(f"profile {profile}", ours("whole.mpg", "job.pcl", "--profile", profile), "job.pcl")
    size("profile pcl5 at 600 dpi", ours("whole.mpg", "job.pcl", "--resolution", "600"), "job.pcl")
    size("PDF", ours("whole.mpg", "job.pdf"), "job.pdf")
    if shutil.which("gs") and Path("whole.ps").exists():
        for device, dpi in ("ljet4", 300), ("ljet4", 600), ("pdfwrite", 300):
            command = [*GHOSTSCRIPT, f"-r{dpi}", f"-sDEVICE={device}", "-o", "gs.out", "whole.ps"]
            size(f"Ghostscript's {device} at {dpi} dpi", [Step(command)], "gs.out")


def scaling(label: str, runs: int, source: str, tenfold: str) -> None:
    short, long = in_turn(runs, ours(source, "job.pcl"), ours(tenfold, "job.pcl"))
    first, last = first_page(tenfold)
    print(
        f"{label} ten times as long: {long.seconds / short.seconds:.1f} times the time, "
        f"{long.megabytes / short.megabytes:.2f} times the memory ({short.megabytes:.0f} and {long.megabytes:.0f} MB); "
        f"first page after {first:.2f} s, last after {last:.2f} s"
    )


def write_sources(source: Path) -> None:
    """The longer one is still one movement: each part's bars come ten times. muse2ps needs `//` at the end."""
    Path("source").write_bytes(source.read_bytes() + b"\n//\n")
    with Path("tenfold-source").open("wb") as file:
        for part in re.split(rb"(?m)(?<=^/END)", source.read_bytes()):
            bars = [found.start() for found in re.finditer(rb"(?m)^m(?:easure|double|heavy\d)", part)] or [0]
            file.writelines([part[: bars[0]], *[part[bars[0] : bars[-1]]] * 10, part[bars[-1] :]])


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
    compileall.compile_dir(Path(find_spec("pclprint").origin).parent, quiet=1)  # as pip does
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        os.environ["PCLPRINT_CACHE"] = f"{folder}/cache"
        pages = write_inputs(page_file)
        print(f"{page_file.name}: {pages} pages; medians of {arguments.runs} runs")
        # Memory first, since a child's peak counts what this process held when it was forked.
        scaling("page file", arguments.runs, "whole.mpg", "tenfold.mpg")
        if source:
            write_sources(source)
            scaling(source.name, 1, "source", "tenfold-source")
            peer = [Step(["muse2ps"], "source", "source.ps")]
            race(f"{source.name} to PCL", arguments.runs, ours("source", "job.pcl"), peer)
        times(arguments.runs)
        sizes(pages)


if __name__ == "__main__":
    main()
