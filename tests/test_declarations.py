"""An option or a format is declared once. Here one of each is added to a copy of the package, as CONTRIBUTING says."""

import re
import shutil
import subprocess
import sys

import pytest

import pclprint
from pclprint.formats.table import FORMATS
from pclprint.ipp.codec import values
from pclprint.ipp.codes import GroupTag, Operation, Tag
from pclprint.options import OPTIONS
from tests.server.browser import chromium
from tests.server.harness import wait_for
from tests.server.processes import daemon
from tests.support import ROOT, run

OPTION = """
    pen_width: str = option(
        "thin", "Pen width", "How bold a tally is.", choices={"thin": Choice("Thin"), "broad": Choice("Broad pen")}
    )
"""
FORMAT = """
    Format("tally", "tally sheets", "text/x-tally", (".tally",), "pclprint.tally:Tally", pattern=r"^TALLY$"),
"""
MODULE = """
from pclprint.formats.document import Document
from pclprint.sheet import Rule, Sheet


class Tally(Document):
    def sheets(self):
        yield Sheet([], [Rule(600, 600, 9 if self.options.pen_width == "broad" else 2, 100)])
"""
TALLY = b"TALLY\n"
THIN, BROAD = 200, 900  # black dots


@pytest.fixture(scope="module")
def trial(tmp_path_factory):
    """Every process that a test starts runs the changed copy."""
    folder = tmp_path_factory.mktemp("trial")
    for name in "pclprint", "fonts", "systemd":
        shutil.copytree(ROOT / name, folder / name)
    for name, place, addition in (
        ("options/job.py", r"(?=\n    copies: )", OPTION),
        ("formats/table.py", r"(?<=\nFORMATS = \()", FORMAT),
    ):
        path = folder / "pclprint" / name
        text, count = re.subn(place, lambda _, addition=addition: addition, path.read_text())
        assert count == 1
        path.write_text(text)
    (folder / "pclprint/tally.py").write_text(MODULE)
    (folder / "count").write_bytes(TALLY)
    with pytest.MonkeyPatch.context() as patch:
        patch.chdir(folder)
        patch.setenv("PYTHONPATH", str(folder))
        yield folder


@pytest.fixture(scope="module")
def client(trial):
    printers = {
        name: {"device": f"file:{trial / name}.pcl"} | keys
        for name, keys in (("desk", {}), ("bold", {"pen_width": "broad"}))
    }
    with daemon(trial / "site", printers) as client:
        yield client


def ink(pcl):
    (page,) = pclprint.render(pcl)
    return page.histogram()[0]


def ink_of_job(client, trial, number):
    job = client.wait_for_state(number, "completed")
    path = trial / f"{job['printer']}.pcl"
    data = path.read_bytes()
    path.unlink()
    return ink(data)


def test_on_the_command_line(trial):
    assert re.search(r"--pen-width \[thin\|broad\] +How bold a tally is", run("print", "--help").stdout)
    assert ink(run("convert", "count", "-o", "-", text=False).stdout) == THIN
    assert ink(run("convert", "count", "-o", "-", "--pen-width", "broad", text=False).stdout) == BROAD
    assert "thin, broad" in run("convert", "count", "-o", "-", "--pen-width", "wide").stderr


def test_in_messages(trial):
    assert "pclprint prints tally sheets, Humdrum" in run("convert", "-", "-o", "-", input="Dear all,\n").stderr
    assert "does not apply to tally sheets" in run("check", "count", "--part", "1").stderr


def test_in_the_configuration(trial, client):
    assert ink_of_job(client, trial, client.upload({"count": TALLY}, printer="bold").json["id"]) == BROAD


def test_in_json(trial, client):
    server = client.get("/api/server").json
    assert "pen_width" in [option["name"] for option in server["options"]]
    assert "text/x-tally" in [format["mime"] for format in server["formats"]]
    job = client.upload({"count": TALLY}, pen_width="broad").json
    assert job["options"]["pen_width"] == "broad"
    assert ink_of_job(client, trial, job["id"]) == BROAD


def test_in_ipp(trial, client):
    (printer,) = client.ipp(Operation.GET_PRINTER_ATTRIBUTES).all(GroupTag.PRINTER)
    assert (printer["pen-width-default"], printer["pen-width-supported"]) == (["thin"], ["thin", "broad"])
    assert "text/x-tally" in printer["document-format-supported"]
    stated = {"document-format": values(Tag.MIME_TYPE, "text/x-tally")}
    answer = client.ipp(Operation.PRINT_JOB, stated, {"pen-width": values(Tag.KEYWORD, "broad")}, TALLY)
    assert ink_of_job(client, trial, answer["job-id"]) == BROAD


def test_in_the_ppd_and_the_cups_filter(trial):
    run("install-cups", "--root", "root", check=True)
    files = {path.name: path for path in (trial / "root").rglob("*") if path.is_file()}
    ppd = files["pclprint.ppd"].read_text()
    assert re.search(r"(?i)\*pen-?width broad/Broad pen", ppd)
    assert "text/x-tally" in ppd
    assert "text/x-tally" in files["pclprint.types"].read_text()
    # The installed script ignores PYTHONPATH, so its entry point is called instead.
    script = [sys.executable, "-c", "from pclprint.cups.filter import main; main()"]
    assert ink(subprocess.check_output([*script, "1", "library", "Count", "1", "pen-width=broad", "count"])) == BROAD


def test_in_the_web_form(trial, client, tmp_path):
    with chromium(tmp_path) as browser:
        browser.visit(f"http://{client.host}/")
        browser.find("#connection", "Live")
        browser.choose(trial / "count")
        menu = "return [...document.querySelector('[name=pen_width]').options].map(option => option.text)"
        assert wait_for(lambda: browser.script(menu)) == ["Thin", "Broad pen"]
        assert ".tally" in browser.script("return document.querySelector('input[type=file]').accept").split(",")


def test_the_manual_has_every_option_with_its_values_and_default():
    table = (ROOT / "docs/printing.md").read_text().partition("## Job options")[2].partition("\n## ")[0]
    rows = {row[1]: row for row in re.finditer(r"(?m)^\| `--([a-z-]+)` \| (.*) \| (.*) \|$", table)}
    assert list(rows) == [option.flag for option in OPTIONS.values()]
    for option in OPTIONS.values():
        _, described, default = rows[option.flag].groups()
        if option.bounds:
            assert f"{option.bounds[0]} to {option.bounds[-1]}" in described
        else:
            assert [value for value in option.choices if f"`{value}`" not in described] == []
        if option.type is bool:
            assert default == ("on" if option.default else "off")
        elif option.default not in ("", None):
            assert default == f"`{option.default}`"


def test_the_manual_has_every_format():
    manual = (ROOT / "docs/formats.md").read_text()
    assert [format.name for format in FORMATS if f"`{format.name}`" not in manual] == []
