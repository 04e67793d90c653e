"""--transpose."""

import pytest

from pclprint.errors import Code
from tests.music.verovio.support import CASES, engraved, glyphs, kern, musicxml, pitches, saved, sheets, words, xml_note

SHARP, FLAT, NATURAL = "E262", "E260", "E261"


def humdrum(key, notes, chord, figure):
    rows = [
        "**kern,**mxhm,**fb",
        "*clefG2,*,*",
        f"*k[{key}],*,*",
        "*M4/4,*,*",
        "=1,=1,=1",
        f"4{notes[0]},{chord} minor,{figure}",
    ]
    return kern(";".join([*rows, *(f"4{note},.,." for note in notes[1:]), "==,==,==", "*-,*-,*-"]))


def abc(key, notes, chord):
    return f'X:1\nM:4/4\nL:1/4\nK:{key}\n"{chord}"{notes}|]\n'


def xml(fifths, notes, root):
    harmony = f"<harmony><root><root-step>{root}</root-step></root><kind>minor</kind></harmony>"
    bar = harmony + "".join(xml_note(step, 4, 2, alter=alter) for step, alter in notes)
    return musicxml({"": [bar]}).replace("<fifths>0", f"<fifths>{fifths}")


@pytest.mark.parametrize(
    ("ending", "low", "high"),
    [
        (
            "krn",
            humdrum("b-", ["d", "f#", "bn", "e-"], "D", "6 #"),
            humdrum("f#", ["e", "g#", "cc#", "fn"], "E", "6 #"),
        ),
        ("abc", abc("F", "D^F=B_E", "Bb7/Ab"), abc("G", "E^G^c=F", "C7/Bb")),
        (
            "musicxml",
            xml(-1, [("B", -1), ("E", -1)], "D").replace("<step>B", "<step>A"),
            xml(1, [("B", -1), ("F", 0)], "E"),
        ),
    ],
    ids=range(3),
)
def test_up_gives_the_pages_of_the_higher_source_and_down_those_of_the_lower(ending, low, high, tmp_path):
    def marks(path, **options):
        drawn = engraved(path, **options)
        return [glyphs(drawn.svg, it) for it in ("keySig", "accid")], pitches(drawn.svg), drawn.text(), drawn.sheets

    low, high = saved(tmp_path, low, f"low.{ending}"), saved(tmp_path, high, f"high.{ending}")
    assert marks(low, transpose="M2") == marks(high)
    assert marks(high, transpose="-M2") == marks(low)


def test_a_figures_accidental_follows_the_key(tmp_path):
    svg = engraved(saved(tmp_path, humdrum("", ["e"], "E", "#")), transpose="m3").svg
    assert (glyphs(svg, "keySig"), words(svg, "fb")) == ([FLAT] * 3, ["\uea65"])


def test_a_key_of_more_than_seven_sharps_is_spelled_in_flats(tmp_path):
    svg = engraved(saved(tmp_path, abc("F#", "F^^G", "F#"), "a.abc"), transpose="M2").svg
    assert (glyphs(svg, "keySig"), pitches(svg), glyphs(svg, "accid")) == ([FLAT] * 4, [3, 4], [NATURAL])


def test_tablature_is_reported():
    warnings = []
    sheets(CASES / "tab-only.musicxml", warnings.append, transpose="M2")
    assert [(it.code, "tablature" in it.message) for it in warnings] == [(Code.OPTION_IGNORED, True)]
