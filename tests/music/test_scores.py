"""MuseData from source to pages."""

import re
import subprocess
from functools import cache

import pytest

from pclprint.errors import ignore
from pclprint.formats.grouping import open_documents
from pclprint.formats.textfile import TextFile
from pclprint.music.ifile import records as r
from pclprint.music.ifile.reader import read_pages
from pclprint.music.ifile.writer import page_lines
from pclprint.music.layout import lay_out
from pclprint.options import JobOptions
from pclprint.options.paper import MEDIA
from tests.music.layout import measuring
from tests.music.layout.foreign import staves_of
from tests.support import ROOT, corpus_files, corpus_path, fail, program, run

EXAMPLE = ROOT / "examples" / "greensleeves.md2"
SOURCES = [EXAMPLE, *corpus_files("musedata/*.m[ds][2d]")]


def pages_of(path, **options):
    (document,) = open_documents([path], JobOptions(**options), ignore)
    return list(document.pages())


@cache
def score_of(path):
    (document,) = open_documents([path], JobOptions(notesize=14), ignore)
    return document.score()


@cache
def letter_pages(path):
    return list(lay_out(score_of(path), MEDIA["letter"], fail))


def notesizes(pages):
    return {staff.notesize for _, staves in staves_of(pages) for staff, _ in staves}


@pytest.mark.parametrize("path", SOURCES)
def test_simultaneous_notes_line_up(path):
    assert not measuring.misaligned(letter_pages(path))


@pytest.mark.parametrize("path", SOURCES)
def test_heads_accidentals_and_syllables_do_not_overlap(path):
    assert not measuring.collisions(letter_pages(path))
    assert not measuring.staves_that_touch(letter_pages(path))


@pytest.mark.parametrize("path", SOURCES)
def test_no_note_is_lost(path):
    parts = score_of(path).parts
    printed = measuring.heads(record for page in letter_pages(path) for record in page.records)
    given = measuring.heads(record for part in parts for record in part.records)
    doubled = [it for it in parts if any(type(record) is r.LineControl and record.code for record in it.records)]
    assert given - measuring.heads(record for part in doubled for record in part.records) <= printed <= given


@pytest.mark.parametrize("path", SOURCES)
def test_nothing_leaves_the_printable_area(path):
    # The two longest works are tried only on the small papers, where room is scarcest.
    for name in ("letter", "a4", "legal", "a3", "ledger") if path.stat().st_size < 400_000 else ("letter", "a4"):
        pages = letter_pages(path) if name == "letter" else lay_out(score_of(path), MEDIA[name], fail)
        assert not measuring.outside_printable_area(pages, MEDIA[name], fail), name


@pytest.mark.parametrize("path", corpus_files("musedata/*.m[ds][2d]"))
def test_page_counts_are_near_the_references(path):
    wanted = sum(1 for _ in read_pages(TextFile(path.with_suffix(".reference.mpg"))))
    assert abs(len(letter_pages(path)) - wanted) <= max(1, wanted / 4)


@pytest.mark.parametrize("path", SOURCES)
def test_muse2ps_prints_every_page(path):
    text = "".join(f"{line}\n" for line in page_lines(letter_pages(path)))
    assert re.match(r"Z 1.*\nZ 2.*\nZ 3.*\nZ 4.*\nZ 5 300 .*\nZ 6 14 .*\nZ 7 1\n", text)
    printed = subprocess.run([program("muse2ps"), "=p"], input=text.encode(), capture_output=True, timeout=240)
    assert f"%%Pages: {len(letter_pages(path))}\n".encode() in printed.stdout, printed.stderr


@pytest.mark.parametrize("name", [None, "bach-bwv852-wtc1p07.md2", "beethoven-op018n1-02.msd", "menchange.md2"])
def test_linear_files_read_back_give_the_same_pages(tmp_path, name):
    path = corpus_path(f"musedata/{name}") if name else EXAMPLE
    assert run("convert", path, "--linear", tmp_path / "parts").returncode == 0
    assert list(page_lines(pages_of(tmp_path / "parts"))) == list(page_lines(pages_of(path)))


def test_the_notesize_is_the_files_wish_or_suits_the_music(tmp_path):
    lines = [line for line in EXAMPLE.read_text().splitlines() if not line.startswith("@muse2ps")]
    plain, wishing = tmp_path / "plain.md2", tmp_path / "wishing.md2"
    plain.write_text("\n".join(lines))
    wishing.write_text("\n".join(["@muse2psv1==z16", *lines]))
    assert notesizes(pages_of(plain)) == {14}
    assert notesizes(pages_of(wishing)) == {16}
    assert notesizes(pages_of(wishing, notesize=18)) == {18}
    assert notesizes(pages_of(wishing, part="1")) == {21}
    assert notesizes(pages_of(wishing, part="2")) == {18}
