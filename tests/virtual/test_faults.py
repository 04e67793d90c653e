"""Nothing that a real printer would drop or misplace passes in silence, however the bytes arrive."""

import random

import pytest

from pclprint import LimitError, PclError, PclprintError, limits, render
from tests.support import damaged
from tests.virtual.jobs import (
    UEL,
    character,
    descriptor,
    events,
    faults,
    font,
    header,
    pages,
    pcl,
    raster,
    with_data,
)

AT = "~*p100x200Y"
SOUND = pcl(
    UEL,
    '@PJL JOB NAME="x"\r\n@PJL ENTER LANGUAGE=PCL\r\n~E~&l2a0o0E',
    font(),
    character(67, kind=2),
    AT,
    "AB C~*c10a4b0P\f~*p99x300Y~*t300R~*r1A~*b3M",
    raster(b"\x22\xff\x80", b""),
    "~*b2M",
    raster(b"\xff\x0f"),
    "~*rB~E",
    UEL,
    "@PJL EOJ\r\n",
    UEL,
)

FAULTS = [
    (pcl(header(form=11)), "header format 11"),
    (pcl(header(size=80)), "gives its size as 80"),
    (pcl(header(kind=3)), "font type 3"),
    (pcl(header(baseline=60)), "baseline"),
    (pcl(header(cell=(0, 60))), "cell is empty"),
    (pcl(with_data(")s", b"short")), "header has 5 bytes"),
    (pcl(character(65)), "does not have the font"),
    (pcl(header(kind=0), character(200)), "cannot print that code"),
    (pcl(header(), character(65, form=10)), "character format 10"),
    (pcl(header(), character(65, kind=3)), "class 3"),
    (pcl(header(), character(65, orientation=1)), "orientation"),
    (pcl(header(cell=(8, 60)), character(65)), "larger than its font's cell"),
    (pcl(header(), character(65, data=b"\xff" * 3)), "cut short"),
    (pcl(header(), character(65, data=b"\xff" * 11)), "11 bytes, not 10"),
    (pcl(header(), character(65, kind=2, data=b"\x00\x05\x09")), "longer than its width"),
    (pcl(header(), character(65, kind=2, data=b"\x01\x05\x06")), "2 rows, not 5"),
    (pcl(header(), with_data("(s", b"\4\1\xff")), "nothing to continue"),
    (pcl(font(), AT, "Z"), "character 90 is not defined in font 1"),
    (pcl(font(), "~E~(1XA"), "font 1 is selected, but"),
    (pcl(font(), AT, "A~*c2F"), "while the unfinished page uses it"),
    (pcl(font(), AT, "A", character(65)), "while the page uses it"),
    (pcl("~*p-5X~*c9a9b0P"), "clamped at the left"),
    (pcl("~*p2500x-99X~*c9a9b0P"), "clamped at the right"),
    (pcl("~*p-9000y+99Y~*c9a9b0P"), "clamped at the top"),
    (pcl("~*p4000y-99Y~*c9a9b0P"), "clamped at the bottom"),
    (pcl("~*p2300x200Y~*c200a4b0P"), "rule is cut off"),
    (pcl("~&l0E~*p100x10Y~*c9a9b0P"), "where a printer cannot print"),
    (pcl("~&l99A"), "not supported"),
    (pcl("~*c9a9b50g4P"), "pattern 50 is used"),
    (pcl("~%0BPD9,9;"), "HP-GL/2"),
    (pcl("~&f1y2X"), "macro 1 is used"),
    (pcl("~*p12\n"), "broken off"),
    (pcl("~*b7M", raster(b"x")), "no raster mode 7"),
    (pcl("~*b2M", raster(b"\x05\x01")), "malformed for mode 2"),
    (pcl(UEL, "@PJL ENTER LANGUAGE=POSTSCRIPT\n%!\n", UEL), "PostScript is not supported"),
]


@pytest.mark.parametrize(("job", "words"), FAULTS, ids=[words for _, words in FAULTS])
def test_a_fault_is_reported(job, words):
    assert words in faults(job + b"\x1bE")[0]
    assert events(job, piece=1) == events(job)


@pytest.mark.parametrize(
    ("profile", "job", "words"),
    [
        ("laserjet3", UEL, "no PJL"),
        ("laserjet2", pcl(header(), character(65, kind=2)), "no class 2"),
        ("laserjet2", pcl("~&l10U"), "PCL 4 has no"),
        ("laserjet2", pcl(header(cell=(4000, 4000))), "is over the printer's"),
        ("laserjet2", pcl(*map(font, range(33))), "holds only 32 fonts"),
        ("laserjet2", pcl(AT, *(font(number) + b"A" for number in range(17))), "16 fonts a page"),
        ("raster", header(), "no soft fonts"),
        (
            "laserjet3",
            pcl(header(cell=(400, 400)), *(character(code, rows=["#" * 400] * 400) for code in range(40, 60))),
            "memory",
        ),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_profiles_limits_are_enforced(profile, job, words):
    assert words in faults(job + b"\x1bE", profile)[0]
    assert faults(job + b"\x1bE") == []


def test_a_character_may_come_in_several_blocks():
    whole = descriptor()
    split = pcl("~*c67E", with_data("(s", whole[:19]), with_data("(s", b"\4\1" + whole[19:]))
    assert events(pcl(font(), split, AT, "C\f"))[0].dots == events(pcl(font(), AT, "A\f"))[0].dots


@pytest.mark.parametrize("piece", [1, 2, 7, 100])
def test_the_events_do_not_depend_on_how_the_bytes_are_split(piece):
    assert (len(pages(SOUND)), faults(SOUND)) == (2, [])
    assert events(SOUND, piece=piece) == events(SOUND)


@pytest.mark.parametrize(
    ("job", "words"), [("~*b100Wab", "cut off in the middle"), (f"{AT}~*c9a9b0P", "without a form feed")]
)
def test_an_unfinished_job_is_reported(job, words):
    assert words in faults(pcl(job))[0]


def test_render_lists_each_fault_with_its_place():
    job = pcl("\f~*p-5X~*c9a9b0P\f")
    with pytest.raises(PclError, match="page 2, byte 1: the cursor is clamped"):
        render(job)
    assert len(render(job, strict=False)) == 2


@pytest.mark.parametrize(
    "job",
    [
        pcl(f"~&l{limits.PAGES + 1}X\f"),
        pcl(header(cell=(60, 4000)), character(65, rows=["#"] * 4000, advance=0), "~(0X", "A" * 9999),
    ],
    ids=["pages", "work"],
)
def test_a_runaway_job_is_refused(job):
    with pytest.raises(LimitError):
        events(job)


def test_damage_is_reported_and_never_crashes():
    rng, noticed = random.Random(1), 0
    for _ in range(300):
        try:
            noticed += bool(faults(damaged(SOUND, rng)))
        except PclprintError:
            noticed += 1
    assert noticed > 200
