"""Parts, sets and works of several movements."""

import json

import pytest

from pclprint.errors import Code, OptionError
from pclprint.formats.grouping import open_documents
from pclprint.job.sections import sections_of
from pclprint.job.sides import sides_of
from pclprint.music import turns
from pclprint.music.verovio import systems
from pclprint.music.verovio.humdrum import excerpts
from pclprint.options import JobOptions
from tests.music.verovio.support import (
    CASES,
    engraved,
    glyphs,
    groups,
    kern,
    long_piece,
    mei,
    mei_bar,
    musicxml,
    pitches,
    saved,
    sheets,
    xml_direction,
    xml_note,
)
from tests.support import fail, run

# In each, the flute has the marks. The oboe rests in bars 2 to 4 and 5 to 6, and bar 5 has a letter.
HUMDRUM = kern(
    '!!!OMD: Allegro;**kern,**kern;*I"Oboe,*I"Flute;*clefG2,*clefG2;*M4/4,*M4/4;=1,=1;!,!LO:TX:b:t=dolce;1g,1cc;'
    + "".join(f"={bar},={bar};{'!!LO:REH:t=A;' * (bar == 5)}1r,1cc;" for bar in range(2, 7))
    + "=7,=7;1a,1cc;=:|!,=:|!;*-,*-"
)
REPEAT = '<barline><bar-style>light-heavy</bar-style><repeat direction="backward"/></barline>'
MARKS = xml_direction("<words>Allegro</words>", '<sound tempo="120"/>') + xml_direction("<words>dolce</words>")
MUSICXML = musicxml(
    {
        "Flute": [
            MARKS + xml_note(),
            *[xml_note()] * 3,
            xml_direction("<rehearsal>A</rehearsal>") + xml_note(),
            xml_note(),
            xml_note() + REPEAT,
        ],
        "Oboe": [xml_note("G", 4), *[xml_note("")] * 5, xml_note("A", 4) + REPEAT],
    }
)
C, G, A = (f'<note pname="{name}" oct="{octave}" dur="1"/>' for name, octave in ("c5", "g4", "a4"))
MEI = mei(
    mei_bar(C, G, events='<tempo staff="1" tstamp="1">Allegro</tempo><dir staff="1" tstamp="1">dolce</dir>')
    + "".join(
        mei_bar(C, "<mRest/>", n=bar, events='<reh staff="1" tstamp="1">A</reh>' * (bar == 5)) for bar in range(2, 7)
    )
    + mei_bar(C, A, n=7, attributes='right="rptend"'),
    names=("Flute", "Oboe"),
)


@pytest.mark.parametrize(
    ("name", "text"), {"a.krn": HUMDRUM, "a.musicxml": MUSICXML, "a.mei": MEI}.items(), ids=range(3)
)
def test_a_part_has_the_scores_marks_and_multi_bar_rests(name, text, tmp_path):
    drawn = engraved(saved(tmp_path, text, name), part="oboe")
    assert pitches(drawn.svg) == [2, 3]
    assert glyphs(drawn.svg, "multiRest") == ["E083", "E082"]
    assert sorted(drawn.text().split()) == ["A", "Allegro", "Oboe"]
    assert glyphs(groups(drawn.svg, "measure")[-1], "barLine") == ["E044"] * 2


def test_a_part_by_number_and_one_that_is_unknown():
    path = CASES / "part-ignored.musicxml"
    assert pitches(engraved(path, part="2").svg) == [2]
    with pytest.raises(OptionError, match=r"choose from 1 \(Flute\), 2 \(Oboe\)"):
        sheets(path, part="Nobody")


def test_the_parts_command_and_an_option_that_cannot_apply(tmp_path):
    path = saved(tmp_path, kern("**kern,**kern,**kern;*Ipiano,*Ipiano,*Ivioln;1C,1e,1g;*-,*-,*-"))
    listed = json.loads(run("parts", path, "--json").stdout)
    assert [(it["number"], it["name"], it["staves"]) for it in listed] == [(1, "Violin", 1), (2, "Piano", 2)]
    assert "--group does not apply" in run("convert", path, "--group", "parts", "-o", tmp_path / "a.pcl").stderr


def test_a_set_equals_its_parts_printed_singly(tmp_path):
    def marks(**options):
        chosen = JobOptions(**options)
        sides = sides_of(sections_of(open_documents([path], chosen, fail), chosen), chosen, fail)
        return [(side.sheet.stamps, side.sheet.rules) for side in sides]

    path = saved(tmp_path, MUSICXML, "a.musicxml")
    assert marks(set="all") == marks() + marks(part="1") + marks(part="2")


def movement(folder, number, names, title="Trio"):
    rows = [
        ["**kern"] * len(names),
        [f'*I"{name}' for name in names],
        [f"1{it}" for it in "gab"[: len(names)]],
        ["*-"] * len(names),
    ]
    return saved(
        folder, kern(f"!!!OTL: {title};!!!OMV: {number};" + ";".join(map(",".join, rows))), f"{title}{number}.krn"
    )


