"""A slip prints the notes that were meant, with a warning, or is refused by its line. It never prints other notes."""

import random
from collections import Counter

import pytest

from pclprint import InputError, LimitError
from pclprint.errors import Code
from pclprint.music.musedata.drafts import MOST_SLIPS
from pclprint.music.typeset import typeset
from tests.music.musedata import slips
from tests.music.musedata.slips import names, outcome, with_slip
from tests.music.typeset.sources import beamed, part, records, work

MELODY = (
    "* G p;F#4 8 q u n:(;Bf4 6 e. d b:[;A4 2 s d b:]\\ n:);gD5 0 e u;C5 16 h d n:-;|;"
    + "C5 8 q d;rest 4 e;Ef5 4 e d n:.;"
    + beamed("D5 C5 B4 A4", 4, "e", 1, "d")
    + "|;$  Q:12;G4 4 e x:3 u b:[ n:*;A4 4 e x:3 u b:=;B4 4 e x:3 u b:] n:!;"
    + "rest 12 q;F##4 24 h u;|;rest 48 -;|;G4 48 w u"
)
BASS = (
    "f 6;D3 16 h d k:1;f 6 4;G3 16 h d k:1;+B3 16 h d;back 32;irest 16;G2 16 h u k:2;|;"
    "C3 24 h. u t:la-;f #;D3 8 q d t:la;|;* D dolce;G2 32 w u;=P  C1:x2;|;rest 16 h;D3 16 h d;|;G2 32 w u n:F"
)
SOLO = part(MELODY)
DUET = part(MELODY, count=2) + part(BASS, "K:0 Q:8 T:4/4 C:22", "Bass", 2, 2)
TRIALS = 200
FIRST_LINE = 14


@pytest.mark.parametrize("kind", slips.KINDS, ids=lambda kind: kind.__name__)
@pytest.mark.parametrize("text", [SOLO, DUET], ids=["solo", "duet"])
def test_one_slip_never_prints_other_notes(text, kind):
    rng, sound, results = random.Random(13), outcome(text), Counter()
    assert (len(sound.notes) > 15, sound.problems) == (True, [])
    for _ in range(TRIALS):
        slip = with_slip(text, kind, rng)
        found, shown = outcome(slip.text), slip.text.split("\n")[slip.line - 1]
        if found.notes is None or (shown.startswith("@") and found.notes != sound.notes):
            assert names(found.problems, slip.line), shown
        else:
            assert found.notes == sound.notes, shown
        results["refused" if found.notes is None else "warned" if found.problems else "sound"] += 1
    # Some changes leave a sound file, as when a stray lands in the column for footnotes.
    assert results["warned"] > 0.7 * TRIALS
    assert results["refused"] < 0.05 * TRIALS


def duet(upper, lower="C4 32 w u"):
    """The middle bar of three."""
    return "".join(
        part(f"C5 32 w d;|;{body};|;C5 32 w d", name=name, number=number, count=2)
        for number, (name, body) in enumerate([("Flute", upper), ("Oboe", lower)], 1)
    )


HALF = "C5 16 h d"


@pytest.mark.parametrize(
    ("typed", "meant"),
    [
        ("=D5     16       h     d", "D5 16 h d"),
        ("=D5    16         h     d", "D5 16 h d"),
        ("= D5   16        h     d", "D5 16 h d"),
        ("= D5    16        h     d", "D5 16 h d"),
        ("=d5    16        h     d", "D5 16 h d"),
        ("=Bb4   16        h     d", "Bf4 16 h d"),
        ("=F5#   16        h #   d", "F#5 16 h d"),
        ("=D5              h     d", "D5 16 h d"),
        ("=D5     6        h     d", "D5 16 h d"),
        ("=D5    16        h.    d", "D5 16 h d"),
        ("=D5    16 ?? % ! h ~~~ d", "D5 16 h d"),
        ("=Rest  16        h", "rest 16 h"),
        ("=irset 16", "irest 16"),
        ("=D5    16        h     d3", "D5 16 h d"),
        ("=see the autograph;D5 16 h d", "D5 16 h d"),
        ("= gD5    6        e     u;D5 16 h d", "gD5 6 e u;D5 16 h d"),
        ("= f1              6;D5 16 h d", "f 6;D5 16 h d"),
        ("=f1              6     d;D5 16 h d", "f 6;D5 16 h d"),
        ("=*              G        p;D5 16 h d", "* G p;D5 16 h d"),
        ("=$  C13;D5 16 h d", "$  C:13;D5 16 h d"),
        ("=&;D5 16 h d", "D5 16 h d"),
    ],
)
def test_a_slip_is_read_as_it_was_meant(typed, meant):
    found, wanted = (outcome(duet(f"{HALF};{body}")) for body in (typed, meant))
    assert (found.records, wanted.problems) == (wanted.records, [])
    assert {(problem.code, problem.line) for problem in found.problems} == {(Code.SLIP, FIRST_LINE + 3)}


