"""Things outside the staff, moved apart sideways, lined up with their neighbours, and pushed clear of the notes."""

from collections.abc import Callable
from dataclasses import dataclass

from pclprint.music.layout.outline import ABOVE, Box
from pclprint.music.layout.skyline import Skyline

CLEARANCE = 0.45
SIDE_GAP = 0.4
NEIGHBOURHOOD = 4.0
"""Things this near each other share a baseline."""
SAME_ROW = 2.0
"""Baselines that the file puts farther apart than this are meant as two rows."""
LONGEST_SIDESTEP = 5.0
SHORTEST_LINE = 1.5


@dataclass(slots=True, eq=False)
class Floater:
    box: Box
    baseline: int
    side: int
    moved: Callable[[int, int, int], object]
    """Told how far its left and right ends have gone to the right, and how far it has gone down."""
    elastic: bool = False
    """A wedge or a line, which may be shortened."""
    cuts_bar_lines: bool = False
    left: int = 0
    right: int = 0

    def __post_init__(self) -> None:
        self.left, self.right = self.box[0], self.box[2]

    def slide(self, dx: int) -> None:
        self.left += dx
        self.right += dx


def place_floaters(
    floaters: list[Floater], skyline: Skyline, width: int, bar_lines: list[int], notesize: int
) -> list[Box]:
    """Place the floaters of one side of a staff. Returns where bar lines should give way to them."""
    floaters.sort(key=lambda floater: (floater.elastic, floater.left))
    words = [floater for floater in floaters if not floater.elastic]
    _spread(words, width, bar_lines, notesize)
    for floater in floaters[len(words) :]:
        _trim(floater, floaters, width, notesize)
    openings = []
    for row in _rows(sorted(floaters, key=lambda floater: floater.left), notesize):
        side = row[0].side
        baseline = side * max([side * floater.baseline + _push(floater, skyline, notesize) for floater in row])
        for floater in row:
            left, top, right, bottom = floater.box
            dy = baseline - floater.baseline
            floater.moved(floater.left - left, floater.right - right, dy)
            box = floater.left, top + dy, floater.right, bottom + dy
            skyline.add(*box)
            if floater.cuts_bar_lines:
                openings.append(box)
    return openings


def _same_row(one: Floater, other: Floater, notesize: int) -> bool:
    return abs(one.baseline - other.baseline) < SAME_ROW * notesize


def _spread(words: list[Floater], width: int, bar_lines: list[int], notesize: int) -> None:
    gap = round(SIDE_GAP * notesize)
    words.sort(key=lambda word: (word.left + notesize * word.cuts_bar_lines, word.right))  # "p cresc.", in that order
    before = None
    for word in words:
        for x in bar_lines:
            if word.left - gap < x < word.right + gap // 2:
                if x - word.left < notesize:
                    word.slide(x + gap - word.left)
                elif word.right - x < notesize:
                    word.slide(x - gap // 2 - word.right)
        if before and _same_row(before, word, notesize):
            step = before.right + gap - word.left
            if 0 < step <= LONGEST_SIDESTEP * notesize:
                word.slide(step)
        word.slide(min(width - word.right, 0))
        word.slide(max(-notesize - word.left, 0))
        before = word


def _trim(line: Floater, floaters: list[Floater], width: int, notesize: int) -> None:
    """A wedge starts after the dynamic that it starts from, and stops short of the next."""
    gap, shortest = round(SIDE_GAP * notesize), round(SHORTEST_LINE * notesize)
    line.left = min(max(line.left, 0), width - shortest)
    line.right = min(max(line.right, line.left + shortest), width)
    for other in floaters:
        if other is line or other.right + gap <= line.left or other.left - gap >= line.right:
            continue
        if not _same_row(line, other, notesize):
            continue
        if other.left < line.left + 2 * notesize and line.right - other.right - gap >= shortest:
            line.left = other.right + gap
        elif other.right > line.right - 2 * notesize and other.left - gap - line.left >= shortest:
            line.right = other.left - gap


def _rows(floaters: list[Floater], notesize: int) -> list[list[Floater]]:
    """Runs of neighbours, those nearest the staff first."""
    rows: list[list[Floater]] = []
    for floater in floaters:
        for row in rows[-3:]:
            if 0 <= floater.left - row[-1].right < NEIGHBOURHOOD * notesize and _same_row(row[-1], floater, notesize):
                row.append(floater)
                break
        else:
            rows.append([floater])
    return sorted(rows, key=lambda row: min([floater.side * floater.baseline for floater in row]))


def _push(floater: Floater, skyline: Skyline, notesize: int) -> int:
    inner = -floater.box[3] if floater.side == ABOVE else floater.box[1]
    margin = notesize // 5
    elevation = skyline.outside(floater.side, floater.left - margin, floater.right + margin)
    return max(elevation + round(CLEARANCE * notesize) - inner, 0)
