"""One system of Verovio's SVG as a Block."""

from math import ceil, floor
from xml.etree.ElementTree import Element

from pclprint.errors import Code
from pclprint.music.verovio.block import Block
from pclprint.music.verovio.collisions import PlacedText, Surroundings, cleared
from pclprint.music.verovio.dots.curves import Curves
from pclprint.music.verovio.dots.snapping import snapped
from pclprint.music.verovio.faults import Fault, MissingCharacters
from pclprint.music.verovio.page import Frame
from pclprint.music.verovio.svg.reader import read_svg
from pclprint.sheet import Sheet

_UNPRINTABLE_EDGE = 75
"""In dots at 300 dpi. PCL cannot place anything nearer to the paper's side."""


class SystemDrawer:
    """Draws the systems of one document, which share their curves."""

    def __init__(self, scale: float) -> None:
        self._scale = scale
        self._curves = Curves()
        self._missing = MissingCharacters()

    def draw(self, svg: Element, frame: Frame) -> tuple[Block, list[Fault]]:
        scale = self._scale
        left, right = round(frame.left * scale), round((frame.left + frame.width) * scale)
        drawing = read_svg(svg, left, frame.notesize * scale)
        music = snapped(drawing.music, self._curves, scale)
        texts = [PlacedText(text, snapped(text.vectors, self._curves, scale)) for text in drawing.texts]
        margin = round(max(frame.left - _UNPRINTABLE_EDGE, 0) * scale)
        faults = cleared(texts, music, Surroundings(left, right, margin, frame.notesize * scale, drawing.staves))
        for text in drawing.texts:
            faults += self._missing.faults(text.missing, text.bar_id, text.staff)
        for what, bar_id in drawing.unhandled.items():
            faults.append(Fault(Code.NOT_DRAWN, f"{what} cannot be printed, and is left out", bar_id))
        stamps = music.stamps + [stamp for text in texts for stamp in text.marks.stamps]
        rules = music.rules + [rule for text in texts for rule in text.marks.rules]
        words = [word for text in texts for word in text.marks.words]
        spans = [(y + shape.top, shape.height) for _, y, shape in stamps if shape.height]
        spans += [(rule.y, rule.height) for rule in rules]
        top, bottom = min([y for y, _ in spans], default=0), max([y + height for y, height in spans], default=0)
        return Block(Sheet(stamps, rules, words=words), floor(top / scale), ceil(bottom / scale)), faults
