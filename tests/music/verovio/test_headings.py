"""What each format's file says should stand round its music."""

from xml.etree.ElementTree import fromstring

import pytest

from pclprint.music.verovio.headings import (
    Heading,
    humdrum_heading,
    mei_heading,
    mei_movement_heading,
    musicxml_heading,
)

PAGE = "<defaults><page-layout><page-height>1600</page-height><page-width>1200</page-width></page-layout></defaults>"


def musicxml(*parts):
    return musicxml_heading(fromstring(f"<score-partwise>{PAGE}{''.join(parts)}</score-partwise>"))


def credit(text, x=600, y=1500, size=12, side="center", page=1, kind=""):
    words = f'<credit-words default-x="{x}" default-y="{y}" font-size="{size}" justify="{side}">{text}</credit-words>'
    return f'<credit page="{page}">{kind and f"<credit-type>{kind}</credit-type>"}{words}</credit>'


def titles(work="", movement="", number=""):
    numbered = f"<movement-number>{number}</movement-number><movement-title>{movement}</movement-title>"
    return f"<work><work-title>{work}</work-title></work>{numbered}"


def people(**roles):
    creators = "".join(f'<creator type="{role}">{name}</creator>' for role, name in roles.items())
    return f"<identification>{creators}</identification>"


def mei(statement, music):
    head = f"<meiHead><fileDesc><titleStmt>{statement}</titleStmt></fileDesc></meiHead>"
    return fromstring(f"<mei>{head}<music>{music}</music></mei>")


def humdrum(text):
    return humdrum_heading([tuple(record.split(": ", 1)) for record in text.split(" | ")])


@pytest.mark.parametrize(
    ("stated", "expected"),
    [
        (("Songs", "Adieu", "3"), ("Songs", "3. Adieu")),
        (("Songs", "III. Adieu", "3"), ("Songs", "III. Adieu")),
        (("", "Adieu", ""), ("Adieu", "")),
        (("Adieu", "Adieu", "1"), ("Adieu", "")),
        (("Untitled score", "song.mxl", ""), ("", "")),
    ],
)
def test_a_work_and_its_movement(stated, expected):
    assert musicxml(titles(*stated))[:2] == expected


def test_people_stand_on_their_sides_and_an_arranger_is_called_so():
    heading = musicxml(people(arranger="Cy Third", composer="Ada Example", lyricist="Bo Second", encoder="Nobody"))
    assert heading == Heading(composer="Ada Example", left=("Bo Second",), right=("arr. Cy Third",))


def test_credits_without_types_are_placed_by_where_they_stood():
    heading = musicxml(
        credit("for Cy", y=1550),
        credit("Lantern Song", size=24),
        credit("Ada Example", x=1100, y=1400, side="right"),
        credit("Bo Second", x=80, y=1400, side="left"),
        credit("Plate 12", y=60),
        credit("3. Third verse", x=700, y=500, side="left"),
        credit("2. Second verse", x=100, y=500, side="left"),
    )
    assert heading == Heading(
        *("Lantern Song", "", "Ada Example", ("for Cy",), ("Bo Second",), (), ("Plate 12",)),
        after=("2. Second verse", "3. Third verse"),
    )


@pytest.mark.parametrize("sizes", [(14, 20), (20, 14)])
def test_what_the_credits_print_is_not_printed_again(sizes):
    printed = credit("Songs, Op. 21", size=sizes[0]), credit("3. Adieu", y=1450, size=sizes[1])
    heading = musicxml(titles("Songs, Op.21", "Adieu"), people(composer="Ada Example"), *printed)
    assert heading == Heading("Songs, Op. 21", "3. Adieu", "Ada Example")


def test_later_pages_give_their_notes_but_not_their_numbers_and_running_heads():
    later = [credit(text, page=2) for text in ("2", "- 2 -", "Lantern Song, page 2", "© 2020 Press", "Sing softly")]
    heading = musicxml(credit("Lantern Song", kind="title"), credit("© 2020 Press", kind="rights"), *later)
    assert heading == Heading("Lantern Song", notices=("© 2020 Press",), after=("Sing softly",))


def test_a_credits_symbol_is_kept_and_its_picture_is_named():
    flat = "<credit-words justify='center'>In B</credit-words><credit-symbol>accidentalFlat</credit-symbol>"
    heading = musicxml(f"<credit>{flat}</credit><credit><credit-image source='logo.png'/></credit>")
    assert (heading.title, len(heading.left_out)) == ("In B\ue260", 1)


def test_an_mei_header():
    statement = (
        "<title>Fugue<titlePart>for brass</titlePart><titlePart>an electronic transcription</titlePart></title>"
        "<title type='uniform'>Fugues</title><composer><persName role='creator'>Ada Example</persName></composer>"
        "<respStmt><persName role='encoder'>Nobody</persName><persName role='lyricist'>Bo</persName></respStmt>"
    )
    assert mei_heading(mei(statement, "")) == Heading("Fugue", "", "Ada Example", ("for brass",), ("Bo",))


def test_an_mei_page_head_in_a_table():
    cells = "<td><rend halign='left'>Bo</rend></td><td><rend halign='center' fontsize='20pt'>Round<lb/>in C</rend></td>"
    page = f"<pgHead><table><tr>{cells}</tr></table></pgHead><pgFoot><p>Plate 12</p></pgFoot>"
    heading = mei_heading(
        mei("<title>Round</title>", f"<body><mdiv><score><scoreDef>{page}</scoreDef></score></mdiv></body>")
    )
    assert heading == Heading("Round", subtitles=("in C",), left=("Bo",), notices=("Plate 12",))


def test_each_mei_movement_has_its_name_and_its_own_verses():
    poem = (
        "<div type='verse' n='2'><lg><l>One <choice><sic>lnie</sic><corr>line</corr></choice></l><l>Two</l></lg></div>"
    )
    movements = f"<mdiv n='1' label='Air'><score/></mdiv><mdiv n='2' label='Jig'><score>{poem}</score></mdiv>"
    root = mei("<title>Suite</title>", f"<body>{movements}</body><back><div><p>A note</p></div></back>")
    assert mei_heading(root) == Heading("Suite", "1. Air", after=("A note",))
    assert mei_movement_heading(root.findall(".//mdiv")[1]) == Heading(movement="2. Jig", after=("2. One line\nTwo",))


@pytest.mark.parametrize(
    ("records", "expected"),
    [
        ("OTL@EN: Song | OTL@@DE: Lied f&uuml;r <i>Cy</i> | SCT: BWV 1", Heading("Lied für Cy", subtitles=("BWV 1",))),
        ("OTL: Mazurka, Op. 7, No. 1 | OPS: Op. 7 | ONM: 1", Heading("Mazurka, Op. 7, No. 1")),
        ("OTL: Air in B[flat] | OPS: 7 | ONM: 2", Heading("Air in B♭", subtitles=("Op. 7, No. 2",))),
        ("OPR: Mass | OTL: Gloria | OMV: 2", Heading("Mass", "2. Gloria")),
        (
            "COA: Example, Ada | YEC: 2020 Press",
            Heading(composer="attributed to Ada Example", notices=("© 2020 Press",)),
        ),
        (
            "OPS: 4 | header-center: Study @{OPS}@{ONM}{, %}{} | footer-left: Plate 1",
            Heading("Study 4", notices=("Plate 1",)),
        ),
    ],
)
def test_humdrum_reference_records(records, expected):
    assert humdrum(records) == expected
