"""The wheel, unpacked away from the checkout, and the demo."""

import os
import subprocess
import sys
import zipfile

import pytest

from tests.samples import SAMPLES, saved
from tests.support import ROOT, run


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    folder = tmp_path_factory.mktemp("site")
    subprocess.run([sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", folder], cwd=ROOT, check=True)
    with zipfile.ZipFile(next(folder.glob("*.whl"))) as wheel:
        wheel.extractall(folder)
    return folder


def test_the_wheel_holds_its_data_and_no_font_file(site):
    package = site / "pclprint"
    for name in "py.typed", "profiles/pcl5.toml", "server/static/index.html", "data/systemd/pclprint.service":
        assert (package / name).is_file()
    assert list(site.glob("*.dist-info/licenses/LICENSE"))
    assert not {path.suffix for path in package.rglob("*")} & {".otf", ".ttf", ".woff", ".woff2"}


@pytest.mark.parametrize("kind", ["pages", "musedata", "humdrum"])
def test_the_wheel_converts(kind, site, tmp_path):
    environment = os.environ | {"PYTHONPATH": str(site), "PCLPRINT_CACHE": str(tmp_path / "cache")}
    where = [sys.executable, "-c", "import pclprint; print(pclprint.__file__)"]
    assert subprocess.check_output(where, cwd=tmp_path, env=environment, text=True).startswith(str(site))
    source = saved(tmp_path / "score", SAMPLES[kind])
    run("convert", source, "-o", "wheel.pcl", cwd=tmp_path, env=environment, check=True)
    run("convert", source, "-o", "checkout.pcl", cwd=tmp_path, check=True)
    assert (tmp_path / "wheel.pcl").read_bytes() == (tmp_path / "checkout.pcl").read_bytes()


def test_the_demo_says_where_its_pages_are_each_time(tmp_path):
    seen = set()
    for _ in range(2):
        said = subprocess.check_output([sys.executable, ROOT / "examples/demo.py"], cwd=tmp_path, text=True)
        pages = {line.strip() for line in said.splitlines() if line.endswith(".png")}
        assert len(pages - seen) == 1
        assert all((tmp_path / page).is_file() for page in pages)
        seen |= pages


@pytest.mark.parametrize("name", ["greensleeves.mpg", "greensleeves.md2"])
def test_the_examples_are_faultless(name):
    assert run("check", "--strict", ROOT / "examples" / name).returncode == 0
