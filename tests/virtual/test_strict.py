"""What strict mode lets pass, what a caller can allow, what PJL changes, and what is refused outright."""

import random
import struct

import pytest

from pclprint import LimitError, OptionError, PclError, PclprintError, render
from pclprint.virtual import FaultCode
from pclprint.virtual.dump import explain
from tests.pcl.printing import same_dots
from tests.support import damaged
from tests.virtual.jobs import UEL, codes, events, faults, font, pages, pcl, raster, text, with_data
from tests.virtual.test_graphics import STRIPES
from tests.virtual.test_macros import macro

MARK = "~*p300x300Y~*c9a9b0P"
CLAMPED = pcl("~*p-5X~*c9a9b0P\f")


def pjl(*lines):
    return pcl(UEL, *(f"@PJL {line}\r\n" for line in (*lines, "ENTER LANGUAGE=PCL")))


@pytest.mark.parametrize(
    "harmless",
    [
        "~&l1T",
        "~&l2G",
        "~&l66P",
        "~&l0M",
        "~*o1M",
        "~*r2Q",
        "~&k1W",
        "~*s1M",
        "~*s5X",
        "~*b0S",
        "~Z",
        "~&f1S",
        "~*p-9999X",
        "~*v1o1N",
        "~&z9Q",
        "~*r1U",
        "~&n6WdPlain",
        "~*o5W\r\3\0\0\0",
        "~%0BIN;SP1;PU9,9;~%0A",
        "~(7X",
        "\0\7",
        pjl("COMMENT x", "SET RET=ON", "SET DENSITY=3", 'RDYMSG DISPLAY="x"', "SET LPARM:POSTSCRIPT PRTPSERRS=ON"),
    ],
    ids=repr,
)
def test_a_command_that_leaves_no_mark_is_no_fault(harmless):
    (page,) = render(pcl(harmless, MARK, "\f"))
    assert same_dots(page, render(pcl(MARK, "\f"))[0])


def test_the_codes_are_stable():
    assert set(FaultCode) >= {
        "bad-font",
        "bad-value",
        "beyond-profile",
        "clipped",
        "cursor-clamped",
        "font-in-use",
        "malformed",
        "missing-character",
        "missing-font",
        "missing-macro",
        "missing-pattern",
        "other-language",
        "pjl",
        "unfinished",
        "unprintable",
        "unsupported",
    }


def test_an_allowed_fault_passes_and_stays_on_its_page():
    (page,) = render(CLAMPED, allow="cursor-clamped")
    assert [fault.code for fault in page.info["faults"]] == ["cursor-clamped"]
    with pytest.raises(PclError) as raised:
        render(CLAMPED + pcl("~&f1y2X"), allow=["cursor-clamped"])
    assert [fault.code for fault in raised.value.faults] == ["missing-macro"]
    with pytest.raises(OptionError, match="the fault codes are"):
        render(CLAMPED, allow=["clamped"])


@pytest.mark.parametrize(
    ("job", "language"),
    [
        (pcl("~%0BIN;PD9,9;~%0A~%1BCI50;~%0A"), "HP-GL/2"),
        (pcl(UEL, "@PJL ENTER LANGUAGE = PCLXL\n) HP-PCL XL;2;0\n\xd1~E\f", UEL), "PCL XL"),
        (pcl(") HP-PCL XL;2;0\n\xd1~E\f", UEL), "PCL XL"),
    ],
)
def test_another_language_is_passed_over_with_one_fault(job, language):
    assert [language in fault for fault in faults(job + b"after\f")] == [True]
    assert text(job + b"after\f") == [["after"]]


