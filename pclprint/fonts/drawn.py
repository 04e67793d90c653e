"""The glyphs, and pieces of glyphs, whose lines must be counted in whole dots. The recipe calls them by name."""

from collections.abc import Callable
from typing import NamedTuple

from pclprint.fonts.boxes import BREVE, CUE, THICK_BAR_LINE, Box, glyph_box, nearest, staff_line_thickness, stem
from pclprint.fonts.fitting import fitted
from pclprint.fonts.outline import bravura, ellipse, parse_path, stroked
from pclprint.fonts.raster import inverted, merged, rasterise
from pclprint.sheet import BLANK, Shape, block

REST_OVERHANG = 0.3
"""How far the line of a whole or half rest shows on each side of it, in staff spaces."""

FLAG_ROOT = (0, 30)
"""The strip of Bravura's flags that lies on the stem, in its units."""

_LONGEST_DASH = 20
_HORN = "M0 78 C45 72 80 50 96 0 L100 3 C90 62 55 96 0 100 Z"
_WAVE = "M38 0 L100 50 C98 66 56 80 36 100 H12 C22 84 54 76 46 66 L0 28 C0 18 14 8 20 0 Z"


class Target(NamedTuple):
    """The box to fill, and the weight of line that the recipe asks for, in dots."""

    box: Box
    notesize: int
    scale: float
    pen: int

    @property
    def space(self) -> float:
        """The dots between staff lines."""
        return self.notesize * self.scale


def _disc(target: Target) -> Shape:
    left, top, width, height = target.box
    shrink = 0.1 if min(width, height) <= 3 else 0  # Or a dot of three by three would be square.
    return rasterise([ellipse(left + width / 2, top + height / 2, width / 2 - shrink, height / 2 - shrink)])


def _ring(target: Target) -> Shape:
    (left, top, width, height), pen = target.box, target.pen
    x, y, x_radius, y_radius = left + width / 2, top + height / 2, width / 2 - 0.05, height / 2 - 0.05
    return rasterise([ellipse(x, y, x_radius, y_radius), ellipse(x, y, x_radius - pen, y_radius - pen)[::-1]])


def _longa(target: Target) -> Shape:
    """A square breve, as high as the round one, with a tail."""
    box = target.box
    head = target._replace(box=box._replace(height=glyph_box(BREVE, target.notesize, target.scale).height))
    rails = _rails(head._replace(pen=max(1, nearest(0.26 * target.space))), inset=0.07)
    return merged([rails, _posts(head), block(box.right - target.pen, box.top, target.pen, box.height)])


def _bracket_end(target: Target) -> Shape:
    """The horn of a system's bracket, on a stub of the thick line that it continues."""
    box, thick = target.box, glyph_box(THICK_BAR_LINE, target.notesize, target.scale).width
    horn = box._replace(height=nearest(box.height * 0.76))
    stub = nearest(box.height * 0.38)
    return merged(
        [rasterise(fitted(parse_path(_HORN, target.scale), horn)), block(box.left, box.bottom - stub, thick, stub)]
    )


def _arpeggio(target: Target) -> Shape:
    """A wave to each space, heavy as it falls to the right, so that signs set two spaces apart run on."""
    (left, top, width, height), space = target.box, nearest(target.space)
    wave = parse_path(_WAVE, target.scale)
    return merged(rasterise(fitted(wave, Box(left, y, width, height - space))) for y in (top, top + space))


def _staff(target: Target) -> Shape:
    box, line = target.box, min(staff_line_thickness(target.notesize, target.scale), target.pen)
    return merged(block(box.left, box.top + nearest(n * (box.height - line) / 4), box.width, line) for n in range(5))


def _dotted_bar(target: Target) -> Shape:
    """The dashes repeat with the staff's spaces, so that bars set end to end keep step."""
    box, space = target.box, target.space
    count = 3 if target.notesize >= 12 else 2
    dash = max(1, int(space / (2 * count)))
    tops = [box.top + nearest(n * space / count) for n in range(4 * count)]
    return merged(block(box.left, top, box.width, dash) for top in tops)


