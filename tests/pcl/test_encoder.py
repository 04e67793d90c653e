import random
import re
from itertools import accumulate

import pytest

from pclprint.options import JobOptions
from pclprint.options.paper import MEDIA
from pclprint.pcl.encoder import Encoder
from pclprint.profiles import load_profile
from pclprint.sheet import BLANK, Rule, Sheet, Stamp, block, combine
from pclprint.virtual import PclError, PrintedPage, render
from pclprint.virtual.interpreter import Interpreter
from tests.pcl.printing import PROFILES, changing_sheets, encoded, expected, ghostpcl, noise, random_sheet, same_dots

HEAD = noise(random.Random(1), 18, 14, top=-7)
FLAG = noise(random.Random(2), 12, 30, left=17, top=-50)


def assert_prints(sheets, profile, **options):
    pages = render(encoded(sheets, profile, **options), profile=profile)
    assert len(pages) == len(sheets)
    for page, sheet in zip(pages, sheets, strict=True):
        assert same_dots(page, expected(sheet, options.get("media", "letter")))


def downloads(job):
    return len(re.findall(rb"\x1b\*c(?:\d+d)?\d+E\x1b\(s\d+W", job))


def novel_sheets(pages, shapes, size):
    """Pages that share one shape, and otherwise never repeat."""
    rng = random.Random(3)
    return [
        Sheet([Stamp(300, 200, HEAD)] + [Stamp(*_cell(index), noise(rng, size, size)) for index in range(shapes)], [])
        for _ in range(pages)
    ]


def _cell(index):
    return 200 + index % 30 * 70, 300 + index // 30 * 70


@pytest.mark.parametrize("profile", PROFILES)
@pytest.mark.parametrize("seed", range(10))
def test_any_sheet_survives_in_every_profile(seed, profile):
    media = list(MEDIA)[seed % 5] if seed < 5 else "letter"
    sides = "two-sided-long-edge" if seed % 2 else "one-sided"
    assert_prints([random_sheet(seed, media), random_sheet(seed + 100, media)], profile, media=media, sides=sides)


@pytest.mark.parametrize("profile", PROFILES)
@pytest.mark.parametrize(("media", "sides"), [("letter", "two-sided-long-edge"), ("a4", "two-sided-short-edge")])
def test_ghostpcl_prints_any_sheet_alike(profile, media, sides, tmp_path):
    sheets = [random_sheet(seed, media) for seed in range(3)]
    pages = ghostpcl(encoded(sheets, profile, media=media, sides=sides), tmp_path)
    assert [same_dots(page, expected(sheet, media)) for page, sheet in zip(pages, sheets, strict=False)] == [True] * 3


def test_a_shape_is_downloaded_once_for_the_whole_job():
    sheet = Sheet([Stamp(75, y, HEAD) for y in range(200, 3000, 20)], [])
    job = encoded([sheet] * 3)
    assert downloads(job) == 1
    assert b"\x1b*r" not in job


def test_a_placement_takes_a_few_bytes():
    rng = random.Random(4)
    sheet = Sheet([Stamp(rng.randint(200, 2300), rng.randint(200, 3000), HEAD) for _ in range(1500)], [])
    assert len(encoded([sheet] * 2)) - len(encoded([sheet])) < 1500 * 6


def test_a_spacer_is_downloaded_only_where_it_pays():
    dot = block(0, 0, 2, 2)
    every_gap_once = Sheet([Stamp(500 + gap, 500 + gap, dot) for gap in accumulate(range(1, 48))], [])
    assert encoded([every_gap_once]).count(b"\x1b(s") < 47 / 2
    assert same_dots(render(encoded([every_gap_once]))[0], expected(every_gap_once))


