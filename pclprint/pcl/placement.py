"""Prints a page's characters and rules in reading order, moving between them in as few bytes as it can.

A cursor command takes about ten bytes. Here the cursor goes down by line feeds of one dot each, and right by a
few spacers; no other character moves it.
"""

from collections import Counter

from pclprint.pcl import commands
from pclprint.pcl.fontstore import HOME_FONT, FontStore
from pclprint.pcl.plan import ROW, Plan

_MOST_LINE_FEEDS = 6
_SPACER_DOWNLOAD = 30  # bytes
_RULE = 0  # in place of a font's number
_MARKS = 1 << 24  # more different marks than a page can have


class _Steps(dict[int, bytes]):
    """The spacers that move right by a distance."""

    def __init__(self, fonts: FontStore) -> None:
        self._fonts = fonts
        self._codes = {0: b""}
        self._pairs: dict[int, bytes] = {}
        self._uses: Counter[int] = Counter()

    def __missing__(self, distance: int) -> bytes:
        if distance > self._fonts.farthest:
            return self[self._fonts.farthest] + self[distance - self._fonts.farthest]
        fine = distance % self._fonts.spacer_step
        coarse = distance - fine
        steps = self._advance(coarse) + self._advance(fine)
        if coarse in self._codes and fine in self._codes:
            self[distance] = steps
        return steps

    def _advance(self, advance: int) -> bytes:
        """Two spacers that the printer has stand in for a third, until that has cost as much as its download."""
        codes = self._codes
        if advance not in codes:
            self._uses[advance] += 1
            if advance not in self._pairs:
                pairs = (codes[it] + codes[advance - it] for it in codes if advance - it in codes)
                self._pairs[advance] = next(pairs, b"")
            if self._pairs[advance] and self._uses[advance] < _SPACER_DOWNLOAD:
                return self._pairs[advance]
            codes[advance] = bytes([self._fonts.load_spacer(advance)])
        return codes[advance]


class Placer:
    def __init__(self, fonts: FontStore, margin: int) -> None:
        self._fonts = fonts
        self._margin = margin
        self._steps = _Steps(fonts)

    def place(self, plan: Plan) -> bytes:
        marks, order = self._sorted(plan)
        if not order:
            return b""
        steps, margin = self._steps, self._margin
        x, y = margin, order[0] // _MARKS // ROW
        out = bytearray(commands.MOVE_TO % (0, y) + commands.SECONDARY_FONT % HOME_FONT + commands.SHIFT_OUT)
        at_home, primary, last_size = True, 0, (0, 0)
        for key in order:
            position, index = divmod(key, _MARKS)
            next_y, next_x = divmod(position, ROW)
            font, code, size = marks[index]
            if next_y != y:
                fall, y = next_y - y, next_y
                out += commands.LINE_FEED * fall if fall <= _MOST_LINE_FEEDS else commands.MOVE_DOWN % fall
                if next_x < x:
                    out += commands.CARRIAGE_RETURN
                    x = margin
            if not at_home and (next_x != x or font == HOME_FONT):
                out += commands.SHIFT_OUT
                at_home = True
            out += steps[next_x - x]
            x = next_x
            if font == _RULE:
                out += _fill(size, last_size)
                last_size = size
                continue
            if font != HOME_FONT:
                if font != primary:
                    out += commands.PRIMARY_FONT % font
                    primary = font
                if at_home:
                    out += commands.SHIFT_IN
                    at_home = False
            out.append(code)
        return bytes(out)

    def _sorted(self, plan: Plan) -> tuple[list[tuple[int, int, tuple[int, int]]], list[int]]:
        """The different marks as (font, code, size of rule), and each use as one number: position, then mark."""
        slots = self._fonts.slots
        marks = [(*slots[shape], (0, 0)) for shape in plan.characters] + [(_RULE, 0, size) for size in plan.rules]
        uses = enumerate([*plan.characters.values(), *plan.rules.values()])
        return marks, sorted({position * _MARKS + index for index, positions in uses for position in positions})


def _fill(size: tuple[int, int], last_size: tuple[int, int]) -> bytes:
    width, height = size
    if size == last_size:
        return commands.FILL
    if width == last_size[0]:
        return commands.FILL_HEIGHT % height
    return commands.FILL_WIDTH % width if height == last_size[1] else commands.FILL_SIZE % size
