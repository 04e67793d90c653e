"""Rules that lie one under another at even steps, as a staff's lines do, made into a character."""

from functools import lru_cache

from pclprint.options.paper import DOTS_PER_INCH
from pclprint.pcl.softfont import Cell
from pclprint.sheet import Rule, Shape, Stamp, bitmap, combine

_LINES = 5
_PIECE = 760
"""In dots at 300 dpi."""


def take_staves(rules: list[Rule], cell: Cell) -> tuple[list[Stamp], list[Rule]]:
    """The staves as stamps, and the other rules. Pieces overlap, so that staves of any length share a character."""
    piece = _PIECE * cell.resolution // DOTS_PER_INCH
    if piece > cell.width - cell.overhang:
        return [], rules
    others = [rule for rule in rules if rule.width < piece]
    long = sorted((width, height, x, y) for x, y, width, height in rules if width >= piece)
    stamps: list[Stamp] = []
    index = 0
    while index < len(long):
        width, height, x, y = long[index]
        run = long[index : index + _LINES]
        step = run[1][-1] - y if run[1:] else 0
        is_staff = run == [(width, height, x, y + line * step) for line in range(_LINES)]
        if is_staff and 0 < height < step <= (cell.height - cell.baseline) // (_LINES - 1) and width < 32 * piece:
            shape = _staff(piece, height, step)
            pieces = [Stamp(dx, 0, shape) for dx in (*range(0, width - piece, piece), width - piece)]
            stamps.append(Stamp(x, y + height, combine(pieces)))
            index += _LINES
        else:
            others.append(Rule(x, y, width, height))
            index += 1
    return stamps, others


@lru_cache(maxsize=16)
def _staff(width: int, weight: int, step: int) -> Shape:
    """Its origin is just under the top line, in the row of a note on that line."""
    return bitmap(0, -weight, width, ([(1 << width) - 1] * weight + [0] * (step - weight)) * _LINES)
