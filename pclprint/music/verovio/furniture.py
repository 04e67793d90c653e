"""What Verovio leaves undone around the music: the title's size, a copyright notice, page numbers."""

from xml.etree.ElementTree import Element

from pclprint.music.verovio.figures import Drawing, Matrix
from pclprint.music.verovio.page import UNITS_PER_SPACE, Frame
from pclprint.music.verovio.svg.style import Style
from pclprint.music.verovio.svg.text import TextBlock

# In staff spaces.
_TITLE_EM = 3.4
_TITLE_RISE = 0.6

# In dots.
_NUMBER_EM = 42
_NOTICE_EM = 32
_FOOT_DROP = 85


def enlarge_title(page: Element, title: str) -> None:
    """Verovio sets every MusicXML credit in one size, that of the lyrics."""
    for line in page.iterfind("{*}svg/{*}g/{*}g[@class='pgHead']/{*}text/{*}tspan[@y]"):
        for span in line.iterfind(".//{*}tspan[@font-size]"):
            if span.text == title:
                span.set("font-size", f"{_TITLE_EM * UNITS_PER_SPACE:g}px")
                line.set("y", f"{int(line.attrib['y']) - _TITLE_RISE * UNITS_PER_SPACE:g}")
                return


def add_foot(drawing: Drawing, frame: Frame, number: int, notice: str) -> None:
    """The notice goes under the first page, and a number under each other that Verovio has not numbered."""
    if number == 1 or not drawing.has_page_number:
        text, em = (notice, _NOTICE_EM) if number == 1 else (str(number), _NUMBER_EM)
        block = TextBlock(drawing)
        block.write(text, Style({"font-size": str(em), "text-anchor": "middle"}))
        block.draw(Matrix(x=frame.left + frame.width / 2, y=frame.top + frame.height + _FOOT_DROP), frame.width)
