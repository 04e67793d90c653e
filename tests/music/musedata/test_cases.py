"""Small files, each with a fault that a published one has."""

import pytest

import pclprint
from pclprint import InputError
from pclprint.errors import Code
from pclprint.formats.textfile import TextFile
from pclprint.music import codes
from pclprint.music.ifile import records as r
from pclprint.music.ifile.reader import read_pages
from pclprint.music.musedata import read_work
from pclprint.music.typeset import typeset
from tests.support import ROOT, run

CASES = ROOT / "tests/cases"


def case(name):
    return CASES / f"musedata/{name}.md2"


def read(path):
    problems = []
    return typeset(read_work([TextFile(path)], problems.append), 14, warn=problems.append), problems


def of_type(score, kind):
    records = score.parts[0].records
    subs = [sub for record in records if type(record) is r.Object for sub in record.subs]
    return [it for it in (*records, *subs) if type(it) is kind]


def objects(score, kind):
    return [it for it in of_type(score, r.Object) if it.kind == kind]


def glyphs(item):
    return [sub.code for sub in item.subs if type(sub) is r.Glyph]


@pytest.mark.parametrize(
    ("name", "line", "typed", "meant", "reading"),
    [
        ("accidental-in-dot-column", 15, "q#  ", "q # ", "read as F#5"),
        ("tie-in-dot-column", 14, "4        h-", "4-       h ", "read as tied E5"),
        ("tie-against-pitch", 15, "E5-   4 ", "E5    4-", "read as tied E5"),
        ("stray-line", 15, "\n7\n", "\n", "'7' is no record, and the bar adds up without it"),
        ("place-in-group-missing", 32, "score: \n", "score: part 2 of 2\n", "read as part 2"),
    ],
)
def test_a_slip_prints_as_the_mended_file_does_with_a_warning(tmp_path, name, line, typed, meant, reading):
    (tmp_path / "mended").write_text(case(name).read_text().replace(typed, meant))
    (score, problems), (mended, none) = read(case(name)), read(tmp_path / "mended")
    assert [part[:2] for part in score.parts] == [part[:2] for part in mended.parts]
    assert ([(it.code, it.line, reading in it.message) for it in problems], none) == ([(Code.SLIP, line, True)], [])


def test_the_mended_notes_are_the_right_ones():
    assert codes.SHARP in glyphs(objects(read(case("accidental-in-dot-column"))[0], "N")[1])
    assert [tie.y for tie in of_type(read(case("tie-in-dot-column"))[0], r.Tie)] == [7]
    assert [tie.y for tie in of_type(read(case("tie-against-pitch"))[0], r.Tie)] == [7]
    assert [it.pitch for it in of_type(read(case("stray-line"))[0], r.Pitch)] == [203, 209, 215]
    assert [part.header.name for part in read(case("place-in-group-missing"))[0].parts] == ["Flute", "Oboe"]


def sound(name):
    score, problems = read(case(name))
    assert problems == []
    return score


def test_a_grace_note_of_type_0_is_slashed():
    (grace,) = objects(sound("grace-type-as-digit"), "G")
    assert codes.SLASHED_FLAG in glyphs(grace)


def test_a_negative_offset_ends_a_wedge_before_the_bar_line():
    score = sound("negative-offset")
    (wedge,) = of_type(score, r.Wedge)
    start, end = (it for it in of_type(score, r.Object) if wedge.number in it.spans)
    assert (start.node, end.node, wedge.right_spread) == (1, 1 + codes.NODES * 3 // 4, 21)
    assert end.x + wedge.dx2 < objects(score, "B")[0].x


def test_a_template_in_the_title_is_filled():
    score = sound("title-template")
    assert (score.title, score.subtitle) == ("Study", "Study in C, op. 4, no. 2")


def test_the_words_on_a_wedge_print():
    score = sound("words-on-a-wedge")
    (words,), (wedge,) = objects(score, "D"), of_type(score, r.Wedge)
    assert ([it.text for it in words.subs], wedge.dx1) == (["poco a poco"], 0)
    assert words.y - wedge.y1 > 2 * 14


def test_figures_in_brackets_and_an_extender():
    score, (three, four, five, six) = sound("bracketed-figures"), (codes.SMALL_ZERO + it for it in (3, 4, 5, 6))
    assert [glyphs(stack) for stack in objects(score, "F")] == [
        [five, codes.FIGURE_OPEN, four, codes.FIGURE_CLOSE],
        [codes.FIGURE_OPEN, six, codes.FIGURE_SHARP, codes.FIGURE_CLOSE, four, three],
    ]
    assert ([line.level for line in of_type(score, r.FigureLine)], of_type(score, r.Words)) == ([2], [])


def test_two_bad_pitches_are_both_listed():
    with pytest.raises(InputError, match="'H5' is not a pitch"):
        pclprint.to_pcl(case("two-slips"))
    result = run("check", case("two-slips"))
    assert result.returncode == 1
    assert [
        line.split(".md2:")[1].split(";")[0] for line in (result.stdout + result.stderr).splitlines() if ".md2:" in line
    ] == [
        "14: Flute, bar 1: 'H5' is not a pitch",
        "17: Flute, bar 2: 'J5' is not a pitch",
    ]


def test_sub_objects_after_a_span_belong_to_the_last_object():
    problems = []
    (page,) = read_pages(TextFile(CASES / "pages/span-inside-a-note.mpg"), problems.append)
    first, second = (it for it in page.records if type(it) is r.Object and it.kind == "N")
    assert (glyphs(first), glyphs(second), problems) == ([43, 60], [43, 60], [])
    assert [it.number for it in page.records if type(it) is r.Tie] == [*first.spans] == [*second.spans]


def test_strict_fails_on_a_slip(tmp_path):
    results = [run("convert", case("stray-line"), "-o", tmp_path / "job.pcl", *flag) for flag in ([], ["--strict"])]
    assert [(it.returncode, ":15: " in it.stderr) for it in results] == [(0, True), (1, True)]
