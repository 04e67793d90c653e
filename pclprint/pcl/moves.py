"""Moving the cursor in fewer bytes than the ten or so of a cursor command.

It goes right by *spacers*, which are blank characters, and down by line feeds and half line feeds.
"""

from bisect import bisect_right
from collections import Counter
from collections.abc import Callable
from functools import lru_cache
from math import isqrt

from pclprint.pcl import commands
from pclprint.pcl.softfont import DOWNLOAD_BYTES

_LONGEST_ADVANCE = 32_767 // 4
_LINE_SPACINGS = (1, 2, 4)
"""In dots. The commonest fall is tried too."""
_WIDEST_SPACING = 64


def spacers(page_width: int, factor: int) -> list[int]:
    """Advances of which two make any distance up to half the page. At 600 dpi, an odd one takes a third."""
    farthest = min(page_width // 2, _LONGEST_ADVANCE) // factor
    step = isqrt(farthest)
    advances = [*range(1, step), *range(step, farthest + 1, step)]
    return sorted({1, *[advance * factor for advance in advances]})


class Across(dict[int, bytes]):
    """The spacers that move right by a distance."""

    def __init__(self, advances: list[int], load: Callable[[int], int]) -> None:
        """`load` downloads the spacer for one of `advances`, which rise, and gives its code."""
        self._advances = advances
        self._load = load
        self._codes = {0: b""}
        self._pairs: dict[int, bytes] = {}
        self._uses: Counter[int] = Counter()

    def __missing__(self, distance: int) -> bytes:
        rest, steps, is_final = distance, b"", True
        while rest:
            advance = self._advances[bisect_right(self._advances, rest) - 1]
            rest -= advance
            steps += self._codes.get(advance) or self._spacer(advance)
            is_final &= advance in self._codes
        if is_final:
            self[distance] = steps
        return steps

    def _spacer(self, advance: int) -> bytes:
        """Two spacers that the printer has stand in for a third, until that has cost as much as its download."""
        codes = self._codes
        self._uses[advance] += 1
        if advance not in self._pairs:
            self._pairs[advance] = next((codes[it] + codes[advance - it] for it in codes if advance - it in codes), b"")
        if self._pairs[advance] and self._uses[advance] < DOWNLOAD_BYTES:
            return self._pairs[advance]
        codes[advance] = bytes([self._load(advance)])
        return codes[advance]


def best_spacing(falls: Counter[int], current: int) -> int:
    """The line spacing, in dots, with which the cursor makes these falls in the fewest bytes."""

    def cost(spacing: int) -> int:
        change = len(commands.LINE_SPACING) * (spacing != current)
        return change + sum([len(down(fall, spacing)) * count for fall, count in falls.items()])

    return min({current, *_LINE_SPACINGS, *[min(fall, _WIDEST_SPACING) for fall, _ in falls.most_common(1)]}, key=cost)


@lru_cache(maxsize=4096)
def down(fall: int, spacing: int) -> bytes:
    command, (lines, rest) = commands.MOVE_DOWN % fall, divmod(fall, spacing)
    if lines >= len(command) or 2 * rest not in (0, spacing):
        return command
    return min(command, commands.LINE_FEED * lines + commands.HALF_LINE_FEED * bool(rest), key=len)
