import pytest

from pclprint import JobOptions
from pclprint.formats.grouping import open_documents
from tests.samples import saved
from tests.support import corpus_path, fail

TIME = "J T 404 90 0 37 6913 0 0"


def system(y, *records, x=200, bar=1):
    lines = [f'S 0 {x} {y} 1500 56 1 "(.)"', "L 0 0 0 0 0 * 0 14 0", *records, "E *", f"B {bar} 1500 0", ""]
    return "\n".join(lines)


def tempo(text):
    return f"J D 5 90 -40 1 6913 0 0\nW 0 0 37 {text}"


def bookmarks(path):
    (document,) = open_documents([path], JobOptions(), fail)
    return [[mark.title for mark in sheet.bookmarks] for sheet in document.sheets()]


def test_movements_are_found_by_their_bar_lines_and_named_by_heading_and_tempo(tmp_path):
    text = (
        "X 46 1200C 100 Sonata\n"
        + system(300, "J D 0 -150 42 1 6913 0 0\nW 0 0 39 Oboe", TIME, tempo("Allegro"), x=400, bar=6)
        + system(600, TIME, tempo("Trio"), bar=6)
        + "X 46 1200C 800 II.\n"
        + system(900, TIME, tempo("Largo"))
        + system(1200, TIME, tempo("Pi\\u8 mosso"), x=400, bar=6)
        + "P\n"
        + system(300, TIME, tempo("Mod\\e7r\\e7"), x=500)
    )
    assert bookmarks(saved(tmp_path / "sonata.mpg", text)) == [["Allegro", "II. Largo"], ["Modéré"]]


def test_a_file_that_names_its_movements_is_believed(tmp_path):
    text = "@ MVT: N Prelude\n" + system(300, TIME, tempo("Allegro"))
    assert bookmarks(saved(tmp_path / "named.mpg", text)) == [["Prelude"]]


@pytest.mark.parametrize(("header", "title"), [("Z 1 Anon\nZ 2 \\E7tude  \n", "Étude"), ("Z 2 \n", "piece.mpg")])
def test_the_title_is_the_work_of_the_header(tmp_path, header, title):
    (document,) = open_documents([saved(tmp_path / "piece.mpg", header + system(300))], JobOptions(), fail)
    assert document.title() == title


@pytest.mark.parametrize("name", ["beethoven-op018n2", "corelli-op1n01"])
def test_published_works_of_four_movements(name):
    assert sum(map(len, bookmarks(corpus_path("pages") / f"{name}.mpg"))) == 4
