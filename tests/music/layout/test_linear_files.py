"""Linear files from elsewhere: old ones, other sizes, and damaged ones."""

import random

import pytest

import pclprint
from pclprint.errors import InputError, OptionError, PclprintError, ignore
from pclprint.music.draw import draw_pages
from pclprint.music.ifile import records as r
from pclprint.music.layout import lay_out
from pclprint.options.paper import MEDIA
from tests.music.layout import measuring
from tests.music.layout.foreign import staves_of, unpaged
from tests.music.layout.linear import TREBLE, bar, note, objects, pages_of, part, quarters, spans, systems_of
from tests.support import corpus_path, damaged

# No notesize, no attributes, short slurs, a height for the verse, repeated beams as 6 and 7, and no last bar line.
FROM_1995 = """\
L 0 150 Flauto
J C 4 5 63 2 6913 0 0
K 0 0 33
K 0 0 34
J S 6 200 42 46 1 10000 0
J B 2 400 1 82 6913 2304 0
J N 8 430 63 2 1 0 2 1 2
K 0 0 42
T -5 150 Ah _ 40
J N 8 560 42 42 3457 1152 2 1 2
H 1 B 0 0 112 2 6 7
H 2 S 12 0 0 0 0 0 0
"""


def test_a_file_of_1995_lays_out_at_the_size_that_its_clef_shows(tmp_path):
    problems = []
    pages = pages_of(tmp_path, FROM_1995, warn=problems.append)
    (system,) = staves_of(pages)
    assert system[1][0][0].notesize == 21
    assert [it.y for it in objects(system, "N")] == [63, 42]
    assert len(spans(system, r.Beam)) == len(spans(system, r.Slur)) == 1
    assert not measuring.outside_printable_area(pages, MEDIA["letter"], problems.append)
    assert not problems


def test_another_notesize_keeps_notes_on_their_lines(tmp_path):
    piano = part([bar(*map(note, (-7, 28, 986, 1035)))], header="L 140 0 14", signs=[TREBLE])
    (system,) = systems_of(tmp_path, piano, notesize=18)
    assert [it.y for it in objects(system, "N")] == [-9, 36, 982, 1045]
    assert system[1][0][0].lower >= 180


def test_parts_keep_their_own_sizes(tmp_path):
    small = part([quarters(12)], header="L 0 0 6", signs=["J C 13 5 12 35 6913 0 0"])
    ((_, staves),) = systems_of(tmp_path, small, part([quarters()]))
    assert [staff.notesize for staff, _ in staves] == [6, 14]


def test_one_part_can_be_chosen(tmp_path):
    parts = part([quarters(7)]), part([quarters(35)], "Viola")
    for wanted in ("2", "viola"):
        ((_, ((_, contents),)),) = systems_of(tmp_path, *parts, part=wanted)
        assert measuring.heads(contents) == {(43, 35): 4}
    with pytest.raises(OptionError, match=r"choose from 1 \(Violin\), 2 \(Viola\)"):
        pages_of(tmp_path, *parts, part="oboe")


def test_a_span_without_its_other_end_is_reported(tmp_path):
    problems = []
    pages_of(tmp_path, part([bar(note(spans=[1]), note(spans=[2], after="H 2 S 0 0 0 0 0"))]), warn=problems.append)
    assert [(it.line, it.message[:14]) for it in problems] == [(17, "super-object 2"), (9, "super-object 1")]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (part([]), "Violin has no music"),
        (part([quarters(), quarters(1028)]), r"01:26: Violin, bar 2: field 5 \(y\) is 1028"),
        (part([quarters()]).replace(" 1729 ", " 7000 "), r"01:13: Violin, bar 1: field 7 \(node\)"),
    ],
)
def test_what_cannot_be_placed_is_an_error(tmp_path, text, message):
    with pytest.raises(InputError, match=message):
        pages_of(tmp_path, text)


