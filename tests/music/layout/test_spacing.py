"""Columns, gaps and line breaks."""

import random
from itertools import pairwise

import pytest

from pclprint.errors import InputError, LimitError
from pclprint.music.ifile import records as r
from pclprint.music.layout import springs
from tests.music.layout import measuring
from tests.music.layout.foreign import staves_of
from tests.music.layout.linear import bar, note, objects, pages_of, part, quarters, systems_of

SHARP = "K -18 0 63"


def gaps(items):
    return [after.x - before.x for before, after in pairwise(items)]


def test_springs_fill_the_room_and_keep_their_least():
    rng = random.Random(1)
    for _ in range(200):
        ideal = [rng.choice([0, 20, 35.5, 90]) for _ in range(8)] + [10]
        least = [rng.uniform(0, 60) for _ in ideal]
        total = sum(least) + rng.uniform(1, 500)
        assert springs.extent(ideal, least, springs.stretch_for(ideal, least, total)) == pytest.approx(total)
    assert springs.stretch_for([10], [30], 20) == 0


def test_simultaneous_notes_line_up_whatever_their_x_in_the_file(tmp_path):
    triplets = bar(*[note(beats="1/3", subs=SHARP) for _ in range(12)])
    pages = pages_of(tmp_path, part([triplets] * 6), part([quarters()] * 6), part([bar(note(beats=3), note())] * 6))
    system = staves_of(pages)[0]
    assert [it.x for it in objects(system, "N", 0)[:12:3]] == [it.x for it in objects(system, "N", 1)[:4]]
    assert not measuring.misaligned(pages)


def test_longer_notes_get_more_room_but_less_than_in_proportion(tmp_path):
    rhythm = bar(note(beats=2), note(), note(beats=0.5), note(beats=0.25), note(beats=0.25))
    half, quarter, eighth, sixteenth = gaps(objects(systems_of(tmp_path, part([rhythm]))[0], "N"))
    assert sixteenth < eighth < quarter < half < 8 * sixteenth


def test_equal_notes_stay_evenly_spaced_against_another_rhythm(tmp_path):
    triplets, eighths = bar(*[note(beats="2/3") for _ in range(6)]), bar(*[note(beats=0.5) for _ in range(8)])
    system = systems_of(tmp_path, part([triplets]), part([eighths]))[0]
    for staff in (0, 1):
        spaces = gaps(objects(system, "N", staff))
        assert max(spaces) - min(spaces) <= 1


def test_accidentals_and_syllables_get_room_in_crowded_lines(tmp_path):
    crowded = bar(*[note(beats=0.125, subs=f"{SHARP}\nK -36 14 65") for _ in range(32)])
    sung = bar(*[note(beats=0.5, subs="T -50 1 Schmerzen - 0\nT -5 2 o * 0") for _ in range(8)])
    pages = pages_of(tmp_path, part([crowded] * 4), part([sung] * 4))
    assert not measuring.collisions(pages)


def test_lines_are_justified_and_share_the_bars_evenly(tmp_path):
    systems = systems_of(tmp_path, part([quarters()] * 41))
    counts = [len(objects(system, "B")) for system in systems]
    assert sum(counts) == 41
    assert max(counts) - min(counts) <= 1
    assert len({system.x + system.width for system, _ in systems}) == 1
    assert all(objects(system, "B")[-1].x == system[0].width for system in systems)


def test_a_short_piece_is_not_stretched_unless_it_asks(tmp_path):
    short = part([quarters()])
    assert systems_of(tmp_path, short)[0][0].width < 700
    assert systems_of(tmp_path, short + "@ LAYOUT: justify-last 1\n")[0][0].width > 2000


def test_a_bar_line_can_ask_to_end_its_line(tmp_path):
    systems = systems_of(tmp_path, part([quarters(), quarters(line="10000001 82"), quarters(), quarters()]))
    assert [len(objects(system, "B")) for system in systems] == [2, 2]
    assert objects(systems[0], "B")[-1].y == 1


def test_a_bar_can_ask_not_to_be_stretched(tmp_path):
    bars = [quarters(line="1000001 82"), quarters(), quarters(line="10000001 82"), quarters()]
    rigid, stretched = gaps(objects(systems_of(tmp_path, part(bars))[0], "B"))
    assert 2 * rigid < stretched


def test_the_spacing_hint_scales_the_gaps(tmp_path):
    plain, wide = (systems_of(tmp_path, part([quarters(opening=hint)])) for hint in ("", "@ LAYOUT: spacing 150"))
    assert gaps(objects(wide[0], "N"))[0] == pytest.approx(1.5 * gaps(objects(plain[0], "N"))[0], abs=2)


def test_a_bar_wider_than_the_page_is_divided_and_loses_no_note(tmp_path):
    cadenza = bar(*[note(beats=0.25, subs=SHARP) for _ in range(192)])
    pages = pages_of(tmp_path, part([cadenza]), part([bar(note(beats=48))]))
    systems = staves_of(pages)
    assert len(systems) > 2
    assert sum(len(objects(system, "N")) for system in systems) == 192
    assert sum(type(record) is r.SystemBar for record in pages[0].records) == 1
    assert not measuring.collisions(pages)


def test_a_chord_wider_than_the_page_is_refused(tmp_path):
    with pytest.raises(LimitError, match=r"01:\d+: Violin, bar 2: .* wider than the page"):
        pages_of(tmp_path, part([quarters(), bar(note(beats=4, subs="K 3000 0 43"))]))


def test_parts_that_disagree_in_a_bar_are_named_with_bar_and_line(tmp_path):
    good, short = part([quarters()] * 3), part([quarters(), bar(note(), note(), note()), quarters()], "Viola")
    with pytest.raises(InputError, match=r"Viola, bar 2: the bar lasts 3 quarter notes, but 4 in Violin") as caught:
        pages_of(tmp_path, good, short, good)
    assert caught.value.source == "02"
    assert short.splitlines()[caught.value.line - 1].startswith("J B 3 ")


def test_a_part_that_ends_early_is_named(tmp_path):
    with pytest.raises(InputError, match=r"02:\d+: Viola, bar 2: the part ends here, but Violin has 1 more"):
        pages_of(tmp_path, part([quarters()] * 3), part([quarters()] * 2, "Viola"))
