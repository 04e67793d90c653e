"""ABC."""

import random
from xml.etree.ElementTree import fromstring

import pytest

from pclprint.errors import InputError, LimitError
from tests.music.verovio.support import engraved, glyphs, groups, pitches, prepared, saved, words
from tests.support import damaged, fail

SHARP, FLAT = "E262", "E260"
BOOK = """%abc-2.1
C:Trad.

X:1
T:The First
M:6/8
Q:"Lively" 3/8=100
K:Ador
|:"Am"A>Bc (3def g-|g2 {ag}f [ceg]2-[ceg]|1 !f!~d3 z3:|2 .d/e/f Hd z3||
w:la la-di da_ ho
W:A second verse

Some words between the tunes.

X:2
T:Caf\\'e Waltz
M:3/4
L:1/4
V:1 name="Fiddle"
V:2 name="Cello" clef=bass
K:Bb
[V:1] (Bcd) | [K:D] f3 |]
[V:2] B,,3 | [K:D] D,3 |]
"""


def tune(folder, music, head="M:4/4\nL:1/8\nK:C", warn=fail):
    return engraved(saved(folder, f"X:1\n{head}\n{music}\n", "a.abc"), warn)


def test_every_tune_of_a_file_prints_down_the_page(tmp_path):
    drawn = engraved(saved(tmp_path, BOOK, "a.abc"))
    first, second = drawn.svg
    assert (len(drawn.sheets), [mark.title for mark in drawn.sheets[0].bookmarks]) == (1, ["The First", "Café Waltz"])
    assert "A second verse Some words between the tunes. Café Waltz Trad." in drawn.text()
    kinds = "note", "tuplet", "tie", "voltaBracket", "turn", "fermata", "artic", "dynam", "harm"
    assert [len(groups(first, kind)) for kind in kinds] == [22, 1, 4, 2, 1, 1, 1, 1, 1]
    assert words(first, "syl") == ["la", "la", "di", "da", "ho"]
    assert words(first, "tempo")[1:3] == ["\ueca5", "\uecb7"]
    assert (pitches(second), words(second, "label")) == ([4, 5, 6, 2, 8, 4], ["Fiddle", "Cello"])
    assert [it for it in glyphs(second, "keySig") if it in (FLAT, SHARP)] == [FLAT] * 4 + [SHARP] * 4


def test_a_voice_is_a_part(tmp_path):
    warnings = []
    assert pitches(engraved(saved(tmp_path, BOOK, "a.abc"), warnings.append, part="cello").svg) == [2, 4]
    assert [it.message for it in warnings] == ["The First has no part for Cello, and is left out"]


@pytest.mark.parametrize(
    ("music", "values"),
    [
        ("A A2 A3 A/ A// A3/2 A8 A16", "8 4 4. 16 32 8. 1 breve"),
        ("A>B A<B A>>B", "8. 16 16 8. 8.. 32"),
        ("[CE]2 [C2E2]3/2 A5", "4 4. 2 8"),
        ("[L:1/4] A [M:2/4] A\\\nA", "4 4 4"),
    ],
)
def test_lengths(music, values, tmp_path):
    (source,) = prepared(saved(tmp_path, f"X:1\nM:C\nK:C\n{music}\n", "a.abc"), fail)
    timed = fromstring(next(iter(source.excerpts())).text).iterfind(".//*[@dur]")
    assert " ".join(it.get("dur") + "." * int(it.get("dots", 0)) for it in timed) == values


@pytest.mark.parametrize(
    ("key", "signs"),
    [("Em", [SHARP]), ("D Mixolydian", [SHARP]), ("Gm bass", [FLAT] * 2), ("D exp _b ^f", [FLAT, SHARP]), ("none", [])],
)
def test_keys(key, signs, tmp_path):
    assert glyphs(tune(tmp_path, "A", f"K:{key}").svg, "keySig") == signs


def test_spaces_break_beams(tmp_path):
    svg = tune(tmp_path, "ABcd AB c2 | (3ABc A z AB{c}d2 |").svg
    assert [len(groups(beam, "note")) for beam in groups(svg, "beam")] == [4, 2, 3, 2]


def test_slips_are_reported_by_line(tmp_path):
    warnings = []
    assert len(pitches(tune(tmp_path, "A ? B\n!odd!c\nw: a b c d", warn=warnings.append).svg)) == 3
    assert [(it.line, it.message.split()[0]) for it in warnings] == [(5, "?"), (6, "the"), (7, "there")]


@pytest.mark.parametrize("text", ["X:1\nK:C\nA\n" * 2001, "X:1\nK:C\n" + "Z999|\n" * 300], ids=["tunes", "bars"])
def test_limits(text, tmp_path):
    with pytest.raises(LimitError):
        prepared(saved(tmp_path, text, "a.abc"))


def test_damage_gives_only_our_own_errors(tmp_path):
    rng, read = random.Random(3), 0
    for _ in range(300):
        try:
            read += bool(prepared(saved(tmp_path, damaged(BOOK.encode(), rng), "a.abc")))
        except InputError:
            continue
    assert read > 200
