"""A hot folder on a real share: its wastebaskets, its notes, and works that arrive in pieces."""

import time
import zipfile

import pytest

from pclprint import convert
from pclprint.spool.missing_parts import lacks_parts
from tests.samples import MUSEDATA, saved
from tests.spool.support import page, piece, until


def part(number, of=2):
    return MUSEDATA.replace("part 1 of 1", f"part {number} of {of}")


def test_wastebaskets_and_streams_are_left_alone(site):
    names = ["#Recycle/old.mpg", "$RECYCLE.BIN/S-1/a", "System Volume Information/x", "a.mpg:Zone.Identifier"]
    for name in names:
        saved(site.incoming / name, page(5, 1))
    site.start()
    (site.incoming / "z").write_bytes(piece(1))
    assert [job.name for job in site.finished(1)] == ["z"]
    assert all((site.incoming / name).exists() for name in names)


def test_parts_that_come_long_after_each_other_are_one_score(site):
    site.configure(settle_seconds=1)
    site.start()
    saved(site.incoming / "duet/01", part(1))
    saved(site.incoming / "duet/notes.txt", "Bowings follow.\n")
    until(lambda: "is waited for" in site.log)
    time.sleep(3)
    saved(site.incoming / "duet/02", part(2))
    (job,) = site.finished(1)
    assert (job.state, [it.partition(": passed over")[0] for it in job.warnings]) == ("completed", ["duet/notes.txt"])


def test_parts_that_never_come_are_missed_aloud(site):
    site.start()
    saved(site.incoming / "duet/01", part(1))
    (job,) = site.finished(1)
    assert (job.state, len(job.warnings)) == ("completed", 1)


@pytest.mark.parametrize(
    ("files", "lacks"),
    [
        ({"1": part(1), "2": part(2)}, False),
        ({"all": part(1) + part(2)}, False),
        ({"1": page(1, 1)}, False),
        ({"2": part(2)}, True),
        ({"a1": part(1), "a2": part(2), "b1": part(1)}, True),
        ({"a/1": part(1), "a/2": part(2), "b/2": part(2)}, True),
        ({"1": part(1), "2.part": part(2)}, True),
    ],
)
def test_headers_tell_whether_parts_are_missing(files, lacks, tmp_path):
    for name, text in files.items():
        saved(tmp_path / name, text)
    assert lacks_parts(tmp_path) == lacks


def test_a_work_in_a_zip_prints_and_leaves_nothing_unpacked(site, tmp_path):
    with zipfile.ZipFile(tmp_path / "work.zip", "w") as archive:
        for name in "01/01", "01/02":
            archive.writestr(f"work/stage2/{name}", part(name[-1]))
    site.start().drop("work.zip", (tmp_path / "work.zip").read_bytes())
    (job,) = site.finished(1)
    assert (job.state, job.pages, job.warnings) == ("completed", 1, ())
    until(lambda: not list((site.spool / "state/work").iterdir()))


def test_a_pdf_prints(site, tmp_path):
    (pdf,) = convert(saved(tmp_path / "pages", page(1, 1) + page(1, 2)), tmp_path / "two.pdf")
    site.start().drop("two.pdf", pdf.read_bytes())
    assert [(job.state, job.pages) for job in site.finished(1)] == [("completed", 2)]
