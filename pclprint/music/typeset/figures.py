"""Figured bass."""

import re
from functools import lru_cache

from pclprint.music import codes
from pclprint.music.ifile.records import FigureLine, Glyph, SubObject, Words
from pclprint.music.lettering import text_width
from pclprint.music.musedata.model import Figures
from pclprint.music.typeset import font
from pclprint.music.typeset.font import dots, ink
from pclprint.music.typeset.items import Context, Item, Measure
from pclprint.music.typeset.suggestions import suggested_x, suggested_y

ROW_PITCH = 1.5
GAP = 0.12
LINE_INDENT, LINE_OVERHANG = 1.4, 1.4
BRACKET_RAISE = 0.55
SMALL_FONT = 30

_FIELD = re.compile(r"(\(?)([#nfx]*)([0-9]{0,2})([#nfx+\\/]*)(-?)(\)?)")
_EDITORIAL = re.compile(r"&[0-9A-Z](.+)")
_AS_TEXT = str.maketrans("#nf\\", "♯♮♭/")
_SIGNS = {
    "#": codes.FIGURE_SHARP,
    "n": codes.FIGURE_NATURAL,
    "f": codes.FIGURE_FLAT,
    "x": 211,
    "+": 210,
    "-": codes.FIGURE_DASH,
}
_LIGATURES = {"2+": 212, "4+": 214, "5+": 215, "6\\": 216, "6/": 216, "7\\": 217, "7/": 217}
_SLASHES = "\\/"


@lru_cache(maxsize=512)
def _figure(field: str, y: int, size: int) -> tuple[SubObject, ...] | None:
    """With its number under the note head. None if the field cannot be read."""
    if editorial := _EDITORIAL.fullmatch(field):
        text = f"[{editorial[1].translate(_AS_TEXT)}]"
        return (
            Words((ink(codes.BLACK_HEAD, size).right - text_width(text, SMALL_FONT, size)) // 2, y, SMALL_FONT, text),
        )
    found = _FIELD.fullmatch(field)
    if not found:
        return None
    opening, prefix, digits, suffix, dash, closing = found.groups()
    if ligature := _LIGATURES.get(digits + suffix[:1]):
        number, suffix = [ligature], suffix[1:]
    else:
        number = [codes.SMALL_ZERO + int(digit) for digit in digits]
    before = [codes.FIGURE_OPEN] * len(opening) + [_SIGNS[sign] for sign in prefix]
    after = [_SIGNS[sign] for sign in suffix + dash if sign not in _SLASHES] + [codes.FIGURE_CLOSE] * len(closing)
    row = font.row(before + number + after, size, GAP)
    if not row:
        return ()
    main = row[len(before) if number else min(len(opening), len(row) - 1)]
    width = ink(codes.SMALL_ZERO if number else main.code, size).right
    dx = (ink(codes.BLACK_HEAD, size).right - width) // 2 - main.dx
    lift = dots(BRACKET_RAISE, size)
    subs: list[SubObject] = [
        Glyph(glyph.dx + dx, y - lift * (glyph.code in (codes.FIGURE_OPEN, codes.FIGURE_CLOSE)), glyph.code)
        for glyph in row
    ]
    if any(sign in _SLASHES for sign in suffix):
        subs.append(Words(main.dx + dx + size // 4, y, SMALL_FONT, "/"))
    return tuple(subs)


class FiguredBass:
    def __init__(self, context: Context) -> None:
        self._context = context
        self._last: dict[int, tuple[Item, bool]] = {}
        """For each row, the stack that a line would start from, and whether it has a figure there."""
        self._extended: dict[int, Item] = {}

    def add(self, figures: Figures, measure: Measure) -> None:
        context, size = self._context, self._context.size
        suggested = context.suggestions.take(figures, "xXyY", 1)
        item = Item("F", min(figures.onset, measure.bar.length), figures.line, staff=context.staves - 1)
        item.dx, item.y = suggested_x(suggested, 0, size), suggested_y(suggested, dots(codes.FIGURE_DEPTH, size), size)
        measure.items.append(item)
        for row in list(self._extended):
            if figures.fields[row : row + 1] != ("_",):
                self._end_line(row)
        for row, field in enumerate(figures.fields):
            if field == "_" and row in self._last:
                self._extended[row] = item
                continue
            subs = () if field in ("b", "_") else _figure(field, row * dots(ROW_PITCH, size), size)
            if subs is None:
                context.complain(f"the figure {field!r} is unknown, and is printed as text", figures.line)
                subs = (Words(0, row * dots(ROW_PITCH, size), SMALL_FONT, field),)
            item.subs += subs
            self._last[row] = item, bool(subs)
        item.left, _, item.right, _ = font.extent([sub for sub in item.subs if isinstance(sub, Glyph)], size)

    def finish(self) -> None:
        for row in list(self._extended):
            self._end_line(row)

    def _end_line(self, row: int) -> None:
        size, (first, figured) = self._context.size, self._last[row]
        dy = first.y - dots(codes.FIGURE_DEPTH, size) + row * (dots(ROW_PITCH, size) - dots(codes.FIGURE_PITCH, size))
        line = FigureLine(
            0, row + 1, max(first.right + size // 4, dots(LINE_INDENT, size)) * figured, dots(LINE_OVERHANG, size), dy
        )
        self._context.hang(line, first, self._extended.pop(row))
