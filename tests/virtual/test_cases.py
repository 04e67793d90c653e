"""Small jobs in the manner of other drivers, each of which was once misprinted or wrongly refused."""

from pathlib import Path

import pytest

from pclprint import LimitError, render
from tests.virtual.jobs import assert_as_in_ghostpcl, codes, ink, ink_box, pages, text

CASES = Path(__file__).with_name("cases")
SQUARE = (375, 450, 475, 550)
SQUARE_ON_METRIC_PAPER = (371, 450, 471, 550)

# name: (the paper, the box of each page's ink, the faults)
PRINTED = {
    "page-length": ("letter", [SQUARE], []),
    "opaque-noop": ("letter", [SQUARE], []),
    "leading-crlf": ("letter", [SQUARE], []),
    "leading-esc9": ("letter", [SQUARE], []),
    "symbolset": ("letter", [(376, 435, 452, 451)], []),
    "underline": ("letter", [(376, 435, 456, 458)], []),
    "macro-unused": ("letter", [(975, 1050, 985, 1060)], []),
    "macro-overlay": ("letter", [(375, 450, 985, 1060)] * 2, []),
    "shade": ("letter", [SQUARE], []),
    "emulator-no-pages": ("letter", [SQUARE], []),
    "raster-mode5": ("letter", [(375, 450, 391, 466)], []),
    "raster-mode9": ("letter", [(375, 450, 439, 451)], []),
    "pjl-formlines": ("letter", [None, (75, 1225, 175, 1325)], []),
    "pjl-widea4": ("a4", [(341, 450, 441, 550)], []),
    "pjl-default-a4": ("a4", [SQUARE_ON_METRIC_PAPER], []),
    "pjl-paper-typo": ("letter", [SQUARE], ["pjl", "pjl"]),
    "pjl-qty": ("letter", [SQUARE] * 3, []),
    "pjl-start-end": ("letter", [SQUARE], []),
    "pjl-paper-a5": ("a5", [SQUARE_ON_METRIC_PAPER], []),
    "paper-a5": ("a5", [SQUARE_ON_METRIC_PAPER], []),
    "hpgl-line": ("letter", [None], ["other-language"]),
    "emulator-other-language": ("", [], ["other-language"]),
}
UNLIKE_GHOSTPCL = {"pjl-qty", "pjl-start-end", "pjl-paper-a5", "paper-a5", "hpgl-line", "emulator-other-language"}


def case(name):
    return (CASES / f"{name}.pcl").read_bytes()


@pytest.mark.parametrize("name", PRINTED)
def test_a_case_gives_its_right_result(name):
    paper, boxes, faults = PRINTED[name]
    assert [(page.paper, ink_box(page)) for page in pages(case(name))] == [(paper, box) for box in boxes]
    assert codes(case(name)) == faults


@pytest.mark.parametrize("name", sorted(PRINTED.keys() - UNLIKE_GHOSTPCL))
def test_ghostpcl_prints_the_same(name, tmp_path):
    assert_as_in_ghostpcl(case(name), tmp_path)


def test_resident_text_is_drawn():
    (page,) = render(case("resident-text"))
    assert (text(case("resident-text")), ink(page) > 500) == ([["Hello"]], True)


@pytest.mark.parametrize("resolution", [300, 600])
def test_all_five_hairlines_are_kept(resolution):
    (page,) = render(case("hairline-600"), resolution=resolution)
    column = page.crop((x := 400 * resolution // 300, 0, x + 1, page.height))
    assert ink(column) == 5


def test_hairlines_are_as_in_ghostpcl_at_600_dpi(tmp_path):
    assert_as_in_ghostpcl(case("hairline-600"), tmp_path, 600)


def test_a_thousand_copies_are_refused():
    with pytest.raises(LimitError, match="the most is 999"):
        render(case("copies-1000"), strict=False)
