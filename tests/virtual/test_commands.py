"""`pclprint render`, `pclprint dump`, and the golden fixture as another program's suite uses it."""

import shutil
import subprocess
import sys

import pytest
from click.testing import CliRunner
from PIL import Image

from pclprint import PclError
from pclprint.cli import main
from pclprint.virtual.dump import describe, explain
from pclprint.virtual.golden import GoldenPages
from pclprint.virtual.interpreter import Interpreter
from pclprint.virtual.scanner import Command
from tests.support import ROOT
from tests.virtual.jobs import UEL, pcl

CLAMPED = pcl("~*p-5Xone\r\ftwo\f")


def command(*arguments, job):
    return CliRunner().invoke(main, [*map(str, arguments), "-"], input=job, catch_exceptions=False)


@pytest.mark.parametrize(
    ("options", "status"),
    [([], 1), (["--allow", "pjl"], 1), (["--allow", "pjl,cursor-clamped"], 0), (["--no-strict"], 0)],
)
def test_render_fails_for_a_fault_that_is_not_allowed(options, status):
    result = command("render", "--text", *options, job=CLAMPED)
    assert (result.exit_code, result.stdout) == (status, "one\n\ftwo\n\f")
    assert "[cursor-clamped]" in result.stderr
    assert ("warning" in result.stderr) == (status == 0)


def test_render_writes_plain_text_as_pages(tmp_path):
    for name in "page-%d.png", "job.pdf":
        assert command("render", "--resolution=600", "-o", tmp_path / name, job=b"a\r\n\fb\f").exit_code == 0
    assert sorted(path.name for path in tmp_path.iterdir()) == ["job.pdf", "page-1.png", "page-2.png"]
    with Image.open(tmp_path / "page-2.png") as page:
        assert page.size == (5100, 6600)


@pytest.mark.parametrize(
    ("options", "words"),
    [(["--allow=typo"], "the fault codes are"), (["-o", "x.txt"], "must end in"), (["-o", "x.png"], "number them")],
)
def test_render_refuses_a_wrong_option(options, words, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    result = command("render", *options, job=b"\f\f")
    assert (result.exit_code, words in result.stderr) == (2, True)


def test_dump_explains_each_command_with_what_comes_of_it():
    result = command("dump", job=pcl(UEL, "@PJL COMMENT \x07\n~&l26a1O~*p-5XHi\x01\r\f~*b2Wab~&z9Q"))
    assert [" ".join(line.split()) for line in result.stdout.splitlines()][:12] == [
        "0 ESC%-12345X universal exit: leave the language, and go to PJL",
        "9 PJL @PJL COMMENT \\x07",
        "24 ESC&l26A paper: a4",
        "30 ESC&l1O orientation: landscape",
        "32 ESC*p-5X move across by -5 units",
        "38 text 'Hi\\x01'",
        "! fault page 1, byte 32: the cursor is clamped at the left of the logical page, and prints there "
        "[cursor-clamped]",
        "41 CR carriage return",
        "42 FF form feed",
        "= page 1 a4, landscape, one-sided",
        "43 ESC*b2W raster row, 2 bytes",
        "50 ESC&z9Q not a command of PCL 5; ignored",
    ]


def test_dump_says_that_a_job_is_cut_off():
    assert "cut off in the middle" in list(explain([pcl("~E~*b9Wab")]))[-1]


def test_dump_has_words_for_every_command_that_is_obeyed():
    names = [name for name in Interpreter()._commands if not name.islower() or len(name) == 1]
    assert len(names) > 100
    assert [name for name in names if "not a command" in describe(Command(name, 1))[1]] == []


def test_golden_pages_take_a_tolerance_and_the_printers_keywords(tmp_path):
    job = pcl("~*p-5X~*c10a10b0P\f")
    store, compare = (GoldenPages(tmp_path / "golden", "test", tmp_path, update=it) for it in (True, False))
    with pytest.raises(PclError):
        store(job, "page")
    store(job, "page", allow="cursor-clamped", resolution=600)
    wider = job.replace(b"10a", b"11a")
    compare(wider, "page", tolerance=40, strict=False, resolution=600)
    with pytest.raises(AssertionError, match=r"40 dots differ \(20 may\)"):
        compare(wider, "page", tolerance=0.05, strict=False, resolution=600)
    with Image.open(tmp_path / "page-1-difference.png") as difference:
        assert (40, (0, 70, 255)) in difference.getcolors()


def test_the_worked_example_passes_notices_a_change_and_updates(tmp_path):
    suite = shutil.copytree(ROOT / "examples/driver_tests", tmp_path / "suite")

    def pytest_there(*options):
        return subprocess.run(
            [sys.executable, "-m", "pytest", "-q", *options], cwd=suite, capture_output=True, text=True
        )

    assert "4 passed" in pytest_there().stdout
    (suite / "invoice.py").write_text((suite / "invoice.py").read_text().replace("b20g2P", "b55g2P"))
    assert "-difference.png" in pytest_there("-k", "looks").stdout
    (page,) = (suite / "golden").iterdir()
    before = page.read_bytes()
    assert pytest_there("-k", "looks", "--update-golden").returncode == 0
    assert page.read_bytes() != before


def test_the_docs_show_the_worked_example_as_it_is():
    assert (ROOT / "examples/driver_tests/test_invoice.py").read_text() in (ROOT / "docs/testing.md").read_text()
