"""Using one shape for slurs, ties and wedges that no eye could tell apart.

They are most of what a printer must be sent, and justification makes nearly every one a little different.
"""

from collections import defaultdict, deque
from functools import partial

from pclprint.fonts.outline import Point
from pclprint.music.verovio.dots.shapes import graphic_stamp
from pclprint.music.verovio.vectors import Graphic, Pen, nearest
from pclprint.sheet import Stamp

_KINDS = frozenset({"slur", "phrase", "tie", "lv", "hairpin"})
_LEEWAY = 1
"""In dots: how far any point of a curve may be from where it should be, once the whole is placed at its best."""
_SAMPLES = 12
_WIDTH_CLASS = 4 * _LEEWAY
_KEPT_IN_A_CLASS = 24


class Curves:
    """The curves of one document so far."""

    def __init__(self) -> None:
        self._seen: defaultdict[tuple[bool, Pen | None, int], deque[tuple[list[Point], Stamp]]]
        self._seen = defaultdict(partial(deque, maxlen=_KEPT_IN_A_CLASS))

    def stamp(self, graphic: Graphic) -> Stamp:
        if graphic.role.name not in _KINDS or len(graphic.lines) > 1 or len(graphic.lines[0]) < 2:
            return graphic_stamp(graphic)
        points = _samples(graphic.lines[0])
        width_class = int(max(points)[0] - min(points)[0]) // _WIDTH_CLASS
        for near in width_class, width_class - 1, width_class + 1:
            for others, (x, y, shape) in self._seen.get((graphic.filled, graphic.pen, near), ()):
                if (dx := _offset(points, others, 0)) is not None and (dy := _offset(points, others, 1)) is not None:
                    return Stamp(x + dx, y + dy, shape)
        stamp = graphic_stamp(graphic)
        self._seen[graphic.filled, graphic.pen, width_class].append((points, stamp))
        return stamp


def _samples(line: list[Point]) -> list[Point]:
    points = []
    for sample in range(_SAMPLES):
        index, rest = divmod(sample * (len(line) - 1), _SAMPLES)
        (x0, y0), (x1, y1) = line[index : index + 2]
        points.append((x0 + (x1 - x0) * rest / _SAMPLES, y0 + (y1 - y0) * rest / _SAMPLES))
    return [*points, line[-1]]


def _offset(points: list[Point], others: list[Point], axis: int) -> int | None:
    """How far to move the others onto the points along one axis, if they are alike enough."""
    gaps = [point[axis] - other[axis] for point, other in zip(points, others, strict=True)]
    return nearest((max(gaps) + min(gaps)) / 2) if max(gaps) - min(gaps) <= 2 * _LEEWAY else None
