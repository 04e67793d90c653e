"""Patterns, transparency, rasters and their resolution."""

import random
import struct

import pytest

from pclprint import render
from pclprint.virtual.bitmap import Bitmap
from tests.virtual.jobs import assert_as_in_ghostpcl, codes, drawing, font, ink, ink_box, pages, pcl, raster, with_data

AT = "~*p101x202Y"
"""Patterns start at the logical page's corner, so here one that is four dots square starts at its second column."""
BLACK = "~*c64a64b0P"


def pattern(*rows, number=1):
    return pcl(f"~*c{number}G", with_data("*c", struct.pack(">BxBxHH", 0, 1, len(rows), 8) + bytes(rows)))


STRIPES = pattern(0xF0, 0xF0)
RASTER = pcl("~*t300R~*r16S~*r1A", raster(*[b"\xff\x00"] * 8), "~*rB")

# name: (the job, its black dots)
FILLS = {
    **{
        f"shade {percent}": (pcl(f"~*c64a64b{percent}g2P"), 16 * dots)
        for percent, dots in {0: 0, 2: 4, 10: 8, 20: 32, 35: 64, 55: 112, 80: 168, 99: 216, 100: 256}.items()
    },
    **{
        f"hatch {number}": (pcl(f"~*c64a64b{number}g3P"), 16 * dots)
        for number, dots in enumerate([32, 32, 48, 48, 60, 88], 1)
    },
    "user pattern": (pcl(STRIPES, "~*c64a64b4P"), 2048),
    "current pattern": (pcl(STRIPES, "~*v4T~*c9G~*c64a64b5P"), 2048),
    "transparent pattern": (pcl(BLACK, STRIPES, "~*c4P"), 4096),
    "opaque pattern": (pcl(BLACK, STRIPES, "~*v1O~*c4P"), 2048),
    "no shading erases": (pcl(BLACK, "~*c32a0g2P"), 2048),
    "transparent source": (pcl(BLACK, RASTER), 4096),
    "opaque source": (pcl(BLACK, "~*v1N", RASTER), 4096 - 64),
    "white raster": (pcl(BLACK, "~*v1T", RASTER), 4096 - 64),
    "patterned raster": (pcl(STRIPES, "~*v4T", RASTER), 32),
    "white character": (pcl(BLACK, font(), "~*p+20Y~*v1o1TA"), 4096 - 22),
    "transparent white character": (pcl(BLACK, font(2), "~*p+20Y~*v1TA"), 4096),
    "permanent pattern": (pcl(STRIPES, "~*c5Q~E", AT, "~*c64a64b1g4P"), 2048),
    "landscape pattern": (pcl("~&l1O", AT, STRIPES, "~*p0R~*c64a64b4P"), 2048),
}


@pytest.mark.parametrize("name", FILLS)
def test_a_fill_inks_its_share_of_the_dots(name):
    job, dots = FILLS[name]
    assert [ink(page) for page in render(pcl(AT, job, "\f"))] == [dots]


@pytest.mark.parametrize("resolution", [300, 600])
def test_ghostpcl_fills_the_same_dots(resolution, tmp_path):
    jobs = [job for job, _ in FILLS.values()][:-2]
    placed = [pcl(f"~*v0t0n0O~*p{101 + 80 * number}x202Y", job) for number, job in enumerate(jobs)]
    assert_as_in_ghostpcl(pcl(*placed, "~E", AT, FILLS["landscape pattern"][0], "~E"), tmp_path, resolution)


def test_a_pattern_starts_at_its_reference_point():
    (page,) = pages(pcl(AT, pattern(0xC0, 0x40), "~*p0R~*c10a3b4P\f"))
    assert drawing(page) == ("##......##", ".#.......#", "##......##")


@pytest.mark.parametrize("control", ["~E", "~*c0Q", "~*c1Q", "~*c2Q"])
def test_a_deleted_pattern_is_missed(control):
    assert codes(pcl(STRIPES, control, AT, "~*c9a9b1g4P\f")) == ["missing-pattern"]


ROWS = {
    "mode 3, far along": ("~*b3M", [b"\x1f\xff\x01\xc0", b"\x3f\xff\x01\x80\x00"], ("##", "#.")),
    "mode 5": ("~*b5M", [b"\0\0\1\xf0\5\0\1\4\0\1\1\0\2\0\x90\3\0\2\0\x60"], ("####", "####", "....", "#..#", ".##.")),
    "mode 9": ("~*b9M", [b"\x80\x81", b"\x08\xff"], ("#......##......#", "#......#########")),
}


@pytest.mark.parametrize("name", ROWS)
def test_compressed_rows_are_unpacked(name):
    mode, rows, shape = ROWS[name]
    assert drawing(pages(job := pcl(AT, "~*t300R~*r0A", mode, raster(*rows), "~*rB\f"))[0]) == shape
    assert codes(job) == []


def test_a_raster_runs_past_the_logical_page_to_the_papers_edge():
    job = pcl("~&l-180U~*p2300x200Y~*t300R~*r1A", raster(b"\xff" * 24), "~*rB\f")
    assert (ink_box(pages(job)[0]), codes(job)) == ((2300, 350, 2492, 351), [])
    assert codes(job.replace(b"-180U", b"0U"))[0] == "clipped"


@pytest.mark.parametrize(("row", "faults"), [(b"\1", []), (b"\3", ["unprintable"])])
def test_one_stray_dot_at_the_edge_is_no_fault(row, faults):
    assert codes(pcl("~&l0E~*p0x9Y~*t300R~*r1A", raster(row), "~*rB\f")) == faults


def dots(bitmap):
    return {
        (bitmap.left + x, bitmap.top + y)
        for y, row in enumerate(bitmap.rows)
        for x in range(bitmap.width)
        if row >> bitmap.width - 1 - x & 1
    }


def test_halving_keeps_every_lone_dot_and_adds_none():
    rng = random.Random(1)
    for _ in range(200):
        width, left, top = rng.randint(1, 40), rng.randint(-3, 3), rng.randint(-3, 3)
        rows = [rng.getrandbits(width) & 0x9249249249 >> y % 3 if y % 2 else 0 for y in range(rng.randint(1, 9))]
        fine = Bitmap(left, top, width, rows)
        assert dots(fine.halved()) == {(x // 2, y // 2) for x, y in dots(fine)}


@pytest.mark.parametrize("turns", range(4))
@pytest.mark.parametrize("thickness", [1, 2])
@pytest.mark.parametrize("start", [8, 9])
def test_halving_keeps_a_white_hairline(start, thickness, turns):
    solid = (1 << 20) - 1
    fine = Bitmap(0, 0, 20, [0 if start <= y < start + thickness else solid for y in range(20)])
    assert len(dots(fine.turned(turns).halved())) == 90


def test_a_rule_thinner_than_a_dot_prints():
    assert ink(render(pcl("~&u1200D~*p401x801Y~*c400a1b0P\f"))[0]) == 100
