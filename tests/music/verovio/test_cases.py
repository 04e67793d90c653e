"""What Verovio would lose or misprint, as it is drawn. Each case stands for its kind, in every format that has it."""

import pytest

from pclprint.errors import Code, InputError
from pclprint.music.verovio.importing import imported
from pclprint.music.verovio.process import Verovio, VerovioFailed
from pclprint.music.verovio.source import Excerpt
from tests.music.verovio.support import (
    CASES,
    engraved,
    glyphs,
    groups,
    kern,
    mei,
    mei_bar,
    musicxml,
    pitches,
    prepared,
    saved,
    words,
    xml_direction,
    xml_note,
)
from tests.support import paint

COMMON, CUT, G_CLEF, F_CLEF, SHARP, FLAT, NATURAL = "E08A", "E08B", "E050", "E062", "E262", "E260", "E261"
QUARTER, EIGHTH = "\ueca5", "\ueca7"
WHOLE = '<note pname="c" oct="5" dur="1"/>'


def case(name, **keywords):
    (path,) = CASES.glob(f"{name}.*")
    return engraved(path, **keywords)


def texts(svg, name):
    return [" ".join("".join(group.itertext()).split()) for group in groups(svg, name)]


def test_common_time(tmp_path):
    assert glyphs(case("common-time").svg, "meterSig") == [COMMON]
    text = kern("**kern;*M3/4;=1;2.c;=2;*M4/4;*met(c);1c;=3;*M2/2;*met(c|);1c;=4;*M3/4;2.c;==;*-")
    assert glyphs(engraved(saved(tmp_path, text)).svg, "meterSig") == ["E083", "E084", COMMON, CUT, "E083", "E084"]


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("verses-sibelius", "sun is on high moon will come soon"),
        ("verses-dorico", "sun is on high Sonne steht am Zelt"),
    ],
)
def test_each_verse_has_a_line(name, text):
    drawn = case(name)
    assert drawn.text() == text
    assert len({word.y for word in drawn.sheets[0].words}) == 2


def test_verses_in_an_mei_attribute(tmp_path):
    notes = '<note pname="c" oct="5" dur="2" syl="Sun-//Moon"/><note pname="c" oct="5" dur="2" syl="light//set"/>'
    bare = '<note pname="c" oct="5" dur="1"><syl>bare</syl></note>'
    assert engraved(saved(tmp_path, mei(mei_bar(bare)), "a.mei")).text() == "bare"
    assert engraved(saved(tmp_path, mei(mei_bar(notes)), "a.mei")).text() == "Sun light Moon set"


def test_a_later_movement_starts_a_line_under_its_heading():
    drawn = case("movements")
    assert [len(groups(system, "measure")) for system in drawn.svg] == [2, 2]
    assert glyphs(drawn.svg[1], "keySig") == [FLAT, FLAT]
    lines = sorted(rule.y for rule in drawn.sheets[0].rules if rule.width > 300)
    assert lines[4] < drawn.word("Air").y < lines[5]


def test_movements_whose_bar_numbers_start_again_keep_every_part(tmp_path):
    end = "<barline><bar-style>light-heavy</bar-style></barline>"
    text = musicxml(
        {"A": [xml_note(), xml_note() + end, xml_note("D")], "B": [xml_note("E"), xml_note("E"), xml_note("F")]}
    )
    drawn = engraved(saved(tmp_path, text.replace('number="3"', 'number="1"'), "a.musicxml"))
    assert [pitches(system) for system in drawn.svg] == [[5, 7, 5, 7], [6, 8]]
    assert [mark.title for mark in drawn.sheets[0].bookmarks] == ["I", "II"]


def test_tempo_marks():
    assert texts(case("two-omd").svg, "tempo") == [f"Andante {QUARTER} = 72"]
    assert texts(case("tempo-order").svg, "tempo") == [f"Calm ({QUARTER} = about 60)"]
    assert texts(case("swing").svg, "tempo") == [f"{EIGHTH} = {QUARTER}"]


