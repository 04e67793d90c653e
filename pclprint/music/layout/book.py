"""A work's movements on pages: the title once, a heading for each, and the pages numbered through."""

from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from pclprint import limits
from pclprint.errors import Code, LimitError, Problem, Warn
from pclprint.music.codes import MOVEMENT_NAME
from pclprint.music.ifile import records as r
from pclprint.music.ifile.markup import escape, plain_name
from pclprint.music.ifile.score import LinearScore
from pclprint.music.layout import pages, turning
from pclprint.music.layout.common import letters_of
from pclprint.music.layout.engraving import Engraving
from pclprint.music.layout.heading import PageTexts, TextBlock, Title
from pclprint.music.layout.margins import music_area
from pclprint.music.layout.pages import Block
from pclprint.options.paper import Media

REMEDY = "use a smaller --notesize or larger paper"
USUAL_NOTESIZES = (21, 18, 16)
"""Above the default, music that must shrink keeps to the sizes that other programs can print too."""
TACET = "tacet"
UNDECIDED_PAGES = 3
"""So many of a score's pages wait for the next movement, which may change their breaks."""


class Movement(NamedTuple):
    score_at: Callable[[int, Warn], LinearScore] | None
    """Typesets it at a notesize. None if the part is not in it."""
    notesize: int
    """The largest that is wanted."""
    numeral: str = ""
    name: str = ""
    """Both are empty if it is the whole work."""
    top_at: Callable[[int], r.LinearPart | None] | None = None
    """For a part: its score's top part at a notesize, if that may have marks for everyone which this lacks."""


