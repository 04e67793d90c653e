"""Ties."""

from pclprint.draw.canvas import Anchor, Frame
from pclprint.draw.curves import arch
from pclprint.ifile.records import Tie
from pclprint.sheet import Shape

SINGLE_TIES = range(2032, 2219)


def single_tie(code: int, notesize: int) -> Shape:
    under, step = divmod(code - SINGLE_TIES[0], 128)
    return arch(20 + 2 * step, 0, notesize * (-0.6 if under else 0.6), notesize / 4)


def draw_tie(frame: Frame, tie: Tie, first: Anchor, last: Anchor) -> None:
    size, side = frame.notesize, -1 if tie.situation > 8 else 1
    x1, x2 = first.x + tie.first_head_dx + frame.dots(1.1), last.x + tie.second_head_dx + frame.dots(0.2)
    length = max(x2 - x1, size)
    frame.canvas.check_extent("tie", length)
    height = side * min(0.3 * size + length / 12, size)
    frame.canvas.stamp(x1, frame.level(tie.y) - side * frame.dots(0.8), arch(length, 0, height, size / 4))
