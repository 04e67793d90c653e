"""The files with faults that published ones have, through the running daemon."""

import pytest
from PIL import Image

from pclprint import render, to_pcl
from tests.support import ROOT

CASES = sorted(path for folder in ("musedata", "pages") for path in (ROOT / "tests/cases" / folder).iterdir())
SLIPS = {"accidental-in-dot-column", "tie-in-dot-column", "tie-against-pitch", "stray-line", "place-in-group-missing"}


@pytest.mark.filterwarnings("ignore::pclprint.PclprintWarning")
def test_each_case_prints_as_the_library_prints_it(site, make_printer):
    printer = make_printer()
    site.start()
    for count, path in enumerate(CASES, 1):
        site.drop(path.name, path.read_bytes())
        site.wait(count, "completed", "aborted")
    jobs = {path.stem: site.queue.job(number) for number, path in enumerate(CASES, 1)}
    refused = jobs.pop("two-slips")
    assert (refused.state, "'H5' is not a pitch" in refused.reason) == ("aborted", True)
    assert {name: (job.state, bool(job.warnings)) for name, job in jobs.items()} == {
        name: ("completed", name in SLIPS) for name in jobs
    }
    printer.wait_until_idle()
    for path, printed in zip([it for it in CASES if it.stem in jobs], printer.pages, strict=True):
        with Image.open(printed) as page:
            assert [page.convert("1").tobytes()] == [it.convert("1").tobytes() for it in render(to_pcl(path))], (
                path.name
            )
