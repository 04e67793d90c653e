"""The audit, shown to work by taking things out of Verovio's drawing."""

import pytest

from pclprint import api
from pclprint.errors import Code
from tests.music.verovio.support import engraved, groups, kern, mei, mei_bar, musicxml, saved, xml_direction, xml_note

# In each, the oboe's second bar has one of everything.
HUMDRUM = kern(
    '**kern,**dynam,**text,**mxhm,**fb,**kern;*I"Oboe,*,*,*,*,*I"Flute;*clefG2,*,*,*,*,*clefG2;*M4/4,*,*,*,*,*M4/4;'
    "=1,=1,=1,=1,=1,=1;1g,.,.,.,.,1g;=2,=2,=2,=2,=2,=2;*clefC3,*,*,*,*,*;*k[b-],*,*,*,*,*k[b-];*M3/4,*,*,*,*,*M3/4;"
    "!LO:TX:t=dolce,!,!,!,!,!;4c,p,la,C major,6,2.g;4d,<,.,.,.,.;4r,[,.,.,.,.;=3,=3,=3,=3,=3,=3;2.c,.,.,.,.,2.g;"
    "*-,*-,*-,*-,*-,*-"
)
CHANGE = (
    "<attributes><key><fifths>-1</fifths></key><time><beats>3</beats><beat-type>4</beat-type></time>{}</attributes>"
)
MUSICXML = musicxml(
    {
        "Flute": [xml_note(), CHANGE.format("") + xml_note(length=1) * 3, xml_note(length=1) * 3],
        "Oboe": [
            xml_note(),
            CHANGE.format("<clef><sign>C</sign><line>3</line></clef>")
            + "".join(
                map(xml_direction, ["<words>dolce</words>", "<dynamics><p/></dynamics>", '<wedge type="crescendo"/>'])
            )
            + "<harmony><root><root-step>C</root-step></root><kind>major</kind></harmony>"
            + "<figured-bass><figure><figure-number>6</figure-number></figure></figured-bass>"
            + xml_note("C", 4, 1, "<lyric><text>la</text></lyric>")
            + xml_note("D", 4, 1)
            + xml_direction('<wedge type="stop"/>')
            + xml_note("", length=1),
            xml_note("C", 4, 1) * 3,
        ],
    }
)
NOTE = '<note pname="c" oct="4" dur="4"/>'
MEI = mei(
    mei_bar(NOTE * 4, NOTE * 4)
    + '<scoreDef keysig="1f" meter.count="3" meter.unit="4"/><staffDef n="2" clef.shape="C" clef.line="3"/>'
    + mei_bar(
        NOTE * 3,
        f'<note pname="c" oct="4" dur="4"><verse><syl>la</syl></verse></note>{NOTE}<rest dur="4"/>',
        n=2,
        events='<dir staff="2" tstamp="1">dolce</dir><dynam staff="2" tstamp="1">p</dynam>'
        '<harm staff="2" tstamp="1">C</harm>'
        '<harm staff="2" tstamp="1"><fb><f>6</f></fb></harm><hairpin staff="2" tstamp="2" tstamp2="0m+3" form="cres"/>',
    )
    + mei_bar(NOTE * 3, NOTE * 3, n=3),
    names=("Flute", "Oboe"),
)
SCORES = {"a.krn": HUMDRUM, "a.musicxml": MUSICXML, "a.mei": MEI}
EVERYTHING = {
    "Oboe, bar 2: a clef is not printed",
    "Oboe, bar 2: a key signature is not printed",
    "Oboe, bar 2: a time signature is not printed",
    "Oboe, bar 2: 2 notes are not printed",
    "Oboe, bar 2: a rest is not printed",
    'Oboe, bar 2: the syllable "la" is not printed',
    'Oboe, bar 2: the direction "dolce" is not printed',
    'Oboe, bar 2: the dynamic "p" is not printed',
    "Oboe, bar 2: a wedge is not printed",
    "Oboe, bar 2: a chord symbol is not printed",
    "Oboe, bar 2: a figure is not printed",
}


def without(*names):
    """Takes these from the second bar's lowest staff and from beside it. A clef may stand before the bar line."""

    def change(svg):
        first, second, _ = groups(svg, "measure")
        holders = [groups(second, "staff")[-1], *(it for it in second if "staff" not in it.get("class", ""))]
        for name in names:
            doomed = [
                it for holder in holders for it in groups(holder, name) + [holder] * (holder.get("class") == name)
            ]
            for group in doomed + groups(groups(first, "staff")[-1], name)[1:] * (name == "clef"):
                group.clear()

    return change


@pytest.mark.parametrize("name", SCORES)
def test_all_that_is_taken_out_is_reported(name, tmp_path):
    path, warnings = saved(tmp_path, SCORES[name], name), []
    engraved(path)
    engraved(
        path, warnings.append, without("clef", "keySig", "meterSig", "note", "rest", "dir", "dynam", "hairpin", "harm")
    )
    assert {warning.message for warning in warnings} == EVERYTHING
    assert all(warning.code is Code.NOT_DRAWN and warning.line > 1 for warning in warnings)


@pytest.mark.parametrize(
    ("taken", "message"),
    [
        ("notehead", "2 notes are"),
        ("syl", 'the syllable "la" is'),
        ("dynam", 'the dynamic "p" is'),
        ("keySig", "a key signature is"),
    ],
)
@pytest.mark.parametrize("options", [{}, {"part": "oboe", "transpose": "m3"}], ids=["score", "transposed part"])
def test_nothing_else_is_reported(taken, message, options, tmp_path):
    warnings = []
    engraved(saved(tmp_path, MUSICXML, "a.musicxml"), warnings.append, without(taken), **options)
    assert [warning.message for warning in warnings] == [f"Oboe, bar 2: {message} not printed"]


def test_check_lists_every_loss(tmp_path):
    bar = xml_direction("<eyeglasses/>") + xml_note()
    findings = api.check(saved(tmp_path, musicxml({"": [bar] * 30}), "a.musicxml"))
    assert [it.message.partition(":")[0] for it in findings] == [f"bar {number}" for number in range(1, 31)]


def test_what_is_meant_to_be_unseen_is_no_loss(tmp_path):
    text = kern("**kern;*clefG2;*M4/4;=1;4cyy;4ryy;*tremolo;16cL;16c;16c;16cJ;*Xtremolo;4c;=2;*clefG2;*M4/4;1c;*-")
    assert len(groups(engraved(saved(tmp_path, text)).svg, "bTrem")) == 1