@pytest.mark.parametrize(
    ("typed", "meant"),
    [
        ("rest 24 -", "rest 32 -"),
        ("C5 32 w u;back 48;E4 32 w d", "C5 32 w u;back 32;E4 32 w d"),
        ("C5 32 w u;=bakc  32;E4 32 w d", "C5 32 w u;back 32;E4 32 w d"),
    ],
)
def test_the_other_parts_prove_a_rest_or_a_backspace(typed, meant):
    found, wanted = outcome(duet(typed)), outcome(duet(meant))
    assert (found.records, [problem.code for problem in found.problems]) == (wanted.records, [Code.SLIP])


@pytest.mark.parametrize("typed", ["measur 2", "Measure 2", "meassure 2", " measure 2", ""])
def test_a_bar_line_that_is_misspelt_or_missing(typed):
    text = duet(f"{HALF};{HALF}")
    found = outcome(text.replace("measure 2", typed, 1))
    assert (found.records, [problem.code for problem in found.problems]) == (outcome(text).records, [Code.SLIP])


@pytest.mark.parametrize(
    ("typed", "cause"),
    [
        ("=H5    16        h     d", "'H5' is not a pitch"),
        ("=D     16        h     d", "'D' is not a pitch"),
        ("=H5    16", "'H5' is not a pitch"),
        ("=DE5    16        h     d", "not the only one"),
        ("=D56    16        h     d", "not the only one"),
        (f"{HALF}\n= H5             h     d", "'H5' is not a pitch"),
        ("=D5", "has no duration"),
        ("D5 8 q d", "the bar lasts 3 quarter notes"),
    ],
)
def test_a_pitch_or_a_duration_is_never_guessed(typed, cause):
    found = outcome(duet(f"{HALF};{typed}") + part("C5 32 w d;|;" * 2 + "C5 32 w d", name="Horn", number=3))
    assert (found.notes, [cause in problem.message for problem in found.problems]) == (None, [True])


@pytest.mark.parametrize("body", ["rest 8 q;|;C5 32 w d;|;rest 24 h.", "C5 8 q d;+E5 8 q d;|;C5 32 w d;|;C5 24 h. d"])
def test_an_upbeat_and_a_short_last_bar_are_no_slips(body):
    assert outcome(part(body)).problems == []


def test_a_bar_of_nothing_but_a_stray_line_is_not_passed_over():
    found = outcome(part("C5 32 w d;|;=tacet;|;C5 32 w d"))
    assert (found.notes, [problem.line for problem in found.problems]) == (None, [FIRST_LINE + 2])


@pytest.mark.parametrize(
    ("typed", "instead"),
    [
        ("Group memberships: score\nscore: part 2", "Goup memberships: score\nscore: part 2"),
        ("Group memberships: score\nscore: part 2 of 2\n", ""),
        ("score: part 2 of 2\n", ""),
        ("score: part 2", "score: part 1"),
    ],
)
def test_a_part_with_a_slip_in_its_place_keeps_the_order_of_the_file(typed, instead):
    text = duet("C5 32 w d")
    found = outcome(text.replace(typed, instead))
    assert (found.records, [problem.code for problem in found.problems]) == (outcome(text).records, [Code.SLIP])


