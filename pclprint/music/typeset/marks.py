"""Articulations, ornaments, fingerings and other signs of one note, stacked outwards from it."""

from functools import lru_cache
from typing import NamedTuple

from pclprint.music import codes
from pclprint.music.codes import CUE
from pclprint.music.ifile.records import Glyph, Words
from pclprint.music.musedata.model import Mark, Value
from pclprint.music.typeset import font
from pclprint.music.typeset.chords import colour_of
from pclprint.music.typeset.font import Glyphs, dots, ink
from pclprint.music.typeset.items import ABOVE, BELOW, Context, Notation, Note
from pclprint.music.typeset.settings import Attach
from pclprint.music.typeset.suggestions import Suggested, suggested_x, suggested_y

NOTE_CLEARANCE = 0.4
STAFF_CLEARANCE = 0.45
STACK_GAP = 0.3
DELAYED_TURN_SHIFT = 1.8
BREATH_SHIFT = 1.6
TREMOLO_STROKES = 3
BOLD_FONT = 32


class Kind(NamedTuple):
    order: int
    """Outwards from the note."""
    over: int
    under: int = 0
    at_head: int = 0
    above: int = Attach.OTHERS_ABOVE
    """The bits of the suggestion `a` that put it at the head, and above. Without the first, it is usually above."""
    in_staff: bool = False


_STACCATO = Kind(0, codes.STACCATO, 0, Attach.STACCATO_AT_HEAD, Attach.STACCATO_ABOVE, in_staff=True)
_TENUTO = Kind(1, codes.TENUTO, 0, Attach.TENUTO_AT_HEAD, Attach.STACCATO_ABOVE, in_staff=True)
KINDS = {
    ".": _STACCATO,
    "_": _TENUTO,
    "i": Kind(1, codes.WEDGE_OVER, codes.WEDGE_UNDER, Attach.SPICCATO_AT_HEAD, Attach.SPICCATO_ABOVE),
    ">": Kind(2, codes.ACCENT, 0, Attach.OTHERS_AT_HEAD),
    "A": Kind(2, codes.MARCATO_OVER),
    "V": Kind(2, codes.MARCATO_UNDER),
    "^": Kind(3, 0),
    "o": Kind(3, codes.HARMONIC),
    "0": Kind(3, codes.SMALL_ZERO),
    "Q": Kind(3, codes.THUMB),
    "1": Kind(4, 0),
    "t": Kind(5, codes.TRILL),
    "r": Kind(5, codes.TURN),
    "k": Kind(5, codes.TURN),
    "w": Kind(5, codes.SHAKE),
    "M": Kind(5, codes.MORDENT),
    "v": Kind(6, codes.UP_BOW),
    "n": Kind(6, codes.DOWN_BOW),
    ",": Kind(7, codes.BREATH),
    "F": Kind(8, codes.FERMATA_OVER),
    "E": Kind(8, codes.FERMATA_UNDER),
}
SIGNS = frozenset({*KINDS, "=", "G"})

_ORNAMENT_SIGNS = {"s": codes.FIGURE_SHARP, "h": codes.FIGURE_NATURAL, "b": codes.FIGURE_FLAT}
_EDITORIAL = {codes.STACCATO: codes.DOT + CUE, codes.TRILL: codes.EDITORIAL_TRILL}
_BRACKETED = frozenset("trkwM>AV")


class _Sign(NamedTuple):
    kind: Kind
    mark: Mark
    side: int
    suggested: tuple[tuple[str, int], ...]
    accidental: tuple[int, ...]
    degree: int


class _Place(NamedTuple):
    """What the signs need to know of their note."""

    y: int
    top: int
    bottom: int
    middle: int
    stem: int
    stem_x: int
    clear_of_staff: bool
    colour: int | None


