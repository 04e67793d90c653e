"""A long movement is written a stretch at a time, packed, and on several cores, with the same records as if not."""

import pytest

from pclprint import cores
from pclprint.music.typeset import part as part_module
from pclprint.music.typeset import score, typeset
from tests.music.typeset.sources import part, work

PLAIN = "C5 16 h d;rest 16 h n:S;|;"
SPANS = [
    ("C5 32 w d n:(", "C5 32 w d n:)"),
    ("* E#0;C5 32 w d", "C5 32 w d;* F#12"),
    ("C5 32 w d n:~", "C5 32 w d n:c"),
    ("C5 32 w d n:*", "C5 32 w d n:!"),
    ("C5 32 w d t:a_;|;C5 32 w d t:_", "C5 32 w d t:men"),
    ("f 6;C5 32 w d;|;f _;C5 32 w d", "f 5;C5 32 w d"),
    ("=measure         start-end1;C5 32 w d", "C5 32 w d;=measure         stop-end1"),
    ("F#5 32 w d n:-;|;" * 9 + "F#5 32 w d", "$  C:13;C5 32 w d"),
]
BODY = "".join(f"{PLAIN}{start};|;{PLAIN * 7}{end};|;" for start, end in SPANS)
TRIO = "".join(part(BODY, number=number, count=3) for number in (1, 2, 3))


def result():
    problems = []
    parts = typeset(work(TRIO, problems.append), 14, warn=problems.append).parts
    return [(it.header, [(type(own), own) for own in it.records], list(it.lines)) for it in parts], problems


@pytest.mark.parametrize("long", [0, 10**6])
def test_the_records_and_the_warnings_are_the_same(monkeypatch, long):
    monkeypatch.setattr(part_module, "STRETCH", 10**6)
    whole = result()
    monkeypatch.setattr(part_module, "STRETCH", 2)
    monkeypatch.setattr(score, "WORTH_SHARING", 0)
    monkeypatch.setattr(score, "LONG_MOVEMENT", long)
    monkeypatch.setattr(cores, "spare_cores", lambda: 2)
    assert (result(), len(whole[1]) > 3) == (whole, True)
