"""Forms that the specifications allow and the editions seldom use, and what is said of records that cannot be drawn."""

import numpy as np
import pytest

from pclprint import LimitError, check
from pclprint.errors import Code
from pclprint.fonts import music_glyph
from tests.music.draw.pages import Marks, between, page, runs, system
from tests.samples import saved
from tests.support import ROOT

GRAND = "L 0 0 0 0 0 * 200 14 0;"
TABLE = [*range(33, 128), *range(161, 244), 249, *range(251, 255)]


def warned(*staves, **keywords):
    problems = []
    return Marks(*staves, warn=problems.append, **keywords), problems


def notes(count, y=-100, numbers="1 1"):
    return ";".join(f"J N 7 {100 + 60 * index} {y} 43 1 0 {numbers}" for index in range(count))


def test_sub_objects_after_a_span_belong_to_the_last_object():
    text = (ROOT / "tests/cases/pages/span-inside-a-note.mpg").read_text()
    tie = "H 1 T 14 0 0 0 0 0 1 0\n"
    in_order = text.replace(tie, "").replace("E *", f"{tie}E *")
    assert in_order != text
    assert np.array_equal(page(text), page(in_order))
    without_tie = page(in_order.replace(tie, "").replace(" 1 1\n", " 0\n"))
    assert len(runs((page(text) & ~without_tie).any(axis=0).nonzero()[0])) == 1
    assert np.array_equal(without_tie[:, 360:400], without_tie[:, 480:520])


@pytest.mark.parametrize("size", [6, 14, 21])
def test_every_glyph_of_the_formats_table_has_ink(size):
    assert [code for code in (*TABLE, *range(1001, 1021)) if not music_glyph(code, size).width] == []


@pytest.mark.parametrize("span", ["B 70 0 108 3 2 1 3", "S 0 0 0 0 0", "T -100 0 0 0 0 0 1", "X 3 3 0 -40 0 -40"])
@pytest.mark.parametrize("place", [0, 1])
def test_a_span_may_come_before_its_objects(span, place):
    records = notes(3 if span[0] == "B" else 2).split(";")
    again = "J N 7 900 -100 43 1 0 1 1;J N 7 990 -100 43 1 0 1 1;H 1 S 12 0 0 0 0"
    for later in "", again:
        early = ";".join([*records[:place], f"H 1 {span}", *records[place:], later])
        assert Marks(early) == Marks(";".join([*records, f"H 1 {span}", later]))


def test_a_span_without_its_objects_leaves_the_next_of_its_number_alone():
    marks, problems = warned("J M 0 20 0 0 1 0 1 1;H 1 S 0 0 0 0 0;" + between("S 0 0 0 0 0"))
    assert marks == Marks(between("S 0 0 0 0 0"))
    assert [(problem.code, problem.line) for problem in problems] == [(Code.NOT_DRAWN, 5)]


@pytest.mark.parametrize(("span", "named"), [("W 0 14 0 {0} 0 {0}", 1090), ("D 0 0 {0} 0 33", 1090)])
def test_a_wedge_or_dashes_lie_by_the_staff_of_their_first_object(span, named):
    upper, lower = (Marks(GRAND + between(span.format(90), 300, y, 1000 - y)) for y in (0, 1000))
    assert np.array_equal(lower.ys, upper.ys + 200)
    assert lower == Marks(GRAND + between(span.format(named))) == Marks(GRAND + between(span.format(named), 300, 1000))


def test_a_slur_keeps_clear_of_the_lines_of_its_own_staff():
    upper, lower = (Marks(GRAND + between("S 0 0 0 0 0", 130, y, y)) for y in (42, 1042))
    assert np.array_equal(lower.ys, upper.ys + 200)


def test_a_single_staff_has_no_lower_one():
    assert Marks("J N 7 100 1014 43 1 0 0").box[1] == 1014 + music_glyph(43, 14).top


def test_a_third_staff_lies_as_far_down_again_and_is_reported():
    marks, problems = warned(GRAND + "J N 7 100 2014 43 1 0 0")
    assert marks.box[1] == 414 + music_glyph(43, 14).top
    assert [(problem.code, problem.line) for problem in problems] == [(Code.SLIP, 4)]


