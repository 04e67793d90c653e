"""Making small scores, and asking what was engraved."""

import re
from pathlib import Path
from typing import NamedTuple
from unittest.mock import patch
from xml.etree.ElementTree import Element

from pclprint.errors import ignore
from pclprint.formats.grouping import open_documents
from pclprint.formats.textfile import TextFile
from pclprint.music.verovio.importing import sources_in
from pclprint.music.verovio.systems import System
from pclprint.options import JobOptions
from tests.support import fail

CASES = Path(__file__).parents[2] / "cases" / "engraved"
SCORES = Path(__file__).parent / "scores"
KINDS = {".krn": "humdrum", ".musicxml": "musicxml", ".mxl": "mxl", ".mei": "mei", ".abc": "abc"}


def saved(folder, text, name="tune.krn"):
    path = folder / name
    path.write_bytes(text.encode() if isinstance(text, str) else text)
    return path


def kern(text):
    """Humdrum written on one line, with `,` for a tab and `;` for a line's end."""
    return text.replace(",", "\t").replace(";", "\n") + "\n"


def sheets(path, warn=ignore, **options):
    """`path` may be a list."""
    documents = open_documents(path if isinstance(path, list) else [path], JobOptions(**options), warn)
    return [sheet for document in documents for sheet in document.sheets()]


def prepared(path, warn=ignore):
    return sources_in(TextFile(path, path.name), KINDS[path.suffix], warn)


def text_for_verovio(path, warn=ignore):
    return "".join(excerpt.text for source in prepared(path, warn) for excerpt in source.excerpts())


class Engraved(NamedTuple):
    sheets: list
    svg: Element
    """Its children are the systems."""

    def text(self, page=None):
        """The words on a page, or on all, in the order of reading."""
        chosen = self.sheets if page is None else [self.sheets[page]]
        return " ".join(it.text for sheet in chosen for it in sorted(sheet.words, key=lambda it: (it.y, it.x)))

    def word(self, text):
        return next(word for sheet in self.sheets for word in sheet.words if word.text == text)


def engraved(path, warn=fail, change=None, **options):
    """`change` may alter the SVG of each system before it is audited and drawn."""
    svg, parse = Element("systems"), System.tree

    def tree(system, name):
        svg.append(parse(system, name))
        if change:
            change(svg[-1])
        return svg[-1]

    with patch.object(System, "tree", tree):
        return Engraved(sheets(path, warn, **options), svg)


def groups(page, name):
    return [group for group in page.iterfind(".//{*}g[@class]") if group.get("class").split()[0] == name]


def glyphs(page, name):
    """The SMuFL codes of the glyphs in groups of a class."""
    uses = [use for group in groups(page, name) for use in group.iterfind(".//{*}use")]
    return [use.get("{http://www.w3.org/1999/xlink}href")[1:5] for use in uses]


def words(page, name):
    spans = [span for group in groups(page, name) for span in group.iterfind(".//{*}tspan")]
    return [span.text.strip() for span in spans if span.text and span.text.strip()]


def long_piece(bars, staves=2):
    rows = [["**kern"], ["*M4/4"]]
    for bar in range(1, bars + 1):
        rows += [[f"={bar}"], ["(8cL"], ["8eJ"], ["4g)"], ["16ccLL"], ["16b"], ["16a"], ["16gJJ"], ["4f#"]]
    return "".join("\t".join(row * staves) + "\n" for row in [*rows, ["=="], ["*-"]])


def pitches(svg):
    """For each note head, the lines and spaces above its staff's bottom line."""
    heights = []
    for staff in groups(svg, "staff"):
        bottom = max(int(line.get("d").split()[1]) for line in staff.findall("{*}path"))
        for head in groups(staff, "notehead"):
            heights.append((bottom - int(re.search(r", (-?\d+)\)", head[0].get("transform"))[1])) // 90)
    return heights


def xml_note(step="C", octave=5, length=4, inside="", alter=0):
    """The length is in quarter notes."""
    pitch = f"<pitch><step>{step}</step><alter>{alter}</alter><octave>{octave}</octave></pitch>" if step else "<rest/>"
    kind = {1: "quarter", 2: "half", 4: "whole"}[length]
    return f"<note>{pitch}<duration>{length}</duration><type>{kind}</type>{inside}</note>"


def xml_direction(inside, after=""):
    return f'<direction placement="above"><direction-type>{inside}</direction-type>{after}</direction>'


def musicxml(parts, head=""):
    """`parts` has the bars of each part, by its name."""
    opening = (
        "<attributes><divisions>1</divisions><key><fifths>0</fifths></key><time><beats>4</beats><beat-type>4</beat-type>"
        "</time><clef><sign>G</sign><line>2</line></clef></attributes>"
    )
    listing = "".join(
        f'<score-part id="P{at}"><part-name>{name}</part-name></score-part>' for at, name in enumerate(parts)
    )
    music = "".join(
        f'<part id="P{at}">'
        + "".join(f'\n<measure number="{n}">{opening * (n == 1)}{bar}</measure>' for n, bar in enumerate(bars, 1))
        + "</part>"
        for at, bars in enumerate(parts.values())
    )
    return f'<score-partwise version="4.0">{head}<part-list>{listing}</part-list>{music}</score-partwise>'


def mei(*movements, names=("",)):
    """Each movement is the inside of a section."""
    staves = "".join(
        f'<staffDef n="{n}" lines="5" clef.shape="G" clef.line="2"><label>{name}</label></staffDef>'
        for n, name in enumerate(names, 1)
    )
    definition = f'<scoreDef meter.count="4" meter.unit="4"><staffGrp>{staves}</staffGrp></scoreDef>'
    body = "".join(f"<mdiv><score>{definition}<section>{it}</section></score></mdiv>" for it in movements)
    return (
        f'<mei xmlns="http://www.music-encoding.org/ns/mei" meiversion="5.1"><music><body>{body}</body></music></mei>'
    )


def mei_bar(*layers, n=1, events="", attributes=""):
    staves = "".join(f'<staff n="{at}"><layer n="1">{it}</layer></staff>' for at, it in enumerate(layers, 1))
    return f'\n<measure n="{n}" {attributes}>{staves}{events}</measure>'
