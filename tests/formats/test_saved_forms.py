"""However a file was saved, it gives the same pages."""

import codecs
import os
import re

import pytest

import pclprint
from tests.samples import SAMPLES, saved
from tests.support import run

WITHOUT_PJL = pclprint.JobOptions(profile="laserjet3")  # so that the job does not hold the file's name

FORMS = {
    "utf-8 with mark": lambda text: text.encode("utf-8-sig"),
    "utf-16le": lambda text: codecs.BOM_UTF16_LE + text.replace("\n", "\r\n").encode("utf-16-le"),
    "utf-16be": lambda text: codecs.BOM_UTF16_BE + text.encode("utf-16-be"),
    "utf-16 without mark": lambda text: text.encode("utf-16-le"),
    "windows-1252": lambda text: text.replace("\n", "\r\n").encode("cp1252"),
    "dos, with ctrl-z": lambda text: text.replace("\n", "\r\n").encode("cp437") + b"\x1a",
    "cr": lambda text: text.replace("\n", "\r").encode(),
    "trailing blanks, no last newline": lambda text: text.replace("\n", "   \n").rstrip().encode(),
    "empty lines at the end": lambda text: (text + "\n\n").encode(),
    "decomposed accents": lambda text: text.replace("é", "e\u0301").encode(),
}


@pytest.fixture(scope="module", params=SAMPLES)
def clean(request, tmp_path_factory):
    text = SAMPLES[request.param]
    return text, pclprint.to_pcl(saved(tmp_path_factory.mktemp("clean") / "clean", text), options=WITHOUT_PJL)


@pytest.mark.filterwarnings("error::pclprint.PclprintWarning")
@pytest.mark.parametrize("form", FORMS)
def test_every_form_gives_the_same_job(clean, form, tmp_path):
    text, job = clean
    path = tmp_path / "Étude n° 1.MpG"
    path.write_bytes(FORMS[form](text))
    assert pclprint.to_pcl(path, options=WITHOUT_PJL) == job


def test_empty_lines_mean_nothing(clean, tmp_path):
    text, job = clean
    body = max(text.find("$  K:"), 0)  # MuseData's header counts its lines, empty ones too
    spaced = text[:body] + text[body:].replace("\n", "\n\n")
    assert pclprint.to_pcl(saved(tmp_path / "spaced", spaced), options=WITHOUT_PJL) == job


def test_the_accents_are_really_printed(clean, tmp_path):
    text, job = clean
    assert pclprint.to_pcl(saved(tmp_path / "plain", text.replace("é", "e")), options=WITHOUT_PJL) != job


@pytest.mark.parametrize("kind", ["pages", "linear", "musedata"])
def test_an_escape_prints_as_its_letter(kind, tmp_path):
    letter, escape = saved(tmp_path / "a", SAMPLES[kind]), saved(tmp_path / "b", SAMPLES[kind].replace("é", r"\e7"))
    assert pclprint.to_pcl(escape, options=WITHOUT_PJL) == pclprint.to_pcl(letter, options=WITHOUT_PJL)


@pytest.mark.parametrize("kind", SAMPLES)
def test_a_character_that_the_fonts_lack_is_named(kind, tmp_path):
    source = saved(tmp_path / "file", SAMPLES[kind].replace("té", "t\u97f3"))
    checked = run("check", source, env=os.environ | {"PCLPRINT_FONTS": "only"}, check=True)
    assert re.search(r"warning: .*U\+97F3.*fonts-noto-cjk", checked.stderr)