class Book:
    """A score, or one player's part."""

    def __init__(
        self, title: Title, movements: Sequence[Movement], media: Media, source: str, warn: Warn, *, fit: bool
    ) -> None:
        """With `fit`, the notesize goes down until every system fits its page."""
        self._movements = movements
        self._media = media
        self._source = source
        self._warn = warn
        self._fit = fit
        self._title = title
        self._area = music_area(media)
        self._texts = PageTexts(title, self._area, source, warn)
        self._count = 0
        self._current = ""
        """The name of the latest movement."""

    def fitting_notesize(self, movement: int) -> int:
        return self._fitted(movement)[0].notesize if self._fit else self._movements[movement].notesize

    def pages(self) -> Iterator[r.Page]:
        """Evenly filled. A movement is not typeset until the pages before it are nearly all out."""
        waiting: list[Block] = []
        for index in range(len(self._movements)):
            waiting += pages.after(waiting[-1] if waiting else None, self._fitted(index))
            runs = pages.break_pages(waiting, self._area.height, self._title_height())
            last = index + 1 == len(self._movements)
            for run in runs if last else runs[:-UNDECIDED_PAGES]:
                blocks, waiting = waiting[: len(run)], waiting[len(run) :]
                yield self._page(blocks, short=last and not waiting)

    def pages_with_turns(self) -> Iterator[r.Page]:
        """For a part that stands alone."""
        largest = max([movement.notesize for movement in self._movements])
        plan, problems = self._plan(largest, None)
        while self._fit and (fullness := self._fullness(plan.blocks, first=True)) > 1 and largest > limits.NOTESIZES[0]:
            largest = _smaller(largest, fullness)
            plan, problems = self._plan(largest, None)
        if len(plan.pages(None)) > plan.most_pages:  # choose the lines again, for the pages that there may be
            plan, problems = self._plan(largest, plan.most_pages)
            if len(plan.pages(plan.most_pages)) > plan.most_pages:
                plan, problems = self._plan(largest, 0)
        self._report(problems, plan.blocks, first=True)
        planned = plan.pages(plan.most_pages)
        for page in planned:
            turn = page.turn
            if turn and (problem := turn.problem(plain_name(self._title.part), page.number, page.place, page.source)):
                self._warn(problem)
        for page in planned:
            yield self._page(page.blocks, short=page is planned[-1], mark=page.turn.mark if page.turn else "")

    def _plan(self, notesize: int, most_pages: int | None) -> tuple[turning.Plan, list[Problem]]:
        problems: list[Problem] = []
        started = [self._start(movement, notesize, problems.append) for movement in self._movements]
        return turning.Plan(started, self._area.height, self._texts.title.height, notesize, most_pages), problems

    def _start(self, movement: Movement, largest: int, warn: Warn) -> turning.Started:
        """Typeset and space a movement, and set its heading."""
        several = len(self._movements) > 1
        notesize = min(movement.notesize, largest)
        top = movement.top_at(notesize) if movement.top_at else None
        score = movement.score_at(notesize, warn) if movement.score_at else None
        name = movement.name
        if score is None or (several and self._title.part and not _has_notes(score)):
            name = f"{_joined(movement.numeral, name)}: {TACET}"
            return turning.Started(None, self._texts.movement(name), name)
        engraving = Engraving(score, self._area, indented=several, top=top)
        for problem in engraving.problems:
            warn(problem)
        if not several:
            return turning.Started(engraving, TextBlock([]), "")
        bookmark = _joined(movement.numeral, name or escape(engraving.tempo))
        if letters_of(name) == letters_of(engraving.tempo):  # it stands over the first bar already
            name = ""
        if len(score.parts) == 1 and not self._title.part and (alone := plain_name(score.parts[0].header.name)):
            name = f"{name} ({escape(alone)})".strip()
        return turning.Started(engraving, self._texts.movement(_joined(movement.numeral, name)), bookmark)

    def _fitted(self, index: int) -> list[Block]:
        notesize = self._movements[index].notesize
        while True:
            problems: list[Problem] = []
            blocks = self._start(self._movements[index], notesize, problems.append).blocks(None, notesize)
            fullness = self._fullness(blocks, first=not index)
            if not self._fit or fullness <= 1 or notesize == limits.NOTESIZES[0]:
                self._report(problems, blocks, first=not index)
                return blocks
            notesize = _smaller(notesize, fullness)

    def _title_height(self) -> int:
        return 0 if self._count else self._texts.title.height

    def _rooms(self, blocks: list[Block], *, first: bool) -> Iterator[tuple[Block, int]]:
        for index, block in enumerate(blocks):
            yield block, max(self._area.height - self._texts.title.height * (first and not index), 1)

    def _fullness(self, blocks: list[Block], *, first: bool) -> float:
        """The tallest system, as a share of its page."""
        return max([block.heights.height / room for block, room in self._rooms(blocks, first=first)])

    def _report(self, problems: list[Problem], blocks: list[Block], *, first: bool) -> None:
        for problem in problems:
            self._warn(problem)
        crowded = []
        for block, room in self._rooms(blocks, first=first):
            need, bar = block.heights, (block.system and block.system.first_bar) or 1
            if need.above + need.solid + len(need.bare) * pages.NARROWEST_GAP * block.notesize + need.below > room:
                where = f"the system at bar {bar} is taller than {self._media.name} paper"
                raise LimitError(f"{where} at notesize {block.notesize}; {REMEDY}", block.source)
            if need.height > room:
                crowded.append((bar, block.source))
        if crowded:
            bar, source = crowded[0]
            message = f"{len(crowded)} of the systems, the first at bar {bar}, are so tall that staves may touch"
            self._warn(Problem(Code.CROWDED, f"{message}; {REMEDY}", source))

    def _page(self, blocks: list[Block], *, short: bool, mark: str = "") -> r.Page:
        area, texts, title_height = self._area, self._texts, self._title_height()
        self._count += 1
        if self._count > limits.PAGES:
            raise LimitError(f"more than the limit of {limits.PAGES} pages", self._source)
        words = texts.running(self._count) if self._count > 1 else texts.title.at(area.top) if blocks else []
        words += [texts.turn_mark(mark)] if mark else []
        music: list[r.PageRecord] = []
        if blocks:
            self._current = blocks[0].name or self._current
            headings, music = pages.place(blocks, area.top + title_height, area.height - title_height, short=short)
            words += headings
        else:
            music = texts.blank_page() if self._count > 1 else texts.title_page()
        sizes = [block.notesize for block in blocks if block.system] or [self._movements[0].notesize]
        records: list[r.PageRecord] = [*texts.header(self._count, self._current, sizes[0])]
        names = [block.name for block in blocks if block.name]
        records += [r.NoteSize(texts.notesize), *words] if words else []
        records += [*music, *[r.Comment(MOVEMENT_NAME + name) for name in names]]
        self._current = names[-1] if names else self._current
        return r.Page(records, next((block.source for block in blocks if block.source), self._source))


def _smaller(notesize: int, fullness: float) -> int:
    notesize = max(min(int(notesize / fullness), notesize - 1), limits.NOTESIZES[0])
    if notesize > r.DEFAULT_NOTESIZE:
        return next((size for size in USUAL_NOTESIZES if size <= notesize), r.DEFAULT_NOTESIZE)
    return notesize


def _has_notes(score: LinearScore) -> bool:
    return any(type(it) is r.Object and it.kind in "NG" for part in score.parts for it in part.records)


def _joined(numeral: str, name: str) -> str:
    return f"{numeral}. {name}" if numeral and name else numeral or name
