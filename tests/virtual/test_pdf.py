"""The PDF, as qpdf and Poppler read it."""

import io
import json
import random
import subprocess

import pytest
from PIL import Image

from pclprint import JobOptions, convert
from pclprint.sheet import Bookmark, Word
from pclprint.virtual.output import PdfWriter
from tests.pcl.printing import same_dots
from tests.support import ROOT, corpus_path, program
from tests.virtual.jobs import character, font, header, pages, pcl, raster

HOSTILE = "Étude (no. 1) \\ ) >> /JS endobj 曲"


def tool(name, *arguments):
    return subprocess.run([program(name), *map(str, arguments)], capture_output=True, check=True).stdout


def written(path, printed, title="", **keywords):
    with path.open("wb") as file, PdfWriter(file, title) as pdf:
        for page in printed:
            pdf.add_page(page, **keywords)
    tool("qpdf", "--check", path)
    return path


def in_poppler(path, number=1, resolution=300):
    return Image.open(io.BytesIO(tool("pdftoppm", "-mono", "-r", resolution, "-f", number, "-l", number, path)))


def shapes():
    rng = random.Random(1)
    job = header(cell=(2000, 2000))
    for code, (width, height) in enumerate([(1, 1), (2000, 1), (1, 900), (20, 30), (400, 300)], 65):
        job += character(code, rows=["#" + "".join(rng.choices("#.", k=width - 1)) for _ in range(height)])
    return pcl(job, "~(0X", *(f"~*p{101 + 9 * at}x{200 + 60 * at}Y{it}~*c90a1b0P" for at, it in enumerate("ABCDE")))


@pytest.mark.parametrize("turns", range(4))
def test_poppler_draws_shapes_and_rasters_dot_for_dot(turns, tmp_path):
    printed = pages(pcl(f"~&l26a{turns}O", shapes(), "\f~*t300R", raster(b"\xa5\x3c", b"\x81"), "\f"))
    path = written(tmp_path / "job.pdf", printed)
    for number, page in enumerate(printed, 1):
        assert same_dots(in_poppler(path, number), page.image.rotate(-90 * turns, expand=True))


@pytest.mark.parametrize("resolution", [300, 600])
def test_musics_pdf_equals_its_png_and_has_its_words(resolution, tmp_path):
    for name in "song.pdf", "song.png":
        convert(ROOT / "examples/greensleeves.md2", tmp_path / name, options=JobOptions(resolution=resolution))
    with Image.open(tmp_path / "song.png") as picture:
        assert same_dots(in_poppler(tmp_path / "song.pdf", resolution=resolution), picture)
    assert {b"Greensleeves", b"Andante", b"wrong"} <= set(tool("pdftotext", tmp_path / "song.pdf", "-").split())


def test_a_shape_is_stored_once(tmp_path):
    """A and B differ only in where they stand."""
    path = written(tmp_path / "job.pdf", pages(pcl(font(), "ABAB\f~E", font(2), "BAA\f")))
    assert tool("qpdf", "--qdf", path, "-").count(b"BI/IM") == 1


def test_resident_text_can_be_searched(tmp_path):
    path = written(tmp_path / "job.pdf", pages(pcl("~&l1OInvoice 1001\f")))
    assert tool("pdftotext", path, "-").split() == [b"Invoice", b"1001"]


def test_titles_bookmarks_and_words_stay_text(tmp_path):
    bookmarks = [Bookmark("Viola"), Bookmark(HOSTILE, 1), Bookmark("Cello")]
    words = [Word(300, 300, 900, 50, HOSTILE)]
    path = written(tmp_path / "job.pdf", pages(b"\f"), HOSTILE, words=words, bookmarks=bookmarks)
    outline = json.loads(tool("qpdf", "--json", "--json-key=outlines", path))["outlines"]
    assert [(it["title"], [kid["title"] for kid in it["kids"]]) for it in outline] == [
        ("Viola", [HOSTILE]),
        ("Cello", []),
    ]
    assert HOSTILE in tool("pdfinfo", path).decode()
    assert tool("pdftotext", path, "-").decode().strip() == HOSTILE


@pytest.mark.filterwarnings("ignore::pclprint.PclprintWarning")
def test_a_page_of_a_quartet_takes_at_most_25_kb(tmp_path):
    convert(corpus_path("pages/beethoven-op133.mpg"), path := tmp_path / "quartet.pdf")
    assert path.stat().st_size / int(tool("qpdf", "--show-npages", path)) <= 25_000
