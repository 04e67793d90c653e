"""How far the ink on a staff goes up and down, all along it."""

from collections.abc import Iterable
from itertools import pairwise

from pclprint.music.codes import STAFF_HEIGHT
from pclprint.music.layout.outline import ABOVE, BELOW, Box

NOTHING = -100_000


class Skyline:
    """For each side, the elevation of the outermost ink in each narrow strip."""

    def __init__(self, width: int, notesize: int) -> None:
        self.step = max(2, notesize // 2)
        self._last = width // self.step + 2
        self._edges = {ABOVE: 0, BELOW: STAFF_HEIGHT * notesize}
        self.sides = {side: [NOTHING] * (self._last + 1) for side in (ABOVE, BELOW)}
        self._above, self._below = self.sides[ABOVE], self.sides[BELOW]

    def strips(self, left: float, right: float) -> range:
        """Those that an interval touches. What lies past an end of the staff counts as on it."""
        first, last = int(left) // self.step, (int(right) - 1) // self.step
        if first < 0 or last > self._last or last < first:
            first = min(max(first, 0), self._last)
            last = min(max(last, first), self._last)
        return range(first, last + 1)

    def add(self, left: float, top: int, right: float, bottom: int) -> None:
        above, below, top = self._above, self._below, -top
        first, last = int(left) // self.step, (int(right) - 1) // self.step
        for strip in range(first, last + 1) if 0 <= first <= last <= self._last else self.strips(left, right):
            if top > above[strip]:
                above[strip] = top
            if bottom > below[strip]:
                below[strip] = bottom

    def add_boxes(self, boxes: Iterable[Box], x: int, y: int) -> None:
        """As `add` would, for an object's ink. Most of a page goes through here."""
        above, below, step, end = self._above, self._below, self.step, self._last
        for left, top, right, bottom in boxes:
            first, last, high, low = (x + left) // step, (x + right - 1) // step, -y - top, y + bottom
            for strip in range(first, last + 1) if 0 <= first <= last <= end else self.strips(x + left, x + right):
                if high > above[strip]:
                    above[strip] = high
                if low > below[strip]:
                    below[strip] = low

    def add_line(self, points: Iterable[tuple[float, float]], half_thickness: int) -> None:
        """Straight from each point to the next."""
        above, below, step, end = self._above, self._below, self.step, self._last
        for (x1, y1), (x2, y2) in pairwise(points):
            slope = (y2 - y1) / (x2 - x1 if x2 - x1 > 1 else 1)
            low, high = (y1, y2) if y1 < y2 else (y2, y1)
            first, last = int(x1) // step, (int(x2) - 1) // step
            for strip in range(first, last + 1) if 0 <= first <= last <= end else self.strips(x1, x2):
                y = y1 + slope * ((strip + 0.5) * step - x1)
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
        needed = gap + self._edges[BELOW]
        deep = needed - max(up)  # no strip that is shallower can widen the gap
        for strip, elevation in enumerate(down):
            if (
                elevation > deep
                and (meeting := elevation + max(up[strip - 2 if strip > 2 else 0 : strip + 3])) > needed
            ):
                needed = meeting
        return needed - self._edges[BELOW]
