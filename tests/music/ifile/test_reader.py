"""One table of cases tests the reader and the writer."""

import random

import pytest
from hypothesis import given
from hypothesis import strategies as st

from pclprint.errors import InputError, LimitError
from pclprint.formats.textfile import TextFile
from pclprint.music.ifile import records as r
from pclprint.music.ifile.reader import read_linear, read_pages
from pclprint.music.ifile.writer import linear_lines, page_lines
from tests.support import corpus_files, damaged

SYSTEM = 'S 0 200 120 2050 56 1 "(.)"'
STAFF = "L 0 0 0 0 0 * 0 14 0"
NOTE = "J N 7 100 14 0 1 0 0"

CLEF = "J C 4 4 42 0 6913 0 0"

TOP_LEVEL = {
    "Z 2 Suite  No. 1": r.Header(2, "Suite  No. 1"),
    "Z 3": r.Header(3),
    "X 21": r.NoteSize(21),
    "X 46 1200C 120 A  title": r.PageText(46, 1200, 120, "A  title", "C"),
    "X 31 2250R 9   set in": r.PageText(31, 2250, 9, "  set in", "R"),
    "X 31 5 9": r.PageText(31, 5, 9),
    r"Y 0 5 9 \<page|1\>": r.PageText(0, 5, 9, r"\<page|1\>", tagged=True),
    "@ COMMENT: any": r.Comment("@ COMMENT: any"),
    "#INCLUDE other.mpg": r.Comment("#INCLUDE other.mpg"),
}
ON_A_STAFF = {
    "J B 2 428 1001 82 6913 72 2 4 5": r.Object("B", 2, 428, 1001, 82, 6913, 72, (4, 5)),
    "H 2 B -56 -2 108 3 22 11 33": r.Beam(2, -56, -2, 108, (22, 11, 33)),
    "P 2 B 60 4 110 2 2 3": r.Beam(2, 60, 4, 110, (2, 3), 0xFF0000),
    "P 0x00ff00 3 T 35 1 2 3 10004 5 9 0": r.Tie(3, 35, 1, 2, 3, 10004, 5, 9, 0, 0x00FF00),
    "H 4 S 12 1 2 3 4 5 6 7 8": r.Slur(4, 12, 1, 2, 3, 4, 5, 6, 7, 8),
    "H 5 X 25 32003 1 2 3 4 120": r.Tuplet(5, 25, 32003, 1, 2, 3, 4, 120),
    "H 6 W 0 21 7 95 13 96": r.Wedge(6, 0, 21, 7, 95, 13, 96),
    "H 7 D 48 -14 47 2 31": r.Dashes(7, 48, -14, 47, 2, 31),
    "H 8 E 2 1 3 -24 9 0": r.Ending(8, 2, 1, 3, -24, 9, 0),
    "H 9 R 2 0 -19 -56": r.Trill(9, 2, 0, -19, -56),
    "H 10 V 1 2 3 98 21": r.Octave(10, 1, 2, 3, 98, 21),
    "H 11 F 2 12 1 3": r.FigureLine(11, 2, 12, 1, 3),
    "H 12 N": r.NullSpan(12),
}
SUB_OBJECTS = {
    "K 1 -2 43": r.Glyph(1, -2, 43),
    "k 1 -2 63": r.Glyph(1, -2, 63, silent=True),
    "C 0 0 43": r.Glyph(0, 0, 43, colour=0xFF0000),
    "C 0x0000ff 0 0 43": r.Glyph(0, 0, 43, colour=0xFF),
    "T -7 2 Lob - 42": r.Syllable(-7, 2, "Lob", "-", 42),
    "T -7|-9 1|4 men . 42": r.Syllable(-7, 1, "men", ".", 42, 4, -9),
    "W 3 -4 37 poco !1p": r.Words(3, -4, 37, "poco !1p"),
    "A D 1 4": r.Duration(1, 4),
    "A D 1 4 1": r.Duration(1, 4, 1),
    "A P 1 163 0": r.Pitch(1, 163, 0),
    "@ POINTERS: 1 2": r.Comment("@ POINTERS: 1 2"),
}
LINEAR = {
    "J B 9 7000000 10001001 82 6913 0 0": r.Object("B", 9, 7_000_000, 10_001_001, 82, 6913),
    "H 1 B 501 5 108 3 2 1 3": r.LinearBeam(1, True, 5, 5, 108, (2, 1, 3)),
    "H 1 B 70000 0 108 2 2 3": r.LinearBeam(1, False, -7, 0, 108, (2, 3)),
    "Q": r.PageBreak(),
    "Y P 31 Vl. I": r.ShortName(31, "Vl. I"),
    "Y U 2": r.LineControl(2),
}