def test_an_encoders_note_prints_nothing_but_its_words(tmp_path):
    assert groups(case("problem-mark").svg, "dir") == []
    text = kern("**kern;!LO:TX:t=cresc.:problem:dashes;4c;!LO:SIC:v:s=4e;4d;*-")
    assert texts(engraved(saved(tmp_path, text)).svg, "dir") == ["cresc."]


def test_slashed_figures():
    assert texts(case("figure-slash").svg, "fb") == ["\uea5c", "\uea5a", "\uea5c", "4+"]


def test_a_chord_diagram_is_reported_with_its_bar():
    warnings = []
    assert texts(case("chord-diagram", warn=warnings.append).svg, "harm") == ["C"]
    assert [(it.code, it.line, it.message) for it in warnings] == [
        (Code.NOT_DRAWN, 6, "bar 1: a chord diagram is not printed")
    ]


def test_a_long_bar_is_broken_into_lines(tmp_path):
    in_mei = engraved(saved(tmp_path, mei(mei_bar('<note pname="c" oct="5" dur="4"/>' * 56)), "a.mei"))
    in_abc = engraved(saved(tmp_path, "X:1\nL:1/4\nK:C\n" + "c" * 56, "a.abc"))
    for drawn in case("unbarred-chant"), in_mei, in_abc:
        counts = [len(glyphs(system, "notehead")) for system in drawn.svg]
        assert (sum(counts), max(counts) <= 32) == (56, True)
        assert sum(len(line) > 0 for line in groups(drawn.svg, "barLine")) == 1


def test_music_without_note_heads_prints(tmp_path):
    assert words(case("tab-only").svg, "note") == ["0", "2", "0", "1"]
    assert texts(case("chord-chart-rests").svg, "harm") == ["C", "F", "G7", "C"]
    chart = mei(mei_bar("<mRest/>", events='<harm staff="1" tstamp="1">Am</harm>'))
    assert texts(engraved(saved(tmp_path, chart, "a.mei")).svg, "harm") == ["Am"]
    assert len(groups(engraved(saved(tmp_path, kern("**kern,**mxhm;1r,C major;*-,*-"))).svg, "harm")) == 1


def test_a_staff_opens_with_its_clef(tmp_path):
    assert [glyphs(system, "clef") for system in case("late-clef").svg] == [[G_CLEF, F_CLEF]] * 2
    text = mei(mei_bar(f'<clef shape="F" line="4"/>{WHOLE}')).replace(' clef.shape="G" clef.line="2"', "")
    assert glyphs(engraved(saved(tmp_path, text, "a.mei")).svg, "clef") == [F_CLEF]


def test_an_empty_direction_is_no_fault():
    svg = case("empty-box").svg
    assert (groups(svg, "dir"), len(glyphs(svg, "notehead"))) == ([], 4)


def test_a_definition_inside_the_section():
    svg = case("scoredef-in-section").svg
    assert (glyphs(svg, "clef"), glyphs(svg, "meterSig"), pitches(svg)) == ([G_CLEF], ["E084"] * 2, [5, 6, 7, 8])


def test_a_change_of_key_in_one_part(tmp_path):
    change = "<attributes><key><fifths>-2</fifths></key></attributes>"
    text = musicxml(
        {"A": [xml_note()] * 2, "B": [xml_note(), change + xml_note(inside="<accidental>natural</accidental>")]}
    )
    staves = groups(engraved(saved(tmp_path, text, "a.musicxml")).svg, "staff")
    assert [glyphs(staff, "keySig") for staff in staves] == [[], [], [], [FLAT, FLAT]]


def test_pitches_without_written_accidentals_get_them(tmp_path):
    bar = "".join(xml_note("F", length=1, alter=alter) for alter in (1, 1, 0, 0))
    assert glyphs(engraved(saved(tmp_path, musicxml({"": [bar]}), "a.musicxml")).svg, "accid") == [SHARP, NATURAL]


