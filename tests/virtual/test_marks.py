"""Where each command puts its ink. The boxes are worked out from the PCL manual, and GhostPCL must agree."""

import pytest
from PIL import Image

from pclprint import render
from tests.pcl.printing import ghostpcl, same_dots
from tests.support import corpus_files
from tests.virtual.jobs import GLYPH, UEL, character, drawing, faults, font, ink_box, pages, pcl, raster

AT = "~*p100x200Y"
"""175 dots from the left of Letter paper, and 350 from its top."""
RULE = "~*c10a4b0P"
RASTER = "~*t300R~*r1A"

# name: (the job, the box of its ink)
CASES = {
    "rule": (pcl(AT, RULE), (175, 350, 185, 354)),
    "rule in decipoints": (pcl(AT, "~*c48h24v0P"), (175, 350, 195, 360)),
    "white rule": (pcl(AT, RULE, "~*c4a1P"), (179, 350, 185, 354)),
    "relative moves": (pcl(AT, "~*p+5x-20Y", RULE), (180, 330, 190, 334)),
    "decipoint moves": (pcl("~&a720h720V", RULE), (375, 450, 385, 454)),
    "columns and rows": (pcl("~&l12C~&a2c3R", RULE), (135, 431, 145, 435)),
    "units": (pcl("~&u600D~*p200x400Y~*c20a8b0P"), (175, 350, 185, 354)),
    "cursor stack": (pcl(AT, "~&f0S~*p900x900Y~&f1S", RULE), (175, 350, 185, 354)),
    "top margin": (pcl("~&l0E", AT, RULE), (175, 200, 185, 204)),
    "left margin": (pcl("~&a5L", AT, "~*p+500X\r", RULE), (225, 350, 235, 354)),
    "line feed": (pcl(AT, "\n", RULE), (175, 400, 185, 404)),
    "line termination": (pcl("~&k2G", AT, "\n", RULE), (75, 400, 85, 404)),
    "registration": (pcl("~&l-48u24Z", AT, RULE), (155, 360, 165, 364)),
    "a4": (pcl("~&l26A", AT, RULE), (171, 350, 181, 354)),
    "landscape": (pcl("~&l1O", AT, RULE), (350, 3130, 354, 3140)),
    "character": (pcl(font(), AT, "A"), (177, 341, 188, 346)),
    "advance": (pcl(font(), AT, "AA"), (177, 341, 202, 346)),
    "fixed pitch": (pcl(font(spacing=0), AT, "AA"), (177, 341, 208, 346)),
    "space": (pcl(font(), AT, " A"), (197, 341, 208, 346)),
    "below the baseline": (pcl(font(), AT, "B"), (177, 353, 188, 358)),
    "class 2": (pcl(font(), character(67, kind=2), AT, "C"), (177, 341, 188, 346)),
    "shift out": (pcl(font(2), character(65, left=12), font(1), "~)2X", AT, "\x0eA"), (187, 341, 198, 346)),
    "transparent data": (pcl(font(), character(13), AT, "~&p1X\r"), (177, 341, 188, 346)),
    "permanent font": (pcl(font(), "~*c5F~E~(1X", AT, "A"), (177, 341, 188, 346)),
    "raster mode 0": (pcl(AT, RASTER, raster(b"\x0f\xf0", b"\x01"), "~*rB"), (179, 350, 187, 352)),
    "raster mode 1": (pcl(AT, RASTER, "~*b1M", raster(b"\x01\x00\x02\xff"), "~*rB"), (191, 350, 215, 351)),
    "raster mode 2": (pcl(AT, RASTER, "~*b2M", raster(b"\xff\x00\x01\xff\x80"), "~*rB"), (191, 350, 200, 351)),
    "raster mode 3": (pcl(AT, RASTER, "~*b3M", raster(b"\x22\xff\x80", b""), "~*rB"), (191, 350, 200, 352)),
    "raster at 75 dpi": (pcl(AT, "~*t75R~*r1A", raster(b"\xc0"), "~*rB"), (175, 350, 183, 354)),
    "raster at the margin": (pcl(AT, "~*t300R~*r0A", raster(b"\xff"), "~*rB"), (75, 350, 83, 351)),
    "raster skip": (pcl(AT, RASTER, "~*b7Y", raster(b"\xff"), "~*rB"), (175, 357, 183, 358)),
    "pjl paper": (pcl(UEL, "@PJL SET PAPER=A4\r\n@PJL ENTER LANGUAGE=PCL\r\n", AT, RULE), (171, 350, 181, 354)),
}


@pytest.mark.parametrize("name", CASES)
def test_the_ink_is_where_the_manual_puts_it(name):
    job, box = CASES[name]
    assert [ink_box(page) for page in pages(job + b"\f")] == [box]
    assert faults(job + b"\f") == []


@pytest.mark.parametrize("name", CASES)
def test_ghostpcl_prints_the_same(name, tmp_path):
    job = CASES[name][0] + b"\f"
    ((theirs,), (ours,)) = ghostpcl(job, tmp_path), render(job)
    assert same_dots(ours, theirs)


@pytest.mark.parametrize("kind", [1, 2])
def test_a_character_keeps_its_shape(kind):
    (page,) = pages(pcl(font(), character(67, kind=kind), AT, "C\f"))
    assert drawing(page) == GLYPH


def test_copies_sides_and_tray_are_noted():
    printed = pages(pcl("~&l2x1s4H", AT, RULE, "\f"))
    assert [(it.number, it.sides, it.tray) for it in printed] == [(n, "two-sided-long-edge", "lower") for n in (1, 2)]


def test_a_form_feed_ejects_even_a_blank_page_and_a_reset_only_a_marked_one():
    assert [len(pages(pcl(job))) for job in ("~E~E", "\f\f", f"{RULE}~E~E")] == [0, 2, 1]


@pytest.mark.parametrize("path", corpus_files("pcl/*.pcl"))
def test_other_drivers_jobs_print_as_in_ghostpcl(path):
    wanted = [Image.open(page) for page in sorted(path.with_suffix("").glob("*.png"))]
    printed = render(path.read_bytes(), strict=False)
    assert [same_dots(*pair) for pair in zip(printed, wanted, strict=True)] == [True] * max(1, len(wanted))
