import pytest

from pclprint import limits
from pclprint.errors import LimitError
from pclprint.formats.codepage import guess_code_page
from pclprint.formats.textfile import TextFile

WORDS = ["für", "Größe", "Fuß", "più", "Prélude", "à", "così", "Ländler", "José", "Élégie", "garçon", "Noël", "è"]


@pytest.mark.parametrize("codec", ["cp1252", "cp437"])
@pytest.mark.parametrize("word", WORDS)
def test_a_code_page_is_right_or_known_to_be_a_guess(word, codec):
    guess = guess_code_page([f"W 0 0 31 {word} ".encode(codec)])
    assert guess.codec == codec or not guess.sure


@pytest.mark.parametrize("codec", ["cp1252", "cp437"])
def test_several_words_settle_the_code_page(codec):
    assert guess_code_page([" ".join(WORDS).encode(codec)]) == (codec, True)


def test_each_line_may_have_its_own_encoding(tmp_path):
    (tmp_path / "mixed").write_bytes("Dvořák\n".encode() + "für Größe\n".encode("cp437"))
    assert list(TextFile(tmp_path / "mixed").lines()) == ["Dvořák", "für Größe"]


@pytest.mark.parametrize("ending", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("codec", ["utf-8", "utf-16"])
def test_lines_are_whole_across_reads(ending, codec, tmp_path):
    lines = [f"é{'x' * (number % 7)}" for number in range(60_000)]
    (tmp_path / "long").write_bytes(ending.join(lines).encode(codec))
    assert list(TextFile(tmp_path / "long").lines()) == lines


def test_a_line_too_long_is_refused_by_its_number(tmp_path):
    (tmp_path / "long").write_text("a\n" + "b" * limits.LINE_CHARACTERS + "\n" + "c" * (limits.LINE_CHARACTERS + 1))
    with pytest.raises(LimitError, match="long:3: this line is longer"):
        list(TextFile(tmp_path / "long").lines())
