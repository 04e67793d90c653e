"""What is done to Humdrum so that it prints properly."""

import re

import pytest

from pclprint.errors import InputError
from tests.music.verovio.support import SCORES, engraved, glyphs, groups, kern, saved, sheets, text_for_verovio, words
from tests.support import corpus_files, corpus_path

G_CLEF, TENOR_G_CLEF, C_CLEF, F_CLEF, PERCUSSION_CLEF = "E050", "E052", "E05C", "E062", "E069"
NATURAL, SHARP = "E261", "E262"


def page_of(folder, text, warn=pytest.fail):
    return engraved(saved(folder, kern(text)), warn).svg


def beamed(folder, meter, notes):
    """The notes of one spine, with brackets round each beamed group."""
    text = text_for_verovio(saved(folder, kern(";".join(["**kern", meter, *notes.split(), "*-"]))))
    tokens = [token for token in text.split() if token[0] != "*"]
    return " ".join(re.sub(r"(.*)L", r"[\1", token).replace("J", "]") for token in tokens)


@pytest.mark.parametrize(
    ("meter", "wanted"),
    [
        ("*M4/4", "= [8c 8c 8c 8c] [8c 16c 16c] [8c 8c] ="),
        ("*M4/4", "= 4c [8c 8c] [8c 8c] 8r 8c ="),
        ("*M3/4", "8c = [8c 8c] [12c 12c 12c] [8.c 16c] ="),
        ("*M3/4", "8c [8c 8c] = 2.c ="),
        ("*M6/8", "= [8c 8c 8c] 4c 8c = [8.c 16c 8c] 4.c ="),
        ("*M7/8", "= [8c 8c] [8c 8c] [8c 8c 8c] ="),
        ("*M2/4", "= 6c 6c 6c = [8c 8dq 8c] 8c/ 8c\\ ="),
        ("*M2/4", "= 4c 8c = 8c = [8c 8c] 4c ="),
        ("*", "4c [8c 8c] [16c 16c 8c]"),
    ],
)
def test_beams_follow_the_beat(meter, wanted, tmp_path):
    assert beamed(tmp_path, meter, re.sub(r"[][]", "", wanted)) == wanted


def test_a_piece_with_beams_of_its_own_gets_no_more(tmp_path):
    assert beamed(tmp_path, "*M2/4", "8cL 8cJ 8c 8c") == "[8c 8c] 8c 8c"


def test_clefs_suit_range_and_instrument(tmp_path):
    page = page_of(tmp_path, "**kern,**kern,**kern,**kern,**kern;*,*,*Itenor,*Iviola,*;1r,1GG,1A,1c,1a;*-,*-,*-,*-,*-")
    assert glyphs(page, "clef") == [G_CLEF, C_CLEF, TENOR_G_CLEF, F_CLEF, F_CLEF]


def test_a_given_clef_is_kept(tmp_path):
    assert glyphs(page_of(tmp_path, "**kern;*clefF4;1cc;*-"), "clef") == [F_CLEF]


@pytest.mark.parametrize("kind", ["**kern", "**recip"])
def test_durations_without_pitch_are_a_rhythm_on_one_line(kind, tmp_path):
    page = page_of(tmp_path, f"{kind};*M3/4;=1;8.;16;4r;4;==;*-")
    assert (glyphs(page, "clef"), len(glyphs(page, "notehead")), len(groups(page, "beam"))) == ([PERCUSSION_CLEF], 3, 1)
    assert len(groups(page, "staff")[0].findall("{*}path")) == 1


def test_odd_tokens_among_notes_are_reported(tmp_path):
    warnings = []
    page = page_of(tmp_path, "**kern;4c;4;??;4d;*-", warnings.append)
    assert len(glyphs(page, "notehead")) == 3
    assert [warning.line for warning in warnings] == [3, 4]


def test_grace_notes_and_groupettos_are_small_and_have_stems(tmp_path):
    page = page_of(tmp_path, "**kern;gq;4a;16bQ;4cc;*-")
    sizes = [re.search(r"scale\(([\d.]+)", it.find("{*}use").get("transform"))[1] for it in groups(page, "notehead")]
    assert sizes == ["0.54", "0.72", "0.54", "0.72"]
    assert len(glyphs(page, "flag")) == 2


@pytest.mark.parametrize(
    ("text", "notes"),
    [
        ("**kern;=1;1c;=2;*+;*,**kern;1d,1g;=3,=3;1e,1a;*-,*-", [2, 3]),
        ("**kern,**kern;=1,=1;1C,1g;=2,=2;*-,*;1a;=3;1b;*-", [3, 1]),
        ("**kern,**kern;=1,=1;1C,1g;=2,=2;*v,*v;1D;=3;1E;*-", [1, 3]),
        ("**kern,**kern;=1,=1;1C,1g;=2,=2;*x,*x;1a 1cc,1D;*-,*-", [3, 2]),
        ("**kern;=1;*^;1c,1e;=2,=2;*-,*;1f;=3;1g;*-", [4]),
    ],
    ids=["added", "ended", "joined", "exchanged", "first voice ended"],
)
def test_no_note_is_lost_when_spines_come_and_go(text, notes, tmp_path):
    staves = [len(glyphs(staff, "notehead")) for staff in groups(page_of(tmp_path, text), "staff")]
    assert [sum(staves[index :: len(notes)]) for index in range(len(notes))] == notes


