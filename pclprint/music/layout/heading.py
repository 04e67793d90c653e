"""What a page says besides its music: the title, the page number and the `Z` header."""

from typing import Literal

from pclprint.fonts.letters import text_font
from pclprint.music.ifile import records as r
from pclprint.music.ifile.markup import plain_name
from pclprint.music.ifile.score import LinearScore
from pclprint.music.layout.margins import MusicArea
from pclprint.music.layout.wrapping import wrapped
from pclprint.music.lettering import text_width

TITLE_FONT, SUBTITLE_FONT, CREDIT_FONT, PAGE_NUMBER_FONT = 46, 37, 34, 34
TEXT_NOTESIZE = 18
"""Page text is as large as at this notesize, whatever that of the music."""
LINE_PITCH = 1.65
"""In capital heights."""
MOST_LINES = 3
BELOW_HEADING = 50
FOOTER_DROP = 85
"""In dots."""


class Heading:
    def __init__(self, score: LinearScore, area: MusicArea, notesize: int) -> None:
        self._score = score
        self._area = area
        self._notesize = notesize
        self._part = " ".join(score.parts[0].header.name.replace("//", " ").split()) if len(score.parts) == 1 else ""
        self._title: list[r.PageRecord] = []
        y = self._add(score.title, TITLE_FONT, "C", area.top, area.width)
        y = self._add(score.subtitle, SUBTITLE_FONT, "C", y, area.width)
        half = area.width * 9 // 20
        y = max(self._add(self._part, CREDIT_FONT, "", y, half), self._add(score.composer, CREDIT_FONT, "R", y, half))
        self.height = y - area.top + BELOW_HEADING // 2 if self._title else 0
        """What the first page gives up to the title."""

    def _add(self, text: str, font: int, align: Literal["", "C", "R"], y: int, width: int) -> int:
        capitals = text_font(font, TEXT_NOTESIZE).cap_height
        for line in wrapped(text, font, TEXT_NOTESIZE, width)[:MOST_LINES]:
            self._title.append(self._text(line, font, align, y + capitals))
            y += round(LINE_PITCH * capitals)
        return y

    def _text(self, text: str, font: int, align: Literal["", "C", "R"], y: int) -> r.PageText:
        """Aligned here, so that it does not depend on how a printer measures text."""
        spare = self._area.width - text_width(text, font, TEXT_NOTESIZE)
        return r.PageText(font, self._area.left + {"": 0, "C": spare // 2, "R": spare}[align], y, text)

    def records(self, number: int) -> list[r.PageRecord]:
        """All that comes before the first system of a page."""
        score, area = self._score, self._area
        facts = [plain_name(text)[:200] for text in (score.composer, score.title, score.subtitle, self._part)]
        facts[3] = facts[3] or "Full Score"
        facts += ["300 dots/inch", f"{self._notesize} dots per staff line", str(number)]
        records: list[r.PageRecord] = [r.Header(kind, text) for kind, text in enumerate(facts, 1)]
        texts = self._title
        if number > 1:
            texts = [self._text(str(number), PAGE_NUMBER_FONT, "C", area.top + area.height + FOOTER_DROP)]
        if texts:
            records += [r.NoteSize(TEXT_NOTESIZE), *texts]
        return [*records, r.NoteSize(self._notesize)]