def test_a_part_is_followed_through_a_work_by_its_name(tmp_path):
    paths = [movement(tmp_path, *it) for it in enumerate([["Viola", "Oboe"], ["Oboe"], ["Cello", "Viola", "Oboe"]], 1)]
    drawn = engraved(paths, part="viola")
    assert (len(drawn.sheets), pitches(drawn.svg)) == (1, [2, 3])
    assert drawn.text() == "Viola Trio I II tacet III"


def test_unrelated_pieces_stay_separate(tmp_path):
    drawn = engraved([movement(tmp_path, 1, [""]), movement(tmp_path, 2, [""], "Duo")])
    assert [drawn.text(page).split()[0] for page in (0, 1)] == ["Trio", "Duo"]


def test_a_works_pages_are_numbered_through(tmp_path):
    paths = [saved(tmp_path, f"!!!OTL: Suite\n!!!OMV: {it}\n{long_piece(14)}", f"{it}.krn") for it in (1, 2)]
    printed = sheets(paths, fail, media="a5")
    assert [sorted(it.text for it in sheet.words if it.y < 150) for sheet in printed[1:3]] == [
        ["2", "Suite"],
        ["3", "Suite"],
    ]
    assert sum(word.text == "Suite" and word.y > 150 for sheet in printed for word in sheet.words) == 1


def busy_part(folder, bars, rests):
    rows = ['**kern,**kern;*I"Viola,*I"Violin;*M4/4,*M4/4']
    for bar in range(1, bars + 1):
        rows += [f"={bar},={bar}", *(["1r,1g"] if bar in rests else ["4g,1g", "4a,.", "4b,.", "4a,."])]
    return saved(folder, kern(";".join([*rows, "==,==;*-,*-"])))


def test_a_page_is_turned_in_a_rest(tmp_path):
    path = busy_part(tmp_path, 62, rests={14, 15, 16})
    drawn = engraved(path, part="viola", media="a5", notesize=24)
    lines = len({rule.y for rule in drawn.sheets[0].rules if rule.width > 1000}) // 5
    assert 0 < lines < len(drawn.svg)
    assert groups(groups(drawn.svg[lines - 1], "measure")[-1], "multiRest")
    assert drawn.sheets != sheets(path, part="viola", media="a5", notesize=24, page_turns=False)


def test_a_turn_that_cannot_be_helped_is_marked_and_reported(tmp_path):
    warnings = []
    drawn = engraved(busy_part(tmp_path, 110, rests=()), warnings.append, part="viola", media="a5", notesize=24)
    marked = [page + 1 for page in range(len(drawn.sheets)) if turns.HURRIED_MARK in drawn.text(page)]
    assert [it.code for it in warnings] == [Code.PAGE_TURN] * len(marked) != []
    for page, warning in zip(marked, warnings, strict=True):
        assert page % 2 == 1
        assert f"Viola: the turn after page {page}, at bar " in warning.message


def test_landscape(tmp_path):
    (sheet,) = sheets(saved(tmp_path, long_piece(8)), fail, orientation="landscape")
    assert 3000 < max(rule.x + rule.width for rule in sheet.rules) < 3300


def test_a_long_piece_prints_the_same_in_excerpts_and_stretches(tmp_path, monkeypatch):
    def drawn():
        svg = engraved(path, notesize=20).svg
        assert [glyphs(svg[-1], kind) for kind in ("clef", "keySig")] == [["E050", "E05C"], ["E260"] * 2]
        return [glyphs(svg, kind) for kind in ("meterSig", "accid", "notehead")], pitches(svg), len(groups(svg, "slur"))

    text = long_piece(60).replace("=25\t=25\n", "=25\t=25\n*clefC3\t*\n*k[b-]\t*k[b-]\n")
    path = saved(tmp_path, text)
    whole = drawn()
    monkeypatch.setattr(excerpts, "CHARACTERS", 800)
    monkeypatch.setattr(excerpts, "LEAST_BARS", 26)
    monkeypatch.setattr(systems, "STRETCH", 600)
    assert drawn() == whole


def test_only_words_for_everyone_reach_another_part(tmp_path):
    bold = "".join(xml_direction(f'<words font-weight="bold">{it}</words>') for it in ("Pizz.", "Cadenza"))
    shared = xml_direction("<words>Repeat twice</words>").replace("placement", 'system="only-top" placement')
    text = musicxml(
        {
            "Violin": [bold + xml_note(), shared + xml_direction("<words>rit.</words>") + xml_note()],
            "Horn": [xml_note()] * 2,
        }
    )
    drawn = engraved(saved(tmp_path, text, "a.musicxml"), part="horn")
    assert sorted(drawn.text().split()) == ["Cadenza", "Horn", "Repeat", "rit.", "twice"]


def test_a_title_page_lets_two_pages_lie_open_together(tmp_path):
    path = busy_part(tmp_path, 40, rests=())
    path.write_text(f"!!!OTL: Study\n{path.read_text()}")
    drawn = engraved(path, part="viola", media="a5", notesize=24)
    assert [bool(sheet.rules) for sheet in drawn.sheets] == [False, True, True]
    assert sorted(drawn.text(0).split()) == ["Study", "Viola"]
