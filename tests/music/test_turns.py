"""The cost of a turn, and the choice of breaks, with no engraver."""

import pytest

from pclprint.music.pagination import Line, page_allowance, paginate
from pclprint.music.turns import TimedBar, Turn, concerns_everyone, quarter_seconds, tempo_of, turns_after

PLAYED, SILENT = TimedBar(2), TimedBar(2, silent=True)


def test_tempos_and_metres_give_seconds():
    assert tempo_of("Largo") < tempo_of("Andante") < tempo_of("Allegro ma non tanto") < tempo_of("Très vif")
    assert tempo_of("dolce") is None
    assert quarter_seconds(120) == 0.5
    assert quarter_seconds(120, 2, 2) < quarter_seconds(120, 6, 8) < 0.5 < quarter_seconds(120, 3, 8)


def test_only_tempo_and_form_concern_everyone():
    assert all(map(concerns_everyone, ["poco rit.", "a tempo", "Menuetto D.C.", "attacca", "sempre più Allegro"]))
    assert not any(map(concerns_everyone, ["pizz.", "cresc.", "marcato", "Solo", "con spirito", "segue"]))


def test_rests_add_up_across_bars_and_a_seen_rest_is_best():
    found = turns_after([TimedBar(2, rest_at_end=1), SILENT, SILENT, TimedBar(2, rest_at_start=0.5), PLAYED])
    assert [(it.rest_before, it.rest_after) for it in found[:4]] == [(1, 4.5), (3, 2.5), (5, 0.5), (0, 0)]
    assert found[4].cost == 0 < found[2].cost < found[1].cost < found[0].cost < found[3].cost == 1


def test_a_movement_that_runs_on_gives_no_free_turn():
    assert turns_after([PLAYED], runs_on=True)[0].cost > 0.5


def test_a_repeat_is_short_by_its_seconds():
    def inside(count):
        found = turns_after(
            [PLAYED, TimedBar(2, opens_repeat=True), *[SILENT] * count, TimedBar(2, closes_repeat=True), PLAYED]
        )
        return [it.in_short_repeat for it in found]

    assert inside(1) == [False, True, True, False, False]
    assert not any(inside(50))


@pytest.mark.parametrize(
    ("turn", "mark", "fault"),
    [
        (Turn(), "V.S.", "falls while playing"),
        (Turn(1, 0, empty_bar=True), "V.S.", "has only about 1.0 s of rest"),
        (Turn(2, 0, empty_bar=True), "V.S.", None),
        (Turn(0, 8, empty_bar=True), "time to turn", None),
        (Turn(8, 0, empty_bar=True), "", None),
        (Turn(8, 0, empty_bar=True, repeat=30), "", "is inside a short repeat"),
        (Turn(ends_movement=True), "", None),
    ],
)
def test_marks_and_reports(turn, mark, fault):
    problem = turn.problem("Viola", 3, "bar 57", "file")
    assert turn.mark == mark
    assert (problem and problem.message) == (fault and f"Viola: the turn after page 3, at bar 57, {fault}")


def line_counts(count, free, most=None, cost=1.0):
    """For lines that go ten to a page, with free turns after those in `free`."""
    lines = [[Line(at + 1, 0, 100, 100, 100)] for at in range(count)]
    return [len(page) for page in paginate(lines, [cost * (at + 1 not in free) for at in range(count)], 1000, 0, most)]


def test_short_pages_and_a_title_page_are_spent_on_turns():
    assert line_counts(26, {6}) == [6, 10, 10]
    assert line_counts(40, {20}) == [0, 10, 10, 10, 10]


def test_the_number_of_pages_is_kept_to():
    assert line_counts(40, {20}, most=5) == [0, 10, 10, 10, 10]
    assert line_counts(40, {20}, most=4) == line_counts(40, {20}, most=1) == [10] * 4


def test_only_a_short_repeat_outweighs_it():
    assert len(line_counts(40, {20}, most=4, cost=Turn(repeat=30).cost)) == 5


def test_the_allowance():
    assert [page_allowance(plain) for plain in ([2], [20], [1, 1, 2, 2], [6, 4, 2, 7])] == [3, 23, 6, 21]
