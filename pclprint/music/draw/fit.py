"""The scale and the place at which a document's pages fit a paper that they were not laid out for."""

from collections import Counter
from collections.abc import Iterable, Iterator
from math import floor
from typing import NamedTuple

from pclprint import limits
from pclprint.errors import ignore
from pclprint.music.draw.canvas import Placement
from pclprint.music.draw.page import draw_pages
from pclprint.music.ifile import records as r
from pclprint.options import JobOptions
from pclprint.options.paper import DOTS_PER_INCH, UNPRINTABLE_EDGE, Media

MARGIN = 0.04
"""Of the page's shorter side, all round."""
LEAST_MARGIN = UNPRINTABLE_EDGE + 25
"""In dots. Ink grows a little as it is rounded."""
MOST_SHRINKING = 0.92
"""The scale is rounded down to a staff space of whole dots, unless that leaves less than this of it."""
SHORT = 0.5
"""Music that fills less than this part of the page's height starts near the top, as any short piece does."""


class Extent(NamedTuple):
    """The edges of all the ink of a document's pages, in record dots, and the notesize of most of its staves."""

    left: int
    top: int
    right: int
    bottom: int
    notesize: int

    def is_printable_on(self, page: Media) -> bool:
        return min(self.left, self.top, page.width - self.right, page.height - self.bottom) >= UNPRINTABLE_EDGE


def measure(pages: Iterable[r.Page], notesize: int) -> Extent | None:
    """None if there is no ink."""
    sizes: Counter[int] = Counter()
    edges = []
    for stamps, rules, *_ in draw_pages(_counted(pages, notesize, sizes), ignore, notesize):
        boxes = [(x + it.left, y + it.top, x + it.left + it.width, y + it.top + it.height) for x, y, it in stamps]
        boxes += [(x, y, x + width, y + height) for x, y, width, height in rules]
        if boxes:
            edges.append(_around(boxes))
    commonest = max(sizes, key=sizes.__getitem__, default=notesize or r.DEFAULT_NOTESIZE)
    return Extent(*_around(edges), commonest) if edges else None


def _counted(pages: Iterable[r.Page], notesize: int, sizes: Counter[int]) -> Iterator[r.Page]:
    for page in pages:
        for record in page.records:
            if type(record) is r.NoteSize:
                notesize = record.size
            elif type(record) is r.Staff:
                sizes[record.notesize or notesize or r.DEFAULT_NOTESIZE] += 1
        yield page


def _around(boxes: list[tuple[int, int, int, int]]) -> tuple[int, int, int, int]:
    lefts, tops, rights, bottoms = zip(*boxes, strict=True)
    return min(lefts), min(tops), max(rights), max(bottoms)


def fitted(extent: Extent, options: JobOptions) -> Placement:
    """The ink in the middle of `options.page`, as large as the margins and the largest notesize allow."""
    page, width, height = options.page, extent.right - extent.left, extent.bottom - extent.top
    margin = max(MARGIN * min(page.width, page.height), LEAST_MARGIN)
    largest = limits.NOTESIZES[-1] / extent.notesize
    scale = min((page.width - 2 * margin) / width, (page.height - 2 * margin) / height, largest)
    # Whole dots are counted at 300 dpi, so that the music is of one size at every resolution.
    space = extent.notesize * scale * options.scale * DOTS_PER_INCH / options.resolution
    if floor(space) >= MOST_SHRINKING * space:
        scale *= floor(space) / space
    top = (page.height - height * scale) / 2
    if height * scale < SHORT * page.height:
        top = min(top, max(extent.top * scale, margin))
    left, top = (page.width - width * scale) / 2 - extent.left * scale, top - extent.top * scale
    return Placement(scale * options.scale, round(left * options.scale), round(top * options.scale))
