"""A short way through every library. `make test-oldest` takes it with the oldest versions that we allow."""

import json
import os
import pkgutil
import ssl
import urllib.request
from importlib import import_module

import pytest

import pclprint
from tests.samples import HUMDRUM, SAMPLES, saved
from tests.server.harness import wait_for
from tests.server.processes import daemon
from tests.support import run


def test_every_module_imports():
    names = [module.name for module in pkgutil.walk_packages(pclprint.__path__, "pclprint.")]
    assert len([import_module(name) for name in names if name != "pclprint.__main__"]) > 100


@pytest.mark.parametrize("kind", ["pages", "musedata", "humdrum"])
def test_music_becomes_a_pdf_that_prints(kind, tmp_path):
    environment = os.environ | {"PCLPRINT_CACHE": str(tmp_path / "empty cache")}
    run("convert", saved(tmp_path / "score", SAMPLES[kind]), "-o", tmp_path / "score.pdf", env=environment, check=True)
    page = pclprint.render(pclprint.to_pcl(tmp_path / "score.pdf"))[0]
    assert page.getextrema() == (0, 255)


def test_text_is_shaped(tmp_path):
    titles = ("Song", "Τραγούδι", "שיר")
    jobs = [
        run("convert", saved(tmp_path / "song", f"!!!OTL: {title}\n{HUMDRUM}"), "-o", "-", text=False, check=True)
        for title in titles
    ]
    assert len({pclprint.render(job.stdout)[0].tobytes() for job in jobs}) == len(titles)


def test_the_daemon_prints_from_its_folder_and_answers_over_tls(pcl_printer, tmp_path):
    with daemon(tmp_path, {"desk": {"device": pcl_printer.uri}}) as client:
        saved(tmp_path / "score", SAMPLES["pages"]).rename(tmp_path / "spool/incoming/score")
        assert len(pcl_printer.wait_for_jobs(1)[0].pages) == 2
        wait_for(lambda: client.jobs()[0]["state"] == "completed")
        trusting = ssl.create_default_context()
        trusting.check_hostname, trusting.verify_mode = False, ssl.CERT_NONE
        with urllib.request.urlopen(f"https://{client.host}/api/jobs", context=trusting) as answer:
            assert [job["name"] for job in json.load(answer)] == ["score"]
        assert "score" in run("jobs", "--all", "--spool", tmp_path / "spool", check=True).stdout


def test_a_serial_printer(make_pcl_printer, tmp_path):
    printer = make_pcl_printer(pty=True)
    assert pclprint.print_files(saved(tmp_path / "score", SAMPLES["pages"]), printer.uri).pages == 2


def test_devices_are_listed():
    assert "virtual:" in run("devices", "--interface", "127.0.0.1", "--timeout", 0.1, check=True).stdout
