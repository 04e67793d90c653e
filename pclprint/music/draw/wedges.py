"""Crescendo and diminuendo wedges."""

from pclprint.music.draw.canvas import Anchor, PlacedStaff
from pclprint.music.draw.raster import stroke
from pclprint.music.draw.weights import weights
from pclprint.music.ifile.records import Wedge

AXIS_RAISE = 0.5
"""From the record's y up to the wedge's axis."""
LONGEST_LEVEL_RUN = 60
"""In dots. A side that rose by less than a dot in this distance would look level, so a long wedge opens wider."""


def draw_wedge(staff: PlacedStaff, wedge: Wedge, first: Anchor, last: Anchor) -> None:
    x, length = first.x + wedge.dx1, last.x + wedge.dx2 - first.x - wedge.dx1
    y1, y2 = staff.level(wedge.y1), staff.level(wedge.y2)
    left, right = max(wedge.left_spread, 0) // 2, max(wedge.right_spread, 0) // 2
    staff.canvas.check_extent("wedge", length, y2 - y1, 2 * left, 2 * right)
    if length <= 0:
        staff.canvas.warn(f"wedge {wedge.number} ends before it starts; it is left out")
        return
    if left < right:
        right = max(right, left + length // LONGEST_LEVEL_RUN)
    elif right < left:
        left = max(left, right + length // LONGEST_LEVEL_RUN)
    weight = weights(staff.notesize)
    axis = y1 - int(AXIS_RAISE * staff.notesize) + weight.line_top
    for side in (-1, 1):
        staff.canvas.stamp(x, axis + side * left, stroke(length, y2 - y1 + side * (right - left), weight.line))
