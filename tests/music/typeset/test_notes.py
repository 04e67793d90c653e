from itertools import combinations

import pytest

from pclprint.music import codes
from pclprint.music.codes import FLAT, NATURAL, SHARP
from pclprint.music.ifile import records as r
from pclprint.music.typeset import font
from tests.music.layout import measuring
from tests.music.typeset.sources import beamed, records

HEADS = range(codes.BREVE, codes.BLACK_HEAD + 1)
ACCIDENTALS = range(SHARP, codes.DOUBLE_SHARP + 1)


def objects(found, kinds="N"):
    return [record for record in found if type(record) is r.Object and record.kind in kinds]


def glyphs(item, wanted):
    """Code, x and y of those that print."""
    return [(sub.code, item.x + sub.dx, item.y + sub.dy) for sub in measuring.glyphs(item) if sub.code in wanted]


def found_codes(items, wanted):
    return [[code for code, _, _ in glyphs(item, wanted)] for item in items]


def quarters(pitches):
    return ";".join(pitch if pitch == "|" else f"{pitch} 8 q u" for pitch in pitches.split())


def overlap(one, other):
    return measuring.overlap(*[font.extent([r.Glyph(x, y, code)], 14) for code, x, y in (one, other)])


@pytest.mark.parametrize(("clef", "y"), [(4, 70), (13, 28), (12, 14), (22, -14), (34, 21)])
def test_middle_c_stands_where_its_clef_puts_it(clef, y):
    (note,) = objects(records("C4 32 w u", f"K:0 Q:8 T:4/4 C:{clef}"))
    assert [at for _, _, at in glyphs(note, HEADS)] == [y]


@pytest.mark.parametrize(("pitch", "count"), [("D4", 0), ("C4", 1), ("A3", 2), ("G5", 0), ("B5", 1), ("E6", 3)])
def test_ledger_lines(pitch, count):
    (note,) = objects(records(f"{pitch} 32 w u"))
    assert len({y for _, _, y in glyphs(note, [codes.LEDGER_LINE])}) == count


@pytest.mark.parametrize(
    ("key", "pitches", "shown"),
    [
        (0, "F#4 F#4 F4 F#5", [[SHARP], [], [NATURAL], [SHARP]]),
        (1, "F#4 F4 | F#4 F4", [[], [NATURAL], [], [NATURAL]]),
        (-1, "Bf4 Bff4 Bf4 B4", [[], [FLAT, FLAT], [FLAT, NATURAL], [NATURAL]]),
    ],
)
def test_accidentals_follow_the_key_and_the_bar(key, pitches, shown):
    notes = objects(records(quarters(pitches), f"K:{key} Q:8 T:4/4 C:4"))
    assert [sorted(found, reverse=True) for found in found_codes(notes, ACCIDENTALS)] == shown


def test_a_tie_carries_its_accidental_over_the_bar_line_and_no_further():
    found = records("F#4 32 w u n:-;|;F#4 16 h u;F#4 16 h u")
    assert found_codes(objects(found), ACCIDENTALS) == [[SHARP], [], [SHARP]]
    (tie,) = [record for record in found if type(record) is r.Tie]
    assert [tie.number in note.spans for note in objects(found)] == [True, True, False]


@pytest.mark.parametrize("stem", "ud")
def test_a_cluster_has_no_accidental_on_another_or_on_a_head(stem):
    (chord,) = objects(records(";".join(f"{pitch} 8 q {stem}" for pitch in ("F#4", "+G#4", "+Bf4", "+C#5", "+Ef5"))))
    signs, heads = glyphs(chord, ACCIDENTALS), glyphs(chord, HEADS)
    assert (len(signs), len(heads), len({x for _, x, _ in heads})) == (5, 5, 2)
    assert not any(overlap(*pair) for pair in combinations(signs, 2))
    assert not any(overlap(sign, head) for sign in signs for head in heads)


@pytest.mark.parametrize(
    ("lower", "apart"), [("C5 16 h", False), ("B4 16 h", True), ("C5 32 w", True), ("F4 16 h", False)]
)
def test_two_voices_part_only_at_a_second_or_an_unlike_unison(lower, apart):
    notes = objects(records(f"C5 16 h u;back 16;{lower} d"))
    xs = [x for note in notes for _, x, _ in glyphs(note, HEADS)]
    assert (max(xs) - min(xs) >= 12) == apart


def test_dots_stand_in_spaces():
    notes = objects(records("B4 12 q. d;C5 12 q. d"))
    assert [y for note in notes for _, _, y in glyphs(note, [codes.DOT])] == [21, 21]


