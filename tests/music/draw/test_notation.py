"""The geometry of what published pages seldom hold. The golden score `rarities.mpg` shows most of it."""

import numpy as np
import pytest

from pclprint.fonts import music_glyph
from tests.music.draw.pages import LEFT, TOP, Marks, between, page, runs, system

BEYOND_THE_REFERENCE = [39, 103, 104, 105, 107, 114, 115, 118, 119, 121, 122, 231, 232, 235, 240, 241, 243]


def beam(codes, stem=70, ys=(-200, -200), font=108):
    notes = [f"J N 7 {100 + 120 * index} {y} 43 1 0 1 1" for index, y in enumerate(ys)]
    return Marks(";".join([*notes, f"H 1 B {stem} 0 {font} {len(ys)} {codes}"]))


@pytest.mark.parametrize("size", [6, 14, 16, 18, 21])
def test_glyphs_that_the_reference_lacks_are_of_a_musical_size(size):
    shapes = [music_glyph(code, size) for code in BEYOND_THE_REFERENCE]
    assert len(set(shapes)) == len(shapes)
    assert all(size / 2 <= max(shape.width, shape.height) <= 5 * size for shape in shapes)


def test_a_glyph_stands_at_its_object_plus_its_offset():
    shape = music_glyph(107, 14)
    x, y = 130 + shape.left, -110 + shape.top
    assert Marks("J S 0 100 -100 1 1 0 0;K 30 -10 107").box == (x, y, x + shape.width - 1, y + shape.height - 1)


def test_silent_glyphs_are_left_out_and_coloured_ones_are_black():
    silent, coloured, plain = (Marks(f"J N 7 100 -50 1 1 0 0;{sub} 0 0 43") for sub in ("k", "C 0xff0000", "K"))
    assert not silent
    assert plain
    assert coloured == plain


@pytest.mark.parametrize(("situation", "glyph", "hook_side"), [(0, 233, 1), (1, 233, -1), (2, 235, 1), (3, 235, -1)])
def test_an_octave_line_is_a_sign_then_dashes_then_a_hook_towards_the_notes(situation, glyph, hook_side):
    line, sign = Marks(between(f"V {situation} 0 0 -100 20")), music_glyph(glyph, 14)
    dashes = [run for run in runs(line.xs) if run[0] >= 100 + sign.left + sign.width]
    assert 3 < dashes[0][0] - (100 + sign.left + sign.width) < 14
    assert {last - first + 1 for first, last in dashes[:-1]} == {10}
    hook = line.column(line.box[2])
    assert len(hook) == 20
    assert hook_side * (hook.mean() + 100) > 5
    assert line.box[2] == pytest.approx(400, abs=14)


def test_a_repeated_beam_of_1995_is_the_same_as_todays():
    old = beam("62 73")
    assert old == beam("72 83")
    ((_, _), (inner, _)) = runs(old.column(170))
    assert len(runs(old.row(inner))) == 3  # it touches neither stem


def test_a_beam_meets_its_stems_flush():
    group = beam("2 3")
    _, top, right, _ = group.box
    ((first, last),) = runs(group.row(top))
    stems = runs(group.row(top + 30))
    assert (first, last, last) == (stems[0][0], stems[-1][1], right)
    assert len(runs(group.column(first))) == 1


def test_stems_reach_a_beam_from_both_sides():
    group = beam("2 3", stem=60, ys=(-100, -230))
    assert len(runs(group.row(-125))) == len(runs(group.row(-200))) == 1
    assert group.row(-125).max() < 130 < 210 < group.row(-200).min()


def test_staves_of_one_system_keep_their_own_sizes():
    staves = "L 0 0 0 0 0 * 0 14 0;J N 7 100 -100 43 1 0 0", "L 300 0 0 0 0 * 0 21 0;J N 7 500 -100 43 1 0 0"
    dots = page(system(*staves, control="(..)", bars="B 1 1000 0"))
    lines = [first - TOP for first, _ in runs(dots[:, LEFT + 800].nonzero()[0])]
    assert lines == [-1, 13, 27, 41, 55, 299, 320, 341, 362, 383]
    assert runs(dots[:, LEFT + 1000].nonzero()[0]) == [(TOP - 1, TOP + 385)]
    widths = [last - first + 1 for first, last in runs(Marks(*staves, control="(..)").xs)]
    assert widths == [music_glyph(43, 14).width, music_glyph(43, 21).width]