@pytest.fixture
def file(tmp_path):
    def write(*lines):
        (tmp_path / "file").write_text("\n".join(lines))
        return TextFile(tmp_path / "file", "score")

    return write


def typed(records):
    """Named tuples compare by their values alone."""
    return [(type(it), it, typed(getattr(it, "subs", ()))) for it in records]


@pytest.mark.parametrize(
    ("lines", "index", "record"),
    [([line, SYSTEM, STAFF, "E *"], 0, record) for line, record in TOP_LEVEL.items()]
    + [([SYSTEM, STAFF, line, "E *"], 2, record) for line, record in ON_A_STAFF.items()]
    + [
        (
            [SYSTEM, STAFF, f"J N 7 100 14 {int(line[0] != '@')} 1 0 0", line, "E *"],
            2,
            r.Object("N", 7, 100, 14, subs=(sub,)),
        )
        for line, sub in SUB_OBJECTS.items()
    ]
    + [
        ([SYSTEM, STAFF, "E -*"], 0, r.System(200, 120, 2050, 56, 1, "(.)")),
        ([SYSTEM, STAFF, "E -*"], 2, r.EndOfStaff("-*")),
        ([SYSTEM, STAFF, "E *", "B 6 2050 2 1 2 3 4"], 3, r.SystemBar(6, 2050, ((1, 2), (3, 4)))),
        (
            [SYSTEM, "l 5 98|140 1|2 3|4 5|6 -_ 150 16 7", "E *"],
            1,
            r.Staff(5, (98, 140), (1, 2), (3, 4), (5, 6), "-_", 150, 16, 7, one_line=True),
        ),
    ],
)
def test_page_records_are_read_and_written(file, lines, index, record):
    (page,) = read_pages(file(*lines, "P"))
    assert typed([page.records[index]]) == typed([record])
    assert list(page_lines([page])) == [*lines, "P", "/eof"]


@pytest.mark.parametrize(("line", "record"), LINEAR.items())
def test_linear_records_are_read_and_written(file, line, record):
    (part,) = read_linear(file("l 140 90 14 Side drum", line))
    assert part.header == r.PartHeader(140, 90, 14, "Side drum", one_line=True)
    assert typed(part.records) == typed([record])
    assert list(linear_lines(part)) == ["l 140 90 14 Side drum", line]


def test_trailing_fields_may_be_missing(file):
    (page,) = read_pages(file(SYSTEM, "L 0 0 0 0 0 * 0", "J N 7 1 2 9", "T 1 1 la", "H 1 S 0 1 2 3 4 5 6 7", "E"))
    assert page.records[1:] == [
        r.Staff(0),
        r.Object("N", 7, 1, 2, subs=(r.Syllable(1, 1, "la"),)),
        r.Slur(1, 0, 1, 2, 3, 4, 5, 6, 7, 0),
        r.EndOfStaff(),
    ]


@pytest.mark.parametrize("ending", [[], ["P"], ["P", "/eof", "junk"], ["//"], ["Page 3", "@@END"], ["P", "P", "X 14"]])
def test_the_last_page_is_kept_however_the_file_ends(file, ending):
    pages = list(read_pages(file("Page 1", "X 31 0 0 one", "P", "X 31 0 0 two", *ending)))
    assert [(page.records[0].text, page.lines[0]) for page in pages] == [("one", 2), ("two", 4)]


def test_a_page_is_ready_before_the_next_is_parsed(file):
    pages = read_pages(file("X 31 0 0 one", "P", "nonsense"))
    assert next(pages).records == [r.PageText(31, 0, 0, "one")]


@pytest.mark.parametrize(
    ("line", "error", "message"),
    [
        ("J N 7 abc 14 0 1 0 0", InputError, "field 4 (x) must be a whole number, not 'abc'"),
        ("J N 7 100", InputError, "field 5 (y) is missing"),
        ("J ? 7 100 14 0 1 0 0", InputError, "field 2 (type of object)"),
        ("J N 7 100 14 0 1 0 1 x", InputError, "field 10 (span)"),
        ("K 0 0", InputError, "field 4 (glyph) is missing"),
        ("C 0xgg 0 0 43", InputError, "field 2 (colour)"),
        ("H 1 B 50 0 108 3", InputError, "field 8 (beam code) is missing"),
        ("H 1 T 5 x 0 0 0 0 1 0", InputError, "field 5 (first head dx)"),
        ("N 7 100 14 0 1 0 0", InputError, "field 1 (type of record)"),
        ("J N 7 100 20001 0 1 0 0", LimitError, "field 5 (y) is 20001, beyond the limit of 20000"),
        ("K -999999 0 43", LimitError, "field 2 (dx)"),
        ("X 500", LimitError, "field 2 (notesize) is 500"),
        ("W 0 0 31 " + "x" * 5000, LimitError, "longer than the limit"),
    ],
)
def test_an_error_names_file_line_and_field(file, line, error, message):
    with pytest.raises(error) as caught:
        list(read_pages(file(SYSTEM, STAFF, "", NOTE, line, "E *")))
    assert str(caught.value).startswith("score:5: ")
    assert message in str(caught.value)
    assert "cut off" not in str(caught.value)


