"""One chord's heads, ledger lines, stem, flags and tremolo strokes."""

from functools import lru_cache
from typing import NamedTuple

from pclprint.fonts import boxes
from pclprint.music import codes
from pclprint.music.codes import CUE
from pclprint.music.ifile.records import Glyph
from pclprint.music.musedata.model import Value
from pclprint.music.typeset import font
from pclprint.music.typeset.font import Glyphs, dots, height, ink
from pclprint.music.typeset.items import ABOVE
from pclprint.music.typeset.signs import MIDDLE_LINE

STEM_LENGTH, CUE_STEM_LENGTH, OLD_STEM_LENGTH = 3.5, 2.75, 3.0
OUTWARD_STEM_LENGTH = 3.0
"""Of a stem without flags that points away from the staff."""
BEAMED_STEM_LENGTH = 3.2
"""A usual one, to place marks by. The layout decides, and moves them out if it makes the stem longer."""
SHORTEST_STEM = 2.0
FLAG_PITCH, CUE_FLAG_PITCH = 0.8, 0.6
LEDGER_OVERHANG = 0.3
STROKE_PITCH = 0.85
STROKE_CLEARANCE = 1.6
"""From the middle of a head to that of the nearest stroke."""
STEM_BEYOND_STROKE = 1.0
BOTTOM_LINE = 8

CROSS, DIAMOND = 1, 2
"""Values of the suggestion `s`."""

_COLOURS = {"r": 0xFF0000, "g": 0x00FF00, "b": 0x0000FF}
_HEADS = {Value.HALF: codes.HALF_HEAD, Value.WHOLE: codes.WHOLE_HEAD, Value.BREVE: codes.BREVE}
_OLD_HEADS = {
    Value.QUARTER: codes.BLACK_DIAMOND,
    Value.HALF: codes.MINIM,
    Value.WHOLE: codes.SEMIBREVE,
    Value.BREVE: codes.SQUARE_BREVE,
    Value.LONGA: codes.SQUARE_BREVE,
    Value.MAXIMA: codes.MAXIMA,
}


class HeadSpec(NamedTuple):
    position: int
    code: int
    accidental: tuple[int, ...] = ()
    silent: bool = False
    colour: int | None = None
    accidental_shift: tuple[int, int] = (0, 0)
    dot_shift: tuple[int, int] = (0, 0)


class ChordSpec(NamedTuple):
    """All that decides how a chord looks. Most notes look like an earlier one, so the drawing is cached by this."""

    heads: tuple[HeadSpec, ...]
    value: int
    dots: int
    stem: int
    small: bool = False
    beamed: bool = False
    side: int = 0
    strokes: int = 0
    slashed: bool = False
    flagless: bool = False
    old: bool = False
    colour: int | None = None
    stem_length: int = 0
    stem_change: int = 0
    """Both as suggested, in dots."""
    one_line: bool = False


class DrawnChord(NamedTuple):
    """Measured from the chord's x and the top staff line."""

    glyphs: Glyphs
    head_dxs: tuple[int, ...]
    stem_x: int | None
    tip: int
    """The y of the stem's far end, or of the last head where it has none."""
    solids: tuple[font.Extent, ...]
    """The heads, and then the stem."""


def colour_of(level: str, *, whole: bool) -> int | None:
    """A small letter in column 14 colours the head and accidental, and a capital the `whole` note."""
    return None if whole and level.islower() else _COLOURS.get(level.lower())


@lru_cache(maxsize=256)
def head_code(value: int, small: bool, old: bool, shape: int) -> int:
    if shape == CROSS:
        return codes.SMALL_CROSS_HEAD if small else codes.CROSS_HEAD
    if old or shape == DIAMOND or value > Value.BREVE:
        return _OLD_HEADS.get(Value(value), codes.BLACK_DIAMOND + old)
    code = _HEADS.get(Value(value), codes.BLACK_HEAD)
    return code + CUE * (small and code != codes.BREVE)


