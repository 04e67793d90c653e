"""A link is one module and one line of the table."""

import pytest
from click.testing import CliRunner

import pclprint
from pclprint.cli import main
from pclprint.spool.configfile import read_config
from pclprint.transport.schemes import SCHEMES, Scheme
from tests.spool.support import piece, until
from tests.support import ROOT
from tests.transport import trial_link

EXAMPLE = ROOT / "examples/greensleeves.mpg"


@pytest.fixture(autouse=True)
def pigeon(monkeypatch):
    monkeypatch.setitem(SCHEMES, "pigeon", Scheme(trial_link.__name__, "pigeon:LOFT", "a printer reached by air"))
    trial_link.received.clear()


def said(*arguments):
    return " ".join(CliRunner().invoke(main, list(map(str, arguments))).output.split())


@pytest.mark.parametrize("command", ["print", "testpage", "status", "devices"])
def test_it_is_in_the_help(command):
    assert "pigeon:LOFT a printer reached by air" in said(command, "--help")


def test_it_is_in_the_messages():
    assert "pigeon:LOFT" in said("status", "-d", "dove:attic")
    assert "device 'pigeon:7': name the loft" in said("status", "-d", "pigeon:7")


def test_devices_and_status_know_it():
    assert "pigeon:attic a loft nearby" in said("devices", "--no-network")
    assert "model: Loft Laser state: unknown PCL: yes" in said("status", "-d", "pigeon:attic")


def test_the_command_and_the_api_print_through_it():
    assert "sent 1 page" in said("print", EXAMPLE, "-d", "pigeon:attic")
    pclprint.print_files(EXAMPLE, "PIGEON:attic?pcl=yes")
    assert trial_link.received == pclprint.to_pcl(EXAMPLE) * 2


def test_the_daemon_prints_through_it(tmp_path):
    (tmp_path / "pclprint.toml").write_text('[printers.loft]\ndevice = "pigeon:attic"')
    assert read_config(tmp_path / "pclprint.toml").printers[0].device == "pigeon:attic"
    (tmp_path / "tune.mpg").write_bytes(piece(1))
    with pclprint.serve(tmp_path / "spool", device="pigeon:attic"):
        (tmp_path / "tune.mpg").rename(tmp_path / "spool/incoming/tune.mpg")
        until(lambda: list((tmp_path / "spool/done").iterdir()))
    assert len(pclprint.render(bytes(trial_link.received))) == 1


def test_the_manual_has_every_real_link():
    manual = (ROOT / "docs/printers.md").read_text()
    assert [name for name in SCHEMES if f"`{name}:" not in manual] == ["pigeon"]
