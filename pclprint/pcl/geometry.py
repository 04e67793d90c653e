"""Cutting marks down to what a printer can take: its printable area, and its largest character."""

from typing import NamedTuple

from pclprint.pcl.softfont import Cell
from pclprint.sheet import BLANK, Rule, Shape, Stamp, bitmap

OVERHANG = 25
"""How far a character may reach left of the cursor: from the logical page's edge to the printable area's."""

INDENT = 50
"""How far right of the cursor a character's ink may start."""


class Box(NamedTuple):
    """`right` and `bottom` are the first dots outside."""

    left: int
    top: int
    right: int
    bottom: int

    def moved(self, dx: int, dy: int) -> "Box":
        return Box(self.left + dx, self.top + dy, self.right + dx, self.bottom + dy)


def crop(shape: Shape, box: Box) -> Shape:
    """The part of a shape within a box, which is measured from the shape's origin. All of it is the shape itself."""
    shape_right, shape_bottom = shape.left + shape.width, shape.top + shape.height
    left, top = max(box.left, shape.left), max(box.top, shape.top)
    right, bottom = min(box.right, shape_right), min(box.bottom, shape_bottom)
    if (left, top, right, bottom) == (shape.left, shape.top, shape_right, shape_bottom):
        return shape
    if left >= right or top >= bottom:
        return BLANK
    shift, mask = shape_right - right, (1 << right - left) - 1
    rows = shape.rows[top - shape.top : bottom - shape.top]
    return bitmap(left, top, right - left, [row >> shift & mask for row in rows])


def crop_rule(rule: Rule, box: Box) -> Rule | None:
    left, top = max(box.left, rule.x), max(box.top, rule.y)
    right, bottom = min(box.right, rule.x + rule.width), min(box.bottom, rule.y + rule.height)
    return Rule(left, top, right - left, bottom - top) if left < right and top < bottom else None


def fits(shape: Shape, cell: Cell) -> bool:
    """Whether a shape can be a character as it is, with the cursor at its origin."""
    return (
        -OVERHANG <= shape.left <= INDENT
        and shape.left + shape.width <= cell.width - OVERHANG
        and -cell.baseline <= shape.top <= cell.height - cell.baseline - shape.height
    )


def tiles(shape: Shape, cell: Cell) -> list[Stamp]:
    """Characters that together make a shape, placed from its origin."""
    if fits(shape, cell):
        return [Stamp(0, 0, shape)]
    pieces = []
    width = cell.width - OVERHANG
    for left in range(shape.left, shape.left + shape.width, width):
        column = crop(shape, Box(left, shape.top, left + width, shape.top + shape.height))
        for top in range(column.top, column.top + column.height, cell.height):
            piece = crop(column, Box(left, top, left + width, top + cell.height))
            if piece is not BLANK:
                pieces.append(anchored(Stamp(0, 0, piece), piece.left, piece.top + min(piece.height, cell.baseline)))
    return pieces


def anchored(stamp: Stamp, x: int, y: int) -> Stamp:
    """The same dots, stamped from (x, y)."""
    shape = stamp.shape
    return Stamp(x, y, bitmap(stamp.x + shape.left - x, stamp.y + shape.top - y, shape.width, shape.rows))
