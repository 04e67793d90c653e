"""Every side of a job, in the order of printing."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import closing, contextmanager
from functools import partial
from typing import TypeVar

from pclprint import limits
from pclprint.errors import Code, InputError, LimitError, Problem, Warn
from pclprint.formats.document import Document
from pclprint.job.impose import imposed, upside_down
from pclprint.job.order import is_plain, printing_order
from pclprint.job.sections import SCORE_TITLE, Section, sections_of
from pclprint.job.side import BLANK_SIDE, Side
from pclprint.options import JobOptions
from pclprint.options.job import SHORT_EDGE
from pclprint.sheet import Bookmark, Sheet

T = TypeVar("T")

Progress = Callable[[str], None]
"""Is told which page is being made."""
Sheets = Callable[[Document], Iterator[Sheet]]


def quiet(text: str) -> None:
    """The `Progress` of a caller who shows none."""


def sides(
    documents: list[Document], options: JobOptions, warn: Warn, progress: Progress = quiet, *, early: bool = False
) -> Iterator[Side]:
    return sides_of(sections_of(documents, options), options, warn, progress, early=early)


def sides_of(
    sections: list[Section], options: JobOptions, warn: Warn, progress: Progress = quiet, *, early: bool = False
) -> Iterator[Side]:
    """Unless the job is a plain one, all of it is made before the first side is given, so an error prints nothing.

    A caller who keeps nothing of a failed job may have sides `early`, and encode them while other cores make the rest.
    """
    source = sections[0].documents[0].name
    chooser = _Chooser(options, source)

    def made(section: Section, sheets: Sheets) -> Iterator[Side]:
        return imposed(chooser.chosen(_pages(section, sheets, progress), afresh=bool(section.title)), options)

    if len(sections) == 1 and not options.set and is_plain(options):
        yield from made(sections[0], lambda document: document.sheets())
        chooser.finish(warn)
        return
    from pclprint.job.store import Store

    documents = [document for section in sections for document in section.documents]
    if early and is_plain(options):
        with _on_all_cores(documents, in_turn=sections[0].title == SCORE_TITLE) as sheets:
            yield from _as_made([(made(it, sheets), it.copies) for it in sections], options)
        chooser.finish(warn)
        return
    with closing(Store()) as store:
        wanted: list[range] = []
        with _on_all_cores(documents, in_turn=False) as sheets:
            for section in sections:
                room = (limits.SIDES - options.copies * sum(map(len, wanted))) // options.copies // section.copies
                wanted += [store.extend(_limited(made(section, sheets), room))] * section.copies
        chooser.finish(warn)
        order = printing_order(wanted, options)
        if not order.sides:
            raise InputError("nothing to print: the even sides were asked for, but there is only one side", source)
        for place, index in enumerate(order.sides):
            yield BLANK_SIDE._replace(skipped=options.duplex and place % 2 == 1) if index is None else store[index]
        for index in order.second_pass:
            side = BLANK_SIDE if index is None else store[index]
            tumbles = options.booklet or options.sides == SHORT_EDGE
            yield (upside_down(side, options) if tumbles else side)._replace(by_hand=True)


def _as_made(sections: list[tuple[Iterator[Side], int]], options: JobOptions) -> Iterator[Side]:
    """Each section in its number of copies, as `printing_order` has them for a plain job."""
    from pclprint.job.store import Store

    count, on_back = 0, False
    for made, copies in sections:
        with closing(Store()) as store:
            own = _limited(made, (limits.SIDES - count) // copies)
            kept = store.extend(own) if copies > 1 else ()
            for _ in range(copies):
                for place, side in enumerate(map(store.__getitem__, kept) if copies > 1 else own):
                    if on_back and not place:
                        yield BLANK_SIDE._replace(skipped=True)
                    yield side
                    count, on_back = count + 1, options.duplex and place % 2 == 0


def chosen(pages: Iterable[T], options: JobOptions, source: str, warn: Warn) -> Iterator[T]:
    """The pages that `options.pages` asks for."""
    chooser = _Chooser(options, source)
    yield from chooser.chosen(pages, afresh=True)
    chooser.finish(warn)


class _Chooser:
    """All pages are gone through, so that a fault in any of them is found. In a set, each part's count from 1."""

    def __init__(self, options: JobOptions, source: str) -> None:
        self._asked, self._ranges, self._source = options.pages, options.page_ranges(), source
        self._number = self._last = self._taken = 0

    def chosen(self, pages: Iterable[T], *, afresh: bool) -> Iterator[T]:
        if afresh:
            self._number = 0
        for page in pages:
            self._number += 1
            self._last = max(self._last, self._number)
            if self._number > limits.PAGES:
                raise LimitError(f"more than the limit of {limits.PAGES} pages", self._source)
            if any(self._number in wanted for wanted in self._ranges):
                self._taken += 1
                yield page

    def finish(self, warn: Warn) -> None:
        message = f"pages {self._asked} were asked for, but the last is {self._last}"
        if not self._taken:
            raise InputError(f"nothing to print: {message if self._last else 'it has no pages'}", self._source)
        if any(wanted.start > self._last for wanted in self._ranges):
            warn(Problem(Code.OPTION_IGNORED, message, self._source))


@contextmanager
def _on_all_cores(documents: list[Document], *, in_turn: bool) -> Iterator[Sheets]:
    """`in_turn` has the helpers start at the second, which suits a score that takes about as long as all its parts."""
    from pclprint.cores import SharedTasks

    def drawn(document: Document, warn: Warn) -> Iterator[Sheet]:
        return document.variant(document.options, warn).sheets()

    shared = [document for document in documents if document.forkable]
    if in_turn and all(document.files is shared[0].files for document in shared):
        shared[1:] = reversed(shared[1:])
    with SharedTasks([partial(drawn, document) for document in shared]) as tasks:
        yield lambda it: tasks.results(shared.index(it), it.warn) if it.forkable else it.sheets()


def _pages(section: Section, sheets: Sheets, progress: Progress) -> Iterator[Side]:
    for document in section.documents:
        name = f"{document.name} ({section.title})" if section.title else document.name
        progress(f"{section.title or document.name}: reading")
        for number, sheet in enumerate(sheets(document), 1):
            progress(f"{section.title or document.name}: page {number}")
            if section.title:
                inner = [mark._replace(level=mark.level + 1) for mark in sheet.bookmarks]
                sheet = sheet._replace(bookmarks=[Bookmark(section.title), *inner] if number == 1 else inner)
            yield Side(name, number, sheet)


def _limited(sides: Iterable[Side], most: int) -> Iterator[Side]:
    for count, side in enumerate(sides, 1):
        if count > most:
            raise LimitError(f"pages times copies pass the limit of {limits.SIDES}; print fewer at a time", side.source)
        yield side
