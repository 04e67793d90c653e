"""What a page says besides its music: titles, movements' headings, running heads, footers and the `Z` header."""

from typing import Literal, NamedTuple

from pclprint.errors import Code, Problem, Warn
from pclprint.fonts.letters import text_font
from pclprint.music.codes import TEXT_FONT
from pclprint.music.ifile import records as r
from pclprint.music.ifile.markup import plain_name
from pclprint.music.layout.margins import MusicArea
from pclprint.music.layout.wrapping import wrapped
from pclprint.music.lettering import text_width
from pclprint.music.turns import BLANK_PAGE_TEXT

TITLE_FONT, SUBTITLE_FONT, CREDIT_FONT, PAGE_NUMBER_FONT = 46, 37, 34, 34
MOVEMENT_FONT, TURN_FONT, ITALIC_FONT = 44, 41, 33
TEXT_NOTESIZE, SMALL_TEXT_NOTESIZE = 18, 16
"""Page text is as large as at this notesize, whatever that of the music."""
TITLE_PAGE_NOTESIZE = 21
LINE_PITCH = 1.65
"""In capital heights."""

# As shares of the music's area.
TALLEST_TEXT = 0.13
"""A title that would be taller is set in small type."""
LONGEST_TEXT = 0.22
"""What would be taller even so is cut, with a warning."""
CREDIT_WIDTH = 0.45
TITLE_PAGE_DROP, TITLE_PAGE_GAP = 0.25, 0.06

# In dots.
BELOW_TITLE, BELOW_MOVEMENT = 25, 12
FOOTER_DROP = 85
RUNNING_HEAD_RAISE = 50
RUNNING_HEAD_GAP = 80

Align = Literal["", "C", "R"]


class Title(NamedTuple):
    """In markup."""

    title: str = ""
    subtitle: str = ""
    composer: str = ""
    part: str = ""
    number: str = ""
    """Where the title alone does not tell the work from others."""


class TextBlock(NamedTuple):
    """Lines of text, with their y from its top."""

    texts: list[r.PageText]
    height: int = 0

    def at(self, y: int) -> list[r.PageText]:
        return [text._replace(y=text.y + y) for text in self.texts]


