"""Where a part's pages turn."""

import random
import runpy

import pytest

from pclprint.errors import Code
from pclprint.music import turns
from tests.music.documents.pieces import REST, bar_count, bars, documents, movement, pages, texts
from tests.music.layout.linear import bar, pages_of, part, quarters
from tests.support import CORPUS, ROOT, fail, run

turns_while_playing = runpy.run_path(str(ROOT / "benchmarks" / "parts.py"))["turns_while_playing"]

NOTES = ";".join(["C5 4 e; D5 4 e"] * 4)


def study(path, count, changes=None, **keywords):
    """A duo whose first part has so many bars, about 50 to a page. `changes` has those that differ, by number."""
    own = [(changes or {}).get(number, NOTES) for number in range(1, count + 1)]
    return movement(path, {"Violin": bars(*own), "Viola": bars(*[NOTES] * count)}, **keywords)


def ends(found):
    """The bar after which each page ends."""
    return [sum(map(bar_count, found[:number])) for number in range(1, len(found) + 1)]


@pytest.mark.parametrize("rest", [35, 52, 60])
def test_the_turn_moves_to_a_rest(tmp_path, rest):
    path = study(tmp_path / "1", 150, dict.fromkeys(range(rest - 3, rest + 1), REST))
    found = pages(path, part="1", warn=fail)
    assert ends(found)[0] == rest
    assert len(found) == 3
    assert turns.HURRIED_MARK not in texts(found[0])
    assert turns_while_playing(pages(path, part="1", page_turns=False)) == 1


def test_a_rest_is_weighed_in_seconds(tmp_path):
    changes = {42: f"* D+ Adagio; {NOTES}", 46: REST, 47: f"* D+ Presto; {NOTES}", 52: REST, 53: REST}
    assert ends(pages(study(tmp_path / "1", 150, changes), part="1"))[0] == 46


def test_a_hurried_turn_is_marked(tmp_path):
    found = pages(study(tmp_path / "1", 150, {50: REST}, tempo="Allegro"), part="1", warn=fail)
    assert (ends(found)[0], texts(found[0])[-1]) == (50, "V.S.")


def test_two_pages_without_a_rest_face_each_other_behind_a_title_page(tmp_path):
    found = pages(study(tmp_path / "1", 100), part="1", warn=fail)
    assert texts(found[0]) == ["Sonata", "Violin"]
    assert [bool(bar_count(page)) for page in found] == [False, True, True]


def test_no_turn_is_inside_a_short_repeat(tmp_path):
    text = study(tmp_path / "1", 150, {30: REST, 53: REST, 54: REST, 55: REST}).read_text()
    (tmp_path / "1").write_text(
        text.replace("measure 45\n", "mheavy3 45      |:\n").replace("measure 65\n", "mheavy2 65      :|\n")
    )
    assert ends(pages(tmp_path / "1", part="1"))[0] == 30


def test_a_turn_that_remains_is_reported_by_page_and_bar_and_strict_lets_it_pass(tmp_path):
    path, problems = study(tmp_path / "1", 210), []
    found = pages(path, part="1", warn=problems.append)
    page = next(number for number in (1, 3) if bar_count(found[number - 1]))
    assert problems[0].code is Code.PAGE_TURN
    assert (
        problems[0].message
        == f"Violin: the turn after page {page}, at bar {ends(found)[page - 1]}, falls while playing"
    )
    assert len(problems) == turns_while_playing(found)
    assert run("convert", path, "--part", "1", "--strict", "-o", tmp_path / "part.mpg").returncode == 0


def test_a_blank_page_says_so(tmp_path):
    """The file asks for six pages. The second and the fifth end while playing, so both must be on the left."""
    resting, playing = [quarters(opening="Q"), bar(), bar()], [quarters(opening="Q")]
    found = pages_of(tmp_path, part(resting + playing + resting * 2 + playing * 2), page_turns=True)
    blank = [texts(page) for page in found if not bar_count(page)]
    assert [text[-1] for text in blank] == [turns.BLANK_PAGE_TEXT]
    assert not turns_while_playing(found)


@pytest.mark.parametrize("seed", range(3))
def test_a_works_turns_never_cost_more_than_15_per_cent_more_pages(tmp_path, seed):
    """Each movement fills its pages, and has rests only where a turn would leave a page nearly empty."""
    rng = random.Random(seed)
    for number in (1, 2):
        rests = [start + rng.randrange(6) for start in (8, 25, 70, 130)]
        study(tmp_path / str(number), rng.choice([118, 178]), dict.fromkeys(rests, REST), number=number)
    plain = sum(len(pages(path, part="1", page_turns=False)) for path in tmp_path.iterdir())
    assert len(pages(tmp_path, part="1")) <= 1.15 * plain


@pytest.mark.parametrize("name", ["beethoven-op018n1", "corelli-op6n08"])
def test_published_works_turn_at_rests(name):
    if not (CORPUS and (folder := CORPUS.parent / "works" / name).exists()):
        pytest.skip("there are no works beside PCLPRINT_CORPUS")
    (work,) = documents(folder, set="all")
    parts = [pages(folder, part=str(it.number)) for it in work.parts()]
    assert sum(map(len, parts)) <= 1.15 * 66  # each work's parts, a movement at a time and without turns
    assert sum(map(turns_while_playing, parts)) <= 0.15 * sum(len(it) // 2 for it in parts)
