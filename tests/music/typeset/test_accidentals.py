"""Every note, read by the key and the accidentals before it on its line, has the pitch that its source gives."""

import random
import re
from collections import Counter

import pytest

from pclprint import JobOptions
from pclprint.errors import ignore
from pclprint.formats.grouping import open_documents
from pclprint.formats.textfile import TextFile
from pclprint.music.ifile import records as r
from tests.music.typeset.sight import SIGNS, base_40, readings
from tests.music.typeset.sources import part
from tests.support import ROOT, corpus_files


def pages_of(path, **options):
    (document,) = open_documents([path], JobOptions(**options), ignore)
    return list(document.pages())


def misread(path, pages):
    """The notes that look like others. Each carries the pitch that it stands for, which must be one of the source's."""
    typed = Counter(map(base_40, re.findall(r"(?m)^[ c]*([A-G][#f]*\d) ", TextFile(path).text())))
    found = list(readings(pages))
    assert Counter() < Counter(pitch for it in found for pitch in it.meant) <= typed
    return [it for it in found if it.seen and it.seen != it.meant]


@pytest.fixture(scope="module")
def chromatic(tmp_path_factory):
    """Many lines of few notes in every spelling, with ties over bar lines and changes of key."""
    rng, body, pitch, tied = random.Random(1), [], "", False
    for bar in range(150):
        body += [f"$  K:{rng.randint(-7, 7)}"] * (bar % 9 == 8)
        for beat in range(4):
            pitch = pitch if tied else rng.choice("FGB") + rng.choice(["", "", "#", "f", "##", "ff"]) + "4"
            tied = rng.random() < (0.7 if beat == 3 else 0.1) and bar < 149
            body.append(f"{pitch} 8 q u" + " n:-" * tied)
        body.append("|")
    path = tmp_path_factory.mktemp("chromatic") / "study.md2"
    path.write_text(part(";".join(body)))
    return path


@pytest.mark.parametrize("notesize", [14, 21])
def test_a_chromatic_study_reads_as_it_is_written(chromatic, notesize):
    assert misread(chromatic, pages_of(chromatic, notesize=notesize)) == []


def test_a_lost_accidental_would_be_noticed(chromatic):
    pages = pages_of(chromatic, page_turns=False)
    records = pages[0].records
    notes = (at for at, it in enumerate(records) if type(it) is r.Object and it.kind == "N")
    index = next(at for at in notes if any(type(sub) is r.Glyph and sub.code in SIGNS for sub in records[at].subs))
    kept = tuple(sub for sub in records[index].subs if type(sub) is not r.Glyph or sub.code not in SIGNS)
    records[index] = records[index]._replace(subs=kept)
    assert misread(chromatic, pages)[0][:2] == (1, index)


@pytest.mark.parametrize("path", [ROOT / "examples/greensleeves.md2", *corpus_files("musedata/*.m[ds][2d]")])
def test_a_score_reads_as_it_is_written(path):
    assert misread(path, pages_of(path)) == []