def _dashes(target: Target) -> Shape:
    """A short box is one dash. A long one has a dash at each end."""
    box = target.box
    dash = box.width if box.width <= _LONGEST_DASH * target.scale else box.width // 3
    return merged(block(x, box.top, dash, box.height) for x in (box.left, box.right - dash))


def _hanging_rest(target: Target) -> Shape:
    box = target.box
    overhang = max(1, nearest(REST_OVERHANG * target.space))
    line = block(box.left, box.top, box.width, staff_line_thickness(target.notesize, target.scale))
    return merged([line, block(box.left + overhang, box.top, box.width - 2 * overhang, box.height)])


def _bracket(target: Target) -> Shape:
    (left, top, width, height), pen = target.box, target.pen
    return merged([block(left, top, pen, height), *(block(left, y, width, pen) for y in (top, top + height - pen))])


def _posts(target: Target) -> Shape:
    """An upright at each side."""
    box = target.box
    return merged(block(x, box.top, target.pen, box.height) for x in (box.left, box.right - target.pen))


def _rails(target: Target, inset: float = 0) -> Shape:
    """A bar at the top and one at the bottom."""
    box, margin = target.box, nearest(inset * target.space)
    return merged(
        block(box.left, y, box.width, target.pen) for y in (box.top + margin, box.bottom - margin - target.pen)
    )


def _plus(target: Target) -> Shape:
    box, pen = target.box, target.pen
    arm = max(1, (min(box.width, box.height) - pen) // 2)
    size = 2 * arm + pen
    left, top = box.right - size, box.top + (box.height - size) // 2
    return merged([block(left + arm, top, pen, size), block(left, top + arm, size, pen)])


def _flags(target: Target, count: int = 1, down: bool = False, cue: bool = False, tail_end: float = 1) -> Shape:
    """A stem with flags at its far end. The last flag's tail ends `tail_end` of the way along the box."""
    box, thickness = target.box, stem(target.notesize, cue, target.scale).thickness
    pitch = nearest(target.space * (0.7 if cue else 0.9))
    length = nearest(box.height * tail_end)
    outline = bravura("flag8thUp", target.scale)
    pieces = [block(box.left, box.top, thickness, box.height)]
    for index in range(count):
        top = index * pitch
        height = length - top if index == count - 1 else nearest(2.15 * pitch)
        place = Box(box.left, box.top + top, box.width, max(1, height))
        pieces.append(rasterise(fitted(outline, place, [FLAG_ROOT], least=thickness)))
    return inverted(merged(pieces), box.top, box.bottom) if down else merged(pieces)


def _slashed_flag(target: Target, down: bool = False) -> Shape:
    box, radius = target.box, target.pen / 2
    flag = _flags(
        target._replace(box=glyph_box(53 + CUE + down, target.notesize, target.scale)),
        down=down,
        cue=True,
        tail_end=0.85,
    )
    low, high = box.top + 0.66 * box.height, box.top + 0.32 * box.height
    return merged([flag, rasterise(stroked([[(box.left + radius, low), (box.right - radius, high)]], target.pen))])


DRAWINGS: dict[str, Callable[..., Shape]] = {
    "nothing": lambda target: BLANK,
    "block": lambda target: block(*target.box),
    "disc": _disc,
    "ring": _ring,
    "longa": _longa,
    "bracket-end": _bracket_end,
    "arpeggio": _arpeggio,
    "staff": _staff,
    "dotted-bar": _dotted_bar,
    "dashes": _dashes,
    "hanging-rest": _hanging_rest,
    "bracket": _bracket,
    "posts": _posts,
    "rails": _rails,
    "plus": _plus,
    "flags": _flags,
    "slashed-flag": _slashed_flag,
}
