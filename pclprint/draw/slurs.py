"""Slurs."""

from pclprint.draw.canvas import Anchor, Frame
from pclprint.draw.curves import arch
from pclprint.ifile.records import Slur

DOTTED, CUSTOM, FIRST_TIP_UP, SECOND_TIP_UP, HIDDEN = 1, 2, 4, 8, 32


def draw_slur(frame: Frame, slur: Slur, first: Anchor, last: Anchor) -> None:
    if slur.situation & HIDDEN:
        return
    size, side = frame.notesize, -1 if slur.situation & FIRST_TIP_UP else 1
    x1, x2 = first.x + slur.dx1 + frame.dots(0.8), last.x + slur.dx2 + frame.dots(0.5)
    y1, y2 = first.y + slur.dy1 - side * frame.dots(1.2), last.y + slur.dy2 - side * frame.dots(1.2)
    length = max(x2 - x1, size)
    frame.canvas.check_extent("slur", length, y2 - y1, slur.curvature * size)
    height = side * (min(0.6 * size + length / 15, 3 * size) + slur.curvature * size / 4)
    frame.canvas.stamp(x1 + slur.shift_x, y1 + slur.shift_y, arch(length, y2 - y1, height, size / 4))
