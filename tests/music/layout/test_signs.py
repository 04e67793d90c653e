"""What line breaks do to clefs, keys, repeats, spans and underlay; and multi-bar rests."""

import pytest

from pclprint.errors import LimitError
from pclprint.music.ifile import records as r
from tests.music.layout.foreign import staves_of
from tests.music.layout.linear import bar, note, objects, pages_of, part, quarters, spans, systems_of, words
from tests.music.layout.measuring import glyphs

BREAK = "10000001 82"


def drawn(item):
    return [(glyph.code, item.y + glyph.dy) for glyph in glyphs(item)]


def test_each_system_starts_with_the_clef_and_key_in_force(tmp_path):
    change = note(before="J C 22 {x} 14 164 {node} 0 0".replace("{x}", "230"))
    first, second = systems_of(tmp_path, part([bar(note(), change, note(), note(), line=BREAK), quarters()]))
    clef, key = objects(second, "CKT")
    assert drawn(clef) == [(36, 14)]
    assert drawn(key) == [(63, 14), (63, 35)]
    assert [it.kind for it in objects(first, "CKT")] == list("CKTC")


def test_a_change_at_a_break_is_announced_and_its_naturals_are_not_repeated(tmp_path):
    change = "J K -1 500 0 3 6913 0 0\nK 0 0 64\nK 14 21 64\nK 30 28 65\nJ T 0 560 42 38 6913 0 0"
    first, second = systems_of(tmp_path, part([quarters(line=BREAK), quarters(opening=change)]))
    line, key, metre = objects(first, "BKT")[-3:]
    assert line.x < key.x < metre.x < first[0].width - 25
    assert [code for code, _ in drawn(key)] == [64, 64, 65]
    assert [drawn(it) for it in objects(second, "KT")] == [[(65, 28)], [(38, 42)]]


def test_signs_line_up_although_keys_differ(tmp_path):
    horn = part([quarters()], "Horn", signs=("J C 13 5 28 35 6913 0 0", "J T 101 50 42 37 6913 0 0"))
    (system,) = systems_of(tmp_path, horn, part([quarters()]))
    assert objects(system, "T", 0)[0].x == objects(system, "T", 1)[0].x > objects(system, "K", 1)[0].x + 30


def test_a_double_repeat_is_shared_between_the_systems(tmp_path):
    dots = "0\nK -22 21 44\nK -22 35 44\nK -12 0 84\nK 0 0 84\nK 12 21 44\nK 12 35 44"
    (page,) = pages_of(tmp_path, part([quarters(line="10000010 6", closing=dots), quarters()]))
    assert [it.kind for it in page.records if type(it) is r.SystemBar] == [6, 25, 1]
    first, second = staves_of([page])
    assert [(it.code, it.dx < 0) for it in glyphs(objects(first, "B")[-1])] == [(44, True)] * 2
    assert objects(second, "K")[0].x < objects(second, "B")[0].x < objects(second, "N")[0].x - 30


@pytest.mark.parametrize(
    ("span", "kind"),
    [
        ("T 28 0 0 0 0 0 1 0", r.Tie),
        ("S 0 0 0 0 0 0 0 0 0", r.Slur),
        ("W 0 20 0 90 0 90", r.Wedge),
        ("D 0 0 90 0 31", r.Dashes),
        ("R 2 0 0 -50", r.Trill),
        ("V 0 0 0 -40 14", r.Octave),
        ("E 1 0 0 -56 21 21", r.Ending),
        ("F 1 0 0 0", r.FigureLine),
    ],
)
def test_a_span_over_three_systems_has_a_piece_on_each(tmp_path, span, kind):
    start, end = note(beats=2, spans=[7]), note(beats=2, spans=[7], after=f"H 7 {span}")
    bars = [bar(note(beats=2), start, line=BREAK), quarters(line=BREAK), bar(note(beats=2), end)]
    pieces = [spans(system, kind) for system in systems_of(tmp_path, part(bars))]
    assert ["".join(it.kind for it in anchors) for ((_, anchors),) in pieces] == ["NM", "MM", "MN"]
    assert all(left.x < right.x for ((_, (left, right)),) in pieces)


