"""Start the daemon, drop a page file into its hot folder, and wait for the virtual printer's pages."""

import json
import shutil
import subprocess
import sys
import time
from pathlib import Path

EXAMPLE = Path(__file__).with_name("greensleeves.mpg")
SPOOL = Path("spool")
PCLPRINT = [sys.executable, "-m", "pclprint"]
PATIENCE_SECONDS = 120


def jobs() -> list[dict]:
    listing = subprocess.run([*PCLPRINT, "jobs", "--spool", SPOOL, "--all", "--json"], capture_output=True)
    return json.loads(listing.stdout) if listing.returncode == 0 else []


def finished_job(daemon: subprocess.Popen, earlier: set[int]) -> dict:
    deadline = time.monotonic() + PATIENCE_SECONDS
    while daemon.poll() is None and time.monotonic() < deadline:
        for job in jobs():
            if job["id"] not in earlier and job["state"] in ("completed", "aborted", "canceled"):
                return job
        time.sleep(0.2)
    sys.exit("The example was not printed; the daemon's messages above say why.")


def main() -> None:
    earlier_jobs = {job["id"] for job in jobs()}
    earlier_pages = set(SPOOL.glob("printed/*/*"))
    daemon = subprocess.Popen([*PCLPRINT, "serve", "--spool", SPOOL, "-d", f"virtual:{SPOOL / 'printed'}"])
    try:
        (SPOOL / "incoming").mkdir(parents=True, exist_ok=True)
        # A file that is moved in whole is taken at once.
        Path(shutil.copy(EXAMPLE, SPOOL / "incoming/.example")).rename(SPOOL / "incoming" / EXAMPLE.name)
        job = finished_job(daemon, earlier_jobs)
    finally:
        daemon.terminate()
        daemon.wait()
    if job["state"] != "completed":
        sys.exit(f"The example was not printed: {job['reason']}")
    print(f"\nThe daemon printed {EXAMPLE.name} on the virtual printer. Its pages are:")
    for path in sorted(set(SPOOL.glob("printed/*/*")) - earlier_pages):
        print(f"  {path}")


if __name__ == "__main__":
    main()
