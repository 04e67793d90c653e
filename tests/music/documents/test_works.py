"""Movements as one work, and its parts."""

import pytest

import pclprint
from pclprint.errors import InputError, OptionError
from pclprint.music.documents import works
from pclprint.music.ifile.writer import page_lines
from pclprint.music.layout import engraving
from pclprint.options import JobOptions
from tests.music.documents.pieces import NOTES, REST, TRIO, bars, directions, documents, movement, pages, texts
from tests.support import ROOT, fail, run

DUO = {"Violin": NOTES, "Viola": NOTES}
BAD_PITCH = "=H5     8        q; D5 8 q; E5 8 q; D5 8 q"


def test_the_title_stands_once_and_movements_share_pages():
    first, second, third = map(texts, pages(TRIO, warn=fail))
    assert first == ["Little Trio in G", "I. Canon"]
    assert second == ["Little Trio in G", "2"]
    assert third == ["Little Trio in G", "3", "II. Air", "III. Minuet"]


def test_a_part_is_followed_by_name_and_is_tacet_where_it_is_absent():
    assert [(it.number, it.name) for it in documents(TRIO)[0].parts()] == [
        (1, "Violin I"),
        (2, "Violin II"),
        (3, "Violoncello"),
    ]
    assert texts(pages(TRIO, part="violin ii")[1]) == [
        "Little Trio in G",
        "Violin II",
        "2",
        "II. Air: tacet",
        "III. Minuet",
    ]
    cello = pages(TRIO, part="3")  # which is part 2 of the air
    assert "II. Air" in [text for page in cello for text in texts(page)]
    assert {it.code for page in cello for it in page.records if getattr(it, "kind", "") == "C"} == {22}


def test_a_part_that_only_rests_is_tacet(tmp_path):
    movement(tmp_path / "1", DUO)
    movement(tmp_path / "2", {"Violin": NOTES, "Viola": REST}, number=2, name="Aria")
    assert texts(pages(tmp_path, part="viola")[0])[-1] == "II. Aria: tacet"


@pytest.mark.parametrize(
    ("one", "other"),
    [
        ("Violino I", "1st Violin"),
        ("Violoncello", "Cello"),
        ("Violino secondo", "Violini unisoni"),
        ("Oboe 2", "Oboi I, II"),
    ],
)
def test_a_name_may_change_its_spelling(tmp_path, one, other):
    movement(tmp_path / "1", {"Flute": NOTES, one: NOTES})
    movement(tmp_path / "2", {other: NOTES}, number=2)
    assert texts(pages(tmp_path, part=one)[0])[-1] == "II"


def test_a_wrong_name_lists_the_parts():
    with pytest.raises(OptionError, match=r"more than one part is called 'violin'; choose from 1 \(Violin I\), 2"):
        pages(TRIO, part="violin")


@pytest.mark.parametrize(
    ("second", "count"),
    [
        ({"number": 2}, 1),
        ({"number": 2, "title": "Sonate in F"}, 1),
        ({"number": 2, "work": "7"}, 1),
        ({"name": "Finale"}, 1),
        ({"number": 2, "work": "7/2"}, 2),
        ({"number": 1, "work": "8"}, 2),
        ({"number": 1, "title": "Chorale"}, 2),
        ({"number": 2, "head": "@@@COM: Other\n"}, 2),
        ({"head": "@@@COM: Anon.\n"}, 2),
    ],
)
def test_only_related_movements_are_one_work(tmp_path, second, count):
    movement(tmp_path / "1", DUO, work="7/1", head="@@@COM: Anon.\n")
    movement(tmp_path / "2", DUO, **{"work": "7/1"} | second)
    assert len(documents(tmp_path)) == len(documents(tmp_path / "1", tmp_path / "2")) == count


def test_a_work_named_twice_and_a_stranger_stay_apart():
    found = documents(TRIO, TRIO, ROOT / "examples" / "greensleeves.md2")
    assert [(it.title(), len(it.files)) for it in found] == [("Little Trio in G", 3)] * 2 + [("Greensleeves", 1)]


def test_a_title_without_a_number_shows_the_works_and_a_movement_its_own_composer(tmp_path):
    movement(tmp_path / "1", DUO, work="18/1", head="@@@COM: Anon.\n")
    movement(tmp_path / "2", DUO, work="18/1", number=2, head="@@@COM: Anon. and a pupil\n")
    assert texts(pages(tmp_path)[0]) == ["Sonata", "Anon.", "Work 18/1", "I", "II. (Anon. and a pupil)"]


def test_parts_get_the_marks_that_only_the_top_part_has():
    found = [text for page in pages(TRIO, part="3") for text in directions(page)]
    assert found == ["Allegro", "A", "B", "Adagio", "Moderato"]


def test_only_marks_for_everyone_are_copied_and_they_divide_a_rest(tmp_path):
    top = bars(f"* D+ dolce; {NOTES}", NOTES, f"* D+ Presto; {NOTES}", f"* D+ rit.; {NOTES}; * B+ D.C. al fine")
    path = movement(tmp_path / "1", {"Flute": top, "Horn": bars(REST, REST, REST, f"* D rit.; {NOTES}")})
    (page,) = pages(path, part="horn", warn=fail)
    assert directions(page) == ["Presto", "rit.", "D.C. al fine"]
    assert [it.node for it in page.records if getattr(it, "kind", "") == "S"] == [2]


