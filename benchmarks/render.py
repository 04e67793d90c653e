"""The virtual printer against GhostPCL: whole processes that turn one job into PNG pages, in turn.

python benchmarks/render.py PAGES.mpg [--runs N]

The jobs are pclprint's own for that music, and Ghostscript's `ljet4` raster of the same pages, at 300 and 600 dpi.
"""

import argparse
import os
import shutil
import statistics
import subprocess
import sys
import tempfile
from pathlib import Path

PCLPRINT = [sys.executable, "-m", "pclprint"]


def cpu_seconds(command: list[str]) -> float:
    """Of all its threads. Other work on the machine disturbs this less than it does the clock."""
    process = subprocess.Popen(command, stdout=subprocess.DEVNULL)
    _, process.returncode, usage = os.wait4(process.pid, 0)
    if process.returncode:
        sys.exit(f"failed: {' '.join(command)}")
    return usage.ru_utime + usage.ru_stime


def race(label: str, job: Path, resolution: int, runs: int) -> None:
    ours, theirs = (Path(tempfile.mkdtemp(dir=job.parent)) for _ in range(2))
    rivals = [[*PCLPRINT, "render", str(job), f"--resolution={resolution}", "-o", f"{ours}/%03d.png"]]
    if shutil.which("gpcl6"):
        rivals.append(
            ["gpcl6", "-dNOPAUSE", "-sDEVICE=pngmono", f"-r{resolution}", "-o", f"{theirs}/%03d.png", str(job)]
        )
    rounds = [[cpu_seconds(command) for command in rivals] for _ in range(runs + 1)][1:]
    mine, *peer = map(statistics.median, zip(*rounds, strict=True))
    pages = len(list(ours.iterdir()))
    line = f"{label} at {resolution} dpi, {pages} pages: {mine:.2f} s"
    if peer and len(list(theirs.iterdir())) != pages:
        sys.exit(f"{label}: GhostPCL printed another number of pages, so its time means nothing")
    print(line + "".join(f"; GhostPCL {it:.2f} s; {mine / it:.2f} times its time" for it in peer), flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("music")
    parser.add_argument("--runs", type=int, default=5)
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        job, pdf = Path(folder, "job.pcl"), Path(folder, "job.pdf")
        for resolution in 300, 600:
            for output in job, pdf:
                options = [f"--resolution={resolution}", "--media=letter", "-o", str(output)]
                subprocess.run([*PCLPRINT, "convert", arguments.music, *options], check=True, capture_output=True)
            race("our job", job, resolution, arguments.runs)
            pages = pdf.read_bytes().count(b"/Type /Page ")
            print(f"  its PDF: {pdf.stat().st_size / pages / 1000:.1f} kB a page")
            if shutil.which("gs"):
                subprocess.run(["gs", "-q", "-sDEVICE=ljet4", f"-r{resolution}", "-o", job, pdf], check=True)
                race("ljet4 raster", job, resolution, arguments.runs)
        if shutil.which("gs"):
            race("ljet4 raster of 600 dpi, rendered", job, 300, arguments.runs)
        first = [*PCLPRINT, "convert", arguments.music, "--pages=1", "--media=letter", "-o", str(job)]
        subprocess.run(first, check=True, capture_output=True)
        race("our job", job, 300, arguments.runs)


if __name__ == "__main__":
    main()
