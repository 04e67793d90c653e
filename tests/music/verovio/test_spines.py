"""The Humdrum checker."""

import random

import pytest

from pclprint.errors import InputError, LimitError, ignore
from pclprint.formats.textfile import TextFile
from pclprint.music.verovio.humdrum.spines import read_pieces
from tests.music.verovio.support import SCORES, kern, prepared, saved, text_for_verovio
from tests.support import corpus_files, damaged

PATHS = kern(
    "**kern,**dynam,**kern;4c,p,4e;*^,*,*;4c,4d,.,4e 4g;*,*,*x,*x;4c,4d,4e,f;*v,*v,*+,*;*,*,**text,*;"
    "4c,4e,la,.;*,*,*-,*;=,=,=;4c,4e,.;*-,*-,*-"
)
CHORDS = kern('**kern,**kern,**text;*I"Left hand,*,*;!a b,!c,!;=1,=1,=1;4C 4G,4e,la;.,8cc 8ee,.;4C,4e,la;*-,*-,*-')


def tokens(folder, text, warn=ignore):
    return [record.tokens for piece in read_pieces(TextFile(saved(folder, text)), warn) for record in piece.records]


def test_spines_are_followed_through_every_change(tmp_path):
    (piece,) = read_pieces(TextFile(saved(tmp_path, PATHS)), pytest.fail)
    assert [track.kind for track in piece.tracks] == ["**kern", "**dynam", "**kern", "**text"]
    columns = [[piece.tracks.index(spine.track) for spine in it.spines] for it in piece.records if it.is_data]
    assert columns == [[0, 1, 2], [0, 0, 1, 2], [0, 0, 2, 1], [0, 2, 3, 1], [0, 2, 1]]


@pytest.mark.parametrize(
    ("text", "line", "words"),
    [
        ("**kern,**kern;4c,4d;4c;*-,*-", 3, "1 token, but there are 2 spines"),
        ("!! hello;;**kern;4c,4d;*-", 4, "2 tokens, but there is 1 spine"),
        ("**kern;*^;4c;*-", 3, "2 spines"),
        ("**kern;*^;*v,*v;4c,4d;*-", 4, "1 spine"),
        ("**kern,**kern;*-,*;4c,4d;*-", 3, "1 spine"),
        ("**kern,**kern;*v,*;4c;*-", 2, "another \\*v"),
        ("**kern,**kern,**kern;*v,*,*v;4c,4c;*-,*-", 2, "another \\*v"),
        ("**kern,**text;*v,*v;4c;*-", 2, "different kinds"),
        ("**kern,**kern;*x,*;4c,4d;*-,*-", 2, "exactly two"),
        ("**kern;*+;4c,4d;*-,*-", 3, "needs its kind"),
        ("**kern,**kern;4c,*;*-,*-", 2, "column 2 has an interpretation"),
        ("**kern,**kern;!,4c;*-,*-", 2, "column 2 has data"),
        ("**kern;4c;*-;4d", 4, "has ended"),
        ("a title;**kern;4c;*-", 1, "begin with its kind"),
        ("**kern;4c;4d", 3, "cut off"),
        ("**kern,**kern;4c,4d;4", 3, "cut off"),
        ("**kern **kern;4c 4e 4g;*- *-", 2, "spaces"),
        ("**kern,**kern;4c,4e;4c 4e,4g;4c,4e;4c 4e;*-,*-", 5, "spaces"),
        ("**kern;4c;4%0c;*-", 3, "no duration"),
        ("**kern;99999999c;*-", 2, "no duration"),
        ("!! words;**text;la;*-", 2, "no spine is \\*\\*kern"),
        ("!! only words", 0, "no notes"),
    ],
)
def test_faults_are_named_by_line(text, line, words, tmp_path):
    with pytest.raises(InputError, match=words) as caught:
        prepared(saved(tmp_path, kern(text)))
    assert (caught.value.source, caught.value.line) == ("tune.krn", line)