def test_spans_are_paired_in_time(tmp_path):
    def slurred(kind, voice):
        return xml_note(length=2, inside=f'<voice>{voice}</voice><notations><slur type="{kind}"/></notations>')

    bar = xml_note("", length=2) + slurred("stop", 1) + "<backup><duration>4</duration></backup>" + slurred("start", 2)
    endless = xml_direction('<wedge type="crescendo"/>') + xml_note()
    svg = engraved(saved(tmp_path, musicxml({"": [bar, endless]}), "a.musicxml")).svg
    assert (len(groups(svg, "slur")), len(groups(svg, "hairpin"))) == (1, 1)


def test_what_mei_gives_as_attributes(tmp_path):
    marks = 'beam="i1" slur="i1"', 'beam="t1" slur="t1" tie="i"', 'tie="i"', ""
    notes = "".join(f'<note pname="c" oct="5" dur="8" {mark}/>' for mark in marks)
    copy = '<measure n="2"><staff n="1"><layer copyof="#a"/></staff></measure>'
    svg = engraved(saved(tmp_path, mei(mei_bar(notes).replace("<layer", '<layer xml:id="a"') + copy), "a.mei")).svg
    assert [len(groups(svg, name)) for name in ("note", "beam", "slur", "tie")] == [8, 2, 2, 4]


def test_mei_in_separate_parts_is_a_score(tmp_path):
    score = mei(mei_bar(WHOLE))
    inside = score[score.index("<scoreDef") : score.index("</score>")]
    upper = inside.replace("<label></label>", "")
    lower = upper.replace('Def n="1"', 'Def n="2"').replace('staff n="1"', 'staff n="2"')
    parts = f'<part label="Upper">{upper}</part><part label="Lower">{lower}</part>'
    drawn = engraved(saved(tmp_path, score.replace(f"<score>{inside}</score>", f"<parts>{parts}</parts>"), "a.mei"))
    assert (len(drawn.svg), drawn.text()) == (1, "Upper Lower")


def test_humdrum_words_and_clefs_before_a_null_token(tmp_path):
    text = "**kern,**kern;*clefG2,*clefG2;=1,=1;1e,2g;!LO:TX:t=dolce,!;.,2g;=2,=2;.,8qg;*clefF4,*;1C,1g;==,==;*-,*-"
    svg = engraved(saved(tmp_path, kern(text))).svg
    assert (texts(svg, "dir"), pitches(svg)[-1]) == (["dolce"], 3)


def test_a_refusal_gives_verovios_cause():
    (source,) = prepared(CASES / "scoredef-in-section.mei")
    source.excerpts = lambda: [Excerpt(mei(mei_bar(WHOLE)).replace("<staffGrp>", "<staffGrp/><staffGrp>"))]
    with Verovio("a") as verovio, pytest.raises(InputError, match="cannot read this file: Each <staffGrp> must"):
        imported(source, verovio, pytest.fail)


def test_a_crash_in_the_layout_is_traced_to_its_bar(tmp_path, monkeypatch):
    def crash_on_d(verovio, text, *others):
        if 'pname="d"' in text:
            raise VerovioFailed("aborted", "")
        return lay_out(verovio, text, *others)

    lay_out = Verovio.lay_out
    monkeypatch.setattr(Verovio, "lay_out", crash_on_d)
    with pytest.raises(InputError, match=r"a.musicxml:4: Verovio crashed on bar 3"):
        engraved(saved(tmp_path, musicxml({"": [xml_note(step) for step in "CCDCC"]}), "a.musicxml"))


def test_movements_in_one_humdrum_piece_or_mei_section(tmp_path):
    humdrum = kern("!!!OTL: Suite;**kern;*M4/4;=1;1c;==;!!!OTL: Air;*k[b-];*M2/2;=1;1d;==;*-")
    in_mei = mei(mei_bar(WHOLE, attributes='right="end"') + mei_bar(WHOLE))
    for path, text in (saved(tmp_path, humdrum), "Suite Air"), (saved(tmp_path, in_mei, "a.mei"), "I II"):
        drawn = engraved(path)
        assert (drawn.text(), [len(groups(system, "measure")) for system in drawn.svg]) == (text, [1, 1])