@pytest.mark.parametrize("lines", [[NOTE], [STAFF], [SYSTEM, STAFF, "K 0 0 43"], [SYSTEM, STAFF, "E *", CLEF]])
def test_a_record_out_of_place_is_an_error(file, lines):
    with pytest.raises(InputError, match=f"score:{len(lines)}: field 1"):
        list(read_pages(file(*lines, "P")))


HEAD, STEM, TIE = "K 0 0 43", "K 0 0 60", "H 1 T 14 0 0 0 0 0 1 0"


def read(file, *lines):
    """The records of a staff with these lines, and the lines that were warned of."""
    warnings = []
    (page,) = read_pages(file(SYSTEM, STAFF, *lines, "P"), warnings.append)
    return typed(page.records), [warning.line for warning in warnings]


@pytest.mark.parametrize(
    ("odd", "plain"),
    [
        ([NOTE, TIE, HEAD, STEM, "E *"], [NOTE, HEAD, STEM, TIE, "E *"]),
        ([NOTE, HEAD, "P" + TIE[1:], "", STEM, "E *"], [NOTE, HEAD, STEM, "P" + TIE[1:], "E *"]),
        ([NOTE, HEAD, TIE, "@ a", STEM, NOTE, "E *"], [NOTE, HEAD, STEM, TIE, "@ a", NOTE, "E *"]),
        ([f"\x1b&dA{NOTE}", f"{HEAD}\x1b&d@", "E *"], [NOTE, HEAD, "E *"]),
        ([NOTE.replace(" ", "\t"), HEAD.replace(" ", "   "), "E *"], [NOTE, HEAD, "E *"]),
    ],
)
def test_forms_that_are_no_slips(file, odd, plain):
    assert read(file, *odd) == (read(file, *plain)[0], [])


def test_an_attribute_of_any_type_is_passed_over(file):
    records, warned = read(file, NOTE, "A X what ever", HEAD, "E *")
    assert (records[2][1].subs, warned) == ((r.Comment("A X what ever"), r.Glyph(0, 0, 43)), [])


@pytest.mark.parametrize(
    ("slip", "meant"),
    [
        (" K 0 0 60", STEM),
        ("K0 0 60", STEM),
        (".K 0 0 60", STEM),
        ("j N 7 1 2 0 1 0 0", "J N 7 1 2 0 1 0 0"),
        ("JN 7 1 2 0 1 0 0", "J N 7 1 2 0 1 0 0"),
        ("J Z 7 1 2 0 1 0 0", "J S 7 1 2 0 1 0 0"),
        ("T 0 1 la + 3", "T 0 1 la * 0"),
        ("T 0 1 la - x", "T 0 1 la - 0"),
        ("H 1 W 0 21 7 90", "H 1 W 0 21 7 90 0 0"),
        ("H 1 B 50 0 108 3 2 3", "H 1 B 50 0 108 2 2 3"),
        ("H 1 Q", ""),
        ("W 0 x 31 dolce", ""),
        ("Q", ""),
        ("Y U 1", ""),
        ("Hello", ""),
        ("7", ""),
    ],
)
def test_a_slip_with_one_reading_prints_with_a_warning(file, slip, meant):
    assert read(file, NOTE, HEAD, slip, "E *") == (read(file, NOTE, HEAD, meant, "E *")[0], [5])


def test_a_bar_line_keeps_the_breaks_that_it_has(file):
    assert read(file, "E *", "B 1 90 2 5 6 7") == (read(file, "E *", "B 1 90 1 5 6")[0], [4])


def test_what_follows_the_end_of_its_staff_goes_before_it(file):
    assert read(file, NOTE, "E *", NOTE, HEAD, TIE) == (read(file, NOTE, NOTE, HEAD, TIE, "E *")[0], [5, 7])


def test_every_fault_is_listed_once(file):
    lines = [SYSTEM, STAFF, "J N 7 x 14", HEAD, STEM, NOTE, "K 0 0", "E *", "P", "S 0 1 x", STAFF, NOTE, "E *", "P"]
    with pytest.raises(InputError) as caught:
        list(read_pages(file(*lines, SYSTEM, "L x", CLEF, NOTE, "E *", "P")))
    assert [fault.line for fault in (caught.value, *caught.value.others)] == [3, 7, 10, 16]


