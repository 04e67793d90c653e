"""Text that overprints other text or leaves the page, in small SVG. A dot is ten units."""

from xml.etree.ElementTree import fromstring

import pytest

from pclprint.errors import Code
from pclprint.music.verovio.drawing import SystemDrawer
from pclprint.music.verovio.page import Frame

FRAME = Frame(165, 0, 1000, 1000, 18)


def staff(top):
    lines = "".join(f'<path d="M0 {y} L10000 {y}" stroke-width="20"/>' for y in range(top, top + 721, 180))
    return f'<g class="staff" data-n="1">{lines}</g>'


def text(kind, words, x, y):
    return f'<g class="{kind}" data-staff="2"><text x="{x}" y="{y}" font-size="400px">{words}</text></g>'


def drawn(*body):
    page = fromstring(
        '<svg xmlns="http://www.w3.org/2000/svg" id="p"><style>#p path {stroke:currentColor}</style>'
        f'<svg viewBox="0 0 10000 10000"><g class="measure" id="bar-7">{"".join(body)}</g></svg></svg>'
    )
    block, faults = SystemDrawer(1).draw(page, FRAME)
    return {word.text: word for word in block.marks.words}, faults


def test_a_direction_gives_way_to_a_syllable_and_stays_on_its_side_of_the_staff():
    words, faults = drawn(staff(0), text("dir", "dolce", 1000, 1250), text("syl", "Morgen", 900, 1200))
    assert faults == []
    assert (words["Morgen"].x, words["Morgen"].y) == (255, 120)
    assert words["dolce"].y > words["Morgen"].y + 30


def test_without_room_between_two_staves_the_overlap_is_reported_with_its_place():
    texts = text("dir", "dolce e legato", 1000, 1150), text("syl", "Morgenlicht", 900, 1130)
    _, (fault,) = drawn(staff(0), staff(1400), *texts)
    assert fault == (Code.OVERLAP, '"dolce e legato" overlaps "Morgenlicht"', "bar-7", 2)


@pytest.mark.parametrize(
    "second",
    [("gypsy", 1000, 1200), ("TT", 1000, 1570), ("next", 1960, 1200), (" ", 1000, 1200), ("...", 1000, 1400)],
    ids=["printed twice", "the next line", "the next word", "blank", "inside its box"],
)
def test_text_that_is_only_near_is_no_fault(second):
    assert drawn(text("syl", "gypsy", 1000, 1200), text("syl", *second))[1] == []


def test_a_direction_past_the_end_of_the_line_is_moved_back():
    words, faults = drawn(staff(0), text("dir", "ritardando", 9500, 1200))
    assert faults == []
    assert words["ritardando"].x + words["ritardando"].width == pytest.approx(FRAME.left + FRAME.width, abs=3)


def test_text_wider_than_the_paper_is_reported():
    assert [fault.code for fault in drawn(text("syl", "w" * 50, 0, 1200))[1]] == [Code.OFF_PAGE]


def test_a_heap_of_text_gives_a_bounded_number_of_warnings():
    _, faults = drawn(*(text("syl", f"w{number}", 1000 + number, 1200) for number in range(300)))
    assert 0 < len(faults) < 200


def test_a_direction_moves_off_a_slur_but_not_far():
    slur = '<g class="slur"><path d="M900,1300 C1300,1050 1700,1050 2100,1300 C1700,1100 1300,1100 900,1300"/></g>'
    words, faults = drawn(staff(0), slur, text("dir", "dolce", 1000, 1250))
    assert faults == []
    assert 9 < abs(words["dolce"].y - 125) <= 2.5 * 18


def test_a_pedals_release_stands_before_the_next_pedal_mark():
    words, faults = drawn(staff(0), text("pedal", "Ped.", 2000, 1400), text("pedal", "o", 1950, 1400))
    assert faults == []
    assert (words["Ped."].x, words["o"].y) == (365, 140)
    assert words["o"].x + words["o"].width <= 365
