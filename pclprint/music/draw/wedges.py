"""Crescendo and diminuendo wedges."""

from pclprint.music.draw.canvas import Anchor, Frame
from pclprint.music.draw.raster import stroke
from pclprint.music.draw.symbols import weights
from pclprint.music.ifile.records import Wedge

AXIS_RAISE = 0.5
"""From the record's y up to the wedge's axis."""
LONGEST_TREAD = 60
"""In dots. A side that rose by less than a dot in this distance would look level, so a long wedge opens wider."""


def draw_wedge(frame: Frame, wedge: Wedge, first: Anchor, last: Anchor) -> None:
    x, length = first.x + wedge.dx1, last.x + wedge.dx2 - first.x - wedge.dx1
    y1, y2 = frame.level(wedge.y1), frame.level(wedge.y2)
    left, right = max(wedge.left_spread, 0) // 2, max(wedge.right_spread, 0) // 2
    frame.canvas.check_extent("wedge", length, y2 - y1, 2 * left, 2 * right)
    if length <= 0:
        frame.canvas.warn(f"wedge {wedge.number} ends before it starts; it is left out")
        return
    if left < right:
        right = max(right, left + length // LONGEST_TREAD)
    elif right < left:
        left = max(left, right + length // LONGEST_TREAD)
    weight = weights(frame.notesize)
    axis = y1 - int(AXIS_RAISE * frame.notesize) + weight.line_top
    for side in (-1, 1):
        frame.canvas.stamp(x, axis + side * left, stroke(length, y2 - y1 + side * (right - left), weight.line))
