import pytest

from pclprint import render
from pclprint.errors import Code, InputError, LimitError, Problem, ignore
from pclprint.job import convert as jobs
from pclprint.options import JobOptions
from tests.job.numbered import sides_of_pages
from tests.samples import PAGE, pages, saved


def order(count, **options):
    """The page numbers of a job's sides; 0 is a blank one."""
    return [side.number for side in sides_of_pages(count, **options)]


@pytest.mark.parametrize(
    ("count", "options", "expected"),
    [
        (3, {"copies": 2}, [1, 2, 3, 1, 2, 3]),
        (3, {"copies": 2, "sides": "two-sided-long-edge"}, [1, 2, 3, 0, 1, 2, 3]),
        (2, {"copies": 2, "sides": "two-sided-short-edge"}, [1, 2, 1, 2]),
        (9, {"pages": "7,1-3,2"}, [1, 2, 3, 7]),
        (9, {"pages": "-2, 8-", "copies": 2}, [1, 2, 8, 9] * 2),
        (50, {"copies": 3}, [*range(1, 51)] * 3),
    ],
)
def test_sides_come_in_order(count, options, expected):
    assert order(count, **options) == expected


def test_pages_that_are_not_there(tmp_path):
    path, warnings = saved(tmp_path / "two", pages(2)), []
    with pytest.raises(InputError, match="nothing to print: pages 3-4 were asked for, but the last is 2"):
        list(jobs.pcl_chunks([path], JobOptions(pages="3-4"), name="", warn=ignore))
    list(jobs.pcl_chunks([path], JobOptions(pages="1,5"), name="", warn=warnings.append))
    assert [warning.message for warning in warnings] == ["pages 1,5 were asked for, but the last is 2"]


def test_pages_times_copies_are_limited():
    with pytest.raises(LimitError, match="pages times copies"):
        order(21, copies=999)


def test_a_resumed_job_prints_the_rest_on_its_own(tmp_path):
    path, options = saved(tmp_path / "three", pages(3)), JobOptions(copies=2)
    whole = jobs.prepare([path], options, tmp_path / "whole", name="x")
    rest = jobs.prepare([path], options, tmp_path / "rest", name="x", skip=4)
    data = whole.path.read_bytes()
    assert [data[end - 1] for end in whole.page_ends] == [ord("\f")] * 6
    assert [it.tobytes() for it in render(rest.path.read_bytes())] == [it.tobytes() for it in render(data)[4:]]


def test_a_fault_on_a_late_page_leaves_no_job(tmp_path):
    path = saved(tmp_path / "bad", pages(2) + "S zero\n")
    with pytest.raises(InputError, match="bad:39:"):
        jobs.prepare([path], JobOptions(pages="1"), tmp_path / "job", name="x")
    assert not (tmp_path / "job").exists()


def test_the_first_page_is_ready_before_the_second_is_read(tmp_path):
    chunks = jobs.pcl_chunks([saved(tmp_path / "bad", PAGE + "S zero\n")], JobOptions(), name="x", warn=ignore)
    assert next(chunks).endswith(b"\f")
    with pytest.raises(InputError):
        next(chunks)


def test_ink_off_the_paper_names_its_page(tmp_path):
    path, warnings = saved(tmp_path / "wide", PAGE + PAGE.replace("S 0 200", "S 0 600")), []
    list(jobs.pcl_chunks([path], JobOptions(copies=2), name="x", warn=warnings.append))
    assert [it.message for it in warnings] == ["page 2: ink outside the printable area of letter paper is left out"]


def test_a_flood_of_warnings_is_cut_short():
    warnings = []
    warn = jobs.condensed(warnings.append)
    for line in range(500):
        warn(Problem(Code.SLIP, "odd", "file", line))
    assert len(warnings) == 101
    assert "pclprint check" in warnings[-1].message
