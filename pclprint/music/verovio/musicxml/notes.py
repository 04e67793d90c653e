"""Notes and their lyrics, respelled as Verovio reads them."""

from bisect import bisect_right
from xml.etree.ElementTree import Element

from pclprint.music.verovio.musicxml.listing import is_shown
from pclprint.music.verovio.musicxml.signs import KeyChange
from pclprint.music.verovio.musicxml.timing import moments
from pclprint.music.verovio.trees import made, number, remove_where, words_in
from pclprint.music.verovio.verses import verse_lines

_ACCIDENTALS = {
    -2: "flat-flat",
    -1: "flat",
    -0.5: "quarter-flat",
    0: "natural",
    0.5: "quarter-sharp",
    1: "sharp",
    2: "double-sharp",
}


def mend_notes(part: Element) -> None:
    notes = part.findall("measure/note")
    for note in notes:
        if note.find("lyric") is not None:
            hidden = note.get("print-lyric") == "no"
            remove_where(note, lambda child: child.tag == "lyric" and (hidden or not is_shown(child)))  # noqa: B023
    for bar in part:
        for rest in [it for it in bar.iterfind("note[rest]") if any(map(words_in, it.iterfind("lyric/text")))]:
            bar.insert(list(bar).index(rest), _as_direction(rest))
    named = [{it: it.get("number") or it.get("name") or "1" for it in note.iterfind("lyric")} for note in notes]
    for lyric, line in verse_lines(named).items():
        lyric.set("number", f"{line}")


def add_accidentals(part: Element, keys: list[KeyChange]) -> None:
    """For a file that gives only pitches, and leaves it to the reader to work out which need a sign."""
    notes = sorted([it for it in moments(part) if it[1].find("pitch") is not None], key=lambda it: it[0])
    starts = [key.moment for key in keys]
    in_bar: dict[tuple[object, ...], float] = {}
    for moment, note in notes:
        sharps = keys[at - 1].sharps if (at := bisect_right(starts, moment)) else 0
        letter, alter = words_in(note.find("pitch/step")), number(note.findtext("pitch/alter"))
        usual = (letter in "FCGDAEB"[: max(sharps, 0)]) - (letter in "BEADGCF"[: max(-sharps, 0)])
        line = moment.position, at, note.findtext("staff"), letter, note.findtext("pitch/octave")
        if note.find("tie[@type='stop']") is None and note.find("notations/tied[@type='stop']") is None:
            if alter != in_bar.get(line, usual) and alter in _ACCIDENTALS:
                note.append(made("accidental", _ACCIDENTALS[alter]))
            in_bar[line] = alter


def _as_direction(rest: Element) -> Element:
    """Verovio sets no words under a rest."""
    lines = [" ".join(map(words_in, lyric.iterfind("text"))) for lyric in rest.iterfind("lyric")]
    remove_where(rest, lambda child: child.tag == "lyric")
    words = made("direction-type", "", made("words", "\n".join(filter(None, lines)), font_style="normal"))
    return made("direction", "", words, *rest.iterfind("staff"), placement="below")
