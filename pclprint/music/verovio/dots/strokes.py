"""The area that a pen covers along a line, with SVG's caps, joins and dashes."""

from collections.abc import Iterator
from itertools import cycle, groupby, pairwise
from math import dist

from pclprint.fonts.outline import Outline, Point, ellipse
from pclprint.music.verovio.vectors import Pen

_GENTLE = 0.94
"""The cosine of the largest turn that counts as part of a curve, not as a corner."""
_MITER_LIMIT = 4


def stroke(line: list[Point], pen: Pen) -> Outline:
    """Contours that may overlap; the ink is what any of them holds."""
    return [contour for dash in _dashes(line, pen.dashes) for contour in _solid(dash, pen)]


def _dashes(line: list[Point], pattern: tuple[float, ...]) -> Iterator[list[Point]]:
    if sum(pattern) < 1:  # Finer than the dots, so solid.
        yield line
        return
    lengths = cycle(pattern)
    left, inked, dash = next(lengths), True, [line[0]]
    for start, end in pairwise(line):
        while (way := dist(start, end)) > left:
            start = (start[0] + (end[0] - start[0]) * left / way, start[1] + (end[1] - start[1]) * left / way)
            if inked:
                yield [*dash, start]
            left, inked, dash = next(lengths), not inked, [start]
        left -= way
        dash.append(end)
    if inked:
        yield dash


def _solid(line: list[Point], pen: Pen) -> Iterator[list[Point]]:
    radius = pen.width / 2
    points = [point for point, _ in groupby(line)]
    closed = len(points) > 2 and points[0] == points[-1]
    if pen.cap == "round" and not closed:
        yield from (ellipse(x, y, radius, radius, 12) for x, y in (points[0], points[-1]))
    if len(points) < 2:
        return
    # A normal points to the left of the way that the pen goes.
    normals = [((q[1] - p[1]) / dist(p, q), (p[0] - q[0]) / dist(p, q)) for p, q in pairwise(points)]
    if pen.cap == "square" and not closed:
        for index, outwards in (0, radius), (-1, -radius):
            (x, y), (nx, ny) = points[index], normals[index]
            points[index] = (x + ny * outwards, y - nx * outwards)
    spine = [(points[0], normals[0])]
    for point, (before, after) in zip(points[1:], pairwise(normals), strict=False):
        if before[0] * after[0] + before[1] * after[1] > _GENTLE:
            spine.append((point, _miter(before, after)))
        else:
            yield _ribbon([*spine, (point, before)], radius)
            yield _join(point, before, after, pen)
            spine = [(point, after)]
    yield _ribbon([*spine, (points[-1], normals[-1])], radius)
    if closed:
        yield _join(points[0], normals[-1], normals[0], pen)


def _ribbon(spine: list[tuple[Point, Point]], radius: float) -> list[Point]:
    left = [(x + nx * radius, y + ny * radius) for (x, y), (nx, ny) in spine]
    return left + [(x - nx * radius, y - ny * radius) for (x, y), (nx, ny) in reversed(spine)]


def _miter(before: Point, after: Point) -> Point:
    share = 1 + before[0] * after[0] + before[1] * after[1]
    return (before[0] + after[0]) / share, (before[1] + after[1]) / share


def _join(point: Point, before: Point, after: Point, pen: Pen) -> list[Point]:
    (x, y), radius = point, pen.width / 2
    if pen.join == "round":
        return ellipse(x, y, radius, radius, 12)
    pointed = pen.join != "bevel" and 1 + before[0] * after[0] + before[1] * after[1] >= 2 / _MITER_LIMIT**2
    outwards = radius if before[0] * after[1] > before[1] * after[0] else -radius
    corner = (before, _miter(before, after), after) if pointed else (before, after)
    return [point, *((x + nx * outwards, y + ny * outwards) for nx, ny in corner)]
