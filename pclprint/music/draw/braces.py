"""The brace that joins the staves of one instrument."""

from functools import lru_cache
from math import cos, pi, sin

from pclprint.sheet import Shape, bitmap

# A brace takes its proportions from its height, whatever the notesize, until it is `FULL_SIZE` record dots.
FULL_SIZE = 330
WIDTH = 0.091
THICKNESS = 0.029
NARROWEST, THINNEST = 4.0, 1.8
"""In Sheet dots."""

# Each half runs from the tip out to a shoulder, back to a waist, and out again to the point.
SHOULDER, WAIST = 0.38, 0.76
"""How far along the half they are."""
SHOULDER_OFFSET, WAIST_OFFSET = 0.68, 0.32
"""How far across the width."""

LONGEST_CURL = 256
LONGEST_POINT = 66
"""In record dots. What is left of a taller brace is straight."""


@lru_cache(maxsize=32)
def brace(height: int, scale: float) -> Shape:
    """A brace whose top tip is just left of the origin. Its height is in Sheet dots."""
    sized = min(height, FULL_SIZE * scale)
    width, thickness = max(NARROWEST, WIDTH * sized), max(THINNEST, THICKNESS * sized)
    half = (height + 1) // 2
    point = min((1 - WAIST) * half, LONGEST_POINT * scale)
    curl = min(half - point, LONGEST_CURL * scale)
    shoulder = min(SHOULDER * half, SHOULDER * LONGEST_CURL * scale * 0.8)
    hairline = max(1.2, thickness / 3.5)
    rows = []
    for y in range(half):
        if y < shoulder:
            along = min(1.0, (y + 0.5) / shoulder)
            outwards = SHOULDER_OFFSET * (1 - (1 - along) ** 2.2)
            weight = 0.85 * sin(along * pi / 2)
        elif y < half - point:
            along = min(1.0, (y + 0.5 - shoulder) / (curl - shoulder))
            outwards = WAIST_OFFSET + (SHOULDER_OFFSET - WAIST_OFFSET) * (1 + cos(along * pi)) / 2
            weight = 0.85 + 0.15 * sin(min(along * 2, 1) * pi / 2)
        else:
            along = max(0.0, min(1.0, (y + 0.5 - half + point) / point))
            outwards = WAIST_OFFSET + (1 - WAIST_OFFSET) * along**2.8
            weight = 1 - along**2
        middle = hairline / 2 + outwards * (width - hairline)
        across = hairline + weight * (thickness - hairline)
        near = max(0, round(middle - across / 2))
        far = max(near + 1, round(middle + across / 2))
        rows.append((1 << far) - (1 << near))
    span = max(rows, default=0).bit_length()
    return bitmap(-span, 0, span, rows + rows[::-1][height % 2 :])
