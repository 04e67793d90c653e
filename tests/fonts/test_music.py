"""The music font, at every notesize."""

import csv
import tomllib
from itertools import pairwise

import pytest

from pclprint.fonts import MEASURED_NOTESIZES, MUSIC_CODES, glyph_box, music_glyph, staff_line_thickness, stem
from pclprint.fonts.drawn import DRAWINGS
from pclprint.limits import NOTESIZES
from pclprint.sheet import BLANK
from tests.fonts.dots import dots, pieces, runs
from tests.support import ROOT

CUE = 128
BLANK_CODE = 250
every_size = pytest.mark.parametrize("size", NOTESIZES)


def ink(size, *codes):
    return set().union(*(dots(music_glyph(code, size)) for code in codes))


def edges(box):
    return box.left, box.top, box.left + box.width, box.top + box.height


def table(name, size):
    with (ROOT / "fonts" / name).open() as file:
        return [[*map(int, row)] for row in list(csv.reader(file))[1:] if int(row[0]) == size]


def test_the_recipe_has_every_code_and_uses_every_drawing():
    text = (ROOT / "fonts/music.toml").read_text()
    assert {int(code) for code in tomllib.loads(text)} == MUSIC_CODES
    assert [name for name in DRAWINGS if f'draw = "{name}"' not in text] == []


@pytest.mark.parametrize("code", [-1, 0, 32, 128, 255, 1000, 1021, 2032])
def test_other_codes_are_blank(code):
    assert music_glyph(code, 14) is BLANK


@every_size
def test_every_glyph_has_ink_that_fills_its_box(size):
    assert music_glyph(BLANK_CODE, size) is BLANK
    for code in MUSIC_CODES - {BLANK_CODE, 86}:
        shape, box = music_glyph(code, size), glyph_box(code, size)
        assert shape is not BLANK, code
        assert max(abs(a - b) for a, b in zip(edges(shape), edges(box), strict=True)) <= 2 + size // 14, code


@pytest.mark.parametrize("size", MEASURED_NOTESIZES)
def test_glyphs_stand_where_they_were_measured(size):
    rows, corrected = table("glyph-boxes.csv", size), {row[1] for row in table("added-boxes.csv", size)}
    assert len(rows) > 180
    for _, code, left, top, width, height in rows:
        if code not in corrected:
            most = 5 if code % CUE in range(51, 63) else 3  # Stems are lengthened to reach the head.
            measured = (left, top, left + width, top + height)
            assert max(abs(a - b) for a, b in zip(edges(music_glyph(code, size)), measured, strict=True)) <= most, code


@pytest.mark.parametrize("size", [14, 21, 30])
def test_the_glyphs_that_others_cannot_print_are_each_their_own(size):
    codes = (39, 103, 104, 105, 107, 114, 115, 118, 119, 121, 122, 231, 232, 235, 240, 241, 243)
    shapes = [music_glyph(code, size) for code in MUSIC_CODES]
    for code in codes:
        shape = music_glyph(code, size)
        assert shapes.count(shape) == 1, code
        assert 0.9 * size <= max(shape.width, shape.height) <= 4 * size, code


@every_size
@pytest.mark.parametrize("series", [0, CUE])
def test_the_treble_clef_has_no_seam(size, series):
    upper, lower = music_glyph(33 + series, size), music_glyph(34 + series, size)
    assert upper.top + upper.height == lower.top
    assert pieces(dots(upper) | dots(lower)) == 1


@every_size
@pytest.mark.parametrize("series", [0, CUE])
def test_stems_and_flags_meet_heads_without_gap_or_step(size, series):
    place = stem(size, cue=bool(series))
    for code in (51, 52, 53, 54, 55, 56, 59, 60):
        up = code % 2
        shaft = ink(size, code + series)
        left = place.up_left if up else place.down_left
        for head_code in (42 + series, 43 + series):
            head = music_glyph(head_code, size)
            side = head.left + head.width - 1 if up else head.left
            assert side == (left + place.thickness - 1 if up else left), (code, head_code)
            note = shaft | dots(head)
            assert pieces(note) == 1, (code, head_code)
            # Along the outer side, the stem runs into the head with no notch.
            rows = sorted(y for x, y in note if x == side)
            assert rows == list(range(rows[0], rows[-1] + 1)), (code, head_code)


