import csv
import unicodedata
from itertools import pairwise
from statistics import mean, pstdev

import pytest
from hypothesis import given
from hypothesis import strategies as st

from pclprint.fonts import MEASURED_NOTESIZES, faces, music_glyph
from pclprint.fonts.letter_shapes import letter
from pclprint.fonts.letters import TEXT_FONTS, text_font
from pclprint.limits import NOTESIZES
from pclprint.music.lettering import aligned_width, set_text, text_width
from tests.fonts.dots import dots, pieces
from tests.fonts.scripts import needs_font
from tests.support import ROOT, run


def ink(text, font=37, size=14):
    return set().union(*(dots(shape, x, y) for x, y, shape in set_text(text, font, size).stamps))


def height(text, font, size):
    return -min(y for _, y in ink(text, font, size))


def test_widths_are_the_measured_advances():
    with (ROOT / "fonts/text-fonts.csv").open() as file:
        rows = list(csv.DictReader(file))
    assert len(rows) == len(TEXT_FONTS) * len(MEASURED_NOTESIZES)
    text = "Allegro, ma non troppo (Op. 18)"
    for row in rows:
        advances = [int(figure) for figure in row["advances_32_to_126"].split()]
        assert text_width(text, int(row["font"]), int(row["notesize"])) == sum(advances[ord(c) - 32] for c in text)


@pytest.mark.parametrize("size", NOTESIZES)
def test_capitals_have_their_height_and_stand_on_the_baseline(size):
    for font in (30, 31, 38, 48):
        cap = text_font(font, size).cap_height
        assert abs(height("H", font, size) - cap) <= 1 + cap // 20
        assert max(y for _, y in ink("H", font, size)) == -1


def test_text_grows_with_the_notesize():
    for font in TEXT_FONTS:
        widths = [text_width("Violoncello", font, size) for size in NOTESIZES]
        assert widths == sorted(widths)


@pytest.mark.parametrize(("font", "size"), [(31, 6), (31, 14), (32, 14), (33, 14), (30, 4), (48, 42)])
def test_every_character_of_both_code_pages_languages_has_ink(font, size):
    western = bytes(range(33, 256)).decode("cp1252", "ignore") + "čěřšůžőűłńśźżąę"
    for character in western:
        if unicodedata.category(character)[0] not in "CZ":
            lettering = set_text(character, font, size)
            assert (bool(lettering.stamps), lettering.missing) == (True, ()), character


@pytest.mark.parametrize("font", [31, 38, 45])
def test_an_accent_prints_alike_however_it_is_written(font):
    for spellings in (("Pré", r"Pr\e7", "Pre\u0301"), ("Dvořák", r"Dvo\r5\a7k"), ("groß ç", r"gro\s2 \c2")):
        assert len({(set_text(text, font, 14), aligned_width(text, font, 14)) for text in spellings}) == 1
    assert height("é", font, 14) > height("e", font, 14) + 3
    assert text_width("é", font, 14) == text_width("e", font, 14)


def test_what_the_fonts_lack_is_listed_once_and_printed_as_a_box():
    lettering = set_text("\U000f0000a\U000f0000\x07", 37, 14)
    assert lettering.missing == ("\U000f0000", "\x07")
    box, letter, *boxes = (stamp.shape for stamp in lettering.stamps)
    assert boxes == [box, box] != [letter, letter]


def test_the_warning_names_the_character_and_a_package(tmp_path, monkeypatch):
    monkeypatch.setenv("PCLPRINT_FONTS", "only")
    (tmp_path / "title.mpg").write_text("X 14\nX 37 100 100 Sakura 桜\nP\n")
    done = run("convert", tmp_path / "title.mpg", "-o", tmp_path / "title.pcl")
    assert done.returncode == 0
    assert "桜" in done.stderr
    assert "fonts-noto-cjk" in done.stderr


@pytest.mark.parametrize(
    ("text", "same"), [("a\xadb", "ab"), ("a\tb", "a b"), ("Ⅳ", "IV"), ("♩", r"\0("), ("♪", r"\0)\0(")]
)
def test_what_means_the_same_is_not_missing(text, same):
    assert set_text(text, 37, 14)[1:3] == (pytest.approx(text_width(same, 37, 14), abs=1), ())


def test_quotation_marks_face_their_words():
    assert ink('"a" ("b") l\'a') == ink("\u201ca\u201d (\u201cb\u201d) l\u2019a")


def test_font_changes_and_gaps_move_the_pen():
    assert text_width("a !33|b", 37, 14) == text_width("a ", 37, 14) + text_width("b", 33, 14)
    assert text_width(r"a\(b\=c", 37, 14) == text_width("abc", 37, 14) + 7
    assert set_text("a!0|hidden!37|", 37, 14) == set_text("a", 37, 14)
    assert set_text("hidden !37|too", 0, 14) == ((), 0, (), ())
    assert set_text("abc", 99, 14) == set_text("abc", 31, 14)


