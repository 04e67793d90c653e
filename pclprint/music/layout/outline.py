"""Where an object has ink, and which of its glyphs are free to move."""

from collections.abc import Iterable
from enum import Enum
from functools import lru_cache
from typing import NamedTuple

from pclprint.fonts import MUSIC_CODES, glyph_box
from pclprint.music import codes
from pclprint.music.ifile.records import Glyph, SubObject, Syllable, Words
from pclprint.music.lettering import set_text

ABOVE, BELOW = -1, 1
"""The sides of a staff or a note, as the sign of a move away from it. Stems point to one of them."""

MENSURAL_STEMS_UP, MENSURAL_STEMS_DOWN = (1009, 1010), (1019, 1020)
EDITORIAL_BRACKETS, EDITORIAL_DYNAMICS = (244, 245), (246, 247, 248, 251, 252, 253)

_FULL_HEADS = range(codes.BREVE - 1, codes.BLACK_HEAD + 1)
_SMALL_HEADS = range(codes.WHOLE_HEAD + codes.CUE, codes.BLACK_HEAD + codes.CUE + 1)
HEADS = frozenset((*_FULL_HEADS, *_SMALL_HEADS, *range(codes.CROSS_HEAD, MENSURAL_STEMS_UP[0])))
_STEMS = range(codes.SLASHED_FLAG - codes.CUE, codes.SHORT_STEM + 1, 2)
"""With flags."""
UP_STEMS = frozenset((*_STEMS, *[code + codes.CUE for code in _STEMS], *MENSURAL_STEMS_UP))
DOWN_STEMS = frozenset(
    (*[code + 1 for code in _STEMS], *[code + 1 + codes.CUE for code in _STEMS], *MENSURAL_STEMS_DOWN)
)
DYNAMICS = frozenset((*codes.DYNAMIC_LETTERS.values(), *EDITORIAL_DYNAMICS))
ARTICULATIONS = frozenset(range(codes.ACCENT, codes.TENUTO + 1))
ORNAMENTS = frozenset(
    (
        codes.FERMATA_OVER,
        codes.FERMATA_UNDER,
        codes.SEGNO,
        codes.SEGNO + 1,
        *range(codes.PEDAL, codes.ARPEGGIO),
        *range(codes.HARMONIC - 1, codes.THUMB + 1),
    )
) | frozenset((*range(codes.SMALL_ZERO, codes.TURN + 2), codes.EDITORIAL_TRILL))
"""With fermatas, bowings and fingerings."""
_BRACKETS = frozenset((*range(codes.SQUARE_OPEN + codes.CUE, codes.FIGURE_CLOSE + 1), *EDITORIAL_BRACKETS))
_SMALL_ACCIDENTALS_AND_BRACKETS = _BRACKETS | frozenset(
    range(codes.SHARP + codes.CUE, codes.DOUBLE_SHARP + codes.CUE + 1)
)
"""These belong to an ornament, unless they stand beside a head."""

Box = tuple[int, int, int, int]
"""Left, top, right, bottom."""


class Role(Enum):
    ARTICULATION = "inside a slur"
    ORNAMENT = "outside a slur"
    DIRECTION = "outside the staff"


class Mark(NamedTuple):
    """Sub-objects of a note that move as one."""

    role: Role
    side: int
    box: Box
    indices: tuple[int, ...]
    baseline: int


class Outline(NamedTuple):
    """Measured from the object's position."""

    boxes: tuple[Box, ...]
    """All that is not a mark."""
    left: int
    top: int
    right: int
    bottom: int
    heads: Box
    """The left and right edges of the heads, and the middles of the highest and the lowest."""
    stem: int = 0
    marks: tuple[Mark, ...] = ()
    syllables: tuple[Syllable, ...] = ()
    baseline: int = 0
    dynamic: bool = False
    is_plain: bool = False
    """A note or a rest with ink, and with no words or dynamics to make room for."""


def union(boxes: Iterable[Box]) -> Box:
    lefts, tops, rights, bottoms = zip(*boxes, strict=True)
    return min(lefts), min(tops), max(rights), max(bottoms)


def glyph_extent(code: int, x: int, y: int, notesize: int) -> Box:
    left, top, width, height = glyph_box(code, notesize)
    return x + left, y + top, x + left + width, y + top + height


