"""Stretching an outline to a box, so that its straight strokes land on whole dots with equal weights."""

from bisect import bisect_right
from collections.abc import Callable, Sequence
from itertools import pairwise

from pclprint.fonts.boxes import Box, nearest
from pclprint.fonts.outline import Outline, bounds

Stroke = Sequence[float]
"""The two edges of a straight stroke, in the outline's units."""

_AT_EDGE = 3
"""In the outline's units: a stroke that comes this near to the outline's edge is that edge."""


def fitted(
    outline: Outline, box: Box, uprights: Sequence[Stroke] = (), bars: Sequence[Stroke] = (), least: int = 1
) -> Outline:
    """The outline filling the box. `uprights` and `bars` are its strokes, in order; none is thinner than `least`."""
    left, top, right, bottom = bounds(outline)
    across = _axis(left, right, box.left, box.right, uprights, least)
    down = _axis(top, bottom, box.top, box.bottom, bars, least)
    return [[(across(x), down(y)) for x, y in contour] for contour in outline]


def _axis(
    low: float, high: float, start: int, end: int, strokes: Sequence[Stroke], least: int
) -> Callable[[float], float]:
    """A map from low..high to start..end that is straight between the edges of the strokes."""
    scale = (end - start) / (high - low)
    sources, targets = [low], [start]
    for near, far in strokes:
        weight = max(least, nearest((far - near) * scale))
        # Measuring from the nearer side keeps a symmetric outline symmetric.
        if near - low <= high - far:
            first = start + (nearest(((near + far) / 2 - low) * scale - weight / 2) if near - low > _AT_EDGE else 0)
        else:
            first = end - weight
            first -= nearest((high - (near + far) / 2) * scale - weight / 2) if high - far > _AT_EDGE else 0
        if len(targets) > 1:
            first = max(first, targets[-1] + 1)
        if start <= first <= end - weight:
            sources += [max(near, low), min(far, high)]
            targets += [first, first + weight]
    sources.append(high)
    targets.append(end)
    pieces = [(a, b - a, c, d - c) for (a, b), (c, d) in zip(pairwise(sources), pairwise(targets), strict=True)]
    inner = sources[1:-1]

    def place(value: float) -> float:
        source, length, target, stretched = pieces[bisect_right(inner, value)]
        return target + ((value - source) / length if length else 1) * stretched

    return place