class PageTexts:
    """Those of one score or part. All are to be printed at `notesize`."""

    def __init__(self, title: Title, area: MusicArea, source: str, warn: Warn) -> None:
        self._title = title = title._replace(part=" ".join(title.part.replace("//", " ").split()))
        self._area = area
        self._source = source
        self._warn = warn
        self.notesize = SMALL_TEXT_NOTESIZE if area.small else TEXT_NOTESIZE
        half = int(area.width * CREDIT_WIDTH)
        top = self._block(title.title, TITLE_FONT, "C", area.width)
        middle = self._block(title.subtitle, SUBTITLE_FONT, "C", area.width)
        left, right = (
            self._block(title.part, CREDIT_FONT, "", half),
            self._block(title.composer, CREDIT_FONT, "R", half),
        )
        number = self._block(title.number, CREDIT_FONT, "R", half)
        right = TextBlock(right.texts + number.at(right.height), right.height + number.height)
        y = top.height + middle.height
        texts = top.texts + middle.at(top.height) + left.at(y) + right.at(y)
        self.title = TextBlock(texts, y + max(left.height, right.height) + BELOW_TITLE if texts else 0)

    def movement(self, name: str) -> TextBlock:
        block = self._block(name, MOVEMENT_FONT, "C", self._area.width)
        return block._replace(height=block.height + BELOW_MOVEMENT)

    def title_page(self) -> list[r.PageRecord]:
        title, area = self._title, self._area
        if not self.title.texts:
            return self.blank_page()
        size = self.notesize if area.small else TITLE_PAGE_NOTESIZE
        subtitle = ", ".join(filter(None, (title.subtitle, title.number)))
        entries = (title.composer, SUBTITLE_FONT), (title.title, TITLE_FONT), (subtitle, SUBTITLE_FONT)
        gap = round(TITLE_PAGE_GAP * area.height)
        texts: list[r.PageText] = []
        y = 0
        for index, (text, font) in enumerate((*entries, (title.part, MOVEMENT_FONT))):
            block = self._lines(wrapped(text, font, size, area.width), font, "C", size)
            y += gap * (bool(texts and block.texts) and index != len(entries) - 1)
            texts += block.at(y)
            y += block.height
        if y > area.height * (1 - TITLE_PAGE_DROP):
            return [r.NoteSize(self.notesize), *self.title.at(area.top)]
        return [r.NoteSize(size), *TextBlock(texts).at(area.top + round(TITLE_PAGE_DROP * area.height))]

    def blank_page(self) -> list[r.PageRecord]:
        block = self._block(BLANK_PAGE_TEXT, ITALIC_FONT, "C", self._area.width)
        return [r.NoteSize(self.notesize), *block.at(self._area.top + self._area.height // 2)]

    def running(self, number: int) -> list[r.PageText]:
        """The head and the number of a later page."""
        title, area = self._title, self._area
        part = self._shortened(title.part, int(area.width * CREDIT_WIDTH))
        room = area.width - ((part and text_width(part, TEXT_FONT, self.notesize) + RUNNING_HEAD_GAP) or 0)
        work = ", ".join(filter(None, (title.title or title.subtitle, title.number)))
        heads: list[tuple[str, Align]] = [(self._shortened(work, room), ""), (part, "R")]
        texts = [self._text(text, TEXT_FONT, align, area.top - RUNNING_HEAD_RAISE) for text, align in heads if text]
        return [*texts, self._text(str(number), PAGE_NUMBER_FONT, "C", area.top + area.height + FOOTER_DROP)]

    def turn_mark(self, text: str) -> r.PageText:
        return self._text(text, TURN_FONT, "R", self._area.top + self._area.height + FOOTER_DROP)

    def header(self, number: int, movement: str, notesize: int) -> list[r.Header]:
        title = self._title
        facts = [plain_name(it)[:200] for it in (title.composer, title.title, movement or title.subtitle, title.part)]
        facts[3] = facts[3] or "Full Score"
        facts += ["300 dots/inch", f"{notesize} dots per staff line", str(number)]
        return [r.Header(kind, text) for kind, text in enumerate(facts, 1)]

    def _shortened(self, text: str, width: int) -> str:
        """To one line. The first page has it whole."""
        lines = wrapped(text, TEXT_FONT, self.notesize, width - text_width("...", TEXT_FONT, self.notesize))
        return "".join(lines[:1]) + "..." * (len(lines) > 1)

    def _block(self, text: str, font: int, align: Align, width: int) -> TextBlock:
        size = self.notesize
        lines = wrapped(text, font, size, width)
        if len(lines) > 1 and len(lines) * _pitch(font, size) > TALLEST_TEXT * self._area.height:
            font = TEXT_FONT
            lines = wrapped(text, font, size, width)
        most = max(int(LONGEST_TEXT * self._area.height) // _pitch(font, size), 1)
        if len(lines) > most:
            message = f'a heading is longer than {most} lines; it is left out from "{plain_name(lines[most])}" on'
            self._warn(Problem(Code.NOT_DRAWN, message, self._source))
        return self._lines(lines[:most], font, align, size)

    def _lines(self, lines: list[str], font: int, align: Align, size: int) -> TextBlock:
        capitals, pitch = text_font(font, size).cap_height, _pitch(font, size)
        texts = [self._text(line, font, align, capitals + row * pitch, size) for row, line in enumerate(lines)]
        return TextBlock(texts, len(lines) * pitch)

    def _text(self, text: str, font: int, align: Align, y: int, size: int = 0) -> r.PageText:
        """Aligned here, so that it does not depend on how a printer measures text."""
        spare = self._area.width - text_width(text, font, size or self.notesize)
        return r.PageText(font, self._area.left + {"": 0, "C": spare // 2, "R": spare}[align], y, text)


def _pitch(font: int, size: int) -> int:
    return round(LINE_PITCH * text_font(font, size).cap_height)
