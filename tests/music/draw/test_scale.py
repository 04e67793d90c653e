"""Page records at 600 dpi, several to a side, and fitted to other paper."""

from pathlib import Path

import numpy as np
import pytest
from PIL import ImageDraw

from pclprint import JobOptions
from pclprint.formats.grouping import open_documents
from pclprint.formats.textfile import TextFile
from pclprint.music.draw import Placement, draw_pages
from pclprint.music.ifile.reader import read_pages
from pclprint.options.paper import UNPRINTABLE_EDGE
from pclprint.sheet import Bookmark, Sheet
from tests.ink import grown, ink
from tests.music.draw.pages import runs, system
from tests.samples import saved
from tests.support import ROOT, fail, paint

GOLDEN = ROOT / "tests/golden/scores"
SCALES = [0.31, 0.48, 0.647, 0.97, 1.37, 2]


@pytest.fixture
def drawn(tmp_path):
    def draw(text, scale=1):
        pages = read_pages(TextFile(saved(tmp_path / "page.mpg", text)), fail)
        (sheet,) = draw_pages(pages, fail, placement=Placement(scale))
        return sheet

    return draw


def sheets(path, **keywords):
    (document,) = open_documents([Path(path)], JobOptions(**keywords), fail)
    return list(document.sheets())


def edges(sheet):
    boxes = [(x + it.left, y + it.top, it.width, it.height) for x, y, it in sheet.stamps] + sheet.rules
    x, y, width, height = np.array(boxes).T
    return x.min(), y.min(), (x + width).max(), (y + height).max()


def cropped(sheet):
    left, top, right, bottom = edges(sheet)
    return paint(sheet, (right, bottom)).crop((left, top, right, bottom))


def is_one_piece(sheet):
    picture = cropped(Sheet(sheet.stamps, [])).convert("L")
    y, x = np.argwhere(ink(picture))[0]
    ImageDraw.floodfill(picture, (int(x), int(y)), 255)
    return not ink(picture).any()


@pytest.mark.parametrize("name", ["curves.mpg", "spans.mpg", "glyphs.mpg", "rarities.mpg", "song.md2"])
def test_600_dpi_is_the_same_page_in_finer_dots(name):
    (coarse,), (fine,) = sheets(GOLDEN / name), sheets(GOLDEN / name, resolution=600)
    assert fine.resolution == 600
    doubled, dots = ink(paint(coarse).resize((5100, 6600))), ink(paint(fine, (5100, 6600)))
    strays = (doubled & ~grown(dots, 4)).sum() + (dots & ~grown(doubled, 4)).sum()
    assert strays < 0.002 * dots.sum()