def test_notes_of_the_lower_staff_use_its_clef():
    found = records("C4 16 h u s:1;C4 16 h u s:2", "K:0 Q:8 T:4/4 C1:4 C2:22")
    assert [note.y for note in objects(found)] == [70, r.LOWER_STAFF - 14]


def test_grace_and_cue_notes_are_small():
    found = records("gD5 6 e u;C5 16 h d;cE5 7 q u;rest 16 h")
    assert found_codes(objects(found, "GQ"), [codes.BLACK_HEAD + codes.CUE]) == [[codes.BLACK_HEAD + codes.CUE]] * 2


def test_a_beam_has_a_digit_for_each_level():
    found = records(beamed("C5 D5 E5 F5", 2, "s", 2, "d") + "C5 6 e. u b:[;D5 2 s u b:]\\")
    beams = [(record.below, record.codes) for record in found if type(record) is r.LinearBeam]
    assert beams == [(True, (22, 11, 11, 33)), (False, (2, 53))]


@pytest.mark.parametrize(
    ("body", "kind"),
    [
        ("C5 16 h d n:(;D5 16 h d n:)", r.Slur),
        ("* E#0;C5 32 w d;* F#12", r.Wedge),
        ("* DH cresc.;C5 32 w d;* J", r.Dashes),
        ("* V#0;C6 32 w d;* W#0", r.Octave),
        ("C5 4 q x:3 d n:*;D5 4 q x:3 d;E5 4 q x:3 d n:!", r.Tuplet),
        ("C5 32 w d;=measure 2       start-end1;C5 32 w d;=mheavy2 3       :| stop-end1;C5 32 w d", r.Ending),
    ],
)
def test_a_span_hangs_on_two_objects(body, kind):
    found = records(body)
    (span,) = [record for record in found if type(record) is kind]
    assert sum(span.number in record.spans for record in found if type(record) is r.Object) == 2


def test_an_octave_line_moves_the_notes_under_it():
    assert [note.y for note in objects(records("* V#0;C6 16 h d;* W#0;C5 16 h d"))] == [21, 21]


@pytest.mark.parametrize(
    ("sign", "code"),
    [(".", codes.STACCATO), (">", codes.ACCENT), ("t", codes.TRILL), ("F", codes.FERMATA_OVER), ("v", codes.UP_BOW)],
)
def test_a_mark_keeps_clear_of_its_head(sign, code):
    (note,) = objects(records(f"C5 8 q d n:{sign}"))
    (mark,), (head,) = glyphs(note, [code]), glyphs(note, HEADS)
    assert mark[2] < head[2]
    assert not overlap(mark, head)


def test_each_verse_has_its_syllables_and_links():
    notes = objects(records("C5 16 h d t:Ky-|One;D5 16 h d t:rie|two"))
    syllables = [[(sub.verse, sub.text, sub.link) for sub in note.subs if type(sub) is r.Syllable] for note in notes]
    assert syllables == [[(1, "Ky", "-"), (2, "One", "*")], [(1, "rie", "*"), (2, "two", "*")]]


def test_figures_are_stacked_from_the_top():
    (stack,) = objects(records("f 6 4;C4 32 w u"), "F")
    six, four = (glyphs(stack, [codes.SMALL_ZERO + digit])[0] for digit in (6, 4))
    assert six[1] == four[1]
    assert four[2] - six[2] > 14


def test_a_slur_that_never_ends_is_reported():
    problems = []
    records("C5 32 w d n:(", warn=problems.append)
    assert ["slur" in problem.message for problem in problems] == [True]


def fermata_y(suggestion, **keywords):
    (note,) = objects(records(f"C5 32 w d n:F;={suggestion}", **keywords))
    return glyphs(note, [codes.FERMATA_OVER])[0][2]


@pytest.mark.parametrize(("selector", "applies"), [("", 1), ("s", 1), ("p", 0), ("#14", 1), ("#18", 0), ("#<16", 1)])
def test_a_print_suggestion_applies_where_its_selector_says(selector, applies):
    assert fermata_y(f"P{selector} C32:y-20") == fermata_y("@") - 28 * applies


def test_a_print_suggestion_that_is_not_applied_is_listed():
    problems = []
    fermata_y("P  C40:y-20", warn=problems.append)
    assert [(problem.line, "not applied: C40:y-20" in problem.message) for problem in problems] == [(15, True)]


@pytest.mark.parametrize("kinds", ["DH", "H"])
def test_the_words_before_dashes_print(kinds):
    found = records(f"* {kinds} cresc.; C5 16 h d; * J; D5 16 h d")
    assert [sub.text for item in objects(found, "D") for sub in item.subs] == ["cresc."]
    assert sum(type(record) is r.Dashes for record in found) == 1
