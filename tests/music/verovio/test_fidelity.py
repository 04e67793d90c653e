"""Our systems beside rsvg-convert's rendering of the same SVG."""

import os
import subprocess
from base64 import b64decode
from io import BytesIO
from unittest.mock import patch
from xml.etree.ElementTree import fromstring, tostring

import numpy as np
import pytest
from fontTools.ttLib import TTFont
from PIL import Image

from pclprint.errors import ignore
from pclprint.fonts.data import verovio_folder
from pclprint.music.verovio.block import sheet_of
from pclprint.music.verovio.drawing import SystemDrawer
from pclprint.music.verovio.page import UNITS_PER_SPACE, Frame
from tests.ink import difference
from tests.music.verovio.support import SCORES, engraved, groups
from tests.support import corpus_files, paint, program

TOLERANCE = 2  # dots
LIMIT = 0.5  # per cent
LEFT = TOP = 200

# What a picture inside an MEI file may use.
PICTURE = """<svg xmlns="http://www.w3.org/2000/svg" id="p"><style>#p circle, #p polygon {stroke:black}</style>
<svg viewBox="0 0 9000 2000"><g class="svg" transform="scale(20)">
<circle cx="30" cy="30" r="20" fill="none" stroke-width="4"/><rect x="60" y="10" width="50" height="40" rx="10"/>
<line x1="120" y1="10" x2="150" y2="50" style="stroke:blue;stroke-width:6;stroke-linecap:square"/>
<path d="m160 50q20-60 40 0t20-20a15 15 0 0 1 30 0z" transform="matrix(1 0 0 .9 0 2)"/>
<polygon points="260,50 275,10 290,50" fill="white" stroke-width="3"/>
<text transform="translate(310 75) rotate(-60)" font-size="30" font-family="Times">aslant</text></g></svg></svg>"""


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

    def render(page, space, size):
        inner = page.find("{*}svg")
        width, height = (float(it) * space / UNITS_PER_SPACE for it in inner.get("viewBox").split()[2:])
        inner.attrib.update(x=str(LEFT), y=str(TOP), width=str(width), height=str(height), overflow="visible")
        page.attrib.update(width=str(size[0]), height=str(size[1]))
        space_as_browsers_do(page)
        environment = {**os.environ, "FONTCONFIG_FILE": str(folder / "fonts.conf")}
        png = subprocess.run([command], input=tostring(page), env=environment, capture_output=True, check=True).stdout
        picture = Image.open(BytesIO(png))
        return (np.asarray(picture.getchannel("A")) >= 128) & (np.asarray(picture.convert("L")) < 128)

    return render


def ours(system, notesize, scale=1):
    with patch("pclprint.music.verovio.drawing.cleared", return_value=[]):  # Text stays where Verovio put it.
        block, faults = SystemDrawer(scale).draw(system, Frame(round(LEFT / scale), 0, 2220, 0, notesize))
    assert faults == []
    sheet = sheet_of([(round(TOP / scale) + block.top, block)], scale, 300 * scale)
    return paint(sheet, (2550 * scale, (block.bottom + 2 * TOP) * scale))


def check(system, rsvg, notesize=18, scale=1):
    picture = ours(system, notesize, scale)
    assert sum(difference(rsvg(system, notesize * scale, picture.size), picture, TOLERANCE + scale - 1)) < LIMIT


@pytest.mark.parametrize("path", corpus_files("kern/*.krn"))
def test_corpus(path, rsvg):
    check(engraved(path, ignore, notesize=18).svg[0], rsvg)


@pytest.mark.parametrize("name", ["song.krn", "duet.musicxml", "signs.mei"])
def test_every_kind_of_sign(name, rsvg):
    for system in engraved(SCORES / name, ignore, notesize=18).svg:
        check(system, rsvg)


def test_every_kind_of_shape(rsvg):
    check(fromstring(PICTURE), rsvg)


@pytest.mark.parametrize(("notesize", "scale"), [(14, 1), (21, 1), (20, 2)])
def test_other_sizes_and_600_dpi(notesize, scale, rsvg):
    check(engraved(SCORES / "song.krn", notesize=notesize).svg[0], rsvg, notesize, scale)


@pytest.mark.parametrize("name", ["slur", "hairpin", "dynam", "verse"])
def test_the_comparison_notices_one_kind_of_sign(name, rsvg):
    system = next(system for system in engraved(SCORES / "song.krn", notesize=18).svg if groups(system, name))
    picture = ours(system, 18)
    for group in groups(system, name):
        group.clear()
    assert difference(rsvg(system, 18, picture.size), picture, TOLERANCE)[1] > LIMIT
