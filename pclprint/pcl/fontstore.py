"""Keeps track of the soft fonts in the printer: what to download for a page, where, and what to delete to make room.

Two fonts are selected at any time, and the others take a command of four bytes to reach. So shapes are sorted:

- the *home* font, the secondary one, has the spacers and the commonest shapes, which print in one byte;
- the *near* font, mostly the primary one, has other small shapes, which tend to recur;
- the *far* fonts take the rest, such as slurs, in the order in which they come, and are the first to be deleted.

A shape that proves common is downloaded again into a better font, over one that has fallen out of use.
"""

from collections import Counter
from typing import NamedTuple

from pclprint.options.paper import DOTS_PER_INCH
from pclprint.pcl import commands, softfont
from pclprint.pcl.geometry import Places
from pclprint.pcl.softfont import CODES, DOWNLOAD_BYTES, PAYBACK, Cell
from pclprint.profiles import Profile
from pclprint.sheet import BLANK, Shape

NEAR_FONT, HOME_FONT, FIRST_FAR_FONT = range(3)

_MOST_FONTS = 32
_USES_FOR_HOME = 3
"""On the page where a shape first appears."""
_SMALL = 40
"""The most bytes of dots, at 300 dpi, for each use on its first page, of a shape that goes into the near font."""
_NEAR_COST, _FAR_COST = 2, 7
"""The bytes that a use takes, beyond those of one from the home font."""
_STALE = 6
"""Pages without a use, after which a shape gives up its code."""
_FAR_SHARES = 8
"""A far font takes no more than this part of the memory, so that little is lost with it."""
_BULKY = 400
"""Shapes that take more than this part of the memory have far fonts of their own, which are deleted soonest."""


class Slot(NamedTuple):
    font: int
    code: int


