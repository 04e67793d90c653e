"""Text in the world's scripts: which font each letter comes from, in what form, and in what order."""

import os
import shutil
from pathlib import Path

import pytest

from pclprint.fonts import faces, installed, shaping
from pclprint.fonts.glyphs import glyph_shape
from pclprint.fonts.shaping import shaped
from pclprint.fonts.wrapping import wrapped
from tests.fonts.scripts import needs_font


@pytest.fixture
def fonts(monkeypatch):
    """Call it with the value of PCLPRINT_FONTS."""

    def forget():
        for module in installed, shaping:
            for function in vars(module).values():
                getattr(function, "cache_clear", lambda: None)()

    def choose(*folders):
        monkeypatch.setenv("PCLPRINT_FONTS", os.pathsep.join(map(str, folders)))
        forget()

    yield choose
    forget()


def glyphs(text, face="roman"):
    return [glyph.moved(word.x) for word in shaped(text, face).words for glyph in word.cluster.glyphs]


def codes(text):
    return [(glyph.font, glyph.code) for glyph in sorted(glyphs(text), key=lambda glyph: glyph.x)]


@pytest.mark.parametrize("face", faces.FACES)
def test_greek_cyrillic_and_vietnamese_need_no_font_of_the_machine(face, fonts):
    fonts("only")
    blocks = [*range(0x391, 0x3CF), *range(0x1F00, 0x1FFD), *range(0x400, 0x4FA), *range(0x1EA0, 0x1EFA)]
    letters = [chr(code) for code in blocks if chr(code).isalpha()] + list("ơưƠƯđĐ")
    assert "".join(shaped(letter, face).missing for letter in letters) == ""


def test_each_vietnamese_and_polytonic_letter_has_its_own_dots():
    letters = "aàảãáạăằẳẵắặâầẩẫấậoơờởỡớợuưừửữứựηἠἡἢἣἤἥἦἧῃῆ"

    def dots(letter):
        return frozenset(
            (round(50 * it.x), round(50 * it.y), glyph_shape(it.font, it.code, (50 * it.across, 0, 0, 50 * it.down))[0])
            for it in glyphs(letter)
        )

    assert len({dots(letter) for letter in letters}) == len(letters)


def test_a_dot_goes_under_and_a_tone_over():
    (letter, *marks) = (glyph.ink() for glyph in glyphs("ự") + glyphs("ẻ")[1:])
    assert any(top >= letter[3] for _, top, _, _ in marks)
    assert any(bottom <= letter[1] for _, _, _, bottom in marks)


def test_composed_and_decomposed_accents_print_alike():
    assert glyphs("ngu\u031bo\u031b\u0300i") == glyphs("người")


@pytest.mark.parametrize("sign", ["♩", "♪", "♭", "♮", "♯", "𝄋", "‿", "6\u0338", "5\u20e5", "\ueca5", "\U0001d15e"])
def test_a_musical_sign_is_one_glyph_of_the_music_font(sign):
    assert [glyph.font for glyph in glyphs(sign)] == ["Bravura"]


def test_an_elision_tie_joins_the_letters_on_both_sides():
    a, tie, u = (glyph.ink() for glyph in glyphs("a\u035cu"))
    assert a[0] < tie[0] < a[2] < u[0] < tie[2] < u[2]
    assert tie[1] >= a[3]


def test_hebrew_runs_from_right_to_left_and_latin_inside_it_does_not():
    needs_font("ש")
    assert codes("שיר") == codes("ר") + codes("\u05d9") + codes("ש")
    assert [word.text for word in shaped("שיר (Good morning) 12 בוקר", "roman").words] == [
        *("בוקר", "12", "(Good", "morning)", "שיר")
    ]
    assert [word.text for word in shaped("Song: שיר בוקר", "roman").words] == ["Song:", "בוקר", "שיר"]


def test_brackets_round_hebrew_face_their_word():
    needs_font("ש")
    assert codes("(שיר)") == codes("(") + codes("שיר") + codes(")")


def test_arabic_letters_join():
    needs_font("ب")
    assert len(set(codes("ببب")) - set(codes("ب"))) >= 2
    assert shaped("ببب", "roman").width < 0.8 * 3 * shaped("ب", "roman").width


def test_ideographs_and_hangul_are_an_em_wide():
    needs_font("春봄")
    assert shaped("春の歌봄", "roman").width == pytest.approx(4, abs=0.15)


def test_a_named_folder_is_searched_and_its_damaged_files_are_passed_over(fonts, tmp_path):
    needs_font("ש")
    path = Path(glyphs("ש")[0].font.rpartition(" ")[0])
    (tmp_path / "LiberationSerif.ttf").write_bytes(path.read_bytes()[:200])
    (tmp_path / "Empty.otf").touch()
    fonts("only", tmp_path, tmp_path / "absent")
    assert shaped("ש", "roman").missing == "ש"
    assert codes("ש") == codes(faces.REPLACEMENT)
    shutil.copy(path, tmp_path / "Mine.ttf")
    fonts(tmp_path)
    assert glyphs("ש")[0].font == f"{tmp_path / 'Mine.ttf'} roman"


@pytest.mark.parametrize("even", [False, True])
@pytest.mark.parametrize(
    "text",
    ["the quick brown fox " * 9, "Широкое жёлтое поле " * 9, "春の歌、" * 30, "w" * 99, "http://a.org/" + "bc/" * 40],
)
def test_wrapped_lines_fit_and_keep_every_letter(text, even):
    lines = wrapped(text, "roman", 17, even=even)
    assert max(shaped(line, "roman").width for line in lines) <= 17
    assert "".join(lines).replace(" ", "") == text.replace(" ", "")
    assert len(lines) <= shaped(text, "roman").width / 12 + 1


def test_even_lines_leave_no_word_alone():
    text = "one two three four five six seven end"
    width = shaped(text, "roman").width - 0.1
    assert wrapped(text, "roman", width)[1] == "end"
    assert wrapped(text, "roman", width, even=True) == ["one two three four", "five six seven end"]


@pytest.mark.parametrize("text", ["ש\ud800", "a" + "\u0301" * 3000, "\u0301", "\u202e\u200d", "\ue9d1"], ids=range(5))
def test_odd_text_gives_a_result(text):
    top, bottom = shaped(text, "roman", "Leipzig").heights()
    assert -3 < top <= bottom < 3


def test_an_accidental_stays_with_its_letter_in_a_hebrew_line():
    needs_font("ש")
    assert [word.text for word in shaped("שיר B♭", "roman").words] == ["B♭", "שיר"]
