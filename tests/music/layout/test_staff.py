"""Beams, and all that must keep clear of them and of the notes."""

import random

import pytest
from PIL import ImageChops

from pclprint.errors import ignore
from pclprint.music.draw import draw_pages
from pclprint.music.ifile import records as r
from tests.music.layout.foreign import staves_of
from tests.music.layout.linear import TREBLE, bar, note, objects, pages_of, part, spans, systems_of
from tests.music.layout.measuring import box, glyphs, overlap
from tests.support import paint


def beamed(ys, below=0, directions=0, codes=None, also=(), after="", subs=""):
    """The spans numbered in `also` run from the first note to the last."""
    codes = codes or (2, *[1] * (len(ys) - 2), 3)
    notes = [note(y, 0.5, [1], subs, stem=False) for y in ys]
    notes[0]["spans"] = notes[-1]["spans"] = [1, *also]
    notes[-1]["after"] = f"H 1 B {below} {directions} 108 {len(ys)} {' '.join(map(str, codes))}\n{after}".strip()
    return notes


def beam_of(tmp_path, *arguments, **keywords):
    """The beam, and the length of each of its stems; upwards is positive."""
    ((beam, notes),) = spans(systems_of(tmp_path, part([bar(*beamed(*arguments, **keywords))]))[0], r.Beam)
    first = notes[0]
    return beam, [it.y - (first.y - beam.stem + beam.slope * (it.x - first.x) / 30) for it in notes]


@pytest.mark.parametrize(
    ("ys", "direction"),
    [((56, 49, 42, 35), -1), ((35, 42, 49, 56), 1), ((49, 49), 0), ((56, 35, 49), 0), ((42, 56, 42, 56), 0)],
)
def test_a_beam_follows_its_notes_unless_an_inner_one_is_in_the_way(tmp_path, ys, direction):
    beam, _ = beam_of(tmp_path, ys)
    assert (beam.slope > 0) - (beam.slope < 0) == direction


def test_stems_are_never_stubby_nor_beams_steep(tmp_path):
    rng = random.Random(8)
    for _ in range(60):
        ys, below, levels = (
            [7 * rng.randint(-6, 14) for _ in range(rng.randint(2, 6))],
            rng.randint(0, 1),
            rng.randint(1, 3),
        )
        codes = [int(digit * levels) for digit in ("2", *"1" * (len(ys) - 2), "3")]
        beam, stems = beam_of(tmp_path, ys, below, codes=codes)
        assert abs(beam.slope) <= 8
        assert min(-stem if below else stem for stem in stems) >= 28 + 8 + 11 * (levels - 1) - 1


def test_stems_from_ledger_lines_reach_the_middle_line(tmp_path):
    assert beam_of(tmp_path, (98, 98))[1][0] == pytest.approx(98 - 28, abs=4)


def test_a_suggestion_lengthens_the_stems(tmp_path):
    assert beam_of(tmp_path, (49, 49), below=1000)[0].stem - beam_of(tmp_path, (49, 49))[0].stem == 14


def test_a_beam_across_the_grand_staff_runs_between_the_staves(tmp_path):
    notes = beamed((1000, 993, 70, 63), directions=0b1100)
    (system,) = systems_of(tmp_path, part([bar(*notes)], header="L 112 0 14", signs=[TREBLE]))
    ((beam, anchors),) = spans(system, r.Beam)
    lower = system[1][0][0].lower
    for item in anchors:
        y = lower - beam.stem + beam.slope * (item.x - anchors[0].x) / 30
        assert (item.y - 1000 + lower - y if item.y > 700 else y - item.y) > 25


def touches(page, is_moved):
    """Whether the ink of some records meets that of the other notes and spans. Staff lines are left out."""

    def ink(records):
        (sheet,) = draw_pages([page._replace(records=records)], ignore)
        return paint(sheet._replace(rules=[]))

    def bare(record):
        return record._replace(glyph=0, subs=()) if type(record) is r.Object else record

    framework = r.System | r.Staff | r.EndOfStaff | r.Object
    moved = ink([it if is_moved(it) else bare(it) for it in page.records if is_moved(it) or isinstance(it, framework)])
    rest = ink([bare(it) if is_moved(it) else it for it in page.records if not is_moved(it) or type(it) is r.Object])
    assert moved.getextrema()[0] == rest.getextrema()[0] == 0
    return ImageChops.logical_or(moved, rest).getextrema()[0] == 0