@pytest.mark.parametrize(
    ("ys", "unplaced", "stem"), [((-100, -114), "0 0", 63), ((-200, -186), "1 1", -63), ((-100, -240), "0 2", 70)]
)
def test_a_beam_of_1995_may_give_only_its_side(ys, unplaced, stem):
    def group(fields):
        return Marks(f"J N 7 100 {ys[0]} 43 1 0 1 1;J N 7 200 {ys[1]} 43 1 0 1 1;H 1 B {fields} 108 2 2 3")

    assert group(unplaced) == group(f"{stem} 0")


@pytest.mark.parametrize(
    ("codes", "meant"),
    [("2 11 11 33", "2 21 11 33"), ("22 11 11 3", "22 11 31 3"), ("1 1 1 1", "2 1 1 3"), ("2 91 1 3", "2 1 1 3")],
)
def test_beam_codes_that_do_not_close_are_drawn_as_meant_and_reported(codes, meant):
    marks, problems = warned(f"{notes(4)};H 1 B 70 0 108 4 {codes}")
    assert marks == Marks(f"{notes(4)};H 1 B 70 0 108 4 {meant}")
    assert [(problem.code, problem.line) for problem in problems] == [(Code.SLIP, 8)]


def test_a_hyphen_that_leads_nowhere_is_still_printed():
    assert len(runs(Marks("J N 7 100 0 1 1 0 0;T 0 1 & - 40").xs)) == 1


def test_a_header_gives_the_notesize_where_nothing_else_does():
    plain = system("L 0 0 0 0 0 * 0;J N 7 100 0 43 1 0 0", size=21)
    headed = plain.replace("X 21", "Z 5 300 dots/inch\nZ 6 21 dots per staff line")
    assert np.array_equal(page(headed), page(plain))
    assert np.array_equal(page(plain.replace("X 21", "X 21\nZ 6 14 dots per staff line")), page(plain))


@pytest.mark.parametrize(
    ("text", "line"),
    [
        ("Z 5 600 dots/inch\n" + system(""), 1),
        ('X 37 100 100 Title\nS 0 200 400 2000 56 0 ""\nB 1 100 0\nP\n', 2),
        (system(between("X 25 3 0 0 0 0 7")), 6),
        (system("J N 7 100 0 43 1 0 1 1"), 4),
        (system("J N 7 100 0 1 1 0 0;K 0 0 130"), 4),
        (system(between("W 0 14 400 90 0 90")), 6),
    ],
    ids=["resolution", "no staff", "no beam for a tuplet", "no span", "no glyph", "backward wedge"],
)
def test_what_is_not_drawn_as_written_is_reported(text, line):
    problems = []
    page(text, problems.append)
    assert [problem.line for problem in problems] == [line]


ENDLESS, UNKNOWN = between("S 0 0 0 0 0", 9000), "J N 7 100 0 999 1 0 0"


def found(*paths):
    return sorted((finding.source[-2:], finding.line, finding.fatal) for finding in check(*paths))


def test_check_lists_the_faults_of_reading_and_of_drawing_in_one_run(tmp_path):
    unreadable = "J N 7 100 x 43 1 0 1 1;J N 7 200 0 43 1 0 1 1;H 1 S 0 0 0 0 0"
    text = system(f"{ENDLESS};{UNKNOWN};{UNKNOWN}") + system(f"{unreadable};{UNKNOWN}") + system(ENDLESS)
    faults = [(6, True), (7, False), (8, False), (14, True), (17, False), (25, True)]
    assert found(saved(tmp_path / "01", text)) == [("01", *fault) for fault in faults]


def test_check_lists_the_faults_of_all_pages_in_a_folder(tmp_path):
    for name, records in ("01", "J N 7 100 x 43 1 0 0"), ("02", UNKNOWN), ("03", "J N 7 x 0 43 1 0 0"):
        saved(tmp_path / name, system(records))
    assert found(tmp_path) == [("01", 4, True), ("02", 4, False), ("03", 4, True)]


def test_a_mark_past_the_limit_still_stops_its_page():
    with pytest.raises(LimitError, match="slur"):
        page(system(ENDLESS))