def test_a_bar_line_leaves_the_gaps_that_it_lists():
    bar = Marks("", "", control="(..)", bars="B 1 1000 1 100 140")
    assert [run for run in runs(bar.column(1000)) if 56 <= run[1] < 200] == [(56, 98), (139, 198)]


@pytest.mark.parametrize(("flags", "staves"), [(0, [0, 1, 2]), (1, []), (2, [0, 1, 2]), (4, [0]), (8, [2])])
def test_a_directives_flags_choose_its_staves(flags, staves):
    marks = Marks(*[f"J D {flags} 100 -60 43 1 0 0"] * 3, control="(...)")
    assert [(top + 100) // 200 for top, _ in runs(marks.ys)] == staves


def test_a_part_name_never_starts_off_the_paper():
    assert Marks("J D 0 -400 -60 1 1 0 0;W 0 0 37 Violoncello").box[0] + LEFT >= 50


def test_ten_verses_stand_on_their_own_baselines():
    offsets = "|".join(str(120 + 40 * verse) for verse in range(10))
    syllables = ";".join(f"T 0 {verse} L * 20" for verse in range(1, 11))
    marks = Marks(f"L 0 {offsets} 0 0 0 * 0 14 0;J N 7 100 0 10 1 0 0;{syllables}")
    assert [bottom for _, bottom in runs(marks.ys)] == pytest.approx(range(120, 520, 40), abs=1)


def test_tags_in_text_are_not_printed():
    assert (page("Y 37 200 100 \\<title|Sonata\\>\nP\n") == page("X 37 200 100 Sonata\nP\n")).all()


def test_an_unbalanced_control_string_prints_with_a_warning():
    problems = []
    assert page(system("", "", "", "", control="[[..}..]"), problems.append)[:, : LEFT - 3].any()
    assert ["unbalanced" in problem.message for problem in problems] == [True]


@pytest.mark.parametrize(("gap", "count"), [(8, 0), (16, 1), (100, 1), (170, 2), (500, 6)])
def test_hyphens_share_their_gap_equally(gap, count):
    marks = Marks(f"J N 7 100 0 1 1 0 0;T 0 1 & - 40;J N 7 {140 + gap} 0 1 1 0 0;T 0 1 & * 40")
    middles = [(first + last) / 2 for first, last in runs(marks.xs)]
    assert middles == pytest.approx([140 + gap * (index + 0.5) / count for index in range(count)], abs=1.5)


def test_a_word_that_is_broken_at_the_end_of_a_system_always_has_its_hyphen():
    assert len(runs(Marks("J N 7 1958 0 1 1 0 0;T 0 1 & - 40;E -").xs)) == 1


def triplet(situation, ys, stem=70):
    """The ink of a tuplet alone, on a beamed group of marks that are 60 dots apart."""
    notes = [f"J M 0 {100 + 60 * index} {y} 0 1 0 {'1 1' if index == 1 else '2 1 2'}" for index, y in enumerate(ys)]
    group, bare = (
        Marks(";".join([*notes, f"H 2 X {it} 3 0 0 0 0 1", f"H 1 B {stem} 0 108 3 2 1 3"])) for it in (situation, 0)
    )
    return np.array(sorted({*zip(group.xs, group.ys, strict=True)} - {*zip(bare.xs, bare.ys, strict=True)})).T


@pytest.mark.parametrize("ys", [(14, 14, 14), (56, 98, 56), (56, 70, 84), (98, 98, 56)])
def test_a_tuplet_beside_the_heads_clears_them_and_the_staff(ys):
    xs, levels = triplet(9, ys)
    assert xs.mean() == pytest.approx(169, abs=3)
    assert 0 < levels.min() - max(ys[1] + 7, 56) < 14


def test_a_tuplet_beside_a_beam_lies_beyond_it():
    assert -84 < triplet(25, (0, 0, 0))[1].max() + 2 < -70
    assert 126 < triplet(25, (56, 56, 56), -70)[1].min() < 140


@pytest.mark.parametrize("curved", [0, 128])
def test_a_bracket_is_broken_only_for_a_number_that_stands_in_it(curved):
    pieces = [len(runs(Marks(between(f"X {it + curved} 3 0 0 0 0 0", 120, -99, -99)).xs)) for it in (3, 2, 35, 99)]
    assert pieces == [3, 1, 1, 1]