@pytest.mark.parametrize("top", [BAD_PITCH, "C5 8 q n:W; D5 8 q; E5 8 q; D5 8 q"])
def test_a_fault_in_the_top_part_concerns_only_those_that_print_it(tmp_path, top):
    path = movement(tmp_path / "1", {"Flute": f"* D+ Presto; {top}", "Horn": NOTES})
    assert pages(path, part="horn", warn=fail)
    assert pclprint.check(path)


def test_a_score_prints_a_mark_that_its_top_part_lacks(tmp_path):
    lower = bars(NOTES, f"* R+ A; {NOTES}; * B+ Fine")
    path = movement(tmp_path / "1", {"Flute": bars(NOTES, NOTES), "Oboe": lower, "Horn": lower}, tempo="Lento")
    assert directions(pages(path)[0]) == ["Flute", "Lento", "Oboe", "A", "Fine", "Horn"]


def test_check_lists_the_faults_of_every_movement(tmp_path):
    for number in (1, 2, 3):
        movement(tmp_path / str(number), {"Violin": NOTES if number == 2 else BAD_PITCH}, number=number)
    assert [it.source[-1] for it in pclprint.check(tmp_path) if it.fatal] == ["1", "3"]


def test_an_error_in_the_last_movement_of_the_last_part_prints_nothing(tmp_path):
    movement(tmp_path / "work" / "1", DUO)
    movement(tmp_path / "work" / "2", {"Violin": NOTES, "Viola": BAD_PITCH}, number=2)
    done = run("print", tmp_path / "work", "--set", "violin=2,viola=1", "-d", f"file:{tmp_path}/printer")
    assert done.returncode == 1
    assert "Viola, bar 1" in done.stderr
    assert not (tmp_path / "printer").exists()


def test_a_set_equals_its_parts_printed_singly(tmp_path):
    def pictures(name, **options):
        paths = pclprint.convert(TRIO, tmp_path / f"{name}-%02d.png", options=JobOptions(**options))
        return [path.read_bytes() for path in paths]

    score, first, second, cello = (pictures(f"part{part}", part=part) for part in ("", "1", "2", "3"))
    done = run("convert", TRIO, "--set", "cello=1,violin ii=2,score=1,violin i=1", "-o", tmp_path / "set-%02d.png")
    assert (done.returncode, done.stderr) == (0, "")
    assert [path.read_bytes() for path in sorted(tmp_path.glob("set-*"))] == score + first + second * 2 + cello


@pytest.mark.parametrize("part", ["", "2", "3"])
def test_a_work_written_as_linear_files_gives_the_same_pages(tmp_path, part):
    size = ["--notesize", "21"] * bool(part)
    assert run("convert", TRIO, "--linear", tmp_path, *size).returncode == 0
    files = sorted(path for path in tmp_path.rglob("*") if path.is_file())
    assert [str(it.relative_to(tmp_path)) for it in files][2:5] == ["01/03", "02/01", "02/02"]
    wanted = list(page_lines(pages(TRIO, part=part)))
    assert list(page_lines(pages(tmp_path, part=part))) == list(page_lines(pages(*files, part=part))) == wanted


def test_a_work_written_as_a_page_file_prints_the_same(tmp_path):
    options = JobOptions(part="2")
    (written,) = pclprint.convert(TRIO, tmp_path / "part.mpg", options=options)
    direct = pclprint.convert(TRIO, tmp_path / "a%d.png", options=options)
    again = pclprint.convert(written, tmp_path / "b%d.png")
    assert [it.read_bytes() for it in again] == [it.read_bytes() for it in direct]


def test_transposing_reaches_every_movement_of_a_part():
    def keys(**options):
        found = pages(TRIO, part="3", **options)
        return {it.code for page in found for it in page.records if getattr(it, "kind", "") == "K"}

    assert (keys(), keys(transpose="M2"), keys(transpose="-M2")) == ({1}, {3}, {-1})


@pytest.mark.parametrize("name", ["examples/greensleeves.mpg", "tests/golden/scores/air.linear"])
def test_what_holds_no_pitches_is_not_transposed(name):
    with pytest.raises(InputError, match=r"cannot be transposed: .* not pitches"):
        pclprint.to_pcl(ROOT / name, options=JobOptions(transpose="M2"))


@pytest.mark.parametrize("options", [{}, {"part": "2"}])
def test_saving_memory_and_sharing_cores_change_no_page(monkeypatch, options):
    wanted = list(page_lines(pages(TRIO, **options)))
    monkeypatch.setattr(engraving, "LONG_MOVEMENT", 0)
    monkeypatch.setattr(engraving, "FEW_BARS", 0)
    monkeypatch.setattr(engraving, "MEASURES_AT_A_TIME", 0)
    monkeypatch.setattr(engraving, "WORTH_SHARING", 0)
    monkeypatch.setattr(works, "KEPT_BYTES", 0)
    assert list(page_lines(pages(TRIO, **options))) == wanted