@pytest.mark.parametrize(
    ("clean", "change"),
    [
        (kern("**kern,**kern;*M2/4,*M2/4;4C,4e;.,4f;*-,*-"), lambda text: text.replace("\t", " ")),
        (kern("**kern,**kern;4C,4e;4D,4f;4E,4g;*-,*-"), lambda text: text.replace("4D\t", "4D ")),
        (CHORDS, lambda text: text.replace("\t", "    ")),
        (CHORDS, lambda text: text.replace("\t", "  ", 4)),
        (CHORDS, lambda text: text.replace(".\t8cc 8ee\t.", ". 8cc 8ee .")),
        (CHORDS.replace("4C 4G", "4C# 4G#"), str.expandtabs),
        (CHORDS.replace("4C 4G", "4C# 4G#").replace("4e\tla", "4eee---\tla"), str.expandtabs),
    ],
)
def test_spaces_are_repaired_with_one_warning(clean, change, tmp_path):
    warnings = []
    assert tokens(tmp_path, change(clean), warnings.append) == tokens(tmp_path, clean)
    assert ["spaces" in warning.message for warning in warnings] == [True]


@pytest.mark.parametrize("path", corpus_files("kern/*.krn"))
def test_real_files_survive_an_editor_that_expands_tabs(path, tmp_path):
    def music(text):
        return [row for row in tokens(tmp_path, text) if not row[0].startswith("!!")]

    assert music(path.read_text().expandtabs()) == music(path.read_text())


@pytest.mark.parametrize(
    "change",
    [
        lambda text: text.replace("\t", "\t\t"),
        lambda text: text.replace("\t", " \t "),
        lambda text: text.replace("\n", " \t\r\n\r\n"),
        lambda text: text.replace("\n", "\r").encode("utf-16"),
        lambda text: text.encode("cp1252") + b"\x1a",
        lambda text: text.encode("cp437").rstrip(),
        lambda text: "\ufeff" + text.replace("é", "e\u0301"),
    ],
)
def test_however_it_was_saved_verovio_gets_the_same(change, tmp_path):
    text = (SCORES / "song.krn").read_text()
    assert text_for_verovio(saved(tmp_path, change(text)), pytest.fail) == text_for_verovio(SCORES / "song.krn")


def test_a_finished_piece_without_terminators_prints_with_a_warning(tmp_path):
    warnings = []
    assert tokens(tmp_path, kern("**kern;4c;=="), warnings.append)[-1] == ["*-"]
    assert [(warning.line, "*-" in warning.message) for warning in warnings] == [(3, True)]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("\t".join(["**kern"] * 201), "200 staves"),
        ("**kern\n" + "".join("\t".join(["*^"] * 2**power) + "\n" for power in range(9)), "200 staves"),
        ("**kern\n" + (" ".join(["4c"] * 1000) + "\n") * 251, "250,000 notes"),
        ("**kern\n" + "\n" * 500_000 + "4c", "500,000 lines"),
        ("**kern\n" + "c" * 5000, "4096 characters"),
    ],
    ids=["spines", "splits", "notes", "lines", "line"],
)
def test_limits(text, words, tmp_path):
    with pytest.raises(LimitError, match=words):
        prepared(saved(tmp_path, text))


def scrambled(text, rng):
    """Damage that keeps the tabs, and so gets past the first check."""
    rows = [line.split("\t") for line in text.splitlines()]
    others = [
        "*^",
        "*v",
        "*x",
        "*+",
        "*-",
        "*",
        "**kern",
        "**recip",
        "4",
        "8q",
        "0",
        "3%2r",
        ".",
        "=",
        "*M0/0",
        "*clef",
    ]
    for _ in range(rng.randint(1, 3)):
        row = rng.choice(rows)
        row[rng.randrange(len(row))] = rng.choice(others)
    return "\n".join(map("\t".join, rows))


@pytest.mark.parametrize("text", [PATHS, CHORDS, CHORDS.expandtabs(), (SCORES / "song.krn").read_text()], ids=range(4))
def test_damage_gives_our_own_error_or_sound_humdrum(text, tmp_path):
    rng, outcomes = random.Random(9), set()
    for turn in range(300):
        try:
            made = prepared(saved(tmp_path, scrambled(text, rng) if turn % 2 else damaged(text.encode(), rng)))
        except InputError:
            outcomes.add("refused")
            continue
        outcomes.add("taken")
        for source in made:
            assert len(tokens(tmp_path, next(source.excerpts()).text, pytest.fail)) == len(source.lines) - 1
    assert outcomes == {"refused", "taken"}