def test_lines_are_counted_and_objects_kept_whole_across_blocks(file):
    lines = [NOTE, HEAD, "@ remark", STEM, TIE] * 4000 + [NOTE] + [HEAD] * 20_000
    (page,) = read_pages(file(SYSTEM, STAFF, *lines, "E *", "P"))
    assert [len(it.subs) for it in page.records if type(it) is r.Object] == [3] * 4000 + [20_000]
    assert page.lines[2:-1] == [line for note in range(3, 20_003, 5) for line in (note, note + 4)] + [20_003]


WHOLE = [SYSTEM, STAFF, "J B 1 900 1 82 6913 0 0", "J B 2 2050 1 82 6913 0 0", "E *", "B 1 900 0", "B 1 2050 0"]


@pytest.mark.parametrize("rest", [WHOLE[:count] for count in range(1, len(WHOLE))] + [[SYSTEM, STAFF, "J B 1"]])
def test_a_file_cut_off_in_a_system_says_so(file, rest):
    with pytest.raises(InputError, match="cut off in the middle of a system"):
        list(read_pages(file(*WHOLE, *rest)))


def test_oddities_are_warned_of(file):
    warnings = []
    assert len(list(read_pages(file(SYSTEM, STAFF, STAFF, "E *", "P", "/eof", SYSTEM), warnings.append))) == 1
    assert [str(warning) for warning in warnings] == [
        "score:3: the staff before this line has no end (E)",
        "score:1: field 7 (staves) says 1, but the system has 2",
        "score:7: this is not printed, because it comes after the end-of-file mark",
    ]


def test_text_cannot_start_a_record():
    assert next(page_lines([r.Page([r.PageText(31, 0, 0, "a\nP\rb")])])) == "X 31 0 0 a P b"


DOTS = st.integers(-20_000, 20_000)
COLOUR = st.none() | st.integers(0, 0xFFFFFF)
WORD = st.text(st.characters(categories=["L", "N", "P", "S"]), min_size=1, max_size=8)
TEXT = st.lists(WORD, max_size=3).map(" ".join)
SUB = st.one_of(
    st.builds(r.Glyph, DOTS, DOTS, DOTS, st.just(False), COLOUR),
    st.builds(r.Syllable, DOTS, DOTS, WORD, st.sampled_from("*-_.,"), st.integers(0, 999), DOTS, st.none() | DOTS),
    st.builds(r.Words, DOTS, DOTS, DOTS, TEXT),
    st.builds(r.Pitch, DOTS, DOTS, st.none() | DOTS),
)
ON_STAFF = st.one_of(
    st.builds(
        r.Object,
        *(st.sampled_from("BCKTDSNRGQFIM"), DOTS, DOTS, DOTS, st.sampled_from([0, 32, 1020]), DOTS, DOTS),
        st.lists(DOTS, max_size=3).map(tuple),
        st.lists(SUB, max_size=40).map(tuple),
    ),
    st.builds(r.Beam, DOTS, DOTS, DOTS, DOTS, st.lists(st.integers(0, 999_999), max_size=9).map(tuple), COLOUR),
    *(
        st.builds(kind, *[DOTS] * (len(kind._fields) - 1), COLOUR)
        for kind in r.Span.__args__
        if kind not in (r.Beam, r.LinearBeam)
    ),
)


@given(TEXT, st.lists(ON_STAFF, max_size=6))
def test_any_records_survive_writing_and_reading(tmp_path_factory, title, on_staff):
    records = [r.PageText(46, 1, 2, title, "C"), r.System(1, 2, 3, 4, 1), r.Staff(0), *on_staff, r.EndOfStaff()]
    path = tmp_path_factory.getbasetemp() / "any.mpg"
    path.write_text("\n".join(page_lines([r.Page(records)])), "utf-8")
    (page,) = read_pages(TextFile(path))
    assert typed(page.records) == typed(records)


@pytest.mark.parametrize("path", corpus_files("*/*.mpg"))
def test_real_files_survive_writing_and_reading(path, file):
    warnings = []
    pages = list(read_pages(TextFile(path), warnings.append))
    assert [page.records for page in read_pages(file(*page_lines(pages)))] == [page.records for page in pages]
    assert not warnings


@pytest.mark.parametrize(
    ("reader", "lines"),
    [
        (read_pages, [*TOP_LEVEL, SYSTEM, STAFF, NOTE, *SUB_OBJECTS, *ON_A_STAFF, "E *", "B 1 2050 1 2 3", "P"]),
        (read_linear, ["L 0 0 14 Oboe", NOTE, *SUB_OBJECTS, *LINEAR]),
    ],
)
def test_damaged_files_raise_only_our_errors(tmp_path, reader, lines):
    rng = random.Random(1)
    refused = 0
    for _ in range(1000):
        (tmp_path / "file").write_bytes(damaged("\n".join(lines).encode(), rng))
        try:
            list(reader(TextFile(tmp_path / "file")))
        except InputError:
            refused += 1
    assert 0 < refused < 1000
