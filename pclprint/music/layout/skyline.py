"""How far the ink on a staff goes up and down, all along it."""

from operator import add

from pclprint.music.codes import STAFF_HEIGHT
from pclprint.music.layout.outline import ABOVE, BELOW

NOTHING = -100_000


class Skyline:
    """For each side, the elevation of the outermost ink in each narrow strip."""

    def __init__(self, width: int, notesize: int) -> None:
        self.step = max(2, notesize // 2)
        self._last = width // self.step + 2
        self._edges = {ABOVE: 0, BELOW: STAFF_HEIGHT * notesize}
        self.sides = {side: [NOTHING] * (self._last + 1) for side in (ABOVE, BELOW)}

    def strips(self, left: float, right: float) -> range:
        """Those that an interval touches. What lies past an end of the staff counts as on it."""
        first, last = int(left) // self.step, (int(right) - 1) // self.step
        if first < 0 or last > self._last or last < first:
            first = min(max(first, 0), self._last)
            last = min(max(last, first), self._last)
        return range(first, last + 1)

    def add(self, left: float, top: int, right: float, bottom: int) -> None:
        above, below, top = self.sides[ABOVE], self.sides[BELOW], -top
        for strip in self.strips(left, right):
            if top > above[strip]:
                above[strip] = top
            if bottom > below[strip]:
                below[strip] = bottom

    def add_line(self, x1: float, y1: float, x2: float, y2: float, half_thickness: int) -> None:
        above, below = self.sides[ABOVE], self.sides[BELOW]
        slope = (y2 - y1) / max(x2 - x1, 1)
        low, high = min(y1, y2), max(y1, y2)
        for strip in self.strips(x1, x2):
            y = y1 + slope * ((strip + 0.5) * self.step - x1)
            y = round(low if y < low else high if y > high else y)
            if half_thickness - y > above[strip]:
                above[strip] = half_thickness - y
            if y + half_thickness > below[strip]:
                below[strip] = y + half_thickness

    def elevation(self, side: int, left: float, right: float) -> int:
        strips = self.strips(left, right)
        return max(self.sides[side][strips.start : strips.stop])

    def outside(self, side: int, left: float, right: float) -> int:
        """The elevation of the ink, or of the staff's own lines."""
        return max(self.elevation(side, left, right), self._edges[side])

    def overhang(self, side: int) -> int:
        """The most that anything stands out from the staff."""
        return max(max(self.sides[side]) - self._edges[side], 0)

    def gap_to(self, lower: "Skyline") -> int:
        """The distance from this staff's bottom line to the next one's top at which their ink would meet."""
        gap = max(self.overhang(BELOW), lower.overhang(ABOVE))
        if self.step != lower.step:
            return self.overhang(BELOW) + lower.overhang(ABOVE)
        down, up = self.sides[BELOW], lower.sides[ABOVE]
        # Near misses count too: things that almost touch sideways read as one.
        for shift in (0, 1, 2):
            meeting = max(max(map(add, down[shift:], up)), max(map(add, down, up[shift:])))
            gap = max(gap, meeting - self._edges[BELOW])
        return gap
