import os
import subprocess
import sys

import pytest
from click.testing import CliRunner

from pclprint import __version__
from pclprint.cli import main
from tests.samples import PAGE, saved
from tests.support import run


def test_version():
    assert run("--version").stdout == f"pclprint {__version__}\n"


@pytest.mark.parametrize("command", main.list_commands(None))
def test_each_command_has_help(command):
    result = CliRunner().invoke(main, [command, "--help"])
    assert (result.exit_code, result.output.split()[:3]) == (0, ["Usage:", "pclprint", command])


@pytest.mark.parametrize(
    ("words", "offered"),
    [("pclprint con", "plain,convert"), ("pclprint print --media a", "plain,a4\nplain,a3\nplain,a5")],
)
def test_shell_completion(words, offered):
    asked = {"_PCLPRINT_COMPLETE": "bash_complete", "COMP_WORDS": words, "COMP_CWORD": str(words.count(" "))}
    assert run(env=os.environ | asked).stdout.strip() == offered


def test_a_warm_conversion_imports_no_heavy_library(tmp_path):
    command = ["convert", saved(tmp_path / "page", PAGE), "-o", tmp_path / "job.pcl"]
    run(*command, check=True)
    done = subprocess.run(
        [sys.executable, "-X", "importtime", "-m", "pclprint", *command], capture_output=True, text=True
    )
    imported = {line.split("|")[-1].strip().split(".")[0] for line in done.stderr.splitlines()}
    assert "pclprint" in imported
    assert not imported & {"click", "PIL", "fontTools", "verovio", "flask", "usb", "serial", "pypdfium2", "sqlite3"}


@pytest.mark.parametrize(
    ("text", "output", "status"),
    [
        (PAGE, "job.pcl", 0),
        (PAGE.replace("S 0 200", "S 0 600"), "job.pcl", 0),
        ("Dear all,", "job.pcl", 1),
        (PAGE, "page/job.pcl", 1),
        (PAGE, "job.doc", 2),
    ],
    ids=["sound", "a warning", "no music", "no folder", "wrong ending"],
)
def test_a_conversion_is_the_same_with_and_without_click(text, output, status, tmp_path):
    results = []
    for flag in "-o", "--output":
        folder = saved(tmp_path / flag / "page", text).parent
        done = run("convert", "page", flag, output, cwd=folder)
        results.append((done.returncode, done.stderr, {path.name: path.read_bytes() for path in folder.iterdir()}))
    assert results[0] == results[1]
    assert results[0][0] == status
