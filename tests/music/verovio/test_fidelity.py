"""Our pages beside rsvg-convert's rendering of the same SVG."""

import os
import subprocess
from base64 import b64decode
from io import BytesIO
from xml.etree.ElementTree import tostring

import numpy as np
import pytest
from fontTools.ttLib import TTFont
from PIL import Image

from pclprint.fonts.data import verovio_folder
from pclprint.music.verovio.page import OVERRUN
from tests.ink import difference
from tests.music.verovio.support import SCORES, groups, pages, sheets
from tests.support import corpus_files, paint, program, run

TOLERANCE = 2  # dots
LIMIT = 0.5  # per cent


def space_as_browsers_do(page):
    """rsvg-convert drops a no-break space at either end of a span, and the letter spacing after its last letter."""
    for text in page.iterfind(".//{*}text"):
        spacing = None
        for span in text.iterfind(".//{*}tspan[@font-size]"):
            span.text = (span.text or "").replace("\xa0", "\u200b\xa0\u200b")
            if spacing:
                span.set("dx", spacing)
            spacing = span.get("letter-spacing")


@pytest.fixture(scope="module")
def rsvg(tmp_path_factory):
    """Renders a page with no fonts but Verovio's, unkerned as Verovio measures them."""
    command, folder = program("rsvg-convert"), tmp_path_factory.mktemp("fonts")
    css = "".join((verovio_folder() / name).read_text() for name in ("Liberation.css", "Bravura.css"))
    for number, rule in enumerate(css.split("base64,")[1:]):
        font = TTFont(BytesIO(b64decode(rule.partition(")")[0])))
        font.flavor = None
        del font["GPOS"], font["GSUB"]
        font.save(folder / f"{number}.ttf")
    alias = "<alias binding='same'><family>Times</family><prefer><family>Liberation Serif</family></prefer></alias>"
    (folder / "fonts.conf").write_text(
        f"<fontconfig><dir>{folder}</dir><cachedir>{folder}/cache</cachedir>{alias}</fontconfig>"
    )

    def render(frame, page):
        inner = page.find("{*}svg")
        width, height = (float(it) * frame.notesize / 180 for it in inner.get("viewBox").split()[2:])
        inner.attrib.update(
            x=str(frame.left), y=str(frame.top), width=str(width), height=str(height), overflow="visible"
        )
        page.attrib.update(width="2550", height="3300")
        space_as_browsers_do(page)
        environment = {**os.environ, "FONTCONFIG_FILE": str(folder / "fonts.conf")}
        png = subprocess.run([command], input=tostring(page), env=environment, capture_output=True, check=True).stdout
        picture = Image.open(BytesIO(png))
        ink = (np.asarray(picture.getchannel("A")) >= 128) & (np.asarray(picture.convert("L")) < 128)
        return ink[: frame.top + frame.height + OVERRUN]

    return render


def check(path, rsvg, notesize=None):
    warnings = []
    printed = sheets(path, warnings.append, notesize=notesize)
    assert warnings == []
    for (frame, page), sheet in zip(pages(path, notesize=notesize), printed, strict=True):
        missing, extra = difference(rsvg(frame, page), paint(sheet), TOLERANCE)
        print(f"{path.name}: {missing:.3f}% missing, {extra:.3f}% extra")
        assert missing + extra < LIMIT


@pytest.mark.parametrize("path", corpus_files("kern/*.krn"))
def test_corpus(path, rsvg):
    check(path, rsvg)


@pytest.mark.parametrize("name", sorted(path.name for path in SCORES.iterdir()))
def test_every_kind_of_sign(name, rsvg):
    check(SCORES / name, rsvg)


@pytest.mark.parametrize("notesize", [14, 21])
def test_other_sizes(notesize, rsvg):
    check(SCORES / "song.krn", rsvg, notesize)


def test_through_the_encoder_and_the_virtual_printer(rsvg, tmp_path):
    done = run("convert", SCORES / "song.krn", "-o", tmp_path / "page-%d.png")
    assert (done.returncode, done.stdout, done.stderr) == (0, "", "")
    ((frame, page),) = pages(SCORES / "song.krn")
    assert sum(difference(rsvg(frame, page), Image.open(tmp_path / "page-1.png"), TOLERANCE)) < LIMIT


@pytest.mark.parametrize("name", ["slur", "hairpin", "dynam", "verse"])
def test_the_comparison_notices_one_kind_of_sign(name, rsvg):
    ((frame, page),) = pages(SCORES / "song.krn")
    for group in groups(page, name):
        group.clear()
    _, extra = difference(rsvg(frame, page), paint(sheets(SCORES / "song.krn")[0]), TOLERANCE)
    assert extra > LIMIT
