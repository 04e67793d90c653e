"""Our own jobs for real files, through two interpreters and in every profile."""

import pytest

from pclprint import JobOptions, render
from pclprint.errors import ignore
from pclprint.formats.grouping import open_documents
from pclprint.job import convert as jobs
from tests.pcl.printing import PROFILES, encoded, expected, ghostpcl, same_dots
from tests.support import corpus_files, program

SOURCES = ["pages/*.mpg", "probes/*.mpg", "musedata/*.m[ds][2d]", "kern/*.krn"]
PAGES_IN_EVERY_PROFILE = 3  # a page in the PCL 4 and raster profiles is slow to print


@pytest.mark.parametrize("path", [case for pattern in SOURCES for case in corpus_files(pattern)])
def test_the_virtual_printer_matches_ghostpcl(path, tmp_path):
    program("gpcl6")
    job = b"".join(jobs.pcl_chunks([path], JobOptions(), name=path.name, warn=ignore))
    ours, theirs = render(job), ghostpcl(job, tmp_path)
    assert len(ours) == len(theirs) > 0
    while ours:
        assert same_dots(ours.pop(), theirs.pop()), f"page {len(ours) + 1}"
    for page in tmp_path.glob("*.pbm"):
        page.unlink()


@pytest.mark.parametrize("path", [*corpus_files("pages/*.mpg"), *corpus_files("kern/chor*.krn")])
def test_all_profiles_print_the_same_dots(path):
    (document,) = open_documents([path], JobOptions(), ignore)
    sheets = [sheet for _, sheet in zip(range(PAGES_IN_EVERY_PROFILE), document.sheets(), strict=False)]
    wanted = [expected(sheet) for sheet in sheets]
    for profile in PROFILES:
        printed = render(encoded(sheets, profile), profile=profile)
        assert [same_dots(*pair) for pair in zip(printed, wanted, strict=True)] == [True] * len(sheets), profile
