"""The names to the left of the staves."""

from functools import lru_cache
from typing import NamedTuple

from pclprint.errors import Code, Problem, Warn
from pclprint.fonts.letters import TEXT_FONTS, text_font
from pclprint.music.codes import OUTSIDE_TIME, STAFF_HEIGHT, TEXT_FONT
from pclprint.music.ifile import records as r
from pclprint.music.ifile.markup import plain_name
from pclprint.music.layout.model import Bar, Part, Settings
from pclprint.music.layout.names import short_name
from pclprint.music.layout.wrapping import name_lines, wrapped
from pclprint.music.lettering import text_width

NAME_FONT, SHORT_NAME_FONT = 34, TEXT_FONT
WIDEST_NAME = 0.15
"""As a share of the line."""
MOST_LINES = 4
GAP = 1.6
FIRST_INDENT = 5.0
"""Of a part that stands alone, where a movement of several starts."""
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
    left_out: str = ""


class Labels:
    def __init__(
        self,
        parts: list[Part],
        settings: list[set[Settings]],
        control: str,
        line_width: int,
        warn: Warn,
        *,
        indented: bool,
    ) -> None:
        """`settings` has all that occur in each part."""
        self._first_indent = round(FIRST_INDENT * parts[0].notesize) * (indented and len(parts) == 1)
        self._parts = parts
        self._widest = round(WIDEST_NAME * line_width)
        self._gap = round((GAP + BRACE_ROOM * ("{" in control)) * max([part.notesize for part in parts]))
        hides = any(it.line_control or it.hide_rests for own in settings for it in own)
        asked = any(it.short_name for own in settings for it in own)
        self._shortened = [
            r.ShortName(SHORT_NAME_FONT, short_name(part.header.name))
            if len(parts) >= ALWAYS_NAMED_FROM or hides
            else None
            for part in parts
        ]
        if asked:
            self._shortened = [None] * len(parts)
        for index, part in enumerate(parts) if len(parts) > 1 else ():
            names = [(NAME_FONT, part.header.name, False)]
            names += [(*name, True) for name in {it.short_name for it in settings[index]} if name]
            for font, text, short in sorted(names):
                if font and (lost := _label(text, font, part.notesize, self._widest, short).left_out):
                    message = f'a part name is longer than {MOST_LINES} lines; it is left out from "{lost}" on'
                    warn(Problem(Code.NOT_DRAWN, message, part.source))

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

    def indent(self, labels: list[Label], first: bool) -> int:
        widest = max([label.width for label in labels])
        return max(widest + self._gap - OUTDENT, 0) if widest else self._first_indent * first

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
    lines = name_lines(text, font, notesize, widest, short=short)
    if len(lines) > MOST_LINES:  # smaller and wider, and with no regard for its own breaks
        font = SHORT_NAME_FONT
        lines = wrapped(" ".join(name_lines(text, font, notesize, 2 * widest, short=short)), font, notesize, 2 * widest)
    width = max([text_width(line, font, notesize) for line in lines[:MOST_LINES]], default=0)
    return Label(font, tuple(lines[:MOST_LINES]), width, plain_name("".join(lines[MOST_LINES : MOST_LINES + 1])))
