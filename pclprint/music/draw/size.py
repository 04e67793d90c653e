"""One notesize as it is drawn on a Sheet: its staff space, its glyphs, and the line weights that go with them."""

from functools import lru_cache

from pclprint.fonts import music_glyph
from pclprint.music.codes import HEAVY_BAR, LIGHT_BAR, LINE, STAFF, STAFF_HEIGHT
from pclprint.sheet import Shape

SMALLEST_SPACE = 2
"""In Sheet dots. Closer staff lines would run together."""
MOST_GROWTH = 1.05
"""A staff space is rounded up to whole dots only by this factor, since larger glyphs would crowd each other."""


class Size:
    """Measures are in Sheet dots. Get one from `size_of`, so that equal sizes are one object and hash cheaply."""

    def __init__(self, notesize: int, space: int) -> None:
        self.notesize = notesize
        self.space = space
        self.scale = space / notesize
        """For glyphs, and for distances within a staff. It is near the page's, and makes `space` whole."""

        # The weights are read from the font, so that rules and characters match at every size.
        staff, line = self.glyph(STAFF), self.glyph(LINE)
        self.staff_line = max(1, staff.height - STAFF_HEIGHT * space)
        self.staff_line_top = -self.scaled(1)
        """From a staff line's y to its top edge."""
        self.staff_line_middle = self.staff_line_top + self.staff_line / 2
        self.light_bar = self.glyph(LIGHT_BAR).width
        self.heavy_bar = self.glyph(HEAVY_BAR).width
        self.line = line.height
        """The weight of endings, octave lines, tuplet brackets and wedges."""
        self.line_top = line.top

    def glyph(self, code: int) -> Shape:
        return music_glyph(code, self.notesize, self.scale)

    def dots(self, spaces: float) -> int:
        """A distance in staff spaces."""
        return dots(spaces, self.space)

    def scaled(self, distance: float) -> int:
        """A distance in record dots."""
        return int((distance * self.scale + 0.5) // 1)

    def step(self, distance: int) -> int:
        """As `scaled`, for what must not vanish."""
        return self.scaled(distance) or 1

    def level(self, y: int) -> int:
        """A y in record dots from a staff line. What lay on a line, or midway between two, still does."""
        lines, rest = divmod(y, self.notesize)
        return lines * self.space + (self.space // 2 if rest == self.notesize // 2 else self.scaled(rest))


@lru_cache(maxsize=256)
def size_of(notesize: int, scale: float = 1) -> Size:
    """A notesize on a page that is drawn at `scale`."""
    exact = notesize * scale
    return _size(notesize, max(min(round(exact), int(exact * MOST_GROWTH)), SMALLEST_SPACE))


_size = lru_cache(maxsize=256)(Size)


def dots(spaces: float, space: int) -> int:
    """A distance in staff spaces as whole dots, halves going down the page."""
    return int((spaces * space + 0.5) // 1)
