"""Figured bass."""

import re
from functools import lru_cache
from itertools import chain

from pclprint.music import codes
from pclprint.music.ifile.records import FigureLine, Glyph, SubObject, Words
from pclprint.music.lettering import text_width
from pclprint.music.musedata.model import Figures
from pclprint.music.typeset import font
from pclprint.music.typeset.font import dots, ink
from pclprint.music.typeset.items import Context, Item, Measure, Note
from pclprint.music.typeset.suggestions import suggested_x, suggested_y

ROW_PITCH = 1.5
GAP = 0.12
LINE_INDENT, LINE_OVERHANG, LINE_END_GAP = 1.4, 1.4, 0.6
BRACKET_RAISE = 0.55
SMALL_FONT = 30

_ELEMENT = re.compile(r"([(\[]?)([#nfx]*)([0-9]{0,2})([#nfx+\\/]*)(-?)([)\]]?)")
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
_BRACKETS = {
    "(": codes.FIGURE_OPEN,
    ")": codes.FIGURE_CLOSE,
    "[": codes.SQUARE_OPEN + codes.CUE,
    "]": codes.SQUARE_CLOSE + codes.CUE,
}
_SLASHES = "\\/"


@lru_cache(maxsize=512)
def _figure(field: str, y: int, size: int) -> tuple[SubObject, ...] | None:
    """With its number under the note head. None if the field cannot be read."""
    if editorial := _EDITORIAL.fullmatch(field):
        text = f"[{editorial[1].translate(_AS_TEXT)}]"
        return (
            Words((ink(codes.BLACK_HEAD, size).right - text_width(text, SMALL_FONT, size)) // 2, y, SMALL_FONT, text),
        )
    elements = [found.groups() for found in _ELEMENT.finditer(field) if found[0]]
    if "".join(chain.from_iterable(elements)) != field or re.search("[0-9]{3}", field):
        return None
    numbers: list[int] = []
    mains, stroked = [], []
    for opening, prefix, digits, suffix, dash, closing in elements:
        if ligature := _LIGATURES.get(digits + suffix[:1]):
            number, suffix = [ligature], suffix[1:]
        else:
            number = [codes.SMALL_ZERO + int(digit) for digit in digits]
        before = [_BRACKETS[it] for it in opening] + [_SIGNS[sign] for sign in prefix]
        after = [_SIGNS[sign] for sign in suffix + dash if sign not in _SLASHES] + [_BRACKETS[it] for it in closing]
        mains.append((len(numbers) + len(before if number else opening), bool(number)))
        stroked += [mains[-1][0]] * any(sign in _SLASHES for sign in suffix)
        numbers += before + number + after
    row = font.row(numbers, size, GAP)
    if not row:
        return None if field else ()
    main = row[min(mains[0][0], len(row) - 1)]
    width = ink(codes.SMALL_ZERO if mains[0][1] else main.code, size).right
    dx = (ink(codes.BLACK_HEAD, size).right - width) // 2 - main.dx
    lift = dots(BRACKET_RAISE, size)
    subs: list[SubObject] = [Glyph(it.dx + dx, y - lift * (it.code in _BRACKETS.values()), it.code) for it in row]
    subs += [Words(row[min(index, len(row) - 1)].dx + dx + size // 4, y, SMALL_FONT, "/") for index in stroked]
    return tuple(subs)


class FiguredBass:
    def __init__(self, context: Context) -> None:
        self._context = context
        self._last: dict[int, tuple[Item, bool]] = {}
        """For each row, the stack that a line would start from, and whether it has a figure there."""
        self._extended: dict[int, Item] = {}
        self._to_end_of_note: dict[int, Measure] = {}
        """The rows whose line no later stack has continued yet."""

    def add(self, figures: Figures, measure: Measure) -> None:
        context, size = self._context, self._context.size
        suggested = context.suggestions.take(figures, "xXyY", 1)
        item = Item("F", min(figures.onset, measure.bar.length), figures.line, staff=context.staves - 1)
        item.dx, item.y = suggested_x(suggested, 0, size), suggested_y(suggested, dots(codes.FIGURE_DEPTH, size), size)
        measure.items.append(item)
        for row in list(self._extended):
            if figures.fields[row : row + 1] != ("_",):
                self._end_line(row, item if self._to_end_of_note.get(row) is measure else None)
        for row, field in enumerate(figures.fields):
            if field == "_" and row in self._last:
                self._extended[row] = item
                self._to_end_of_note.pop(row, None)
                continue
            if field.endswith("_"):
                field, self._extended[row], self._to_end_of_note[row] = field[:-1], item, measure
            subs = () if field in ("b", "") else _figure(field, row * dots(ROW_PITCH, size), size)
            if subs is None:
                context.complain(f"the figure {field!r} is unknown, and is printed as text", figures.line)
                subs = (Words(0, row * dots(ROW_PITCH, size), SMALL_FONT, field),)
            item.subs += subs
            self._last[row] = item, bool(subs)
        item.left, _, item.right, _ = font.extent([sub for sub in item.subs if isinstance(sub, Glyph)], size)

    def forget_before(self, line: int) -> None:
        """No new line will start from a stack so long ago."""
        self._last = {row: it for row, it in self._last.items() if it[0].line >= line or row in self._extended}

    def held(self) -> list[Item]:
        return [item for item, _ in self._last.values()]

    def finish(self) -> None:
        for row in list(self._extended):
            self._end_line(row, None)

    def _end_line(self, row: int, following: Item | None) -> None:
        size, (first, figured) = self._context.size, self._last[row]
        dy = first.y - dots(codes.FIGURE_DEPTH, size) + row * (dots(ROW_PITCH, size) - dots(codes.FIGURE_PITCH, size))
        line = FigureLine(
            0, row + 1, max(first.right + size // 4, dots(LINE_INDENT, size)) * figured, dots(LINE_OVERHANG, size), dy
        )
        last = self._extended.pop(row)
        if row in self._to_end_of_note and figured:  # it belongs to its own figure, however wide the others are
            y = row * dots(ROW_PITCH, size)
            own = font.extent([sub for sub in first.subs if isinstance(sub, Glyph) and sub.dy == y], size)
            line = line._replace(dx1=max(own.right + size // 4, dots(LINE_INDENT, size)))
        if measure := self._to_end_of_note.pop(row, None):
            ends = [it.onset + it.duration for it in measure.items if isinstance(it, Note) and it.onset <= first.onset]
            end = min([it for it in ends if it > first.onset] + [following.onset if following else measure.bar.length])
            last, line = measure.mark(end, first.line, first.staff), line._replace(dx2=-dots(LINE_END_GAP, size))
        self._context.hang(line, first, last)
