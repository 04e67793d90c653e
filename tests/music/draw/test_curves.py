import numpy as np
import pytest

from pclprint import LimitError
from pclprint.music.draw.slurs import stock_slur
from tests.music.draw.pages import Marks, between, runs

SIZES = [6, 14, 16, 18, 21, 30]
HIGH = -210  # clear of the staff lines, at every size


def custom(situation, height=40, level=0, y2=HIGH, **keywords):
    return Marks(between(f"S {situation} 0 0 0 0 {height} {level} 0 0", y1=HIGH, y2=y2), **keywords)


@pytest.mark.parametrize("size", SIZES)
@pytest.mark.parametrize(("situation", "side"), [(2, -1), (14, 1)])
def test_a_custom_slur_has_the_tips_and_height_that_it_states(situation, side, size):
    slur = custom(situation, size=size)
    left, _, right, _ = slur.box
    assert (left, right) == pytest.approx((100, 400), abs=2)
    assert (slur.column(left).mean(), slur.column(right).mean()) == pytest.approx((HIGH, HIGH), abs=3)
    assert slur.column(250).mean() == pytest.approx(HIGH + side * 40, abs=size / 5 + 1)


def test_a_custom_slur_with_opposite_tips_is_an_s():
    slur = custom(10)
    assert slur.column(175).mean() < HIGH - 10 < HIGH + 10 < slur.column(325).mean()
    assert slur.column(250).mean() == pytest.approx(HIGH, abs=3)


def test_a_custom_slur_can_have_a_level_middle():
    assert len({custom(2, level=60).column(x).min() for x in (170, 250, 330)}) == 1
    assert custom(2).column(170).min() > custom(2).column(250).min() + 4


@pytest.mark.parametrize("size", SIZES[1:])
@pytest.mark.parametrize("length", [90, 300, 1500])
@pytest.mark.parametrize("span", ["S 0 0 0 0 0 0 0 0 0", f"T {HIGH} 0 0 0 0 0 1 0"], ids=["slur", "tie"])
def test_curves_are_unbroken_smooth_and_tapered(span, length, size):
    curve = Marks(between(span, length, HIGH, HIGH), size=size)
    ((left, right),) = runs(curve.xs)
    columns = [curve.column(x) for x in range(left, right + 1)]
    assert all(len(runs(column)) == 1 for column in columns)
    middle = len(columns) // 2
    tops = np.array([column.min() for column in columns])
    assert (np.diff(tops[:middle]) <= 0).all()
    assert (np.diff(tops[middle:]) >= 0).all()
    weights, tip = np.array([len(column) for column in columns]), max(middle // 20, 2)
    assert weights[middle // 2 : -middle // 2].mean() > 1.2 * max(weights[:tip].mean(), weights[-tip:].mean())


def test_a_dotted_slur_is_the_solid_one_with_even_gaps():
    solid, dotted = custom(2), custom(3)
    assert dotted.box == pytest.approx(solid.box, abs=1)
    starts = [start for start, _ in runs(dotted.xs)][1:]
    assert len(starts) > 10
    assert len(set(np.diff(starts))) == 1


def test_a_hidden_slur_prints_nothing():
    assert not Marks(between("S 32 0 0 0 0 0 0 0 0"))


def test_a_slurs_shift_moves_it_whole():
    plain, moved = (Marks(between(f"S 0 0 0 0 0 0 0 {shift}", y1=HIGH, y2=HIGH)) for shift in ("0 0", "7 -9"))
    assert np.array_equal(moved.xs, plain.xs + 7)
    assert np.array_equal(moved.ys, plain.ys - 9)


def test_curvature_raises_a_stock_slur():
    tops = [Marks(between(f"S 0 0 0 0 0 {more} 0 0 0", 200, HIGH, HIGH)).box[1] for more in (0, 2, 50)]
    assert tops[0] > tops[1] >= tops[2]


@pytest.mark.parametrize(("code", "side"), [(2060, -1), (2188, 1)])
def test_a_back_tie_bows_to_its_side(code, side):
    tie = Marks(f"J S 0 100 {HIGH} 1 1 0 0;K 0 0 {code}")
    left, _, right, _ = tie.box
    assert side * (tie.column((left + right) // 2).mean() - tie.column(left).mean()) > 5


def test_an_endless_slur_is_refused():
    with pytest.raises(LimitError, match="slur"):
        Marks(between("S 0 0 0 0 0 0 0 0 0", 9000))


def test_a_stock_slur_changes_smoothly_with_its_length_and_its_leap():
    def crest(span, drop):
        _, y, shape = stock_slur(span, -70, -70 + drop, 0, 14)
        return y + shape.top

    assert np.abs(np.diff([crest(span, 0) for span in range(20, 1200, 10)])).max() <= 2
    assert np.abs(np.diff([crest(200, drop) for drop in range(0, 140, 7)])).max() <= 4


def test_a_short_slur_over_a_wide_leap_keeps_to_its_upper_note():
    wide, wider = (Marks(between("S 0 0 0 0 0", 50, HIGH, HIGH + drop)) for drop in (84, 126))
    assert wide == wider
    assert HIGH - 20 < wide.column(wide.box[0]).mean() < HIGH


@pytest.mark.parametrize(
    ("situation", "far", "outside", "inside"), [(1, HIGH, 7, 35), (9, -HIGH, 49, 21)], ids=["over", "under"]
)
def test_a_tie_hugs_notes_at_the_staffs_edge_and_finds_a_space_inside_it(situation, far, outside, inside):
    def crest(y):
        tie = Marks(between(f"T {y} 0 0 0 0 0 {situation} 0", 150))
        return tie.column(185) - y

    assert np.array_equal(crest(outside), crest(far))
    assert not np.array_equal(crest(inside), crest(far))
    assert len(runs(crest(inside))) == 1
    assert 4 < (crest(inside).mean() + inside) % 14 < 10
