"""The tapered arch that ties, slurs and curved tuplet brackets share."""

from functools import lru_cache

from pclprint.draw.raster import fill
from pclprint.sheet import Shape


@lru_cache(maxsize=2048)
def arch(length: int, drop: int, height: float, thickness: float, shoulder: float = 0.25) -> Shape:
    outer, inner = [], []
    for step in range(17):
        t = step / 16
        x = length * (3 * shoulder * t * (1 - t) ** 2 + 3 * (1 - shoulder) * t * t * (1 - t) + t**3)
        y = drop * x / length - height * 4 * t * (1 - t)
        half = 0.7 + (thickness / 2 - 0.7) * 4 * t * (1 - t)
        outer.append((x, y - half))
        inner.append((x, y + half))
    return fill(outer + inner[::-1])
