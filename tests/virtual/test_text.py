"""Text in resident fonts: which font is chosen, and where its words, lines and pages fall."""

import pytest

from pclprint import render
from pclprint.virtual.fonts.resident import FACES
from tests.virtual.jobs import (
    UEL,
    assert_as_in_ghostpcl,
    character,
    codes,
    font,
    header,
    ink,
    ink_box,
    pages,
    pcl,
    text,
)

TIMES = "~(s1p12v0s0b4101T"
PROSE = "The quick brown fox's office (1,234.50) jumps over a lazy dog. " * 9
ROWS = "".join(f"row {number}\r\n" for number in range(1, 71))


def words(job):
    (page,) = pages(pcl(job, "\f"))
    return page.words


def test_a_page_gives_its_words_with_their_places():
    (page,) = render(pcl("~EInvoice 1001\r\n~(s3BTotal~(s0B ~&d0D42.00~&d@\f"))
    assert page.info["text"] == "Invoice 1001\nTotal 42.00"
    assert [tuple(word) for word in page.info["words"][:3]] == [
        (75, 188, 210, 50, "Invoice"),
        (315, 188, 120, 50, "1001"),
        (75, 238, 150, 50, "Total"),
    ]


@pytest.mark.parametrize(
    ("selection", "width"),
    [
        ("", 300),
        ("~(s12H", 250),
        ("~&k2S", 180),
        ("~(s0p16.67h8.5v0s0b0T", 180),
        ("~(s0p12h4102T", 250),
        ("~(s1p12v16602T", 110),
        ("~(s1p24v16602T", 220),
        ("~(s1p12v3b16602T", 140),
        ("~(s1p12v16901T", 140),
        ("~)s12H\x0e", 250),
        ("~)s12H\x0e\x0f", 300),
        ("~(s12H~(3@", 300),
        ("~&k6H", 150),
        (pcl(UEL, "@PJL SET LPARM:PCL PITCH=12\n@PJL ENTER LANGUAGE=PCL\n"), 250),
    ],
)
def test_a_font_is_chosen_by_its_traits(selection, width):
    assert words(pcl(selection, "i" * 10))[0].width == width


def test_each_style_of_a_face_has_shapes_of_its_own():
    wanted = [face for face in FACES if face.typeface in (0, 4099, 4101, 4148, 16602, 16901)]
    select = "~(s{:d}p{}h{}v{}s{}b{}T"
    job = "".join(
        select.format(not it.column, it.pitch or 10, it.height or 12, it.style, it.weight, it.typeface) + "Rag\r\f"
        for it in wanted
    )
    shapes = {(face.typeface, page.dots) for face, page in zip(wanted, pages(pcl(job)), strict=True)}
    assert len(shapes) == 25


@pytest.mark.parametrize(
    ("symbols", "sent", "read"),
    [
        ("8U", "\xc5t\xcc", "étä"),
        ("10U", "\x82t\xc9\xcd", "ét╔═"),
        ("12U", "\xb5", "Á"),
        ("0N", "\xe9\xdf", "éß"),
        ("9N", "\xa4", "€"),
        ("19U", "\x93\x80\x94", "“€”"),
        ("1G", "[|~", "Äöß"),
        ("6J", "\xab\xac\xad", "ffffiffl"),
        ("9R", "\xcf\xf0", "Пр"),
    ],
)
def test_a_symbol_set_says_what_a_code_stands_for(symbols, sent, read):
    job = pcl(f"~({symbols}", sent.encode("latin-1"), "\f")
    assert (text(job), codes(job)) == ([[read]], [])


@pytest.mark.parametrize(
    ("job", "printed"),
    [
        (pcl("~&s0C", "x" * 85), [["x" * 80, "x" * 5]]),
        (pcl("~&s0C~&a10l19M", "abcdefghijkl"), [["abcdefghij", "kl"]]),
        (pcl("a\nb"), [["a", "b"]]),
        (pcl("~&k1Ga\rb"), [["a", "b"]]),
        (pcl("B\bBo\bo _\bu"), [["Bo u"]]),
        (pcl("x~&a-30V2~&a+30V y"), [["x 2 y"]]),
    ],
)
def test_text_breaks_into_lines(job, printed):
    assert (text(job + b"\f"), codes(job + b"\f")) == (printed, [])


@pytest.mark.parametrize(
    ("setup", "rows"),
    [("", 60), ("~&l0L", 63), ("~&l8D~&l20F", 20), ("~&l26A", 64), ("~&l1O", 45), ("~&l9E", 54)],
)
def test_text_breaks_into_pages(setup, rows):
    assert text(pcl(setup, ROWS, "~E"))[1][0] == f"row {rows + 1}"


def test_tabs_stop_at_every_eighth_column():
    assert [word.x for word in words("a\tb\tlonger-than\tc")] == [75, 315, 555, 1035]


def test_a_new_page_follows_a_new_top_margin():
    assert [page.words[0].y for page in pages(pcl("a\r\f~&l9Eb\f"))] == [188, 488]


@pytest.mark.parametrize("selection", ["", TIMES])
def test_text_stops_at_the_right_margin_and_says_so(selection):
    job = pcl("~&a19M", selection, PROSE, "\f")
    assert 650 < ink_box(pages(job)[0])[2] < 720
    assert codes(job) == ["clipped"]


def test_an_underline_runs_under_spaces_and_moves():
    assert ink(render(pcl("~&d0D  ~*p+40X~&d@  \f"))[0]) == 100 * 3


def test_words_are_parted_in_a_font_that_states_a_false_height():
    job = pcl(header(cell=(60, 60)), character(65, advance=20), "~(0XAA~*p+3XAA\f")
    assert text(job) == [["AA AA"]]


def test_a_soft_font_is_chosen_by_its_traits_too():
    assert pages(pcl(font(), "~(3@~(8U~(s1p12v0s0b0TA\f"))[0].dots == pages(pcl(font(), "A\f"))[0].dots


@pytest.mark.parametrize(
    "selection",
    [TIMES, "~(8U~(s1p17v1s3b4148T", "~(19U~(s1p19v0s0b16602T", "~(s1p11v16901T~&l1O~&a9l70M", "~(s0p16.67h8.5v0T"],
)
def test_ghostpcl_ends_each_word_at_the_same_dot(selection, tmp_path):
    """The shapes differ, so the text is printed in no ink, with a dot after every word."""
    marked = PROSE.replace(" ", "~*c2a2b0P ")
    assert_as_in_ghostpcl(pcl("~E~&s0C~&l9F~*v1T", selection, marked * 3, "~E"), tmp_path)


def test_a_deleted_font_that_stated_no_height_gives_way_to_a_resident_one():
    no_height = header().replace((200).to_bytes(2), bytes(2))
    assert text(pcl(no_height, "~(0X~*c2FA\f")) == [["A"]]