def add_marks(note: Note, context: Context) -> None:
    size = context.size
    found: dict[tuple[str, str], _Sign] = {}
    for notation in note.notations:
        mark = notation.mark
        if mark.sign == "G":
            context.drawn(notation.tone, mark)
            note.subs += (Words(-size, min(note.top, 0) - 2 * size - note.y, BOLD_FONT, "G.P."),)
        elif mark.sign in SIGNS and not (mark.sign == "t" and has_wave(notation)):
            accidental = _accidental(note, notation) if mark.sign == "^" else ()
            if mark.sign == "^" and not accidental:
                continue
            suggested = context.suggested(notation, "xXyYab")
            for sign in "._" if mark.sign == "=" else mark.sign:
                # In a chord, each note has its own finger, and each player their own ornament.
                own = str(notation.tone.line) if sign in "1^trkwM" else ""
                if (sign, own) not in found or (suggested and not found[sign, own].suggested):
                    side = _side(sign, note, suggested, size)
                    degree = (notation.tone.record.degree or 0) if own else 0
                    asked = tuple(suggested.items())
                    found[sign, own] = _Sign(KINDS[sign], mark, side, asked, accidental, degree)
    if not found:
        return
    width = ink(codes.BLACK_HEAD + CUE * note.small, size).right
    stemmed = bool(note.heads) and note.value not in (Value.WHOLE, Value.BREVE)
    if not stemmed:
        width = ink(codes.WHOLE_HEAD, size).right if note.heads else note.left + note.right
    place = _Place(
        *(note.y, note.top, note.bottom, width // 2, note.stem * stemmed, width - 1 if note.stem == ABOVE else 1),
        bool(note.settings.articulations & Attach.CLEAR_OF_STAFF),
        colour_of(note.tone.record.level, whole=True),
    )
    glyphs, note.top, note.bottom = _stack(tuple(found.values()), place, size)
    if note.glyph:
        note.subs, note.glyph = (Glyph(0, 0, note.glyph), *note.subs), 0
    note.subs += glyphs


def _accidental(note: Note, notation: Notation) -> tuple[int, ...]:
    return next((head.accidental for head in note.heads if head.tone is notation.tone), ())


def has_wave(notation: Notation) -> bool:
    """A trill with a wavy line is drawn with that line."""
    return any(mark.sign == "~" for mark in notation.tone.record.marks)


def _side(sign: str, note: Note, suggested: Suggested, size: int) -> int:
    kind, rule = KINDS[sign], note.settings.articulations
    if sign in "FE":
        return ABOVE if sign == "F" else BELOW
    if "a" in suggested or "b" in suggested:
        return ABOVE if "a" in suggested else BELOW
    if "Y" in suggested and kind.order > 1:
        return ABOVE if suggested_y(suggested, 0, size) < 2 * size else BELOW
    if rule and rule & kind.above:
        return ABOVE
    if rule and note.heads and rule & (kind.at_head or Attach.OTHERS_AT_HEAD * (kind.order == 2)):
        return -note.stem
    if sign == "1" and note.staff and not note.side:
        return BELOW
    return (note.side if sign not in ",^" else 0) or (-note.stem if kind.at_head and note.heads else ABOVE)


@lru_cache(maxsize=4096)
def _stack(signs: tuple[_Sign, ...], place: _Place, size: int) -> tuple[Glyphs, int, int]:
    """The glyphs, from the note's object, and its new top and bottom."""
    outermost = {ABOVE: -place.top, BELOW: place.bottom}
    stacked = {ABOVE: False, BELOW: False}
    found: Glyphs = ()
    for sign in sorted(signs, key=lambda sign: (sign.kind.order, -sign.side * sign.degree)):
        kind, side, suggested = sign.kind, sign.side, dict(sign.suggested)
        glyphs = _glyphs(sign, size)
        if not glyphs:
            continue
        box = font.extent(glyphs, size)
        inner = outermost[side] + dots(STACK_GAP if stacked[side] else NOTE_CLEARANCE, size)
        if not kind.in_staff or place.clear_of_staff:
            inner = max(inner, (4 * size if side == BELOW else 0) + dots(STAFF_CLEARANCE, size))
        y = -inner - box.bottom if side == ABOVE else inner - box.top
        middle = y + (box.top + box.bottom + 1) // 2
        if kind.in_staff and -size // 3 < middle < 4 * size + size // 3:  # on a line it would be lost
            y += side * ((size // 2 - side * middle + 2) % size - 2)
        x = place.stem_x if kind is _STACCATO and side == place.stem and len(signs) == 1 else place.middle
        x += (
            dots({"k": DELAYED_TURN_SHIFT, ",": BREATH_SHIFT}.get(sign.mark.sign, 0), size)
            - (box.left + box.right) // 2
        )
        asked = suggested_y(suggested, y, size)
        # Suggestions were made for another typesetter's stems. None may put a sign on its own note.
        if (
            asked + box.bottom <= -outermost[ABOVE]
            or asked + box.top >= outermost[BELOW]
            or suggested.keys() & {"x", "X"}
        ):
            y = asked
        found += font.moved(glyphs, suggested_x(suggested, x, size), y - place.y)
        outermost[ABOVE], outermost[BELOW] = max(outermost[ABOVE], -y - box.top), max(outermost[BELOW], y + box.bottom)
        stacked[side] = True
    if place.colour is not None:
        found = tuple([glyph._replace(colour=place.colour) for glyph in found])
    return found, -outermost[ABOVE], outermost[BELOW]


def _glyphs(sign: _Sign, size: int) -> Glyphs:
    mark, kind = sign.mark, sign.kind
    if mark.sign == "^":
        return font.row([code + CUE for code in sign.accidental], size)
    if mark.sign == "1":
        numbers = [codes.FIGURE_DASH if digit == ":" else codes.SMALL_ZERO + int(digit) for digit in mark.text]
        return font.row(numbers, size)
    code = kind.under if sign.side == BELOW and kind.under else kind.over
    glyphs: Glyphs = (Glyph(0, 0, _EDITORIAL.get(code, code) if mark.editorial else code),)
    if mark.editorial and mark.sign in _BRACKETED:
        glyphs = bracketed(glyphs, size)
    return _with_accidentals(glyphs, mark.text, size)


def bracketed(glyphs: Glyphs, size: int) -> Glyphs:
    """Between the square brackets that mark what an editor added."""
    box, gap = font.extent(glyphs, size), dots(STACK_GAP / 2, size)
    opening, closing = codes.SQUARE_OPEN + CUE, codes.SQUARE_CLOSE + CUE
    y = (box.top + box.bottom) // 2
    return Glyph(box.left - gap - ink(opening, size).right, y, opening), *glyphs, Glyph(box.right + gap, y, closing)


def _with_accidentals(glyphs: Glyphs, text: str, size: int) -> Glyphs:
    """An ornament's accidentals stand over it, under it after `u`, and beside it after `U`."""
    if not text:
        return glyphs
    box, gap = font.extent(glyphs, size), dots(STACK_GAP / 2, size)
    rows: dict[str, list[int]] = {"": [], "u": [], "U": []}
    where = ""
    for letter in text:
        if letter in rows:
            where = letter
        else:
            rows[where].append(_ORNAMENT_SIGNS[letter])
    for where, numbers in rows.items():
        row = font.row(numbers, size)
        own = font.extent(row, size)
        if where == "U":
            glyphs += font.moved(row, box.right + gap, box.bottom - own.bottom - gap)
        else:
            y = box.bottom + gap - own.top if where else box.top - gap - own.bottom
            glyphs += font.centred(row, (box.left + box.right) // 2, y, size)
    return glyphs