def test_an_ending_that_starts_on_a_systems_last_bar_line_starts_the_next_system(tmp_path):
    bars = [quarters(line=BREAK, closing="1 3"), quarters(closing="1 3\nH 3 E 2 0 0 -56 21 0")]
    first, second = systems_of(tmp_path, part(bars))
    assert not spans(first, r.Ending)
    assert [(it.situation, it.left_hook) for it, _ in spans(second, r.Ending)] == [(2, 21)]


def test_a_beam_that_must_be_broken_is_closed_on_both_sides(tmp_path):
    eighth = note(beats=0.5, spans=[1], stem=False)
    last = note(beats=0.5, spans=[1], stem=False, after="H 1 B 0 0 108 3 2 1 3")
    systems = systems_of(tmp_path, part([bar(note(), eighth, eighth, line=BREAK), bar(last, note(beats=1.5))]))
    assert [[beam.codes for beam, _ in spans(system, r.Beam)] for system in systems] == [[(2, 3)], [(5,)]]


@pytest.mark.parametrize(
    ("link", "following", "leaves", "arrives"),
    [("-", "", "-", "-"), ("-", "T 0 1 men * 0", "-", "*"), ("_", "", "_", "_"), ("_", "T 0 1 so * 0", "*", "*")],
)
def test_hyphens_and_extenders_go_on_after_a_break(tmp_path, link, following, leaves, arrives):
    bars = [bar(note(beats=4, subs=f"T 0 1 A {link} 0"), line=BREAK), bar(note(subs=following), note(beats=3))]
    (page,) = pages_of(tmp_path, part(bars))
    assert next(it.links for it in page.records if type(it) is r.EndOfStaff) == leaves
    assert [it.links for it in page.records if type(it) is r.Staff] == ["*", arrives]


def rest_counts(system, staff=0):
    return [it.node if it.kind == "S" else 1 for it in objects(system, "RS", staff)]


def test_a_part_alone_gets_multi_bar_rests_and_a_score_does_not(tmp_path):
    resting = part([quarters(), *[bar()] * 12, quarters(line=BREAK), quarters()])
    first, second = systems_of(tmp_path, resting)
    (rest,) = objects(first, "RS")
    assert [it.code for it in glyphs(rest) if 71 <= it.code <= 80] == [72, 73]
    assert words(second) == ["15"]
    assert sum(len(objects(system, "R")) for system in systems_of(tmp_path, resting, resting)) == 12


@pytest.mark.parametrize(
    ("third", "counts"),
    [
        (bar(opening="J T 0 560 42 38 6913 0 0"), [2, 3]),
        (bar(opening="J D 5 0 -42 1 1 0 0\nW 0 0 37 Adagio"), [2, 3]),
        (bar(opening="@ LAYOUT: split"), [2, 3]),
        (bar(opening="@ LAYOUT: multirests 0"), [2, 1, 1, 1]),
        (bar(line="5 0"), [3, 2]),
    ],
)
def test_a_multi_bar_rest_hides_no_change(tmp_path, third, counts):
    (system,) = systems_of(tmp_path, part([bar(), bar(), third, bar(), bar()]))
    assert rest_counts(system) == counts


def multirest(count):
    return part([]) + f"J S 4 200 28 92 {count} 0 0\nJ B {count + 1} 400 1 82 6913 2304 0\n"


def test_a_files_multi_bar_rest_is_spread_out_in_a_score(tmp_path):
    assert rest_counts(systems_of(tmp_path, multirest(3))[0]) == [3]
    assert rest_counts(systems_of(tmp_path, multirest(3), part([quarters()] * 3))[0]) == [1, 1, 1]


def test_an_endless_rest_is_refused(tmp_path):
    with pytest.raises(LimitError, match="rests for more than"):
        pages_of(tmp_path, multirest(2_000_000_000))