@every_size
@pytest.mark.parametrize("series", [0, CUE])
def test_pieces_of_stem_and_flags_line_up(size, series):
    place = stem(size, cue=bool(series))
    for code in range(53, 63):
        shape = music_glyph(code + series, size)
        assert shape.left == (place.up_left if code % 2 else place.down_left), code
        column = ((1 << place.thickness) - 1) << (shape.width - place.thickness)
        assert all(row & column == column for row in shape.rows), code
        assert code < 59 or shape.width == place.thickness


@every_size
@pytest.mark.parametrize("series", [0, CUE])
def test_an_added_flag_starts_at_the_end_of_the_stem(size, series):
    up, down, added_up, added_down = (glyph_box(code + series, size) for code in (55, 56, 57, 58))
    assert abs(added_up.top - up.top) <= 2 + size // 7
    assert abs(added_down.bottom - down.bottom) <= 2 + size // 7


@every_size
def test_staff_lines_are_alike_and_evenly_spaced(size):
    line = staff_line_thickness(size)
    assert line == {6: 1, 14: 1, 16: 1, 18: 2, 21: 3}.get(size, line)
    assert {y for _, y in ink(size, 81)} == {n * size - 1 + row for n in range(5) for row in range(line)}


@every_size
def test_the_two_uprights_of_a_sharp_or_a_natural_are_of_one_weight(size):
    for code in (63, 64, 191, 192, 213, 218):
        shape = music_glyph(code, size)
        assert runs(shape, 0) == runs(shape, -1)[::-1], code
        assert pieces(dots(shape)) == 1, code


@pytest.mark.parametrize("size", NOTESIZES[2:])
def test_open_heads_are_open_and_unbroken(size):
    for code in (41, 42):
        shape = music_glyph(code, size)
        assert len(runs(shape, shape.height // 2)) == 2, code
        assert pieces(dots(shape)) == 1, code


@pytest.mark.parametrize("size", [14, 16, 18, 21])
def test_dots_are_round(size):
    for code in (44, 96):
        shape = music_glyph(code, size)
        assert 0.72 <= len(dots(shape)) / (shape.width * shape.height) <= 0.9


@every_size
def test_a_dotted_bar_line_keeps_step_down_the_staff(size):
    rows = sorted({y for _, y in ink(size, 86)})
    assert rows[-1] - rows[0] > 3.5 * size - 1
    assert {y + size for y in rows if y < rows[0] + 3 * size} <= set(rows)
    assert any(below - above > 1 for above, below in pairwise(rows))


@pytest.mark.parametrize("size", NOTESIZES[2:])
def test_signs_that_are_stacked_run_on(size):
    arpeggio, rest, hook = (music_glyph(code, size) for code in (120, 49, 50))
    assert pieces(dots(arpeggio) | dots(arpeggio, 0, 2 * size)) == 1
    assert pieces(dots(rest, 0, size) | dots(hook, round(0.28 * size), 0)) == 1


@pytest.mark.parametrize(("size", "scale"), [(14, 2), (21, 2), (14, 0.647), (18, 1.294), (6, 0.25)])
def test_at_a_scale_glyphs_keep_their_places_and_stems_meet_heads(size, scale):
    for code in MUSIC_CODES - {BLANK_CODE, 86}:
        shape, box = music_glyph(code, size, scale), glyph_box(code, size)
        assert shape is not BLANK, code
        assert max(abs(a - b * scale) for a, b in zip(edges(shape), edges(box), strict=True)) <= 3 + 2 * scale, code
    head, place = music_glyph(43, size, scale), stem(size, scale=scale)
    assert (place.down_left, place.up_left + place.thickness) == (head.left, head.left + head.width)
    for code in (53, 54, 59, 60):
        assert pieces(dots(head) | dots(music_glyph(code, size, scale))) == 1, code


@pytest.mark.parametrize("code", [33, 36, 43, 48, 53, 65, 110])
def test_twice_the_scale_is_not_doubled_dots(code):
    fine = dots(music_glyph(code, 14, 2))
    partly_inked = {(x // 2, y // 2) for x, y in fine if not {(x ^ 1, y), (x, y ^ 1)} <= fine}
    assert len(partly_inked) > 20
