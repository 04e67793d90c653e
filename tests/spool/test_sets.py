"""A set or a booklet that breaks off goes on at the right sheet."""

import re
from io import BytesIO

from PIL import Image

from pclprint import JobOptions, render, to_pcl
from tests.server.scores import duet
from tests.spool.support import do_as_the_reason_says, piece, until

SET = {"set": "score=1,flute=2,oboe=1"}
JOBS = {
    "set": (duet(), SET, 3),
    "two-sided set": (duet(), SET | {"sides": "two-sided-long-edge"}, 3),
    "set of booklets": (duet(), SET | {"booklet": True}, 5),
    "booklet": (piece(1, 10), {"booklet": True, "fit": True}, 4),
}


def inked(paths):
    """A printer may or may not count a blank side as a page."""
    images = [Image.open(BytesIO(path.read_bytes())) for path in paths]
    return [image.tobytes() for image in images if image.histogram()[0]]


def test_every_sheet_comes_out_once(site, make_printer):
    printer = make_printer(page_seconds=0.03)
    site.start()
    for number, (name, (data, options, at)) in enumerate(JOBS.items(), 1):
        (site.home / name).write_bytes(data)
        before = len(printer.pages)
        printer.fail("drop", before + at)
        site.submit(name, data, options=options)
        job = site.wait(number, "completed", "pending-held", "aborted")
        printer.wait_until_idle()
        if job.state == "pending-held":  # printers count blank backs in several ways, so a person has to look
            assert options.keys() > SET.keys(), job.reason
            do_as_the_reason_says(site, job, 2 * len(inked(printer.pages[before:])))
            site.wait(number, "completed")
            printer.wait_until_idle()
        until(lambda: re.search(rf"job {number} .* was lost", site.log))  # noqa: B023
        expected = render(to_pcl(site.home / name, options=JobOptions(**options)))
        assert inked(printer.pages[before:]) == [page.tobytes() for page in expected if page.histogram()[0]], name