@lru_cache(maxsize=1024)
def text_extent(text: str, font: int, notesize: int) -> Box | None:
    """The ink of some markup, from the start of its baseline."""
    stamps = set_text(text, font, notesize).stamps
    boxes = [(x + it.left, y + it.top, x + it.left + it.width, y + it.top + it.height) for x, y, it in stamps]
    return union(boxes) if boxes else None


class _Ink(NamedTuple):
    place: int
    """Among the sub-objects; -1 for the object's own glyph."""
    code: int
    """0 for words."""
    y: int
    box: Box


def _inks(glyph: int, subs: tuple[SubObject, ...], notesize: int) -> list[_Ink]:
    inks = []
    for place, sub in enumerate((Glyph(0, 0, glyph), *subs), -1):
        if type(sub) is Glyph:
            if not sub.silent and sub.code in MUSIC_CODES:
                inks.append(_Ink(place, sub.code, sub.dy, glyph_extent(sub.code, sub.dx, sub.dy, notesize)))
        elif type(sub) is Words and (box := text_extent(sub.text, sub.font, notesize)):
            left, top, right, bottom = box
            inks.append(_Ink(place, 0, sub.dy, (sub.dx + left, sub.dy + top, sub.dx + right, sub.dy + bottom)))
    return inks


@lru_cache(maxsize=8192)
def outline(glyph: int, subs: tuple[SubObject, ...], notesize: int, has_marks: bool) -> Outline:
    """`has_marks` is for notes and rests. Any other object moves as a whole."""
    inks = _inks(glyph, subs, notesize)
    syllables = tuple([sub for sub in subs if type(sub) is Syllable])
    if not inks:
        return Outline((), 0, 0, 0, 0, (0, 0, 0, 0), syllables=syllables)
    if not has_marks:
        whole = union([ink.box for ink in inks])
        dynamic = any(ink.code in DYNAMICS for ink in inks)
        return Outline((whole,), *whole, (whole[0], 0, whole[2], 0), 0, (), syllables, inks[0].y, dynamic)
    found = [(ink.box[0], ink.y, ink.box[2], ink.y) for ink in inks if ink.code in HEADS]
    heads = union(found) if found else (0, 0, notesize, 0)
    body: list[Box] = []
    groups: dict[tuple[Role, int], list[_Ink]] = {}
    stem = 0
    for ink in inks:
        role = _role(ink, heads, notesize)
        if role:
            side = ABOVE if ink.box[1] + ink.box[3] < heads[1] + heads[3] else BELOW
            groups.setdefault((role, side), []).append(ink)
        else:
            body.append(ink.box)
            stem = ABOVE if ink.code in UP_STEMS else BELOW if ink.code in DOWN_STEMS else stem
    for side in (ABOVE, BELOW):
        # Brackets with no ornament to stand round belong to the articulation.
        others = groups.get((Role.ORNAMENT, side))
        if others and (Role.ARTICULATION, side) in groups and all(ink.code in _BRACKETS for ink in others):
            groups[Role.ARTICULATION, side] += groups.pop((Role.ORNAMENT, side))
    marks = tuple(
        Mark(role, side, union([ink.box for ink in group]), tuple([ink.place for ink in group]), group[0].y)
        for (role, side), group in groups.items()
    )
    plain = bool(body) and not syllables and all(mark.role is not Role.DIRECTION for mark in marks)
    return Outline(_merged(body), *union(body or [heads]), heads, stem, marks, syllables, is_plain=plain)


def _role(ink: _Ink, heads: Box, notesize: int) -> Role | None:
    if ink.place < 0:
        return None
    if ink.code in DYNAMICS or not ink.code:
        return Role.DIRECTION
    if ink.code in ARTICULATIONS:
        return Role.ARTICULATION
    if ink.code in ORNAMENTS or ink.code in _SMALL_ACCIDENTALS_AND_BRACKETS:
        beside_a_head = heads[1] - notesize < (ink.box[1] + ink.box[3]) // 2 < heads[3] + notesize
        return None if beside_a_head else Role.ORNAMENT
    return None


def _merged(boxes: list[Box]) -> tuple[Box, ...]:
    """Join boxes that stand one over the other, as the pieces of a stem do."""
    columns: dict[tuple[int, int], Box] = {}
    for box in boxes:
        key = box[0] // 3, box[2] // 3
        columns[key] = union((box, columns[key])) if key in columns else box
    return tuple(columns.values())
