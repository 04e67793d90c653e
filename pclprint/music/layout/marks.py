"""Articulations and ornaments, moved out from their notes as far as beams and slurs demand."""

from pclprint.music.codes import STAFF_HEIGHT
from pclprint.music.ifile.records import Glyph, Words
from pclprint.music.layout.model import Item
from pclprint.music.layout.outline import ABOVE, Box, Mark
from pclprint.music.layout.skyline import Skyline

BEAM_CLEARANCE = 0.4
ORNAMENT_CLEARANCE = 0.35


def inner_elevation(box: Box, side: int) -> int:
    return -box[3] if side == ABOVE else box[1]


def outer_elevation(box: Box, side: int) -> int:
    return -box[1] if side == ABOVE else box[3]


def move_mark(item: Item, mark: Mark, dx: int, dy: int) -> Box:
    """Returns where it now is."""
    if dx or dy:
        item.subs = tuple(
            sub._replace(dx=sub.dx + dx, dy=sub.dy + dy)
            if index in mark.indices and isinstance(sub, Glyph | Words)
            else sub
            for index, sub in enumerate(item.subs)
        )
    left, top, right, bottom = item.placed(mark.box)
    return left + dx, top + dy, right + dx, bottom + dy


def set_articulation(item: Item, mark: Mark, notesize: int) -> Box:
    box, side = item.placed(mark.box), mark.side
    if item.tip is None or item.stem != side:
        return box
    push = side * item.tip + round(BEAM_CLEARANCE * notesize) - inner_elevation(box, side)
    if push <= 0:
        return box
    middle = (box[1] + box[3]) // 2 + side * push
    if box[3] - box[1] < notesize and -notesize // 3 < middle < STAFF_HEIGHT * notesize + notesize // 3:
        push += (notesize // 2 - side * middle + 1) % notesize - 1  # a dot on a staff line would be lost
    return move_mark(item, mark, 0, side * push)


def set_ornament(item: Item, mark: Mark, skyline: Skyline, notesize: int) -> Box:
    box, side = item.placed(mark.box), mark.side
    clearance = round(ORNAMENT_CLEARANCE * notesize)
    push = skyline.elevation(side, box[0], box[2]) + clearance - inner_elevation(box, side)
    if push <= clearance // 2:
        return box
    push = skyline.outside(side, box[0], box[2]) + clearance - inner_elevation(box, side)
    return move_mark(item, mark, 0, side * push)
