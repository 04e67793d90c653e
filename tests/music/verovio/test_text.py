"""Words on the finished page, from whole files in each format."""

import subprocess
from itertools import combinations, pairwise

import pytest

from pclprint.errors import Code
from pclprint.fonts import faces
from pclprint.fonts.glyphs import glyph_shape
from pclprint.fonts.shaping import shaped
from pclprint.music.verovio.page import SIDE_MARGIN
from tests.fonts.scripts import needs_font
from tests.music.verovio.support import CASES, SCORES, engraved, kern, long_piece, saved, sheets
from tests.support import program, run

PAPER = 2550, 3300


def tidy(path, **options):
    """Engraved without a warning, with every word on the paper, clear of the others, and without a box."""
    result = engraved(path, **options)
    for sheet in result.sheets:
        shapes = {stamp.shape for stamp in sheet.stamps}
        for word in sheet.words:
            assert SIDE_MARGIN - 30 <= word.x <= PAPER[0] - SIDE_MARGIN + 2 - word.width
            assert 75 < word.y < PAPER[1] - 75
            for face in faces.FACES:
                assert glyph_shape(face, ord(faces.REPLACEMENT), (word.size, 0, 0, word.size))[0] not in shapes
        for a, b in combinations(sheet.words, 2):
            assert a.x + a.width <= b.x + 1 or b.x + b.width <= a.x + 1 or abs(a.y - b.y) > 0.8 * min(a.size, b.size)
    return result


def staff(result):
    """The heights of the first page's top and bottom staff lines."""
    heights = [rule.y for rule in result.sheets[0].rules if rule.width > 300]
    return min(heights), max(heights)


def shapes_in(result, word):
    """Those that are stamped in a word, from left to right."""
    stamps = sorted(result.sheets[0].stamps, key=lambda stamp: stamp.x + stamp.shape.left)
    near = [it for it in stamps if abs(it.y - word.y) < 0.7 * word.size]
    return [it.shape for it in near if word.x <= it.x + it.shape.left + it.shape.width / 2 < word.x + word.width]


def letter_shape(letter, em, face="roman"):
    (glyph,) = shaped(letter, face).words[0].cluster.glyphs
    return glyph_shape(glyph.font, glyph.code, (glyph.across * em, 0, 0, glyph.down * em))[0]


def test_a_long_credit_is_wrapped_beside_the_poet():
    result = tidy(CASES / "credit-overprint.musicxml")
    assert all(word in result.text() for word in ("Evening Song", "Bertram Placeholder", "Ada Example", "12345"))
    assert result.word("Placeholder").x < result.word("Copied").x
    assert result.word("Copied").y < result.word("12345").y < staff(result)[0]


def test_all_further_verses_and_a_later_pages_note_follow_the_music():
    result = tidy(CASES / "extra-verses-credit.musicxml")
    verses = " ".join(f"{n}. Line {n} of the further verses goes here" for n in range(2, 11))
    assert result.text() == f"Lantern Song {verses} Performance note on the second page"
    assert result.word("2.").y > staff(result)[1]


def test_a_long_notice_is_wrapped_at_the_foot_in_readable_type():
    words = tidy(CASES / "long-rights.musicxml").sheets[0].words
    assert [word.text for word in words].count("leave.") == 3
    assert len({word.y for word in words}) > 1
    assert all(word.y > 2900 and word.size >= 7 * 300 / 72 for word in words)


def test_humdrums_parent_work_opus_poet_and_copyright():
    result = tidy(CASES / "copyright.krn")
    assert (
        result.text() == "Mass of the Harbour Op. 7 Gloria Bertram Placeholder Ada Example Copyright 2020 Example Press"
    )
    assert result.word("Ada").y < staff(result)[0] < 2900 < result.word("Copyright").y


def test_an_mei_page_head_and_foot():
    result = tidy(CASES / "pghead-title.mei")
    assert result.text() == "Morning Round Ada Example Copyright 2020 Example Press"
    assert result.word("Morning").size > result.word("Ada").size > result.word("Copyright").size


def test_an_mei_poem_follows_the_music():
    result = tidy(CASES / "poem-after.mei")
    assert result.text().endswith("Second verse, first line Second verse, last line")
    assert staff(result)[1] < result.word("first").y < result.word("last").y


def test_an_abc_tunes_title_composer_and_further_words(tmp_path):
    text = "X:1\nT:Ἥλιος\nC:Ada Example\nM:4/4\nL:1/4\nK:C\nCDEF|]\nW:Second verse here\nW:and its end\n"
    result = tidy(saved(tmp_path, text, "tune.abc"))
    assert result.text() == "Ἥλιος Ada Example Second verse here and its end"
    assert result.word("Ada").y < staff(result)[0] < result.word("Second").y


@pytest.mark.parametrize("options", [{}, {"notesize": 26}])
def test_a_long_direction_stays_on_the_page(options):
    text = tidy(CASES / "long-direction.musicxml", **options).text()
    assert "The small notes are sung in the second verse only, and more quietly than before" in text


def test_a_groups_label_stands_beside_its_staffs():
    assert tidy(CASES / "group-label.musicxml").text() == "Flutes 1 2"


