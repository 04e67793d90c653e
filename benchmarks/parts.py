"""The time of a work's whole set against that of its score, and its parts' page turns.

python benchmarks/parts.py WORK... [--runs N]

Each WORK is a folder with a MuseData file for each movement.
"""

import argparse
import os
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import NamedTuple

from pclprint.errors import Code, ignore
from pclprint.formats.grouping import open_documents
from pclprint.music.ifile import records as r
from pclprint.music.layout.timing import FINAL_BARS
from pclprint.options import JobOptions


class Times(NamedTuple):
    wall: float
    processor: float


def timed(*arguments: str) -> Times:
    """Of a whole process, with those that it starts."""
    start = time.perf_counter()
    with subprocess.Popen([sys.executable, "-m", "pclprint", *arguments], stderr=subprocess.DEVNULL) as process:
        _, process.returncode, usage = os.wait4(process.pid, 0)
    if process.returncode:
        sys.exit(f"failed: pclprint {' '.join(arguments)}")
    return Times(time.perf_counter() - start, usage.ru_utime + usage.ru_stime)


def times(work: Path, runs: int) -> None:
    with tempfile.TemporaryDirectory() as folder:
        command = "convert", str(work), "-o", f"{folder}/job.pcl"
        rounds = [(timed(*command), timed(*command, "--set", "all")) for _ in range(runs + 1)][1:]
    score, whole = (Times(*map(statistics.median, zip(*it, strict=True))) for it in zip(*rounds, strict=True))
    print(f"  score {score.wall:.2f} s; set {whole.wall:.2f} s, {whole.wall / score.wall:.2f} times as long")
    print(f"  processor time: score {score.processor:.2f} s; set {whole.processor:.2f} s")


def bars_with_notes(page: r.Page) -> list[bool]:
    bars, kinds = [], ""
    for record in page.records:
        if isinstance(record, r.Object) and record.kind in "NGRS":
            kinds += record.kind
        elif kinds and (isinstance(record, r.EndOfStaff) or (isinstance(record, r.Object) and record.kind == "B")):
            bars.append("N" in kinds or "G" in kinds)
            kinds = ""
    return bars


def turns_while_playing(pages: list[r.Page]) -> int:
    """Those that have a note in the bar on each side, and no final bar line. It is judged from the pages alone."""
    bars = list(map(bars_with_notes, pages))
    count = 0
    for index in range(0, len(pages), 2):
        lines = [record.kind for record in pages[index].records if isinstance(record, r.SystemBar)]
        after = next(filter(None, bars[index + 1 :]), [False])
        count += bool(bars[index] and bars[index][-1] and after[0] and lines[-1] not in FINAL_BARS)
    return count


def turns(work: Path) -> None:
    (document,) = open_documents([work], JobOptions(), ignore)
    print(f"  {'':28}{'plain':^22}{'with turns':^33}")
    print(f"  {'':28}{'  pages  turns playing' * 2}   reported")
    rows = []
    for part in document.parts():
        problems = []
        pages = list(document.variant(JobOptions(part=str(part.number)), problems.append).pages())
        options = JobOptions(part=part.name, page_turns=False)
        movements = [open_documents([file.path], options, ignore)[0] for file in document.files]
        plain = [page for it in movements if part.name in [own.name for own in it.parts()] for page in it.pages()]
        row = [figure for it in (plain, pages) for figure in (len(it), len(it) // 2, turns_while_playing(it))]
        rows.append((part.name, [*row, sum(problem.code is Code.PAGE_TURN for problem in problems)]))
    rows.append(("all", [sum(column) for column in zip(*[row for _, row in rows], strict=True)]))
    for name, row in rows:
        print(f"  {name[:27]:28}" + "{:7}{:7}{:8}{:7}{:7}{:8}{:11}".format(*row))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("works", nargs="+", type=Path, metavar="WORK")
    parser.add_argument("--runs", type=int, default=5, help="0 leaves the times out")
    arguments = parser.parse_args()
    for work in arguments.works:
        print(work.name)
        if arguments.runs:
            times(work, arguments.runs)
        turns(work)


if __name__ == "__main__":
    main()
