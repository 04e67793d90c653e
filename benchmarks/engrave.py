"""Time and bytes of converting Humdrum, MusicXML or MEI, beside Verovio alone and the raster profile.

python benchmarks/engrave.py FILE... [--runs N]

Times are CPU seconds of a whole process and its children: medians, after a round that is not counted. Verovio's own
time is a script that loads the file and renders every page to SVG. Start-up is `pclprint convert --help`.
The targets are twice Verovio's time plus start-up, and 2.5 times fewer bytes than the raster profile.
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

from pclprint.music.verovio.page import frames_for, verovio_options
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
TIME_TARGET, SIZE_TARGET = 2, 2.5


def seconds(command: list[str]) -> float:
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    subprocess.run(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL, check=True)
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    return after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime


def size(file: str, profile: str) -> int:
    return len(
        subprocess.run([*CONVERT, file, "-o", "-", "--profile", profile], capture_output=True, check=True).stdout
    )


def report(file: str, runs: int, cache: Path) -> bool:
    """Returns whether both targets are met."""
    options = json.dumps(verovio_options(frames_for(MEDIA["letter"], None, 2)[0]))
    commands = [*CONVERT, file, "-o", "-"], [sys.executable, "-c", VEROVIO, file, options], [*CONVERT, "--help"]
    shutil.rmtree(cache, ignore_errors=True)
    first, *rounds = ([seconds(command) for command in commands] for _ in range(runs + 1))
    ours, verovio, start = map(statistics.median, zip(*rounds, strict=True))
    fonts, raster = size(file, "pcl5"), size(file, "raster")
    print(
        f"{Path(file).name}: {ours:.2f} s ({first[0]:.2f} s with an empty glyph cache); Verovio {verovio:.2f} s, "
        f"start-up {start:.2f} s: {(ours - start) / verovio:.2f} times Verovio's time; "
        f"{fonts / 1000:.1f} kB, {raster / fonts:.2f} times fewer bytes than raster"
    )
    return ours <= TIME_TARGET * verovio + start and raster >= SIZE_TARGET * fonts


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
