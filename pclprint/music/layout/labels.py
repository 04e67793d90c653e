"""The names to the left of the staves."""

from functools import lru_cache
from typing import NamedTuple

from pclprint.fonts.letters import TEXT_FONTS, text_font
from pclprint.music.codes import OUTSIDE_TIME, STAFF_HEIGHT, TEXT_FONT
from pclprint.music.ifile import records as r
from pclprint.music.layout.model import Bar, Part
from pclprint.music.layout.names import short_name
from pclprint.music.layout.wrapping import name_lines
from pclprint.music.lettering import text_width

NAME_FONT, SHORT_NAME_FONT = 34, TEXT_FONT
WIDEST_NAME = 0.15
"""As a share of the line."""
MOST_LINES = 4
GAP = 1.6
BRACE_ROOM = 1.8
LINE_PITCH = 1.45
"""In capital heights."""
OUTDENT = 50
"""In dots: how far names may stand out into the margin."""
ALWAYS_NAMED_FROM = 6
"""With this many parts, a reader needs their names on every system."""


class Label(NamedTuple):
    font: int
    lines: tuple[str, ...]
    width: int


class Labels:
    def __init__(self, parts: list[Part], bars: list[Bar], control: str, line_width: int) -> None:
        self._parts = parts
        self._widest = round(WIDEST_NAME * line_width)
        self._gap = round((GAP + BRACE_ROOM * ("{" in control)) * max([part.notesize for part in parts]))
        settings = {measure.settings for bar in bars for measure in bar.measures}
        hides = any(it.line_control or it.hide_rests for it in settings)
        asked = any(it.short_name for it in settings)
        self._shortened = [
            r.ShortName(SHORT_NAME_FONT, short_name(part.header.name))
            if len(parts) >= ALWAYS_NAMED_FROM or hides
            else None
            for part in parts
        ]
        if asked:
            self._shortened = [None] * len(parts)

    def at(self, bar: Bar, first: bool) -> list[Label]:
        """For each part, on a system that starts with this bar. A part that stands alone is named in the heading."""
        labels = []
        for part, measure, shortened in zip(self._parts, bar.measures, self._shortened, strict=True):
            font, text = measure.settings.short_name or shortened or (0, "")
            if first and part.header.name.strip():
                font, text = NAME_FONT, part.header.name
            text = text if font and len(self._parts) > 1 else ""
            labels.append(_label(text, font, part.notesize, self._widest, not first))
        return labels

    def indent(self, labels: list[Label]) -> int:
        widest = max([label.width for label in labels])
        return widest and max(widest + self._gap - OUTDENT, 0)

    def record(self, label: Label, notesize: int, lower: int) -> r.Object:
        """Right-aligned, and centred on the staff."""
        capitals = text_font(label.font, notesize).cap_height
        pitch = round(LINE_PITCH * capitals)
        y = (STAFF_HEIGHT * notesize + lower + capitals - pitch * (len(label.lines) - 1)) // 2
        subs = [
            r.Words(-text_width(line, label.font, notesize), y + row * pitch, label.font, line)
            for row, line in enumerate(label.lines)
        ]
        return r.Object("D", 0, -self._gap, 0, node=OUTSIDE_TIME, subs=tuple(subs))


@lru_cache(maxsize=512)
def _label(text: str, font: int, notesize: int, widest: int, short: bool) -> Label:
    font = font if font in TEXT_FONTS else SHORT_NAME_FONT
    lines = name_lines(text, font, notesize, widest, short=short)[:MOST_LINES]
    return Label(font, tuple(lines), max([text_width(line, font, notesize) for line in lines], default=0))
