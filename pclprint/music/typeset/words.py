"""Directions that stand at one place: words, dynamics, rehearsal marks, pedal signs and the segno."""

import re

from pclprint.fonts.letters import TEXT_FONTS
from pclprint.music import codes
from pclprint.music.ifile.records import Glyph, SubObject, Words
from pclprint.music.lettering import text_width
from pclprint.music.musedata.model import Attributes, Direction
from pclprint.music.typeset import font
from pclprint.music.typeset.dynamics import LETTERS, baseline, dynamic_glyphs
from pclprint.music.typeset.font import dots, ink
from pclprint.music.typeset.items import ABOVE, BELOW, Context, Item
from pclprint.music.typeset.settings import Settings
from pclprint.music.typeset.suggestions import Suggested, suggested_x, suggested_y

ON_TOP, AT_BOTTOM = codes.IN_PARTS | codes.ON_TOP_STAFF, codes.IN_PARTS | codes.ON_BOTTOM_STAFF
"""A directive's code: in parts always, and in a score on these staves."""

TEXT_COLUMN = 25
ROMAN, ITALIC, REHEARSAL_FONT = codes.TEXT_FONT, 33, 38
PEDAL_BASELINE = 8.5
BOX_MARGIN, BOX_HEIGHT = 0.45, 2.9
WORD_GAP = 0.5

_DYNAMIC = re.compile(rf"\s*([{LETTERS}]{{1,6}})(?:\s+|$)")
_FOR_ALL = re.compile(r"(?:!\d+\|?|\W)*(?:fine\b|da capo|dal segno|d\. ?[cs]\.)", re.IGNORECASE)


def side_of(direction: Direction, context: Context) -> int:
    return ABOVE if direction.above or (context.sung and "G" in direction.kinds) else BELOW


def tempo_item(attributes: Attributes, settings: Settings, context: Context) -> Item:
    size = context.size
    item = Item("D", attributes.onset, attributes.line, code=ON_TOP, staff=attributes.directive_staff)
    suggested = context.suggestions.take(attributes, "xXyYf", 1, 99)
    number = suggested["f"] if suggested.get("f") in TEXT_FONTS else settings.tempo_font
    item.dx, item.y = suggested_x(suggested, 0, size), suggested_y(suggested, -settings.tempo_height * size // 2, size)
    item.subs = (Words(0, 0, number, attributes.directive),)
    return item


def sign_item(direction: Direction, kind: str, suggested: Suggested, settings: Settings, context: Context) -> Item:
    """The object for the letter `kind` of a direction. Its `right` is where its ink ends."""
    size = context.size
    side = ABOVE if kind == "R" or "A" in direction.kinds else side_of(direction, context)
    item = Item("D", direction.onset, direction.line, staff=direction.staff, y=baseline(side, suggested, size))
    item.dx = suggested_x(suggested, 0, size)
    if kind == "A":
        item.code, item.subs = ON_TOP, (Glyph(0, 0, codes.SEGNO),)
    elif kind in "PQ":
        item.kind, item.staff = "S", context.staves - 1
        if direction.staff == item.staff or "Y" not in suggested:
            item.y = suggested_y(suggested, dots(PEDAL_BASELINE, size), size)
        else:
            item.staff = direction.staff
        code = codes.PEDAL if kind == "P" else codes.PEDAL_UP
        item.subs = (Glyph(0 if kind == "P" else -ink(code, size).right - size // 3, 0, code),)
    elif kind == "R":
        number, text = _with_fonts(direction, settings.direction_font or REHEARSAL_FONT, 0, context)
        item.code, item.subs = ON_TOP, _boxed(text.strip(), number, size) if number else ()
    else:
        _add_words(item, direction, settings.direction_font or (ROMAN if side == ABOVE else ITALIC), context)
    return item


def _add_words(item: Item, direction: Direction, usual_font: int, context: Context) -> None:
    size = context.size
    dynamic = _DYNAMIC.match(direction.text) if "G" in direction.kinds else None
    number, text = _with_fonts(direction, usual_font, dynamic.end() if dynamic else 0, context)
    if number == codes.HIDDEN_FONT:
        return
    x = 0
    if dynamic:
        glyphs = dynamic_glyphs(dynamic[1], size)
        item.kind, item.subs, item.right = "S", glyphs, font.extent(glyphs, size).right
        x = item.right + dots(WORD_GAP, size)
    if text.strip():
        width = text_width(text, number, size)
        if not dynamic:
            x = -width if "B" in direction.kinds else -width // 2 if "C" in direction.kinds else 0
        if "A" in direction.kinds and not x:
            x = ink(codes.SEGNO, size).right + dots(WORD_GAP, size)
        item.subs += (Words(x, 0, number, text),)
        item.right = x + width
        if _FOR_ALL.match(text):
            item.code = ON_TOP if item.y < 0 else AT_BOTTOM


def _with_fonts(direction: Direction, number: int, start: int, context: Context) -> tuple[int, str]:
    """The first font, and the text from `start` with the suggested changes of font written into it."""
    text, changes = direction.text, {}
    for suggestion in direction.suggestions:
        # A suggestion may give the font with the direction's position.
        asked = context.suggestions.take(direction, "f", suggestion.column).get("f")
        if asked is not None and (asked in TEXT_FONTS or asked <= context.size):
            changes[max(suggestion.column - TEXT_COLUMN, 0)] = (
                asked if asked in TEXT_FONTS else min(asked, codes.MUSIC_FONT)
            )
    start += len(text[start:]) - len(text[start:].lstrip())
    for place in sorted(changes, reverse=True):
        if start < place < len(text):
            text = f"{text[:place]}!{changes[place]}|{text[place:]}"
    first = max((place for place in changes if place <= start), default=None)
    if first is not None and not (first < start and changes[first] == codes.MUSIC_FONT):
        number = changes[first]
    return max(number, codes.HIDDEN_FONT), text[start:]


def _boxed(text: str, number: int, size: int) -> tuple[SubObject, ...]:
    margin, line, upright = dots(BOX_MARGIN, size), ink(codes.LINE, size), ink(codes.UPRIGHT, size)
    length, tall = line.right - line.left, upright.bottom - upright.top
    text_size = text_width(text, number, size)
    width = max(text_size + 2 * margin, length)
    left, top = size // 2 - width // 2, margin - dots(BOX_HEIGHT, size)
    subs: list[SubObject] = [Words(left + (width - text_size) // 2, 0, number, text)]
    for x in (*range(left, left + width - length, length), left + width - length):
        subs += [Glyph(x, top, codes.LINE), Glyph(x, margin, codes.LINE)]
    last = margin + line.bottom - upright.bottom
    for y in (*range(top + line.top - upright.top, last, tall), last):
        subs += [Glyph(left, y, codes.UPRIGHT), Glyph(left + width - upright.right, y, codes.UPRIGHT)]
    return tuple(subs)