def test_music_without_bar_lines_is_broken_into_lines(tmp_path):
    page = page_of(tmp_path, "**kern;4f#;" + "4g;" * 90 + "4f;*-")
    assert len(groups(page, "system")) > 1
    assert not any(len(bar_line) for bar_line in groups(page, "barLine"))
    assert glyphs(page, "accid") == [SHARP, NATURAL]


def test_each_piece_in_a_file_prints_under_its_own_title(tmp_path):
    text = "!!!!SEGMENT: a;!!!OTL: One;**kern;1c;*-;!!!ENC: x;!!!!SEGMENT: b;!!!OTL: Two;**kern;1d;*-"
    assert [engraved(saved(tmp_path, kern(text))).text(page) for page in (0, 1)] == ["One", "2 Two"]


@pytest.mark.parametrize(
    ("records", "heading"),
    [
        ("!!!OTL@EN: Song;!!!OTL@@DE: Lied;!!!COM: Anon", ["Lied", "Anon"]),
        ("!!!OTL: a < b & c;!!!COA: Anon", ["a < b & c", "attributed to Anon"]),
        ("!!!OTL: K<sup>6</sup>;!!!COM1: Anon", ["K⁶", "Anon"]),
    ],
)
def test_title_and_composer(records, heading, tmp_path):
    assert engraved(saved(tmp_path, kern(f"{records};**kern;1c;*-"))).text() == " ".join(heading)


def test_lyrics_and_dynamics_print():
    page = engraved(SCORES / "song.krn").svg
    assert {"Ü", "ber", "Glöck", "früh."} <= set(words(page, "verse"))
    assert (len(groups(page, "dynam")), len(groups(page, "hairpin"))) == (5, 2)


@pytest.mark.parametrize(("end", "wedges"), [("f", 0), ("[", 1)])
def test_a_crescendo_in_words_prints_once(end, wedges, tmp_path):
    page = page_of(tmp_path, f"**kern,**dynam;!LO:TX:b:i:t=cresc.,!;4c,<;4d,.;4e,{end};*-,*-")
    assert (words(page, "measure").count("cresc."), len(groups(page, "hairpin"))) == (1, wedges)


@pytest.mark.parametrize("command", ["verovio: pageWidth 500", "filter: extract -t notes.txt", "filter: tie | prange"])
def test_a_file_cannot_steer_verovio(command, tmp_path):
    warnings = []
    text = text_for_verovio(saved(tmp_path, kern(f"**kern;1c;*-;!!!{command}")), warnings.append)
    assert command not in text
    assert [(warning.line, "not applied" in warning.message) for warning in warnings] == [(4, True)]


def test_a_filter_that_changes_notation_is_applied(tmp_path):
    assert glyphs(page_of(tmp_path, "!!!filter: transpose -t M2;**kern;1e;*-"), "accid") == [SHARP]


def test_spines_out_of_step_are_reported_by_the_files_own_line(tmp_path):
    warnings = []
    sheets(saved(tmp_path, kern("!!!OTL: x;;**kern,**kern;2C,4g;=2,=2;2D,2a;*-,*-")), warnings.append)
    assert (6, True) in [(warning.line, "durations" in warning.message) for warning in warnings]


@pytest.mark.parametrize("text", ["**kern;*-", "**kern;=1;1r;==;*-", "**kern;*clefG2;.;*-", "**kern;4cyy;*-"])
def test_no_notes_is_an_error(text, tmp_path):
    with pytest.raises(InputError, match="no notes"):
        sheets(saved(tmp_path, kern(text)))


@pytest.mark.parametrize("path", corpus_files("kern/*.krn"))
def test_real_files_keep_their_music_as_it_is(path):
    def music(text):
        return [line.split("\t")[0] for line in text.splitlines() if line and line[0] not in "!*"]

    assert music(text_for_verovio(path, pytest.fail)) == music(path.read_text())


def test_the_examples_of_the_specification(tmp_path):
    specification = corpus_path("../spec/humdrum-kern.txt")
    if not specification.exists():
        pytest.skip("the specification is not beside the corpus")
    examples = re.findall(r"(?m)^(?:!!.*\n)*\*\*kern(?:\t.*)?\n(?:.+\n)*?\*-.*\n", specification.read_text())
    assert len(examples) >= 5
    for example in examples:
        page = engraved(saved(tmp_path, example)).svg
        notes = [token for token in re.sub(r"(?m)^[!*=].*", "", example).split() if token != "." and "r" not in token]
        assert len(glyphs(page, "notehead")) == len(notes)
        assert len(glyphs(page, "clef")) == example.count("**kern")
