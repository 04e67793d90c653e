"""Past a limit comes a refusal, from a process that is capped in memory and processor time."""

import resource
import zipfile

import pytest

from pclprint import limits
from tests.samples import HUMDRUM, LINEAR, MUSEDATA, PAGE, saved
from tests.support import run

MEMORY = 400 << 20
SECONDS = 40
TITLE_PAGE = "X 46 1200C 120 Title\nP\n"


def capped():
    resource.setrlimit(resource.RLIMIT_DATA, (MEMORY, MEMORY))
    resource.setrlimit(resource.RLIMIT_CPU, (SECONDS, SECONDS))


def refusal(path, *options, status=1):
    done = run("convert", path, "-o", path.with_name("job.pcl"), *options, preexec_fn=capped)
    assert done.returncode == status, done.stderr[-2000:]
    assert "Traceback" not in done.stderr
    assert not path.with_name("job.pcl").exists()
    return done.stderr.splitlines()[-1]


TEXTS = {
    "line": (lambda: PAGE + "X 31 0 0 " + "a" * 20_000_000, "longer than the limit of 4096"),
    "pages": (lambda: TITLE_PAGE * (limits.PAGES + 1), "limit of 5000 pages"),
    "records": (lambda: PAGE + "X 31 9 9\n" * (limits.RECORDS_PER_PAGE + 1), "more than 200000 records"),
    "coordinate": (lambda: PAGE.replace("J N 7 400", "J N 7 4000000000"), "beyond the limit of 20000"),
    "span": (lambda: PAGE.replace("J N 7 400", "J N 7 19000"), "the limit is 6000"),
    "notesize": (lambda: PAGE.replace("X 14", "X 400"), "the limits are 4 and 42"),
    "notesize of a part": (lambda: LINEAR.replace("120 14", "120 400"), "the limits are 4 and 42"),
}


@pytest.mark.parametrize("case", TEXTS)
def test_content_beyond_a_limit(case, tmp_path):
    make, words = TEXTS[case]
    assert words in refusal(saved(tmp_path / "file", make()))


@pytest.mark.parametrize(
    ("text", "limit"),
    [(PAGE, limits.FILE_BYTES), (MUSEDATA, limits.SOURCE_BYTES), (HUMDRUM, limits.SOURCE_BYTES)],
    ids=["pages", "musedata", "humdrum"],
)
def test_a_file_too_large(text, limit, tmp_path):
    with saved(tmp_path / "file", text + "\n" * 1000).open("ab") as file:
        file.truncate(limit + 1)
    assert f"larger than the limit of {limit >> 20} MB" in refusal(tmp_path / "file")


def test_an_archive_too_large_when_unpacked(tmp_path):
    with zipfile.ZipFile(tmp_path / "file", "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        archive.writestr(
            "META-INF/container.xml", '<container><rootfiles><rootfile full-path="a"/></rootfiles></container>'
        )
        archive.writestr("a", b" " * (limits.SOURCE_BYTES + 1))
    assert "limit of 32 MB" in refusal(tmp_path / "file")


@pytest.mark.parametrize("option", [("--copies", 1000), ("--notesize", 43)])
def test_an_option_beyond_its_limit(option, tmp_path):
    assert "must be a whole number from" in refusal(saved(tmp_path / "file", PAGE), *option, status=2)


def test_seven_hundred_pages_print_within_the_caps(tmp_path):
    system = PAGE[PAGE.index("S 0") : PAGE.index("P\n")]
    page = "".join(system.replace("200 300", f"200 {y}") for y in range(100, 2900, 200)) + "P\n"
    done = run(
        "convert", saved(tmp_path / "file", page * 700), "--pages", 700, "-o", tmp_path / "last.png", preexec_fn=capped
    )
    assert (done.returncode, done.stderr) == (0, "")
