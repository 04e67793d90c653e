"""Letter dynamics."""

from functools import lru_cache

from pclprint.music import codes
from pclprint.music.ifile.records import Glyph
from pclprint.music.typeset import font
from pclprint.music.typeset.font import Glyphs, dots, ink
from pclprint.music.typeset.items import ABOVE, BELOW, Context, Item, Measure, Note
from pclprint.music.typeset.marks import bracketed
from pclprint.music.typeset.suggestions import Suggested, suggested_x, suggested_y

BASELINES = {ABOVE: -1.5, BELOW: 6.5}
"""Of dynamics, wedges and words, from the top staff line."""

# Each letter's editorial glyph, and its advance in staff spaces.
_LETTERS = {
    "p": (251, 1.55),
    "m": (252, 1.75),
    "f": (253, 1.2),
    "s": (246, 0.85),
    "z": (247, 1.15),
    "r": (248, 1.05),
}
_EDITORIAL_SCALE = 0.85
LETTERS = "".join(_LETTERS) + "ZR"


@lru_cache(maxsize=256)
def dynamic_glyphs(text: str, size: int, editorial: bool = False) -> Glyphs:
    """Centred under a head. `Z` stands for sf, and `R` for rf."""
    glyphs, x = [], 0.0
    for letter in text.replace("Z", "sf").replace("R", "rf"):
        small, advance = _LETTERS[letter]
        glyphs.append(Glyph(dots(x, size), 0, small if editorial else codes.DYNAMIC_LETTERS[letter]))
        x += advance * (_EDITORIAL_SCALE if editorial else 1)
    row = bracketed(tuple(glyphs), size) if editorial else tuple(glyphs)
    return font.centred(row, ink(codes.BLACK_HEAD, size).right // 2, 0, size)


def baseline(side: int, suggested: Suggested, size: int) -> int:
    side = ABOVE if "a" in suggested else BELOW if "b" in suggested else side
    return suggested_y(suggested, dots(BASELINES[side], size), size)


def add_dynamics(note: Note, measure: Measure, shown: set[tuple[object, ...]], context: Context) -> None:
    """`shown` has what the bar has already: where players share a staff, one sign serves them all."""
    size = context.size
    for notation in note.notations:
        mark = notation.mark
        if mark.sign != "p":
            continue
        suggested = context.suggested(notation, "xXyYab")
        y = baseline(ABOVE if context.sung else BELOW, suggested, size)
        key = note.staff, note.onset, note.rank, mark.text, y < 0
        if key in shown:
            continue
        shown.add(key)
        glyphs = dynamic_glyphs(mark.text, size, mark.editorial)
        # A suggestion counts from a sign that starts at the note, not from one centred under it.
        dx = suggested_x(suggested, 0, size)
        dx += min(-glyphs[0].dx, max(-dx, 0)) if "X" not in suggested else -glyphs[0].dx
        item = Item("S", note.onset, note.line, staff=note.staff, y=y, dx=note.dx + dx, subs=glyphs)
        if note.rank:
            item.phase, item.rank = note.phase, note.rank
        measure.items.append(item)