@pytest.mark.parametrize(
    ("span", "kind"),
    [
        ("S 0 0 0 0 0 0 0 0 0", r.Slur),
        ("S 12 0 0 0 0 0 0 0 0", r.Slur),
        ("X 25 5 0 0 0 0 1", r.Tuplet),
        ("X 9 5 0 0 0 0 1", r.Tuplet),
        ("X 3 5 0 0 0 0 0", r.Tuplet),
        ("W 0 20 0 84 0 84", r.Wedge),
        ("R 2 0 0 -30", r.Trill),
    ],
)
def test_spans_keep_clear_of_heads_stems_and_beams(tmp_path, span, kind):
    rng = random.Random(span)
    bars = []
    for _ in range(24):
        ys = [7 * rng.randint(-3, 11) for _ in range(rng.randint(3, 6))]
        bars.append(bar(*beamed(ys, rng.randint(0, 1), also=[2], after=f"H 2 {span}")))
    (page,) = pages_of(tmp_path, part(bars))
    assert not touches(page, lambda record: type(record) is kind)


def test_a_staccato_dot_moves_out_with_a_long_stem(tmp_path):
    (system,) = systems_of(tmp_path, part([bar(*beamed((84, 14, 84), subs="K 0 -58 96"))]))
    ((beam, notes),) = spans(system, r.Beam)
    assert all(box(it, glyphs(it)[-1])[3] < notes[0].y - beam.stem for it in notes)


def test_dynamics_and_words_keep_clear_of_notes_and_each_other(tmp_path):
    directions = "J S 0 {x} 84 110 {node} 0 0\nJ D 0 {x} 84 1 {node} 0 0\nW 0 0 33 espressivo"
    (page,) = pages_of(tmp_path, part([bar(*[note(y, before=directions) for y in (98, 35, 84, 112)])] * 3))
    assert not touches(page, lambda record: getattr(record, "kind", "") == "S")
    assert not touches(page, lambda record: getattr(record, "kind", "") == "D")


def test_a_wedge_runs_level_between_its_dynamics(tmp_path):
    soft = note(91, spans=[1], before="J S 0 {x} 84 108 {node} 0 0")
    loud = note(28, spans=[1], before="J S 0 {x} 84 110 {node} 0 0", after="H 1 W 0 14 0 84 0 84")
    (system,) = systems_of(tmp_path, part([bar(soft, note(), note(), loud)]))
    (piano, forte), ((wedge, (first, last)),) = objects(system, "S"), spans(system, r.Wedge)
    assert piano.y == forte.y == wedge.y1 == wedge.y2 > 110
    assert box(piano, *glyphs(piano))[2] < first.x + wedge.dx1 < last.x + wedge.dx2 < box(forte, *glyphs(forte))[0]


def test_figures_and_verses_lie_in_rows_below_the_lowest_note(tmp_path):
    def sung(y):
        return note(y, before="J F 0 {x} 98 205 {node} 0 0", subs="T 0 1 la * 0\nT 0 2 lo * 0")

    (system,) = systems_of(tmp_path, part([bar(sung(28), sung(105), sung(42), sung(35))]))
    figures, (first, second) = objects(system, "F"), system[1][0][0].text_offsets
    assert len({it.y for it in figures}) == 1
    assert not any(
        overlap(box(it, glyphs(it)[0]), box(low, glyphs(low)[0])) for it in figures for low in objects(system, "N")
    )
    assert 105 + 7 + 16 < figures[0].y < first - 22 < second - 2 * 22


def test_a_bar_line_gives_way_to_words_between_the_staves(tmp_path):
    words = note(before="J D 0 {x} 91 1 {node} 0 0\nW 0 0 33 sempre crescendo")
    pages = pages_of(tmp_path, *[part([bar(note(), note(), note(), words), bar(*[note()] * 4)] * 2)] * 2)
    ((top, bottom),) = next(it for it in pages[0].records if type(it) is r.SystemBar).breaks
    assert top < objects(staves_of(pages)[0], "D")[1].y - 14 < bottom