def test_a_combined_shape_gets_a_character_only_if_it_recurs():
    note = combine([Stamp(0, 0, HEAD), Stamp(0, 0, FLAG)])
    rare, common = (Sheet([Stamp(171, 300 + 6 * row, note) for row in range(uses)], []) for uses in (2, 400))
    spacers = 2
    assert downloads(encoded([rare])) == spacers + 2
    assert downloads(encoded([common])) == spacers + 1
    assert_prints([rare, common, rare], "pcl5")


@pytest.mark.parametrize(("steps", "rules"), [((14, 14, 14, 14), 0), ((14, 14, 15, 14), 5), ((14, 14, 14), 4)])
def test_five_even_lines_are_a_character(steps, rules):
    sheet = Sheet([], [Rule(250, y, 2050, 1) for y in accumulate((300, *steps))])
    assert len(re.findall(rb"\x1b\*c(?:2050a1b)?P", encoded([sheet]))) == rules
    assert_prints([sheet], "pcl5")


def test_a_rule_that_a_small_cell_would_cut_up_stays_a_rule():
    job = encoded([Sheet([], [Rule(250, 300 + 14 * line, 2050, 1) for line in range(40)])], "laserjet2")
    assert job.count(b"\x1b*cP") == 39


def last_page_bytes(sheets):
    return len(encoded(sheets)) - len(encoded(sheets[:-1]))


def scattered(*shapes, count=500):
    rng = random.Random(5)
    places = [(rng.randint(200, 2300), rng.randint(200, 3000)) for _ in range(count)]
    return Sheet([Stamp(x, y, shape) for x, y in places for shape in shapes], [])


def test_marks_that_often_share_a_position_cost_no_more_than_one():
    assert last_page_bytes([scattered(HEAD, FLAG)] * 3) == last_page_bytes([scattered(HEAD)] * 3)


def test_a_new_shape_takes_the_origin_that_it_is_stamped_from():
    def size(stamp):
        return len(encoded([Sheet([Stamp(500, 500, HEAD), stamp], [])]))

    hinted = Stamp(500, 500, combine([Stamp(21, -33, FLAG)]))
    assert size(hinted) == size(Stamp(500, 500, FLAG)) < size(Stamp(521, 467, FLAG))
    assert_prints([Sheet([hinted], []), Sheet([Stamp(60, 110, FLAG), Stamp(900, 900, FLAG)], [])], "pcl5")


def test_what_a_later_piece_uses_most_becomes_as_cheap_as_in_a_job_of_its_own():
    first = [scattered(*[stamp.shape for stamp in novel_sheets(1, 450, 8)[0].stamps], count=3)]
    later = [Sheet(scattered(FLAG).stamps, [])] * 9
    assert last_page_bytes(first + later) <= last_page_bytes(later) + 30


@pytest.mark.parametrize(
    ("profile", "limits", "resolution", "pages"),
    [
        ("pcl5", {}, 300, 12),
        ("pcl5", {"font_memory": 40_000}, 600, 3),
        ("laserjet3", {"font_memory": 30_000, "fonts": 3}, 300, 6),
        ("laserjet3", {"fonts": 2}, 300, 5),
    ],
)
def test_a_long_job_whose_shapes_come_and_go(profile, limits, resolution, pages, tmp_path):
    small, sheets = load_profile(profile)._replace(**limits), changing_sheets(resolution)[:pages]
    job = encoded(sheets, small, resolution=resolution)
    wanted = [expected(sheet) for sheet in sheets]
    for printed in (
        lambda: render(job, profile=small, resolution=resolution),
        lambda: ghostpcl(job, tmp_path, resolution),
    ):
        assert [same_dots(*pair) for pair in zip(printed(), wanted, strict=True)] == [True] * len(sheets)


def test_a_blank_sheet_is_a_page():
    assert_prints([Sheet([], []), Sheet([Stamp(100, 100, BLANK)], [Rule(100, 100, 0, 5)])], "pcl5")


@pytest.mark.parametrize("profile", PROFILES)
def test_font_memory_is_kept_however_long_the_job(profile):
    small = load_profile(profile)._replace(font_memory=40_000)
    sheets = novel_sheets(6, 40, 56)
    assert_prints(sheets, small)
    assert (b"d2F" in encoded(sheets, small)) == small.soft_fonts


