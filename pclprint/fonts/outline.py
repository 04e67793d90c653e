"""Outlines as polygons: SVG path data, and Bravura's glyphs, which Verovio keeps in that form."""

import re
from collections.abc import Callable, Iterator
from functools import cache, lru_cache
from itertools import pairwise
from math import ceil, cos, hypot, sin, tau
from typing import Any

from pclprint.errors import PclprintError
from pclprint.fonts import smufl

Point = tuple[float, float]
Bounds = tuple[float, float, float, float]
"""Left, top, right and bottom."""
Outline = list[list[Point]]
"""Contours. What they wind round is filled."""

UNITS_PER_SPACE = 250
"""Bravura's units in a staff space."""

_CURVE_STEPS = 6
_NUMBER = re.compile(r"-?\d*\.?\d+(?:e-?\d+)?")
_OPERANDS = {"m": 2, "l": 2, "h": 1, "v": 1, "c": 6, "s": 4}


def parse_path(path: str, scale: float = 1) -> Outline:
    """Flatten the commands M, L, H, V, C, S and Z, absolute or relative, finely enough for printing at this scale."""
    steps = ceil(_CURVE_STEPS * max(scale, 1))
    contours: Outline = []
    x = y = 0.0
    handle = (x, y)
    for command, numbers in _commands(path):
        kind = command.lower()
        dx, dy = (x, y) if command.islower() else (0.0, 0.0)
        if kind == "z":
            points = [contours[-1][0]]
        elif kind == "h":
            points = [(numbers[0] + dx, y)]
        elif kind == "v":
            points = [(x, numbers[0] + dy)]
        else:
            points = [(a + dx, b + dy) for a, b in zip(numbers[::2], numbers[1::2], strict=True)]
        if kind == "s":
            points.insert(0, (2 * x - handle[0], 2 * y - handle[1]))
        if kind == "m":
            contours.append([])
        contours[-1] += _curve(steps, (x, y), *points) if kind in "cs" else points
        handle = points[-2 if kind in "cs" else -1]
        x, y = points[-1]
    return contours


def _commands(path: str) -> Iterator[tuple[str, list[float]]]:
    for command, operands in re.findall(r"([A-Za-df-z])([^A-Za-df-z]*)", path):
        if command in "Zz":
            yield command, []
            continue
        numbers = list(map(float, _NUMBER.findall(operands)))
        count = _OPERANDS[command.lower()]
        for start in range(0, len(numbers), count):
            yield command, numbers[start : start + count]
            command = {"M": "L", "m": "l"}.get(command, command)


@cache
def _weights(steps: int) -> list[tuple[float, float, float, float]]:
    shares = [step / steps for step in range(1, steps + 1)]
    return [((1 - t) ** 3, 3 * t * (1 - t) ** 2, 3 * t * t * (1 - t), t**3) for t in shares]


def _curve(steps: int, *points: Point) -> list[Point]:
    (x0, y0), (x1, y1), (x2, y2), (x3, y3) = points
    return [(a * x0 + b * x1 + c * x2 + d * x3, a * y0 + b * y1 + c * y2 + d * y3) for a, b, c, d in _weights(steps)]


@lru_cache(maxsize=64)
def bravura(name: str, scale: float = 1) -> Outline:
    """The glyph with this SMuFL name, in Bravura's units, with y growing downwards. Never change it."""
    code = smufl.code_named("Bravura", name)
    if code is None:
        raise PclprintError(f"this Verovio's Bravura lacks the glyph {name}; install pclprint again")
    return [[(x, -y) for x, y in contour] for contour in parse_path(smufl.path("Bravura", code), scale)]


class _Pen:
    """fontTools' pen protocol, which HarfBuzz uses too. Its BasePen takes longer to import than a title to draw."""

    def __init__(self) -> None:
        self.contours: Outline = []

    def moveTo(self, point: Point) -> None:
        self.contours.append([point])

    def lineTo(self, point: Point) -> None:
        self.contours[-1].append(point)

    def curveTo(self, *points: Point) -> None:
        self.contours[-1] += _curve(_CURVE_STEPS, self.contours[-1][-1], *points)

    def qCurveTo(self, *points: Any) -> None:
        """Half-way between two control points is a point on the curve. A contour with only those ends in None."""
        *controls, last = points
        if last is None:
            self.moveTo(last := _between(controls[-1], controls[0], 1 / 2))
        for control, end in zip(
            controls, [*(_between(*pair, 1 / 2) for pair in pairwise(controls)), last], strict=True
        ):
            self.curveTo(_between(self.contours[-1][-1], control, 2 / 3), _between(end, control, 2 / 3), end)

    def closePath(self) -> None:
        pass


def _between(start: Point, end: Point, share: float) -> Point:
    return start[0] + (end[0] - start[0]) * share, start[1] + (end[1] - start[1]) * share


def flattened_pen(draw: Callable[[Any], object], units_per_em: float) -> Outline:
    """What a font's glyph draws with a pen, in ems, with y growing downwards."""
    draw(pen := _Pen())
    return mapped(pen.contours, lambda x, y: (x / units_per_em, -y / units_per_em))


def mapped(outline: Outline, move: Callable[[float, float], Point]) -> Outline:
    return [[move(x, y) for x, y in contour] for contour in outline]


def bounds(outline: Outline) -> Bounds:
    xs = [x for contour in outline for x, _ in contour]
    ys = [y for contour in outline for _, y in contour]
    return min(xs), min(ys), max(xs), max(ys)


def ellipse(x: float, y: float, x_radius: float, y_radius: float, steps: int = 32) -> list[Point]:
    return [(x + x_radius * cos(tau * step / steps), y + y_radius * sin(tau * step / steps)) for step in range(steps)]


def stroked(lines: Outline, thickness: float) -> Outline:
    """What a round pen leaves along each line. All the pieces wind one way, so that overlaps stay filled."""
    radius = thickness / 2
    pieces = []
    for line in lines:
        pieces += [ellipse(x, y, radius, radius, 12) for x, y in line]
        for (x0, y0), (x1, y1) in pairwise(line):
            if length := hypot(x1 - x0, y1 - y0):
                dx, dy = radius * (y1 - y0) / length, radius * (x0 - x1) / length
                pieces.append([(x0 + dx, y0 + dy), (x1 + dx, y1 + dy), (x1 - dx, y1 - dy), (x0 - dx, y0 - dy)])
    return pieces
