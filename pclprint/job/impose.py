"""Pages to sides: one each, several in a grid, or two in a booklet's folding order."""

from collections.abc import Iterable, Iterator
from contextlib import closing
from itertools import islice

from pclprint.job.side import BLANK_SIDE, Side
from pclprint.options import JobOptions
from pclprint.options.job import GRIDS
from pclprint.options.paper import DOTS_PER_INCH, UNPRINTABLE_EDGE
from pclprint.sheet import Bookmark, Rule, Sheet, Stamp, Word

_PAGES_TO_A_SHEET = 4


def imposed(pages: Iterable[Side], options: JobOptions) -> Iterator[Side]:
    if options.booklet:
        return _booklet(pages, options)
    if options.number_up > 1:
        return _in_grids(iter(pages), options)
    return (_on_paper(page, options, across=options.orientation == "landscape") for page in pages)


def folding_order(pages: int) -> list[tuple[int, int]]:
    """For each side, its left and right page, counted from 0. Those from `pages` on are blank."""
    last = pages + -pages % _PAGES_TO_A_SHEET - 1
    return [(low, last - low) if low % 2 else (last - low, low) for low in range((last + 1) // 2)]


def upside_down(side: Side, options: JobOptions) -> Side:
    width, height = _size(options)
    return side._replace(sheet=_turned(_turned(side.sheet, width), height), turns=(side.turns + 2) % 4)


def _booklet(pages: Iterable[Side], options: JobOptions) -> Iterator[Side]:
    """Landscape pages lie one above the other, and their booklet opens upwards."""
    from pclprint.job.store import Store

    fold = _size(options)[1] // 2
    with closing(Store()) as store:
        count = len(store.extend(pages))
        for pair in folding_order(count):
            first, second = (store[index] if index < count else BLANK_SIDE for index in pair)
            if options.orientation == "landscape":
                yield _joined([(first, 0, 0), (second, 0, fold)], options)
            else:
                yield _on_paper(_joined([(first, 0, 0), (second, fold, 0)], options), options, across=True)


def _in_grids(pages: Iterator[Side], options: JobOptions) -> Iterator[Side]:
    grid, landscape = GRIDS[options.number_up], options.orientation == "landscape"
    columns, rows = (grid.rows, grid.columns) if landscape else grid
    across = grid.turns_paper != landscape
    width, height = _size(options)[:: -1 if across else 1]
    edge = UNPRINTABLE_EDGE * options.resolution // DOTS_PER_INCH
    cell_width, cell_height = (width - 2 * edge) / columns, (height - 2 * edge) / rows
    left = edge + (cell_width - options.page.width * options.scale) / 2
    top = edge + (cell_height - options.page.height * options.scale) / 2
    while group := list(islice(pages, options.number_up)):
        placed = [
            (page, round(left + index % columns * cell_width), round(top + index // columns * cell_height))
            for index, page in enumerate(group)
        ]
        yield _on_paper(_joined(placed, options), options, across=across)


def _joined(placed: list[tuple[Side, int, int]], options: JobOptions) -> Side:
    stamps: list[Stamp] = []
    rules: list[Rule] = []
    words: list[Word] = []
    bookmarks: list[Bookmark] = []
    for page, dx, dy in placed:
        stamps += [Stamp(x + dx, y + dy, shape) for x, y, shape in page.sheet.stamps]
        rules += [Rule(x + dx, y + dy, width, height) for x, y, width, height in page.sheet.rules]
        words += [word._replace(x=word.x + dx, y=word.y + dy) for word in page.sheet.words]
        bookmarks += page.sheet.bookmarks
    named = next((page for page, _, _ in placed if page.number), BLANK_SIDE)
    return named._replace(sheet=Sheet(stamps, rules, options.resolution, words, bookmarks))


def _on_paper(side: Side, options: JobOptions, *, across: bool) -> Side:
    """`across` says that the reader holds the paper sideways."""
    return side._replace(sheet=_turned(side.sheet, _size(options)[1]), turns=1) if across else side


def _turned(sheet: Sheet, width: int) -> Sheet:
    from pclprint.job.rotate import turned_left

    return turned_left(sheet, width)


def _size(options: JobOptions) -> tuple[int, int]:
    factor = options.resolution // DOTS_PER_INCH
    return options.paper.width * factor, options.paper.height * factor
