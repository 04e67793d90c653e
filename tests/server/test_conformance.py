"""CUPS's conformance suites for IPP, run by ipptool against the daemon, in the clear and over TLS."""

import re
from concurrent.futures import ThreadPoolExecutor
from itertools import product
from pathlib import Path

import pytest

from tests.server.desktop import document
from tests.server.harness import DEADLINE, wait_for
from tests.server.processes import cups_program, daemon
from tests.support import program

SUITES = {"ipp-1.1.test": ("1.1", 42), "ipp-2.0.test": ("2.0", 43), "ipp-everywhere.test": ("2.0", 110)}
"""Each one's version of IPP, and how many of its tests must not be skipped."""
RUNS = list(product(SUITES, ("ipp", "ipps")))
RASTERS = {"black-1": (3, 1), "sgray-8": (18, 8)}


def make_samples(folder):
    """Under the names that the suites ask for. ipptool ends quietly at the first that is missing."""
    for paper in ("a4", "letter"):
        document(folder / f"document-{paper}.pdf", paper=paper, pages=2)
        (folder / f"document-{paper}.ps").write_text("%!PS\nshowpage\n")  # never sent, since it is not offered
    document(folder / "color.jpg", "jpeg", paper="4x6")
    document(folder / "gray.jpg", "jpeggray", paper="4x6")
    suite = Path(program("ipptool")).parents[1] / "share/cups/ipptool/ipp-everywhere.test"
    for name, dots, kind in set(re.findall(r"FILE (pwg-raster-samples-(\d+)dpi/([\w-]+)/\S+)", suite.read_text())):
        sample = folder / f"{dots}-{kind}.pwg"
        if dots in ("300", "600") and kind in RASTERS and not sample.exists():
            colours = "-dcupsColorSpace={} -dcupsBitsPerColor={}".format(*RASTERS[kind]).split()
            document(sample, "pwgraster", f"-r{dots}", *colours, paper="ticket")
        sample.touch()  # of a kind that is not offered, so it is never sent
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).symlink_to(sample)


@pytest.fixture(scope="module")
def runs(tmp_path_factory):
    """Each run has a printer to itself. They go together, since ipptool sleeps for most of the time."""
    folder = tmp_path_factory.mktemp("conformance")
    make_samples(folder)
    names = {run: f"desk{number}" for number, run in enumerate(RUNS)}
    printers = {name: {"device": f"file:{folder}/{name}.pcl"} for name in names.values()}

    def ipptool(suite, scheme):
        uri = f"{scheme}://{client.host}/ipp/print/{names[suite, scheme]}"
        arguments = ["-t", "-I", "-V", SUITES[suite][0], "-f", "document-letter.pdf", uri, suite]
        report = cups_program(client.host, "ipptool", *arguments, cwd=folder, seconds=8 * DEADLINE)
        if (suite, scheme) != RUNS[-1]:  # the last sends all that the others do
            client.post(f"/api/jobs/cancel?printer={names[suite, scheme]}")
        return report

    with daemon(folder / "site", printers) as client, ThreadPoolExecutor(len(RUNS)) as pool:
        yield client, {run: pool.submit(ipptool, *run) for run in RUNS}


@pytest.mark.parametrize(("suite", "scheme"), RUNS)
def test_a_suite_has_no_failure(runs, suite, scheme):
    report = runs[1][suite, scheme].result()
    assert not re.search(r"\[FAIL\]|ipptool:", report), report
    assert report.count("[PASS]") >= SUITES[suite][1], report


def test_what_the_suites_sent_has_printed(runs):
    client, reports = runs
    assert all(report.result() for report in reports.values())
    wait_for(lambda: not client.get("/api/jobs?which=unfinished").json, 8 * DEADLINE)
    ends = {(job["state"], job["reason"]) for job in client.jobs() if job["state"] != "canceled"}
    assert ends == {("completed", "")}