@pytest.mark.parametrize(
    ("lines", "field", "value"),
    [
        (["SET PAPER=JISB4"], "width", 3035),
        (["SET PAPER=CUSTOM", "SET PAPERWIDTH=6480", "SET PAPERLENGTH=8640"], "height", 3600),
        (["SET ORIENTATION=LANDSCAPE"], "orientation", "landscape"),
        (["SET DUPLEX=ON", "SET BINDING=SHORTEDGE"], "sides", "two-sided-short-edge"),
        (["SET MANUALFEED=ON"], "tray", "manual"),
        (["SET COPIES=2"], "copies", 2),
        (["SET PAPER=A4", "RESET"], "paper", "letter"),
    ],
)
def test_pjl_sets_up_its_own_job_alone(lines, field, value):
    first, *_, last = pages(pcl(pjl(*lines), "~E", MARK, "~E", pjl(), MARK, "~E"))
    assert (getattr(first, field), last[1:]) == (value, pages(pcl(MARK, "~E"))[0][1:])


@pytest.mark.parametrize(
    ("line", "order"), [("SET QTY=2", "abcabc"), ("SET COPIES=2", "aabbcc"), ("JOB START=2", "bc"), ("JOB END=1", "a")]
)
def test_pjl_chooses_and_repeats_pages(line, order):
    assert text(pcl(pjl(line), "a\fb\fc\f", UEL)) == [[letter] for letter in order]


@pytest.mark.filterwarnings("error")
def test_the_largest_paper_renders_at_600_dpi():
    assert render(pcl("~&f14400i14400J~&l101A\f"), resolution=600)[0].size == (12000, 12000)
    assert codes(pcl("~&f14401I")) == ["bad-value"]


def blank_pattern(number, side):
    return pcl(f"~*c{number}G", with_data("*c", struct.pack(">BxBxHH", 0, 1, side, side) + bytes(side * side // 8)))


REFUSED = {
    "nested more than 3": lambda: pcl(macro(1, "~&f1y2X"), "~&f2X"),
    "macros .* more than 16 MB": lambda: macro(1, raster(bytes(1_000_000)) * 17),
    "too complex": lambda: pcl(macro(1, "~9" * 5000), macro(2, "~&f1y2X" * 5000), "~&f2y2X" * 5000),
    "over 1024 patterns": lambda: pcl(*(blank_pattern(number, 8) for number in range(1025))),
    "or 4 MB": lambda: pcl(*(blank_pattern(number, 2048) for number in range(9))),
    "over 4096 dots": lambda: with_data("*c", struct.pack(">BxBxHH", 0, 1, 1, 5000) + bytes(625)),
    "the most is 999": lambda: pjl("SET QTY=1000"),
    "job has more than 5000": lambda: b"\f" * 5001,
    "more than 5000 pages": lambda: pcl(pjl("SET QTY=999"), "~&l999X\f"),
}


@pytest.mark.parametrize("words", REFUSED)
def test_a_job_past_a_limit_is_refused(words):
    with pytest.raises(LimitError, match=words):
        events(REFUSED[words]())


EVERYTHING = pcl(
    pjl("SET FORMLINES=40", "JOB START=1"),
    font(),
    STRIPES,
    macro(1, "~(s1p9v4101T~(19UForm~*c90a90b1g4P"),
    "~&f4X~&s0C~&d3DAB\tA~&d@~(3@text\r\n~*v1n4T~%0BIN;~%0A~*t600R~*r1A~*b5M",
    raster(b"\0\0\1\xf0\5\0\3"),
    "~*b9M",
    raster(b"\x80\x81"),
    "~*rC~&a90P~&f1y3X~E",
    UEL,
)


def test_the_events_do_not_depend_on_how_the_bytes_are_split():
    assert (codes(EVERYTHING), len(pages(EVERYTHING))) == ([], 1)
    assert events(EVERYTHING, piece=1) == events(EVERYTHING)


def test_damage_is_reported_and_never_crashes():
    rng, noticed = random.Random(2), 0
    for _ in range(60):
        try:
            noticed += any("! fault" in line for line in list(explain([damaged(EVERYTHING, rng)])))
        except PclprintError:
            noticed += 1
    assert noticed > 20
