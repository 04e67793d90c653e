"""Accented letters that Liberation Serif lacks, built from its own letters and accents so that they match the rest.

That gives Vietnamese, polytonic Greek, the stresses of Russian and the dots of transliterations. Measures are in ems.
"""

import unicodedata

from pclprint.fonts import faces
from pclprint.fonts.glyphs import HOOK_ABOVE, OWN, Cluster, Glyph
from pclprint.fonts.outline import Bounds
from pclprint.fonts.text_signs import BACKSLASH, SLASH

_GRAVE, _ACUTE, _CIRCUMFLEX, _HOOK, _HORN, _SMOOTH, _ROUGH = "\u0300\u0301\u0302\u0309\u031b\u0313\u0314"

# For each combining mark, the character that is drawn, and its size across and down.
_ABOVE = {
    _GRAVE: ("`", 1, 1),
    _ACUTE: ("\xb4", 1, 1),
    _CIRCUMFLEX: ("\u02c6", 1, 1),
    "\u0303": ("\u02dc", 1, 1),
    "\u0304": ("\u02c9", 1, 1),
    "\u0306": ("\u02d8", 1, 1),
    "\u0307": ("\u02d9", 1, 1),
    "\u0308": ("\xa8", 1, 1),
    _HOOK: (_HOOK, 1, 1),
    "\u030a": ("\u02da", 1, 1),
    "\u030b": ("\u02dd", 1, 1),
    "\u030c": ("\u02c7", 1, 1),
    "\u030f": ("\u02dd", -1, 1),
    "\u0311": ("\u02d8", 1, -1),
    _SMOOTH: ("\u2019", 0.75, 0.75),
    _ROUGH: ("\u2019", -0.75, 0.75),
    "\u0342": ("\u02dc", 1, 1),
}
_BELOW = {
    "\u0323": ("\u02d9", 1, 1),
    "\u0324": ("\xa8", 1, 1),
    "\u0325": ("\u02da", 1, 1),
    "\u0326": (",", 0.75, 0.75),
    "\u0327": ("\xb8", 1, 1),
    "\u0328": ("\u02db", 1, 1),
    "\u032d": ("\u02c6", 1, 1),
    "\u032e": ("\u02d8", 1, 1),
    "\u032f": ("\u02d8", 1, -1),
    "\u0330": ("\u02dc", 1, 1),
    "\u0331": ("\u02c9", 1, 1),
    "\u0332": ("_", 1, 1),
    "\u0345": ("\u03b9", 0.45, 0.45),
}
_THROUGH = {SLASH: ("/", 1.7, 0.8), "\u0337": ("/", 1.7, 0.6), BACKSLASH: ("\\", 1.7, 0.8), "\u0336": ("\u2013", 1, 1)}
_MARKS = _ABOVE | _BELOW | _THROUGH | {_HORN: ("\u2019", 0.75, 0.75)}
_JOINED_ON = "\u0327\u0328"
_GREEK_TONES = {_ACUTE: ("\u0384", 1, 1), _GRAVE: ("\u0384", -1, 1)}
_DOTLESS = {"i": "\u0131", "\u0456": "\u0131"}

_GAP, _STACKED_GAP = 0.05, 0.02
_HORN_OVERLAP, _HORN_ROOM = 0.07, 0.04
_ITALIC_SLOPE = 0.28


def accented(text: str, face: str) -> Cluster | None:
    """One letter with its marks, or None if a piece is lacking."""
    base, *given = list(unicodedata.normalize("NFD", text))
    widths = faces.widths(face)
    if base not in widths or not all(mark in _MARKS for mark in given):
        return None
    is_greek = "\u0370" <= base <= "\u03ff"
    marks: list[str] = []
    for mark in given:
        whole = unicodedata.normalize("NFC", base + mark)
        if whole in widths and not any(earlier in _ABOVE for earlier in marks):
            base = whole
        else:
            marks.append(mark)
    above = [mark for mark in marks if mark in _ABOVE]
    base = _DOTLESS.get(base, base) if above else base
    letter, advance = Glyph(face, ord(base)), widths[base] / faces.UNITS_PER_EM
    ink, slope = letter.ink(), _ITALIC_SLOPE * ("italic" in face)
    glyphs = [letter, *_stacked(above, base, ink, face, slope, is_greek)]
    middle, floor = (ink[0] + ink[2]) / 2, ink[3]
    for mark in marks:
        if mark in _BELOW:
            top = floor + (0 if mark in _JOINED_ON else _GAP)
            glyphs.append(_at(_mark(mark, face), middle - slope * (top - ink[1] / 2), top, 0))
            floor = glyphs[-1].ink()[3]
        elif mark in _THROUGH:
            glyphs.append(_at(_mark(mark, face), middle, (ink[1] + ink[3]) / 2, 0.5))
        elif mark == _HORN:
            horn, shoulder = _mark(mark, face), faces.ink(face, unicodedata.normalize("NFD", base)[0])[1]
            left, _, right, _ = horn.ink()
            inset = _HORN_OVERLAP * (1.5 if base in "uU" else 1)
            glyphs.append(_at(horn, ink[2] - inset + (right - left) / 2, shoulder + 0.1, 1))
            advance += _HORN_ROOM
    lead = max(0, -min(glyph.ink()[0] for glyph in glyphs)) if is_greek and base.isupper() else 0
    return Cluster(advance + lead, tuple(glyph.moved(lead) for glyph in glyphs))


def _stacked(marks: list[str], base: str, ink: Bounds, face: str, slope: float, is_greek: bool) -> list[Glyph]:
    left, top, right, _ = ink
    x, y = (left + right) / 2 - slope * top / 2, top - _GAP
    glyphs: list[Glyph] = []
    if is_greek:
        # A breathing and a tone stand side by side, and before a capital.
        row = [_mark(mark, face, _GREEK_TONES) for mark in marks if mark in (_SMOOTH, _ROUGH, _ACUTE, _GRAVE)]
        marks = [mark for mark in marks if mark not in (_SMOOTH, _ROUGH, _ACUTE, _GRAVE)]
        widths = [glyph.ink()[2] - glyph.ink()[0] + _STACKED_GAP for glyph in row]
        if row and base.isupper():
            x, y = left - slope * top - sum(widths) / 2 - _STACKED_GAP, top + 0.18
        for index, glyph in enumerate(row):
            glyphs.append(_at(glyph, x + sum(widths[:index]) + (widths[index] - sum(widths)) / 2, y, 1))
    elif marks[:1] in ([_ACUTE], [_GRAVE], [_HOOK]) and _CIRCUMFLEX in unicodedata.normalize("NFD", base):
        x, y = x + 0.17, top + 0.07  # Vietnamese sets its tone beside a circumflex.
    elif len(unicodedata.normalize("NFD", base)) > 1:
        y = top - _STACKED_GAP
    for mark in marks:
        y = min([y, *(glyph.ink()[1] - _STACKED_GAP for glyph in glyphs)])
        glyphs.append(_at(_mark(mark, face), x, y, 1))
    return glyphs


def _mark(mark: str, face: str, instead: dict[str, tuple[str, int, int]] | None = None) -> Glyph:
    character, across, down = (instead or {}).get(mark) or _MARKS[mark]
    return Glyph(OWN, HOOK_ABOVE) if mark == _HOOK else Glyph(face, ord(character), 0, 0, across, down)


def _at(glyph: Glyph, x: float, y: float, share: float) -> Glyph:
    """The glyph with the middle of its ink at x, and this share of its height above y."""
    left, top, right, bottom = glyph.ink()
    return glyph.moved(x - (left + right) / 2, y - top - share * (bottom - top))
