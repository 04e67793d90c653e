import pytest
from PIL import Image, ImageOps

from pclprint import limits
from pclprint.fonts import MUSIC_CODES, music_glyph
from pclprint.job.testpage import chart_sheets
from pclprint.options import JobOptions
from pclprint.options.paper import MEDIA
from tests.pcl.printing import expected, same_dots
from tests.support import paint, run


@pytest.mark.parametrize("notesize", [14, limits.NOTESIZES[-1]])
def test_every_glyph_is_shown(notesize):
    shown = {stamp.shape for sheet in chart_sheets(JobOptions(notesize=notesize)) for stamp in sheet.stamps}
    assert {music_glyph(code, notesize) for code in MUSIC_CODES} <= shown


@pytest.mark.parametrize("media", MEDIA)
def test_it_fits_each_paper(media):
    sheet = next(chart_sheets(JobOptions(media=media)))
    assert same_dots(paint(sheet, MEDIA[media][1:3]), expected(sheet, media))


def test_the_frame_is_half_an_inch_in_and_follows_the_offset(tmp_path):
    run("testpage", "-d", f"virtual:{tmp_path}", "--offset-x", 7, check=True)
    run("testpage", "-o", tmp_path / "plain.png", check=True)
    (printed,) = tmp_path.glob("*/*.png")
    for path, left in (tmp_path / "plain.png", 150), (printed, 157):
        strip = ImageOps.invert(Image.open(path).convert("L").crop((0, 2900, 2550, 2901)))
        assert strip.getbbox() == (left, 0, left + 2250, 1)


def test_at_600_dpi_it_shows_the_glyphs_of_that_size(tmp_path):
    (sheet,) = chart_sheets(JobOptions(resolution=600))
    assert {music_glyph(code, 14, 2) for code in MUSIC_CODES} <= {stamp.shape for stamp in sheet.stamps}
    run("testpage", "-o", tmp_path / "fine.png", "--resolution", 600, check=True)
    with Image.open(tmp_path / "fine.png") as page:
        assert ImageOps.invert(page.convert("L").crop((0, 5800, 5100, 5801))).getbbox() == (300, 0, 4800, 1)


def test_too_small_a_paper_is_refused(tmp_path):
    assert "at least A5" in run("testpage", "-o", tmp_path / "card.pcl", "--media", "4x6in").stderr
