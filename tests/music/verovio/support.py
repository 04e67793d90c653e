"""Making small scores, and asking what was engraved."""

from pathlib import Path

from pclprint.errors import ignore
from pclprint.formats.textfile import TextFile
from pclprint.music.verovio import engrave, page_tree, sources
from pclprint.music.verovio.page import frames_for
from pclprint.music.verovio.process import svg_pages
from pclprint.options import JobOptions
from pclprint.options.paper import MEDIA

SCORES = Path(__file__).parent / "scores"
KINDS = {".krn": "humdrum", ".musicxml": "musicxml", ".mxl": "mxl", ".mei": "mei"}


def saved(folder, text, name="tune.krn"):
    path = folder / name
    path.write_bytes(text.encode() if isinstance(text, str) else text)
    return path


def kern(text):
    """Humdrum written on one line, with `,` for a tab and `;` for a line's end."""
    return text.replace(",", "\t").replace(";", "\n") + "\n"


def sheets(path, warn=ignore, **options):
    return list(engrave(TextFile(path, path.name), KINDS[path.suffix], JobOptions(**options), warn))


def prepared(path, warn=ignore):
    return sources(TextFile(path, path.name), KINDS[path.suffix], warn)


def pages(path, warn=ignore, notesize=None):
    """The frame and the SVG tree of each page."""
    return [
        (frame, page_tree(svg, source, path.name))
        for source in prepared(path, warn)
        for frame, svg in svg_pages(source, frames_for(MEDIA["letter"], notesize, source.staves), path.name, warn)
    ]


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
