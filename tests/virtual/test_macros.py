"""Macros and overlays."""

import pytest

from tests.virtual.jobs import assert_as_in_ghostpcl, codes, ink_box, pages, pcl, text

RULE = "~*c10a10b0P"


def macro(number, *body):
    return pcl(f"~&f{number}y0X", *body, "~&f1X")


WIDE = macro(1, "~*c50A~*p+100X")
FORM = macro(1, "~*p100x100Y", RULE)
AT = "~*p500x500Y"
# name: (the job, the box of each page's ink)
CASES = {
    "executing keeps its settings": (pcl(WIDE, AT, "~*c10a10B~&f2X~*c0P"), [(675, 650, 725, 660)]),
    "calling restores all but the cursor": (pcl(WIDE, AT, "~*c10a10B~&f3X~*c0P"), [(675, 650, 685, 660)]),
    "three deep": (pcl(FORM, macro(2, "~&f1y2X"), macro(3, "~&f2y3X"), "~&f3y2X"), [(175, 250, 185, 260)]),
    "permanent": (pcl(FORM, "~&f10X~E~&f1y2X"), [(175, 250, 185, 260)]),
    "overlay until it is off": (
        pcl(FORM, "~&f4X", AT, RULE, "\f~&f5X", AT, RULE),
        [(175, 250, 585, 660), (575, 650, 585, 660)],
    ),
    "overlay has the default margins": (pcl(FORM, "~&f4X~&l0E", AT, RULE), [(175, 250, 585, 510)]),
    "overlay defined afresh": (pcl(WIDE, "~&f4X", FORM, AT, RULE), [(175, 250, 585, 660)]),
    "data that looks like its end": (
        pcl(macro(1, AT, "~*t300R~*r1A~*b5W~&f1X~*rB"), "~&f2X"),
        [(578, 650, 612, 651)],
    ),
}


@pytest.mark.parametrize("name", CASES)
def test_a_macro_prints_where_the_manual_puts_it(name):
    job, boxes = CASES[name]
    assert ([ink_box(page) for page in pages(job + b"\x1bE")], codes(job + b"\x1bE")) == (boxes, [])


def test_ghostpcl_prints_the_same(tmp_path):
    assert_as_in_ghostpcl(pcl(*(pcl(job, "~E~&f6X") for job, _ in CASES.values())), tmp_path)


def test_an_overlays_words_are_on_every_page():
    job = pcl(macro(1, "~*p0x2900YFooter"), "~&f4Xone\r\ftwo~E")
    assert text(job) == [["one", "Footer"], ["two", "Footer"]]


@pytest.mark.parametrize("control", ["~E", "~&f6X", "~&f7X", "~&f8X"])
def test_a_deleted_macro_is_missed(control):
    assert codes(pcl(FORM, control, "~&f1y2X")) == ["missing-macro"]


def test_a_definition_that_never_ends_is_a_fault():
    assert codes(pcl("~&f1y0X", RULE, "\f")) == ["unfinished"]
