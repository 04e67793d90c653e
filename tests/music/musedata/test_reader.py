import random
from contextlib import suppress

import pytest

from pclprint import InputError, JobOptions, OptionError, to_pcl
from pclprint.errors import ignore
from pclprint.music.musedata.model import QUARTER, Chord
from pclprint.music.typeset import typeset
from tests.music.typeset.sources import part, work
from tests.support import ROOT, damaged

WHOLE = "C5 32 w u"
FIRST_LINE = 14  # of a part's data, after its header and its $ record


def onsets(body, **keywords):
    (only,) = work(part(body, **keywords)).parts
    return [[event.onset / QUARTER for event in bar.events if isinstance(event, Chord)] for bar in only.music.bars]


def score(*bodies):
    names = ["Violino I", "Violino II", "Viola"]
    return "".join(part(body, name=names[at], number=at + 1, count=len(bodies)) for at, body in enumerate(bodies))


@pytest.mark.parametrize(
    ("body", "expected"),
    [
        ("C5 8 q u;+E5 8 q u;rest 8 q;D5 16 h u;|;C5 32 w u", [[0, 1, 2], [0]]),
        ("C5 32 w u;back 24;E4 24 h. d", [[0, 1]]),
        ("irest 16;C5 16 h u", [[0, 2]]),
        ("gD5 6 e u;C5 32 w u", [[0, 0]]),
        ("cD5 7 q u;cE5 7 q u;rest 32 -", [[0, 1, 0]]),
        ("C5 8 q u;$  Q:3;D5 1 e u;D5 2 q u;E5 6 h u", [[0, 1, 4 / 3, 2]]),
        ("C5 16 h u;=@ a comment;=&;=D5 junk;=&;=S   C0:W60;E5 16 h u", [[0, 2]]),
    ],
    ids=["chord and rest", "back", "invisible rest", "grace", "cue", "new divisions", "comments and sound"],
)
def test_records_move_the_pointer(body, expected):
    assert onsets(body) == expected


@pytest.mark.parametrize(
    ("record", "cause"),
    [
        ("=Z5     8        q", "'Z5' is not a pitch"),
        ("=C5     0", "duration"),
        ("C5 8 q u;back 99", "past the start of the bar"),
        ("= E5             q", "no note comes before"),
    ],
)
def test_a_malformed_record_is_named_by_part_bar_and_line(record, cause):
    with pytest.raises(InputError, match=f"Violin, bar 2: .*{cause}") as caught:
        onsets(f"{WHOLE};|;{record}")
    assert (caught.value.source, caught.value.line) == ("study.md2", FIRST_LINE + 2 + record.count(";"))


def test_a_part_that_is_cut_off_is_refused():
    text = part(f"{WHOLE};|;C5 8 q u")
    with pytest.raises(InputError, match="cut off"):
        typeset(work(text[: text.index("mheavy2")]), 14)


@pytest.mark.parametrize(
    ("odd", "message"),
    [
        (f"C5 24 h. u;|;{WHOLE}", "Violino II, bar 1: the bar lasts 3 quarter notes, but 4 quarter notes in Violino I"),
        (WHOLE, "Violino II, bar 1: the part ends with this bar"),
        (f"{WHOLE};|;{WHOLE};|;{WHOLE}", "Violino II, bar 3: the part goes on"),
    ],
)
def test_the_part_that_disagrees_is_blamed(odd, message):
    usual = f"{WHOLE};|;{WHOLE}"
    with pytest.raises(InputError, match=message) as caught:
        typeset(work(score(usual, odd, usual)), 14)
    assert len(part(usual).splitlines()) < caught.value.line


@pytest.mark.parametrize(("wanted", "name"), [("2", "Violino II"), ("violino i", "Violino I"), ("viola", "Viola")])
def test_a_part_is_chosen_by_number_or_name(wanted, name):
    assert [it.name for it in work(score(WHOLE, WHOLE, WHOLE)).choose(part=wanted)] == [name]


@pytest.mark.parametrize("choice", [{"part": "violino"}, {"part": "7"}, {"group": "short"}])
def test_a_wrong_choice_lists_the_right_ones(choice):
    with pytest.raises(OptionError, match="choose from"):
        work(score(WHOLE, WHOLE)).choose(**choice)


def test_a_missing_part_gets_a_warning():
    problems = []
    work(part(WHOLE, count=4), problems.append).choose()
    assert [problem.message for problem in problems] == ["only 1 of the 4 parts of the group 'score' are here"]


@pytest.mark.filterwarnings("ignore::pclprint.PclprintWarning")
def test_one_file_several_files_and_a_folder_print_alike(tmp_path):
    texts = [part(f"{pitch} 32 w u", number=at, count=2) for at, pitch in enumerate(["C5", "E4"], 1)]
    (tmp_path / "parts").mkdir()
    files = [tmp_path / "parts" / name for name in ("01", "02")]
    for path, text in zip([*files, tmp_path / "whole"], [*texts, "".join(texts)], strict=True):
        path.write_text(text)
    sources = tmp_path / "whole", files, files[::-1], tmp_path / "parts"
    assert len({to_pcl(source, options=JobOptions(profile="laserjet3")) for source in sources}) == 1


def test_damaged_files_raise_only_our_own_errors():
    rng, data, whole = random.Random(1), (ROOT / "examples/greensleeves.md2").read_bytes(), 0
    for _ in range(200):
        with suppress(InputError):
            whole += bool(typeset(work(damaged(data, rng).decode("latin-1"), ignore), 14).parts)
    assert 0 < whole < 200
