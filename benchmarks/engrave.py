"""Time and bytes of converting Humdrum, MusicXML or MEI, beside Verovio alone and the raster profile.

python benchmarks/engrave.py FILE... [--runs N]

Times are CPU seconds of a whole process and its children: medians, after a round that is not counted. Verovio's own
time is a script that loads the file and renders every page to SVG. Start-up is `pclprint convert --help`.
The audit's share is its CPU time in one job, both listing the source and reading the drawing, against the whole job's.
Memory is the peak of the process and of its child together; a Humdrum file is also tried with its bars ten times over.
The targets are twice Verovio's time plus start-up, 2.5 times fewer bytes than the raster profile, an audit of at most
15%, and at most 3 times the memory at ten times the size.
"""

import argparse
import json
import os
import resource
import shutil
import statistics
import subprocess
import sys
import tempfile
from pathlib import Path

from pclprint.music.verovio.page import UNITS_PER_SPACE, frames_for, verovio_options
from pclprint.options.paper import MEDIA

CONVERT = [sys.executable, "-m", "pclprint", "convert"]
VEROVIO = """
import json, sys, verovio
toolkit = verovio.toolkit()
toolkit.setOptions(json.loads(sys.argv[2]))
assert toolkit.loadFile(sys.argv[1])
for number in range(toolkit.getPageCount()):
    toolkit.renderToSVG(number + 1)
"""
AUDITED = """
import sys, time
from pclprint import api
from pclprint.music.verovio import audit, humdrum, mei, musicxml
spent = 0
def timed(function):
    def call(*arguments):
        global spent
        start = time.process_time()
        try:
            return function(*arguments)
        finally:
            spent += time.process_time() - start
    return call
for home, name in (audit.Tally, "read"), (audit.Tally, "missing"), *((it, "listed") for it in (humdrum, mei, musicxml)):
    setattr(home, name, timed(getattr(home, name)))
api.convert(sys.argv[1], sys.argv[2])
print(spent)
"""
PEAKS = """
import sys
from resource import *
from pclprint import api
api.convert(sys.argv[1], sys.argv[2])
print(sum(getrusage(who).ru_maxrss for who in (RUSAGE_SELF, RUSAGE_CHILDREN)) / 1024)
"""
TIME_TARGET, SIZE_TARGET, AUDIT_TARGET, MEMORY_TARGET = 2, 2.5, 0.15, 3


def seconds(command: list[str]) -> float:
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    subprocess.run(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL, check=True)
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    return after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime


def size(file: str, profile: str) -> int:
    return len(
        subprocess.run([*CONVERT, file, "-o", "-", "--profile", profile], capture_output=True, check=True).stdout
    )


def measured(script: str, file: str | Path, folder: Path) -> float:
    command = [sys.executable, "-c", script, str(file), str(folder / "out.pcl")]
    return float(subprocess.run(command, capture_output=True, check=True).stdout)


def ten_times(file: str, folder: Path) -> Path:
    """All from its first bar line to its last is repeated, between two at which it has the same spines."""
    lines = Path(file).read_text(errors="replace").splitlines(keepends=True)
    first, *others = [at for at, line in enumerate(lines) if line.startswith("=")]
    last = max(at for at in others if lines[at].count("\t") == lines[first].count("\t"))
    (longer := folder / "longer.krn").write_text("".join(lines[:first] + 10 * lines[first:last] + lines[last:]))
    return longer


def report(file: str, runs: int, cache: Path) -> bool:
    """Returns whether every target is met."""
    frame = frames_for(MEDIA["letter"], None, 2)[0]
    pages = {"pageHeight": frame.height * UNITS_PER_SPACE // 10 // frame.notesize, "systemMaxPerPage": 0}
    options = json.dumps({name: it for name, it in (verovio_options(frame) | pages).items() if name != "inputFrom"})
    commands = [*CONVERT, file, "-o", "-"], [sys.executable, "-c", VEROVIO, file, options], [*CONVERT, "--help"]
    shutil.rmtree(cache, ignore_errors=True)
    first, *rounds = ([seconds(command) for command in commands] for _ in range(runs + 1))
    ours, verovio, start = map(statistics.median, zip(*rounds, strict=True))
    fonts, raster = size(file, "pcl5"), size(file, "raster")
    audit, memory = measured(AUDITED, file, cache.parent) / ours, measured(PEAKS, file, cache.parent)
    growth = measured(PEAKS, ten_times(file, cache.parent), cache.parent) / memory if file.endswith(".krn") else 0
    print(
        f"{Path(file).name}: {ours:.2f} s ({first[0]:.2f} s with an empty glyph cache); Verovio {verovio:.2f} s, "
        f"start-up {start:.2f} s: {(ours - start) / verovio:.2f} times Verovio's time; "
        f"{fonts / 1000:.1f} kB, {raster / fonts:.2f} times fewer bytes than raster; "
        f"audit {audit:.0%}; {memory:.0f} MB" + f", {growth:.1f} times that at ten times the size" * bool(growth)
    )
    is_lean = raster >= SIZE_TARGET * fonts and growth <= MEMORY_TARGET
    return ours <= TIME_TARGET * verovio + start and audit <= AUDIT_TARGET and is_lean


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("files", nargs="+", metavar="FILE")
    parser.add_argument("--runs", type=int, default=5)
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        cache = Path(folder, "cache")
        os.environ["PCLPRINT_CACHE"] = str(cache)
        missed = [file for file in arguments.files if not report(file, arguments.runs, cache)]
    if missed:
        sys.exit(f"short of a target: {', '.join(missed)}")


if __name__ == "__main__":
    main()
