"""A page's ink, as drawing operators. The unit is a dot, from the paper's top left corner, with y growing upwards."""

from dataclasses import dataclass, field
from itertools import groupby
from operator import itemgetter

from pclprint.virtual.bitmap import INVERT, Bitmap
from pclprint.virtual.events import Marks
from pclprint.virtual.pdf.objects import ObjectWriter, literal, type3_font, unicode_map

_CODES = 256
_HAIR = 0.01  # of a dot
_NUDGES = (b".02 -.02", b".02 .02", b"-.02 .02", b"-.02 -.02")
"""Renderers round a glyph's position down, so it stands just inside its dot, as the turned page is seen."""


@dataclass
class _Font:
    number: int
    glyphs: list[int] = field(default_factory=list)
    box: tuple[int, int, int, int] = (0, 0, 0, 0)


class InkFonts:
    def __init__(self, objects: ObjectWriter) -> None:
        self._objects = objects
        self._fonts: list[_Font] = []
        self._glyphs: dict[tuple[int, bytes], tuple[int, bytes]] = {}
        """By a bitmap's width and dots: its font, and its code as a string."""

    def draw(self, marks: Marks, turns: int, used: set[int]) -> bytes:
        """`used` gains the object numbers of the fonts."""
        rules = [_rule(*rule) for rule in sorted(marks.rules)]
        glyphs = {bitmap: self._glyph(bitmap) for bitmap in dict.fromkeys([stamp[2] for stamp in marks.stamps])}
        placed = {(glyphs[it][0], y + it.top + len(it.rows), x + it.left, glyphs[it][1]) for x, y, it in marks.stamps}
        if not placed:
            return b"".join(rules)
        # Viewers take these glyphs for text, so they are said to mean nothing.
        out = [*rules, b"/Span<</ActualText()>>BDC BT %s Td\n" % _NUDGES[turns]]
        line_x = line_y = 0
        for font, in_font in groupby(sorted(placed), itemgetter(0)):
            used.add(font)
            out.append(b"/F%d 1000 Tf\n" % font)
            for y, line in groupby(in_font, itemgetter(1)):
                (_, _, x, code), *rest = line
                out.append(b"%d %d Td[%s" % (x - line_x, line_y - y, code))
                line_x, line_y = x, y
                for _, _, next_x, code in rest:
                    out.append(b"%d%s" % (x - next_x, code))
                    x = next_x
                out.append(b"]TJ\n")
        return b"".join([*out, b"ET EMC\n"])

    def _glyph(self, bitmap: Bitmap) -> tuple[int, bytes]:
        # Poppler doubles a turned picture that is one dot thick, so such a one gains a blank row or column.
        narrow, flat = int(bitmap.width == 1), int(len(bitmap.rows) == 1)
        if narrow or flat:
            bitmap = Bitmap(0, 0, bitmap.width + narrow, [0] * flat + [row << narrow for row in bitmap.rows])
        width, height, dots = bitmap.width, len(bitmap.rows), bitmap.packed()
        if (width, dots) not in self._glyphs:
            if not self._fonts or len(self._fonts[-1].glyphs) == _CODES:
                self._fonts.append(_Font(self._objects.reserve()))
            font = self._fonts[-1]
            self._glyphs[width, dots] = font.number, literal(bytes([len(font.glyphs)]))
            font.box = (0, 0, max(font.box[2], width), max(font.box[3], height))
            size = (width, height)
            head = b"0 0 0 0 %d %d d1 %d 0 0 %d 0 0 cm BI/IM true/W %d/H %d ID " % (size * 3)
            font.glyphs.append(self._objects.add_stream(head + dots.translate(INVERT) + b"\nEI"))
        return self._glyphs[width, dots]

    def close(self) -> None:
        if self._fonts:
            spaces = self._objects.add_stream(unicode_map([" "] * _CODES))
            for font in self._fonts:
                self._objects.add(type3_font(font.glyphs, " ".join(map(str, font.box)), 0, spaces), font.number)


def _rule(x: int, y: int, width: int, height: int) -> bytes:
    """A hair inside its dots: PDFium rounds an edge outwards, so the least error would add a row or a column."""
    return b"%.2f %.2f %.2f %.2f re f\n" % (x + _HAIR, _HAIR - y - height, width - 2 * _HAIR, height - 2 * _HAIR)
