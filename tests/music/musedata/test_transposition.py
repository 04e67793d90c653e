"""A work at another pitch is the work that would have been typed at that pitch."""

import pytest

from pclprint import InputError, JobOptions, to_pcl
from pclprint.errors import ignore
from pclprint.formats.textfile import TextFile
from pclprint.music.ifile.writer import linear_lines
from pclprint.music.musedata import read_work
from pclprint.music.musedata.transposition import transposed
from pclprint.music.typeset import typeset
from pclprint.options.values import interval
from tests.music.typeset.sight import readings
from tests.music.typeset.sources import beamed, part, work
from tests.music.typeset.test_accidentals import pages_of
from tests.support import ROOT, corpus_files, fail

SONG = ROOT / "examples/greensleeves.md2"


def records(text, *intervals):
    read = work(text)
    for name in intervals:
        read = read.transposed(interval(name))
    return typeset(read, 14, warn=fail).parts[0].records


@pytest.mark.parametrize(
    ("by", "keys", "typed", "wanted"),
    [
        ("M2", (0, 2), "F#4 16 h u;Bf4 16 h d", "G#4 16 h u;C5 16 h d"),
        ("-m3", (-1, 2), "B4 16 h d;F4 16 h u", "G#4 16 h u;D4 16 h u"),
        ("P8", (0, 0), "E4 16 h u n:-;E4 16 h u n:.", "E5 16 h d n:-;E5 16 h d n:."),
        (
            "P5",
            (0, 1),
            beamed("F4 G4 A4 G4", 4, "e", 1) + "rest 16 h",
            beamed("C5 D5 E5 D5", 4, "e", 1, "d") + "rest 16 h",
        ),
        ("P5", (0, 1), "G4 32 w u;back 32;E4 16 h d;E4 16 h d", "D5 32 w u;back 32;B4 16 h d;B4 16 h d"),
        ("P8", (0, 0), "G4 16 h u;G4 16 h u;back 32;E4 32 w d", "G5 16 h u;G5 16 h u;back 32;E5 32 w d"),
        ("M2", (6, -4), "F#4 32 w u", "Af4 32 w u"),
        ("A1", (0, 7), "F##4 32 w u", "G#4 32 w u"),
        ("M2", (0, 2), "C5 32 w d;|;$  K:-2;Bf4 32 w d", "D5 32 w d;|;$  K:0;C5 32 w d"),
        ("-M2", (0, -2), "f #;D4 16 h u;f 6# f5;E4 16 h u", "f n;C4 16 h u;f 6n f5;D4 16 h u"),
        ("M2", (-2, 0), "f n 4+ 6;C4 32 w u", "f # 4+ 6;D4 32 w u"),
        ("M2", (0, 2), "A4 16 h u n:tb;G4 16 h u n:Ms", "B4 16 h u n:th;A4 16 h u n:Ms"),
        ("M2", (0, 2), "E4 16 h u n:-;* X E4;E4 16 h u", "F#4 16 h u n:-;* X F#4;F#4 16 h u"),
    ],
    ids=[
        *("up", "down", "stems, ties and marks turn", "a beam turns", "a lower voice keeps its stems"),
        *("an upper voice keeps its stems", "eight sharps are four flats", "no triple sharp", "a change of key"),
        *("figures down", "figures up", "ornaments", "a tie's terminator"),
    ],
)
def test_it_is_as_if_typed_at_that_pitch(by, keys, typed, wanted):
    one, other = (part(body, f"K:{key} Q:8 T:4/4 C:4") for body, key in zip((typed, wanted), keys, strict=True))
    assert records(one, by) == records(other)


@pytest.mark.parametrize(
    ("typed", "wanted"), [("C Am7 Bb F/A G7b9 dolce", "D Bm7 C G/B A7b9 dolce"), ("E Bm", "F♯ C♯m"), ("A G", "A G")]
)
def test_words_that_are_chord_symbols_follow(typed, wanted):
    one, other = (
        part("".join(f"* D+ {word};" for word in words.split()) + "rest 32 -", f"K:{key} Q:8 T:4/4 C:4")
        for words, key in ((typed, 0), (wanted, 2))
    )
    assert records(one, "M2") == records(other)


def test_percussion_stays():
    text = part("B4 32 w u", "K:0 Q:8 T:4/4 C:0")
    assert records(text, "M3") == records(text)


@pytest.mark.parametrize("path", [SONG, *corpus_files("musedata/corelli*.msd")])
@pytest.mark.parametrize("name", ["M2", "m3", "P8"])
def test_up_and_down_again_gives_the_same_records(path, name):
    """Through the notes at the other pitch, and not by adding the intervals."""
    plain, moved = (read_work([TextFile(path)], ignore) for _ in range(2))
    for own in moved.choose():
        own.music = transposed(transposed(own.music, interval(name)), interval(f"-{name}"))
    assert typeset(moved, 14) == typeset(plain, 14)


@pytest.mark.parametrize(("name", "base_40"), [("m3", 11), ("-P4", -17), ("A4", 18)])
def test_the_printed_notes_read_as_the_transposed_pitches(name, base_40):
    before, after = ([it.seen for it in readings(pages_of(SONG, transpose=by))] for by in ("", name))
    assert sorted(pitch + base_40 for seen in before for pitch in seen) == sorted(
        pitch for seen in after for pitch in seen
    )


def test_a_linear_file_is_refused_with_the_reason(tmp_path):
    written = tmp_path / "song"
    written.write_text("\n".join(linear_lines(typeset(work(part("C5 32 w d")), 14).parts[0])))
    with pytest.raises(InputError, match="cannot be transposed: they hold marks at fixed places"):
        to_pcl(written, options=JobOptions(transpose="M2"))
