from io import BytesIO

import pytest
from PIL import Image

from pclprint import render
from tests.samples import HUMDRUM, MUSEDATA, PAGE, pages, saved
from tests.support import run


@pytest.fixture(autouse=True)
def in_a_folder_with_a_score(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    saved(tmp_path / "score.mpg", pages(3))


def dots(*arguments):
    job = run("convert", *arguments, "-o", "-", text=False)
    assert job.returncode == 0, job.stderr
    return [page.tobytes() for page in render(job.stdout)]


def test_standard_input_to_standard_output():
    done = run("convert", "-", "-o", "-", input=pages(2).encode(), text=False)
    assert (done.returncode, done.stderr, len(render(done.stdout))) == (0, b"", 2)


def test_a_pcl_job_becomes_pictures(tmp_path):
    run("convert", "score.mpg", "-o", "job.PCL", "--media", "a4", check=True)
    run("convert", "job.PCL", "-o", "new/page-%03d.png", "--pages", "2-", check=True)
    assert [Image.open(BytesIO(path.read_bytes())).size for path in (tmp_path / "new").iterdir()] == [(2480, 3507)] * 2


def test_chosen_pages_make_a_page_file():
    run("convert", "score.mpg", "--pages", "3", "-o", "last.mpg", check=True)
    assert dots("last.mpg") == dots("score.mpg")[2:]


def test_source_goes_by_way_of_page_and_linear_files(tmp_path):
    saved(tmp_path / "source", MUSEDATA)
    run("convert", "source", "-o", "set.mpg", "--linear", "parts", check=True)
    assert (tmp_path / "set.mpg").read_text().startswith("Z 1")
    assert dots("set.mpg") == dots("source")
    assert len(dots("parts")) == 1


@pytest.mark.parametrize(
    ("arguments", "status", "words"),
    [
        ("score.mpg", 2, "say where to write"),
        ("score.mpg -o out.doc", 2, "must end in .pcl"),
        ("score.mpg -o out.png", 2, "has several pages"),
        ("score.mpg -o score.mpg", 2, "is also an input"),
        ("score.mpg -o out.pcl --copies 0", 2, "copies must be"),
        ("score.mpg -o out.pcl --profile x", 2, "no printer profile"),
        ("score.mpg -o score.mpg/out.pcl", 1, "score.mpg"),
        ("absent -o out.pcl", 1, "absent: cannot be read"),
        ("cut -o out.pdf", 1, "cut off in the middle of a system"),
        ("wide -o out.pcl --strict", 1, "page 1: ink outside"),
        ("kern -o out.mpg", 1, "Humdrum cannot be written as a page file"),
    ],
)
def test_a_refusal_says_why_and_changes_nothing(arguments, status, words, tmp_path):
    saved(tmp_path / "cut", pages(2)[:-90])
    saved(tmp_path / "wide", PAGE.replace("S 0 200", "S 0 600"))
    saved(tmp_path / "kern", HUMDRUM)
    saved(tmp_path / "out.pdf", "an earlier result")
    before = {path: path.read_bytes() for path in tmp_path.iterdir()}
    done = run("convert", *arguments.split())
    assert (done.returncode, done.stdout) == (status, "")
    assert words in done.stderr
    assert "Traceback" not in done.stderr
    assert {path: path.read_bytes() for path in tmp_path.iterdir()} == before
