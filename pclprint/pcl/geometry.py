"""Cutting marks down to what a printer can take: its printable area, and its largest character."""

from typing import NamedTuple

from pclprint.pcl.softfont import BLOCK_BYTES, DESCRIPTOR_BYTES, Cell, memory
from pclprint.sheet import BLANK, Rule, Shape, Stamp, bitmap

ROW = 1 << 14
"""A *position* is one integer, `y * ROW + x`, so that sorting positions gives reading order and adding moves them."""

Places = dict[Shape, list[int]]
"""The positions of each shape."""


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
        -cell.overhang <= shape.left <= cell.indent
        and -cell.indent <= shape.left + shape.width <= cell.width - cell.overhang
        and -cell.baseline <= shape.top <= cell.height - cell.baseline - shape.height
        and -cell.rise - shape.height <= shape.top <= cell.rise
        and memory(shape) <= BLOCK_BYTES
    )


def tiles(shape: Shape, cell: Cell) -> list[Stamp]:
    """Characters that together make a shape, placed from its origin."""
    if fits(shape, cell):
        return [Stamp(0, 0, shape)]
    pieces = []
    width = cell.width - cell.overhang
    for left in range(shape.left, shape.left + shape.width, width):
        column = crop(shape, Box(left, shape.top, left + width, shape.top + shape.height))
        height = min(cell.height, (BLOCK_BYTES - DESCRIPTOR_BYTES) // (column.width // 8 + 1))
        for top in range(column.top, column.top + column.height, height):
            piece = crop(column, Box(left, top, left + width, top + height))
            if piece is not BLANK:
                pieces.append(anchored(Stamp(0, 0, piece), piece.left, piece.top + min(piece.height, cell.baseline)))
    return pieces


def anchored(stamp: Stamp, x: int, y: int) -> Stamp:
    """The same dots, stamped from (x, y)."""
    shape = stamp.shape
    return Stamp(x, y, bitmap(stamp.x + shape.left - x, stamp.y + shape.top - y, shape.width, shape.rows))
