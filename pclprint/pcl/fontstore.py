"""Keeps track of the soft fonts in the printer: what to download for a page, and what to delete to make room."""

from collections import Counter
from math import isqrt
from typing import NamedTuple

from pclprint.pcl import commands, softfont
from pclprint.pcl.softfont import CODES, Cell
from pclprint.profiles import Profile
from pclprint.sheet import BLANK, Shape

HOME_FONT = 1
"""Holds the spacers and the commonest shapes. It is the secondary font, so it is always one byte away."""

_LONGEST_ADVANCE = 32_767 // 4
_MOST_FONTS = 32
_USES_FOR_HOME = 3
_SPACER_MEMORY = softfont.memory(BLANK)


class Slot(NamedTuple):
    font: int
    code: int


class FontStore:
    def __init__(self, profile: Profile, cell: Cell, page_width: int) -> None:
        self.slots: dict[Shape, Slot] = {}
        self._cell = cell
        self._compress = profile.pcl_level >= 5
        self._most_fonts = min(profile.fonts, profile.fonts_per_page, _MOST_FONTS)
        self.farthest = min(page_width, _LONGEST_ADVANCE)
        self.spacer_step = step = isqrt(self.farthest)
        """A spacer is a blank character that moves the cursor: by less than this, or by a multiple of it."""
        advances = [*range(1, step), *range(step, self.farthest + 1, step)]
        self._spacer_codes = dict(zip(advances, reversed(CODES), strict=False))
        # Room for the spacers and for every font's header is set aside, so that only shapes need counting.
        self._budget = profile.font_memory - len(advances) * _SPACER_MEMORY - self._most_fonts * softfont.HEADER_BYTES
        self._used = 0
        self._fonts: dict[int, list[Shape]] = {}
        self._current: int | None = None
        self._pending: list[bytes] = []

    def load(self, wanted: dict[Shape, list[int]]) -> list[Shape]:
        """Give a slot to each shape of a page that has no marks yet. Returns those for which there is no room."""
        while len(self._fonts) > 1 and not self._has_room([shape for shape in wanted if shape not in self.slots]):
            self._evict(wanted)
        if HOME_FONT not in self._fonts:
            self._open(HOME_FONT)
        left_over = []
        new = [shape for shape in wanted if shape not in self.slots]
        for shape in sorted(new, key=lambda shape: -len(wanted[shape])):
            memory = softfont.memory(shape)
            font = self._font_for(len(wanted[shape])) if self._used + memory <= self._budget else None
            if font is None:
                left_over.append(shape)
                continue
            self.slots[shape] = Slot(font, CODES[len(self._fonts[font])])
            self._fonts[font].append(shape)
            self._used += memory
            self._download(self.slots[shape], shape, 0)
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

    def _has_room(self, shapes: list[Shape]) -> bool:
        taken = sum(len(held) for font, held in self._fonts.items() if font != HOME_FONT)
        free_slots = (self._most_fonts - 1) * len(CODES) - taken
        return len(shapes) <= free_slots and self._used + sum(map(softfont.memory, shapes)) <= self._budget

    def _evict(self, wanted: dict[Shape, list[int]]) -> None:
        """Delete the font that this page needs least of. Whole fonts go, which leaves no holes in the memory."""
        needed = Counter(self.slots[shape].font for shape in wanted if shape in self.slots)
        font = min(self._fonts.keys() - {HOME_FONT}, key=lambda font: needed[font] / len(self._fonts[font]))
        for shape in self._fonts.pop(font):
            del self.slots[shape]
            self._used -= softfont.memory(shape)
        self._pending.append(commands.DELETE_FONT % font)
        self._current = font

    def _font_for(self, uses: int) -> int | None:
        if uses >= _USES_FOR_HOME and len(self._fonts[HOME_FONT]) + len(self._spacer_codes) < len(CODES):
            return HOME_FONT
        for font, held in self._fonts.items():
            if font != HOME_FONT and len(held) < len(CODES):
                return font
        for font in range(HOME_FONT + 1, HOME_FONT + self._most_fonts):
            if font not in self._fonts:
                self._open(font)
                return font
        return None

    def _open(self, font: int) -> None:
        self._fonts[font] = []
        self._pending.append(commands.FONT_ID % font + softfont.font_header(self._cell))
        self._current = font

    def _download(self, slot: Slot, shape: Shape, advance: int) -> None:
        if slot.font != self._current:
            self._pending.append(commands.FONT_ID % slot.font)
            self._current = slot.font
        self._pending.append(softfont.character(slot.code, shape, advance, compress=self._compress))
