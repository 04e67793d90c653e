"""Arpeggio signs that run over both staves of a grand staff, whatever their distance turns out to be."""

from pclprint.fonts import glyph_box
from pclprint.music.codes import ARPEGGIO
from pclprint.music.ifile.records import Glyph
from pclprint.music.layout.model import Item

WAVE_LENGTH = 2


def _is_arpeggio(item: Item) -> bool:
    return (
        item.kind == "G" and bool(item.subs) and all(type(sub) is Glyph and sub.code == ARPEGGIO for sub in item.subs)
    )


def pairs(items: list[Item], lower: int, notesize: int) -> list[tuple[Item, Item]]:
    """The signs that meet when the staves are at the file's distance."""
    signs = {(item.x, item.staff): item for item in items if _is_arpeggio(item)}
    facing = [(upper, signs[x, 1]) for (x, staff), upper in signs.items() if not staff and (x, 1) in signs]
    return [
        (above, below)
        for above, below in facing
        if lower + below.y + below.outline.top - above.y - above.outline.bottom < notesize
    ]


def join(above: Item, below: Item, lower: int, notesize: int) -> None:
    """The upper sign becomes the whole."""
    start = above.outline.top - glyph_box(ARPEGGIO, notesize).top
    end = lower + below.y + below.outline.bottom - above.y - notesize
    above.subs = tuple([Glyph(0, y, ARPEGGIO) for y in range(start, end, WAVE_LENGTH * notesize)])
    below.subs = ()
