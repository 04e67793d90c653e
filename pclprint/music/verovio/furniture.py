"""The words round the music, set as Blocks: titles, credits, notices, further verses, running heads and marks.

Every text is wrapped in a column that nothing else enters, so none can overprint another. Measures are in dots at
300 dpi.
"""

import re
from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

from pclprint.errors import Code
from pclprint.fonts.shaping import has_right_to_left, shaped
from pclprint.fonts.wrapping import wrapped
from pclprint.music.verovio.block import Block
from pclprint.music.verovio.dots.shapes import letter_stamp
from pclprint.music.verovio.faults import Fault, MissingCharacters
from pclprint.music.verovio.headings import Heading
from pclprint.music.verovio.page import Frame
from pclprint.music.verovio.vectors import Matrix, Vectors, nearest
from pclprint.sheet import Sheet

MOST_CHARACTERS = 100_000
"""In the verses and notes after one movement."""


class _Style(NamedTuple):
    face: str
    em: float


_STYLES = {
    "title": _Style("bold", 78),
    "long title": _Style("bold", 60),
    "subtitle": _Style("roman", 48),
    "movement": _Style("bold", 56),
    "part": _Style("bold", 52),
    "credit": _Style("roman", 46),
    "small credit": _Style("roman", 34),
    "notice": _Style("roman", 33),
    "verse": _Style("roman", 44),
    "running": _Style("italic", 38),
    "number": _Style("roman", 42),
    "mark": _Style("bold-italic", 44),
}
_ALIGNMENTS = {"left": 0.0, "center": 0.5, "right": 1.0}
_FULL_SIZE_WIDTH = 2100
"""In a narrower frame the type is smaller."""

# In ems.
_ASCENT, _DESCENT = 0.92, 0.28
_LEAST_GAP = 0.05
"""Over and under the ink of a line whose script is taller than that."""
_GUTTER = 2.5
_STANZA_GAP = 0.7

# In characters. What is longer than the last two would crowd the music off the first page, and follows it instead.
_LONGEST_NAME = 60
_LONGEST_TITLE = 300
_LONGEST_IN_A_PLACE = 1200
_LEAST_IN_A_LINE = 120
"""What a line counts as towards that."""

_LINES_IN_A_BLOCK = 12
_VERSE_NUMBER = re.compile(r"\(?\d{1,3}[.)] ")


class _Line(NamedTuple):
    """`x` is from the frame's left edge, and `y` is the baseline."""

    x: float
    y: float
    text: str
    style: _Style
    top: float
    bottom: float


class _Column:
    """Lines under each other."""

    def __init__(self, left: float, width: float, align: str, top: float = 0) -> None:
        self.left, self.width, self.align = left, width, _ALIGNMENTS[align]
        self.bottom = top
        self.lines: list[_Line] = []

    def add(self, text: str, style: _Style, *, even: bool = False) -> "_Column":
        for line in wrapped(text, style.face, self.width / style.em, even=even or self.align > 0):
            x = self.left + self.align * (self.width - _width(line, style))
            top, bottom = (0, 0) if line.isascii() else shaped(line, style.face).heights()
            y = self.bottom + max(_ASCENT, _LEAST_GAP - top) * style.em
            self.lines.append(_Line(x, y, line, style, self.bottom, y + max(_DESCENT, _LEAST_GAP + bottom) * style.em))
            self.bottom = self.lines[-1].bottom
        return self


def _width(text: str, style: _Style) -> float:
    return max(shaped(line, style.face).width for line in text.split("\n")) * style.em


def _within(texts: Sequence[str]) -> tuple[tuple[str, ...], tuple[str, ...]]:
    """Those that one place on the first page has room for, and the rest."""
    used = 0
    for index, text in enumerate(texts):
        used += sum(max(len(line), _LEAST_IN_A_LINE) for line in text.split("\n"))
        if used > _LONGEST_IN_A_PLACE:
            return tuple(texts[:index]), tuple(texts[index:])
    return tuple(texts), ()


def _fitted(heading: Heading) -> Heading:
    """With whatever is too long for the first page moved to after the music."""
    names = [" ".join(name.split()) for name in (heading.title, heading.movement, heading.composer)]
    short = [name if len(name) <= _LONGEST_TITLE else f"{name[:_LONGEST_NAME]}\u2026" for name in names]
    subtitles, left, right, notices = map(_within, (heading.subtitles, heading.left, heading.right, heading.notices))
    moved = [name for name in names if len(name) > _LONGEST_TITLE]
    moved += ["\n".join(rest) for _, rest in (subtitles, left, right, notices) if rest]
    after = (*heading.after, *moved)
    return Heading(short[0], short[1], short[2], subtitles[0], left[0], right[0], notices[0], after, heading.left_out)