def test_a_part_without_its_end_is_whole_if_the_others_are_no_longer():
    text = duet("C5 32 w d")
    found = outcome(text.removesuffix("mheavy2\n/END\n/eof\n") + "mdouble\n")
    assert (found.notes, [problem.code for problem in found.problems]) == (outcome(text).notes, [Code.SLIP])
    assert outcome(text[: text.rindex("measure 3")] + "measure 3\n").notes is None


def test_parts_may_end_at_different_times():
    text = duet("C5 32 w d")
    found = outcome("C5    24        h.".join(text.rsplit("C5    32        w ", 1)))
    assert (found.notes is not None, [problem.code for problem in found.problems]) == (True, [Code.SLIP])


def test_the_faults_of_all_parts_are_listed_with_the_slips_among_them():
    problems, bad = [], "=H5    32        w     d"
    with pytest.raises(InputError) as caught:
        typeset(work(duet(f"{bad};|;=7;C5 32 w d;|;{bad}", bad), problems.append), 14)
    assert [fault.message[:12] for fault in (caught.value, *caught.value.others)] == [
        "Flute, bar 2",
        "Flute, bar 4",
        "Oboe, bar 2:",
    ]
    assert [problem.line for problem in problems] == [FIRST_LINE + 4]


def test_a_part_that_is_all_slips_is_refused_at_a_limit():
    with pytest.raises(LimitError, match=f"limit of {MOST_SLIPS}"):
        records(";".join(f"=remark {number}" for number in range(MOST_SLIPS + 1)))


@pytest.mark.parametrize(
    ("body", "lost"),
    [
        ("rest 32 w n:S", "'S'"),
        ("rest 32 w n:-", "'-'"),
        ("C5 32 w d n:c", "'c'"),
        ("C5 32 w d n:^", "'^'"),
        ("C5 32 w d n:%", "'%'"),
        ("C5 32 w d t:one;+E5 32 w d t:two", "'one'"),
        ("C5 32 w d t:" + "|" * 10 + "eleven", "'eleven'"),
        ("f 1 2 3 4 5 6 7;C5 32 w d", "'7'"),
        ("=C5    16-       h     d;C5 16 h d n:-;|;C5 32 w d", "column 9"),
    ],
)
def test_what_nothing_has_drawn_is_reported(body, lost):
    assert [(it.code, lost in it.message) for it in outcome(part(body)).problems] == [(Code.NOT_DRAWN, True)]


@pytest.mark.parametrize("kinds", [*"ABCDGPQR", "E#0", "H", "U", "V"])
def test_words_print_on_every_kind_of_direction(kinds):
    found = outcome(part(f"* {kinds} words;C5 32 w d"))
    assert "text='words'" in repr(found.records)


def test_ties_in_column_9_print_in_a_part_that_has_no_others():
    found = outcome(part("=C5    16-       h     d;C5 16 h d"))
    assert (found.records, found.problems) == (outcome(part("C5 16 h d n:-;C5 16 h d")).records, [])


@pytest.mark.parametrize(
    ("remarks", "heading", "unknown"),
    [
        ("@@@OPR: Op. @{OPS}\n@@@OPS: @{ONM}\n@@@ONM: 3\n@@@COM: @{X}\n@@@X: Anon.", ("Op. 3", "Anon."), []),
        ("@@@OPR: Sonata @{OPS}, in C", ("Sonata, in C", ""), [1]),
        ("@@@OPS: 1\n@@@OPR: Sonata @{OPR}", ("Sonata", ""), [2]),
        ("@muse2psv1==T^@{OTL}^C^@{COM}^\n@@@OTL@@DE: Lied\n@@@COM: Anon.", ("Lied", "Anon."), []),
    ],
)
def test_a_heading_is_filled_from_the_reference_records(remarks, heading, unknown):
    problems = []
    score = typeset(work(f"{remarks}\n{SOLO}"), 14, warn=problems.append)
    assert ((score.title, score.composer), [problem.line for problem in problems]) == (heading, unknown)