def _everything():
    others = ["T 28 0 0 0 0 0 1 0", "S 0 0 0 0 0 0 0 0 0", "X 3 3 0 0 0 0 0", "W 0 20 0 90 0 90", "D 0 0 90 0 31"]
    others += ["R 2 0 0 -50", "V 0 0 0 -40 14", "E 1 0 0 -56 21 21", "F 1 0 0 0"]
    numbers = list(range(2, 2 + len(others)))
    ends = "\n".join(f"H {number} {span}" for number, span in zip(numbers, others, strict=True))
    before = "J G 6 190 7 171 {node} 0 0\nJ F 0 {x} 98 205 {node} 0 0\nJ D 5 {x} -42 1 {node} 0 0\nW 0 0 37 Largo"
    first = note(35, 1, [1, *numbers], "K 0 -60 96\nK 0 -80 101\nK 0 60 108\nT 0 1 la - 20", before=before, stem=False)
    second = note(1014, 3, [1], after="H 1 B 1 2 108 2 2 3", stem=False)
    return (
        part(
            [
                bar(
                    first,
                    second,
                    opening="Y P 31 Pf.\nY U 0\n@ LAYOUT: spacing 90",
                    line="10000009 2",
                    closing="0\nK 18 21 44",
                ),
                bar(note(beats=4, spans=numbers, after=ends), opening="J K -1 500 0 65 6913 0 0"),
                bar(opening="Q"),
                bar(),
            ],
            "Piano",
            "L 140 0 14",
        )
        + multirest()
    )


def multirest():
    return "J S 4 2000 28 92 2 0 0\nJ B 7 2400 6 0 6913 2304 0\n"


def with_wild_numbers(text, rng):
    lines = [line.split() for line in text.splitlines()]
    for _ in range(rng.randint(1, 5)):
        fields = rng.choice(lines)
        wild = [0, 1, -1, 2, 7, 25, 99, 699, 701, 1000, 6912, 6913, 10000, -5000, 19999, 10**9]
        place = rng.randrange(len(fields))
        if fields[place].lstrip("-").isdecimal():
            fields[place] = str(rng.choice(wild))
        elif fields[0] == "J":
            fields[1] = rng.choice("BCKTDSNRGQFIM")
    if rng.random() < 0.3:
        lines.insert(rng.randrange(len(lines)), rng.choice(lines))
    return "\n".join(map(" ".join, lines))


def try_damaged(tmp_path, seed):
    """Whether it printed."""
    rng, text = random.Random(seed), _everything()
    broken = damaged(text.encode(), rng) if seed % 4 == 0 else with_wild_numbers(text, rng)
    try:
        pages = pages_of(tmp_path, broken, *[text] * (seed % 3 == 0), notesize=18 if seed % 10 == 0 else None)
        return bool(list(draw_pages(pages, ignore)))
    except PclprintError:
        return False


def test_damaged_files_raise_only_our_own_errors(tmp_path):
    problems = []
    assert pages_of(tmp_path, _everything(), warn=problems.append)
    assert not problems
    assert 100 < sum(try_damaged(tmp_path, seed) for seed in range(500)) < 450


@pytest.mark.parametrize("name", ["bach-bwv277", "bach-bwv852-wtc1p07", "beethoven-op018n1-02", "corelli-op5n01-01"])
def test_another_typesetters_parts_lay_out(name):
    score, problems = unpaged(corpus_path(f"musedata/{name}.reference.mpg")), []
    pages = list(lay_out(score, MEDIA["letter"], problems.append))
    given = measuring.heads(record for it in score.parts for record in it.records)
    assert measuring.heads(record for page in pages for record in page.records) == given
    assert not measuring.misaligned(pages)
    assert not measuring.collisions(pages)
    assert not measuring.outside_printable_area(pages, MEDIA["letter"], problems.append)
    own = pclprint.check(corpus_path(f"musedata/{name}.reference.mpg"))  # some of its beams have broken codes
    assert {it.code for it in problems} == {it.code for it in own if it.code == "slip"}
