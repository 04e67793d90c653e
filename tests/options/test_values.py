import pytest

from pclprint.errors import OptionError
from pclprint.options.values import interval, set_counts


@pytest.mark.parametrize(
    ("text", "steps", "semitones", "fifths"),
    [
        ("", 0, 0, 0),
        ("M2", 1, 2, 2),
        ("-m3", -2, -3, 3),
        ("+P5", 4, 7, 1),
        ("A4", 3, 6, 6),
        ("d5", 4, 6, -6),
        ("A1", 0, 1, 7),
        ("d7", 6, 9, -9),
        ("-P8", -7, -12, 0),
        ("M9", 8, 14, 2),
    ],
)
def test_an_interval_is_steps_and_semitones(text, steps, semitones, fifths):
    assert (*interval(text), interval(text).fifths) == (steps, semitones, fifths)


@pytest.mark.parametrize("text", ["P2", "M5", "m8", "M0", "M23", "2", "up", "--M2"])
def test_what_is_no_interval_is_refused(text):
    with pytest.raises(OptionError, match="such as M2"):
        interval(text)


def test_a_set_is_names_with_numbers():
    assert set_counts("all, Violin 1 = 4,score=0") == [("all", 1), ("Violin 1", 4), ("score", 0)]


@pytest.mark.parametrize("text", ["viola=", "=2", "viola=-1", "viola=1000", "viola=2,", "viola=0"])
def test_a_wrong_set_is_refused(text):
    with pytest.raises(OptionError, match="set must"):
        set_counts(text)