class FontStore:
    def __init__(self, profile: Profile, cell: Cell, spacers: list[int]) -> None:
        """`spacers` are the advances of the blank characters that may be asked for."""
        self.slots: dict[Shape, Slot] = {}
        self._cell = cell
        self._compress = profile.pcl_level >= 5
        fonts = min(profile.fonts, profile.fonts_per_page, _MOST_FONTS)
        self._numbers = range(fonts) if fonts > FIRST_FAR_FONT else (HOME_FONT, FIRST_FAR_FONT)
        self._spacer_codes = dict(zip(spacers, reversed(CODES), strict=False))
        # Room for the spacers and for every font's header is set aside, so that only shapes need counting.
        self._budget = profile.font_memory - len(spacers) * softfont.memory(BLANK) - fonts * softfont.HEADER_BYTES
        self._fonts: dict[int, list[Shape]] = {}
        self._memory: Counter[int] = Counter()
        self._used = self._page = 0
        self._last_use: dict[Shape, int] = {}
        self._wasted: dict[Shape, int] = {}
        self._stale: dict[int, list[int]] = {}
        self._far: dict[bool, int] = {}
        self._current: int | None = None
        self._pending: list[bytes] = []

    def load(self, wanted: Places) -> list[Shape]:
        """Give a slot to each shape of a page that has no marks yet. Returns those for which there is no room."""
        slots = self.slots
        while len(self._fonts) > 1 and not self._has_room([shape for shape in wanted if shape not in slots]):
            self._evict(wanted)
        if HOME_FONT not in self._fonts:
            self._open(HOME_FONT)
        self._page += 1
        self._last_use.update(dict.fromkeys(wanted, self._page))
        self._stale.clear()
        away = [shape for shape in wanted if shape not in slots or slots[shape].font != HOME_FONT]
        away.sort(key=lambda shape: -len(wanted[shape]))
        new = [shape for shape in away if shape not in slots]
        old = [shape for shape in away if shape in slots]
        left_over = [shape for shape in new if not self._add(shape, len(wanted[shape]))]
        for shape in old:
            self._promote(shape, len(wanted[shape]))
        for shape in left_over:
            del self._last_use[shape]
        return left_over

    def load_spacer(self, advance: int) -> int:
        """Returns the code in the home font that moves the cursor so far. It stays for the whole job."""
        code = self._spacer_codes[advance]
        self._download(Slot(HOME_FONT, code), BLANK, advance)
        return code

    def take_downloads(self) -> bytes:
        """What must be sent before the page's marks."""
        pending, self._pending = self._pending, []
        return b"".join(pending)

    def _add(self, shape: Shape, uses: int) -> bool:
        if self._used + softfont.memory(shape) > self._budget:
            return False
        if uses >= _USES_FOR_HOME and self._put(shape, HOME_FONT):
            return True
        is_small = softfont.estimate(shape) <= _SMALL * uses * self._cell.resolution // DOTS_PER_INCH
        if is_small and self._put(shape, NEAR_FONT):
            return True
        is_bulky = softfont.memory(shape) * _BULKY > self._budget
        far = self._far.get(is_bulky)
        if far not in self._fonts or not self._has_share(far):
            far = next((it for it in self._numbers if it >= FIRST_FAR_FONT and it not in self._fonts), None)
            if far is None:
                return any(self._put(shape, font) for font in reversed(self._numbers))
            self._far[is_bulky] = far
        return self._put(shape, far)

    def _has_share(self, font: int) -> bool:
        return len(self._fonts[font]) < len(CODES) and self._memory[font] * _FAR_SHARES < self._budget

    def _promote(self, shape: Shape, uses: int) -> None:
        """Move a shape to a better font, once its place has cost enough."""
        is_near = self.slots[shape].font == NEAR_FONT
        wasted = self._wasted[shape] = self._wasted.get(shape, 0) + uses * (_NEAR_COST if is_near else _FAR_COST)
        if wasted < PAYBACK * DOWNLOAD_BYTES or wasted < PAYBACK * (DOWNLOAD_BYTES + softfont.estimate(shape)):
            return
        if self._used + softfont.memory(shape) <= self._budget:
            del self._wasted[shape]
            if not ((is_near or uses >= _USES_FOR_HOME) and self._put(shape, HOME_FONT)) and not is_near:
                self._put(shape, NEAR_FONT)

    def _put(self, shape: Shape, font: int) -> bool:
        if font not in self._fonts:
            if font not in self._numbers:
                return False
            self._open(font)
        held = self._fonts[font]
        if len(held) < len(CODES) - len(self._spacer_codes) * (font == HOME_FONT):
            index = len(held)
            held.append(shape)
        elif font < FIRST_FAR_FONT and (stale := self._stale_in(font)):
            index = stale.pop()
            self._forget(held[index], Slot(font, CODES[index]))
            held[index] = shape
        else:
            return False
        self.slots[shape] = slot = Slot(font, CODES[index])
        self._account(font, softfont.memory(shape))
        self._download(slot, shape, 0)
        return True

    def _stale_in(self, font: int) -> list[int]:
        """Places in a font, the stalest last. The copy that a promoted shape has left is stalest of all."""
        if font not in self._stale:
            last_uses = [
                self._last_use[shape] if self.slots.get(shape) == (font, code) else -_STALE
                for code, shape in zip(CODES, self._fonts[font], strict=False)
            ]
            stale = [index for index, page in enumerate(last_uses) if page + _STALE <= self._page]
            self._stale[font] = sorted(stale, key=lambda index: -last_uses[index])
        return self._stale[font]

    def _forget(self, shape: Shape, slot: Slot) -> None:
        self._account(slot.font, -softfont.memory(shape))
        if self.slots.get(shape) == slot:
            del self.slots[shape], self._last_use[shape]
            self._wasted.pop(shape, None)

    def _account(self, font: int, memory: int) -> None:
        self._memory[font] += memory
        self._used += memory

    def _has_room(self, shapes: list[Shape]) -> bool:
        taken = sum(len(held) for font, held in self._fonts.items() if font != HOME_FONT)
        free_slots = (len(self._numbers) - 1) * len(CODES) - taken
        return len(shapes) <= free_slots and self._used + sum(map(softfont.memory, shapes)) <= self._budget

    def _evict(self, wanted: Places) -> None:
        """Delete the font that has the fewest shapes, and the fewest that this page needs, for its memory.

        Whole fonts go, which leaves no holes in the memory.
        """
        needed = Counter(self.slots[shape].font for shape in wanted if shape in self.slots)
        font = min(
            self._fonts.keys() - {HOME_FONT},
            key=lambda font: (needed[font] + len(self._fonts[font])) / self._memory[font],
        )
        for code, shape in zip(CODES, self._fonts.pop(font), strict=False):
            self._forget(shape, Slot(font, code))
        self._pending.append(commands.DELETE_FONT % font)
        self._current = font

    def _open(self, font: int) -> None:
        self._fonts[font] = []
        self._pending.append(commands.FONT_ID % font + softfont.font_header(self._cell))
        self._current = font

    def _download(self, slot: Slot, shape: Shape, advance: int) -> None:
        data = softfont.character(slot.code, shape, advance, compress=self._compress)
        self._pending.append(data if slot.font == self._current else commands.in_font(slot.font, data))
        self._current = slot.font
