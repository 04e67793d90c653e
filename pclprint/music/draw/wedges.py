"""Crescendo and diminuendo wedges."""

from pclprint.music.draw.canvas import Anchor, PlacedStaff
from pclprint.music.draw.raster import stroke
from pclprint.music.ifile.records import Wedge

AXIS_RAISE = 0.5
"""From the record's y up to the wedge's axis."""
LONGEST_LEVEL_RUN = 60
"""In record dots. A side that rose by less than a dot in this distance would look level, so it opens wider."""


def draw_wedge(staff: PlacedStaff, wedge: Wedge, first: Anchor, last: Anchor) -> None:
    canvas, size = staff.canvas, staff.size
    x1, x2 = first.x + wedge.dx1, last.x + wedge.dx2
    y1, y2 = staff.paper_y(wedge.y1, first), staff.paper_y(wedge.y2, first)
    left, right = max(wedge.left_spread, 0) // 2, max(wedge.right_spread, 0) // 2
    canvas.check_extent("wedge", x2 - x1, y2 - y1, 2 * left, 2 * right)
    if x2 <= x1:
        canvas.warn(f"wedge {wedge.number} ends before it starts; it is left out")
        return
    if left < right:
        right = max(right, left + (x2 - x1) // LONGEST_LEVEL_RUN)
    elif right < left:
        left = max(left, right + (x2 - x1) // LONGEST_LEVEL_RUN)
    x1, y1, x2, y2 = canvas.sheet_x(x1), staff.sheet_y(y1), canvas.sheet_x(x2), staff.sheet_y(y2)
    left, right = size.scaled(left), size.scaled(right)
    axis = y1 - int(AXIS_RAISE * size.space) + size.line_top
    for side in (-1, 1):
        staff.stamp_from(first, x1, axis + side * left, stroke(x2 - x1, y2 - y1 + side * (right - left), size.line))