def test_a_groups_label_moves_off_its_middle_staffs(tmp_path):
    staves = "".join(f'<staffDef n="{n}" lines="5"><label>Horn{n}</label></staffDef>' for n in (1, 2, 3))
    notes = "".join(f'<staff n="{n}"><layer><note pname="c" oct="5" dur="1"/></layer></staff>' for n in (1, 2, 3))
    score = f"<scoreDef><staffGrp><staffGrp><label>Brass</label>{staves}</staffGrp></staffGrp></scoreDef>"
    music = (
        f"<music><body><mdiv><score>{score}<section><measure>{notes}</measure></section></score></mdiv></body></music>"
    )
    result = tidy(saved(tmp_path, f'<mei xmlns="http://www.music-encoding.org/ns/mei">{music}</mei>', "horns.mei"))
    first, second, third = (result.word(f"Horn{n}").y for n in (1, 2, 3))
    assert second - first == pytest.approx(third - second, abs=2)
    assert first < result.word("Brass").y < third


def test_cyrillic_syllables_are_spaced_by_their_own_widths():
    words = sorted(tidy(CASES / "cyrillic-spacing.musicxml").sheets[0].words)
    assert [word.text for word in words] == ["Широкое", "жёлтое", "шумит", "всюду"]
    assert len({word.y for word in words}) == 1
    gaps = [b.x - a.x - a.width for a, b in pairwise(words)]
    assert 8 < min(gaps) <= max(gaps) < min(gaps) + 6


def test_greek_and_vietnamese_have_their_accents():
    result = tidy(CASES / "greek-vietnamese.krn")
    assert result.text() == "ἥλιος φῶς người ở"
    word = result.word("ἥλιος")
    under = [stamp for stamp in result.sheets[0].stamps if stamp.y > word.y - word.size]
    letters = [stamp for stamp in under if not stamp.shape.parts and stamp.x >= word.x - 3]
    assert len(letters) == 14 + 7  # The letters, of which one is "ò", and the other accents and horns.


def test_cjk_verses_are_clear_of_each_other():
    needs_font("春봄")
    result = tidy(CASES / "cjk.musicxml")
    assert result.text() == "春の歌 は る の 山 봄 바 람 아"
    first, second = result.word("山"), result.word("아")
    assert second.y - first.y > 1.15 * first.size
    assert shapes_in(result, first) == [letter_shape("山", first.size)]


def test_hebrew_reads_from_right_to_left():
    needs_font("ש")
    result = tidy(CASES / "hebrew.musicxml")
    assert result.word("שיר").x > result.word("בוקר").x
    word = result.word("שלום")
    assert shapes_in(result, word) == [letter_shape(letter, word.size) for letter in reversed(word.text)]


def test_both_spellings_of_an_elision_print_a_tie():
    result = tidy(CASES / "elision-tie.musicxml")
    tie = letter_shape("\u203f", result.word("si").size)
    assert [stamp.shape for stamp in result.sheets[0].stamps].count(tie) == 2


def test_slashed_figures_are_as_high_as_plain_ones():
    result = tidy(CASES / "figure-slash.musicxml")
    plain = result.word("4+")
    heights = [stamp.shape.height for stamp in result.sheets[0].stamps if stamp.y == plain.y and stamp.x < plain.x - 9]
    assert len(heights) == 3
    assert all(0.6 < height / plain.size < 0.95 for height in heights)


def test_a_letter_that_no_font_has_is_reported_with_its_bar_and_a_package(tmp_path, monkeypatch):
    monkeypatch.setenv("PCLPRINT_FONTS", "only")
    path = saved(tmp_path, kern("**kern,**text;*M2/4,*;=1,=1;2c,la;=2,=2;4c,山;4d,山;*-,*-"))
    (line,) = run("convert", path, "-o", tmp_path / "out.pcl").stderr.splitlines()
    assert all(part in line for part in ("bar 2", "U+5C71", "fonts-noto-cjk"))


def test_a_syllable_wider_than_the_paper_is_reported(tmp_path):
    warnings = []
    sheets(saved(tmp_path, kern(f"**kern,**text;*M2/4,*;=1,=1;2c,{'w' * 200};*-,*-")), warnings.append)
    assert Code.OFF_PAGE in [warning.code for warning in warnings]


def test_at_600_dpi_nothing_is_made_of_doubled_dots():
    coarse, fine = (sheets(SCORES / "song.krn", resolution=resolution)[0] for resolution in (300, 600))
    assert [(2 * it.x, 2 * it.y) for it in coarse.words] == [pytest.approx(it[:2], abs=12) for it in fine.words]
    large = {stamp.shape.rows for stamp in fine.stamps if stamp.shape.height > 30 and stamp.shape.width > 20}
    assert len(large) > 20
    assert not [rows for rows in large if rows[:-1:2] == rows[1::2] or rows[1:-1:2] == rows[2::2]]


@pytest.mark.parametrize("options", [{"media": "a5"}, {"media": "b4", "orientation": "landscape"}])
def test_the_heading_is_centred_over_the_music_on_any_paper(options, tmp_path):
    sheet = sheets(saved(tmp_path, "!!!OTL: Long Song\n" + long_piece(20)), **options)[0]
    title = sorted(word for word in sheet.words if word.y == min(word.y for word in sheet.words))
    right = max(rule.x + rule.width for rule in sheet.rules)
    assert title[0].x + title[-1].x + title[-1].width == pytest.approx(SIDE_MARGIN + right, abs=6)


def test_a_pdf_can_be_searched_for_the_title_and_the_lyrics(tmp_path):
    assert (
        run("convert", CASES / "cyrillic-spacing.musicxml", CASES / "copyright.krn", "-o", tmp_path / "a.pdf").stderr
        == ""
    )
    found = subprocess.run([program("pdftotext"), tmp_path / "a.pdf", "-"], capture_output=True, check=True).stdout
    assert "жёлтое" in found.decode()
    assert "Mass of the Harbour" in found.decode()