def test_verses_figures_and_boxes_in_mei(tmp_path):
    verses = '<verse n="1a"><syl>one</syl></verse><verse n="1b"><syl>two</syl></verse>'
    events = '<harm tstamp="1"><fb><f>6\\</f></fb></harm><dir staff="1" tstamp="1"><rend rend="box"> </rend></dir>'
    drawn = engraved(saved(tmp_path, mei(mei_bar(WHOLE.replace("/>", f">{verses}</note>"), events=events)), "a.mei"))
    assert drawn.word("one").y < drawn.word("two").y
    assert (texts(drawn.svg, "fb"), groups(drawn.svg, "dir")) == (["\uea5c"], [])


def test_a_change_of_clef_after_a_voice_that_crosses_staves(tmp_path):
    def note(length, voice, staff):
        return xml_note(length=length, inside=f"<voice>{voice}</voice><staff>{staff}</staff>")

    upper = note(4, 1, 1) + "<backup><duration>4</duration></backup>"
    clef = '<attributes><clef number="2"><sign>{}</sign><line>{}</line></clef></attributes>'.format
    bars = [clef("F", 4) + upper + note(2, 5, 1) + note(2, 5, 2), clef("G", 2) + upper + note(4, 5, 2)]
    assert pitches(engraved(saved(tmp_path, musicxml({"": bars}), "a.musicxml")).svg)[-2:] == [5, 5]


def test_each_part_has_its_own_metres(tmp_path):
    cut = '<attributes><time symbol="cut"><beats>2</beats><beat-type>2</beat-type></time></attributes>' + xml_note()
    text = musicxml({"A": [xml_note(), cut, xml_note()], "B": [xml_note(), xml_note(), cut]})
    staves = groups(engraved(saved(tmp_path, text, "a.musicxml")).svg, "staff")
    assert [glyphs(staff, "meterSig") for staff in staves[2:]] == [[CUT], [], [], [CUT]]


def test_a_note_that_is_named_in_words_and_a_direction_that_is_given_twice(tmp_path):
    text = kern("**kern;!LO:TX:t=Vivo [dotted half note]=69;4c;!LO:TX:t=loco;!LO:TX:t=loco.;*cue;4d;*-")
    drawn = engraved(saved(tmp_path, text))
    assert [drawn.text().count(word) for word in ("Vivo", "half")] == [1, 0]
    assert "\ueca3" in "".join(drawn.svg.itertext())


def test_a_part_without_attributes(tmp_path):
    text = f'<score-partwise><part id="a"><measure number="1">{xml_note()}</measure></part></score-partwise>'
    assert pitches(engraved(saved(tmp_path, text, "a.musicxml")).svg) == [5]


@pytest.mark.parametrize("events", ["", '<fermata staff="1" startid="#last" place="above"/>'])
def test_a_fermata_is_drawn_once_however_often_it_is_stated(events, tmp_path):
    note = '<note xml:id="last" pname="g" oct="4" dur="1" fermata="above"/>'
    path = saved(tmp_path, mei(mei_bar(note, events=events)), "held.mei")
    assert glyphs(engraved(path).svg, "fermata") == ["E4C0"]


@pytest.mark.parametrize(("lengths", "are_kept"), [((10, 5), True), ((55, 10), False)])
def test_stem_lengths_in_another_unit_are_not_used(lengths, are_kept, tmp_path):
    def page(stems):
        notes = "".join(f'<note pname="c" oct="5" dur="2" {stem}/>' for stem in stems)
        (sheet,) = engraved(saved(tmp_path, mei(mei_bar(notes)), "stems.mei")).sheets
        return paint(sheet).tobytes()

    assert (page([f'stem.len="{length}"' for length in lengths]) != page(["", ""])) is are_kept
