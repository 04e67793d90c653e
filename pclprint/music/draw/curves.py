"""The tapered arch that ties, slurs and curved tuplet brackets share. Distances here are in dots."""

from collections.abc import Sequence
from functools import lru_cache
from math import hypot, pi, sin

from pclprint.music.draw.raster import Point, fill
from pclprint.sheet import Shape, bitmap

THINNEST = 1.25
"""A line of less would break up where it slopes."""
SIDE_LENGTH = 1.1
"""A curve is a polygon. So many sides for the root of its height keep it within a sixth of a dot of the ideal."""
MOST_SIDES = 48


@lru_cache(maxsize=2048)
def arch(length: int, drop: int, height: float, thickness: float, flatness: float = 0.0) -> Shape:
    """A curve from the origin to (length, drop), `height` above its chord, or below it if that is negative.

    With no `flatness` it is close to an arc of a circle. Towards 1, its shoulders rise and its top flattens.
    """
    if height < 0:
        over = arch(length, -drop, -height, thickness, flatness)
        return bitmap(over.left, -over.top - over.height, over.width, over.rows[::-1])
    return _sweep(length, drop, height, thickness, _profile(_sides(height), flatness))


def level_arch(length: int, drop: int, height: float, thickness: float, level: float) -> Shape:
    """An arch whose middle runs parallel to its chord, for the part `level` of its length."""
    sides = _sides(height)
    profile = []
    for step in range(sides + 2):
        # Each shoulder is half a parabola, and the step from one to the other is the level part.
        left = step <= sides // 2
        from_middle = 2 * (step - (not left)) / sides - 1
        along = (1 + from_middle * (1 - level) + (-level if left else level)) / 2
        profile.append((along, 1 - from_middle * from_middle, 1 - from_middle * from_middle))
    return _sweep(length, drop, height, thickness, profile)


def s_curve(length: int, drop: int, height: float, thickness: float) -> Shape:
    """An S-curve, which leaves the origin as an arch of that `height` does and arrives from the other side."""
    sides = 2 * _sides(height)
    places = [step / sides for step in range(sides + 1)]
    return _sweep(length, drop, height, thickness, [(along, sin(2 * pi * along), sin(pi * along)) for along in places])


def with_gaps(shape: Shape, gaps: Sequence[tuple[int, int]]) -> Shape:
    """A shape without the columns from each gap's start up to its end."""
    right = shape.left + shape.width
    kept = -1
    for start, end in gaps:
        kept &= ~((1 << max(right - max(start, shape.left), 0)) - (1 << max(right - max(end, shape.left), 0)))
    return bitmap(shape.left, shape.top, shape.width, [row & kept for row in shape.rows])


def stretched(shape: Shape, extra: int) -> Shape:
    """A shape with its middle column repeated so many times more."""
    if extra <= 0:
        return shape
    half = shape.width // 2
    filler, right = ((1 << extra) - 1) << half, (1 << half) - 1
    rows = [(row >> half << half + extra) | (row >> half & 1) * filler | (row & right) for row in shape.rows]
    return bitmap(shape.left, shape.top, shape.width + extra, rows)


def _sides(height: float) -> int:
    return min(2 * int(SIDE_LENGTH * abs(height) ** 0.5 + 2), MOST_SIDES)


@lru_cache(maxsize=256)
def _profile(sides: int, flatness: float) -> list[tuple[float, float, float]]:
    """For each corner: how far along the chord it is, how far from it, and how full the line is there, all to 1."""
    profile = []
    for step in range(sides + 1):
        # Corners crowd towards the shoulders of a flat curve, which is where it bends.
        even = 2 * step / sides - 1
        from_middle = even + 0.5 * flatness * even * (1 - even * even)
        square = from_middle * from_middle
        profile.append(((1 + from_middle) / 2, 1 - (1 - flatness) * square - flatness * square**3, 1 - square))
    return profile


def _sweep(length: int, drop: int, height: float, thickness: float, profile: list[tuple[float, float, float]]) -> Shape:
    chord = hypot(length, drop) or 1.0
    out_x, out_y = drop / chord, -length / chord
    # The line is thickened square to the chord, so its sloping ends need a little more.
    tip = max(THINNEST, thickness / 3) * min(hypot(1, 3 * height / chord), 2) / 2
    swell = max(thickness / 2 - tip, 0)
    outer: list[Point] = []
    inner: list[Point] = []
    for along, rise, fullness in profile:
        x, y, half = along * length, along * drop, tip + swell * fullness
        far, near = rise * height + half, rise * height - half
        outer.append((x + far * out_x, y + far * out_y))
        inner.append((x + near * out_x, y + near * out_y))
    return fill(outer + inner[::-1])
