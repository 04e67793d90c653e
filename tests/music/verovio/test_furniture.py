"""Titles, credits, notices and verses as Blocks."""

from itertools import combinations

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from pclprint.errors import Code
from pclprint.music.verovio import furniture
from pclprint.music.verovio.furniture import Furniture
from pclprint.music.verovio.headings import Heading
from pclprint.music.verovio.page import Frame
from tests.support import fail

LETTER, NARROW = Frame(165, 150, 2220, 2955, 20), Frame(165, 150, 900, 1400, 20)
PROSE = "This sheet may be copied for rehearsal by the choir that bought it. "


def said(*blocks):
    return " ".join(word.text for block in blocks for word in block.marks.words)


def assert_tidy(block, frame):
    """Its ink is inside the frame and its own room, and no two words meet."""
    for x, y, shape in block.marks.stamps:
        assert frame.left - 8 <= x + shape.left <= frame.left + frame.width + 8 - shape.width
        assert block.top - 1 <= y + shape.top <= block.bottom + 1 - shape.height
    for a, b in combinations(block.marks.words, 2):
        assert a.x + a.width <= b.x + 1 or b.x + b.width <= a.x + 1 or abs(a.y - b.y) >= min(a.size, b.size)


texts = st.lists(st.sampled_from(["a", "Lantern", "Ẫ", "Широкое", "2.", "w" * 45, PROSE.strip()]), max_size=6).map(
    " ".join
)
several = st.lists(texts.filter(bool), max_size=3).map(tuple)


@settings(max_examples=25)
@given(st.builds(Heading, texts, texts, texts, *[several] * 5, st.just(())), st.sampled_from([LETTER, NARROW]))
def test_every_letter_is_set_inside_the_frame_and_clear_of_the_others(heading, frame):
    setter = Furniture(frame, 1, fail)
    blocks = [setter.title(heading, "Viola"), setter.notice(heading), *setter.after(heading)]
    for block in blocks:
        assert_tidy(block, frame)
    wanted = "".join(["Viola", *heading[:3], *(text for field in heading[3:8] for text in field)])
    assert not [it for it in set(wanted) - {" "} if said(*blocks).count(it) < wanted.count(it)]


def test_what_would_crowd_the_music_off_the_first_page_follows_it():
    heading = Heading(PROSE * 9, notices=(PROSE * 40,), left=tuple(f"Poet{number}" for number in range(40)))
    setter = Furniture(LETTER, 1, fail)
    title, notice, after = setter.title(heading), setter.notice(heading), setter.after(heading)
    assert title.height + notice.height < LETTER.height / 3
    assert max(block.height for block in after) < LETTER.height / 3
    assert said(title, *after).count("Poet") == 40
    assert said(*after).count("bought") == 49


def test_text_past_the_limit_is_cut_off_with_a_warning(monkeypatch):
    monkeypatch.setattr(furniture, "MOST_CHARACTERS", 2 * len(PROSE))
    faults = []
    blocks = Furniture(LETTER, 1, faults.append).after(Heading(after=(PROSE,) * 5))
    assert (said(*blocks).count("bought"), [fault.code for fault in faults]) == (2, [Code.NOT_DRAWN])


def test_stanzas_stand_abreast_with_their_numbers_hanging():
    (block,) = Furniture(LETTER, 1, fail).after(Heading(after=("2. First line\nSecond line", "3. Third line\nFourth")))
    at = {word.text: word for word in block.marks.words}
    assert at["2."].x < at["First"].x == at["Second"].x < at["3."].x < at["Third"].x == at["Fourth"].x
    assert at["First"].y == at["Third"].y < at["Second"].y


def test_a_later_movement_repeats_nothing_of_the_first():
    first = Heading("Songs", "1. Night", "Ada", left=("Bo",), notices=("© Press",))
    second = first._replace(movement="2. Day", left=("Cy",), notices=("© Press", "Words by leave"))
    setter = Furniture(LETTER, 1, fail)
    assert said(setter.movement(second, first), *setter.after(second, first)) == "2. Day Cy Words by leave"


@pytest.mark.parametrize("number", [2, 3])
def test_a_running_head_is_one_line_with_the_number_outside(number):
    block = Furniture(NARROW, 1, fail).running_head(number, PROSE * 3, "Viola")
    assert_tidy(block, NARROW)
    words = sorted(block.marks.words)
    assert len({word.y for word in words}) == 1
    assert words[0 if number == 2 else -1].text == str(number)
    assert "Viola" in said(block)


def test_at_600_dpi_the_room_is_the_same_and_the_letters_are_made_afresh():
    coarse, fine = (Furniture(LETTER, scale, fail).title(Heading("Song")) for scale in (1, 2))
    assert (coarse.top, coarse.bottom) == (fine.top, fine.bottom)
    assert fine.marks.words[0].x == pytest.approx(2 * coarse.marks.words[0].x, abs=1)
    rows = fine.marks.stamps[0].shape.rows
    assert len(rows) == pytest.approx(2 * coarse.marks.stamps[0].shape.height, abs=3)
    assert rows[:-1:2] != rows[1::2] != rows[2::2]


def test_a_title_page_has_the_work_its_people_and_the_part_but_no_movement():
    block = Furniture(NARROW, 1, fail).title_page(Heading("Quartet", "1. Air", "Ada", ("Op. 1",), ("Bo",)), "Viola")
    assert_tidy(block, NARROW)
    assert said(block) == "Quartet Op. 1 Ada Bo Viola"