def test_the_virtual_printer_would_notice_too_much_font_memory():
    with pytest.raises(PclError, match="memory"):
        render(encoded(novel_sheets(6, 40, 56)), profile=load_profile("pcl5")._replace(font_memory=40_000))


def test_the_number_of_fonts_is_kept():
    assert_prints(novel_sheets(4, 300, 8), load_profile("laserjet2")._replace(fonts=4, fonts_per_page=3))


@pytest.mark.parametrize("profile", ["pcl5", "laserjet2"])
def test_a_page_too_rich_for_the_memory_still_prints(profile):
    assert_prints(novel_sheets(2, 100, 56), load_profile(profile)._replace(font_memory=16_000))


@pytest.mark.parametrize(
    ("x", "y", "cropped"),
    [(50, 50, False), (2490, 3240, False), (49, 50, True), (50, 49, True), (2491, 99, True), (99, 3241, True)],
)
def test_ink_that_cannot_be_printed_is_reported(x, y, cropped):
    for sheet in Sheet([Stamp(x, y, block(0, 0, 10, 10))], []), Sheet([], [Rule(x, y, 10, 10)]):
        assert Encoder(JobOptions(), load_profile("pcl5")).page(sheet).cropped == cropped


def test_offsets_move_everything():
    (page,) = render(encoded([Sheet([Stamp(300, 300, HEAD)], [Rule(400, 400, 50, 2)])], offset_x=-7, offset_y=12))
    assert same_dots(page, expected(Sheet([Stamp(293, 312, HEAD)], [Rule(393, 412, 50, 2)])))


def test_the_printer_is_told_paper_sides_and_tray():
    job = encoded([Sheet([], [])], media="legal", sides="two-sided-short-edge", tray="manual")
    (page,) = [event for event in Interpreter("pcl5").feed(job) if isinstance(event, PrintedPage)]
    assert (page.paper, page.sides, page.tray, page.copies) == ("legal", "two-sided-short-edge", "manual", 1)


@pytest.mark.parametrize(
    ("profile", "tray", "source"),
    [
        ("pcl5", "1", 4),
        ("pcl5", "2", 1),
        ("pcl5", "3", 5),
        ("pcl5", "4", 8),
        ("pcl5", "lower", 5),
        ("laserjet3", "lower", 4),
    ],
)
def test_a_tray_is_found_through_the_profile(profile, tray, source):
    assert re.findall(rb"\x1b&l(\d+)H", encoded([], profile, tray=tray)) == [b"%d" % source]


@pytest.mark.parametrize("profile", ["pcl5", "raster"])
@pytest.mark.parametrize("resolution", [300, 600])
@pytest.mark.parametrize("media", ["letter", "a5", "b4", "9x12in", "240x320mm", "15x15in"])
def test_any_paper_at_either_resolution(media, resolution, profile, tmp_path):
    sheet = random_sheet(7, media, resolution)
    job = encoded([sheet], profile, media=media, resolution=resolution)
    assert same_dots(*render(job, resolution=resolution), expected(sheet, media))
    if media not in ("a5", "b4"):  # which GhostPCL does not know
        (page,), ours = ghostpcl(job, tmp_path, resolution), expected(sheet, media)
        assert max(abs(page.width - ours.width), abs(page.height - ours.height)) <= 1
        assert same_dots(
            page.crop((0, 0, ours.width - 2, ours.height - 2)), ours.crop((0, 0, ours.width - 2, ours.height - 2))
        )


def test_a_600_dpi_font_states_its_resolution():
    job = encoded([Sheet([Stamp(300, 300, HEAD)], [], 600)], resolution=600)
    header = job.partition(b"\x1b)s68W")[2][:68]
    assert (header[:3], header[64:]) == (bytes([0, 68, 20]), (600).to_bytes(2) * 2)
