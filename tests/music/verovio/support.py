"""Making small scores, and asking what was engraved."""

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