def draw_chord(spec: ChordSpec, size: int) -> DrawnChord:
    up = spec.stem == ABOVE
    dxs = _displacements(spec, size)
    glyphs = [*_ledger_lines(spec, dxs, size)]
    solids = []
    for head, dx in zip(spec.heads, dxs, strict=True):
        y, box = height(head.position, size), ink(head.code, size)
        glyphs.append(Glyph(dx, y, head.code, colour=head.colour))
        solids.append(font.Extent(dx + box.left, y + box.top, dx + box.right, y + box.bottom))
    top, bottom = height(spec.heads[0].position, size), height(spec.heads[-1].position, size)
    near, far = (top, bottom) if up else (bottom, top)
    if spec.value in (Value.WHOLE, Value.BREVE):
        middle = ink(spec.heads[0].code, size).right // 2
        glyphs += _strokes(spec, middle, near + spec.stem * dots(STROKE_CLEARANCE, size), size)
        return DrawnChord(tuple(glyphs), dxs, None, near, tuple(solids))
    tip = near + spec.stem * _stem_length(spec, size)
    stem = boxes.stem(size, spec.small)
    usual_x = stem.up_left if up else stem.down_left
    head_width = ink(spec.heads[0].code, size).right
    if spec.value > Value.BREVE or (up and not spec.beamed and not spec.old):
        stem_x = head_width - stem.thickness
    else:
        stem_x = (head_width - stem.thickness) // 2 if spec.old and not spec.beamed else usual_x
    if spec.beamed:
        parts = _stem(far, near, spec, size) if far != near else []
    else:
        parts = [*_stem(far, tip, spec, size), *_flags(spec, tip, size)]
    glyphs += font.moved(parts, stem_x - usual_x, 0)
    if spec.strokes:
        glyphs += _strokes(spec, stem_x + stem.thickness // 2, near + spec.stem * dots(STROKE_CLEARANCE, size), size)
    solids.append(font.Extent(stem_x, min(far, tip), stem_x + stem.thickness, max(far, tip)))
    return DrawnChord(tuple(glyphs), dxs, stem_x, tip, tuple(solids))


def flag_count(spec: ChordSpec) -> int:
    return 0 if spec.beamed or spec.flagless else max(Value.QUARTER - spec.value, 0)


def _displacements(spec: ChordSpec, size: int) -> tuple[int, ...]:
    """Of two heads a second apart, the one nearer the stem's tip goes to its other side."""
    up, stemless = spec.stem == ABOVE, spec.value in (Value.WHOLE, Value.BREVE)
    dxs: list[int] = []
    last: HeadSpec | None = None
    for head in reversed(spec.heads) if up else spec.heads:
        step = ink(head.code, size).right - (0 if stemless else boxes.stem(size, spec.small).thickness)
        apart = abs(head.position - last.position) if last else 2
        if apart == 0 and last and last.code == head.code and last.accidental in (head.accidental, ()) and not stemless:
            dxs.append(dxs[-1])
        else:
            dxs.append(0 if apart > 1 or dxs[-1] else step if up else -step)
        last = head
    return tuple(reversed(dxs) if up else dxs)


def _ledger_lines(spec: ChordSpec, dxs: tuple[int, ...], size: int) -> list[Glyph]:
    code = codes.LEDGER_LINE + CUE * spec.small
    line, overhang = ink(code, size), dots(LEDGER_OVERHANG, size)
    highest, lowest = spec.heads[0].position, spec.heads[-1].position
    glyphs = []
    for position in () if spec.one_line else (*range(-2, highest - 1, -2), *range(BOTTOM_LINE + 2, lowest + 1, 2)):
        crossed = [
            (dx, dx + ink(head.code, size).right)
            for head, dx in zip(spec.heads, dxs, strict=True)
            if (head.position <= position if position < 0 else head.position >= position)
        ]
        first = min(left for left, _ in crossed) - overhang - line.left
        last = max(right for _, right in crossed) + overhang - line.right
        for dx in (*range(first, last, max(line.right - line.left, 1)), max(first, last)):
            glyphs.append(Glyph(dx, height(position, size), code, colour=spec.colour))
    return glyphs


def _stem_length(spec: ChordSpec, size: int) -> int:
    """From the head nearest the tip."""
    flags = flag_count(spec)
    outward = spec.stem * (spec.heads[0 if spec.stem == ABOVE else -1].position - MIDDLE_LINE)
    if spec.small:
        spaces = CUE_STEM_LENGTH + max(flags - 2, 0) * CUE_FLAG_PITCH
    else:
        spaces = (BEAMED_STEM_LENGTH if spec.beamed else STEM_LENGTH) + max(flags - 2, 0) * FLAG_PITCH
        if not flags and not spec.beamed:
            spaces = OLD_STEM_LENGTH if spec.old else max(OUTWARD_STEM_LENGTH, min(spaces - outward / 4, spaces))
        spaces = max(spaces, -outward / 2)  # from a ledger line, it reaches the middle of the staff
    if spec.strokes:
        room = STROKE_CLEARANCE + (spec.strokes - 1) * STROKE_PITCH + STEM_BEYOND_STROKE
        spaces = max(spaces, room + (2 + (flags - 1) * FLAG_PITCH if flags else 0))
    return max((spec.stem_length or dots(spaces, size)) + spec.stem_change, dots(SHORTEST_STEM, size))


def _stem(start: int, end: int, spec: ChordSpec, size: int) -> list[Glyph]:
    """Pieces that overlap, from the middle of a head to this y."""
    length = abs(end - start)
    code = (codes.UP_STEM if length > 2 * size else codes.SHORT_STEM) + (spec.stem != ABOVE) + CUE * spec.small
    box = ink(code, size)
    piece = max(-box.top if spec.stem == ABOVE else box.bottom, 1)
    last = max(length - piece, 0)
    steps = (*range(0, last, max(min(piece, box.bottom - box.top) - 1, 1)), last)
    return [Glyph(0, start + spec.stem * step, code, colour=spec.colour) for step in steps]


def _flags(spec: ChordSpec, tip: int, size: int) -> list[Glyph]:
    count, down = flag_count(spec), spec.stem != ABOVE
    if not count:
        return []
    series, pitch = CUE * spec.small + down, dots(CUE_FLAG_PITCH if spec.small else FLAG_PITCH, size)
    if count == 1:
        numbers = [codes.SLASHED_FLAG + down if spec.slashed else codes.EIGHTH_FLAG + series]
    else:
        numbers = [codes.ADDED_FLAG + series] * (count - 2) + [codes.SIXTEENTH_FLAG + series]
    glyphs = []
    for index, code in enumerate(numbers):
        box = ink(code, size)
        y = tip - spec.stem * index * pitch - (box.bottom if down else box.top)
        glyphs.append(Glyph(0, y, code, colour=spec.colour))
    return glyphs


def _strokes(spec: ChordSpec, x: int, y: int, size: int) -> list[Glyph]:
    """Centred on x, from y outwards."""
    box, pitch = ink(codes.STROKE, size), spec.stem * dots(STROKE_PITCH, size)
    dx, dy = x - (box.left + box.right) // 2, y - (box.top + box.bottom) // 2
    return [Glyph(dx, dy + index * pitch, codes.STROKE, colour=spec.colour) for index in range(spec.strokes)]
