"""MusicXML and MEI on their way to Verovio."""

import random
import re
import zipfile
from io import BytesIO

import pytest

from pclprint import limits
from pclprint.errors import InputError, LimitError
from tests.music.verovio.support import SCORES, engraved, glyphs, prepared, saved, sheets
from tests.support import damaged

DUET = (SCORES / "duet.musicxml").read_text()
MEI = (SCORES / "mensural.mei").read_text()
CONTAINER = '<container><rootfiles><rootfile full-path="music/a.xml"/></rootfiles></container>'


def read(path):
    (source,) = prepared(path)
    return source.headings, list(source.excerpts())


def packed(score, name="music/a.xml", method=zipfile.ZIP_DEFLATED):
    data = BytesIO()
    with zipfile.ZipFile(data, "w", method) as archive:
        archive.writestr(zipfile.ZipInfo("META-INF/container.xml"), CONTAINER, method)
        archive.writestr(zipfile.ZipInfo(name), score, method)
    return data.getvalue()


@pytest.mark.parametrize(
    ("name", "data"),
    [
        ("a.mxl", packed(DUET)),
        ("a.mxl", packed(DUET.encode("utf-16"))),
        ("a.musicxml", DUET.replace("UTF-8", "UTF-16").encode("utf-16")),
        ("a.musicxml", DUET.replace("UTF-8", "ISO-8859-1")),
        ("a.musicxml", DUET.replace("UTF-8", "macintosh").encode("macintosh")),
        ("a.musicxml", DUET.replace("\n", "\r\n").encode("cp1252") + b"\x1a"),
        ("a.musicxml", DUET.replace("\n", "\r").encode("cp437")),
        ("a.musicxml", "\ufeff\n\n" + DUET.replace("é", "&eacute;")),
    ],
    ids=range(8),
)
def test_however_it_was_saved_verovio_gets_the_same(name, data, tmp_path):
    assert read(saved(tmp_path, data, name)) == read(SCORES / "duet.musicxml")


def test_timewise_prints_as_partwise(tmp_path):
    parts = [re.findall(r"(?s)<measure[^>]*>(.*?)</measure>", part) for part in DUET.split("<part id")[1:]]
    bars = "".join(
        f'<measure number="{number}"><part id="P1">{voice}</part><part id="P2">{piano}</part></measure>'
        for number, (voice, piano) in enumerate(zip(*parts, strict=True), 1)
    )
    text = f"{DUET.partition('<part id')[0]}{bars}</score-partwise>".replace("score-partwise", "score-timewise")
    assert sheets(saved(tmp_path, text, "a.musicxml")) == sheets(SCORES / "duet.musicxml")


def test_every_movement_of_an_mei_file_prints(tmp_path):
    twice = re.sub(r"(?s)<mdiv>.*</mdiv>", r"\g<0>\g<0>", MEI)
    once = glyphs(engraved(SCORES / "mensural.mei").svg, "note")
    assert glyphs(engraved(saved(tmp_path, twice, "a.mei")).svg, "note") == once * 2 != []


def test_staves_are_counted():
    assert [len(prepared(SCORES / name)[0].staff_names()) for name in ("duet.musicxml", "signs.mei")] == [3, 2]


def test_entities_are_refused(tmp_path):
    other = saved(tmp_path, "private", "other.txt")
    for declaration in f'<!ENTITY x SYSTEM "{other.as_uri()}">', '<!ENTITY x "aaaa">':
        text = DUET.replace('"partwise.dtd">', f'"partwise.dtd" [{declaration}]>').replace("Anonymous", "&x;")
        with pytest.raises(InputError, match="entities are not read") as caught:
            prepared(saved(tmp_path, text, "a.musicxml"))
        assert caught.value.line == 2


@pytest.mark.parametrize(
    ("name", "data", "words"),
    [
        ("a.musicxml", DUET[:2000], r"a.musicxml:\d+: this XML is cut off"),
        ("a.musicxml", DUET.replace("</work>", "</play>"), r"a.musicxml:4: .*mismatched tag"),
        ("a.musicxml", re.sub(r"(?s)<(note|direction|harmony)\b.*?</\1>", "", DUET), "no notes"),
        ("a.mei", "<mei/>", "no score with music"),
        ("a.mxl", packed(DUET, "elsewhere.xml"), "lacks its score"),
        ("a.mxl", packed("<opus/>"), "not a MusicXML score"),
        ("a.mxl", packed(DUET)[:-30], "damaged"),
        ("a.mxl", packed(DUET, method=zipfile.ZIP_BZIP2), "packed in a way"),
    ],
    ids=range(8),
)
def test_faults(name, data, words, tmp_path):
    with pytest.raises(InputError, match=words):
        sheets(saved(tmp_path, data, name))


def test_an_archive_is_not_unpacked_past_the_limit_whatever_it_claims(tmp_path):
    size = limits.SOURCE_BYTES + 1
    data = packed(b" " * size)
    with pytest.raises(LimitError, match="unpacked"):
        prepared(saved(tmp_path, data, "a.mxl"))
    with pytest.raises(InputError, match="damaged"):
        prepared(saved(tmp_path, data.replace(size.to_bytes(4, "little"), (99).to_bytes(4, "little")), "a.mxl"))


@pytest.mark.parametrize(
    "inside",
    [
        "<a>" * 101,
        "<part>" + "<note/>" * 250_001,
        "<part><measure><attributes><staves>201</staves></attributes></measure></part>",
    ],
    ids=range(3),
)
def test_limits(inside, tmp_path):
    with pytest.raises(LimitError):
        prepared(saved(tmp_path, f"<score-partwise>{inside}</score-partwise>", "a.musicxml"))


@pytest.mark.parametrize(
    ("name", "data"), [("a.musicxml", DUET.encode()), ("a.mei", MEI.encode()), ("a.mxl", packed(DUET))], ids=range(3)
)
def test_damage_gives_only_our_own_errors(name, data, tmp_path):
    rng, refused = random.Random(9), 0
    for _ in range(200):
        try:
            prepared(saved(tmp_path, damaged(data, rng), name))
        except InputError:
            refused += 1
    assert refused > 100