@pytest.mark.parametrize(
    "records",
    [
        "J N 7 100 -100 43 1 0 0",
        "J S 0 100 -100 1 1 0 0;W 0 0 37 Solo",
        *[
            f"J M 0 100 -100 0 1 0 1 1;J M 0 250 -86 0 1 0 1 1;H 1 {span}"
            for span in ("S 0 0 0 0 0", "T -100 0 0 0 0 0 1", "B 49 3 108 2 2 3", "W 0 16 0 -90 0 -90")
        ],
    ],
)
def test_no_mark_is_made_of_doubled_dots(drawn, records):
    coarse, fine = (ink(cropped(Sheet(drawn(system(records), scale).stamps, []))) for scale in (1, 2))
    assert fine.shape == pytest.approx([2 * length for length in coarse.shape], abs=5)
    rows, columns = (length // 2 * 2 for length in fine.shape)
    assert (fine[:rows:2, :columns:2] != fine[1:rows:2, 1:columns:2]).sum() > 4


@pytest.mark.parametrize("scale", SCALES)
@pytest.mark.parametrize("size", [14, 21])
def test_staff_lines_are_even_and_ledger_lines_keep_step(drawn, size, scale):
    y = -5 * size // 2
    ledgers = f"J N 7 100 {y} 2 1 0 0;K 0 {-size - y} 45;K 0 {-2 * size - y} 45"
    sheet = drawn(system(ledgers, size=size), scale)
    tops = [top for top, _ in runs(ink(cropped(sheet)).any(axis=1).nonzero()[0])]
    first, *gaps = np.diff(tops)
    assert len(tops) == 7
    assert len({first, *gaps[1:]}) == 1
    assert gaps[0] == pytest.approx(first, abs=1)
    assert first == pytest.approx(size * scale, abs=1)
    assert len({rule.height for rule in sheet.rules}) == 1


@pytest.mark.parametrize("scale", SCALES)
@pytest.mark.parametrize(
    "records",
    [
        "J N 7 100 35 4 1 0 0;K 0 0 43;K 17 -7 43;K 0 0 59;K 0 -28 59",
        "J N 7 100 7 4 1 0 0;K 0 0 43;K -17 7 43;K 0 0 60;K 0 28 60",
        "J N 6 100 49 43 1 0 1 1;J N 6 171 35 43 1 0 1 1;H 1 B 56 -4 108 2 22 33",
        "J N 6 100 7 43 1 0 1 1;J N 6 171 21 43 1 0 1 1;H 1 B -56 4 108 2 2 53",
        "J G 6 100 21 171 1 0 1 1;J G 6 131 14 171 1 0 1 1;H 1 B 40 -4 106 2 2 3",
        "J S 4 100 28 4 1 0 0;K 0 0 92;K 30 0 92;K 60 0 92;K 90 0 92",
    ],
    ids=["chord up", "chord down", "beam up", "beam down", "grace beam", "multirest"],
)
def test_what_is_joined_stays_joined(drawn, records, scale):
    assert is_one_piece(drawn(system(records), scale))


FULL = system("") + system("").replace("S 0 200 400", "S 0 100 2800")
"""Two pages, which between them fill a Letter page."""


@pytest.mark.parametrize(
    "keywords",
    [
        {"fit": True, "media": "a5"},
        {"fit": True, "media": "a3", "resolution": 600},
        {"fit": True, "media": "a4", "orientation": "landscape"},
        {"orientation": "landscape"},
        {"booklet": True, "media": "a4"},
        {"number_up": 2, "media": "a5"},
    ],
    ids=str,
)
def test_fitted_pages_share_one_scale_and_fill_the_middle_of_the_page(tmp_path, keywords):
    options = JobOptions(**keywords)
    first, second = sheets(saved(tmp_path / "full.mpg", FULL), **keywords)
    assert first.rules[0].width == pytest.approx(second.rules[0].width, abs=1)
    (_, top, right, _), (left, _, _, bottom) = (np.array(edges(it)) / options.scale for it in (first, second))
    width, height = options.page.width, options.page.height
    assert (left, top) == pytest.approx((width - right, height - bottom), abs=6)
    assert min(left, top) > UNPRINTABLE_EDGE
    assert max((right - left) / width, (bottom - top) / height) > 0.84


def test_pages_that_fit_their_part_of_a_side_are_left_as_they_are(tmp_path):
    path = saved(tmp_path / "full.mpg", FULL)
    assert sheets(path, booklet=True, media="ledger") == sheets(path)


def test_a_short_piece_is_fitted_at_the_top_and_no_larger_than_the_largest_notesize(tmp_path):
    path = saved(tmp_path / "short.mpg", system("").replace("200 400 2000", "200 50 300"))
    (sheet,) = sheets(path, fit=True)
    assert sheet.rules[1].y - sheet.rules[0].y == 42
    assert edges(sheet)[3] < 3300 / 4


def test_a_page_without_ink_can_be_fitted(tmp_path):
    assert sheets(saved(tmp_path / "blank.mpg", "X 0 100 100 hidden\nP\n"), fit=True)[0].stamps == []


@pytest.mark.parametrize("scale", [1, 2])
def test_titles_directions_and_lyrics_are_words_where_their_ink_is(drawn, scale):
    staff = "J D 0 100 -40 1 1 0 0;W 0 0 33 poco rit.;J N 7 400 0 1 1 0 0;T -5 1 \\e7t\\e7 * 40"
    sheet = drawn("X 46 1200C 100 Grand !47Duo\nX 0 100 100 hidden\n" + system(staff), scale)
    assert " ".join(word.text for word in sheet.words).split() == ["Grand", "Duo", "poco", "rit.", "été"]
    for x, y, _ in [(x + dx, y + dy, it) for x, y, all_ in sheet.stamps for dx, dy, it in all_.parts or [(0, 0, all_)]]:
        assert any(y == word.y and word.x - 3 * scale <= x < word.x + word.width for word in sheet.words)


def test_a_movements_name_is_a_bookmark(drawn):
    assert drawn("@ MVT: N II. !33Mod\\e7r\\e7\n@ MVT: P 1 <> Oboe\n" + system("")).bookmarks == [
        Bookmark("II. Modéré")
    ]
