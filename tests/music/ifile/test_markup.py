import unicodedata

import pytest
from hypothesis import given
from hypothesis import strategies as st

from pclprint.music.ifile.markup import FontChange, Gap, Run, escape, parse

HALF, QUARTER, FLAG, DOT = "\U0001d157\U0001d165", "\U0001d158\U0001d165", "\U0001d16e", "\U0001d16d"


@pytest.mark.parametrize(
    ("text", "printed"),
    [
        (r"\n1\c2\u3\a4\s5\e7\a8\o9", "ñçüåšéàô"),
        (r"\N1\C2\U3\A4\S5\E7\A8\O9", "ÑÇÜÅŠÉÀÔ"),
        (r"gro\s2 \o2\O2\l2\L2", "groß øØłŁ"),
        ("e\u0301", "é"),
        (r"\01\02\08", "¹²⁸"),
        (r"a\0+e a\+e a\\e7", r"a‿e a e a\e7"),
        (r"B\0. F\0, \0/", "B♭ F♯ ♮"),
        (r"\0# \0=ne \0y", "© fine æ"),
        (r"\0& = 84", HALF + " = 84"),
        (r"\0*\0& \0)\0( \0*\0)\0(", f"{HALF}{DOT} {QUARTER}{FLAG} {QUARTER}{DOT}{FLAG}"),
        ("Ach! wie! !", "Ach! wie! !"),
        ("\\e6 \\q a|b \\0 \\", "\\e6 \\q a|b \\0 \\"),
        (r"\<name|Bach\>", r"\<name|Bach\>"),
    ],
)
def test_what_prints(text, printed):
    assert list(parse(text)) == [Run(unicodedata.normalize("NFC", printed))]


@pytest.mark.parametrize(
    ("text", "pieces"),
    [
        ("", []),
        ("a !33|b", [Run("a "), FontChange(33), Run("b")]),
        ("!1f!37|", [FontChange(1), Run("f"), FontChange(37)]),
        ("!3312", [FontChange(33), Run("12")]),
        ("!33||", [FontChange(33), Run("|")]),
        (r"\!\@\#\$\%\^\&\*\(\-\=", [Gap(dots) for dots in (1, 2, 3, 4, 5, 6, 7, 8, 9, -1, -2)]),
        (r"a\!33", [Run("a"), Gap(1), Run("33")]),
        (r"\\0*\0&", [Run("\\0*" + HALF)]),
    ],
)
def test_font_changes_and_gaps(text, pieces):
    assert list(parse(text)) == pieces


@pytest.mark.parametrize(
    "text", [r"by \<name|\<first|Clara\> \<last|Wieck\>\>", r"by \<name|Clara Wieck\]", r"\[a|by Clara\> Wieck"]
)
def test_only_the_text_of_tags_prints(text):
    assert list(parse(text, tagged=True)) == [Run("by Clara Wieck")]


@given(st.text("\\!|<>[]0137e&*)+- é"), st.booleans())
def test_escaped_text_prints_as_it_stands(plain, tagged):
    pieces = list(parse(escape(plain), tagged=tagged))
    assert "".join(piece.text for piece in pieces if isinstance(piece, Run)) == plain
    assert sum(piece.dots for piece in pieces if isinstance(piece, Gap)) == 0
    assert not any(isinstance(piece, FontChange) for piece in pieces)


def test_escaped_text_is_one_line():
    assert escape("a\nb\r\x85c\u2028d") == "a b  c d"
