import stat
import subprocess
import sys

import pytest
from click.testing import CliRunner

from pclprint.cli import main
from pclprint.cups import install
from tests.support import program, run

INSTALLED = {
    "etc/cups/pclprint.convs": 0o644,
    "etc/cups/pclprint.types": 0o644,
    "usr/lib/cups/filter/pclprint": 0o755,
    "usr/lib/cups/filter/pclprint-pdf": 0o755,
    "usr/share/cups/model/pclprint.ppd": 0o644,
}


def modes(root):
    return {
        str(path.relative_to(root)): stat.S_IMODE(path.stat().st_mode) for path in root.rglob("*") if path.is_file()
    }


@pytest.mark.parametrize("umask", [0, 0o077])
def test_all_can_read_the_files_and_only_their_owner_can_write(tmp_path, umask):
    places = ("--root", tmp_path, "--filter-dir", "/usr/lib/cups/filter")
    for _ in range(2):
        installed = run("install-cups", *places, umask=umask)
        assert (installed.returncode, modes(tmp_path)) == (0, INSTALLED)
    assert {stat.S_IMODE(path.stat().st_mode) for path in tmp_path.rglob("*") if path.is_dir()} == {0o755}
    assert "-P /usr/share/cups/model/pclprint.ppd" in installed.stdout
    assert (run("install-cups", *places, "--uninstall").returncode, modes(tmp_path)) == (0, {})


def test_cups_accepts_the_ppd(tmp_path):
    run("install-cups", "--root", tmp_path)
    command = [program("cupstestppd"), "-R", tmp_path, tmp_path / "usr/share/cups/model/pclprint.ppd"]
    checked = subprocess.run([*command, "-I", "filters"], capture_output=True, text=True)
    assert (checked.returncode, "WARN" in checked.stdout) == (0, False), checked.stdout


def test_a_folder_that_is_not_ours_to_write_is_explained(tmp_path, monkeypatch):
    def refuse(file):
        raise PermissionError

    monkeypatch.setattr(install, "write", refuse)
    result = CliRunner().invoke(main, ["install-cups", "--root", str(tmp_path)])
    assert (result.exit_code, "sudo" in result.stderr) == (1, True)


def test_a_python_that_cups_could_not_run_is_pointed_out(tmp_path, monkeypatch):
    private = tmp_path / "private"
    private.mkdir(0o700)
    (private / "python").touch(0o755)
    monkeypatch.setattr(sys, "executable", str(private / "python"))
    result = CliRunner().invoke(main, ["install-cups", "--root", str(tmp_path), "--cups-user", "no-such-user"])
    closed = install.closed_to("no-such-user")
    assert (result.exit_code, f"{closed} is closed" in result.stderr) == (0, True)
    assert private.is_relative_to(closed)
    assert not closed.stat().st_mode & stat.S_IXOTH