def _new(texts: Iterable[str], first: Heading) -> list[str]:
    """Those that the work's opening has not printed."""
    printed = {first.title, first.composer, *first.subtitles, *first.left, *first.right, *first.notices, ""}
    return [text for text in texts if text not in printed]


class Furniture:
    def __init__(self, frame: Frame, scale: float, warn: Callable[[Fault], None]) -> None:
        self._frame = frame
        self._scale = scale
        self._warn = warn
        self._missing = MissingCharacters()
        size = min(frame.width / _FULL_SIZE_WIDTH, 1) ** 0.5
        self._styles = {name: style._replace(em=nearest(style.em * size)) for name, style in _STYLES.items()}

    def title(self, heading: Heading, part_name: str = "") -> Block:
        """All that stands over a work's first system."""
        heading, styles = _fitted(heading), self._styles
        part = self._column("left").add(part_name[:_LONGEST_TITLE], styles["part"])
        center = self._column("center", part.bottom)
        is_long = _width(heading.title, styles["title"]) > self._frame.width
        center.add(heading.title, styles["long title" if is_long else "title"])
        for subtitle in heading.subtitles:
            center.add(subtitle, styles["subtitle"])
        if heading.movement:
            center.bottom += _DESCENT * styles["movement"].em * bool(center.lines)
            center.add(heading.movement, styles["movement"])
        self._report(heading)
        return self._block([part, center, *self._credits(heading.left, (heading.composer, *heading.right), center)])

    def title_page(self, heading: Heading, part_name: str = "") -> Block:
        """For a page with no music. The movement's name is left for the page that has."""
        heading, styles, center = _fitted(heading), self._styles, self._column("center")
        is_long = _width(heading.title, styles["title"]) > self._frame.width
        center.add(heading.title, styles["long title" if is_long else "title"])
        credits = [heading.composer, *heading.right, *heading.left]
        for texts, gap in (heading.subtitles, _DESCENT), (credits, _GUTTER):
            center.bottom += gap * styles["credit"].em
            for text in texts:
                center.add(text, styles["small credit" if len(text) > _LONGEST_NAME else "subtitle"])
        center.bottom += _GUTTER * styles["credit"].em
        return self._block([center.add(part_name[:_LONGEST_TITLE], styles["long title"])])

    def movement(self, heading: Heading, first: Heading) -> Block:
        """A later movement's name, and what it does not share with the first."""
        heading, first, center = _fitted(heading), _fitted(first), self._column("center")
        name, *others = _new([heading.title, heading.movement], first) or [""]
        for text in name, *others:
            center.add(text, self._styles["movement"])
        for subtitle in _new(heading.subtitles, first):
            center.add(subtitle, self._styles["subtitle"])
        self._report(heading)
        left, right = _new(heading.left, first), _new([heading.composer, *heading.right], first)
        return self._block([center, *self._credits(left, right, center)])

    def notice(self, heading: Heading) -> Block:
        """For the foot of the first page."""
        return self.line("\n".join(_fitted(heading).notices), "notice", "center")

    def after(self, heading: Heading, first: Heading | None = None) -> list[Block]:
        """What follows a movement's music. A page may end after any of the blocks."""
        heading, stanzas, room = _fitted(heading), [], MOST_CHARACTERS
        for stanza in heading.after:
            stanzas += [stanza[:room]] if room > 0 and stanza.strip() else []
            room -= len(stanza)
        if room < 0:
            message = f"the text after the music is cut off at the limit of {MOST_CHARACTERS:,} characters"
            self._warn(Fault(Code.NOT_DRAWN, message))
        blocks = self._verses(stanzas) if stanzas else []
        notices = _new(heading.notices, _fitted(first)) if first and first != heading else []
        return blocks + [self.line(notice, "notice", "center") for notice in notices]

    def line(self, text: str, style: str, align: str) -> Block:
        return self._block([self._column(align).add(text, self._styles[style])])

    def running_head(self, number: int, work: str, part: str = "") -> Block:
        """One line, with the page's number at its outer edge. A long title is shortened."""
        folio, style = self._styles["number"], self._styles["running"]
        edge = self._column("right" if number % 2 else "left").add(str(number), folio)
        room = self._frame.width - 2 * (_width(str(number), folio) + _GUTTER * folio.em)

        def shortened(text: str, width: float) -> str:
            lines = wrapped(" ".join(text[:_LONGEST_TITLE].split()), style.face, width / style.em - 1)
            return "".join(lines[:1]) + "\u2026" * (len(lines) > 1)

        part = shortened(part, room / 2)
        part = f" \u2013 {part}" if part and work.strip() else part
        center = self._column("center", _ASCENT * (folio.em - style.em))
        return self._block([edge, center.add(shortened(work, room - _width(part, style)) + part, style)])

    def _column(self, align: str, top: float = 0) -> _Column:
        return _Column(0, self._frame.width, align, top)

    def _report(self, heading: Heading) -> None:
        for what in heading.left_out:
            self._warn(Fault(Code.NOT_DRAWN, f"{what} cannot be printed, and is left out"))

    def _credits(self, left: Sequence[str], right: Sequence[str], above: _Column) -> list[_Column]:
        """Two columns. Each has the width that it needs, or else what the other leaves, but at least half."""
        usual, small = self._styles["credit"], self._styles["small credit"]
        sides = [[(it, small if len(it) > _LONGEST_NAME else usual) for it in side if it] for side in (left, right)]
        needed = [max([_width(*credit) + 1 for credit in side], default=0) for side in sides]
        room = self._frame.width - _GUTTER * usual.em
        top = above.bottom + _STANZA_GAP * usual.em * bool(above.lines)
        widths = [min(max(room - other, room / 2), room * 2 / 3) for other in reversed(needed)]
        columns = [_Column(0, widths[0], "left", top), _Column(self._frame.width - widths[1], widths[1], "right", top)]
        for column, side in zip(columns, sides, strict=True):
            for credit in side:
                column.add(*credit, even=True)
        return columns

    def _verses(self, stanzas: list[str]) -> list[Block]:
        """Stanzas stand two abreast where they fit, and the whole is centred. Their numbers hang to the left."""
        style, full = self._styles["verse"], self._frame.width
        gutter = _GUTTER * style.em
        numbers = [_VERSE_NUMBER.match(line) for stanza in stanzas for line in stanza.split("\n")]
        indent = max([_width(number[0], style) for number in numbers if number], default=0)
        width = min(indent + max(_width(stanza, style) for stanza in stanzas) + 1, full)
        is_short = all(1 <= stanza.count("\n") < _LINES_IN_A_BLOCK for stanza in stanzas)
        abreast = 2 if len(stanzas) > 1 and is_short and 2 * width + gutter <= full else 1
        gutter = max(gutter, (full - 2 * width) / 3)
        start = (full - abreast * width - (abreast - 1) * gutter) / 2
        blocks = []
        for index in range(0, len(stanzas), abreast):
            row = enumerate(stanzas[index : index + abreast])
            columns = [_stanza(stanza, style, start + at * (width + gutter), width, indent) for at, stanza in row]
            blocks += self._in_pieces(columns)
        return blocks

    def _in_pieces(self, columns: list[_Column]) -> list[Block]:
        """No block is so tall that a page could not hold it."""
        step = min(_LINES_IN_A_BLOCK * (_ASCENT + _DESCENT) * self._styles["verse"].em, self._frame.height / 3)
        pieces: dict[int, list[_Line]] = {}
        for column in columns:
            for line in column.lines:
                pieces.setdefault(int(line.y // step), []).append(line)
        return [self._drawn(piece) for _, piece in sorted(pieces.items())]

    def _block(self, columns: list[_Column]) -> Block:
        return self._drawn([line for column in columns for line in column.lines])

    def _drawn(self, lines: list[_Line]) -> Block:
        vectors, scale = Vectors(), self._scale
        for x, y, text, (face, em), _, _ in lines:
            line = shaped(text, face)
            vectors.write(
                line, Matrix(em * scale, 0, 0, em * scale, (self._frame.left + x) * scale, nearest(y) * scale)
            )
            for fault in self._missing.faults(line.missing):
                self._warn(fault)
        marks = Sheet([letter_stamp(letter) for letter in vectors.letters], [], words=vectors.words)
        top, bottom = min([line.top for line in lines], default=0), max([line.bottom for line in lines], default=0)
        return Block(marks, nearest(top), nearest(bottom))


def _stanza(stanza: str, style: _Style, left: float, width: float, indent: float) -> _Column:
    if has_right_to_left(stanza[:_LONGEST_NAME]):
        return _Column(left, width, "right").add(stanza, style)
    column = _Column(left + indent, width - indent, "left")
    for line in stanza.split("\n"):
        number, first = _VERSE_NUMBER.match(line), len(column.lines)
        if number and indent and line[number.end() :].strip():
            column.add(line[number.end() :], style)
            x = column.left - _width(number[0], style)
            column.lines.insert(first, column.lines[first]._replace(x=x, text=number[0]))
        else:
            column.add(line, style)
    return column
