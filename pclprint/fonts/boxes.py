"""Where each glyph of the music font has its ink, and the measures that other marks must share with the font.

Five notesizes are measured. Any other is scaled from the nearest, and then mended where rounding would part glyphs
that belong together.
"""

from functools import cache
from math import ceil, floor
from typing import NamedTuple

from pclprint.fonts import data

MEASURED_NOTESIZES = (6, 14, 16, 18, 21)
MUSIC_CODES = frozenset((*range(33, 128), *range(161, 255), *range(1001, 1021)))

CUE = 128
"""Added to the code of a head, stem, flag, rest, clef or accidental, it gives the small one."""

BREVE, BLACK_HEAD, UP_STEM, DOWN_STEM, STAFF, THICK_BAR_LINE = 40, 43, 59, 60, 81, 84

_UP_STEMS, _DOWN_STEMS = (59, 61), (60, 62)
_UP_FLAGS, _DOWN_FLAGS = (51, 53, 55, 57), (52, 54, 56, 58)
_ADDED_FLAGS = (57, 58, 185, 186)
_CENTRED = (40, 41, 42, 43, 44, 66, 169, 170, 171, 172, 194, *range(1001, 1009), *range(1011, 1016))
_SPACES_HIGH = {59: 2, 60: 2, 61: 1, 62: 1, 82: 4, 83: 1, 84: 4, 85: 1, 1020: 4}
_FIXED_WIDTH = (81, 90, 91, 92, 209)
_ON_TOP_LINE = (81, 82, 83, 84, 85, 86, 1020)

HEAD_SHOULDER = 0.14
"""How far from its middle a slanted head is widest, as a share of its height. A stem must reach there."""


class Box(NamedTuple):
    """A rectangle in dots, from the point where a glyph is stamped."""

    left: int
    top: int
    width: int
    height: int

    @property
    def right(self) -> int:
        return self.left + self.width

    @property
    def bottom(self) -> int:
        return self.top + self.height


class Stem(NamedTuple):
    """Where a stem stands, in dots from the position of a black or half head."""

    thickness: int
    up_left: int
    down_left: int
    up_bottom: int
    """The row below the last of an upward stem."""
    down_top: int
    """The first row of a downward stem."""


def nearest(value: float) -> int:
    """Round halves upwards, so that equal distances round alike wherever they start."""
    return floor(value + 0.5)


def glyph_box(code: int, notesize: int, scale: float = 1) -> Box:
    """The box that a glyph's ink fills, found without drawing it. `code` is one of `MUSIC_CODES`."""
    return _boxes(notesize, scale)[code]


def staff_line_thickness(notesize: int, scale: float = 1) -> int:
    """In dots. A staff line starts above its y, by one dot times the scale."""
    return glyph_box(STAFF, notesize, scale).height - nearest(4 * notesize * scale)


@cache
def stem(notesize: int, cue: bool = False, scale: float = 1) -> Stem:
    return _stem(_boxes(notesize, scale), CUE * cue)


def _stem(boxes: dict[int, Box], series: int) -> Stem:
    head, up, down = (boxes[code + series] for code in (BLACK_HEAD, UP_STEM, DOWN_STEM))
    inset = nearest(head.height * (0.5 - HEAD_SHOULDER))
    up_bottom, down_top = max(up.bottom, head.top + inset), min(down.top, head.bottom - inset)
    return Stem(up.width, head.right - up.width, head.left, up_bottom, down_top)


@cache
def _boxes(notesize: int, scale: float) -> dict[int, Box]:
    if scale != 1:
        boxes = _at_scale(notesize, scale)
    else:
        boxes = _listed(notesize) if notesize in MEASURED_NOTESIZES else _from_nearest_size(notesize)
    for series in (0, CUE):
        _attach_stems(boxes, series)
    return boxes


def _listed(notesize: int) -> dict[int, Box]:
    rows = data.table("glyph-boxes.csv", notesize) + data.table("added-boxes.csv", notesize)
    return {int(code): Box(*map(int, figures)) for code, *figures in rows}


def _at_scale(notesize: int, scale: float) -> dict[int, Box]:
    """Sizes are rounded, not edges, so that lines of one weight stay so. Pieces that are stacked must still meet."""
    boxes = {}
    for code, (left, top, width, height) in _boxes(notesize, 1).items():
        rows = ceil(height * scale) if code in _SPACES_HIGH or code - CUE in _SPACES_HIGH else nearest(height * scale)
        boxes[code] = Box(nearest(left * scale), nearest(top * scale), max(1, nearest(width * scale)), max(1, rows))
    line = max(1, nearest(staff_line_thickness(notesize) * scale))
    boxes[STAFF] = boxes[STAFF]._replace(height=nearest(4 * notesize * scale) + line)
    _join_treble_clefs(boxes)
    return boxes


def _from_nearest_size(notesize: int) -> dict[int, Box]:
    model = 6 if notesize < 8 else min((14, 18, 21), key=lambda size: abs(size - notesize))
    source, scale = _listed(model), notesize / model
    model_line = source[STAFF].height - 4 * model
    line = max(1, nearest(model_line * scale))
    boxes = {}
    for code, box in source.items():
        width = box.width if code in _FIXED_WIDTH else max(1, nearest(box.width * scale))
        height = max(1, nearest(box.height * scale))
        # Heights are scaled about the middle of the staff line, which is not at 0.
        top = nearest((box.top + 1 - model_line / 2) * scale - 1 + line / 2)
        if code in _CENTRED:
            height += (height - line) % 2
            top = (line - height) // 2 - 1
        if code in _SPACES_HIGH:
            height = _SPACES_HIGH[code] * notesize
        boxes[code] = Box(nearest(box.left * scale), -1 if code in _ON_TOP_LINE else top, width, height)
    boxes[STAFF] = boxes[STAFF]._replace(height=4 * notesize + line)
    _join_treble_clefs(boxes)
    return boxes


def _join_treble_clefs(boxes: dict[int, Box]) -> None:
    for series in (0, CUE):
        upper, lower = boxes[33 + series], boxes[34 + series]
        boxes[33 + series] = upper._replace(height=lower.top - upper.top)


def _attach_stems(boxes: dict[int, Box], series: int) -> None:
    """Put stems and flags flush with the side of the head, and make them long enough to leave no notch there."""
    place = _stem(boxes, series)
    for full_size in (*_UP_STEMS, *_UP_FLAGS, *_DOWN_STEMS, *_DOWN_FLAGS):
        code = full_size + series
        if code in (179, 180):  # The slash of a grace note sets these boxes.
            continue
        _, top, width, height = box = boxes[code]
        up, reaches_head = full_size % 2, code not in _ADDED_FLAGS
        if reaches_head and up:
            height = max(box.bottom, place.up_bottom) - top
        elif reaches_head:
            top = min(top, place.down_top)
            height = box.bottom - top
        if full_size >= UP_STEM:
            width = place.thickness
        boxes[code] = Box(place.up_left if up else place.down_left, top, width, height)
