"""Outlines to dots, and the few things that the font does to dots afterwards."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from math import ceil, floor

from pclprint.fonts.outline import Outline, bounds
from pclprint.sheet import BLANK, Shape, Stamp, bitmap, combine

_HAIRLINE = 0.25
"""In dots. Anything thinner is the vanishing tip of a stroke, and may be lost."""


def rasterise(outline: Outline) -> Shape:
    """Ink each dot whose centre is inside. A stroke that would slip between centres gets the dot nearest to it."""
    if not outline:
        return BLANK
    x0, y0, x1, y1 = bounds(outline)
    left, top = floor(x0), floor(y0)
    width, height = ceil(x1) - left + 1, ceil(y1) - top + 1
    rows = [0] * height
    thin = []
    inside = [[(x - left, y - top) for x, y in contour] for contour in outline]
    for row, start, end in _spans(inside):
        first, past = ceil(start - 0.5), ceil(end - 0.5)
        if past > first:
            rows[row] |= ((1 << (past - first)) - 1) << (width - past)
        elif end - start >= _HAIRLINE:
            thin.append((floor((start + end) / 2), row))
    for column, start, end in _spans([[(y, x) for x, y in contour] for contour in inside]):
        if _HAIRLINE <= end - start < 1 and ceil(start - 0.5) == ceil(end - 0.5):
            thin.append((column, floor((start + end) / 2)))
    for column, row in thin:
        rows[row] |= 1 << (width - 1 - column)
    return bitmap(left, top, width, rows)


def _spans(outline: Outline) -> Iterator[tuple[int, float, float]]:
    """The row, start and end of each filled stretch along the rows' centre lines."""
    crossings: defaultdict[int, list[tuple[float, int]]] = defaultdict(list)
    for contour in outline:
        x0, y0 = contour[-1]
        first = ceil(y0 - 0.5)
        for x1, y1 in contour:
            if (past := ceil(y1 - 0.5)) != first:
                direction, rows = (1, range(first, past)) if past > first else (-1, range(past, first))
                across, down = x1 - x0, y1 - y0
                for row in rows:
                    crossings[row].append((x0 + (row + 0.5 - y0) * across / down, direction))
            x0, y0, first = x1, y1, past
    for row, edges in crossings.items():
        winding, start = 0, 0.0
        for x, direction in sorted(edges):
            if not winding:
                start = x
            winding += direction
            if not winding:
                yield row, start, x


def merged(shapes: Iterable[Shape]) -> Shape:
    """One plain shape with the ink of all."""
    whole = combine(Stamp(0, 0, shape) for shape in shapes)
    return bitmap(whole.left, whole.top, whole.width, whole.rows)


def moved(shape: Shape, x: int, y: int) -> Shape:
    return bitmap(shape.left + x, shape.top + y, shape.width, shape.rows)


def rows_between(shape: Shape, top: int, bottom: int) -> Shape:
    first = max(top - shape.top, 0)
    return bitmap(shape.left, shape.top + first, shape.width, shape.rows[first : max(bottom - shape.top, 0)])


def mirrored(shape: Shape, left: int, right: int) -> Shape:
    """The shape with what was at `left` at `right`."""
    rows = [int(f"{row:0{shape.width}b}"[::-1], 2) for row in shape.rows]
    return bitmap(left + right - shape.left - shape.width, shape.top, shape.width, rows)


def inverted(shape: Shape, top: int, bottom: int) -> Shape:
    """The shape with what was at `top` at `bottom`."""
    return bitmap(shape.left, top + bottom - shape.top - shape.height, shape.width, shape.rows[::-1])