@pytest.mark.parametrize("font", [1, 16])
def test_the_music_font_has_the_dynamics(font):
    stamps = set_text("pmfszr", font, 16).stamps
    assert [stamp.shape for stamp in stamps] == [music_glyph(code, 16) for code in range(108, 114)]
    assert all(one.x < other.x for one, other in pairwise(stamps))


def test_alignment_leaves_out_blanks_between_text_fonts():
    assert aligned_width("a !33|b", 37, 14) == text_width("a!33|b", 37, 14)
    for text in ("a b", "a!33| b", "a !1|f"):
        assert aligned_width(text, 37, 14) == text_width(text, 37, 14)
    assert aligned_width("a !33|b", 0, 14) == 0


@pytest.mark.parametrize("size", MEASURED_NOTESIZES)
@pytest.mark.parametrize("font", [31, 37, 38, 39, 46])
def test_metronome_notes_are_joined_up(font, size):
    assert [pieces(ink(text, font, size)) for text in (r"\0%", r"\0&", r"\0(", r"\0)\0(", r"\0*\0&")] == [1, 1, 1, 1, 2]
    head, stem = (x + shape.left + shape.width for x, _, shape in set_text(r"\0(", font, size).stamps)
    assert head == stem


def unevenness(word, font, size):
    """How much the gaps of a word vary, in dots, when each is compared with Liberation's own."""
    measures = text_font(font, size)
    pen, offsets = 0, []
    for character, (x, _, shape) in zip(word, set_text(word, font, size).stamps, strict=True):
        offsets.append(x + shape.left + shape.width / 2 - pen - faces.middle(measures.face, measures.em, character))
        pen += faces.advance(measures.face, measures.em, character)
    return pstdev(after - before for before, after in pairwise(offsets))


@pytest.mark.parametrize(("font", "size"), [(31, 14), (33, 14), (37, 14), (39, 14), (32, 16), (33, 18), (31, 21)])
def test_the_letters_of_a_word_are_evenly_spaced(font, size):
    words = ["cresc.", "Allegro", "sempre", "Violino", "Kyrie", "dolce", "eleison", "diminuendo"]
    # Rounding to whole dots alone gives 0.4.
    assert mean(unevenness(word, font, size) for word in words) < 0.55


def test_evening_keeps_letters_near_their_measured_places():
    word = "espressivissimamente"
    for index, (x, _, shape) in enumerate(set_text(word, 48, 21).stamps):
        assert shape is letter(48, 21, word[index]).shape
        assert abs(x - text_width(word[:index], 48, 21)) <= 2


@given(
    st.text(max_size=12) | st.text("\\!|0137e&*)+f <>"),
    st.integers(-1, 60),
    st.sampled_from([4, 14, 33]),
    st.booleans(),
)
def test_any_text_can_be_set(text, font, size, tagged):
    assert set_text(text, font, size, tagged=tagged).width == text_width(text, font, size, tagged=tagged)


@pytest.mark.parametrize("scale", [0.47, 1.29, 2])
def test_text_at_a_scale_keeps_its_measures(scale):
    text = r"Allegro !33|ma non !1|ff!37| \0( = 60 \01"
    plain, scaled = set_text(text, 37, 14), set_text(text, 37, 14, scale)
    assert scaled.width == round(plain.width * scale)
    for (x, _, shape), (at, _, other) in zip(plain.stamps, scaled.stamps, strict=True):
        assert abs((x + shape.left) * scale - at - other.left) <= 1 + 2 * scale
        assert abs(shape.height * scale - other.height) <= 1 + 2 * scale


def test_words_are_given_without_markup():
    words = set_text(r"Pr\e7lude !33|in C!1|ff", 37, 14, 2).words
    assert [word.text for word in words] == ["Prélude", "in", "C"]
    assert (words[0].width, words[1].x) == (2 * text_width("Prélude", 37, 14), 2 * text_width("Prélude ", 37, 14))


@pytest.mark.parametrize("word", ["ἥλιος", "người", "Ѣже", "שלום", "أغنية", "春の歌"])
def test_a_word_in_any_script_fills_the_width_that_it_is_measured_at(word):
    needs_font(word)
    lettering = set_text(word, 37, 21)
    columns = [x for x, _ in ink(word, size=21)]
    assert (lettering.missing, lettering.width) == ((), text_width(word, 37, 21))
    assert (min(columns), max(columns)) == pytest.approx((0, lettering.width), abs=8)


def test_a_hebrew_lines_first_word_is_at_the_right():
    needs_font("ש")
    first, second = (set_text(word, 37, 14).stamps for word in ("שיר", "בוקר"))
    line = sorted(set_text("שיר בוקר", 37, 14).stamps, key=lambda stamp: stamp.x)
    assert [stamp.shape for stamp in line] == [stamp.shape for stamp in second + first]
