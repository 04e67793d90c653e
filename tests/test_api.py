"""The public API, used only as `docs/api.md` describes it."""

import socket
import subprocess
import sys
import time

import pytest
from PIL import Image

import pclprint
from pclprint.errors import Code
from tests.samples import PAGE, pages, saved
from tests.support import ROOT


@pytest.fixture
def score(tmp_path):
    return saved(tmp_path / "score.mpg", pages(2))


def dots(images):
    return [image.tobytes() for image in images]


@pytest.mark.parametrize("name", sorted(set(pclprint.__all__) - {"__version__"}))
def test_each_public_name_exists_and_is_documented(name):
    assert getattr(pclprint, name).__name__ == name
    assert f"`{name}" in (ROOT / "docs/api.md").read_text()


def test_importing_the_package_imports_nothing_else():
    code = "import sys, pclprint; print([name for name in sys.modules if name.startswith(('pclprint.', 'PIL'))])"
    assert subprocess.check_output([sys.executable, "-c", code], text=True) == "[]\n"


def test_pictures_are_what_the_pcl_prints(score, tmp_path):
    written = pclprint.convert(score, tmp_path / "page-%02d.png")
    assert [path.name for path in written] == ["page-01.png", "page-02.png"]
    printed = pclprint.render(pclprint.to_pcl(str(score)))
    assert [(page.mode, page.size, page.getextrema()) for page in printed] == [("1", (2550, 3300), (0, 255))] * 2
    assert dots(map(Image.open, written)) == dots(printed)


def test_to_pcl_gives_what_convert_writes(score, tmp_path):
    options = pclprint.JobOptions(copies=2, media="a4")
    (path,) = pclprint.convert([score, score], tmp_path / "job.pcl", options=options)
    assert path.read_bytes() == pclprint.to_pcl([score, score], options=options)


def test_problems_are_python_warnings_and_findings(tmp_path):
    wide = saved(tmp_path / "wide", PAGE.replace("S 0 200", "S 0 600"))
    bad = saved(tmp_path / "bad", PAGE.replace("K 0 0 34", "K 0 x 34"))
    with pytest.warns(pclprint.PclprintWarning, match="wide: page 1: ink outside"):
        pclprint.to_pcl(wide)
    with pytest.raises(pclprint.InputError) as error:
        pclprint.to_pcl(bad)
    assert (error.value.source, error.value.line) == (str(bad), 7)
    found = [(finding.source, finding.line, finding.fatal) for finding in pclprint.check([bad, wide])]
    assert found == [(str(bad), 7, True), (str(wide), 0, False)]


def test_printing_to_the_virtual_printer(score, tmp_path):
    printed = pclprint.print_files(score, f"virtual:{tmp_path / 'out'}")
    assert (printed.pages, printed.confirmed, len(list(printed.folder.glob("*.png")))) == (2, True, 2)


def test_printing_to_an_emulator(score, tmp_path):
    with pclprint.Emulator(tmp_path / "out") as printer:
        assert pclprint.print_files(score, printer.uri) == pclprint.Printed(pages=2, confirmed=True, folder=None)


def test_a_job_that_is_not_delivered_is_an_error(score):
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        with pytest.raises(pclprint.DeviceError, match=r"score\.mpg: not started"):
            pclprint.print_files(score, f"socket://127.0.0.1:{deaf.getsockname()[1]}")


def test_serving_a_hot_folder(score, tmp_path):
    with pclprint.serve(tmp_path / "spool", device=f"file:{tmp_path / 'job.pcl'}"):
        score.rename(tmp_path / "spool/incoming/score.mpg")
        deadline = time.monotonic() + 120
        while not list((tmp_path / "spool/done").iterdir()) and time.monotonic() < deadline:
            time.sleep(0.1)
    assert len(pclprint.render((tmp_path / "job.pcl").read_bytes())) == 2


def test_each_code_is_documented():
    manual = (ROOT / "docs/api.md").read_text()
    assert [code for code in Code if f"`{code}`" not in manual] == []
